"""A formula's true values at many points, from arrays of Arb balls. Unlike `compile`, it takes any formula."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache, reduce
from typing import Any

import flint
import numpy as np
from flint import arb

from opcheck.numeric.exact import ARB, Inverting, slope_of, true_value
from opcheck.symbolic.floats import FloatEvaluator
from opcheck.verifier.evaluate import SIGNS, enclosure
from opcheck.verifier.term import COMPARISONS, FUNCTIONS, Term

_ERROR = 1e-12  # of a value, at most
_NAN: Any = arb("nan")
_BALLS = np.frompyfunc(arb, 1, 1)
_OPERATIONS: dict[str, Any] = {
    "add": np.add, "mul": np.multiply, "div": np.divide, "neg": np.negative,
    "min": np.frompyfunc(arb.min, 2, 1), "max": np.frompyfunc(arb.max, 2, 1),
    "pow": np.frompyfunc(lambda a, b: a**b if a.is_finite() and b.is_finite() else _NAN, 2, 1),
    **{name: np.frompyfunc(abs if name == "abs" else getattr(arb, name), 1, 1) for name in FUNCTIONS},
}  # fmt: skip


def true_values(term: Term, points: Mapping[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The values, with NaN where there is none, and a bound on the error of each."""
    with ARB, flint.ctx.workprec(128), np.errstate(all="ignore"):
        balls = _enclosed(term, points)
        values, errors = balls.astype(float), np.frompyfunc(arb.rad, 1, 1)(balls).astype(float)
    for place in np.flatnonzero(~(np.isfinite(values) & (errors <= _ERROR))):
        point = {name: float(row[place]) for name, row in points.items()}
        values[place], errors[place] = true_value(term, point, 1e-16), 1e-16
    return values, errors


def _enclosed(whole: Term, points: Mapping[str, np.ndarray]) -> np.ndarray:
    """A value that is in doubt is NaN. A condition is 1 or 0, or 1/2 if it is in doubt."""
    size = len(next(iter(points.values())))

    @cache
    def of(term: Term) -> np.ndarray:
        if term.is_constant:
            value = Inverting().value(term)
            return np.full(size, _NAN if value is None else arb.union(*enclosure(value)), object)
        if term.op == "var":
            return _BALLS(points[term.name])
        if term.op == "inverse":
            return _inverted(term.args[0], of(term.args[1]))
        if len(term.variables) == 1 < len(points):  # a lattice repeats each coordinate many times
            (name,) = term.variables
            values, places = np.unique(points[name], return_inverse=True)
            return _enclosed(term, {name: values})[places]
        args = [of(argument) for argument in term.args]
        if term.op in COMPARISONS:
            a, b = args
            signs = {-1: a < b, 0: a == b, 1: a > b}  # each is true only if it is certain
            holds = np.any([signs[sign] for sign in SIGNS[term.op]], 0)
            return np.where(np.any(list(signs.values()), 0), holds, 0.5)
        if term.op in ("true", "false", "and", "or"):
            start = np.full(size, float(term.op in ("true", "and")))
            return reduce(np.minimum if term.op == "and" else np.maximum, args, start)
        if term.op == "not":
            return 1 - args[0]
        if term.op == "piecewise":
            rest = np.full(size, _NAN, object)
            for choice, guard in zip(args[-2::-2], args[::-2], strict=True):
                rest = np.where(guard == 1, choice, np.where(guard == 0, rest, _NAN))
            return rest
        return reduce(_OPERATIONS[term.op], args) if len(args) > 1 else _OPERATIONS[term.op](*args)

    return of(whole)


def _inverted(function: Term, wanted: np.ndarray) -> np.ndarray:
    """A guess in doubles, confirmed by the function's values on either side of it."""
    guess = FloatEvaluator({}).solved(function.body, wanted.astype(float))
    confirmed = ~np.isnan(guess)
    for side in (-1, 1):
        end = np.nan_to_num(guess + side * _ERROR / 4).clip(0, 1)
        excess = (_enclosed(function.body, {"x": end}) - wanted) * (side * slope_of(function))
        confirmed &= (excess > 0) | (end == (side > 0))
    return _BALLS(np.where(confirmed, guess, math.nan)) + np.array(arb(0, _ERROR / 2))
