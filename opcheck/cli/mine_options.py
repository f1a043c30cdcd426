"""The options that `mine`, `measure` and `compare` share."""

from dataclasses import dataclass
from typing import Annotated, Any

from opcheck.cli.declaring import Words, argument, flag, option
from opcheck.errors import InputError

Data = Annotated[str, argument("DATA", "A table: CSV, TSV, ARFF, KEEL, xlsx or Parquet.")]
Crisp = Annotated[bool, flag("--crisp", "Give each value only its largest label.")]
Show = Annotated[Words, option("--show", "lift|conviction", "Add this measure. Repeatable.")]
IncludeInadequate = Annotated[
    bool, flag("--include-inadequate", "Accept a pair that fails only TC or MTC, and mark it.")
]


@dataclass(frozen=True)
class Search:
    """Which rules are wanted."""

    min_support: Annotated[float, option("--min-support", "SHARE", "Least support.")] = 0.3
    min_confidence: Annotated[float, option("--min-confidence", "SHARE", "Least confidence.")] = 0.8
    min_coverage: Annotated[float | None, option("--min-coverage", "SHARE", "Least coverage.")] = None
    min_lift: Annotated[float | None, option("--min-lift", "NUMBER", "Least lift.")] = None
    min_conviction: Annotated[float | None, option("--min-conviction", "NUMBER", "Least conviction.")] = None
    max_length: Annotated[int, option("--max-length", "N", "Most items in an antecedent.")] = 3
    target: Annotated[Words, option("--target", "COLUMN[=LABEL]", "Only this consequent. Repeatable.")] = None
    antecedent: Annotated[Words, option("--if", "COLUMN[=LABEL]", "Only these in an antecedent. Repeatable.")] = None
    top: Annotated[int | None, option("--top", "K", "Keep the K rules of the highest WRAcc.")] = None
    prune: Annotated[
        float | None, option("--prune", "EPS", "Drop a rule if a more general one is within EPS in confidence.")
    ] = None
    max_rules: Annotated[int, option("--max-rules", "N", "Stop rather than find more rules.")] = 1_000_000
    include: Annotated[Words, option("--include", "COLUMN", "Use only these columns. Repeatable.")] = None
    exclude: Annotated[Words, option("--exclude", "COLUMN", "Leave this column out. Repeatable.")] = None

    def keywords(self) -> dict[str, Any]:
        return vars(self) | {"target": _targets(self.target), "antecedent": _targets(self.antecedent)}


@dataclass(frozen=True)
class Reading:
    """How the table is read, and how its columns get their labels."""

    categorical: Annotated[Words, option("--categorical", "COLUMN", "Treat as categories. Repeatable.")] = None
    labels: Annotated[str, option("--labels", "N|NAME,...", "A numeric column's labels: a count, or names.")] = "3"
    spacing: Annotated[str, option("--spacing", "quantile|uniform", "Where the labels peak.")] = "quantile"
    shape: Annotated[
        Words, option("--shape", "COLUMN=LABEL:A,B,C[,D]", "A triangle or trapezoid of your own. Repeatable.")
    ] = None
    partitions: Annotated[str | None, option("--partitions", "FILE", "A TOML file of such shapes.")] = None
    missing: Annotated[Words, option("--missing", "WORD", "Another spelling of a missing cell. Repeatable.")] = None
    encoding: Annotated[str | None, option("--encoding", "NAME", "The file's encoding, such as cp1252.")] = None
    separator: Annotated[str | None, option("--separator", "CHARACTER", "Between cells; or tab, space.")] = None
    decimal: Annotated[str | None, option("--decimal", ".|,", "The decimal mark.")] = None
    header_row: Annotated[int | None, option("--header-row", "N", "The header's line; 0 for none.")] = None
    sheet: Annotated[str | None, option("--sheet", "NAME", "The sheet of an xlsx workbook.")] = None
    date_order: Annotated[str | None, option("--date-order", "dmy|mdy", "How to read 01/02/2024.")] = None
    baskets: Annotated[bool, flag("--baskets", "Read each row as a set of items.")] = False

    def keywords(self) -> dict[str, Any]:
        from opcheck.mining.options import read_partitions

        given = dict(vars(self))
        from_file = {} if self.partitions is None else read_partitions(self.partitions)
        names = (
            int(self.labels) if self.labels.strip().isdecimal() else [name.strip() for name in self.labels.split(",")]
        )
        own = from_file | _shapes(given.pop("shape"))
        return given | {"labels": names, "partitions": own}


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
