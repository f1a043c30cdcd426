"""Someone's function of arrays, called with care."""

from __future__ import annotations

import functools
import inspect
import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from numbers import Real
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from opcheck.numeric.arguments import unmasked
from opcheck.numeric.points import written

_MOST_PARTS = 500


class Code(NamedTuple):
    function: Callable[..., Any]
    dtype: np.dtype
    name: str

    def __call__(self, arguments: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        """Its values as doubles, with NaN for a masked one. It gets copies, which it may overwrite."""
        shape = arguments[0].shape
        with np.errstate(all="ignore"):  # np.where computes the branch that it doesn't take
            result = np.asarray(unmasked(self.function(*(row.astype(self.dtype) for row in arguments))))
            if result.dtype == object and all(isinstance(v, Real) for v in result.flat):  # as from np.frompyfunc
                result = result.astype(float)
            if result.dtype.kind in "biuf" and (result.shape == shape or (result.shape, shape) == ((), (1,))):
                return result.astype(float).reshape(shape)
        raise AssertionError(
            f"{self.name} must return one real number for each point, but for arrays of shape {shape} "
            f"it returned {result.dtype} of shape {result.shape}"
        )

    def told(self, point: Sequence[float] | np.ndarray, value: float) -> str:
        arguments = ", ".join(written(v, self.dtype) for v in point)
        with np.errstate(all="ignore"):
            alone = np.array(point, self.dtype)[:, None]
            is_masked = np.isnan(value) and not np.isnan(alone).any() and np.ma.is_masked(self.function(*alone))
        return f"{self.name}({arguments}) is {'masked' if is_masked else written(value, self.dtype)}"

    def takes(self, count: int) -> bool:
        """Whether it may be called with so many arguments, as far as its signature tells."""
        if isinstance(self.function, np.ufunc):  # it would take one more for its output
            return count == self.function.nin
        with suppress(ValueError):
            try:
                inspect.signature(self.function, follow_wrapped=False).bind(*range(count))
            except TypeError:
                return False
        return True

    @property
    def landmarks(self) -> list[float]:
        """The numbers between 0 and 1 that are written in it, since its own cases are likely to meet there."""
        return [v for v in _numbers(self.function) if 0 < v < 1]


def _numbers(given: Any) -> Iterator[float]:
    """The nearest come first. An object may lead to a whole library, so only so much is looked at."""
    found, seen = [given], {id(given)}
    for part in itertools.islice(found, _MOST_PARTS):
        if isinstance(part, float | np.floating):
            yield abs(float(part))
        found += (fresh := {id(each): each for each in _parts(part) if id(each) not in seen}).values()
        seen.update(fresh)


def _parts(given: Any) -> Sequence[Any]:
    if isinstance(given, tuple | list):
        return given[:_MOST_PARTS]
    if isinstance(given, CodeType):
        return given.co_consts
    if isinstance(given, functools.partial):
        return (given.func, *given.args, *given.keywords.values())
    if inspect.ismethod(given):
        return (given.__func__, given.__self__)
    if inspect.isfunction(given):
        with suppress(ValueError):  # a variable that it closes over may have no value yet
            named = inspect.getclosurevars(given)
            defaults = (*(given.__defaults__ or ()), *(given.__kwdefaults__ or {}).values())
            return (given.__code__, *defaults, *named.nonlocals.values(), *named.globals.values())
    elif not isinstance(given, type | ModuleType) and isinstance(own := getattr(given, "__dict__", None), dict):
        return (*own.values(), *(each for name, each in vars(type(given)).items() if name == "__call__"))
    return ()
