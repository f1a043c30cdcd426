"""The user's time limit. It only ever stops work: how much a search may do is counted in `search.work`."""

from __future__ import annotations

import itertools
import math
import numbers
import time

from opcheck.errors import InputError

DEFAULT_TIMEOUT = 60
FOREVER = 1e6  # a wait can't be arbitrarily long
_jobs = itertools.count()


class Cancelled(Exception):
    """The work is no longer wanted. Unlike running out of time, this must not be recorded as a result."""


class Job:
    """One thing that a user waits for. Its time stands still while other jobs have all the workers."""

    def __init__(self, crew: int = 0) -> None:
        self.number = next(_jobs)
        self.crew = crew  # how many such jobs the user wants to run at once, each with one worker; or 0
        self._waited, self._excused_until = 0.0, -math.inf

    def now(self) -> float:
        return time.monotonic() - self._waited

    def excuse(self, since: float) -> None:
        """It has only waited for its turn since then."""
        start, self._excused_until = max(since, self._excused_until), time.monotonic()
        self._waited += self._excused_until - start


class Clock:
    """The time for one job, or for a part of one."""

    def __init__(self, seconds: float, whole: Clock | None = None, job: Job | None = None) -> None:
        self.job: Job = job or (whole.job if whole else Job())
        self._end, self._whole, self._is_cancelled = self.job.now() + seconds, whole, False
        self.timeout: float = whole.timeout if whole and whole.timeout < FOREVER else seconds  # as the user gave it

    @property
    def left(self) -> float:
        return max(0.0, self._end - self.job.now())

    def part(self, seconds: float = FOREVER, share: float = 1) -> Clock:
        """At most these seconds, and at most this share of what is left.

        A share keeps time for what has to follow. A long enough timeout makes it idle, as no fixed time would be.
        """
        return Clock(min(seconds, share * self.left), self)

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
