"""Limits on a search, in work done. Nothing here looks at the clock, so a search repeats exactly on any machine.

A unit is roughly a millisecond. Whatever may take long calls `spend`, and does so outside any cache that outlives
a task, or the count would depend on what the process did before.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from opcheck.verifier import solver
from opcheck.verifier.term import Term

_Z3_STEPS = 1500  # in a unit
_Z3_QUESTION = 4  # units for a question, however easy


class OutOfWork(Exception):
    """Ends the body of the outermost limit that is used up."""


@dataclass
class Limit:
    left: float
    is_reached: bool = False  # by the body, or by a part that had a share of it: with more work, more would be tried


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
    own = Limit(min(units, share * left()))
    is_share = own.left < units
    _limits.append(own)
    try:
        yield own
    except OutOfWork:
        own.is_reached = True
        if any(outer.left < 0 for outer in _limits[:-1]):
            raise
    finally:
        _limits.pop()
        own.is_reached |= own.left < 0
        if _limits and is_share:
            _limits[-1].is_reached |= own.is_reached


@contextmanager
def uncounted() -> Iterator[None]:
    """For the inside of a cache."""
    outer, _limits[:] = list(_limits), []
    try:
        yield
    finally:
        _limits[:] = outer


def ask_z3(conditions: list[Term], degree: int, engine: str, steps: int) -> solver.Answer:
    """Z3's opinion, which only steers a search."""
    spend(_Z3_QUESTION)
    answer = solver.ask(conditions, degree, engine, int(min(steps, _Z3_STEPS * (left() + 1))), is_patient=not _limits)
    (spend if answer.status == "unknown" else charge)(answer.steps / _Z3_STEPS)
    return answer
