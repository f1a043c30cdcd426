"""Terms in plain doubles, for many points at once. This guides searches and pictures, never a verdict."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce

import numpy as np

from opcheck.verifier.evaluate import approximate
from opcheck.verifier.term import COMPARISONS, Term

Doubles = np.ndarray | float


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
            return self._value(term)

    def _value(self, term: Term) -> np.ndarray:
        if (known := self._values.get(term)) is None:
            if term.op == "var":
                known = np.asarray(self._point[term.name], dtype=float)
            elif not term.variables and not term.is_condition and not math.isnan(value := constant(term)):
                known = np.asarray(value)
            else:
                known = operate(term.op, [self._value(argument) for argument in term.args])
            self._values[term] = known
        return known


@lru_cache(maxsize=20_000)
def constant(term: Term) -> float:
    """A constant term, rounded once: 10**400/10**399 is 10, though its parts overflow."""
    return approximate(term)


def operate(op: str, args: list[np.ndarray]) -> np.ndarray:
    """One operation on its arguments' values. The caller silences NumPy's warnings."""
    if op in _FOLDS:
        return reduce(_FOLDS[op], args)
    if op in COMPARISONS:
        return np.where(np.isnan(args[0]) | np.isnan(args[1]), np.nan, _COMPARE[op](*args))
    if op in ("and", "or"):
        decisive = float(op == "or")
        settled = reduce(np.logical_or, (part == decisive for part in args))
        return np.where(settled, decisive, reduce(np.maximum, args))
    if op == "piecewise":
        rest = np.asarray(np.nan)
        for value, guard in zip(args[-2::-2], args[::-2], strict=True):
            rest = np.where(guard == 1, value, np.where(guard == 0, rest, np.nan))
        return rest
    return _OTHERS[op](*args)


def _power(base: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    # IEEE gives 1 for NaN**0 and 1**NaN, and infinity for a pole.
    undefined = np.isnan(base) | np.isnan(exponent) | ((base == 0) & (exponent < 0))
    return np.where(undefined, np.nan, np.power(base, exponent))


def _tangent(angle: np.ndarray) -> np.ndarray:
    # No double is a pole, so the one next to a pole stands for it.
    return np.where(np.abs(np.cos(angle)) <= np.spacing(np.abs(angle)), np.nan, np.tan(angle))


_FOLDS: dict[str, np.ufunc] = {"add": np.add, "mul": np.multiply, "min": np.minimum, "max": np.maximum}
_COMPARE: dict[str, np.ufunc] = {"lt": np.less, "le": np.less_equal, "eq": np.equal, "ne": np.not_equal}
_OTHERS: dict[str, Callable[..., np.ndarray]] = {
    "true": lambda: np.asarray(1.0),
    "false": lambda: np.asarray(0.0),
    "not": lambda a: 1 - a,
    "div": lambda a, b: a / np.where(b == 0, np.nan, b),
    "log": lambda a: np.log(np.where(a > 0, a, np.nan)),
    "pow": _power,
    "tan": _tangent,
    "neg": np.negative,
    "abs": np.abs,
    "exp": np.exp,
    "sin": np.sin,
    "cos": np.cos,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "tanh": np.tanh,
}
