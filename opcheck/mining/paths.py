"""Paths: rows of item numbers, such as an antecedent, or an antecedent followed by its consequent."""

from collections.abc import Iterator

import numpy as np


def keys(paths: np.ndarray, items: int) -> np.ndarray:
    """One value per path that sorts as the paths do, for item numbers below `items`."""
    length = paths.shape[1]
    if items**length < 2**63:
        return paths @ items ** np.arange(length - 1, -1, -1, dtype=np.int64)
    return np.ascontiguousarray(paths, ">u4").view(f"S{4 * length}").ravel()


def find(known: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each wanted key is among the sorted known keys (at least one), and whether it is there at all."""
    if known.dtype.kind == "i" and known[-1] < 32 * len(wanted):  # a table of all keys is quicker than bisection
        table = np.zeros(known[-1] + 1, np.int32)
        table[known] = np.arange(len(known))
        places = table.take(wanted, mode="clip")
    else:
        places = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return places, known[places] == wanted


def item_sets(paths: np.ndarray, items: int) -> tuple[np.ndarray, np.ndarray]:
    """The different sets of items among the paths, in order, and which of them each path is."""
    ordered = np.sort(paths, axis=1)
    _, first, which = np.unique(keys(ordered, items), return_index=True, return_inverse=True)
    return ordered[first], which


def joins(paths: np.ndarray, columns: np.ndarray, batch: int) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
    """The paths that are one item longer and have all their subsets among the sorted `paths`, in order.

    With each batch come the places of those subsets, by the item left out and by path, and the share that is done.
    """
    count = len(columns)
    known, prefixes = keys(paths, count), keys(paths[:, :-1], count)
    families = keys(np.column_stack([paths[:, :-1], np.searchsorted(columns, columns[paths[:, -1]])]), count)
    first = np.searchsorted(families, families, side="right")  # the first partner from a later column
    partners = np.searchsorted(prefixes, prefixes, side="right") - first
    ends = np.cumsum(partners)
    offsets = first - (ends - partners)
    for start in range(0, int(ends[-1]), batch):
        numbers = np.arange(start, min(start + batch, ends[-1]))
        low, high = np.searchsorted(ends, numbers[[0, -1]], side="right")
        left = np.repeat(np.arange(low, high + 1), partners[low : high + 1])[start - ends[low] + partners[low] :][
            :batch
        ]
        right = numbers + offsets[left]
        joined = np.column_stack([paths.take(left, axis=0), paths[right, -1]])
        others = [find(known, keys(np.delete(joined, item, axis=1), count)) for item in range(paths.shape[1] - 1)]
        subsets = np.array([*(places for places, _ in others), right, left])
        if others:
            whole = np.logical_and.reduce([found for _, found in others])
            joined, subsets = joined.compress(whole, axis=0), subsets.compress(whole, axis=1)
        if len(joined):
            yield joined, subsets, (numbers[-1] + 1) / ends[-1]
