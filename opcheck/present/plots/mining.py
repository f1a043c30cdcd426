"""The partitions of a table, its rules against coverage, and the similarity of rule sets."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from opcheck.mining.columns import Column
from opcheck.mining.items import SLACK
from opcheck.mining.partitions import DAYS
from opcheck.mining.rules import Rules
from opcheck.present.plots.figures import (
    INK,
    PAGE_WIDTH,
    RED,
    figure_of,
    line_style,
    literal,
    new_figure,
    own_axes,
    settle,
    styled,
)

_BARS = "#dfe3e7"


def draw_partitions(shown: Sequence[Column], ax: Axes | None) -> Figure:
    across = min(len(shown), 2 if len(shown) <= 4 else 3)
    down = math.ceil(len(shown) / across)
    with styled(ax):
        figure = new_figure(PAGE_WIDTH if across > 1 else 4.2, 1.75 * down + 0.3) if ax is None else figure_of(ax)
        for index, column in enumerate(shown):
            axes = figure.add_subplot(down, across, index + 1) if ax is None else ax
            _partition(axes, column)
            axes.set_ylabel("" if index % across else "membership")
    return figure


def _partition(ax: Axes, column: Column) -> None:
    partition, values = column.partition, column.values[np.isfinite(column.values)]
    corners = np.array([corner for shape in partition.shapes for corner in shape if math.isfinite(corner)])
    known = np.concatenate([values, corners])
    low, high = (known.min(), known.max()) if len(known) else (0, 1)
    low, high = (low, high) if low < high else (low - 1, high + 1)
    counts, edges = np.histogram(values, bins=24, range=(low, high))
    ax.stairs(0.9 * counts / max(counts.max(), 1), edges, fill=True, color=_BARS, gid="histogram")
    places = np.unique([low, high, *corners, *np.nextafter(corners, np.inf), *np.nextafter(corners, -np.inf)])
    # Where a label has no slope it jumps, and no line is drawn across the jump.
    tiny = np.flatnonzero(np.diff(places) <= 1e-12 * (high - low)) + 1
    for index, (label, degrees) in enumerate(zip(partition.labels, partition.memberships(places), strict=True)):
        if label not in partition.corners:
            continue
        jumps = tiny[np.abs(degrees[tiny] - degrees[tiny - 1]) > 0.01]
        style = line_style(index)
        ax.plot(*(np.insert(side, jumps, np.nan) for side in (places, degrees)), label=literal(label, 12), **style)
        if len(lone := jumps[:-1][np.diff(jumps) == 1]):
            ax.plot(places[lone], degrees[lone], "o", ms=3.5, color=style["color"])
    ax.set(xlabel=literal(partition.column, 30), ylim=(-0.03, 1.05), yticks=[0, 0.5, 1])
    ax.xaxis.set_major_locator(MaxNLocator(4))
    if partition.unit == DAYS:  # as Matplotlib counts them
        ax.xaxis.set_major_locator(locator := AutoDateLocator(minticks=2, maxticks=5))
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    elif partition.unit:
        ax.set_xlabel(f"{ax.get_xlabel()} ({partition.unit})")
    ax.spines[["top", "right"]].set_visible(False)
    if len(partition.labels) <= 9:
        lines = [line for line in ax.lines if line.get_marker() != "o"]
        spacing = {"handlelength": 1.5, "columnspacing": 0.8, "handletextpad": 0.4, "borderaxespad": 0, "fontsize": 8}
        names = [str(line.get_label()) for line in lines]
        ax.legend(lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, **spacing)


def draw_coverage(
    rules: Rules, levels: Sequence[float], share: float, failed: Sequence[str], ax: Axes | None
) -> Figure:
    """`rules` are sorted by confidence, and `failed` names the properties that their pair lacks."""
    kept = (rules[rules.measure("coverage") >= level - SLACK] for level in levels)
    counts, best = zip(*((len(found), found[: math.ceil(share * len(found) - 1e-9)]) for found in kept), strict=True)
    with styled(ax):
        axes = own_axes(ax, 4.6, 3.2)
        for index, (name, marker) in enumerate((("confidence", "o"), ("support", "s"))):
            means = [found.measure(name).mean() if len(found) else math.nan for found in best]
            axes.plot(levels, means, marker=marker, ms=3, label=f"mean {name}", **line_style(index))
        of = "" if share == 1 else f" of the most confident {share:.0%}"
        axes.set(xlabel="minimum coverage", ylabel=f"mean{of}", ylim=(0, 1.04))
        right = axes.twinx()
        right.plot(levels, counts, ":^", ms=3, color=INK, label="number of rules", clip_on=False)
        right.set(ylabel="number of rules", ylim=(0, 1.04 * max(*counts, 1)))
        right.yaxis.set_major_locator(MaxNLocator(integer=True))
        warning = f"inadequate pair: it fails {' and '.join(failed)}" if failed else None
        place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 3, "columnspacing": 1}
        axes.legend(handles=[*axes.lines[-2:], *right.lines], title=warning, **place).get_title().set_color(RED)  # type: ignore[call-overload]
    return figure_of(axes)


def draw_similarity(table: pd.DataFrame, fails: Sequence[str], ax: Axes | None) -> Figure:
    names = [literal(name, 44) + f"\n(fails {f})" * bool(f) for name, f in zip(table.index, fails, strict=True)]
    values, side = table.to_numpy(float), max(0.45 * len(table), 2)
    with styled(ax):
        longest = max(len(line) for name in names for line in name.splitlines() or [""])
        axes = own_axes(ax, side + 0.06 * longest + 1.3, side + 0.45)
        image = axes.imshow(values, cmap="Blues", vmin=0, vmax=1)
        for (i, j), value in np.ndenumerate(values):
            axes.text(j, i, f"{value:.2f}", ha="center", va="center", size=8.5, color="w" if value > 0.6 else INK)
        axes.set_xticks(range(len(names)), [f"({k + 1})" for k in range(len(names))])
        axes.set_yticks(range(len(names)), [f"({k + 1}) {name}" for k, name in enumerate(names)])
        axes.tick_params(length=0)
        axes.figure.colorbar(
            image, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label="Jaccard similarity of the rule sets"
        )
        if ax is None:
            settle(figure_of(axes))
    return figure_of(axes)
