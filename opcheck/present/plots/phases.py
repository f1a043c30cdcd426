"""The plane of two parameters, with the region in which each of several claims is proved.

The picture is of the proved conditions alone: no claim is evaluated for it.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from opcheck.errors import InputError
from opcheck.notation.write.boxes import Box, contains, notation, row, symbol, width
from opcheck.notation.write.equations import setting
from opcheck.notation.write.prose import definitions
from opcheck.present.plots.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, figure_of, literal, own_axes
from opcheck.present.plots.heading import add_heading, mathtext
from opcheck.symbolic.floats import evaluate
from opcheck.verifier.domain import holds
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.partition import Partition
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import COMPARISONS, FALSE, TRUE, Term, all_of, any_of, conjuncts, negate, var

Limits = Mapping[str, tuple[float, float]]
_COLOURS, _HATCHES = (BLUE, RED, GREEN, PURPLE, ORANGE, INK), ("///", "\\\\\\", "|||", "---", "xx", "++")
_REACHES = (2, 3, 5, 8, 12, 20, 50, 100, 1000)  # of an axis beyond its last bound
_NODES, _MARGIN = 401, 0.03
_NEAR, _ASIDE = 1e-3, 4e-3  # as shares of the window: what counts as on a curve, and as beside it
_AROUND = np.array([[np.cos(angle), np.sin(angle)] for angle in np.linspace(0.1, 0.1 + 2 * np.pi, 16, endpoint=False)])
_OUTSIDE, _HOLDS, _FAILS, _UNDECIDED = range(4)
_DASHED, _DOTTED = (0, (4, 2)), (0, (1, 1.5))


def _comparisons(*conditions: Term) -> Iterator[Term]:
    for condition in conditions:
        yield from [condition] if condition.op in COMPARISONS else _comparisons(*condition.args)


def _gap(comparison: Term) -> Term:
    return comparison.args[1] - comparison.args[0]


class _Plane:
    """A window on the parameters. Its points are pairs in the unit square."""

    def __init__(self, limits: Limits) -> None:
        self.names, (self.low, high) = list(limits), np.array(list(limits.values())).T
        self.size = high - self.low

    def place(self, points: np.ndarray) -> np.ndarray:
        return self.low + points * self.size

    def value(self, term: Term, points: np.ndarray) -> np.ndarray:
        return evaluate(term, dict(zip(self.names, np.moveaxis(self.place(points), -1, 0), strict=True)))

    def is_met(self, condition: Term, points: np.ndarray) -> np.ndarray:
        """A point close to where the sides of a comparison meet is taken to be there."""
        if condition.op in ("and", "or"):
            return reduce(
                np.logical_and if condition.op == "and" else np.logical_or,
                (self.is_met(c, points) for c in condition.args),
            )
        if condition.op not in COMPARISONS:
            return np.full(points.shape[:-1], condition is TRUE)
        gaps = self.value(_gap(condition), points[..., None, :] + _NEAR * np.vstack([[0, 0], _AROUND]))
        least, most = np.fmin.reduce(gaps, -1), np.fmax.reduce(gaps, -1)
        return {"lt": least > 0, "le": most >= 0, "eq": (least <= 0) & (most >= 0), "ne": (least > 0) | (most < 0)}[
            condition.op
        ]

    def depth(self, condition: Term, points: np.ndarray) -> np.ndarray:
        """Positive on the inside of the set, and continuous across its boundary."""
        if condition.op in ("and", "or"):
            return reduce(
                np.minimum if condition.op == "and" else np.maximum, (self.depth(c, points) for c in condition.args)
            )
        if condition.op not in ("lt", "le"):
            is_always = condition.op == "ne" and np.any(self.value(_gap(condition), points) != 0)
            return np.full(points.shape[:-1], 1.0 if condition is TRUE or is_always else -1.0)
        return np.clip(np.nan_to_num(self.value(_gap(condition), points), nan=-1), -1e9, 1e9)


class _Phase:
    """One claim's sets, drawn in one colour."""

    def __init__(self, partition: Partition, plane: _Plane, index: int, thickness: float) -> None:
        self.thickness = thickness  # of a set that is only a line
        self.plane, self.range = plane, all_of(*partition.problem.range)
        self.holds, self.fails = (holds(partition.sets[status]) for status in ("holds", "fails"))
        self.rest = FALSE if partition.sets["undecided"] is FALSE else negate(any_of(self.holds, self.fails))
        self.colour, self.hatch, self.has_area = _COLOURS[index], _HATCHES[index], False

    def status(self, points: np.ndarray) -> np.ndarray:
        inside, yes, rest = (self.plane.is_met(condition, points) for condition in (self.range, self.holds, self.rest))
        return np.select([~inside, yes, rest], [_OUTSIDE, _HOLDS, _UNDECIDED], _FAILS)

    def fill(self, ax: Axes, grid: np.ndarray) -> None:
        self.has_area = _filled(ax, self.plane, all_of(self.range, self.holds), grid, self.area, "holds")
        _filled(ax, self.plane, all_of(self.range, self.rest), grid, self.open_area, "undecided")

    @property
    def area(self) -> dict[str, Any]:
        return {"facecolor": to_rgba(self.colour, 0.14), "edgecolor": to_rgba(self.colour, 0.55), "hatch": self.hatch}

    @property
    def open_area(self) -> dict[str, Any]:
        return {"facecolor": "none", "edgecolor": self.colour, "hatch": "..."}

    def outline(self, ax: Axes, grid: np.ndarray) -> None:
        strict = [_gap(c) for c in _comparisons(self.holds) if c.op in ("lt", "ne")]  # only these leave a boundary out
        every = map(_gap, _comparisons(self.range, self.holds, self.rest))
        gaps, drawn = [gap for gap in dict.fromkeys([*strict, *every]) if gap.variables], list[np.ndarray]()
        for gap in gaps:
            for curve in _zeros(self.plane, gap, grid):
                alike = (other for other in drawn if other.shape == curve.shape)
                if not any(np.allclose(np.sort(other, 0), np.sort(curve, 0)) for other in alike):
                    drawn.append(curve)
                    self._trace(ax, curve, gap in strict)
        self._mark_points(ax, drawn, gaps)

    def _trace(self, ax: Axes, curve: np.ndarray, is_strict: bool) -> None:
        tangent = np.gradient(curve, axis=0)
        normal = tangent[:, ::-1] * [1, -1] / np.maximum(np.hypot(*tangent.T), 1e-12)[:, None]
        on, sides = self.status(curve), np.array([self.status(curve + way * _ASIDE * normal) for way in (-1, 1)])
        inside, open_side, failing = ((sides == status).any(0) for status in (_HOLDS, _UNDECIDED, _FAILS))
        kinds: dict[str, tuple[np.ndarray, Any, float]] = {
            "line": ((on == _HOLDS) & ~inside, "-", self.thickness),
            "included": ((on == _HOLDS) & inside & (failing | open_side), "-", 1.4),
            "excluded": ((on == _FAILS) & inside & is_strict, _DASHED, 1.4),
            "undecided edge": (open_side & failing, _DOTTED, 1),
            "undecided line": ((on == _UNDECIDED) & (inside | ~open_side), _DOTTED, 2),
        }
        for name, (mask, style, thickness) in kinds.items():
            for is_kind, run in itertools.groupby(range(len(curve)), lambda k, mask=mask: bool(mask[k])):  # type: ignore[misc]
                points = curve[list(run)]
                if is_kind and np.ptp(points, axis=0).max() > 4 * _ASIDE:  # a shorter run only crosses another curve
                    style_of = {"color": self.colour, "linestyle": style, "lw": thickness, "solid_capstyle": "butt"}
                    ax.plot(*self.plane.place(points).T, **style_of, gid=name, zorder=3 + (name == "line"))

    def _mark_points(self, ax: Axes, curves: Sequence[np.ndarray], gaps: Sequence[Term]) -> None:
        """Where two curves cross: a dot if it stands alone, and a ring if it is left out of what is around it."""
        crossings = [point for curve in curves for gap in gaps for point in _crossings(self.plane, curve, gap)]
        along = np.vstack([np.empty((0, 2)), *curves])
        for point in {tuple(np.round(point / _ASIDE)): point for point in crossings}.values():
            distance = np.hypot(*(along - point).T)
            nearby = np.vstack([point + 5 * _ASIDE * _AROUND, along[(distance > 4 * _ASIDE) & (distance < 6 * _ASIDE)]])
            own, around = int(self.status(point)), set(self.status(nearby))
            is_alone, is_gap = own in (_HOLDS, _UNDECIDED) and own not in around, own != _HOLDS and _HOLDS in around
            if is_alone or (is_gap and own != _OUTSIDE):
                face, marker = self.colour if own == _HOLDS else "w", "s" if own == _UNDECIDED else "o"
                gid = {_HOLDS: "point", _FAILS: "hole", _UNDECIDED: "undecided point"}[own]
                ax.plot(*self.plane.place(point), marker, ms=6, mfc=face, mec=self.colour, gid=gid, zorder=5)

    def handle(self, ax: Axes, label: str, before: int) -> Artist:
        if self.has_area:
            return Patch(label=label, linewidth=0.8, **self.area)
        kinds = {line.get_gid() for line in ax.lines[before:]}
        thickness, marker = self.thickness * ("line" in kinds), "o" * ("point" in kinds)
        return Line2D([], [], label=label, color=self.colour, lw=thickness, marker=marker)


