"""Operators, laws and classes in TOML files: one table `[KIND.NAME]`, `[law.NAME]` or `[class.NAME]` each."""

import difflib
import json
import re
import tomllib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from opcheck.catalogue.classes import OperatorClass, base_class, check_class_name
from opcheck.catalogue.entry import Operator
from opcheck.catalogue.law import Law, check_law_name, law_statement
from opcheck.catalogue.names import KINDS, check_alias, check_name
from opcheck.errors import InputError
from opcheck.files import read_text
from opcheck.notation.read.inputs import (
    check_typical,
    parameters_of,
    read_claim,
    read_definition,
    read_formula,
    read_setting,
    read_values,
)
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.printer import show
from opcheck.verifier.statements import arities
from opcheck.verifier.syntax import is_name
from opcheck.verifier.term import POINT_VARIABLES

FORMAT, NEWEST = 1, 2  # the second is written only for classes, and for families with operators for parameters
_FIELDS = ("description", "any", "assume", "formula", "where", "typical", "aliases", "source", "theorems")
_CLASS_FIELDS = ("description", "base", "laws", "aliases", "source")
_TABLES = {"typical": "{ p = 2 }", "any": '{ k = "increasing" }'}
_LAW_FIELDS = ("description", "statement", "aliases", "source")
Entry = Operator | Law | OperatorClass


class Exact(Decimal):
    """A decimal in a file, which means all its digits and not the nearest double. A message shows it as a number."""

    __repr__ = Decimal.__str__


@dataclass
class Contents:
    """What one file holds. A faulty entry is left out and reported; the others stay."""

    entries: list[tuple[Entry, str]] = field(default_factory=list)  # each with its file and line
    problems: list[str] = field(default_factory=list)


def read_built_in(path: Path) -> list[Entry]:
    """The entries of one of the package's own files, which the tests check, so no formula is parsed yet."""
    document = tomllib.loads(read_text(path), parse_float=Exact)
    operators = [_operator(kind, name, table) for kind in KINDS for name, table in document.get(kind, {}).items()]
    return [*operators, *(_law(name, table) for name, table in document.get(Law.kind, {}).items())]


def read_file(path: Path) -> Contents:
    try:
        return contents_of(File(path, NEWEST))
    except InputError as error:
        return Contents(problems=[str(error)])


def contents_of(file: "File") -> Contents:
    contents = Contents()
    readers: dict[str, Callable[[str], Entry]] = {Law.kind: file.law, OperatorClass.kind: file.own_class}
    for kind, entries in file.document.items():
        if kind not in (*KINDS, Law.kind, OperatorClass.kind) or not isinstance(entries, dict):
            expected = (
                f"expected tables such as [tnorm.NAME], of the kinds {', '.join(KINDS)}, [class.NAME] or [law.NAME]"
            )
            contents.problems.append(f"{file.place(kind)}: {expected}, not {kind!r}")
            continue
        for name in entries:
            try:
                entry = readers.get(kind, partial(file.entry, kind))(name)
                contents.entries.append((entry, file.place(kind, name)))
            except InputError as error:
                contents.problems.append(str(error))
    return contents


def as_toml(entry: Entry) -> str:
    described = entry.to_dict() | ({"theorems": entry._theorems} if isinstance(entry, Operator) else {})
    fields = {Law.kind: _LAW_FIELDS, OperatorClass.kind: _CLASS_FIELDS}.get(entry.kind, _FIELDS)
    version = NEWEST if described.keys() & {"any", "base"} else FORMAT
    lines = [f"format = {version}", "", f"[{entry.kind}.{_key(entry.name or '')}]"]
    lines += [f"{key} = {_value(described[key])}" for key in fields if described.get(key)]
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
        _arbitrary=tuple(table.get("any", {}).items()),
        _assumptions=_listed(table.get("assume", [])),
        _theorems=table.get("theorems", ""),
    )


def _law(name: str, table: dict[str, Any], file: str = "") -> Law:
    return Law(name=name, **{**table, "aliases": _listed(table.get("aliases", []))}, _file=file)


