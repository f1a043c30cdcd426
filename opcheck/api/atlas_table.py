"""The result of `atlas`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from opcheck.api.atlas_members import Member
from opcheck.engine.atlas_cell import Cell
from opcheck.engine.journal import Key
from opcheck.errors import InputError
from opcheck.files import write_atomically
from opcheck.present.text.atlas import COLUMNS, Sheet

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TEXTS = {".md": Sheet.markdown, ".csv": Sheet.csv}
_SUFFIXES = (*_TEXTS, ".json", ".png", ".pdf", ".svg")


class Atlas:
    """A table of pairs. It holds no proofs: for a Certificate or a Pair, give a row's operators to `certify`."""

    _sheet: Sheet

    def __init__(self) -> None:
        raise TypeError("an Atlas comes from opcheck.atlas")

    @classmethod
    def _of(
        cls, tnorms: Sequence[Member], implications: Sequence[Member], cells: Mapping[Key, Cell], resumed: Set[Key]
    ) -> Atlas:
        keys = {(t.label, i.label): (t.formula, i.formula) for t in tnorms for i in implications}
        table = object.__new__(cls)
        table._sheet = Sheet(
            {t.label: t.formula for t in tnorms},
            {i.label: i.formula for i in implications},
            {labels: cells[key] for labels, key in keys.items()},
            sum(key in resumed for key in keys.values()),
        )
        return table

    def __len__(self) -> int:
        return len(self._sheet.cells)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each pair as a dictionary: tnorm, implication, verdict, failed, unproved, gmp and directional."""
        for (tnorm, implication), cell in self._sheet.cells.items():
            yield {"tnorm": tnorm, "implication": implication, **asdict(cell)}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        sheet = self._sheet
        return {
            "format": 1,
            "tnorms": dict(sheet.tnorms),
            "implications": dict(sheet.implications),
            "counts": sheet.counts,
            "resumed": sheet.resumed,
            "pairs": list(self),
        }

    def to_frame(self) -> pd.DataFrame:
        """One row for each pair. The operators' formulas are in `attrs`."""
        import pandas as pd

        frame = pd.DataFrame(self._sheet.records(), columns=COLUMNS).astype({"directional": "boolean"})
        frame.attrs.update(tnorms=dict(self._sheet.tnorms), implications=dict(self._sheet.implications))
        return frame

    def plot(self, *, ax: Axes | None = None) -> Figure:
        """The verdicts as a coloured matrix."""
        from opcheck.present.plots.atlas import atlas_figure

        sheet = self._sheet
        verdicts = {pair: cell.verdict for pair, cell in sheet.cells.items()}
        directional = {pair: cell.directional for pair, cell in sheet.cells.items()}
        return atlas_figure(list(sheet.tnorms), list(sheet.implications), verdicts, directional, ax)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write Markdown, CSV, JSON or a picture, as the file's suffix says."""
        suffix = output_suffix(path)
        if suffix in _TEXTS:
            write_atomically(path, _TEXTS[suffix](self._sheet))
        elif suffix == ".json":
            write_atomically(path, json.dumps(self.to_dict(), indent=2) + "\n")
        else:
            from opcheck.present.plots.figures import save_figure

            save_figure(self.plot(), path)

    def __str__(self) -> str:
        return self._sheet.text(in_full=True)

    def __repr__(self) -> str:
        return self._sheet.text(in_full=False)

    def _repr_html_(self) -> str:
        return self._sheet.html()


def output_suffix(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else ""
    if suffix not in _SUFFIXES:
        raise InputError(f"the output file must end in {', '.join(_SUFFIXES[:-1])} or .svg, not {str(path)!r}")
    return suffix
