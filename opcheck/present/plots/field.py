"""A formula in x and y, sampled for drawing: accurately, with NaN at its holes, and cut along its jumps."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import NamedTuple, assert_never

import numpy as np

from opcheck.numeric.compile import compile_term
from opcheck.numeric.exact import approximate
from opcheck.symbolic import floats
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.domain import defined
from opcheck.verifier.term import TRUE, Operand, Term, apply, eq, lt, make, piecewise, subterms

Array = np.ndarray
_HALVINGS = 24
_INSET = 1e-4  # a cut keeps this share of an edge away from its ends, so that no triangle is flat
_LEAST_JUMP = 2e-3


class Field:
    """`swapped_off` makes it F(x, y) - F(y, x)."""

    def __init__(self, term: Term, swapped_off: bool = False) -> None:
        self._term, self._swapped_off = term, swapped_off
        domain = tidy(defined(term))
        clamped = make("max", 0, make("min", 1, term))
        self._accurate = compile_term(clamped if domain is TRUE else piecewise((clamped, domain), (0, TRUE)))
        self._exists = compile_term(tidy(piecewise((1, domain), (0, TRUE))))

    def __call__(self, x: Array | float, y: Array | float) -> Array:
        a, b = (np.array(side, float) for side in np.broadcast_arrays(x, y))
        return self._values(a, b) - self._values(b, a) if self._swapped_off else self._values(a, b)

    def exactly(self, x: Operand, y: Operand) -> float:
        return approximate(apply(self._term, x, y))

    def _values(self, x: Array, y: Array) -> Array:
        values = np.array(np.broadcast_to(self._accurate(x, y), x.shape))
        # The accurate function stops at 0 and 1. A formula that goes further is shown doing so.
        if (stopped := (values == 0) | (values == 1)).any():
            plain = floats.evaluate(self._term, {"x": x[stopped], "y": y[stopped]})
            beyond = np.where(values[stopped] == 0, plain < -1e-6, plain > 1 + 1e-6) & np.isfinite(plain)
            values[stopped] = np.where(beyond, self._confirmed(x[stopped], y[stopped], plain, beyond), values[stopped])
        return np.where(self._exists(x, y) == 1, values, np.nan)

    def _confirmed(self, x: Array, y: Array, plain: Array, beyond: Array) -> Array:
        """Plain doubles leave [0, 1] by rounding too, so the value is computed again, squeezed into [0, 1]."""
        if beyond.any():
            squeezed = (1 + self._term / (1 + make("abs", self._term))) / 2
            share = 2 * compile_term(piecewise((squeezed, defined(self._term)), (0, TRUE)))(x[beyond], y[beyond]) - 1
            plain[beyond] = share / np.maximum(1 - np.abs(share), 1e-9)
        return plain

    @cached_property
    def _switches(self) -> list[Term]:
        """A formula is continuous wherever none of these conditions changes."""
        return [condition for part in subterms(self._term) for condition in _switches_of(part) if condition.variables]

    def sample(self, points: Array) -> Sample:
        x, y = points.T
        values = self(x, y)
        piece = np.zeros(len(points), np.uint64)
        for a, b in ((x, y), (y, x))[: 1 + self._swapped_off]:
            evaluator = floats.FloatEvaluator({"x": a, "y": b})
            for switch in self._switches:
                piece = piece * np.uint64(3) + np.uint64(1) + (evaluator.value(switch) == 1)
        return Sample(points, values, np.where(np.isnan(values), np.uint64(0), piece | np.uint64(1 << 63)))

    def crossing(self, start: Sample, end: Sample) -> tuple[Array, Array, Array]:
        """Between points of different pieces: where the piece changes, and the values just before and just after."""
        low, high = start, end
        for _ in range(_HALVINGS if len(start.points) else 0):
            middle = self.sample((low.points + high.points) / 2)
            steeper_later = np.abs(high.values - middle.values) > np.abs(middle.values - low.values)
            later = (middle.piece == low.piece) | ((middle.piece != high.piece) & steeper_later)
            low, high = low.unless(later, middle), high.unless(~later, middle)
        step = end.points - start.points
        share = np.abs(low.points - start.points).sum(axis=1) / np.abs(step).sum(axis=1)
        return start.points + step * share.clip(_INSET, 1 - _INSET)[:, None], low.values, high.values


def _switches_of(part: Term) -> Sequence[Term]:
    """The conditions at whose change this operation can jump between two values."""
    match part.op:
        case "piecewise":
            return part.args[1::2]
        case "div":
            return [lt(part.args[1], 0)]
        case "tan":
            return [lt(make("cos", *part.args), 0)]
        case "pow":
            return [eq(part.args[1], 0)]  # 0**0 is 1
        case "num" | "var" | "pi" | "add" | "mul" | "neg" | "min" | "max" | "abs":
            return []
        case "exp" | "log" | "sin" | "cos" | "asin" | "acos" | "atan" | "tanh" | "inverse" | "generator":
            return []
        case "true" | "false" | "lt" | "le" | "eq" | "ne" | "and" | "or" | "not":  # they count as a whole guard
            return []
        case (
            "implies"
            | "equivalent"
            | "valued"
            | "exists"
            | "continuous"
            | "left-continuous"
            | "right-continuous"
            | "operator"
            | "call"
        ):
            raise ValueError(f"{part} is part of a statement, and no formula to draw")
        case _:
            assert_never(part.op)


class Sample(NamedTuple):
    points: Array  # [point, (x, y)]
    values: Array
    piece: Array  # equal for points in the same continuous piece

    def at(self, which: Array) -> Sample:
        return Sample(*(column[which] for column in self))

    def unless(self, replaced: Array, other: Sample) -> Sample:
        return Sample(*(np.where(replaced, new.T, old.T).T for old, new in zip(self, other, strict=True)))


class Curve(NamedTuple):
    """Rows of (x, y, value)."""

    line: Array  # with a row of NaN at each jump
    attained: Array  # the values at the jumps
    limits: Array  # what the curve tends to there without reaching it


def curve(field: Field, along: str, other: float, steps: int = 512) -> Curve:
    """The field along x or along y, with the other coordinate fixed."""
    points = np.column_stack([np.linspace(0, 1, steps + 1), np.full(steps + 1, other)])
    sample = field.sample(points if along == "x" else points[:, ::-1])
    cut = np.flatnonzero(sample.piece[:-1] != sample.piece[1:])
    places, before, after = field.crossing(sample.at(cut), sample.at(cut + 1))
    jumps = ~(np.abs(before - after) < _LEAST_JUMP)
    ends = [np.column_stack([places, side]) for side in (before, np.where(jumps, np.nan, before), after)]
    line = np.column_stack([sample.points, sample.values])
    line = np.insert(line, np.repeat(cut + 1, 3), np.stack(ends, axis=1).reshape(-1, 3), axis=0)
    # A jump that lies on a simple fraction can be evaluated there, exactly; elsewhere it stays unmarked.
    simple = [[Fraction(c).limit_denominator(1000) for c in place] for place in places.tolist()]
    marked = jumps & (np.abs(np.array(simple, float).reshape(-1, 2) - places).max(axis=1) < 3e-7)
    attained = np.array([[*at, field.exactly(*at)] for at in compress(simple, marked)], float).reshape(-1, 3)
    limits = np.concatenate([end[marked][~(np.abs(end[marked, 2] - attained[:, 2]) < 1e-4)] for end in ends[::2]])
    return Curve(line, attained, limits)


def grid(field: Field, steps: int) -> tuple[Array, Array]:
    """The nodes, and the values by [y, x]."""
    nodes = np.linspace(0, 1, steps + 1)
    return nodes, field(nodes[None, :], nodes[:, None])
