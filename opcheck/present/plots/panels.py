"""One function on one axes: as a surface, a contour map, or sections."""

from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, Normalize
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.tri import Triangulation
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from opcheck.present.plots.field import Array, Field, curve
from opcheck.present.plots.figures import INK
from opcheck.present.plots.mesh import Mesh, mesh

MARGIN = 0.015  # around the unit square, so that the frame doesn't hide what happens on its edges
_TICKS = ([0, 0.5, 1], ["0", "0.5", "1"])


class Scale(NamedTuple):
    levels: Array
    colours: str = "viridis"

    @property
    def mappable(self) -> ScalarMappable:
        return ScalarMappable(BoundaryNorm(self.levels, 256, clip=True), matplotlib.colormaps[self.colours])


def unit_scale(*values: Array) -> Scale:
    """From 0 to 1, and further for a formula that leaves [0, 1]. A pole doesn't get the whole scale."""
    every = np.concatenate([[0, 1], *(v[~np.isnan(v)] for v in values)])
    low, high = max(every.min(), -2), min(every.max(), 3)
    return Scale(np.arange(11) / 10 if (low, high) == (0, 1) else np.array(MaxNLocator(10).tick_values(low, high)))


def square(ax: Axes) -> None:
    ax.set(xlim=(-MARGIN, 1 + MARGIN), ylim=(-MARGIN, 1 + MARGIN), aspect="equal", xlabel="$x$", ylabel="$y$")
    ax.set_xticks(*_TICKS)
    ax.set_yticks(*_TICKS)


def _tick_text(value: float, _: int) -> str:
    return f"{value:g}".replace("-", "−")


def colour_bar(ax: Axes, scale: Scale, label: str = "", ticks: Array | None = None) -> None:
    bar = ax.figure.colorbar(
        scale.mappable, cax=ax.inset_axes((1.05, 0, 0.05, 1)), label=label, format=FuncFormatter(_tick_text)
    )
    bar.ax.minorticks_off()
    bar.set_ticks(list(scale.levels[:: 1 + (len(scale.levels) > 8)] if ticks is None else ticks))


def contour(ax: Axes, sampled: Mesh, scale: Scale) -> None:
    x, y, z = sampled.vertices.T
    if len(sampled.triangles):
        triangles = Triangulation(x, y, sampled.triangles)
        # Rounding must not scatter a plateau that lies exactly on a level over two bands.
        span = scale.levels[-1] - scale.levels[0]
        z = np.clip(np.nan_to_num(z) + 1e-7 * span, scale.levels[0] + 1e-7 * span, scale.levels[-1] - 1e-7 * span)
        bands = scale.mappable.to_rgba((scale.levels[1:] + scale.levels[:-1]) / 2)
        ax.tricontourf(triangles, z, levels=scale.levels, colors=bands).set_gid("bands")
        if crossed := [level for level in scale.levels if z.min() < level < z.max()]:
            lines = ax.tricontour(triangles, z, levels=crossed, colors=INK, linewidths=0.3)
            lines.set(gid="levels", linestyle=[(0, (12, 8)) if level < 0 else "-" for level in crossed])
    ax.add_collection(LineCollection(list(sampled.breaks), colors="w", linewidths=1.1, capstyle="round", gid="jumps"))
    _thin_values(ax, sampled.thin, scale.mappable, 2)
    ring_holes(ax, sampled)
    square(ax)


def _thin_values(ax: Any, points: Array, colours: ScalarMappable, dimensions: int) -> None:
    """Values that take up only a line or a point."""
    values = points[~np.isnan(points[:, 2])]
    flat = {"depthshade": False} if dimensions == 3 else {}
    if len(values):
        tint = colours.to_rgba(values[:, 2])
        ax.scatter(*values.T[:dimensions], c=tint, s=7, linewidths=0, zorder=4, gid="thin values", **flat)


