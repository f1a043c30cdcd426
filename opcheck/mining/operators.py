"""A pair as the search uses it: steps on arrays, chosen by the structure of its formulas."""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

import numpy as np

from opcheck.numeric.compile import compile_term
from opcheck.numeric.pair import Pair
from opcheck.verifier.term import Term, X, Y, make, substitute, subterms

Step = Callable[..., np.ndarray]  # step(a, b, out=...), as a ufunc; the arrays are contiguous, and `out` may be `a`


@dataclass(frozen=True)
class Operators:
    tnorm: Step
    gmp: Step  # the same object as `tnorm` where G equals T
    weight: Callable[[np.ndarray], np.ndarray] | None  # g, where G(x, y) = x * g(y)
    tc: bool = True
    mtc: bool = True


def _lukasiewicz(a: np.ndarray, b: np.ndarray, out: np.ndarray) -> np.ndarray:
    np.add(a, b, out=out)
    out -= 1
    return out.clip(0.0, 1.0, out=out)


def _structure(term: Term) -> Hashable:
    """The same for two terms that differ only in the order of commuting arguments."""
    if term.op in ("add", "mul", "min", "max"):
        return term.op, frozenset(Counter(map(_structure, term.args)).items())
    return term


_DIRECT: dict[Hashable, Step] = {
    _structure(X * Y): np.multiply,
    _structure(make("min", X, Y)): np.minimum,
    _structure(make("max", X + Y - 1, 0)): _lukasiewicz,
}
CRISP = Operators(np.multiply, np.multiply, np.asarray)  # on 0 and 1, every pair is the classical one


def operators_of(pair: Pair) -> Operators:
    tnorm, gmp = pair._terms["tnorm"], pair._terms["gmp"]
    tc = "TC" not in pair._failed
    conjoin = _step(tnorm, neutral_left=True, zero_right=True)
    infer = conjoin if _structure(gmp) == _structure(tnorm) else _step(gmp, neutral_left=False, zero_right=tc)
    return Operators(conjoin, infer, _weight(gmp), tc, "MTC" not in pair._failed)


def _weight(gmp: Term) -> Callable[[np.ndarray], np.ndarray] | None:
    """G(x, 1) = x for every pair, so a product f(x) * g(y) is x * G(1, y)."""
    if _structure(gmp) == _structure(X * Y):
        return np.asarray
    if not _separates(gmp):
        return None
    if gmp is X * Y**2:
        return np.square
    return partial(compile_term(substitute(gmp, {"x": 1})), np.ones(()))


def _separates(term: Term) -> bool:
    return all(t.op in ("mul", "div") for t in subterms(term) if len(t.variables) > 1)


def _step(term: Term, *, neutral_left: bool, zero_right: bool) -> Step:
    if direct := _DIRECT.get(_structure(term)):
        return direct
    function = compile_term(term)

    def step(a: np.ndarray, b: np.ndarray, out: np.ndarray) -> np.ndarray:
        # Most memberships are 0 or 1, where the axioms give the value: the minimum.
        open_cells = (a > 0) & (b < 1)
        if neutral_left:
            open_cells &= a < 1
        if zero_right:
            open_cells &= b > 0
        places = np.flatnonzero(open_cells)
        values = function(a.take(places), b.take(places))
        np.minimum(a, b, out=out).reshape(-1)[places] = values
        return out

    return step
