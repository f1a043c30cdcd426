"""The figures of operators as they are: overview, surface, contour, sections and asymmetry."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from opcheck.errors import InputError
from opcheck.notation.write.latex import to_latex
from opcheck.numeric.exact import approximate
from opcheck.present.plots import panels
from opcheck.present.plots.field import Field
from opcheck.present.plots.figures import INK, PAGE_WIDTH, figure_of, line_style, new_figure, own_axes, settle
from opcheck.present.plots.heading import add_heading, mathtext
from opcheck.present.plots.mesh import mesh
from opcheck.present.plots.scene import Scene
from opcheck.verifier.term import Term, eq, var

STEPS = 256
_SINGLE_WIDTH = 4.2
_LETTERS_PER_INCH = 10.5


def finished(figure: Figure, scene: Scene, kinds: Sequence[str], ax: Axes | None, claim: str = "") -> Figure:
    """With the formulas above it, and the claim of this name, unless the figure is the caller's."""
    limit = _LETTERS_PER_INCH * figure.get_figwidth()
    if ax is None and (lines := [*scene.heading(kinds, limit), *(scene.claim_line(claim, limit) if claim else [])]):
        add_heading(figure, lines)
    elif ax is None:
        settle(figure)
    return figure


def _involved(scene: Scene, kind: str) -> list[str]:
    return list(scene.formulas) if kind == "gmp" else [kind]


def overview(scene: Scene) -> Figure:
    kinds = [kind for kind in scene.formulas if not scene.is_unary(kind)][:3]
    fields = [scene.sampler(kind) for kind in kinds]
    meshes = [mesh(field, STEPS) for field in fields]
    scale = panels.unit_scale(*(sampled.vertices[:, 2] for sampled in meshes))
    # Placed by hand, in inches: the layout engine leaves room for 3D labels several times over.
    single = len(kinds) == 1
    width, height = (5.4, 2.5) if single else (PAGE_WIDTH - 2.03 * (3 - len(kinds)), 4.45)
    figure = new_figure(width, height)
    figure.set_layout_engine(None)

    def place(left: float, bottom: float, side: float) -> tuple[float, float, float, float]:
        return left / width, bottom / height, side / width, side / height

    for index, (kind, field, sampled) in enumerate(zip(kinds, fields, meshes, strict=True)):
        left = 0.5 + 2.03 * index
        above = figure.add_axes(place(left - 0.1, 0.35 if single else 2.4, 1.85), projection="3d")
        panels.surface(above, field, scale, scene.falls_in_x(kind))
        above.set_title(mathtext(scene.head(kind)), y=0.98)
        below = figure.add_axes(place(3.1 if single else left, 0.45, 1.7))
        panels.contour(below, sampled, scale)
        below.set_ylabel("" if index else "$y$")
    panels.colour_bar(below, scale)
    return finished(figure, scene, kinds, None)


def surface(scene: Scene, kind: str, ax: Axes | None) -> Figure:
    if ax is not None and ax.name != "3d":
        raise InputError("a surface needs 3D axes: make ax with add_subplot(projection='3d')")
    axes = new_figure(_SINGLE_WIDTH, 3.6).add_subplot(projection="3d") if ax is None else ax
    field = scene.sampler(kind)
    panels.surface(axes, field, panels.unit_scale(mesh(field, 64).vertices[:, 2]), scene.falls_in_x(kind))
    axes.set_title(mathtext(scene.head(kind)), y=0.98)
    return finished(figure_of(axes), scene, _involved(scene, kind), ax)


def contour(scene: Scene, kind: str, ax: Axes | None) -> Figure:
    axes, sampled = own_axes(ax, _SINGLE_WIDTH, 3.4), mesh(scene.sampler(kind), STEPS)
    scale = panels.unit_scale(sampled.vertices[:, 2])
    panels.contour(axes, sampled, scale)
    panels.colour_bar(axes, scale, mathtext(scene.head(kind)))
    return finished(figure_of(axes), scene, _involved(scene, kind), ax)


def sections(scene: Scene, kind: str, ax: Axes | None, heights: Sequence[Term]) -> Figure:
    axes, field = own_axes(ax, _SINGLE_WIDTH + 0.5, 3.1), scene.sampler(kind)
    if scene.is_unary(kind):
        panels.section(axes, field, "x", 0, **line_style(0))
    else:
        for index, y in reversed(list(enumerate(heights))):
            if not 0 <= (height := approximate(y)) <= 1:
                raise InputError(f"a section's y must be from 0 to 1, not {y}")
            label = f"$y = {height:g}$" if y.op == "num" and 1000 % y.value.denominator == 0 else None
            panels.section(
                axes, field, "x", height, label=label or f"${to_latex(eq(var('y'), y))}$", **line_style(index)
            )
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=2.6, ncols=1 + len(heights) // 14)
    axes.set_ylabel(mathtext(scene.head(kind)))
    return finished(figure_of(axes), scene, _involved(scene, kind), ax)


def asymmetry(scene: Scene, ax: Axes | None) -> Figure:
    axes, sampled = own_axes(ax, _SINGLE_WIDTH + 0.2, 3.6), mesh(Field(scene.term("gmp"), swapped_off=True), STEPS)
    x, y, gaps = np.nan_to_num(sampled.vertices[: (STEPS + 1) ** 2]).T
    peak = gaps.argmax()
    seen = gaps[peak] > 1e-8
    # Bands are centred on multiples of a step, so that 0 lies within the palest band and not between two.
    step = np.diff(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(0, min(gaps[peak], 3) if seen else 1))[0]
    count = np.ceil(min(gaps[peak], 3) / step - 0.5) if seen else 5
    scale = panels.Scale(np.arange(-count - 0.5, count + 1) * step, "coolwarm")
    panels.contour(axes, sampled, scale)
    panels.colour_bar(axes, scale, "$G(x, y) - G(y, x)$", np.arange(-count, count + 1) * step)
    if seen:
        axes.plot(x[peak], y[peak], "D", ms=5, mfc="w", mec=INK, clip_on=False, zorder=6, gid="peak")
        axes.set_title(f"largest on the grid: {gaps[peak]:.3g}, at $({x[peak]:.3g}, {y[peak]:.3g})$")
    else:
        axes.set_title("no asymmetry on the grid")
    return finished(figure_of(axes), scene, list(scene.formulas), ax)
