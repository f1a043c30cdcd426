"""The options that `mine`, `measure` and `compare` share."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from opcheck.errors import InputError


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


Words = list[str] | None
Data = Annotated[str, typer.Argument(metavar="DATA", help="A table: CSV, TSV, ARFF, KEEL, xlsx or Parquet.")]
Crisp = Annotated[bool, typer.Option("--crisp", help="Give each value only its largest label.")]
Show = Annotated[Words, _option("--show", "lift|conviction", "Add this measure. Repeatable.")]
IncludeInadequate = Annotated[
    bool, typer.Option("--include-inadequate", help="Accept a pair that fails only TC or MTC, and mark it.")
]


def search_options(
    min_support: Annotated[float, _option("--min-support", "SHARE", "Least support.")] = 0.3,
    min_confidence: Annotated[float, _option("--min-confidence", "SHARE", "Least confidence.")] = 0.8,
    min_coverage: Annotated[float | None, _option("--min-coverage", "SHARE", "Least coverage.")] = None,
    min_lift: Annotated[float | None, _option("--min-lift", "NUMBER", "Least lift.")] = None,
    min_conviction: Annotated[float | None, _option("--min-conviction", "NUMBER", "Least conviction.")] = None,
    max_length: Annotated[int, _option("--max-length", "N", "Most items in an antecedent.")] = 3,
    target: Annotated[Words, _option("--target", "COLUMN[=LABEL]", "Only this consequent. Repeatable.")] = None,
    antecedent: Annotated[Words, _option("--if", "COLUMN[=LABEL]", "Only these in an antecedent. Repeatable.")] = None,
    top: Annotated[int | None, _option("--top", "K", "Keep the K rules of the highest WRAcc.")] = None,
    prune: Annotated[
        float | None, _option("--prune", "EPS", "Drop a rule if a more general one is within EPS in confidence.")
    ] = None,
    max_rules: Annotated[int, _option("--max-rules", "N", "Stop rather than find more rules.")] = 1_000_000,
    include: Annotated[Words, _option("--include", "COLUMN", "Use only these columns. Repeatable.")] = None,
    exclude: Annotated[Words, _option("--exclude", "COLUMN", "Leave this column out. Repeatable.")] = None,
) -> dict[str, Any]:
    thresholds = {"min_support": min_support, "min_confidence": min_confidence, "min_coverage": min_coverage}
    limits = {"max_length": max_length, "top": top, "prune": prune, "max_rules": max_rules}
    thresholds |= {"min_lift": min_lift, "min_conviction": min_conviction}
    sides = {"target": _targets(target), "antecedent": _targets(antecedent)}
    return {**thresholds, **limits, **sides, "include": include, "exclude": exclude}


def table_options(
    categorical: Annotated[Words, _option("--categorical", "COLUMN", "Treat as categories. Repeatable.")] = None,
    labels: Annotated[str, _option("--labels", "N|NAME,...", "A numeric column's labels: a count, or names.")] = "3",
    spacing: Annotated[str, _option("--spacing", "quantile|uniform", "Where the labels peak.")] = "quantile",
    shape: Annotated[
        Words, _option("--shape", "COLUMN=LABEL:A,B,C[,D]", "A triangle or trapezoid of your own. Repeatable.")
    ] = None,
    partitions: Annotated[str | None, _option("--partitions", "FILE", "A TOML file of such shapes.")] = None,
    missing: Annotated[Words, _option("--missing", "WORD", "Another spelling of a missing cell. Repeatable.")] = None,
    encoding: Annotated[str | None, _option("--encoding", "NAME", "The file's encoding, such as cp1252.")] = None,
    separator: Annotated[str | None, _option("--separator", "CHARACTER", "Between cells; or tab, space.")] = None,
    decimal: Annotated[str | None, _option("--decimal", ".|,", "The decimal mark.")] = None,
    header_row: Annotated[int | None, _option("--header-row", "N", "The header's line; 0 for none.")] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The sheet of an xlsx workbook.")] = None,
    date_order: Annotated[str | None, _option("--date-order", "dmy|mdy", "How to read 01/02/2024.")] = None,
    baskets: Annotated[bool, typer.Option("--baskets", help="Read each row as a set of items.")] = False,
) -> dict[str, Any]:
    from opcheck.mining.options import read_partitions

    names = int(labels) if labels.strip().isdecimal() else [name.strip() for name in labels.split(",")]
    own = {**(read_partitions(partitions) if partitions is not None else {}), **_shapes(shape)}
    reading = {"encoding": encoding, "separator": separator, "decimal": decimal, "header_row": header_row}
    columns = {"categorical": categorical, "labels": names, "spacing": spacing, "partitions": own}
    return {**columns, **reading, "sheet": sheet, "missing": missing, "date_order": date_order, "baskets": baskets}


def taking(*groups: Callable[..., dict[str, Any]]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the options of these groups. It receives what they return as `**options`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        own = [p for p in inspect.signature(command).parameters.values() if p.kind is not p.VAR_KEYWORD]
        shared = {group: inspect.signature(group).parameters for group in groups}

        @functools.wraps(command)
        def run(**given: Any) -> None:
            for group, names in shared.items():
                given.update(group(**{name: given.pop(name) for name in names}))
            command(**given)

        parameters = [*own, *(parameter for group in shared.values() for parameter in group.values())]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def rule_items(option: str, words: list[str]) -> dict[str, str]:
    """The items of a repeated `--if COLUMN=LABEL`."""
    items: dict[str, str] = {}
    for word in words:
        column, label = _split_item(word)
        if not column or not label:
            raise InputError(f"{option} takes COLUMN=LABEL, such as PetalLength=Low, not {word!r}")
        if items.setdefault(column, label) != label:
            raise InputError(f"a rule's items come from different columns, but {option} names {column!r} twice")
    return items


def _split_item(word: str) -> tuple[str, str]:
    column, _, label = word.partition(" IS " if " IS " in word else "=")
    return column.strip(), label.strip()


def _targets(words: Words) -> dict[str, list[str]] | None:
    items = [_split_item(word) for word in words or []]
    whole = {column for column, label in items if not label}
    return {name: [b for a, b in items if a == name and a not in whole] for name, _ in items} or None


def _shapes(words: Words) -> dict[str, dict[str, list[float]]]:
    shapes: dict[str, dict[str, list[float]]] = {}
    for word in words or []:
        item, _, numbers = word.rpartition(":")
        column, label = _split_item(item)
        try:
            corners = [float(number) for number in numbers.split(",")]
        except ValueError:
            corners = []
        if not (column and label and corners):
            raise InputError(f"--shape takes COLUMN=LABEL:CORNERS, such as PetalLength=Short:0,1,3, not {word!r}")
        if shapes.setdefault(column, {}).setdefault(label, corners) != corners:
            raise InputError(f"--shape gives label {label!r} of {column!r} two shapes")
    return shapes