def _filled(ax: Axes, plane: _Plane, condition: Term, grid: np.ndarray, style: dict[str, Any], gid: str) -> bool:
    depth = plane.depth(condition, grid)
    if depth.max() <= 1e-12:
        return False
    place = np.moveaxis(plane.place(grid), -1, 0)
    area = ax.contourf(*place, depth, levels=[1e-12, np.inf], colors=[style["facecolor"]], hatches=[style.get("hatch")])
    area.set(edgecolor=style["edgecolor"], linewidth=0, gid=gid)
    return True


def _zeros(plane: _Plane, gap: Term, grid: np.ndarray) -> Iterator[np.ndarray]:
    values = np.ma.masked_invalid(plane.value(gap, grid))
    if not values.count() or not values.min() <= 0 < values.max():
        return
    for curve in Figure().add_subplot().contour(grid[..., 0], grid[..., 1], values, levels=[0]).allsegs[0]:
        if len(curve) > 2 and len(curve := curve[np.append(True, np.hypot(*np.diff(curve, axis=0).T) > 1e-9)]) > 2:
            yield curve


def _crossings(plane: _Plane, curve: np.ndarray, gap: Term) -> Iterator[np.ndarray]:
    values = plane.value(gap, curve)
    steps = np.flatnonzero((values[:-1] <= 0) != (values[1:] <= 0))
    steps = steps[np.isfinite(values[steps] + values[steps + 1])]
    if len(steps) < 10 and not np.allclose(values, 0, atol=1e-3):  # else it is the curve's own gap, and this is noise
        for k in steps:
            yield curve[k] + (curve[k + 1] - curve[k]) * values[k] / (values[k] - values[k + 1])


