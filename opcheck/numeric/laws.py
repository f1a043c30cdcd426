"""Test a statement on code that has no formula."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

import numpy as np

from opcheck.errors import InputError
from opcheck.numeric.balls import true_values
from opcheck.numeric.code import Code
from opcheck.numeric.points import (
    axis,
    bisected,
    grid,
    in_order_of_simplicity,
    placed,
    rounded,
    shrunk,
    stepped,
    trial_points,
    written,
)
from opcheck.symbolic.floats import FloatEvaluator
from opcheck.verifier.statements import arities, plain
from opcheck.verifier.term import COMPARISONS, POINT_VARIABLES, Term, X, Y, call, le, negate, num, substitute, subterms

_SEEDED, _MOST_NUDGES, _BLOCK = 50_000, 81, 2000


class _Run(FloatEvaluator):
    """Terms at some points, with the code's values for the calls. Computed arguments may be nudged."""

    def __init__(
        self, point: Mapping[str, np.ndarray], codes: Mapping[str, Code], nudges: Mapping[Term, np.ndarray] = {}
    ) -> None:
        super().__init__(point)
        self.codes, self.nudges, self.shape = codes, nudges, next(iter(point.values())).shape
        self.calls: dict[Term, tuple[np.ndarray, np.ndarray]] = {}

    def operated(self, term: Term) -> np.ndarray:
        if term.op != "call":
            return super().operated(term)
        operator, *given = term.args
        arguments = np.array([np.broadcast_to(self._argument(each), self.shape) for each in given])
        values, has_value = np.full(self.shape, np.nan), ~np.isnan(arguments).any(0)
        if has_value.any():
            values[has_value] = self.codes[operator.name](arguments[:, has_value])
        self.calls[term] = arguments, values
        return np.where(np.isfinite(values), values, np.nan)

    def _argument(self, term: Term) -> np.ndarray:
        value, nudge = self.known(term), self.nudges.get(term, 0)
        return np.where(nudge != 0, np.clip(value + nudge, 0, 1), value)


