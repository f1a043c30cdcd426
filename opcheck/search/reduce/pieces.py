"""An operator as pieces: a list of comparisons, and a formula that has no Piecewise."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from opcheck.search.reduce.effort import Effort
from opcheck.symbolic.pieces import SWITCHES, outermost, split
from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.term import COMPARISONS, TRUE, Term, all_of, eq, lt, negate, substitute, var

_MOST_PIECES = 200


class Piece(NamedTuple):
    where: Term
    value: Term


def pieces(claim: Claim, effort: Effort) -> list[Piece]:
    found = _split(claim.operators[0][1], (), Case(claim.domain, 3), claim.law.op != "continuous")
    return _inhabited(claim, found, effort)


def cut(claim: Claim, piece: Piece, line: Mapping[str, Term], effort: Effort) -> list[Piece]:
    """The parts of a piece on a line where one coordinate is fixed, and on either side of it."""
    name, value = next(iter(line.items()))
    sides = [Piece(all_of(piece.where, side), piece.value) for side in (lt(var(name), value), lt(value, var(name)))]
    on_line = Piece(all_of(piece.where, eq(var(name), value)), substitute(piece.value, {name: value}))
    return _inhabited(claim, [on_line, *sides], effort)


def _inhabited(claim: Claim, found: Iterable[Piece], effort: Effort) -> list[Piece]:
    """An empty piece would seem to have limit points."""
    return [
        piece
        for piece in dict.fromkeys(itertools.islice(found, _MOST_PIECES))
        if not (effort.looks_true(empty := claim.lemma(negate(holds(piece.where)))) and effort.proof(empty, 0.2))
    ]


def _split(term: Term, met: tuple[Term, ...], case: Case, smooth: bool) -> Iterator[Piece]:
    if (switch := outermost(term, ["piecewise"])) is None:
        yield Piece(all_of(*met), term)
        return
    for value, guard in split(term, switch):
        for more, narrower in _ways(guard, case, smooth):
            yield from _split(value, (*met, *more), narrower, smooth)


def _ways(condition: Term, case: Case, smooth: bool) -> Iterator[tuple[tuple[Term, ...], Case]]:
    """Lists of comparisons, of which one holds wherever the condition does."""
    if condition.op == "not":
        yield from _ways(negate(*condition.args), case, smooth)
    elif condition.op == "or":
        for part in condition.args:
            yield from _ways(part, case, smooth)
    elif condition.op == "and":
        for first, narrower in _ways(condition.args[0], case, smooth):
            for rest, narrowest in _ways(all_of(*condition.args[1:]), narrower, smooth):
                yield (*first, *rest), narrowest
    elif condition.op in COMPARISONS and (switch := outermost(condition, SWITCHES if smooth else ["piecewise"])):
        # The closure of a comparison needs continuous sides, and from one side it needs smooth ones.
        for comparison, guard in split(condition, switch):
            yield from _ways(all_of(guard, comparison), case, smooth)
    elif case.residue(condition) is TRUE:
        yield (), case
    elif not (narrower := case.assuming(condition)).absurd:
        yield (condition,), narrower
