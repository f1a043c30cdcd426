"""The membership matrix: one vector per item, which is a column with one of its labels."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from opcheck.errors import InputError
from opcheck.mining.columns import Column
from opcheck.tables.arguments import notice, option

SLACK = 1e-12  # thresholds are inclusive, whatever the rounding
STRIP = 128  # a block's length is a multiple of this
GRADES = 31  # memberships are rounded up to this many steps ...
LAYERS = 8  # ... so that this many of them add up within one byte
_BLOCK = 2048
_COARSE_BLOCKS = 8
_BATCH = 16  # blocks partitioned at a time, so that the intermediate vectors stay in the cache


@dataclass(frozen=True)
class Items:
    """Rows are cut into blocks that fit the cache. The padding is 0, which adds nothing to any measure."""

    rows: int
    blocks: np.ndarray  # [block, item, row within the block]
    ids: np.ndarray  # each item's place in `item_names`
    columns: np.ndarray  # each item's column, as a number
    means: np.ndarray

    @cached_property
    def coarse(self) -> np.ndarray:
        """The memberships rounded up to GRADES steps, a byte each: [block, layer, item, row]."""
        count, items, length = self.blocks.shape
        blocks = -(-count // _COARSE_BLOCKS)
        merged = -(-count // blocks)
        coarse = np.zeros((blocks, LAYERS, items, merged, length // LAYERS), np.uint8)
        scaled = np.empty((items, length))
        for index, block in enumerate(self.blocks):
            np.ceil(np.multiply(block, GRADES, out=scaled), out=scaled)
            coarse[index // merged, :, :, index % merged] = scaled.reshape(items, LAYERS, -1).swapaxes(0, 1)
        return coarse.reshape(blocks, LAYERS, items, -1)


def item_names(columns: Iterable[Column]) -> list[tuple[str, str]]:
    return [(column.partition.column, label) for column in columns for label in column.partition.labels]


def build_items(columns: Mapping[str, Column], least_mean: float, crisp: bool) -> Items:
    """The items whose mean membership reaches `least_mean`, apart from those that hold of every row."""
    rows = len(next(iter(columns.values())).values)
    count = -(-rows // _BLOCK)
    length = -(-rows // (count * STRIP)) * STRIP
    frequent = [_possible_labels(column, least_mean) for column in columns.values()]
    try:
        blocks = np.empty((-(-rows // length), sum(map(len, frequent)), length))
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
        means = _fill(blocks[:, start : start + len(labels)], column, labels, crisp) / rows
        for slot, (label, mean) in enumerate(zip(labels, means, strict=True), start):
            if mean >= 1:
                name, text = column.partition.column, column.partition.labels[label]
                notice(f"{name!r} is {text!r} on every row, so that label is left out")
            elif mean >= least_mean - SLACK:
                if slot != len(kept):
                    blocks[:, len(kept)] = blocks[:, slot]
                kept.append((first_id + label, number, mean))
        first_id += len(column.partition.labels)
    ids, numbers, kept_means = np.array(kept).reshape(-1, 3).T
    return Items(rows, blocks[:, : len(kept)], ids.astype(np.int32), numbers.astype(np.int32), kept_means)


def _possible_labels(column: Column, least_mean: float) -> np.ndarray:
    """Rare categories are counted out first: there may be too many to give each a vector."""
    if column.partition.shapes:
        return np.arange(len(column.partition.labels))
    return np.flatnonzero(np.bincount(column.values + 1)[1:] / len(column.values) >= least_mean - SLACK)


def _fill(blocks: np.ndarray, column: Column, labels: np.ndarray, crisp: bool) -> np.ndarray:
    """Write the labels' memberships into `blocks`, and return each label's sum."""
    length = blocks.shape[2]
    sums = np.zeros(len(labels))
    for start in range(0, len(blocks), _BATCH):
        values = column.values[start * length : (start + _BATCH) * length]
        degrees = column.partition.memberships(values, crisp) if column.partition.shapes else values == labels[:, None]
        sums += degrees.sum(axis=1)
        whole, rest = divmod(len(values), length)
        blocks[start : start + whole] = degrees[:, : whole * length].reshape(len(labels), whole, length).swapaxes(0, 1)
        if rest:
            blocks[-1, :, :rest] = degrees[:, -rest:]
            blocks[-1, :, rest:] = 0
    return sums
