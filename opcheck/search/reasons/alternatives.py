"""Close a case whose conditions have alternatives or switches, by cases down to plain comparisons."""

from collections.abc import Iterator, Sequence

from opcheck.search import work
from opcheck.search.reasons.comparisons import by_comparisons, contradict, needed, one_sum
from opcheck.search.reasons.products import LINEAR
from opcheck.verifier.case import Case
from opcheck.verifier.normal import ANY, NEGATIVE, NULL, POSITIVE, Stuck
from opcheck.verifier.steps import EVIDENT, Cases, Have, Proof, Sum, Summand
from opcheck.verifier.sums import is_denied
from opcheck.verifier.term import COMPARISONS, FALSE, ONE, TRUE, Term, conjuncts, eq, le, lt, ne, negate

# Where a hypothesis has no alternative left, anything is known.
_NO_ALTERNATIVE: Proof = [Sum([Summand(ONE, [lt(0, 0)], None)])]


def as_written(case: Case) -> Proof | None:
    """By logic and linear arithmetic on the hypotheses, with no look inside their terms."""
    steps: Proof = []
    while not case.absurd:
        work.spend()
        known = conjuncts(case.hypotheses)
        held = set(known)
        choices = [[a for a in h.args if not is_denied(a, held)] for h in known if h.op == "or"]
        choices = sorted((c for c in choices if not any(held.issuperset(conjuncts([a])) for a in c)), key=len)
        if any(is_denied(h, held) for h in known):
            return [*steps, *_NO_ALTERNATIVE]
        if choices and len(choices[0]) == 1:
            claim, proof = choices[0][0], _NO_ALTERNATIVE
        elif false := next((a for c in choices for a in c if case.residue(a) is FALSE), None):
            claim, proof = negate(false), [EVIDENT]
        elif closed := one_sum([c for c in known if c.op in COMPARISONS], [LINEAR]):
            return [*steps, *closed]
        elif not choices and any(c.op == "ne" for c in known):
            return _after(steps, by_comparisons(case, [c for c in known if c.op in COMPARISONS]))
        elif choices:
            yes = as_written(case.assuming(choices[0][0]))
            no = yes and as_written(case.assuming(negate(choices[0][0])))
            return [*steps, Cases(choices[0][0], yes, no)] if yes and no else None
        else:
            return None
        steps.append(Have(claim, proof))
        case = case.assuming(claim)
    return [*steps, EVIDENT]


def _after(steps: Proof, rest: Proof | None) -> Proof | None:
    return None if rest is None else [*steps, *rest]


def by_normal_forms(case: Case, conditions: Sequence[Term]) -> Proof | None:
    """Split on whatever blocks a normal form or a sign, until the known signs contradict each other."""
    if case.absurd:
        return [EVIDENT]
    signs = list(_known_signs(case))
    if contradict(signs):
        return by_comparisons(case, needed(signs))
    if (condition := next(filter(None, (_obstacle(case, c) for c in conditions)), None)) is None:
        return None
    yes = by_normal_forms(case.assuming(condition), conditions)
    no = yes and by_normal_forms(case.assuming(negate(condition)), conditions)
    if not yes or not no:
        return None
    for denied, short, rest in ((condition, yes, no), (negate(condition), no, yes)):
        if isinstance(short[0], Sum):
            return [Have(negate(denied), short), *rest]
    return [Cases(condition, yes, no)]


def _known_signs(case: Case) -> Iterator[Term]:
    for factor in case.known:
        if (signs := case.factor_signs(factor)) in (NULL, POSITIVE | NEGATIVE):
            yield (eq if signs == NULL else ne)(case.term(factor.product), 0)
        elif signs != ANY:
            yield (le if 0 in signs else lt)(0, case.term(factor.product if 1 in signs else -factor.product))


def _obstacle(case: Case, condition: Term) -> Term | None:
    """A sign of one factor, which must be known before the condition is decided."""
    if (condition := case.residue(condition)) in (TRUE, FALSE):
        return None
    if condition.op not in COMPARISONS:
        return next(filter(None, (_obstacle(case, part) for part in condition.args)), None)
    try:
        difference = case.difference(condition)
    except Stuck as stuck:
        return _obstacle(case, stuck.condition)
    unsigned = [f for f, _ in difference.powers if len(case.factor_signs(f)) > 1]
    if len(unsigned) == 1 and case.assuming(condition).residue(condition) is TRUE:
        return condition
    factor = max(unsigned, key=lambda f: len(case.factor_signs(f) - NULL))
    term = case.term(factor.product)
    return lt(0, term) if case.factor_signs(factor) >= {-1, 1} else eq(term, 0)