def _bounds(problem: Problem, name: str) -> tuple[float | None, float | None]:
    orders = [c.args for c in conjuncts(problem.range) if c.op in ("lt", "le")]
    below = [approximate(low) for low, high in orders if high is var(name) and low.is_constant]
    above = [approximate(high) for low, high in orders if low is var(name) and high.is_constant]
    return max(below, default=None), min(above, default=None)


def _window(partitions: Sequence[Partition], given: Limits) -> Limits:
    """Each axis ends where the range does, or else as soon as a longer one would show nothing new."""
    problem = partitions[0].problem
    bounds = {name: given.get(name) or _bounds(problem, name) for name in problem.parameters}

    def limits(reach: float) -> dict[str, tuple[float, float]]:
        ends = {}
        for name, (low, high) in bounds.items():
            start = low if low is not None else (high or 0) - reach
            end = high if high is not None else (low or 0) + reach
            ends[name] = (start, end) if start < end else (start - 1, start + 1)
        return ends

    conditions = (*problem.range, *(condition for each in partitions for condition in each.sets.values()))
    gaps = list(dict.fromkeys(map(_gap, _comparisons(*conditions)))) or [var(problem.parameters[0])]

    def seen(reach: float) -> list[set[bytes]]:
        """Which signs occur together: inside, and along each edge."""
        plane, nodes = _Plane(limits(reach)), np.linspace(0.0013, 0.9979, 90)
        grid = np.stack(np.meshgrid(nodes, nodes + 0.0004), -1)
        signs = np.stack([plane.value(gap, grid) > 0 for gap in gaps], -1)
        parts = (signs.reshape(-1, len(gaps)), signs[:, 0], signs[:, -1], signs[0], signs[-1])
        return [{pattern.tobytes() for pattern in part} for part in parts]

    views = list(map(seen, _REACHES))
    complete = [k for k, view in enumerate(views) if all(other[0] <= view[0] for other in views)]
    is_bound = [end is not None for pair in bounds.values() for end in pair]

    def is_steady(own: list[set[bytes]], later: list[set[bytes]]) -> bool:
        return all(b <= a if bound else a == b for bound, a, b in zip(is_bound, own[1:], later[1:], strict=True))

    steady = [k for k in complete[:4] if all(is_steady(views[k], later) for later in views[k : k + 3])]
    return limits(_REACHES[[*steady, *complete[1:], *complete, 2][0]])


