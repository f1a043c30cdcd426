"""Work out ahead of time where plain doubles are accurate enough, so that most formulas pay nothing at run time."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from opcheck.numeric.bounds import compare, connect, enclose, tightened
from opcheck.numeric.exact import constant
from opcheck.numeric.lower import steps
from opcheck.numeric.stages import CELL_STARTS, SAFE, SAFE_UNLESS_NEAR, TOLERANCE, UNSAFE
from opcheck.verifier.term import COMPARISONS, Term, le, make

_NEAR_TIE, _NEAR_ZERO = Fraction(1, 10**11), Fraction(1, 10**4)


class Survey(NamedTuple):
    states: np.ndarray  # of the cells
    watched: list[Term]  # conditions to test at run time: where one holds, a cell that is SAFE_UNLESS_NEAR isn't safe
    unsafe_below: float  # every unsafe cell has a coordinate above 0 and below this; 2 if not all do


def survey(result: Term) -> Survey:
    with np.errstate(all="ignore"):
        safe, watched = _accurate_cells(result, watching=False)
        gained = _accurate_cells(result, watching=True)[0] & ~safe if watched else np.False_
    states = np.select([safe, gained], [SAFE, SAFE_UNLESS_NEAR], UNSAFE)
    states = np.broadcast_to(states, (CELL_STARTS.size,) * 2).astype(np.uint8)
    ends = np.array([2.0, *CELL_STARTS[2:], 2.0])
    unsafe_below = np.minimum.outer(ends, ends)[states == UNSAFE].max(initial=0.0)
    return Survey(states, watched if gained.any() else [], float(unsafe_below))


def _delicate_sums(result: Term) -> set[Term]:
    """The sums whose lost digits a root, a logarithm or a division would magnify."""
    found = set()
    for step in steps(result):
        if step.variables and step.op in ("sqrt", "log", "div"):
            argument = step.args[-1]
            found |= {*argument.args} if argument.op in ("abs", "max") else {argument}
    return {step for step in found if step.op in ("add", "sub") and step.variables}


def _accurate_cells(result: Term, *, watching: bool) -> tuple[Any, list[Term]]:
    """Where the result is accurate, and what could be watched. `watching` takes those conditions to be false."""
    known: dict[Term, Any] = {}
    accurate: dict[Term, Any] = {}  # if this step is the result, and so truly lies in [0, 1]
    floors: dict[Term, Any] = {}  # of the absolute values of watched sums
    watched, delicate = [], _delicate_sums(result)
    for step in steps(result):
        args = [known.get(argument) for argument in step.args]
        if step.op in COMPARISONS:
            known[step] = compare(step.op, float(_NEAR_TIE) * watching, *args)
            if np.any(known[step].shaky):
                watched.append(le(make("abs", make("sub", *step.args)), _NEAR_TIE))
        elif step.is_condition:
            known[step] = connect(step.op, *args)
        else:
            number = tightened(enclose(step, args))
            if step in delicate and np.any(number.relative > TOLERANCE / 10):
                watched.append(le(make("abs", step), _NEAR_ZERO))
                floors[make("abs", step)] = floor = np.fmax(float(_NEAR_ZERO) * watching - number.absolute, 0.0)
                number = number._replace(relative=np.fmin(number.relative, number.absolute / floor))
            elif step in floors:
                number = number._replace(
                    low=np.maximum(number.low, floors[step]), high=np.maximum(number.high, floors[step])
                )
            known[step] = number
            accurate[step] = np.fmin(number.absolute, number.relative) <= TOLERANCE
            if step.op == "where":
                guard, (_, first, second) = known[step.args[0]], step.args
                in_each_case = (guard.never | accurate[first]) & (guard.always | accurate[second])
                accurate[step] = accurate[step] | in_each_case & ~guard.shaky
    return accurate[result], watched


def stays_in_unit(result: Term) -> bool:
    """Whether the steps give a value in [0, 1] with no clipping, because rounding keeps order."""
    ranges: dict[Term, tuple[float, float]] = {}
    for step in steps(result):
        args = [ranges.get(argument) for argument in step.args[-2:]]
        if step.op == "var":
            ranges[step] = (0.0, 1.0)
        elif not step.variables and abs(value := constant(step).nearest) <= 1:
            ranges[step] = (value, value)
        elif step.variables and step.op in _KEEP_ORDER and args[0] and args[-1]:
            with np.errstate(all="ignore"):
                ends = np.array([_KEEP_ORDER[step.op](u, v) for u in args[0] for v in args[-1]])
            if np.isfinite(ends).all():
                ranges[step] = (ends.min(), ends.max())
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
