"""The formulas above a figure. Matplotlib typesets a line; a Piecewise and the flow of lines are laid out here."""

import re
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.offsetbox import AnchoredOffsetbox, DrawingArea, HPacker, OffsetBox, TextArea, VPacker
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from opcheck.notation.write.boxes import Box, contains, row
from opcheck.notation.write.latex import box_latex
from opcheck.present.plots.figures import INK, settle

_SIZE, _GAP, _MARGIN = 10, 22, 7  # points


def mathtext(box: Box) -> str:
    if contains(box, "cases"):
        return "(by cases)"
    spaced = re.sub(r"(?<=[\w})])\s?(?=\\(?:min|max|ln|exp|sin|cos|tan|arc))", r"\\,", box_latex(box))
    return "$" + re.sub(r"(?<=[q=<>,] )-", "{-}", spaced) + "$"  # a sign, which Matplotlib would space as a minus


def add_heading(figure: Figure, lines: Sequence[Box]) -> None:
    """Make the figure taller, and wider if need be, and put the formulas in the new room."""
    width, height = figure.get_size_inches() * 72
    setter = _Setter(figure)
    rows: list[list[OffsetBox]] = [[]]
    for item in map(setter.line, lines):
        if rows[-1] and sum(setter.size(b)[0] + _GAP for b in [*rows[-1], item]) - _GAP > width - 2 * _MARGIN:
            rows.append([])
        rows[-1].append(item)
    block = VPacker(pad=0, sep=6, align="center", children=list(map(_spread, rows)))
    wide, tall = setter.size(block)
    figure.add_artist(AnchoredOffsetbox(
        "upper center", pad=0, borderpad=_MARGIN / _SIZE, child=block, frameon=False, prop=FontProperties(size=_SIZE),
        bbox_to_anchor=(0, 0, 1, 1), bbox_transform=figure.transFigure, gid="heading",
    ))  # fmt: skip
    settle(figure)
    new_width, new_height = max(width, wide + 2 * _MARGIN), height + tall + 1.5 * _MARGIN
    figure.set_size_inches(new_width / 72, new_height / 72)
    for ax in figure.axes:
        left, bottom, across, up = ax.get_position(original=True).bounds * np.array([width, height] * 2)
        place = np.array([left + (new_width - width) / 2, bottom, across, up]) / np.array([new_width, new_height] * 2)
        ax.set_position(tuple(place))
        ax.set_in_layout(True)  # or savefig(bbox_inches="tight") would cut it off


def _across(items: Sequence[OffsetBox], gap: float, align: str = "center") -> HPacker:
    return HPacker(pad=0, sep=gap, align=align, children=list(items))  # type: ignore[arg-type]


def _spread(items: Sequence[OffsetBox]) -> HPacker:
    """Plain lines share a baseline, but a Piecewise has none."""
    return _across(items, _GAP, "baseline" if all(isinstance(item, TextArea) for item in items) else "center")


class _Setter:
    def __init__(self, figure: Figure) -> None:
        self._figure = figure

    def size(self, box: OffsetBox) -> tuple[float, float]:
        """In points."""
        box.set_figure(self._figure)
        extent = box.get_bbox(self._figure.canvas.get_renderer())  # type: ignore[attr-defined]
        return extent.width * 72 / self._figure.dpi, extent.height * 72 / self._figure.dpi

    def line(self, box: Box) -> OffsetBox:
        if not box.parts or box.parts[-1].kind != "cases":
            return self._text(box)
        cells = [self._text(part) for part in box.parts[-1].parts]
        widest = max(self.size(value)[0] for value in cells[::2])
        cases = [
            _across([value, guard], widest - self.size(value)[0] + _SIZE, "baseline")
            for value, guard in zip(cells[::2], cells[1::2], strict=True)
        ]
        table = VPacker(pad=0, sep=3, align="left", children=list(cases))
        return _across([self._text(row(*box.parts[:-1])), _brace(self.size(table)[1]), table], 2)

    def _text(self, box: Box) -> TextArea:
        # A fraction within a fraction would be too small to read at text size.
        text = mathtext(box).replace(r"\frac", r"\dfrac") if _has_wide_fraction(box) else mathtext(box)
        return TextArea(text, textprops={"size": _SIZE})


def _has_wide_fraction(box: Box) -> bool:
    if box.kind == "fraction":
        return any(part.kind != "number" for part in box.parts)
    return any(map(_has_wide_fraction, box.parts[:1] if box.kind == "power" else box.parts))


def _brace(height: float) -> DrawingArea:
    bend, middle = min(4.0, height / 4), height / 2
    lower = [(5, 0), (2.5, 0), (2.5, bend), (2.5, middle - bend), (2.5, middle), (0, middle)]
    codes = [Path.MOVETO, Path.CURVE3, Path.CURVE3, Path.LINETO, Path.CURVE3, Path.CURVE3]
    path = Path([*lower, *((x, height - y) for x, y in lower)], codes * 2)
    area = DrawingArea(6, height)
    area.add_artist(PathPatch(path, fill=False, edgecolor=INK, linewidth=0.8))
    return area