class Tester:
    """A statement fails at a point only if no error within the tolerance explains it."""

    def __init__(
        self,
        codes: Mapping[str, Code],
        formulas: Mapping[str, Term],
        dtype: np.dtype,
        tolerance: float,
        drawn: Sequence[Sequence[float]],
    ) -> None:
        """The formulas may call the code and the formulas before them. `drawn` has further points of five variables."""
        self.dtype, self.tolerance, self.drawn = dtype, tolerance, rounded(np.transpose(drawn), dtype)
        self.codes, self.own = dict(codes), set(codes)
        for name, formula in formulas.items():
            self.codes[name] = Code(_as_function(formula, self.codes), np.dtype(float), name)
            self.own |= {name for called, _ in arities(formula) if called in self.own}
        # Multiples of 1/parts are far enough apart for a tie between the code's values to be a true one.
        self.parts = 2 ** min(7, max(1, round(-math.log2(tolerance) / 4)))
        self._jumps: dict[tuple[str, int], list[tuple[np.ndarray, np.ndarray]]] = {}

    def failure(self, statement: Term) -> str | None:
        """The rest of a sentence that begins "it fails"."""
        if self.own.isdisjoint(term.name for term in subterms(statement) if term.op == "operator"):
            raise InputError(f"{statement} calls none of the functions in let, so it would test nothing")
        for name, count in sorted(arities(statement)):
            if not self.codes[name].takes(count):
                raise InputError(
                    f"the statement gives {name} {count} argument{'s' * (count > 1)}, which it doesn't take"
                )
        if statement.op == "continuous":
            return self._discontinuity(statement.args[0].name)
        if statement.op == "exists":
            return self._absence(statement.args[0].name, statement.args[1])
        if any(t.op in ("inverse", "exists") or t.op.endswith("continuous") for t in subterms(statement)):
            raise InputError(f"{statement} can't be tested on code; state it for a formula, with assert_holds")
        return self._counterexample(plain(statement))

    def _counterexample(self, statement: Term) -> str | None:
        names = [name for name in POINT_VARIABLES if name in statement.variables] or ["x"]
        points = self._points(statement, names)
        excess = self._excess(statement, names, points, careful=False)
        if not (excess > 0).any():
            return None
        points, excess = points[:, excess > 0], excess[excess > 0]
        order = in_order_of_simplicity(points, self.dtype)

        def first_failure(some: np.ndarray) -> np.ndarray | None:
            for start in range(0, some.shape[1], _BLOCK):
                block = some[:, start : start + _BLOCK]
                if (fails := self._excess(statement, names, block) > 0).any():
                    return block[:, fails.argmax()]
            return None

        if (first := first_failure(points[:, order])) is None:
            return None
        simplest = shrunk(first, first_failure, self.dtype)
        text = self._told(statement, names, simplest)
        least = self._excess(statement, names, simplest[:, None], careful=False)[0]
        order = order[np.argsort(-excess[order].clip(max=1e30).astype(np.float32), kind="stable")]
        for heading, worse in (("and worst", np.isfinite(excess)), ("and", np.isinf(excess))):
            if (worst := first_failure(points[:, order[(worse & (excess > 1.001 * least))[order]]])) is not None:
                text += f"\n    {heading} {self._told(statement, names, worst)}"
        return text

    def _points(self, statement: Term, names: Sequence[str]) -> np.ndarray:
        called = sorted(arities(statement))
        landmarks = [v for name, count in called for v in self._landmarks(name, count)]
        parts = self.parts
        while (parts + 1) ** len(names) > _SEEDED:
            parts //= 2
        points = [trial_points(names, statement, self.dtype, _SEEDED, landmarks), self.drawn[: len(names)]]
        points.append(grid(np.arange(parts + 1) / parts, len(names)))
        for name, count in called:  # each point beside a jump, with each choice of variables for its arguments
            beside = [point for ends in self._jumps_of(name, count) for point in ends]
            for rows in itertools.permutations(range(len(names)), count) if beside else ():
                points.append(np.random.default_rng(0).choice(points[0], len(beside), axis=1))
                points[-1][list(rows)] = np.transpose(beside)
        return np.hstack(points)

    def _excess(self, statement: Term, names: Sequence[str], points: np.ndarray, careful: bool = True) -> np.ndarray:
        """Above 0 where the statement fails, by how far. If `careful`, each computed argument may be a little off."""
        point = dict(zip(names, points, strict=True))
        runs = [_Run(point, self.codes)]
        is_sharp = (points * self.parts % 1 == 0).all(0)
        calls = [term for term in subterms(statement) if term.op == "call"]
        computed = list(dict.fromkeys(a for each in calls for a in each.args[1:] if a.op not in ("var", "num")))
        if careful and computed:
            # At a plain point, a value that is 0, 1, 1/2 or one of the arguments is no product of rounding.
            is_plain = is_sharp | (rounded(points.round(2), self.dtype) == points).all(0)
            values = {term: runs[0].value(term) for term in computed}
            exact = {t: is_plain & ((v * self.parts % 1 == 0) | (v == points).any(0)) for t, v in values.items()}
            ways = np.random.default_rng(0).integers(-1, 2, (_MOST_NUDGES, len(computed)))
            for way in grid(np.arange(-1, 2), len(computed)).T if 3 ** len(computed) <= _MOST_NUDGES else ways:
                nudges = {t: ~exact[t] * sign * self.tolerance for t, sign in zip(computed, way, strict=True)}
                runs.append(_Run(point, self.codes, nudges))

        def excess(condition: Term) -> np.ndarray:
            if condition.op == "not":
                return excess(negate(condition.args[0]))
            if condition.op in ("and", "or"):
                return (np.max if condition.op == "and" else np.min)([excess(part) for part in condition.args], 0)
            if condition.op not in COMPARISONS or all(side.op in ("var", "num") for side in condition.args):
                # Nothing is computed, so this is exact; and as a premise, it leaves the excess to the conclusion.
                return np.where(np.broadcast_to(runs[0].value(condition), is_sharp.shape) == 1, 0, np.inf)
            gap = condition.args[0] - condition.args[1]
            gaps = np.array([np.broadcast_to(run.value(gap), is_sharp.shape) for run in runs])
            low, high = np.fmin.reduce(gaps), np.fmax.reduce(gaps)
            beyond = {"le": low, "lt": low, "eq": np.maximum(low, -high), "ne": 0 * low}[condition.op]
            is_tie = is_sharp & {"lt": low >= 0, "ne": (low == 0) & (high == 0)}.get(condition.op, False)
            found = np.where(beyond > self.tolerance, beyond, is_tie * self.tolerance)
            return np.where(np.isnan(gaps[0]), np.inf, found)

        with np.errstate(all="ignore"):
            return excess(statement)

    def _told(self, statement: Term, names: Sequence[str], point: np.ndarray) -> str:
        run = _Run(dict(zip(names, point[:, None], strict=True)), self.codes)
        run.value(statement)
        calls = (self.codes[t.args[0].name].told(given[:, 0], value[0]) for t, (given, value) in run.calls.items())
        where = ", ".join(f"{name} = {written(v, self.dtype)}" for name, v in zip(names, point, strict=True))
        return f"at {where}: {'; '.join(dict.fromkeys(calls))}"

    def _jumps_of(self, name: str, arity: int) -> list[tuple[np.ndarray, np.ndarray]]:
        """Neighbouring points between which the code changes about as much as across a far wider gap."""
        if (key := (name, arity)) not in self._jumps:
            self._jumps[key] = [ends for row in range(arity) for ends in self._jumps_along(name, arity, row)]
        return self._jumps[key]

    def _jumps_along(self, name: str, arity: int, row: int) -> list[tuple[np.ndarray, np.ndarray]]:
        code, dtype = self.codes[name], self.dtype
        stops = np.union1d(np.arange(33) / 32, rounded(code.landmarks[:12], dtype))
        others = np.union1d(np.arange(17) / 16, rounded(np.arange(21) / 20, dtype)) if arity > 1 else np.zeros(1)
        start = np.tile(np.repeat(others, stops.size - 1), (arity, 1))

        def at(values: np.ndarray) -> np.ndarray:
            return code(placed(start, row, values))

        def is_beyond(*ends: np.ndarray) -> np.ndarray:
            """Whether the upper half changes more than the slope at its end explains."""
            low, middle, high = ends
            step = rounded(np.minimum(middle - low, high - middle) / 1024, dtype)
            slope = np.nan_to_num((at(rounded(middle + step, dtype)) - at(middle)) / step)
            lower, upper = (abs(at(b) - at(a) - slope * (b - a)) for a, b in itertools.pairwise(ends))
            return upper > lower

        with np.errstate(all="ignore"):
            low, high = bisected(np.tile(stops[:-1], others.size), np.tile(stops[1:], others.size), is_beyond, dtype)
            far = int(np.finfo(dtype).eps ** -0.5)
            gap, wider = abs(at(high) - at(low)), abs(at(stepped(high, far, dtype)) - at(stepped(low, -far, dtype)))
        is_jump = (gap > 100 * self.tolerance) & (gap > 0.75 * wider)
        return list(zip(*(placed(start, row, end).T[is_jump] for end in (low, high)), strict=True))

    def _landmarks(self, name: str, arity: int) -> list[float]:
        """Where the code jumps on several lines at once, and the numbers that are written in it."""
        places = [v for low, high in self._jumps_of(name, arity) for v in high[low != high]]
        return [v for v in dict.fromkeys(places) if arity == 1 or places.count(v) > 4] + self.codes[name].landmarks

    def _discontinuity(self, name: str) -> str | None:
        code = self.codes[name]
        arity = 2 if code.takes(2) and not name.startswith("N") else 1
        if problem := self._counterexample(_has_value(name, arity)):
            return problem
        if not (jumps := self._jumps_of(name, arity)):
            return None
        ends = np.transpose(jumps[in_order_of_simplicity(np.transpose([low for low, _ in jumps]), self.dtype)[0]])
        return f"at a jump: {', but '.join(map(code.told, ends.T, code(ends)))}"

    def _absence(self, unknown: str, condition: Term) -> str | None:
        """Try the hundredths for the unknown, and the place where the two sides of an equation cross."""
        names = [name for name in POINT_VARIABLES if name in condition.variables - {unknown}]
        sample = np.tile(axis(self.dtype), (len(names), 1))

        def at(value: float) -> np.ndarray:
            near = stepped(np.array([value]), np.array([-1, 0, 1]), self.dtype)
            points = np.hstack([sample, np.tile(near, (len(names), 1))])
            return np.vstack([points, np.full(points.shape[1], value)])

        def is_short(_: np.ndarray, value: np.ndarray, __: np.ndarray) -> np.ndarray:
            run = _Run(dict(zip([*names, unknown], at(value[0]), strict=True)), self.codes)
            return np.array([np.nansum(run.value(condition.args[0] - condition.args[1])) < 0])

        candidates = np.arange(101) / 100
        if condition.op == "eq":
            crossing = bisected(np.zeros(1), np.ones(1), is_short, self.dtype)[1]
            near = stepped(crossing, np.array([0, -1, 1, -2, 2, -3, 3]), self.dtype)
            # Code with `>` for `>=` has its neutral element one number beside the intended one. That doesn't count.
            simple = rounded(
                [float(Fraction(crossing[0]).limit_denominator(int(self.tolerance**-0.4) + 1))], self.dtype
            )
            candidates = np.array([*(simple if simple[0] in near else near), *candidates])
        first = ""
        for value in rounded(candidates, self.dtype).tolist():
            if not first or not (self._excess(plain(condition), [*names, unknown], at(value)) > 0).any():
                if not (problem := self._counterexample(plain(substitute(condition, {unknown: num(Fraction(value))})))):
                    return None
                first = first or f"for each {unknown} tried, as for {written(value, self.dtype)} {problem}"
        return first


def _as_function(formula: Term, codes: Mapping[str, Code]) -> Callable[..., np.ndarray]:
    """With its true values, so that the code isn't blamed for the formula's rounding."""

    def binary(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        if arities(formula):
            return np.broadcast_to(_Run({"x": x, "y": y}, codes).value(formula), x.shape)
        # A value of the code that rounding has taken past 0 or 1 may be outside the formula's domain.
        x, y = (np.where(abs(v - 0.5) < 0.501, v.clip(0, 1), v) for v in (x, y))
        pairs, places = np.unique(x + 1j * y, return_inverse=True)
        return true_values(formula, {"x": pairs.real, "y": pairs.imag})[0][places]

    return binary if "y" in formula.variables else lambda x, y=None: binary(x, x)


def _has_value(name: str, arity: int) -> Term:
    value = call(name, *(X, Y)[:arity])
    return le(value, value)
