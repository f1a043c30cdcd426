"""Use the lemmas that the user has stated."""

from opcheck.search.prove import polynomial
from opcheck.search.prove.arguments.lemmas import fewest, searched, seems_true
from opcheck.search.prove.branch import Branch, Outcome
from opcheck.search.prove.instances import instances
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined
from opcheck.verifier.steps import Step
from opcheck.verifier.term import COMPARISONS, FALSE, TRUE, Term, negate, subterms

_SCALE = 5
_TOGETHER = (2, 4)


def _lemmas(branch: Branch) -> dict[str, Claim]:
    """The axioms that were proved before a pair's last property are no lemmas: they are too many to try."""
    return {name: c for name, c in branch.search.proved.items() if name.startswith("lemma") and c.is_pointwise}


def has_lemmas(branch: Branch) -> bool:
    return bool(_lemmas(branch))


def by_instances(branch: Branch, depth: int) -> Outcome:
    """One instance at a time, and then the likeliest few together."""
    if not branch.first_time("instances"):
        return None
    doubts = (branch.term(literal.difference) for literal in branch.conditions.suspects)
    found = instances(_lemmas(branch), [*branch.active(branch.goals), *doubts])
    found = [each for each in found if not any(branch.case.residue(premise) is FALSE for premise in each.premises)]
    for group in [*([each] for each in found), *(found[:count] for count in _TOGETHER if count <= len(found))]:
        child = branch.fork(*(each.statement for each in group))
        child.is_crucial, child.barred = False, branch.barred | {by_instances}
        if proof := child.refute(0):
            return branch.ending(*(each.step for each in group), *proof)
    return None


def by_citing(branch: Branch, depth: int) -> Outcome:
    """By arithmetic alone, whatever values the operators take. Ranges and definedness are left to lemmas."""
    search, claim = branch.search, branch.search.claim
    law = claim.value(claim.law)
    cited = {each.statement: each for each in instances(_lemmas(branch), [law])}
    sides = [side for t in subterms(law) if t.op in COMPARISONS for side in t.args]
    wanted = [*map(defined, sides), *(premise for each in cited.values() for premise in each.premises)]
    likely = [c for c in dict.fromkeys(wanted) if c is not TRUE and c not in claim.domain and seems_true(search, c)]
    fixed = [*claim.domain, negate(claim.statement)]
    for degree in (0, DEFAULT_DEGREE):

        def ending(premises: list[Term], degree: int = degree) -> Step | None:
            return polynomial.decide(search, [*fixed, *premises], degree, _SCALE, ("smt",))

        if ending([*cited, *likely]):
            needed = fewest([*cited, *likely], lambda rest: bool(ending(rest)))
            steps = [cited[c].step if c in cited else searched(search, claim.domain, c).at().step() for c in needed]
            last = ending(needed)
            return branch.ending(*steps, last) if last else None
    return None