class File:
    """A TOML file of a format up to the newest, whose faults are told with their lines."""

    def __init__(self, path: Path, newest: int = FORMAT) -> None:
        self.path, text = path, read_text(path)
        self.lines = text.split("\n")
        try:
            self.document = tomllib.loads(text, parse_float=Exact)
        except (ValueError, ArithmeticError, RecursionError) as error:
            line = re.search(r"at line (\d+)", str(error))
            number = line[1] if line else len(text.rstrip().split("\n"))
            raise InputError(f"{path}, line {number}: this isn't valid TOML: {error}") from None
        self.format = version = self.document.pop("format", None)
        with self.at("format"):
            if type(version) is int and version > newest:
                raise InputError(f"the file has format {version}, and this opcheck reads {newest}: upgrade opcheck")
            if type(version) is not int or version < 1:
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

    def law(self, name: str) -> Law:
        table = self.document[Law.kind][name]
        with self.at(Law.kind, name):
            if not isinstance(table, dict) or "statement" not in table:
                raise InputError("a law needs a table of its own, such as [law.NAME], with a statement in it")
            check_law_name(name)
        self._check_fields(Law.kind, name, _LAW_FIELDS, check_law_name)
        with self.at(Law.kind, name, "statement"):
            law_statement(table["statement"])
        return _law(name, table, str(self.path))

    def own_class(self, name: str) -> OperatorClass:
        table = self.document[OperatorClass.kind][name]
        with self.at(OperatorClass.kind, name):
            if not isinstance(table, dict) or "base" not in table:
                raise InputError('a class needs a table of its own, [class.NAME], with a base such as base = "tnorm"')
            check_class_name(name)
        self._check_fields(OperatorClass.kind, name, _CLASS_FIELDS, check_class_name)
        lists: dict[str, Any] = {key: _listed(table.get(key, [])) for key in ("laws", "aliases")}
        with self.at(OperatorClass.kind, name, "base"):
            lists["base"] = base_class(table["base"])
            return OperatorClass(name=name, **table | lists, _file=str(self.path))

    def entry(self, kind: str, name: str) -> Operator:
        table = self.document[kind][name]
        with self.at(kind, name):
            if not isinstance(table, dict):
                raise InputError(f"an operator needs a table of its own, such as [{kind}.NAME], with a formula in it")
            check_name(name)
        self._check_fields(kind, name, _FIELDS, check_alias)
        with self.at(kind, name, "where"):
            conditions, _, scope = read_setting(table.get("where"), None)
        with self.at(kind, name, "any"):
            classes = {own: base_class(text) for own, text in table.get("any", {}).items()}
            if misnamed := [own for own in classes if not is_name(own) or own in POINT_VARIABLES or "__" in own]:
                raise InputError(f"{misnamed[0]!r} can't name an operator")
        with self.at(kind, name, "assume"):
            assumed = [read_claim(text, classes, scope) for text in _listed(table.get("assume", []))]
            if assumed and not classes:
                raise InputError("assume is about the operators in any; a condition on parameters goes in where")
        with self.at(kind, name, "formula"):
            if "formula" not in table:
                raise InputError(f"{name} has no formula")
            given = read_definition(table["formula"], classes, scope) if classes else table["formula"]
            terms = [read_formula(kind, given, scope), *assumed]
            used = parameters_of(*terms)
            for own, count in arities(*terms):
                if count != CLASSES[classes[own]].arity:
                    raise InputError(f"{own} is called with the wrong number of arguments for the class {classes[own]}")
        with self.at(kind, name, "where"):
            if free := sorted(used - parameters_of(*conditions)):
                raise InputError(f'the parameter {free[0]} needs a range, such as where = ["{free[0]} > 0"]')
        with self.at(kind, name, "typical"):
            typical = read_values(table.get("typical"))
            check_typical(typical, parameters_of(*conditions), conditions)
        shown = {"typical": {n: show(v) for n, v in typical.items()}, "any": classes}
        return _operator(kind, name, table | shown, str(self.path))

    def _check_fields(self, kind: str, name: str, keys: Sequence[str], check_alias: Callable[[object], None]) -> None:
        for key, value in self.document[kind][name].items():
            with self.at(kind, name, key):
                check_key(key, keys)
                for item in _listed(value) if key in ("where", "aliases", "assume", "laws") else [value]:
                    if not isinstance(item, dict if key in _TABLES else str):
                        wanted = f"must be a table such as {_TABLES[key]}" if key in _TABLES else "takes text in quotes"
                        raise InputError(f"{key} {wanted}, not {item!r}")
                    if key == "aliases":
                        check_alias(item)


def check_key(key: str, keys: Sequence[str], what: str = "key") -> None:
    if key not in keys:
        close = difflib.get_close_matches(key, keys, 1)
        hint = f"did you mean {close[0]}?" if close else f"the {what}s are {', '.join(keys)}"
        raise InputError(f"unknown {what} {key!r}: {hint}")