def ring_holes(ax: Axes, sampled: Mesh, *floor: float) -> None:
    """A blank can't be seen where the hole is only a line or a point. A surface has them on its floor."""
    if len(holes := sampled.thin[np.isnan(sampled.thin[:, 2])]):
        spaced = holes[np.unique((holes[:, :2] * 20).round(), axis=0, return_index=True)[1]]
        ax.plot(
            *spaced.T[:2],
            *(np.full(len(spaced), z) for z in floor),
            "o",
            ms=3.5,
            mfc="w",
            mec=INK,
            mew=0.6,
            clip_on=False,
            zorder=0 if floor else 5,
            gid="holes",
        )


def _faces(sampled: Mesh, low: float, high: float) -> Array:
    """Triangles within the scale. A face has one colour, so the steep ones are halved until they are low."""
    faces = sampled.vertices[sampled.triangles]
    faces = faces[(faces[:, :, 2].max(axis=1) >= low) & (faces[:, :, 2].min(axis=1) <= high)]
    faces[:, :, 2] = faces[:, :, 2].clip(low, high)
    while (steep := np.ptp(faces[:, :, 2], axis=1) > (high - low) / 16).any() and len(faces) < 30_000:
        ordered = np.take_along_axis(faces[steep], faces[steep, :, 2].argsort(axis=1)[:, :, None], axis=1)
        bottom, side, top = ordered.transpose(1, 0, 2)
        halves = (np.stack([end, side, (bottom + top) / 2], axis=1) for end in (bottom, top))
        faces = np.concatenate([faces[~steep], *halves])
    return faces


def surface(ax: Any, field: Field, scale: Scale, falls_in_x: bool) -> None:
    """Seen from the corner where an operator of its kind is lowest, so that it hides nothing of itself."""
    sampled, (low, high) = mesh(field, 64), scale.levels[[0, -1]]
    colours = ScalarMappable(Normalize(low, high), scale.colours)
    ax.computed_zorder = False
    if len(faces := _faces(sampled, low, high)):
        tint = colours.to_rgba(faces[:, :, 2].mean(axis=1))
        ax.add_collection3d(Poly3DCollection(faces, fc=tint, antialiased=False, lw=0, rasterized=True, gid="surface"))
    for along in "xy":
        for other in np.linspace(0, 1, 9):
            wire = curve(field, along, other, 128).line
            wire[(wire[:, 2] < low) | (wire[:, 2] > high)] = np.nan
            rim = other in (0, 1)
            ax.plot(*wire.T, color=INK if rim else "w", lw=0.6 if rim else 0.35, alpha=1 if rim else 0.6, zorder=3)
    _thin_values(ax, sampled.thin, colours, 3)
    ring_holes(ax, sampled, low)
    ax.set(xlim=(0, 1), ylim=(0, 1), zlim=(low, high))
    ax.view_init(elev=24, azim=-58 if falls_in_x else -122)
    ax.set_box_aspect((1, 1, 0.85), zoom=0.95)
    for axis, label in ((ax.xaxis, "$x$"), (ax.yaxis, "$y$"), (ax.zaxis, "")):
        if label or (low, high) == (0, 1):
            axis.set_ticks(*_TICKS)
        axis.set_label_text(label)
        axis.labelpad = -4
        axis.set_pane_color((0.97, 0.97, 0.97))
    ax.tick_params(pad=-2, grid_color="#d5d5d5", grid_linewidth=0.5)


def section(ax: Axes, field: Field, along: str, other: float, **style: Any) -> None:
    """At a jump, a dot is the value and a ring is a limit that isn't reached."""
    found, column = curve(field, along, other), "xy".index(along)
    ax.plot(found.line[:, column], found.line[:, 2], **style)
    for points, face, layer in ((found.limits, "w", 3), (found.attained, style["color"], 4)):
        if len(points):
            ax.plot(points[:, column], points[:, 2], "o", ms=4, mfc=face, mec=style["color"], mew=0.9, zorder=layer)
    ax.update_datalim([(0, 0), (1, 1)])
    ax.margins(0.03)
    ax.set_xlabel(f"${along}$")
    ax.spines[["top", "right"]].set_visible(False)
