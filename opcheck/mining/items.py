"""The membership matrix: one vector per item, which is a column with one of its labels."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from opcheck.errors import InputError, notice
from opcheck.mining.columns import Column
from opcheck.mining.pieces import STRIP, aligned
from opcheck.tables.arguments import option

SLACK = 1e-12  # thresholds are inclusive, whatever the rounding
GRADES = 31  # memberships are rounded up to this many steps ...
LAYERS = 8  # ... so that this many of them add up within one byte
_BATCH = 2**15  # rows partitioned at a time, so that the intermediate vectors stay in the cache


@dataclass(frozen=True)
class Items:
    rows: int
    degrees: np.ndarray  # by item and row, padded with 0 to a multiple of STRIP rows
    ids: np.ndarray  # each item's place in `item_names`
    columns: np.ndarray  # each item's column, as a number
    means: np.ndarray

    @cached_property
    def coarse(self) -> np.ndarray:
        """The memberships rounded up to GRADES steps, a byte each."""
        degrees = self.degrees.reshape(-1)
        coarse = np.empty(len(degrees), np.uint8)
        for start in range(0, len(degrees), _BATCH):
            scaled = degrees[start : start + _BATCH] * GRADES
            coarse[start : start + _BATCH] = np.ceil(scaled, out=scaled)
        return coarse.reshape(self.degrees.shape)


def item_names(columns: Iterable[Column]) -> list[tuple[str, str]]:
    return [(column.partition.column, label) for column in columns for label in column.partition.labels]


def build_items(columns: Mapping[str, Column], least_mean: float, crisp: bool) -> Items:
    """The items whose mean membership reaches `least_mean`, apart from those that hold of every row."""
    rows = next(iter(columns.values())).rows
    frequent = [_possible_labels(column, least_mean) for column in columns.values()]
    try:
        degrees = aligned((sum(map(len, frequent)), -(-rows // STRIP) * STRIP), np.dtype(float), np.zeros)
    except MemoryError:
        most, name = max(zip(map(len, frequent), columns, strict=True))
        raise InputError(
            f"the memberships don't fit in memory; column {name!r} alone has {most:,} labels. "
            f"Raise {option('min_support')}, or leave columns out with {option('exclude')}"
        ) from None
    kept: list[tuple[int, int, float]] = []
    first_id = 0
    for number, (column, labels) in enumerate(zip(columns.values(), frequent, strict=True)):
        start = len(kept)
        means = _fill(degrees[start : start + len(labels)], column, labels, crisp) / rows
        for slot, (label, mean) in enumerate(zip(labels, means, strict=True), start):
            if mean >= 1:
                name, text = column.partition.column, column.partition.labels[label]
                notice(f"{name!r} is {text!r} on every row, so that label is left out")
            elif mean >= least_mean - SLACK:
                if slot != len(kept):
                    degrees[len(kept)] = degrees[slot]
                kept.append((first_id + label, number, mean))
        first_id += len(column.partition.labels)
    ids, numbers, kept_means = np.array(kept).reshape(-1, 3).T
    return Items(rows, degrees[: len(kept)], ids.astype(np.int32), numbers.astype(np.int32), kept_means)


def _possible_labels(column: Column, least_mean: float) -> np.ndarray:
    """Rare categories are counted out first: there may be too many to give each a vector."""
    if column.partition.shapes:
        return np.arange(len(column.partition.labels))
    return np.flatnonzero(column.shares() >= least_mean - SLACK)


def _fill(degrees: np.ndarray, column: Column, labels: np.ndarray, crisp: bool) -> np.ndarray:
    """Write the labels' memberships into `degrees`, and return each label's sum."""
    sums = np.zeros(len(labels))
    every = column.values if len(labels) else np.empty(0)
    for start in range(0, len(every), _BATCH):
        values = every[start : start + _BATCH]
        part = degrees[:, start : start + len(values)]
        if column.partition.shapes:
            column.partition.memberships(values, crisp, out=part)
        else:
            np.equal(values, labels[:, None], out=part)
        sums += part.sum(axis=1)
    return sums
