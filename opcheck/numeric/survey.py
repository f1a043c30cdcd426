"""Work out ahead of time where plain doubles are accurate enough, so that most formulas pay nothing at run time."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from opcheck.numeric.bounds import Truth, enclose, tightened
from opcheck.numeric.exact import constant
from opcheck.numeric.stages import CELL_STARTS, SAFE, SAFE_UNLESS_NEAR, TOLERANCE, UNSAFE
from opcheck.numeric.steps import Step, leaf, step, steps
from opcheck.verifier.term import COMPARISONS

_NEAR_TIE, _NEAR_ZERO = Fraction(1, 10**11), Fraction(1, 10**4)


class Survey(NamedTuple):
    states: np.ndarray  # of the cells
    watched: list[Step]  # conditions to test at run time: where one holds, a cell that is SAFE_UNLESS_NEAR isn't safe
    unsafe_below: float  # every unsafe cell has a coordinate above 0 and below this; 2 if not all do


def survey(result: Step) -> Survey:
    with np.errstate(all="ignore"):
        safe, watched = _accurate_cells(result, watching=False)
        gained = _accurate_cells(result, watching=True)[0] & ~safe if watched else np.False_
    states = np.select([safe, gained], [SAFE, SAFE_UNLESS_NEAR], UNSAFE)
    states = np.broadcast_to(states, (CELL_STARTS.size,) * 2).astype(np.uint8)
    ends = np.array([2.0, *CELL_STARTS[2:], 2.0])
    unsafe_below = np.minimum.outer(ends, ends)[states == UNSAFE].max(initial=0.0)
    return Survey(states, watched if gained.any() else [], float(unsafe_below))


def _delicate_sums(result: Step) -> set[Step]:
    """The sums whose lost digits a root, a logarithm or a division would magnify."""
    found = set()
    for each in steps(result):
        if each.op in ("sqrt", "log", "div"):
            argument = each.args[-1]
            found |= {*argument.args} if argument.op in ("abs", "max") else {argument}
    return {each for each in found if each.op in ("add", "sub")}


def _accurate_cells(result: Step, *, watching: bool) -> tuple[Any, list[Step]]:
    """Where the result is accurate, and what could be watched. `watching` takes those conditions to be false."""
    known: dict[Step, Any] = {}
    accurate: dict[Step, Any] = {}  # if this step is the result, and so truly lies in [0, 1]
    floors: dict[Step, Any] = {}  # of the absolute values of watched sums
    watched, delicate = [], _delicate_sums(result)
    for each in steps(result):
        found = enclose(each, [known[argument] for argument in each.args], float(_NEAR_TIE) * watching)
        if isinstance(found, Truth):
            known[each] = found
            if each.op in COMPARISONS and np.any(found.shaky):
                watched.append(step("le", step("abs", step("sub", *each.args)), leaf(_NEAR_TIE)))
        else:
            number = tightened(found)
            if each in delicate and np.any(number.relative > TOLERANCE / 10):
                watched.append(step("le", step("abs", each), leaf(_NEAR_ZERO)))
                floors[step("abs", each)] = floor = np.fmax(float(_NEAR_ZERO) * watching - number.absolute, 0.0)
                number = number._replace(relative=np.fmin(number.relative, number.absolute / floor))
            elif each in floors:
                number = number._replace(
                    low=np.maximum(number.low, floors[each]), high=np.maximum(number.high, floors[each])
                )
            known[each] = number
            accurate[each] = np.fmin(number.absolute, number.relative) <= TOLERANCE
            if each.op == "where":
                guard, (_, first, second) = known[each.args[0]], each.args
                in_each_case = (guard.never | accurate[first]) & (guard.always | accurate[second])
                accurate[each] = accurate[each] | in_each_case & ~guard.shaky
    return accurate[result], watched


def stays_in_unit(result: Step) -> bool:
    """Whether the steps give a value in [0, 1] with no clipping, because rounding keeps order."""
    ranges: dict[Step, tuple[float, float]] = {}
    for each in steps(result):
        args = [ranges.get(argument) for argument in each.args[-2:]]
        if each.op == "var":
            ranges[each] = (0.0, 1.0)
        elif each.op == "constant" and abs(value := constant(each.term).nearest) <= 1:
            ranges[each] = (value, value)
        elif each.op in _KEEP_ORDER and args[0] and args[-1]:
            with np.errstate(all="ignore"):
                ends = np.array([_KEEP_ORDER[each.op](u, v) for u in args[0] for v in args[-1]])
            if np.isfinite(ends).all():
                ranges[each] = (ends.min(), ends.max())
    return result in ranges and ranges[result][0] >= 0 and ranges[result][1] <= 1


_KEEP_ORDER: dict[str, Any] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "min": min,
    "max": max,
    "sqrt": lambda u, _: np.sqrt(u),
    "where": lambda u, v: (u, v),
}
