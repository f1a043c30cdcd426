"""Rows that are sets of items, such as purchases: an item's place in its row means nothing."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import pandas as pd

from opcheck.errors import InputError, notice
from opcheck.tables.arguments import listing, option
from opcheck.tables.cells import MISSING, report_spellings, tidy
from opcheck.tables.numbers import is_number
from opcheck.tables.options import ReadOptions


@dataclass(frozen=True)
class Baskets:
    count: int
    holders: dict[str, list[int]]  # the baskets that hold each item


def baskets_of_text(text: str, options: ReadOptions, name: str) -> Baskets:
    try:
        rows = list(_rows(text, options.separator))[options.header_row or 0 :]
    except csv.Error as error:
        raise InputError(f"{name} can't be split into items ({error}); look for a quote that isn't closed") from None
    baskets = _baskets((row for row in rows if any(row)), options, name)
    first = [len(holders) for holders in baskets.holders.values() if holders[0] == 0]
    if options.header_row is None and baskets.count > 2 and set(first) == {1}:
        notice(f"{name}: the first row counts as a basket; if it is a header, set {option('header_row')} to 1")
    return baskets


def baskets_of_frame(table: pd.DataFrame, options: ReadOptions, name: str) -> Baskets:
    """A cell holds an item, or a list of them."""

    def items(cells: Iterable[object]) -> list[str]:
        listed = (item for cell in cells for item in (cell if pd.api.types.is_list_like(cell) else [cell]))  # type: ignore[attr-defined]
        return [
            tidy(str(item)).removesuffix(".0" * isinstance(item, float)) for item in listed if pd.isna(item) is not True
        ]

    return _baskets(map(items, table.itertuples(index=False)), options, name)


def _rows(text: str, separator: str | None) -> Iterable[list[str]]:
    if separator is None:
        lines = text[: 2**16].split("\n")
        holding = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
        separator = max(holding, key=holding.__getitem__) if any(holding.values()) else " "
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    return ([tidy(cell) for cell in cells] for cells in reader)


def _baskets(rows: Iterable[Sequence[str]], options: ReadOptions, name: str) -> Baskets:
    holders: dict[str, list[int]] = defaultdict(list)
    count = 0
    for count, row in enumerate(rows, 1):
        for item in dict.fromkeys(filter(None, row)):
            holders[item].append(count - 1)
    if not holders:
        raise InputError(f"{name} holds no item")
    declared = {tidy(word).casefold() for word in options.missing}
    kept = (*options.include, *options.categorical)
    absent = [item for item in holders if item.casefold() in MISSING and item not in kept]
    if absent:
        notice(
            f"{name}: {listing(absent)} is no item but a missing cell; to keep it, name it in {option('categorical')}"
        )
    report_spellings(name, holders)
    return Baskets(count, {i: rows for i, rows in holders.items() if i not in absent and i.casefold() not in declared})


def check_for_baskets(head: str, options: ReadOptions, name: str) -> None:
    """Speak up if the same words turn up in different columns, and never twice in a row."""
    try:
        rows = [row for row in islice(_rows(head, options.separator), 200) if any(row)]
    except csv.Error:
        return
    baskets = [[cell for cell in row if cell.casefold() not in MISSING] for row in rows]
    if len(rows) < 4 or any(row[: len(basket)] != basket for row, basket in zip(rows, baskets, strict=True)):
        return
    counts = Counter(item for basket in baskets for item in basket)
    places = Counter(item for item, _ in {(item, k) for basket in baskets for k, item in enumerate(basket)})
    lengths = set(map(len, baskets))
    if (
        sum(len(set(basket)) < len(basket) for basket in baskets) > len(baskets) / 20
        or sum(count for item, count in counts.items() if places[item] > 1) <= counts.total() / 3
        or any(is_number(item) and (len(lengths) < 4 or not item.isdecimal()) for item in counts)
    ):
        return
    doubt = f"{name} looks like baskets, with the same items at different places in a row"
    advice = f"To read each row as a set of items, set {option('baskets')}"
    if len(lengths) > 1 and (len(rows[0]) < max(lengths) or any(counts[item] > 1 for item in baskets[0])):
        raise InputError(f"{doubt}. {advice}; to read columns, set {option('header_row')}")
    notice(f"{doubt}, and is read as columns. {advice}")
