"""Weka's ARFF and KEEL's variant of it: declared names and types, then dense or sparse rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from opcheck.errors import InputError, notice
from opcheck.tables.arguments import listing, option
from opcheck.tables.cells import report_spellings
from opcheck.tables.java_dates import ISO, declared_dates
from opcheck.tables.options import ReadOptions

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_BEFORE_COMMENT = re.compile(rf"(?:(?<![^\s,{{])(?:{_QUOTED})|[^%])*")
_BETWEEN_COMMAS = re.compile(rf"(?:^|,)\s*((?:{_QUOTED})(?=\s*(?:,|$))|[^,]*)")
_BETWEEN_SPACES = re.compile(rf"{_QUOTED}|[^\s,]+")
_SPARSE_CELL = re.compile(rf"\s*(\d+)\s+({_QUOTED}|[^,]*?)\s*(?:,|$)")
_WEIGHT = re.compile(r"(?:(?<=[^\s,])[\s,]+|(?<=\}))\{\s*[\d.eE+-]+\s*\}$")
_LIST = re.compile(r"@(in|out)puts?\s(.*)", re.IGNORECASE)
_ATTRIBUTE = re.compile(
    rf"@attribute\s*({_QUOTED}|[^{{]+?)\s*(?:\{{(.*)\}}|(?<=[\s'\"])"
    r"(?:(numeric|real|integer|string|relational)\s*(?:[\[(].*)?|(date)(?:\s+(.*))?))",
    re.IGNORECASE,
)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_ABSENT = ("?", "<null>", "")


@dataclass(frozen=True)
class _Attribute:
    name: str
    kind: str  # "nominal", "numeric", "string", "date" or "relational"
    details: Sequence[str] = ()  # the nominal values as written, or the date's pattern

    @property
    def omitted(self) -> str:
        """What a sparse row means by leaving the cell out."""
        return "0" if self.kind == "numeric" else self.details[0] if self.kind == "nominal" and self.details else "?"


def is_arff(data: bytes) -> bool:
    return bool(re.match(rb"(?:\s|%[^\n]*\n)*+@(?:relation|attribute)[\s'\"]", data, re.IGNORECASE))


def read_arff(text: str, options: ReadOptions, name: str) -> pd.DataFrame:
    """The index holds the file's line numbers."""
    lines = _lines(text)
    declarations = _declarations(lines, name)
    attributes = _attributes(declarations, name)
    unused = _unused(declarations, [attribute.name for attribute in attributes], options, name)
    omitted = [attribute.omitted for attribute in attributes]
    numbers, rows, weighted = [], [], False
    for number, line in lines:
        if line.endswith("}") and (weight := _WEIGHT.search(line)):
            line, weighted = line[: weight.start()], True
        numbers.append(number)
        rows.append((_sparse if line.startswith("{") else _dense)(line, omitted, f"{name}, line {number}"))
    if weighted:
        notice(f"{name} gives its rows weights, which are ignored: each row counts once")
    cells = pd.DataFrame(rows, numbers, range(len(attributes)), dtype=object)
    columns = []
    for attribute, (_, column) in zip(attributes, cells.items(), strict=True):
        if attribute.kind == "relational":
            notice(f"column {attribute.name!r} holds a table in each cell, and is left out")
        elif attribute.name not in unused:
            columns.append(_typed(attribute, column, options, name).rename(attribute.name))
    return pd.concat(columns, axis=1) if columns else cells.iloc[:, :0]


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if "%" in line and (before := _BEFORE_COMMENT.match(line)):
            line = before[0]
        if line := line.strip():
            yield number, line


def _declarations(lines: Iterator[tuple[int, str]], name: str) -> list[tuple[int, str]]:
    declarations: list[tuple[int, str]] = []
    for number, line in lines:
        if line.lower() == "@data":
            break
        if line.startswith("@"):
            declarations.append((number, line))
        else:  # a long list of values goes on over several lines
            declarations[-1] = declarations[-1][0], f"{declarations[-1][1]} {line}"
    else:
        raise InputError(f"{name} starts as an ARFF or KEEL file, but has no line @data")
    return declarations


def _attributes(declarations: list[tuple[int, str]], name: str) -> list[_Attribute]:
    attributes: list[_Attribute] = []
    depth, is_weighted = 0, False
    for number, line in declarations:
        depth -= line.lower().startswith("@end") and depth > 0
        if line.lower().startswith("@attribute"):
            if (weight := _WEIGHT.search(line)) and _ATTRIBUTE.fullmatch(line[: weight.start()]):
                line, is_weighted = line[: weight.start()], True
            attribute = _attribute(line, f"{name}, line {number}")
            attributes += [] if depth else [attribute]
            depth += attribute.kind == "relational"
    if not attributes:
        raise InputError(f"{name} declares no @attribute")
    if is_weighted:
        notice(f"{name} gives its attributes weights, which are ignored")
    return attributes


