"""Join the memberships of many paths on one block of rows, in tiles that fit the cache."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from opcheck.mining.operators import Step
from opcheck.mining.pieces import aligned

CALL_CELLS = 2000  # a call into NumPy costs as much as copying two operands of this many doubles


class Tiles:
    """Folds sorted paths through `steps`, at most `size` at a time. A prefix that paths share is computed once."""

    def __init__(self, paths: np.ndarray, steps: Sequence[Step], size: int) -> None:
        self._steps, self._size = steps, max(1, min(size, len(paths)))
        self._items = np.ascontiguousarray(paths[:, -1], np.intp)
        self._prefixes: Tiles | None = None
        self._parents, edges = paths[:, 0].astype(np.intp), [0, len(paths)]
        if len(steps) > 1:
            new = np.zeros(len(paths), bool)
            new[0] = True
            for column in paths.T[:-1]:
                new[1:] |= column[1:] != column[:-1]
            self._prefixes = Tiles(paths.compress(new, axis=0)[:, :-1], steps[:-1], size)
            self._parents = new.cumsum() - 1
            firsts = [span.start for span in self._prefixes.spans]
            edges = [*self._parents.searchsorted(firsts).tolist(), len(paths)]
            for first, (start, end) in zip(firsts, pairwise(edges), strict=True):
                self._parents[start:end] -= first  # a place within the parent's tile
        self._families = [_cut(start, end, self._size) for start, end in pairwise(edges)]
        self.spans: list[slice] = [span for family in self._families for span in family]

    @cached_property
    def _runs(self) -> list[tuple[int, int, int]]:
        """The paths of one tile that share their prefix and end in neighbouring items: the first, and how many."""
        new = np.ones(len(self._items) + 1, bool)
        new[1:-1] = (self._parents[1:] != self._parents[:-1]) | (self._items[1:] != self._items[:-1] + 1)
        new[[span.start for span in self.spans]] = True
        edges = new.nonzero()[0]
        starts, lengths = edges[:-1], edges[1:] - edges[:-1]
        return list(zip(self._parents[starts].tolist(), self._items[starts].tolist(), lengths.tolist(), strict=True))

    def fold(self, block: np.ndarray) -> Iterator[np.ndarray]:
        """The values of each span. The last two axes are the item, or the path, and the row."""
        step = self._steps[-1] if self._steps else None
        shape, cells = (*block.shape[:-2], -1, block.shape[-1]), block.size // block.shape[-2]
        runs = iter(self._runs) if isinstance(step, np.ufunc) and block.ndim == 2 and cells > CALL_CELLS else None
        left, right = aligned((2, self._size * cells), block.dtype)
        sources = self._prefixes.fold(block) if self._prefixes else [block]
        for source, family in zip(sources, self._families, strict=True):
            for span in family:
                end, done = (span.stop - span.start) * cells, 0
                values = left[:end].reshape(shape)
                if not step and self._items[span.stop - 1] - self._items[span.start] == span.stop - span.start - 1:
                    values = block[..., self._items[span.start] : self._items[span.stop - 1] + 1, :]
                elif runs and step:
                    while done < len(values):
                        parent, item, length = next(runs)
                        if length == 1:  # spares NumPy the set-up for broadcasting
                            step(source[parent], block[item], out=values[done])
                        else:
                            step(source[parent], block[item : item + length], out=values[done : done + length])
                        done += length
                else:
                    source.take(self._parents[span], -2, values, "clip")  # "clip" spares a copy
                    if step:
                        step(values, block.take(self._items[span], -2, right[:end].reshape(shape), "clip"), out=values)
                yield values


def _cut(start: int, end: int, most: int) -> list[slice]:
    count = -(-(end - start) // most)
    return [slice(start + (end - start) * k // count, start + (end - start) * (k + 1) // count) for k in range(count)]
