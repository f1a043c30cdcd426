"""Support and confidence of a rule and of its converse, across a family."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from opcheck.mining.rules import clause
from opcheck.present.plots.figures import PAGE_WIDTH, figure_of, line_style, literal, new_figure
from opcheck.present.plots.sweep import Sweep

DRAWN = ("support", "confidence")


def draw_rule(
    sweep: Sweep, places: list[float], heights: np.ndarray, items: Sequence[Mapping[str, str]], ax: Axes | None
) -> Figure:
    """`heights` holds the measures by place, by rule or converse, and by measure."""
    sides = [literal(clause(side), 44) for side in items]
    rules = [" → ".join(sides), " → ".join(sides[::-1])]
    axes = [ax, ax] if ax is not None else new_figure(PAGE_WIDTH, 3).subplots(1, 2)
    lines: list[Line2D] = []
    for m, (measure, panel) in enumerate(zip(DRAWN, axes, strict=True)):
        for r, rule in enumerate(rules):
            style: dict[str, Any] = line_style(r) | ({"marker": "o", "ms": 3, "markevery": 0.08} if ax and m else {})
            label = f"{measure} of {rule}" if ax else rule
            lines += panel.plot(
                places, heights[:, r, m], label=label, gid=f"{measure} {('rule', 'converse')[r]}", **style
            )
        panel.set_ylabel(" and ".join(DRAWN) if ax else measure)
    shades = [sweep.shade(panel) for panel in dict.fromkeys(axes)][0]
    if ax is not None:
        ax.legend(handles=[*lines, *shades], fontsize="small")
        return figure_of(ax)
    figure = figure_of(axes[0])
    figure.legend(handles=[*lines[:2], *shades], loc="outside lower center", ncols=2 if len(rules[0]) < 64 else 1)
    return figure
