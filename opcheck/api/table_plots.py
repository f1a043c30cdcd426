"""Plots for mining that need no parameter: the partitions, rules against coverage, and the similarity of rule sets."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from opcheck.api.mining import _Table
from opcheck.api.plotting import constants
from opcheck.errors import InputError
from opcheck.mining.admission import for_study
from opcheck.mining.columns import Column, table_columns
from opcheck.mining.items import SLACK
from opcheck.mining.options import SearchOptions, TableOptions, names_of, notice, require_share
from opcheck.mining.study import Comparison
from opcheck.present.plots.figures import (
    INK,
    PAGE_WIDTH,
    RED,
    Output,
    checked_output,
    delivered,
    figure_of,
    line_style,
    literal,
    new_figure,
    own_axes,
    settle,
    styled,
)
from opcheck.verifier.evaluate import approximate

_MOST_COLUMNS = 12
_BARS = "#dfe3e7"


def plot_partitions(
    data: Any, *, columns: Any = None, ax: Axes | None = None, output: Output = None, **table_options: Any
) -> Figure:
    """Draw the labels of each numeric column over a histogram of its values. The table options are those of `mine`.

    columns: one name or several; by default the first twelve numeric ones. With `ax`, there must be just one.
    """
    checked_output(output)
    wanted = names_of(columns)
    table = table_columns(data, TableOptions.of(table_options), wanted)
    if crisp := [name for name in wanted if not table[name].partition.shapes]:
        raise InputError(f"column {crisp[0]!r} holds categories, which have no partition to draw")
    shown = [table[name] for name in wanted or table if table[name].partition.shapes]
    if not shown:
        raise InputError("the table has no numeric column, so there is no partition to draw")
    if ax is not None and len(shown) > 1:
        raise InputError(f"one ax takes one column, not {len(shown)}; name it with columns=...")
    if not wanted and len(shown) > _MOST_COLUMNS:
        notice(
            f"the first {_MOST_COLUMNS} of {len(shown)} numeric columns are drawn; name others in columns (--column)"
        )
        shown = shown[:_MOST_COLUMNS]
    across = min(len(shown), 2 if len(shown) <= 4 else 3)
    down = math.ceil(len(shown) / across)
    with styled(ax):
        figure = new_figure(PAGE_WIDTH if across > 1 else 4.2, 1.75 * down + 0.3) if ax is None else figure_of(ax)
        for index, column in enumerate(shown):
            axes = figure.add_subplot(down, across, index + 1) if ax is None else ax
            _partition(axes, column)
            axes.set_ylabel("" if index % across else "membership")
    return delivered(figure, output)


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
        jumps = tiny[np.abs(degrees[tiny] - degrees[tiny - 1]) > 0.01]
        style = line_style(index)
        ax.plot(*(np.insert(side, jumps, np.nan) for side in (places, degrees)), label=literal(label, 12), **style)
        if len(lone := jumps[:-1][np.diff(jumps) == 1]):
            ax.plot(places[lone], degrees[lone], "o", ms=3.5, color=style["color"])
    ax.set(xlabel=literal(partition.column, 30), ylim=(-0.03, 1.05), yticks=[0, 0.5, 1])
    ax.xaxis.set_major_locator(MaxNLocator(4))
    ax.spines[["top", "right"]].set_visible(False)
    if len(partition.labels) <= 9:
        lines = [line for line in ax.lines if line.get_marker() != "o"]
        spacing = {"handlelength": 1.5, "columnspacing": 0.8, "handletextpad": 0.4, "borderaxespad": 0, "fontsize": 8}
        names = [str(line.get_label()) for line in lines]
        ax.legend(lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, **spacing)


def plot_coverage(
    data: Any,
    pair: Any,
    *,
    at: Any = None,
    share: float = 1,
    min_support: float = 0,
    min_confidence: float = 0.8,
    max_length: int = 3,
    target: Any = None,
    prune: float | None = None,
    include_inadequate: bool = False,
    max_rules: int = 1_000_000,
    ax: Axes | None = None,
    output: Output = None,
    **table_options: Any,
) -> Figure:
    """Draw the number of rules, and their mean support and confidence, against the minimum coverage.

    at: the minimum coverages; by default 0.1 to 0.5 in steps of 0.025.
    share: take the means over this share of the rules, the most confident ones.
    `pair` and `include_inadequate` are as in `measure`, and the other options as in `mine`.
    """
    checked_output(output)
    levels = sorted(require_share("at", approximate(c)) for c in constants(at, "the coverage", 1000))
    levels = levels or [k / 40 for k in range(4, 21)]
    if not require_share("share", share):
        raise InputError("share (--share) must be above 0 and at most 1, not 0")
    pair = for_study(pair, include_inadequate)
    goal = SearchOptions(min_support, min_confidence, levels[0], max_length, max_rules, prune)
    goal.min_support = max(goal.min_support, goal.min_confidence * levels[0])  # implied, and it shortens the search
    rules = _Table.read(data, target, table_options).rules(pair, goal, None).sorted_by("confidence")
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
        warning = f"inadequate pair: it fails {' and '.join(pair._failed)}" if pair._failed else None
        place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 3, "columnspacing": 1}
        axes.legend(handles=[*axes.lines[-2:], *right.lines], title=warning, **place).get_title().set_color(RED)  # type: ignore[call-overload]
    return delivered(figure_of(axes), output)


def plot_similarity(comparison: Comparison | pd.DataFrame, *, ax: Axes | None = None, output: Output = None) -> Figure:
    """Draw the similarity of the rule sets of `compare`, or a square table of similarities, such as their mean."""
    checked_output(output)
    table = comparison.similarity if isinstance(comparison, Comparison) else comparison
    if not isinstance(table, pd.DataFrame) or table.empty or list(table.index) != list(table.columns):
        raise InputError("comparison must be what opcheck.compare returns, or a square DataFrame like its similarity")
    if not all(map(pd.api.types.is_numeric_dtype, table.dtypes)):
        raise InputError("a table of similarities must hold numbers only")
    fails = comparison.summary["fails"] if isinstance(comparison, Comparison) else [""] * len(table)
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
    return delivered(figure_of(axes), output)
