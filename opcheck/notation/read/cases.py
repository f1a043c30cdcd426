"""A paper's cases have no order, and must agree where they overlap. A Piecewise takes the first true guard."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

from opcheck.notation.read.sorts import takes_condition
from opcheck.symbolic.linear import impossible
from opcheck.symbolic.pieces import Piece
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.statements import plain
from opcheck.verifier.term import FALSE, TRUE, Term, all_of, any_of, ne, negate, piecewise, subterms

UNDEFINED = piecewise((0, FALSE))
MOST_CASES = 24  # each pair of them is compared


def unordered(cases: Sequence[Piece]) -> Term:
    """A Piecewise that means these cases in any order: it has no value where two of them apply and disagree.

    Only the last guard may be True, for "otherwise".
    """
    guarded = [case for case in cases if case[1] is not TRUE]
    clash = any_of(*(_clash(one, other) for one, other in combinations(guarded, 2)))
    # A guard without a value ends a Piecewise, so the guards that always have one go first.
    guarded.sort(key=lambda case: not _is_total(case[1]))
    return piecewise(*[(UNDEFINED, clash)] * (clash is not FALSE), *guarded, *cases[len(guarded) :])


def order_matters(term: Term) -> bool:
    """Whether a Piecewise might mean something else than its pieces do as a paper's cases."""
    cases = term.pieces
    if any(a.is_condition != takes_condition(t.op, i) for t in subterms(term) for i, a in enumerate(t.args)):
        return True  # a name stands for a long guard
    return len(cases) > MOST_CASES or any(guard is TRUE for _, guard in cases[:-1]) or unordered(cases) is not term


def _is_total(guard: Term) -> bool:
    return holds(plain(guard), False) is negate(holds(plain(guard)))


@lru_cache(maxsize=4096)
def _clash(one: Piece, other: Piece) -> Term:
    (a, first), (b, second) = one, other
    if a is b or impossible(all_of(first, second)):
        return FALSE
    if impossible(all_of(first, second, any_of(ne(a, b), negate(all_of(defined(plain(a)), defined(plain(b))))))):
        return FALSE
    return all_of(surely(first), surely(second), ne(a, b))


def surely(guard: Term) -> Term:
    """False where the guard has no value, if that can be said without a call."""
    sure = holds(plain(guard))
    return guard if any(part.op == "valued" for part in subterms(sure)) else sure
