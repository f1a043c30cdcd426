"""All operators by kind and name, and all laws: the built-in ones first, then those of the user's folders."""

import difflib
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from opcheck.catalogue.classes import OperatorClass
from opcheck.catalogue.entry import Operator
from opcheck.catalogue.folders import BUILT_IN, user_folders
from opcheck.catalogue.law import Law, verifier_laws
from opcheck.catalogue.names import KINDS, looks_like_name, name_key
from opcheck.catalogue.storage import Entry, read_built_in, read_file
from opcheck.errors import InputError, notice
from opcheck.notation.kind_names import label, with_article

# The literature calls these implications, but they fail I1, so they can't be entries.
_NOT_IMPLICATIONS = {"zadeh": "Max(1 - x, Min(x, y))", "mamdani": "Min(x, y)", "larsen": "x*y"}


@cache
def _built_in() -> dict[str, dict[str, Entry]]:
    by_key: dict[str, dict[str, Entry]] = {kind: {} for kind in (*KINDS, Law.kind, OperatorClass.kind)}
    filed = (entry for path in sorted(BUILT_IN.glob("*.toml")) for entry in read_built_in(path))
    for entry in (*verifier_laws(), *filed):
        for name in spellings(entry):
            by_key[entry.kind].setdefault(name_key(name), entry)
    return by_key


def spellings(entry: Entry) -> tuple[str, ...]:
    return (entry.name or "", *entry.aliases)


def origin(entry: Entry) -> str:
    where = f" in {entry._file}" if entry._file else ""
    return f"the {'' if where else 'built-in '}{label(entry.kind)} {entry.name}{where}"


