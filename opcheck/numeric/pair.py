"""A certified pair as NumPy callables."""

from __future__ import annotations

import os
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NoReturn

from opcheck.errors import InputError
from opcheck.files import write_atomically
from opcheck.numeric.arguments import checked_call
from opcheck.numeric.compile import compile_term
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term


class Pair:
    """A t-norm, an implication and their GMP as functions of arrays. `Certificate.export` makes one.

    Each function takes numbers or arrays in [0, 1], broadcasts them, and returns doubles in [0, 1] within 1e-9 of
    the true values. Any other input raises InputError.
    """

    __slots__ = ("_terms", "_verdict", "_failed")
    _terms: Mapping[str, Term]
    _verdict: str
    _failed: tuple[str, ...]

    def __new__(cls, *_: Any, **__: Any) -> Pair:
        raise TypeError("a Pair comes from a certificate: opcheck.certify(tnorm, implication).export()")

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("a Pair can't be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Pair can't be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return _assemble, (dict(self._terms), self._verdict, self._failed)

    def __repr__(self) -> str:
        return f"<Pair, {self._verdict}: {'; '.join(f'{name} = {text}' for name, text in self.formulas.items())}>"

    @property
    def verdict(self) -> str:
        """The verdict of the certificate that it came from."""
        return self._verdict

    @property
    def formulas(self) -> dict[str, str]:
        """The text of "tnorm", "implication" and "gmp", with the parameters' values filled in."""
        return {name: show(term) for name, term in self._terms.items()}

    def tnorm(self, a: Any, b: Any) -> Any:
        """T(a, b)."""
        return self._apply("tnorm", a, b)

    def implication(self, a: Any, b: Any) -> Any:
        """I(a, b)."""
        return self._apply("implication", a, b)

    def gmp(self, a: Any, b: Any) -> Any:
        """T(a, I(a, b)), from the derived formula: I is not rounded on the way."""
        return self._apply("gmp", a, b)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the three functions as a Python module that needs only NumPy and states its measured accuracy."""
        from opcheck.numeric.standalone import standalone_module

        write_atomically(path, standalone_module(self._terms, self._verdict).source)

    def _apply(self, name: str, a: Any, b: Any) -> Any:
        return checked_call(compile_term(self._terms[name]), a, b, InputError)


def make_pair(tnorm: Term, implication: Term, gmp: Term, *, verdict: str, failed: tuple[str, ...] = ()) -> Pair:
    """The terms are in x and y only, and each has a value in [0, 1] all over the square."""
    return _assemble({"tnorm": tnorm, "implication": implication, "gmp": gmp}, verdict, failed)


def _assemble(terms: dict[str, Term], verdict: str, failed: tuple[str, ...]) -> Pair:
    pair = object.__new__(Pair)
    for name, value in zip(Pair.__slots__, (MappingProxyType(terms), verdict, failed), strict=True):
        object.__setattr__(pair, name, value)
    return pair
