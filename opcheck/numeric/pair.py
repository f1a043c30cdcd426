"""A certified pair as NumPy callables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np

from opcheck.errors import InputError
from opcheck.formula.printer import show
from opcheck.formula.term import Term
from opcheck.numeric.compile import compile_term


class Pair:
    """A t-norm, an implication and their GMP as functions of arrays. `Certificate.export` makes one."""

    __slots__ = ("_terms", "_verdict", "_failed")
    _terms: Mapping[str, Term]
    _verdict: str
    _failed: tuple[str, ...]

    def __new__(cls, *_: Any, **__: Any) -> Pair:
        raise TypeError("a Pair comes from a certificate: opcheck.certify(tnorm, implication).export()")

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("a Pair can't be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return _assemble, (dict(self._terms), self._verdict, self._failed)

    @property
    def verdict(self) -> str:
        return self._verdict

    @property
    def formulas(self) -> dict[str, str]:
        return {name: show(term) for name, term in self._terms.items()}

    def tnorm(self, a: Any, b: Any) -> Any:
        return self._apply("tnorm", a, b)

    def implication(self, a: Any, b: Any) -> Any:
        return self._apply("implication", a, b)

    def gmp(self, a: Any, b: Any) -> Any:
        return self._apply("gmp", a, b)

    def _apply(self, name: str, a: Any, b: Any) -> Any:
        a, b = np.asarray(a, float), np.asarray(b, float)
        if not all(((v >= 0) & (v <= 1)).all() for v in (a, b)):
            raise InputError("a and b must lie in [0, 1]")
        return compile_term(self._terms[name])(a, b)[()]


def make_pair(tnorm: Term, implication: Term, gmp: Term, *, verdict: str, failed: tuple[str, ...] = ()) -> Pair:
    return _assemble({"tnorm": tnorm, "implication": implication, "gmp": gmp}, verdict, failed)


def _assemble(terms: dict[str, Term], verdict: str, failed: tuple[str, ...]) -> Pair:
    pair = object.__new__(Pair)
    for name, value in zip(Pair.__slots__, (terms, verdict, failed), strict=True):
        object.__setattr__(pair, name, value)
    return pair
