"""The atlas as a matrix of verdicts."""

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from opcheck.present.plots.figures import BLUE, INK, figure_of, literal, own_axes, styled
from opcheck.present.text.atlas import Sheet, verdict_rests_on_solver
from opcheck.results import CERTIFIED

_CELL, _LETTER = 0.19, 0.058  # inches
# They differ in lightness too, and the two that settle nothing are hatched.
_LOOKS = {
    "proved": ("adequate, proved", BLUE, None),
    "sampled": ("sampled, not proved", "#8ecbee", "//////"),
    "refuted": ("refuted", "#f6e0c4", None),
    "unknown": ("unknown", "#a5a5a5", "xxxxxx"),
}


def atlas_figure(sheet: Sheet, ax: Axes | None = None) -> Figure:
    """T-norms down and implications across. A dot marks a certified, directional pair, and a frame Z3's word."""
    rows, columns = sheet.tnorms, sheet.implications
    down, across = ([literal(name) for name in names] for names in (rows, columns))
    left, top = (_LETTER * max(map(len, names), default=0) for names in (down, across))
    cells = {(j, i): sheet.cells[t, c] for i, t in enumerate(rows) for j, c in enumerate(columns)}
    with styled(ax):
        ax = own_axes(ax, max(_CELL * len(columns) + left + 0.6, 4.5), _CELL * len(rows) + top + 1.1)
        key: list[Patch | Line2D] = []
        for verdict, (label, colour, hatch) in _LOOKS.items():
            squares = [Rectangle((j - 0.5, i - 0.5), 1, 1) for (j, i), c in cells.items() if c.verdict == verdict]
            if squares:
                ax.add_collection(PatchCollection(squares, facecolor=colour, edgecolor="w", hatch=hatch, gid=verdict))
                key.append(Patch(facecolor=colour, edgecolor="w", hatch=hatch, label=label))
        if dots := [at for at, cell in cells.items() if cell.directional and cell.verdict in CERTIFIED]:
            key += ax.plot(*zip(*dots, strict=True), "o", ms=4.5, mfc="w", mec=INK, mew=0.5, label="directional")
        if frames := [at for at, cell in cells.items() if verdict_rests_on_solver(cell)]:
            key += ax.plot(*zip(*frames, strict=True), "s", ms=10, mfc="none", mec=INK, mew=1.2, label="rests on Z3")
        ax.set_xticks(range(len(columns)), across, rotation=90)
        ax.set_yticks(range(len(rows)), down)
        ax.set(xlim=(-0.5, max(len(columns), 1) - 0.5), ylim=(max(len(rows), 1) - 0.5, -0.5))
        ax.set(xlabel="implication", ylabel="t-norm", frame_on=False)
        ax.tick_params(length=0, top=True, labeltop=True, bottom=False, labelbottom=False)
        ax.xaxis.set_label_position("top")
        ax.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5 if len(columns) > 30 else 2)
    return figure_of(ax)
