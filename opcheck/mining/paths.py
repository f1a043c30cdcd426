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


def stable_order(numbers: np.ndarray) -> np.ndarray:
    """A stable `argsort` of whole numbers from 0. With its place packed into each, NumPy's quickest sort does it."""
    bits = len(numbers).bit_length()
    if numbers.dtype.kind != "i" or int(numbers.max(initial=0)) >> (63 - bits):
        return numbers.argsort(kind="stable")
    packed = numbers.astype(np.int64) << bits | np.arange(len(numbers))
    packed.sort()
    return packed & (2**bits - 1)


def item_sets(paths: np.ndarray, items: int) -> tuple[np.ndarray, np.ndarray]:
    """The different sets of items among the paths, in order, and which of them each path is."""
    ordered = np.sort(paths, axis=1)
    _, first, which = np.unique(keys(ordered, items), return_index=True, return_inverse=True)
    return ordered[first], which


def joins(paths: np.ndarray, columns: np.ndarray, batch: int) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
    """The paths that are one item longer and have all their subsets among the sorted `paths`, in order.

    With each batch come the places of those subsets, by the item left out and by path, and the share that is done.
    """
    count, lasts = len(columns), paths[:, -1].astype(np.intp)
    stems = keys(paths[:, :-1], count)
    new = np.append(True, stems[1:] != stems[:-1])
    stems, stem_of = stems[new], new.cumsum() - 1
    known = stem_of * count + lasts  # a path is known by the number of its stem and its last item
    first = known.searchsorted(stem_of * count + columns.searchsorted(columns, "right")[lasts])  # from a later column
    partners = np.append(new.nonzero()[0][1:], len(paths))[stem_of] - first
    # A subset that holds the new item has as its stem the old path without one item.
    shortened = [find(stems, keys(np.delete(paths, item, axis=1), count)) for item in range(paths.shape[1] - 1)]
    for _, found in shortened:
        partners *= found
    ends = partners.cumsum()
    offsets = first - (ends - partners)
    for start in range(0, int(ends[-1]), batch):
        numbers = np.arange(start, min(start + batch, ends[-1]))
        low, high = ends.searchsorted(numbers[[0, -1]], "right")
        skipped = start - ends[low] + partners[low]
        left = np.arange(low, high + 1).repeat(partners[low : high + 1])[skipped : skipped + batch]
        right = numbers + offsets[left]
        last = lasts[right]
        others = [find(known, stem[left] * count + last) for stem, _ in shortened]
        subsets = np.array([*(places for places, _ in others), right, left])
        if others:
            subsets = subsets.take(np.logical_and.reduce([found for _, found in others]).nonzero()[0], axis=1)
        if subsets.shape[1]:
            joined = np.column_stack([paths[low : high + 1], paths[low : high + 1, 0]]).take(subsets[-1] - low, axis=0)
            joined[:, -1] = lasts[subsets[-2]]
            yield joined, subsets, (numbers[-1] + 1) / ends[-1]