def _unused(declarations: list[tuple[int, str]], names: list[str], options: ReadOptions, name: str) -> list[str]:
    """The attributes that are neither among KEEL's @inputs nor among its @outputs. One list alone implies the other."""
    lists = [match for _, line in declarations if (match := _LIST.fullmatch(line))]
    known = {each.casefold() for each in names}
    listed = [
        _unquoted(word).casefold()
        for match in lists
        for word in ([match[2].strip()] if match[2].strip().casefold() in known else _cells(match[2].strip()))
        if word
    ]
    if stray := [word for word in listed if word not in known]:
        notice(f"{name}: @inputs or @outputs names {listing(stray, 3)}, which is no attribute; every attribute is read")
    if stray or len({match[1].lower() for match in lists}) < 2:
        return []
    if unused := [each for each in names if each.casefold() not in listed and each not in options.include]:
        notice(
            f"{name} has {listing(unused)} in neither @inputs nor @outputs, so it is left out; see {option('include')}"
        )
    return unused


def _attribute(line: str, place: str) -> _Attribute:
    if not (match := _ATTRIBUTE.fullmatch(line)):
        raise InputError(
            f"{place}: an attribute takes a name and then numeric, real, integer, string, date or a list of values "
            f"in braces, and this is {line[:80]!r}"
        )
    name, values, kind, date, pattern = match.groups()
    if values is not None and re.search(r"(?i)\s(?:numeric|real|integer)$", name):
        raise InputError(f"{place}: after a numeric type, braces hold one weight, and this is {line[:80]!r}")
    if values is not None:
        return _Attribute(_unquoted(name), "nominal", [v for v in _cells(values) if v])
    if date:
        return _Attribute(_unquoted(name), "date", [_unquoted(pattern or ISO)])
    return _Attribute(_unquoted(name), "numeric" if kind.lower() in ("real", "integer") else kind.lower())


def _cells(line: str) -> list[str]:
    """Split at commas, or where there is none, at spaces. Quotes stay on."""
    if "," not in line:
        return _BETWEEN_SPACES.findall(line)
    return list(map(str.strip, _BETWEEN_COMMAS.findall(line) if "'" in line or '"' in line else line.split(",")))


def _dense(line: str, omitted: list[str], place: str) -> list[str]:
    cells = _cells(line)
    if len(cells) != len(omitted) and len(spaced := _BETWEEN_SPACES.findall(line)) == len(omitted):
        return spaced
    if len(cells) != len(omitted):
        raise InputError(f"{place}: {len(cells)} cells, but {len(omitted)} attributes are declared")
    return cells


def _sparse(line: str, omitted: list[str], place: str) -> list[str]:
    cells, inner, start = omitted.copy(), line[1:-1].strip(), 0
    while start < len(inner) or not line.endswith("}"):
        cell = _SPARSE_CELL.match(inner, start)
        if not cell or len(cell[1]) > 9 or int(cell[1]) >= len(cells):
            raise InputError(f"{place}: a sparse row is written {{INDEX VALUE, ...}}, with indices below {len(cells)}")
        cells[int(cell[1])], start = cell[2], cell.end()
    return cells


def _unquoted(cell: str) -> str:
    if len(cell) < 2 or cell[0] not in "'\"" or cell[-1] != cell[0]:
        return cell
    return re.sub(r"\\(u[0-9a-fA-F]{4}|.)", lambda escape: _escaped(escape[1]), cell[1:-1])


def _escaped(code: str) -> str:
    return _ESCAPES.get(code, code) if len(code) == 1 else chr(int(code[1:], 16))


def _typed(attribute: _Attribute, cells: pd.Series, options: ReadOptions, name: str) -> pd.Series:
    codes, written = pd.factorize(cells)
    texts = [None if cell in _ABSENT or _unquoted(cell) in options.missing else _unquoted(cell) for cell in written]
    if not options.wants(attribute.name):
        return cells
    if attribute.kind in ("nominal", "string") or attribute.name in options.categorical:
        order = list(dict.fromkeys(map(_unquoted, attribute.details))) if attribute.kind == "nominal" else []
        others = sorted({text for text in texts if text is not None} - set(order))
        if others and attribute.kind == "nominal":
            notice(f"column {attribute.name!r} doesn't declare {listing(others, 3)}; each counts as a category")
        elif attribute.kind == "string":
            report_spellings(f"column {attribute.name!r}", others)
        return pd.Series(pd.Categorical(texts, order + others).take(codes), cells.index)
    if attribute.kind == "date":
        values, wanted = (
            declared_dates(texts, attribute.details[0], attribute.name),
            f"a date like {attribute.details[0]}",
        )
    else:
        values, wanted = pd.to_numeric(pd.Series(texts, dtype=object), errors="coerce").astype(float), "a number"
    for code in np.flatnonzero(values.isna()).tolist():
        if (text := texts[code]) is not None and text.lower() != "nan":
            raise InputError(
                f"{name}, line {cells.index[np.argmax(codes == code)]}: {text!r} in column {attribute.name!r} isn't "
                f"{wanted}. Correct the cell, or count it as missing with {option('missing')}"
            )
    if attribute.kind == "numeric" and all(v != v or (v.is_integer() and abs(v) < 2**53) for v in values.tolist()):
        values = values.astype("Int64")
    return values.take(codes).set_axis(cells.index)
