"""Paths: rows of item numbers, such as an antecedent, or an antecedent followed by its consequent."""

import numpy as np


def keys(paths: np.ndarray, items: int) -> np.ndarray:
    """One value per path that sorts as the paths do, for item numbers below `items`."""
    length = paths.shape[1]
    if items**length < 2**63:
        return paths @ items ** np.arange(length - 1, -1, -1, dtype=np.int64)
    return np.ascontiguousarray(paths, ">u4").view(f"S{4 * length}").ravel()


def find(known: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each wanted key is among the sorted known keys (at least one), and whether it is there at all."""
    places = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return places, known[places] == wanted


def item_sets(paths: np.ndarray, items: int) -> tuple[np.ndarray, np.ndarray]:
    """The different sets of items among the paths, in order, and which of them each path is."""
    ordered = np.sort(paths, axis=1)
    _, first, which = np.unique(keys(ordered, items), return_index=True, return_inverse=True)
    return ordered[first], which
