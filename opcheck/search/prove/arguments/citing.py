"""A claim that follows from the user's lemmas by arithmetic alone, whatever values the operators take."""

from opcheck.search.prove import polynomial
from opcheck.search.prove.arguments.lemmas import Author, NoProof, fewest
from opcheck.search.prove.instances import instances
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined
from opcheck.verifier.steps import Proof, Step
from opcheck.verifier.term import COMPARISONS, TRUE, Term, negate, subterms

_SCALE = 5


def by_citing(claim: Claim, author: Author) -> Proof | None:
    """That an instance is in range, and that the claim is defined, is left to the search by cases."""
    search, law = author.search, claim.value(claim.law)
    cited = {each.statement: each for each in instances(search.memory.given, [law])}
    sides = [side for t in subterms(law) if t.op in COMPARISONS for side in t.args]
    wanted = [*map(defined, sides), *(premise for each in cited.values() for premise in each.premises)]
    likely = [
        c for c in dict.fromkeys(wanted) if c is not TRUE and c not in claim.domain and author.seems_true(claim, c)
    ]
    fixed = [*claim.domain, negate(claim.statement)]
    for degree in (0, DEFAULT_DEGREE):

        def ending(premises: list[Term], degree: int = degree) -> Step | None:
            return polynomial.decide(search, [*fixed, *premises], degree, _SCALE, ("smt",))

        if ending([*cited, *likely]):
            needed = fewest([*cited, *likely], lambda rest: bool(ending(rest)))
            try:
                steps = [cited[c].step if c in cited else author.searched(claim.domain, c).at().step() for c in needed]
            except NoProof:
                return None
            last = ending(needed)
            return [*steps, last] if last else None
    return None
