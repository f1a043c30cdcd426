"""What all figures share: the style, and saving. Pyplot isn't used, so no display is needed and no state is kept."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from opcheck.errors import InputError
from opcheck.files import PICTURES, FilePath, output_suffix, write_atomically
from opcheck.verifier.errors import one_line

PAGE_WIDTH = 6.8  # inches: a figure is drawn at the size that it is printed in
# From the Okabe-Ito palette. Line styles, hatching or markers repeat whatever a colour says.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, GREY = "#222222", "#8a8a8a"
_COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE, INK, SKY)
_DASHES = ("-", (0, (5, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1)), (0, (2.5, 1.2)))
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 10,
    "mathtext.fontset": "stix",
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "figure.constrained_layout.h_pad": 0.06,
    "figure.constrained_layout.w_pad": 0.06,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "hatch.linewidth": 0.5,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "opcheck",
}


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter knows how to show a plain Figure only once pyplot has drawn one."""
        return rendered(self, "png", dpi=120)


@contextmanager
def styled(ax: Any = None) -> Iterator[None]:
    """The house style while drawing. The caller's own axes keep the caller's style."""
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not a {type(ax).__name__}")
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key.partition(".")[1]}
    with matplotlib.rc_context(defaults | _STYLE if ax is None else {}):
        yield


def delivered(figure: Figure, output: FilePath | None) -> Figure:
    if output is not None:
        save_figure(figure, output)
    return figure


def new_figure(width: float, height: float) -> Figure:
    figure = _NotebookFigure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def settle(figure: Figure) -> None:
    """Fix the layout. With square axes it takes a few rounds until no label is cut off."""
    if engine := figure.get_layout_engine():
        for _ in range(3):
            engine.execute(figure)
        figure.set_layout_engine(None)


def own_axes(ax: Axes | None, width: float, height: float) -> Axes:
    return new_figure(width, height).add_subplot() if ax is None else ax


def figure_of(ax: Axes) -> Figure:
    """The whole figure, even for axes in a subfigure."""
    return ax.figure.canvas.figure


def line_style(index: int) -> dict[str, Any]:
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def literal(text: object, most: int = 40) -> str:
    """A user's text as a label: cut to length, and with no $ to start a formula."""
    shown = one_line(text)
    half = (most - 1) // 2
    return (shown if len(shown) <= most else f"{shown[:half]}…{shown[-half:]}").replace("$", r"\$")


def rendered(figure: Figure, kind: str, dpi: float = 300) -> bytes:
    buffer = io.BytesIO()
    with styled():
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return buffer.getvalue()


def save_figure(figure: Figure, path: FilePath, dpi: float = 300) -> None:
    write_atomically(path, rendered(figure, output_suffix(path, PICTURES)[1:], dpi))
