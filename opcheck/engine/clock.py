"""Time limits."""

from __future__ import annotations

import itertools
import numbers
import time

from opcheck.errors import InputError

DEFAULT_TIMEOUT = 60
FOREVER = 1e6  # a wait can't be arbitrarily long
_jobs = itertools.count()


class Cancelled(Exception):
    """The work is no longer wanted. Unlike running out of time, this must not be recorded as a result."""


class Clock:
    """The time for one job, or for a part of one."""

    def __init__(self, seconds: float, whole: Clock | None = None, alone: bool = False) -> None:
        self._end, self._whole, self._is_cancelled = time.monotonic() + seconds, whole, False
        self.job: int = next(_jobs) if whole is None else whole.job
        self.alone: bool = alone or (whole is not None and whole.alone)  # it may take no second core

    @property
    def left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def part(self, seconds: float = FOREVER, share: float = 1) -> Clock:
        """At most these seconds, and at most this share of what is left."""
        return Clock(min(seconds, share * self.left), self)

    def new_job(self) -> Clock:
        clock = self.part()
        clock.job = next(_jobs)
        return clock

    def cancel(self) -> None:
        self._is_cancelled = True

    @property
    def is_cancelled(self) -> bool:
        return self._is_cancelled or (self._whole is not None and self._whole.is_cancelled)


def checked_timeout(timeout: object) -> float:
    if isinstance(timeout, bool) or not isinstance(timeout, numbers.Real) or timeout != timeout or timeout <= 0:
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    return float(timeout) if timeout < FOREVER else FOREVER


def clock_for(timeout: object) -> Clock:
    """The clock for a timeout that a user gave."""
    return Clock(checked_timeout(timeout))
