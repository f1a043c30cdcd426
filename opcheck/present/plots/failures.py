"""Where any claim fails: a map through its witness, both sides along a line, and a family's largest gap."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from opcheck.errors import InputError
from opcheck.notation.write.boxes import contains, notation, symbol, width
from opcheck.numeric.exact import Inverting, approximate
from opcheck.present.plots import operators, panels
from opcheck.present.plots.field import Array, Field
from opcheck.present.plots.figures import BLUE, GREY, INK, PAGE_WIDTH, RED, figure_of, new_figure, own_axes
from opcheck.present.plots.gaps import NO_VALUE, Gaps, largest_gap
from opcheck.present.plots.heading import mathtext
from opcheck.present.plots.scene import Scene
from opcheck.present.plots.sweep import Sweep
from opcheck.present.plots.violations import (
    HEAT,
    HOLDS,
    SHADING,
    STAR,
    equation,
    on_grid,
    section_legend,
    subject_of,
    title,
)
from opcheck.verifier.claims import Claim
from opcheck.verifier.term import Term, X, substitute

_STEPS = 120  # so that halves, thirds, quarters and fifths are nodes
_LARGE = 400  # a claim of more parts than this gets half as many steps
_LONGEST_LABEL = 30
Point = Mapping[str, Term]


def failures(scene: Scene, name: str, ax: Axes | None) -> Figure:
    claim, witness = scene.problem.claim(name).at(scene.member), scene.witness(name)
    if not claim.is_pointwise:
        return _marked_operator(scene, name, claim, ax)
    if not claim.variables:
        raise InputError("the claim has none of the variables x, y, z, x2 and y2, so there is nothing to plot")
    point = {v: witness[v] for v in claim.variables} if witness else largest_gap(claim)[1]
    shown = _most_telling(claim, point, list(itertools.combinations(claim.variables, 2)) or [claim.variables])
    gaps = _through(claim, point, shown)
    sampled = gaps.over(shown, _STEPS if gaps.failure.size < _LARGE else _STEPS // 2)
    seen = not np.isnan(sampled).all()
    heading = title(scene, name, seen)
    if len(shown) == 1:
        axes = own_axes(ax, 4.6, 3.2)
        _sides(axes, claim, point, shown[0], bool(witness))
        axes.set_title(heading)
    else:
        has_cut = ax is None and (seen or witness)
        axes, *right = (
            new_figure(PAGE_WIDTH, 3.1).subplots(1, 2, gridspec_kw={"wspace": 0.1})
            if has_cut
            else [own_axes(ax, 4.4, 3.4)]
        )
        _map(axes, sampled, shown, point if witness else None)
        axes.set_title(heading + f"\nthe slice {_place(point, shown)}" * (len(point) > 2))
        for cut in right:
            (along,) = _most_telling(claim, point, [(v,) for v in shown])
            _sides(cut, claim, point, along, bool(witness))
            cut.set_title(f"the section {_place(point, [along])}")
    return operators.finished(figure_of(axes), scene, list(scene.formulas), ax, name)


def _through(claim: Claim, point: Point, free: Sequence[str]) -> Gaps:
    return Gaps(claim, {name: value for name, value in point.items() if name not in free})


def _most_telling(claim: Claim, point: Point, choices: list[tuple[str, ...]]) -> tuple[str, ...]:
    """The variables along which most fails. The usual x and y give way only to something much better."""

    def score(names: tuple[str, ...]) -> float:
        count = np.count_nonzero(~np.isnan(_through(claim, point, names).over(names, 12)))
        return (count + 0.1) * (3 if names == ("x", "y") else 1)

    return max(choices, key=score)


def _place(point: Point, free: Sequence[str]) -> str:
    return "at " + ", ".join(equation(name, value) for name, value in point.items() if name not in free)


def _map(ax: Axes, sampled: Array, names: Sequence[str], witness: Point | None) -> None:
    gaps = sampled.T
    undefined, finite = gaps == NO_VALUE, np.where(gaps == NO_VALUE, np.nan, gaps)
    on_grid(ax, undefined, cmap=ListedColormap([HOLDS, INK]), vmin=0, vmax=1, gid="undefined")
    keys = [Patch(color=INK, label="undefined")] if undefined.any() else []
    if not np.isnan(finite).all():
        top = min(np.nanmax(finite), 3)
        heat = on_grid(ax, finite, cmap=HEAT, vmin=0 if top else -1, vmax=top or 1, gid="gaps")
        if top:
            bar = ax.inset_axes((1.05, 0, 0.05, 1))
            ax.figure.colorbar(heat, cax=bar, label="gap between the two sides", ticks=MaxNLocator(5))
        else:
            keys.append(Patch(color=HEAT(0.5), label="fails: the sides are equal"))
    if keys:
        ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, fontsize=8.5)
    if witness:
        ax.plot(*(approximate(witness[name]) for name in names), gid="witness", **STAR)
    panels.square(ax)
    ax.set(xlabel=mathtext(symbol(names[0])), ylabel=mathtext(symbol(names[1])))


def _sides(ax: Axes, claim: Claim, point: Point, along: str, is_witness: bool) -> None:
    gaps, comparison = _through(claim, point, [along]), Gaps(claim, point).culprit(Inverting())
    styles = ({"color": BLUE}, {"color": GREY, "linestyle": "--"})
    for side, words, style in zip(comparison.args if comparison else (), ("one", "the other"), styles, strict=False):
        box, line = notation(side), substitute(gaps.value(side), {along: X})
        label = f"{words} side" if width(box) > _LONGEST_LABEL or contains(box, "cases") else mathtext(box)
        panels.section(ax, Field(line), "x", 0, label=label, **style)
        if is_witness:
            ax.plot(approximate(point[along]), approximate(substitute(line, {"x": point[along]})), **STAR)
    wrong, half = ~np.isnan(gaps.over([along], 2 * _STEPS)), 1 / (4 * _STEPS)
    ends = np.flatnonzero(np.diff(wrong, prepend=False, append=False)).reshape(-1, 2) / (2 * _STEPS) - half
    for start, end in ends:
        ax.axvspan(start, end, **SHADING, gid="fails")
    low, high = ax.get_ylim()
    ax.set(xlabel=mathtext(symbol(along)), ylim=(max(low, -2), min(high, 3)))
    section_legend(ax, "fails" * bool(len(ends)))


def _marked_operator(scene: Scene, name: str, claim: Claim, ax: Axes | None) -> Figure:
    """No point fails a law such as continuity on its own, so the operator is shown, with the witness on it."""
    key = next(key for key in scene.formulas if scene.problem.symbol(key) == claim.operators[0][0])
    axes, witness = own_axes(ax, 4.4, 3.5), scene.witness(name)
    if scene.is_unary(key):
        operators.sections(scene, key, axes, ())
    else:
        operators.contour(scene, key, axes)
    if witness and claim.variables:
        x, y = (witness.get(v, witness[claim.variables[0]]) for v in "xy")
        height = scene.sampler(key).exactly(x, 0) if scene.is_unary(key) else approximate(y)
        axes.plot(approximate(x), height, gid="witness", **STAR)
    verdict = scene.findings[name].verdict
    axes.set_title(
        f"{subject_of(scene, name)} is {verdict}" + " for another member" * (verdict == "refuted" and not witness)
    )
    return operators.finished(figure_of(axes), scene, [key], ax, name)


def claim_family(scene: Scene, sweep: Sweep, ax: Axes | None) -> Figure:
    axes, claim = own_axes(ax, 5.6, 3.1), scene.problem.claim("claim")
    handles: list = [*sweep.shade(axes)]
    if claim.is_pointwise:
        values = sweep.values(30)
        gaps = np.array([largest_gap(claim.at({sweep.name: v}))[0] if sweep.status(v) else np.nan for v in values])
        gaps[gaps == NO_VALUE] = np.nan
        top = min(np.nanmax(gaps, initial=0), 3) or 1
        axes.plot(
            list(map(approximate, values)),
            gaps,
            color=RED,
            lw=2,
            gid="gaps",
            marker="o" * bool(np.isfinite(gaps).sum() == 1),
        )
        axes.set(ylim=(-0.04 * top, 1.08 * top), ylabel="largest gap between the sides,\non a coarse grid")
    else:
        axes.set_yticks([])
    axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=3)
    return operators.finished(figure_of(axes), scene, list(scene.formulas), ax, "claim")
