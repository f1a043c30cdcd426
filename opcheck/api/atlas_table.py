"""The result of `atlas`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from opcheck.files import PICTURES, FilePath, output_suffix, write_atomically
from opcheck.present.text.atlas import COLUMNS, Sheet
from opcheck.results import CERTIFIED, AlwaysTrue, Result

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TEXTS = {".md": Sheet.markdown, ".csv": Sheet.csv}
SUFFIXES = (*_TEXTS, ".json", *PICTURES)


class Atlas(Result, AlwaysTrue):
    """A table of pairs. It holds no proofs: for a Certificate or a Pair, give a row's operators to `certify`."""

    _MADE_BY = "opcheck.atlas"
    _sheet: Sheet

    def __len__(self) -> int:
        return len(self._sheet.cells)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each pair as a dictionary: tnorm, implication, verdict, failed, unproved, gmp, directional, rests_on."""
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

        return atlas_figure(self._sheet, ax)

    def save(self, path: FilePath) -> None:
        """Write Markdown, CSV, JSON or a picture, as the file's suffix says."""
        suffix = output_suffix(path, SUFFIXES)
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

    def _shortfall(self) -> str:
        short = sum(pair["verdict"] not in CERTIFIED for pair in self)
        return f'{short} of these pairs failed or stayed open: test each pair["verdict"] instead' * bool(short)

    def _repr_html_(self) -> str:
        return self._sheet.html()
