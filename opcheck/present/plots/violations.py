"""Where TC and MTC fail, and by how much. The maps show a grid; only the witness is a proof."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from opcheck.notation.write.boxes import notation, symbol, width
from opcheck.notation.write.latex import box_latex, to_latex
from opcheck.numeric.exact import approximate
from opcheck.present.plots import panels
from opcheck.present.plots.field import Array, Field, grid
from opcheck.present.plots.figures import BLUE, GREY, INK, PAGE_WIDTH, RED, figure_of, new_figure
from opcheck.present.plots.mesh import mesh
from opcheck.present.plots.operators import finished
from opcheck.present.plots.scene import Scene
from opcheck.verifier.term import Term

ROUNDING = 4e-9  # values are within 1e-9
AMOUNTS = {"TC": "$G(x, y) - y$", "MTC": "fall of $G$ along $x$"}
HOLDS = "#e3e8ec"
HEAT = ListedColormap(colormaps["YlOrRd"](np.linspace(0.2, 1, 256)))
SHADING: dict[str, Any] = {"color": RED, "alpha": 0.16, "linewidth": 0}
STAR: dict[str, Any] = {
    "marker": "*",
    "ms": 11,
    "mfc": "w",
    "mec": INK,
    "mew": 0.8,
    "ls": "",
    "clip_on": False,
    "zorder": 6,
}


def excess(name: str, nodes: Array, values: Array) -> Array:
    """By how much the GMP exceeds y, or has fallen below its values at smaller x."""
    return values - nodes[:, None] if name == "TC" else np.fmax.accumulate(values, axis=1) - values


def violations(scene: Scene, ax: Axes | None) -> Figure:
    field = scene.sampler("gmp")
    nodes, values = grid(field, 512)
    amounts = {name: excess(name, nodes, values) for name in AMOUNTS}
    failing = [name for name, amount in amounts.items() if scene.witness(name) or (amount > ROUNDING).any()]
    if ax is not None:
        name = (failing or ["TC"])[0]
        _map(ax, scene, name, amounts[name])
        return figure_of(ax)
    figure = new_figure(PAGE_WIDTH, 2.9 * max(len(failing), 1))
    axes = figure.subplots(max(len(failing), 1), 2, squeeze=False, gridspec_kw={"wspace": 0.07})
    for name, left in zip(failing or AMOUNTS, axes[:, 0] if failing else axes[0], strict=True):
        _map(left, scene, name, amounts[name])
    for name, right in zip(failing, axes[:, 1], strict=False):
        j, i = np.unravel_index(np.nan_to_num(amounts[name]).argmax(), values.shape)
        _cut(right, field, name, scene.witness(name), {"x": nodes[i], "y": nodes[j]})
    return finished(figure, scene, list(scene.formulas), ax)


def subject_of(scene: Scene, name: str) -> str:
    return "the claim" if scene.problem.statements else name


def title(scene: Scene, name: str, seen: bool) -> str:
    subject = subject_of(scene, name)
    if scene.witness(name):
        return f"{subject} is refuted" + ("" if seen else "; too fine for this grid")
    if scene.findings[name].verdict == "proved":
        return f"{subject} is proved"
    return f"{subject} fails on this grid" if seen else f"{subject}: no failure on this grid, not proved"


def on_grid(ax: Axes, values: Array, **style: Any) -> AxesImage:
    """An image of the unit square with a pixel around each node. The values go by [y, x]."""
    edge = 0.5 / (len(values) - 1)
    return ax.imshow(
        values, origin="lower", extent=(-edge, 1 + edge, -edge, 1 + edge), interpolation="nearest", **style
    )


def section_legend(ax: Axes, failing: str) -> None:
    """The curves, and the shading under this label if there is one."""
    shading = [Patch(**SHADING, label=failing)] if failing else []
    ax.legend(
        handles=[*ax.get_legend_handles_labels()[0], *shading],
        loc="best",
        fontsize=8.5,
        handlelength=1.6,
        labelspacing=0.3,
    )


def _map(ax: Axes, scene: Scene, name: str, amount: Array) -> None:
    failing = amount > ROUNDING
    on_grid(ax, np.where(np.isnan(amount), np.nan, 0), cmap=ListedColormap([HOLDS]), gid="defined")
    if failing.any():
        shown = np.where(failing, amount, np.nan)
        heat = on_grid(ax, shown, cmap=HEAT, vmin=0, vmax=min(np.nanmax(shown), 3), gid=name)
        ax.figure.colorbar(heat, cax=ax.inset_axes((1.05, 0, 0.05, 1)), label=AMOUNTS[name], ticks=MaxNLocator(5))
        # A failure that is one node wide would vanish when the image is scaled.
        around = np.pad(failing, 1)
        j, i = np.nonzero(failing & ~((around[:-2, 1:-1] | around[2:, 1:-1]) & (around[1:-1, :-2] | around[1:-1, 2:])))
        ax.scatter(
            i / (len(amount) - 1),
            j / (len(amount) - 1),
            c=heat.to_rgba(amount[j, i]),
            s=6,
            linewidths=0,
            rasterized=True,
        )
    if np.isnan(amount).any():
        panels.ring_holes(ax, mesh(scene.sampler("gmp"), 64))
    if witness := scene.witness(name):
        xs = [approximate(witness[key]) for key in ("x", "x2") if key in witness]
        ys = [approximate(witness["y"])] * len(xs)
        ax.plot(xs, ys, color=INK, lw=0.8)
        ax.plot(xs, ys, gid="witness", **STAR)
    panels.square(ax)
    ax.set_title(title(scene, name, bool(failing.any())))


def equation(name: str, value: Term | float) -> str:
    """With the exact value if that is short."""
    left = box_latex(symbol(name))
    if isinstance(value, Term) and width(notation(value)) <= 10:
        return f"${left} = {value if value.op == 'num' and len(str(value)) < 8 else to_latex(value)}$"
    return rf"${left} \approx$ {approximate(value) if isinstance(value, Term) else value:.3g}"


def _cut(ax: Axes, field: Field, name: str, witness: dict[str, Term], worst: dict[str, float]) -> None:
    """The section through the witness, or without one, through the grid's worst point."""
    along, fixed = ("y", "x") if name == "TC" else ("x", "y")
    other = approximate(witness[fixed]) if witness else worst[fixed]
    nodes = np.linspace(0, 1, 2049)
    values = field(other, nodes) if name == "TC" else field(nodes, other)
    bound = nodes if name == "TC" else np.fmax.accumulate(values)
    wrong = (values - bound if name == "TC" else bound - values) > ROUNDING
    ax.fill_between(nodes, values, bound, where=wrong, **SHADING)
    ax.plot(nodes, bound if name == "TC" else np.where(wrong, bound, np.nan), "--", color=GREY, lw=1)
    ax.lines[-1].set_label("the bound $y$" if name == "TC" else "the highest so far")
    panels.section(ax, field, along, other, color=BLUE, label="$G(x, y)$")
    if witness:
        points = [(witness[key], witness["y"]) for key in ("x", "x2") if key in witness]
        places = [approximate(point[along == "y"]) for point in points]
        named = [key for key in ("x", "x2", "y") if key in witness and key != fixed]
        label = ", ".join(equation(key, witness[key]) for key in named)
        ax.plot(places, [field.exactly(*point) for point in points], label=f"witness: {label}", **STAR)
    ax.set_title(f"the section at {equation(fixed, witness[fixed] if witness else other)}")
    section_legend(ax, f"{name} fails" * bool(wrong.any()))
