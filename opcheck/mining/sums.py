"""Means over all rows for many paths at once, in tiles of paths and blocks of rows that fit the cache."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from opcheck.mining.items import GRADES, STRIP, Items
from opcheck.mining.operators import Step, minimum

Report = Callable[[float], None]  # told the share of a pass that is done

_TILE_BYTES = 2**18
# A BLAS library keeps a matrix product of at most 2**18 multiplications on one thread. Its own threads
# spin while they wait, which makes products of this size several times slower on a busy machine.
_PRODUCT_SIDES = 2**18 // STRIP
_PRODUCT_TILE = 32


class _Tiles:
    """Folds sorted paths through `steps`, a tile at a time. A prefix that neighbours share is computed once."""

    def __init__(self, paths: np.ndarray, steps: Sequence[Step], blocks: np.ndarray, size: int | None = None) -> None:
        self._paths = paths
        self._shape = (*blocks.shape[1:-2], -1, blocks.shape[-1])
        self._cells = blocks[0, ..., 0, :].size
        size = size or max(1, _TILE_BYTES // (self._cells * blocks.itemsize))
        self.spans = [slice(start, start + size) for start in range(0, len(paths), size)]
        self._buffers = np.empty((3, min(size, len(paths)) * self._cells), blocks.dtype)
        self._levels = []
        new = np.ones(paths.shape, bool)
        np.logical_or.accumulate(paths[1:] != paths[:-1], axis=1, out=new[1:])
        new[::size] = True
        parents = paths[:, 0]
        for depth, step in enumerate(steps, 1):
            nodes = np.flatnonzero(new[:, depth])
            numbers = np.cumsum(new[:, depth]) - 1
            edges = [*numbers[::size].tolist(), len(nodes)]
            self._levels.append((step, parents[nodes].astype(np.intp), paths[nodes, depth].astype(np.intp), edges))
            parents = numbers - np.repeat(numbers[::size], size)[: len(paths)]

    def _gather(self, source: np.ndarray, rows: np.ndarray, buffer: int) -> np.ndarray:
        out = self._buffers[buffer, : len(rows) * self._cells].reshape(self._shape)
        return source.take(rows, axis=-2, out=out, mode="clip")  # "clip" spares a copy

    def fold(self, block: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
        for tile, span in enumerate(self.spans):
            values = block if self._levels else self._gather(block, self._paths[span, 0], 0)
            for depth, (step, parents, items, edges) in enumerate(self._levels):
                nodes = slice(edges[tile], edges[tile + 1])
                values = self._gather(values, parents[nodes], depth % 2)
                step(values, self._gather(block, items[nodes], 2))
            yield span, values


def _reported(blocks: np.ndarray, report: Report) -> Iterator[np.ndarray]:
    for done, block in enumerate(blocks, 1):
        yield block
        report(done / len(blocks))


def means(items: Items, paths: np.ndarray, steps: Sequence[Step], report: Report) -> np.ndarray:
    """The mean of each path's memberships, joined from left to right by `steps`. Paths are sorted and distinct."""
    sums = np.zeros(len(paths))
    tiles = _Tiles(paths, steps, items.blocks)
    for block in _reported(items.blocks, report):
        for span, values in tiles.fold(block):
            sums[span] += np.einsum("ij->i", values)
    return sums / items.rows


def upper_bounds(items: Items, paths: np.ndarray, report: Report) -> np.ndarray:
    """A little more than the mean of each path's least membership, at an eighth of the memory traffic."""
    sums = np.zeros(len(paths))
    tiles = _Tiles(paths, [minimum] * (paths.shape[1] - 1), items.coarse)
    for block in _reported(items.coarse, report):
        for span, values in tiles.fold(block):
            sums[span] += np.einsum("ij->i", np.add.reduce(values, dtype=np.uint8), dtype=np.uint32)
    return sums / (items.rows * GRADES) + 1e-9  # an exported callable may be that far above the true value


def product_means(
    items: Items,
    antecedents: np.ndarray,
    wanted: np.ndarray,
    tnorm: Step,
    weight: Callable[[np.ndarray], np.ndarray],
    report: Report,
) -> tuple[np.ndarray, np.ndarray]:
    """The coverages, and the supports that `wanted` marks by antecedent and item, for the GMP x * weight(y)."""
    used = np.flatnonzero(wanted.any(axis=0))
    tiles = _Tiles(antecedents, [tnorm] * (antecedents.shape[1] - 1), items.blocks, _PRODUCT_TILE)
    width = _PRODUCT_SIDES // _PRODUCT_TILE
    needs = [np.flatnonzero(wanted[span, used].any(axis=0)) for span in tiles.spans]
    sums = [np.zeros((len(antecedents[span]), len(need))) for span, need in zip(tiles.spans, needs, strict=True)]
    coverages = np.zeros(len(antecedents))
    for block in _reported(items.blocks, report):
        weights = weight(block if len(used) == len(block) else block[used])
        for (span, truths), need, total in zip(tiles.fold(block), needs, sums, strict=True):
            coverages[span] += np.einsum("ij->i", truths)
            left = truths.reshape(len(truths), -1, STRIP).swapaxes(0, 1)
            for start in range(0, len(need), width):
                right = _rows(weights, need[start : start + width])
                total[:, start : start + width] += (left @ right.reshape(len(right), -1, STRIP).transpose(1, 2, 0)).sum(
                    0
                )
    supports = np.zeros(wanted.shape)
    for span, need, total in zip(tiles.spans, needs, sums, strict=True):
        supports[span, used[need]] = total
    return coverages / items.rows, supports / items.rows


def _rows(matrix: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Some rows in increasing order, without a copy where they are neighbours."""
    return matrix[rows[0] : rows[-1] + 1] if rows[-1] - rows[0] + 1 == len(rows) else matrix[rows]
