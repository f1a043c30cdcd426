"""Operators in TOML files: one table `[KIND.NAME]` each."""

import difflib
import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from opcheck.catalogue.entry import Operator
from opcheck.catalogue.names import KINDS, check_alias, check_name
from opcheck.errors import InputError
from opcheck.files import read_text
from opcheck.notation.inputs import check_typical, parameters_of, read_conditions, read_formula, read_values
from opcheck.verifier.printer import show

FORMAT = 1
_FIELDS = ("description", "formula", "where", "typical", "aliases", "source")


@dataclass
class Contents:
    """What one file holds. A faulty entry is left out and reported; the others stay."""

    operators: list[tuple[Operator, str]] = field(default_factory=list)  # each with its file and line
    problems: list[str] = field(default_factory=list)


def read_built_in(path: Path) -> list[Operator]:
    """The operators of one of the package's own files, which the tests check, so no formula is parsed yet."""
    document = tomllib.loads(read_text(path))
    return [_operator(kind, name, table) for kind in KINDS for name, table in document.get(kind, {}).items()]


def read_file(path: Path) -> Contents:
    contents = Contents()
    try:
        file = _File(path)
    except InputError as error:
        return Contents(problems=[str(error)])
    for kind, entries in file.document.items():
        if kind not in KINDS or not isinstance(entries, dict):
            expected = f"expected tables such as [tnorm.NAME], of the kinds {', '.join(KINDS)}"
            contents.problems.append(f"{file.place(kind)}: {expected}, not {kind!r}")
            continue
        for name in entries:
            try:
                contents.operators.append((file.entry(kind, name), file.place(kind, name)))
            except InputError as error:
                contents.problems.append(str(error))
    return contents


def as_toml(operator: Operator) -> str:
    lines = [f"format = {FORMAT}", "", f"[{operator.kind}.{_key(operator.name or '')}]"]
    described = operator.to_dict()
    lines += [f"{key} = {_value(described[key])}" for key in _FIELDS if described[key]]
    return "\n".join(lines) + "\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: str | list[str] | dict[str, str]) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(name)} = {_value(text)}" for name, text in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")  # otherwise JSON's escapes are TOML's


def _listed(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, list) else (value,)


def _operator(kind: str, name: str, table: dict[str, Any], file: str = "") -> Operator:
    return Operator(
        kind=kind,
        name=name,
        formula=" ".join(table["formula"].split()),
        where=_listed(table.get("where", [])),
        aliases=_listed(table.get("aliases", [])),
        description=table.get("description", ""),
        source=table.get("source", ""),
        _typical=tuple(sorted(table.get("typical", {}).items())),
        _file=file,
    )


class _File:
    def __init__(self, path: Path) -> None:
        self.path, text = path, read_text(path)
        self.lines = text.split("\n")
        try:
            self.document = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            line = re.search(r"at line (\d+)", str(error))
            number = line[1] if line else len(text.rstrip().split("\n"))
            raise InputError(f"{path}, line {number}: this isn't valid TOML: {error}") from None
        version = self.document.pop("format", None)
        with self.at("format"):
            if type(version) is int and version > FORMAT:
                raise InputError(f"the file has format {version}, and this opcheck reads {FORMAT}: upgrade opcheck")
            if type(version) is not int or version != FORMAT:
                raise InputError(f"the file must start with format = {FORMAT}")

    def place(self, *keys: str) -> str:
        """The file and line of a key, or of the nearest table around it. tomllib keeps no positions."""
        best, depth = 1, 0
        table: list[str] = []
        for number, line in enumerate(self.lines, 1):
            if not (match := re.match(r"\s*(?:\[+([^\]]+)\]|([^=#]+)=)", line)):
                continue
            parts = [part.strip().strip("\"'") for part in (match[1] or match[2]).split(".")]
            table, here = (parts, parts) if match[1] else (table, table + parts)
            shared = min(len(here), len(keys))
            if shared > depth and here[:shared] == list(keys[:shared]):
                best, depth = number, shared
        return f"{self.path}, line {best}"

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.place(*keys)}: {error}") from None

    def entry(self, kind: str, name: str) -> Operator:
        table = self.document[kind][name]
        with self.at(kind, name):
            if not isinstance(table, dict):
                raise InputError(f"an operator needs a table of its own, such as [{kind}.NAME], with a formula in it")
            check_name(name)
        for key, value in table.items():
            with self.at(kind, name, key):
                _check_field(key, value)
        with self.at(kind, name, "formula"):
            if "formula" not in table:
                raise InputError(f"{name} has no formula")
            used = parameters_of(read_formula(kind, table["formula"]))
        with self.at(kind, name, "where"):
            conditions = read_conditions(table.get("where"))
            if free := sorted(used - parameters_of(*conditions)):
                raise InputError(f'the parameter {free[0]} needs a range, such as where = ["{free[0]} > 0"]')
        with self.at(kind, name, "typical"):
            typical = read_values(table.get("typical"))
            check_typical(typical, parameters_of(*conditions), conditions)
        return _operator(kind, name, {**table, "typical": {n: show(v) for n, v in typical.items()}}, str(self.path))


def _check_field(key: str, value: object) -> None:
    if key not in _FIELDS:
        close = difflib.get_close_matches(key, _FIELDS, 1)
        hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(_FIELDS)}"
        raise InputError(f"unknown key {key!r}: {hint}")
    if key == "typical":
        if not isinstance(value, dict):
            raise InputError(f"typical must be a table such as {{ p = 2 }}, not {value!r}")
        return
    for item in _listed(value) if key in ("where", "aliases") else [value]:
        if not isinstance(item, str):
            raise InputError(f"{key} takes text in quotes, not {item!r}")
        if key == "aliases":
            check_alias(item)
