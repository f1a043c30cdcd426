"""Each pointwise law as a mathematician would state it."""

from typing import NamedTuple

from opcheck.present.coq.definitions import Definitions
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined
from opcheck.verifier.term import COMPARISONS, POINT_VARIABLES, Term, all_of, conjuncts, le, make, subterms, var


def in_unit(value: Term) -> Term:
    return make("and", le(0, value), le(value, 1))


def surely(condition: Term, is_sure: bool = True) -> Term:
    """It is defined and true; or, if not `is_sure`, it isn't defined and false.

    One decisive part settles an "and" or an "or", as in the verifier.
    """
    op, args = condition.op, condition.args
    is_flat = is_sure and op in ("and", "equivalent") and all(part.op in COMPARISONS for part in args)
    if op in COMPARISONS or is_flat:
        needs = [defined(side) for part in (args if is_flat else [condition]) for side in part.args]
        return make("and", *conjuncts(needs), condition) if is_sure else make("implies", all_of(*needs), condition)
    if op == "equivalent":
        return make("and", *(surely(make("implies", *sides), is_sure) for sides in (args, args[::-1])))
    if op in ("not", "implies"):
        return make(op, surely(args[0], not is_sure), *(surely(part, is_sure) for part in args[1:]))
    return make(op, *(surely(part, is_sure) for part in args)) if args else condition


class Law(NamedTuple):
    """For all values of the variables that meet the premises, the needs and the conclusion hold."""

    variables: tuple[Term, ...]
    premises: list[Term]
    needs: list[Term]  # that operators are defined, where a hole is another law's fault and refutes nothing here
    conclusion: Term
    points: list[dict[str, Term]]  # the claim at these values gives the law


def _prescribed(law: Term) -> list[tuple[dict[str, Term], Term]]:
    """The rows of a law that the verifier writes as "x = 0 and y = 0 imply I(0, 0) = 1, and so on"."""
    rows = []
    for row in conjuncts([law]):
        premises = conjuncts(row.args[:1]) if row.op == "implies" else []
        fixed = {p.args[0].name: p.args[1] for p in premises if p.op == "eq" and p.args[1].op == "num"}
        if not premises or len(fixed) != len(premises) or not row.args[1].variables.isdisjoint(fixed):
            return []
        rows.append((fixed, row.args[1]))
    return rows


def pointwise(claim: Claim, total: bool, definitions: Definitions) -> Law:
    """`total` is as in the verifier's `stated`."""
    body, points = claim.law, [dict[str, Term]()]
    order = [part for part in claim.domain if part.op == "le" and all(a.name in POINT_VARIABLES for a in part.args)]
    if body.op == "implies":
        rest = [premise for premise in conjuncts(body.args[:1]) if premise not in order]
        body = make("implies", all_of(*rest), body.args[1]) if rest else body.args[1]
    elif total and (rows := _prescribed(body)):
        body, points = make("and", *(row for _, row in rows)), [fixed for fixed, _ in rows]
    variables = [var(name) for name in claim.variables if name in all_of(body, *order).variables]
    compared = set(subterms(claim.relation))
    calls = [t for t in subterms(body) if total and t.op == "call" and claim.value(t) in compared]
    return Law(
        (*map(var, claim.parameters), *variables),
        [*conjuncts(claim.range), *map(in_unit, variables), *order],
        conjuncts(definitions.spoken(make("valued", each)) for each in calls),
        definitions.spoken(body if total else surely(body)),
        points,
    )
