"""The quantiles of a column, without sorting it."""

from collections.abc import Iterable

import numpy as np


def quantiles(values: np.ndarray, shares: Iterable[float]) -> list[float]:
    """What `np.quantile` returns for finite values and increasing shares. NumPy is quicker with one rank at a time."""
    short = len(values) < 4096
    values, start, found = np.sort(values) if short else values.copy(), 0, []
    for share in shares:
        whole, fraction = divmod((len(values) - 1) * share, 1)
        rank = int(whole)
        if not short:
            values[start:].partition(rank - start)
        start, low = rank, float(values[rank])
        high = low if not fraction else float(values[rank + 1] if short else values[rank + 1 :].min())
        found.append(low + (high - low) * fraction if fraction < 0.5 else high - (high - low) * (1 - fraction))
    return found
