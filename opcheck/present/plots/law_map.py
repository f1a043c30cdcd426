"""The map of laws as a diagram: the laws down the middle, and on either side the least sets that give them."""

from statistics import mean
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from opcheck.engine.law_map import IMPOSSIBLE, Laws
from opcheck.present.plots.figures import BLUE, GREY, INK, PAGE_WIDTH, figure_of, literal, own_axes, styled
from opcheck.present.text.law_map import MapSheet

_ROW = 0.42  # inches
_LOOKS: dict[str, dict[str, Any]] = {
    "proved": {"color": BLUE, "linestyle": "-"},
    "open": {"color": GREY, "linestyle": (0, (3, 2))},
}


def map_figure(sheet: MapSheet, ax: Axes | None = None) -> Figure:
    links = [(arrow.given, arrow.law, "proved") for arrow in sheet.arrows.values()]
    links += [(given, law, "open") for given, law in sheet.open_questions()]
    laws = sheet.laws.conclusions + [IMPOSSIBLE] * any(law == IMPOSSIBLE for _, law, _ in links)
    heights = {law: -(place + 0.5) / len(laws) for place, law in enumerate(laws)}
    # Each set stands near the laws that it gives, so that few arrows cross.
    aims = {given: mean(heights[law] for own, law, _ in links if own == given) for given, _, _ in links}
    sets = sorted(aims, key=lambda given: -aims[given])
    sides: dict[int, list[Laws]] = {-1: sets[::2], 1: sets[1::2]}
    with styled(ax):
        ax = own_axes(ax, PAGE_WIDTH, _ROW * max(len(laws), len(sides[-1]), 2) + 0.9)
        nodes = {law: _node(ax, law, 0, height, "#d9ebf7") for law, height in heights.items()}
        for side, own in sides.items():
            for place, given in enumerate(own):
                source = _node(ax, sheet.premises(given), side, -(place + 0.5) / len(own), "w")
                for law, look in ((law, look) for each, law, look in links if each == given):
                    ends: dict[str, Any] = {
                        "xycoords": nodes[law],
                        "xytext": ((1 - side) / 2, 0.5),
                        "textcoords": source,
                    }
                    style = {"arrowstyle": "-|>", "shrinkA": 4, "shrinkB": 5, **_LOOKS[look]}
                    ax.annotate("", ((1 + side) / 2, 0.5), arrowprops=style, gid=look, **ends)
        subject = " and ".join(f"{kind} {name}" for name, kind in sheet.laws.setting.arbitrary.items())
        assumed = ", under the assumptions" * bool(sheet.laws.setting.assumptions)
        ax.set(xlim=(-1.5, 1.5), ylim=(-1, 0), title=literal(f"For every {subject}{assumed}", 90))
        ax.set_axis_off()
        key = [Line2D([], [], label=look, **_LOOKS[look]) for look in _LOOKS if any(look == link[2] for link in links)]
        if key:
            ax.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2)
    return figure_of(ax)


def _node(ax: Axes, label: str, x: float, y: float, colour: str) -> Text:
    box = {"boxstyle": "round,pad=0.3", "facecolor": colour, "edgecolor": INK, "linewidth": 0.6}
    return ax.text(x, y, literal(label, 60), ha="center", va="center", bbox=box)
