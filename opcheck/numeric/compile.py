"""A term in x and y as a function of arrays."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np

from opcheck.formula.term import Term, subterms

_UFUNCS = {
    "add": "add", "mul": "multiply", "div": "divide", "pow": "power", "min": "minimum", "max": "maximum",
    "and": "logical_and", "or": "logical_or", "not": "logical_not", "neg": "negative", "lt": "less",
    "le": "less_equal", "eq": "equal", "ne": "not_equal", "asin": "arcsin", "acos": "arccos", "atan": "arctan",
}  # fmt: skip


def compile_term(term: Term) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    return partial(_evaluate, list(subterms(term)))


def _evaluate(order: list[Term], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    values: dict[Term, Any] = {}
    with np.errstate(all="ignore"):
        for t in order:
            args = [values[a] for a in t.args]
            if not args:
                leaves = {"x": x, "y": y, "pi": np.pi, "true": True, "false": False}
                values[t] = leaves.get(t.name or t.op, np.float64(t.value))
            elif t.op == "piecewise":
                values[t] = np.select([g & np.ones(x.shape, bool) for g in args[1::2]], args[::2])
            else:
                ufunc = getattr(np, _UFUNCS.get(t.op, t.op))
                values[t] = reduce(ufunc, args) if len(args) > 1 else ufunc(*args)
    return np.fmin(np.fmax(values[order[-1]] + np.zeros(x.shape), 0.0), 1.0)
