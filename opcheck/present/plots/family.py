"""A family across its parameter: the GMP of some members, and how far each member is from TC and MTC."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from opcheck.notation.write.boxes import notation
from opcheck.present.plots import panels
from opcheck.present.plots.field import grid
from opcheck.present.plots.figures import INK, PAGE_WIDTH, figure_of, line_style, new_figure
from opcheck.present.plots.heading import mathtext
from opcheck.present.plots.mesh import mesh
from opcheck.present.plots.operators import finished
from opcheck.present.plots.scene import Scene
from opcheck.present.plots.sweep import Sweep
from opcheck.present.plots.violations import excess
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.term import eq, var

_PER_ROW = 4
_CURVES = ("TC: largest $G(x, y) - y$", "MTC: largest fall along $x$", "largest $G(x, y) - G(y, x)$")


def family(scene: Scene, sweep: Sweep, ax: Axes | None) -> Figure:
    if ax is not None:
        ax.legend(handles=_curves(ax, scene, sweep), fontsize="small")
        return figure_of(ax)
    examples = sweep.examples()
    rows = -(-len(examples) // _PER_ROW)
    figure = new_figure(PAGE_WIDTH, 2.05 * rows + 2.6)
    halves = figure.add_gridspec(2, 1, height_ratios=(rows + 0.01, 0.85))
    cells = halves[0].subgridspec(max(rows, 1), min(len(examples), _PER_ROW) or 1)
    meshes = [mesh(scene.at({sweep.name: value}).sampler("gmp"), 128) for value in examples]
    scale = panels.unit_scale(*(sampled.vertices[:, 2] for sampled in meshes))
    for index, (value, sampled) in enumerate(zip(examples, meshes, strict=True)):
        axes = figure.add_subplot(cells[index])
        panels.contour(axes, sampled, scale)
        axes.set_title(f"{mathtext(notation(eq(var(sweep.name), value)))}, {sweep.status(value)}")
        if index % _PER_ROW:
            axes.set(ylabel="", yticklabels=[])
        if index == min(len(examples), _PER_ROW) - 1:
            panels.colour_bar(axes, scale, "$G(x, y)$")
    lower = figure.add_subplot(halves[1])
    figure.legend(handles=_curves(lower, scene, sweep), loc="outside lower center", ncols=3)
    marks = list(map(approximate, examples))
    lower.plot(marks, [1] * len(marks), "v", ms=4, color=INK, transform=lower.get_xaxis_transform(), clip_on=False)
    return finished(figure, scene, list(scene.formulas), ax)


def _curves(ax: Axes, scene: Scene, sweep: Sweep) -> list[Artist]:
    """Returns the entries of the legend."""
    values = sweep.values(36)
    heights = np.full((len(_CURVES), len(values)), np.nan)
    for column, value in zip(heights.T, values, strict=True):
        if sweep.status(value):
            nodes, gmp = grid(scene.at({sweep.name: value}).sampler("gmp"), 64)
            gaps = (excess("TC", nodes, gmp), excess("MTC", nodes, gmp), gmp - gmp.T)
            column[:] = [np.nanmax(gap, initial=0) for gap in gaps]
    places = list(map(approximate, values))
    styles = ({**line_style(1), "linestyle": "-", "lw": 2}, {**line_style(0), "linestyle": "--"}, line_style(3))
    lines = [ax.plot(places, h, label=label, **s)[0] for h, label, s in zip(heights, _CURVES, styles, strict=True)]
    top = min(max(np.nanmax(heights, initial=0), 0.05), 3)
    ax.set(ylim=(-0.04 * top, 1.08 * top), ylabel="on a grid of $x$ and $y$")
    return [*sweep.shade(ax), *lines]
