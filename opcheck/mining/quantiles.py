"""The quantiles of a long column, without sorting it."""

import numpy as np

_SAMPLE = 2048
_MARGIN = 96  # over four standard deviations of a rank within the sample


def quantiles(values: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """What `np.quantile` returns, for finite values."""
    if len(values) < 6 * _SAMPLE or len(shares) > 8:
        return np.quantile(values, shares)
    sample = np.sort(values[np.random.default_rng(0).integers(len(values), size=_SAMPLE)])
    return np.array([_quantile(values, sample, share) for share in shares])


def _quantile(values: np.ndarray, sample: np.ndarray, share: float) -> float:
    """Bracket the quantile by a sample, and order only the values inside the bracket."""
    rank, fraction = divmod((len(values) - 1) * share, 1)
    centre = int(share * _SAMPLE)
    inside = values >= sample[max(centre - _MARGIN, 0)]
    start = int(rank) - (len(values) - np.count_nonzero(inside))
    inside &= values <= sample[min(centre + _MARGIN, _SAMPLE - 1)]
    bracket = values.compress(inside)
    if not 0 <= start < len(bracket) - 1:
        return float(np.quantile(values, share))
    bracket.partition([start, start + 1])
    return float(np.quantile(bracket[start : start + 2], fraction))
