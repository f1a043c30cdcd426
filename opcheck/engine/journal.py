"""The progress file: one line of JSON for each decided pair, under the pair's formulas."""

import contextlib
import json
import os
import reprlib
import warnings
from collections.abc import Set
from dataclasses import asdict
from pathlib import Path
from typing import Any

from opcheck.engine.atlas_cell import Cell
from opcheck.errors import InputError, OpcheckNotice
from opcheck.files import locked, note_input, read_text, write_atomically
from opcheck.verifier.kinds import ADEQUACY

FORMAT = 1
DEFAULT_NAME = ".opcheck-atlas.jsonl"
_UNRECORDED = "Z3, perhaps (the progress file doesn't say)"
_LINE_START = f'{{"format": {FORMAT}, "atlas_pair": '

Key = tuple[str, str]


class Journal:
    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        """Without a path, the file is one in the working directory that lasts only until its run is finished."""
        if path is not None and not isinstance(path, str | os.PathLike):
            raise InputError(f"resume must be the path of a progress file, not {reprlib.repr(path)}")
        self._is_temporary = path is None
        self._name = DEFAULT_NAME if path is None else os.fspath(path)
        self._path = Path(self._name).absolute()
        self._is_writable = True
        note_input(self._name)
        with locked([self._path.parent]):  # another run may share the file
            self.cells = self._read() if os.path.exists(self._path) else {}
        if not self._is_temporary:
            self._append("")  # a bad path is reported before the work

    def add(self, key: Key, cell: Cell) -> None:
        """An undecided cell is left out, so the next run tries it again."""
        if cell.is_decided:
            with locked([self._path.parent]):
                self._append(json.dumps({"format": FORMAT, "atlas_pair": key, **asdict(cell)}) + "\n")
                self.cells[key] = cell

    def finish(self, pairs: Set[Key]) -> None:
        """Remove a temporary file, unless some of these pairs are left to retry or it holds another run's too."""
        with contextlib.suppress(OSError, InputError), locked([self._path.parent]):
            if self._is_temporary and self._read().keys() == pairs:
                self._path.unlink()

    def _append(self, line: str) -> None:
        try:
            if self._is_writable:
                with self._path.open("ab") as stream:
                    stream.write(line.encode())
        except OSError as error:
            problem = f"can't write {self._name}: {error.strerror}"
            if not line:
                raise InputError(problem) from None
            self._is_writable = False
            warnings.warn(f"{problem}; the rest of this run can't be resumed", OpcheckNotice, stacklevel=1)

    def _read(self) -> dict[Key, Cell]:
        if not self._path.is_file():
            raise InputError(f"the progress file {self._name} must be an ordinary file")
        *lines, rest = read_text(self._path).split("\n")
        cut_off = _LINE_START.startswith(rest[: len(_LINE_START)])
        whole = lines if cut_off else [*lines, rest]
        cells = dict(self._entry(line, number) for number, line in enumerate(whole, 1) if line.strip())
        if rest:  # the next line must start on a line of its own
            write_atomically(self._path, "".join(f"{line}\n" for line in whole))
        return {key: cell for key, cell in cells.items() if cell.is_decided}

    def _entry(self, line: str, number: int) -> tuple[Key, Cell]:
        place = f"{self._name}, line {number}"
        with contextlib.suppress(json.JSONDecodeError, RecursionError, KeyError, TypeError, AttributeError):
            fields = json.loads(line)
            if type(version := fields.pop("format")) is int and version > FORMAT:
                raise InputError(f"{place} has format {version}; this opcheck reads format {FORMAT}: upgrade it")
            if fields["verdict"] == "proved":  # an early line doesn't say
                fields.setdefault("rests_on", {"verdict": _UNRECORDED})
            key, cell = tuple(fields.pop("atlas_pair")), Cell(**fields)
            if version == FORMAT and _is_well_formed(key, cell):
                return key, cell
        raise InputError(f"{place}: this isn't a line of an atlas's progress file; remove it, or name another file")


def _is_well_formed(key: tuple[Any, ...], cell: Cell) -> bool:
    texts = [*key, *cell.rests_on.values(), *(value for witness in cell.failed.values() for value in witness.values())]
    return (
        len(key) == 2
        and all(isinstance(text, str) for text in texts)
        and isinstance(cell.unproved, list)
        and {*cell.failed, *cell.unproved} <= set(ADEQUACY)
        and (cell.verdict == "refuted") == bool(cell.failed)
        and isinstance(cell.gmp, str | None)
        and isinstance(cell.directional, bool | None)
    )