def _label(name: str, partition: Partition) -> str:
    condition, is_exact = partition.sets["holds"], partition.sets["undecided"] is FALSE
    if condition is FALSE or (is_exact and partition.sets["fails"] is FALSE):
        return (
            f"{literal(name)}: {'always' if condition is not FALSE else 'never' if is_exact else 'not proved anywhere'}"
        )
    box = row(notation(condition))
    return literal(name) if width(box) > 44 or contains(box, "cases") else f"{literal(name)}: {mathtext(box)}"


def _key(ax: Axes) -> Iterator[Artist]:
    """What the styles that occur mean."""
    present = {each.get_gid() for each in (*ax.lines, *ax.collections)}
    lines: dict[str, tuple[str, dict[str, Any]]] = {
        "excluded": ("boundary on which it fails", {"linestyle": _DASHED}),
        "hole": ("point at which it fails", {"linestyle": "none", "marker": "o", "mfc": "w"}),
        "undecided line": ("undecided", {"linestyle": _DOTTED, "lw": 2}),
        "undecided point": ("undecided", {"linestyle": "none", "marker": "s", "mfc": "w"}),
    }
    yield from (
        Line2D([], [], color=GREY, label=label, **style) for gid, (label, style) in lines.items() if gid in present
    )
    if "undecided" in present:
        yield Patch(
            label="undecided, for the claim of that colour", facecolor="none", edgecolor=GREY, hatch="...", lw=0.5
        )


def phases(partitions: Mapping[str, Partition], given: Limits, ax: Axes | None) -> Figure:
    """The regions share a range, of two parameters."""
    if len(partitions) > len(_COLOURS):
        raise InputError(f"a phase diagram shows at most {len(_COLOURS)} regions, not {len(partitions)}")
    problems = [partition.problem for partition in partitions.values()]
    axes, plane = own_axes(ax, 5.2, 4 + 0.22 * len(partitions)), _Plane(_window(list(partitions.values()), given))
    nodes = np.concatenate(
        [np.linspace(-_MARGIN, 0, 12)[:-1], np.linspace(0, 1, _NODES), np.linspace(1, 1 + _MARGIN, 12)[1:]]
    )
    grid = np.stack(np.meshgrid(nodes, nodes), -1)
    outside: dict[str, Any] = {"facecolor": "#e9e9e9", "edgecolor": "none"}
    _filled(axes, plane, negate(all_of(*problems[0].range)), grid, outside, "outside")
    handles = []
    for index, (name, partition) in enumerate(partitions.items()):
        lines = {line.get_color() for line in axes.lines if line.get_gid() == "line"}
        thickness = 4.5 / (1 + 1.2 * len(lines))  # so that one line doesn't hide another
        phase, before = _Phase(partition, plane, index, thickness), len(axes.lines)
        phase.fill(axes, grid)
        phase.outline(axes, grid)
        handles.append(phase.handle(axes, _label(name, partition), before))
    (left, bottom), (right, top) = plane.place(np.array([[-_MARGIN] * 2, [1 + _MARGIN] * 2]))
    across, up = (mathtext(symbol(name)) for name in plane.names)
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=across, ylabel=up)
    handles += _key(axes)
    if any(each.get_gid() == "outside" for each in axes.collections):
        handles.append(Patch(label="outside the range", **outside))
    if ax is not None:
        axes.legend(handles=handles, fontsize="small")
        return figure_of(axes)
    is_short = all(len(str(handle.get_label())) < 45 for handle in handles)
    figure = figure_of(axes)
    figure.legend(handles=handles, loc="outside lower center", ncols=1 + is_short, handleheight=1.2)
    operators = (definitions(Problem(each.formulas, statements=each.statements)) for each in problems)
    limits = (
        box for k, c in enumerate(setting(problems[0])) for box in (Box("words", " and " if k else "for "), notation(c))
    )
    range_of_all = [row(*limits)] if problems[0].where else []
    if heading := [*dict.fromkeys(line for lines in operators for line in lines), *range_of_all]:
        add_heading(figure, heading)
    return figure
