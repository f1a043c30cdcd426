"""Take a formula apart at its switches: Piecewise, Min, Max and Abs."""

from collections.abc import Collection, Iterable, Iterator
from itertools import combinations, islice, product

from opcheck.symbolic.tidy import tidy
from opcheck.verifier.term import COMPARISONS, TRUE, ZERO, Op, Term, le, make, negate, piecewise, replace, subterms

Piece = tuple[Term, Term]  # a value and its guard
SWITCHES: tuple[Op, ...] = ("piecewise", "min", "max", "abs")
_MAX_BRANCHES = 200


def pieces_of(term: Term) -> list[Piece]:
    """A formula that is no Piecewise is one piece."""
    return term.pieces if term.op == "piecewise" else [(term, TRUE)]


def joined(pieces: Iterable[Piece]) -> Term:
    """A piecewise formula, with neighbours of equal value merged."""
    merged: list[Piece] = []
    for value, guard in pieces:
        if merged and merged[-1][0] is value:
            guard = tidy(make("or", merged.pop()[1], guard))
        merged.append((value, guard))
    return merged[0][0] if len(merged) == 1 else piecewise(*merged)


def outermost(term: Term, ops: Collection[Op] = SWITCHES) -> Term | None:
    """A switch of one of these kinds that lies inside no other."""
    return next((part for part in reversed(list(subterms(term))) if part.op in ops), None)


def split(term: Term, switch: Term) -> list[Piece]:
    """The term with a switch's first option, then with its other options if it has any. The guards are opposite."""
    first, *rest = switch.args
    if switch.op == "piecewise":
        guard, others = rest[0], [make("piecewise", *rest[1:])] if rest[1:] else []
    elif switch.op == "abs":
        guard, others = le(0, first), [-first]
    else:
        others = [make(switch.op, *rest)]
        guard = le(first, *others) if switch.op == "min" else le(others[0], first)
    options = [(first, guard), *((other, negate(guard)) for other in others)]
    return [(replace(term, {switch: value}), condition) for value, condition in options]


def branches(term: Term, unknown: Term | None = None) -> list[Term]:
    """The smooth formulas among which the switches choose, those of a Piecewise's last cases first.

    Given an unknown, a Min, a Max or an Abs that is free of it stays.
    """
    if term.op == "piecewise" or (term.op in SWITCHES and (unknown is None or unknown.name in term.variables)):
        options = term.args[-2::-2] if term.op == "piecewise" else term.args
        found = dict.fromkeys(branch for option in options for branch in branches(option, unknown))
        return [signed for branch in found for signed in (branch, -branch)] if term.op == "abs" else list(found)
    choices = islice(product(*(branches(argument, unknown) for argument in term.args)), _MAX_BRANCHES)
    return [make(term.op, *choice) for choice in choices] if term.args else [term]


def compared(term: Term) -> list[tuple[Term, Term]]:
    """The pairs of values whose order selects a branch."""
    pairs: list[tuple[Term, Term]] = []
    for part in subterms(term):
        if part.op in (*COMPARISONS, "min", "max"):
            pairs += combinations(part.args, 2)
        elif part.op == "abs":
            pairs.append((part.args[0], ZERO))
    return list(dict.fromkeys(pairs))


def smooth_pieces(term: Term) -> Iterator[Term]:
    """The smooth formulas among which a term chooses, those of its last cases first."""
    for piece in branches(term):  # `derivative` knows only what normal forms are made of
        if not any(part.op in ("tan", "tanh", "acos") and part.variables for part in subterms(piece)):
            yield piece
