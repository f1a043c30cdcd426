"""Arrays of numbers kept as a sign and a logarithm, with a running bound on the error.

Nothing overflows, sums are log-sum-exp, and a number near 1 keeps all the digits of its distance from 1, so expm1 and
log1p come for free. Needs only NumPy: standalone modules carry a copy.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from opcheck.numeric.roots import root_in_doubles

_ROUNDING, _UNDERFLOW = 2.0**-50, 1e-320
_MARGINS = (1e-13, 2e-12, 1e-10, 1e-7, 1e-4, 0.1)  # relative, around a guess at an inverse


class Logs:
    """The number sign * exp(log), where `log` is off by at most `error`.

    While `error` is finite the sign is certain. Zero has sign 0; a log of -inf with another sign is a number too small
    even for this form.
    """

    def __init__(self, sign: Any, log: Any, error: Any) -> None:
        self.sign, self.log = sign, log
        self.error = error + _ROUNDING * np.where(log == -np.inf, 0, abs(log))

    @staticmethod
    def of(values: Any, error: Any = 0.0) -> Logs:
        """Floats that are off by at most `error`."""
        drift = np.where(error == 0, 0, -np.log1p(-error / abs(values)))
        return Logs(np.sign(values), np.log(abs(values)), drift)

    @staticmethod
    def constant(sign: int, log: float) -> Logs:
        """An inexact constant, from its correctly rounded log."""
        return Logs(float(sign), np.float64(log), _UNDERFLOW)

    def floats(self) -> tuple[Any, Any]:
        """The values, and a bound on their error."""
        size = np.exp(self.log)
        error = np.exp(self.log + self.error) * np.minimum(self.error + _ROUNDING, 1) + _UNDERFLOW
        return self.sign * size, error

    def __neg__(self) -> Logs:
        return Logs(-self.sign, self.log, self.error)

    def __abs__(self) -> Logs:
        return Logs(abs(self.sign), self.log, self.error)

    def __mul__(self, other: Logs) -> Logs:
        return Logs(self.sign * other.sign, self.log + other.log, self.error + other.error)

    def __truediv__(self, other: Logs) -> Logs:
        return Logs(self.sign * other.sign, self.log - other.log, self.error + other.error)

    def __add__(self, other: Logs) -> Logs:
        first, opposite = self.log >= other.log, self.sign * other.sign < 0
        top, gap = np.maximum(self.log, other.log), np.fmax(-abs(self.log - other.log), -np.inf)
        ratio = np.exp(np.maximum(gap, -700)) * (gap > -700)  # exp is slow where it underflows
        shift = np.log1p(np.where(opposite, -ratio, ratio))
        if np.any(opposite):
            shift = np.where(opposite & (gap > -0.5), np.log(-np.expm1(gap)), shift)
        # The slopes by the two logs are largest where the errors close the gap most.
        both = self.error + other.error
        closest = np.minimum(gap * (1 - _ROUNDING) + both, 0)
        smaller = np.where(first, other.error, self.error) + _ROUNDING * np.minimum(-gap, 1e4)
        error = np.where(first, self.error, other.error) + np.exp(np.maximum(closest, -600)) * smaller
        error = error / np.where(opposite, abs(np.expm1(closest)) * (top > -np.inf), 1) + 2 * _ROUNDING * abs(shift)
        sign = np.where(self.log == other.log, np.sign(self.sign + other.sign), np.where(first, self.sign, other.sign))
        exact_zero = (sign == 0) & (both == 0) & ((top == 0) | ~opposite)
        return Logs(sign, top + shift, np.where(exact_zero, 0, error + 1e-300))

    def __sub__(self, other: Logs) -> Logs:
        return self + -other

    def __pow__(self, exponent: Logs | int) -> Logs:
        if isinstance(exponent, int):
            sign = self.sign if exponent % 2 else abs(self.sign)
            return Logs(sign, self.log * float(exponent), self.error * abs(float(exponent)))
        power, slack = exponent.floats()
        log = np.where(exponent.sign == 0, 0, self.log * power)
        size = np.where(self.log == -np.inf, 0, abs(self.log))
        error = (abs(power) + slack) * self.error + slack * size + np.where(size == 0, 0, _UNDERFLOW)
        known = (self.sign >= 0) & np.isfinite(exponent.error)
        positive = (self.sign > 0) | (exponent.sign == 0)
        return Logs(positive * 1.0, np.where(positive, log, -np.inf), np.where(known, error, np.inf))

    def exp(self) -> Logs:
        value, error = self.floats()
        vanishes = (value == -np.inf) & (self.log - self.error > 700)
        return Logs(1.0, value, np.where(vanishes, 0, error))

    def ln(self) -> Logs:
        return Logs.of(self.log, np.where(self.sign > 0, self.error, np.inf))

    def _odd(self, function: Any, slope: Any) -> Logs:
        """A function that is the identity near 0, given a bound on its slope between two sizes."""
        value, error = Logs(self.sign, np.minimum(self.log, 300), self.error).floats()
        image = function(value)
        error = error * slope(np.maximum(abs(value) - error, 0), abs(value) + error) + 2 * _ROUNDING * abs(image)
        small = Logs(self.sign, self.log, self.error + 1e-25)
        return select((self.log + self.error < -30) * 1.0, small, Logs.of(image, error))

    def sin(self) -> Logs:
        return self._odd(np.sin, lambda low, high: 1)

    def asin(self) -> Logs:
        return self._odd(lambda v: np.arcsin(np.clip(v, -1, 1)), lambda low, high: ((1 - high) * (1 + high)) ** -0.5)

    def atan(self) -> Logs:
        return self._odd(np.arctan, lambda low, high: 1 / (1 + low * low))

    def cos(self) -> Logs:
        return _ONE - _TWO * (self / _TWO).sin() ** 2

    def tan(self) -> Logs:
        return self.sin() / self.cos()

    def acos(self) -> Logs:
        return _TWO * (((_ONE - self) / _TWO) ** (_ONE / _TWO)).asin()

    def tanh(self) -> Logs:
        decay = (-_TWO * abs(self)).exp()
        size = (_ONE - decay) / (_ONE + decay)
        return Logs(self.sign, size.log, size.error)

    def inverse(self, plain: Callable[..., Any], careful: Callable[..., Logs], slope: int, size: int) -> Logs:
        """Where a monotone function has these values. Doubles guess; its signs on either side bound the error."""
        sign, log, error = (np.broadcast_to(part, size) for part in (self.sign, self.log, self.error))
        values = sign * np.exp(log)
        guess = root_in_doubles(lambda t: slope * (plain(t, t) - values), size)
        drift, left = np.full(size, np.inf), np.flatnonzero((guess > 1e-300) & np.isfinite(error))
        for margin in _MARGINS:
            if not left.size:
                break
            wanted = Logs(sign[left], log[left], error[left])
            low, high = guess[left] * (1 - margin), np.minimum(guess[left] * (1 + margin), 1)
            below = (careful(low, low) - wanted).has_sign(-slope) == 1
            enclosed = below & ((high == 1) | ((careful(high, high) - wanted).has_sign(slope) == 1))
            drift[left[enclosed]], left = 1.2 * margin, left[~enclosed]
        return Logs(np.sign(guess), np.log(guess), drift)

    def has_sign(self, *signs: int) -> Any:
        """A truth: 1 or 0 where it is certain, and 1/2 elsewhere."""
        return np.where(np.isfinite(self.error), sum(self.sign == sign for sign in signs), 0.5)


_ONE, _TWO = Logs(1.0, np.float64(0), 0.0), Logs.constant(1, np.log(2))


def select(truth: Any, a: Logs, b: Logs) -> Logs:
    """`a` where the truth holds, else `b`. An uncertain truth does no harm where the two agree."""
    first = truth > 0.5
    either = np.where(a.sign == b.sign, abs(a.log - b.log) + a.error + b.error, np.inf)
    error = np.where(truth == 1, a.error, np.where(truth == 0, b.error, either))
    return Logs(np.where(first, a.sign, b.sign), np.where(first, a.log, b.log), error)


def smaller(a: Logs, b: Logs) -> Logs:
    return select((a - b).has_sign(-1, 0), a, b)


def larger(a: Logs, b: Logs) -> Logs:
    return select((a - b).has_sign(1, 0), a, b)
