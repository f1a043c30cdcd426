"""Limits on a search, in work done. Nothing here looks at the clock, so a search repeats exactly on any machine.

A unit is roughly a millisecond. Whatever may take long calls `spend`, and does so outside any cache that outlives
a task, or the count would depend on what the process did before.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


class OutOfWork(Exception):
    """Ends the body of the outermost limit that is used up."""


@dataclass
class Limit:
    left: float
    is_reached: bool = False  # the body was cut short, or some part of it was


_limits: list[Limit] = []


def left() -> float:
    return min((each.left for each in _limits), default=math.inf)


def is_spent() -> bool:
    return left() < 0


def charge(units: float) -> None:
    """Count work that is done already, and go on."""
    for each in _limits:
        each.left -= units


def spend(units: float = 1) -> None:
    charge(units)
    if is_spent():
        raise OutOfWork


@contextmanager
def limit(units: float = math.inf, share: float = 1) -> Iterator[Limit]:
    """The body may do at most these units, and at most this share of what is left. Then it is left where it stands."""
    own = Limit(min(units, share * left()) if share < 1 else units)
    _limits.append(own)
    try:
        yield own
    except OutOfWork:
        own.is_reached = True
        if any(outer.left < 0 for outer in _limits[:-1]):
            raise
    finally:
        _limits.pop()