class Catalogue:
    """The operators and laws as they are on disk now. The first to claim a name keeps it."""

    def __init__(self, folders: Iterable[Path] | None = None) -> None:
        self._by_key: dict[str, dict[str, Any]] = {kind: dict(entries) for kind, entries in _built_in().items()}
        self._problems: list[str] = []
        for folder in user_folders() if folders is None else folders:
            self._read_folder(folder)
        for problem in self._problems:
            notice(f"left out of the catalogue: {problem}")

    def _read_folder(self, folder: Path) -> None:
        try:
            names = sorted(os.listdir(folder))
        except OSError as error:
            if not isinstance(error, FileNotFoundError):
                self._problems.append(f"can't read the folder {folder}: {error.strerror}")
            return
        for name in names:
            if name.lower().endswith(".toml") and not name.startswith(".") and os.path.isfile(folder / name):
                contents = read_file(folder / name)
                self._problems += contents.problems
                for entry, place in contents.entries:
                    self._add_if_free(entry, place)

    def add(self, entry: Entry) -> None:
        """It takes its names from whatever held them."""
        self._by_key[entry.kind].update(dict.fromkeys(map(name_key, spellings(entry)), entry))

    def _add_if_free(self, entry: Entry, place: str) -> None:
        holders = {name: holder for name in spellings(entry) if (holder := self.holder(entry.kind, name))}
        for name, holder in holders.items():
            if holder != entry:
                self._problems.append(f"{place}: the name {name}, which already means {origin(holder)}")
        if entry.name not in holders:
            self.add(replace(entry, aliases=tuple(a for a in entry.aliases if a not in holders)))

    def holder(self, kind: str, name: str) -> Entry | None:
        """The entry that keeps others from this name. A built-in family with operators for parameters gives way."""
        entry = self._by_key[kind].get(name_key(name))
        gives_way = isinstance(entry, Operator) and entry._arbitrary and not entry._file
        return None if gives_way else entry

    def classes(self) -> list[OperatorClass]:
        return list(dict.fromkeys(self._by_key[OperatorClass.kind].values()))

    def own_class(self, name: str) -> OperatorClass | None:
        return self._by_key[OperatorClass.kind].get(name_key(name))

    def laws(self) -> list[Law]:
        return list(dict.fromkeys(self._by_key[Law.kind].values()))

    def has_law(self, name: str) -> bool:
        return name_key(name) in self._by_key[Law.kind]

    def law(self, name: str) -> Law:
        if (law := self._by_key[Law.kind].get(name_key(name))) is None:
            raise self._unknown(name, [Law.kind])
        return law

    def of_kind(self, kind: str, families: bool = False) -> list[Operator]:
        """With `families`, also those that have operators for parameters."""
        return [entry for entry in dict.fromkeys(self._by_key[kind].values()) if families or not entry._arbitrary]

    def get(self, kind: str, name: str) -> Operator | None:
        return self._by_key[kind].get(name_key(name))

    def find(self, kind: str, operand: str) -> Operator:
        """The operator that `name`, `name:1,2` or `name:p=2` stands for."""
        name, colon, arguments = operand.partition(":")
        if (operator := self.get(kind, name.strip())) is None:
            raise self._unknown(name.strip(), [kind])
        if not colon:
            return operator
        if operator.parameters and re.search(r"(?i)\b(oo|inf|infinity)\b|∞", arguments):
            raise InputError(f"a parameter must be finite; for a limit, `opcheck show {operator.name}` may name it")
        in_order, by_name = _split_arguments(operand, arguments)
        if not operator._arbitrary:
            return operator.at(**operator._arguments(in_order, by_name))
        if len(dict(by_name)) < len(by_name):
            raise InputError(f"{operand!r} gives one name two values")
        rest, given = operator._in_order(in_order, dict(by_name))
        for name, home in operator._arbitrary:
            text = str(given.get(name, "")).strip()
            if home in KINDS and looks_like_name(text.partition(":")[0]):
                given[name] = self.find(home, text)
        return operator.at(*rest, **given)

    def find_all(self, kinds: Sequence[str], operand: str) -> list[Operator]:
        """What the operand stands for in each of these kinds, where it stands for anything."""
        name = operand.partition(":")[0].strip()
        found, errors = [], []
        for kind in kinds:
            try:
                found += [self.find(kind, operand)] if self.get(kind, name) else []
            except InputError as error:
                errors.append(error)
        if not found:
            raise errors[0] if errors else self._unknown(name, kinds)
        return found

    def _unknown(self, name: str, kinds: Sequence[str]) -> InputError:
        """The error for a name that none of these kinds has."""
        key = name_key(name)
        missing = f"the catalogue has no {label(kinds[0]) if len(kinds) == 1 else 'operator'} {name!r}"
        if "implication" in kinds and key in _NOT_IMPLICATIONS:
            return InputError(f'{missing}, since it fails I1; to study it, type its formula "{_NOT_IMPLICATIONS[key]}"')
        if others := [with_article(kind) for kind in KINDS if self.get(kind, name)]:
            missing += f" (that is {' and '.join(others)})"
        known = {k: operator.name for kind in kinds for k, operator in self._by_key[kind].items()}
        close = difflib.get_close_matches(key, known, 3, 0.7) or [k for k in known if len(key) > 2 and key in k]
        if names := list(dict.fromkeys(str(known[k]) for k in close))[:3]:
            return InputError(f"{missing}: did you mean {' or '.join(names)}?")
        return InputError(f"{missing}; `opcheck list{' laws' * (Law.kind in kinds)}` shows the names")


def _split_arguments(operand: str, text: str) -> tuple[tuple[str, ...], list[tuple[str, str]]]:
    parts, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    if not all(part.strip() for part in parts):
        raise InputError(f"a value is missing in {operand!r}; write for example hamacher:3")
    named = [re.fullmatch(r"\s*(\w+)\s*=(?!=)(.*)", part, re.DOTALL) for part in parts]
    in_order = tuple(part for part, match in zip(parts, named, strict=True) if not match)
    return in_order, [(match[1], match[2]) for match in named if match]
