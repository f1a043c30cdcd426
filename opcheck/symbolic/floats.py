"""Terms in plain doubles, for many points at once. This guides searches and pictures, never a verdict."""

import math
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import assert_never

import numpy as np

from opcheck.verifier.evaluate import approximate
from opcheck.verifier.term import Term

Doubles = np.ndarray | float
_UFUNCS: dict[str, np.ufunc] = {
    "add": np.add, "mul": np.multiply, "min": np.minimum, "max": np.maximum, "neg": np.negative, "abs": np.abs,
    "exp": np.exp, "sin": np.sin, "cos": np.cos, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "tanh": np.tanh, "lt": np.less, "le": np.less_equal, "eq": np.equal, "ne": np.not_equal,
}  # fmt: skip
_ONE_AS_BITS = np.float64(1).view(np.int64)


def evaluate(term: Term, point: Mapping[str, Doubles]) -> np.ndarray:
    """The values, in the shape that the coordinates broadcast to: NaN where undefined, 1 or 0 for a condition."""
    shape = np.broadcast_shapes(*(np.shape(coordinate) for coordinate in point.values()))
    return np.array(np.broadcast_to(FloatEvaluator(point).value(term), shape), dtype=float)


class FloatEvaluator:
    """Evaluates terms at the same points, sharing the work. A value has only the axes that it depends on."""

    def __init__(self, point: Mapping[str, Doubles]) -> None:
        self._point = point
        self._values: dict[Term, np.ndarray] = {}

    def value(self, term: Term) -> np.ndarray:
        with np.errstate(all="ignore"):
            return self.known(term)

    def known(self, term: Term) -> np.ndarray:
        """As `value`, for use inside it."""
        if (known := self._values.get(term)) is None:
            is_number = term.is_constant and not math.isnan(constant(term))
            known = np.asarray(constant(term)) if is_number else self.operated(term)
            self._values[term] = known
        return known

    def solved(self, function: Term, values: np.ndarray) -> np.ndarray:
        """Where a monotone formula in x has these values, by bisection of the doubles in [0, 1]."""

        def at(x: Doubles) -> np.ndarray:
            return FloatEvaluator({**self._point, "x": x}).known(function)

        first, last = np.nan_to_num(at(0.0), nan=np.inf), at(1.0)  # with no value at 0, it is a strict generator
        way, slack = np.sign(last - first), 1e-14 * (1 + np.abs(values))
        low = np.zeros(np.broadcast(values, way).shape, np.int64)
        for bit in range(61, -1, -1):
            trial = np.minimum(low + (1 << bit), _ONE_AS_BITS)
            low = np.where(way * (at(np.asarray(trial).view(float)) - values) <= 0, trial, low)
        found = np.where(
            np.abs(values - first) <= slack, 0, np.where(np.abs(values - last) <= slack, 1, low.view(float))
        )
        return np.where((way * (values - first) >= -slack) & (way * (last - values) >= -slack), found, np.nan)

    def operated(self, term: Term) -> np.ndarray:
        if term.op == "inverse" and term.args[0].op == "generator":
            return self.solved(term.args[0].body, self.known(term.args[1]))
        args = [self.known(argument) for argument in term.args]
        match term.op:
            case "var":
                return np.asarray(self._point[term.name], dtype=float)
            case "num" | "pi":
                return np.asarray(constant(term))
            case "add" | "mul" | "min" | "max":
                return reduce(_UFUNCS[term.op], args)
            case "neg" | "abs" | "exp" | "sin" | "cos" | "asin" | "acos" | "atan" | "tanh":
                return _UFUNCS[term.op](*args)
            case "div":
                return args[0] / np.where(args[1] == 0, np.nan, args[1])
            case "log":
                return np.log(np.where(args[0] > 0, args[0], np.nan))
            case "pow":  # IEEE gives 1 for NaN**0 and 1**NaN, and infinity for a pole
                undefined = np.isnan(args[0]) | np.isnan(args[1]) | ((args[0] == 0) & (args[1] < 0))
                return np.where(undefined, np.nan, np.power(*args))
            case "tan":  # no double is a pole, so the one next to a pole stands for it
                return np.where(np.abs(np.cos(*args)) <= np.spacing(np.abs(*args)), np.nan, np.tan(*args))
            case "piecewise":
                rest = np.asarray(np.nan)
                for value, guard in zip(args[-2::-2], args[::-2], strict=True):
                    rest = np.where(guard == 1, value, np.where(guard == 0, rest, np.nan))
                return rest
            case "lt" | "le" | "eq" | "ne":
                return np.where(np.isnan(args[0]) | np.isnan(args[1]), np.nan, _UFUNCS[term.op](*args))
            case "true" | "false":
                return np.asarray(float(term.op == "true"))
            case "not":
                return 1 - args[0]
            case "and" | "or":
                decisive = float(term.op == "or")
                settled = reduce(np.logical_or, (part == decisive for part in args))
                return np.where(settled, decisive, reduce(np.maximum, args))
            case "operator" | "call" | "inverse" | "generator" | "implies" | "equivalent" | "valued" | "exists":
                raise ValueError(f"{term} must be written out first")
            case "continuous" | "left-continuous" | "right-continuous":
                raise ValueError(f"{term} has no value at a point")
            case _:
                assert_never(term.op)


@lru_cache(maxsize=20_000)
def constant(term: Term) -> float:
    """A constant term, rounded once: 10**400/10**399 is 10, though its parts overflow."""
    return approximate(term)
