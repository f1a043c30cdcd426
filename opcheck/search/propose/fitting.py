"""Assemble candidate formulas into a short Piecewise that is right at some samples. It is proved afterwards."""

from collections.abc import Callable, Iterable
from itertools import combinations

import numpy as np

from opcheck.search.generic import cost
from opcheck.symbolic.floats import FloatEvaluator
from opcheck.symbolic.pieces import joined
from opcheck.verifier.term import TRUE, Term, all_of, eq, le, lt, make, ne

_MAX_PIECES = 40
_DEFAULTS = 4  # candidates tried as the last piece
_MAX_COMBINED = 8
Masks = dict[Term, np.ndarray]


def fitted(
    samples: dict[str, np.ndarray],
    candidates: Iterable[Term],
    is_right: Callable[[np.ndarray], np.ndarray],
    comparable: Iterable[tuple[Term, Term]],
) -> Term | None:
    """`is_right` judges a candidate's values at the samples. Guards compare the pairs of `comparable`."""
    evaluator, shape = FloatEvaluator(samples), next(iter(samples.values())).shape

    def values(term: Term) -> np.ndarray:
        return np.broadcast_to(evaluator.value(term), shape)

    right = _essential({c: is_right(values(c)) for c in candidates})
    if not right:
        return None
    pairs = list(combinations(right, 2)) if len(right) <= _MAX_COMBINED else []
    extremes = [make(op, a, b) for a, b in pairs if not (a.is_constant or b.is_constant) for op in ("min", "max")]
    right |= {extreme: is_right(values(extreme)) for extreme in extremes}
    tests = [
        test
        for a, b in sorted([*comparable, *pairs], key=lambda pair: cost(pair[0]) + cost(pair[1]))
        for test in (eq(a, b), le(a, b), le(b, a), lt(a, b), lt(b, a), ne(a, b))
        if test.variables
    ]
    guards = {test: values(test) for test in tests}
    defaults = sorted(right, key=lambda c: -int(right[c].sum()))[:_DEFAULTS]
    found = [formula for default in defaults if (formula := _with_exceptions(default, right, guards)) is not None]
    return min(found, key=cost, default=None)


def _essential(right: Masks) -> Masks:
    """Without the candidates that are right only where others are too, the longest dropped first."""
    kept = dict(right)
    cover = np.sum([*right.values()], axis=0)
    for candidate in sorted(right, key=lambda c: (right[c].sum() * (cost(c) > 1), -cost(c))):
        if cost(candidate) > 1 and (cover[right[candidate]] > 1).all():
            cover = cover - kept.pop(candidate)
    return {c: kept[c] for c in sorted(kept, key=cost) if kept[c].any()}


def _with_exceptions(default: Term, right: Masks, guards: Masks) -> Term | None:
    remaining = np.any([*right.values()], axis=0)  # where no candidate is right, rounding is the likely cause
    pieces: list[tuple[Term, Term]] = []
    while (wanted := remaining & ~right[default]).any():
        usable = {guard: truth == 1 for guard, truth in guards.items() if not np.isnan(truth[remaining]).any()}
        options = []
        for value, mask in right.items():
            if parts := _separating(wanted & mask, remaining & ~mask, usable):
                guard, met = all_of(*parts), np.all([usable[part] for part in parts], axis=0)
                options.append(((wanted & met).sum() / (cost(guard) + cost(value)), value, guard, met))
        if not options or len(pieces) == _MAX_PIECES:
            return None
        _, value, guard, met = max(options, key=lambda option: option[0])
        pieces.append((value, guard))
        remaining = remaining & ~met
    return joined([*pieces, (default, TRUE)])


def _separating(inside: np.ndarray, outside: np.ndarray, guards: Masks) -> list[Term]:
    """Guards that together hold at many samples inside and at none outside, chosen by information gain."""
    if not inside.any() or not guards:
        return []
    names, table = list(guards), np.array([*guards.values()])
    chosen, good, bad = [], table[:, inside], table[:, outside]
    while bad.shape[1]:
        kept, wrong = good.sum(axis=1), bad.sum(axis=1)
        before = good.shape[1] / (good.shape[1] + bad.shape[1])
        gain = kept * np.log(np.maximum(kept, 1e-9) / np.maximum(kept + wrong, 1) / before)
        # A guard that loses nothing comes first: it is part of the true border, not an accident of the samples.
        lossless = gain * (kept == good.shape[1])
        best = int(np.argmax(lossless if lossless.max() > 0 else gain))
        if gain[best] <= 0:
            return []
        chosen.append(best)
        good, bad = good[:, good[best]], bad[:, bad[best]]
    for index in sorted(chosen, key=lambda i: -cost(names[i])):
        others = [other for other in chosen if other != index]
        if others and not table[others][:, outside].all(axis=0).any():
            chosen = others
    return sorted((names[index] for index in chosen), key=lambda guard: sorted(guard.variables))
