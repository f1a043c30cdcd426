"""The range check of exported functions. Needs only NumPy: standalone modules carry a copy."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

_BITS_OF_ONE = np.float64(1).view(np.uint64)


def checked_call(function: Callable[..., np.ndarray], a: Any, b: Any, error: type[Exception] = ValueError) -> Any:
    """`function(a, b)` for numbers or arrays in [0, 1]; two scalars give a scalar."""
    x, y = _unit_array("a", a, error), _unit_array("b", b, error)
    if x.shape != y.shape:
        try:
            x, y = np.broadcast_arrays(x, y)
        except ValueError:
            raise error(f"a and b must have shapes that broadcast, not {x.shape} and {y.shape}") from None
    with np.errstate(all="ignore"):  # a branch that isn't taken may divide by zero
        return function(x.ravel(), y.ravel()).reshape(x.shape)[()]


def _unit_array(name: str, given: Any, error: type[Exception]) -> np.ndarray:
    try:
        values = _real_array(given)
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise error(f"{name} must be a number or an array of numbers in [0, 1], not {given!r:.80}") from None
    # Read as unsigned integers, negative numbers and NaN are all above 1, so one pass finds every suspect.
    if values.size and values.view(np.uint64).max() > _BITS_OF_ONE:
        outside = ~((values >= 0) & (values <= 1))
        if outside.any():
            place = np.argwhere(outside)[0].tolist()
            raise error(f"{name} must lie in [0, 1], but {name}{place or ''} is {float(values[tuple(place)])!r}")
        return np.asarray(abs(values))  # the suspect was -0.0
    return values


def unmasked(given: Any) -> Any:
    """With NaN for each masked entry, inside lists too. NumPy would drop the mask and keep what is under it."""
    if isinstance(given, list | tuple):
        is_flat = set(map(type, given)) <= {float, int}
        return given if is_flat else [unmasked(part) for part in given]
    is_masked = type(given) is not np.ndarray and np.ma.isMaskedArray(given) and np.ma.is_masked(given)
    return np.where(given.mask, np.nan, given.data) if is_masked else given


def _real_array(given: Any) -> np.ndarray:
    values = np.asarray(unmasked(given))
    has_text = values.dtype == object and any(isinstance(v, str | bytes | complex | None) for v in values.flat)
    if values.dtype.kind not in "biufO" or has_text:
        raise TypeError
    with np.errstate(all="ignore"):
        values = values.astype(np.float64, copy=False)
    return values
