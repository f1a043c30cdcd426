"""Means over all rows for many paths at once. Paths are sorted and distinct."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from opcheck.mining.items import GRADES, LAYERS, Items
from opcheck.mining.operators import Step
from opcheck.mining.pieces import STRIP, Group, any_within, groups, in_order, lines
from opcheck.mining.tiles import Tiles

Report = Callable[[float], None]  # told the share of a pass that is done
_Summer = Callable[[np.ndarray], np.ndarray]  # from a block to its part of each sum

TILE_BYTES = 2**19
BLOCK_ROWS = 76 * STRIP
THREADED_CELLS = 2**22
THREADED_ROWS = 2000  # with fewer, calls are so short that threads only take turns
# A BLAS library keeps a matrix product of at most 2**18 multiplications on one thread. Its own threads
# spin while they wait, which makes products of this size several times slower on a busy machine.
_PRODUCT_SIDES = 2**18 // STRIP
_PRODUCT_TILE, _SHORT_PRODUCT_TILE = 32, 48  # on few rows, the calls cost more than the cells that nobody wants
_PRODUCT_ROWS = 38 * STRIP
_ONES = np.ones(4096)


def _totals(
    matrix: np.ndarray, chosen: Iterable[Group], length: int, plan: Callable[[Group, int], _Summer], report: Report
) -> Iterator[tuple[Group, np.ndarray]]:
    """Each group's sums over each range of rows. `plan` is told the group and the usual length of its blocks."""
    tasks = []
    for group in chosen:
        parts = group.parts(matrix, length)
        summer = plan(group, int(parts[0].stop * group.share))
        tasks += [(group, summer, part) for part in parts]
    cells = np.cumsum([len(group.paths) * (part.stop - part.start) for group, _, part in tasks])
    threaded = len(tasks) > 1 and cells[-1] >= THREADED_CELLS and matrix.shape[1] >= THREADED_ROWS
    results = in_order(lambda task: task[1](task[0].block(matrix, task[2])), tasks, threaded)
    for (group, _, _), sums, done in zip(tasks, results, cells, strict=True):
        yield group, sums
        report(done / cells[-1])


def _row_sums(values: np.ndarray) -> np.ndarray:
    """As a product with ones, twice as quick as NumPy's sum. Unlike `@`, `dot` always frees the interpreter's lock."""
    if values.shape[1] <= 2048:
        return values.dot(_ONES[: values.shape[1]])
    length = values.shape[1] // 8
    return values.reshape(-1, length).dot(_ONES[:length]).reshape(-1, 8) @ _ONES[:8]


def _tile_size(line_bytes: int) -> int:
    """Long lines go in larger tiles, so that a thread seldom needs the interpreter's lock."""
    return TILE_BYTES * (1 if line_bytes < 2**13 else 2) // line_bytes


def means(items: Items, paths: np.ndarray, steps: Sequence[Step], report: Report) -> np.ndarray:
    """The mean of each path's memberships, joined from left to right by `steps`."""

    def plan(group: Group, length: int) -> _Summer:
        tiles = Tiles(group.paths, steps, _tile_size(8 * length))
        return lambda block: np.concatenate(list(map(_row_sums, tiles.fold(block))))

    total = np.zeros(len(paths))
    for group, sums in _totals(items.degrees, groups(paths, items.degrees), BLOCK_ROWS, plan, report):
        total[group.places] += sums
    return total / items.rows


def upper_bounds(items: Items, paths: np.ndarray, report: Report) -> np.ndarray:
    """A little more than the mean of each path's least membership, at an eighth of the memory traffic."""

    def plan(group: Group, length: int) -> _Summer:
        tiles = Tiles(group.paths, [np.minimum] * (paths.shape[1] - 1), _tile_size(length))

        def summer(block: np.ndarray) -> np.ndarray:
            layers = np.ascontiguousarray(block.reshape(len(block), LAYERS, -1).swapaxes(0, 1))
            stacked = (np.add.reduce(values, dtype=np.uint8) for values in tiles.fold(layers))
            return np.concatenate([np.add.reduce(values, axis=1, dtype=np.uint32) for values in stacked])

        return summer

    total = np.zeros(len(paths))
    for group, sums in _totals(items.coarse, groups(paths, items.coarse), BLOCK_ROWS, plan, report):
        total[group.places] += sums
    return total / (items.rows * GRADES) + 1e-9  # an exported callable may be that far above the true value


def product_means(
    items: Items,
    antecedents: np.ndarray,
    wanted: np.ndarray,
    tnorm: Step,
    weight: Callable[[np.ndarray], np.ndarray],
    report: Report,
    with_coverage: bool = True,
) -> tuple[np.ndarray, np.ndarray]:
    """The coverages, and the supports that `wanted` marks by antecedent and item, for the GMP x * weight(y)."""
    height = _PRODUCT_TILE if items.rows >= THREADED_ROWS else _SHORT_PRODUCT_TILE
    width = _PRODUCT_SIDES // height

    def plan(group: Group, _: int) -> _Summer:
        tiles = Tiles(group.paths, [tnorm] * (antecedents.shape[1] - 1), height)
        marks = any_within(wanted.take(group.places, axis=0), [span.start for span in tiles.spans])[:, group.items]
        used = np.flatnonzero(marks.any(axis=0))
        needs = [row.nonzero()[0] for row in marks[:, used]]

        def summer(block: np.ndarray) -> np.ndarray:
            sums, weights = np.zeros((len(group.paths), len(block) + 1)), weight(lines(block, used))
            for span, truths, need in zip(tiles.spans, tiles.fold(block), needs, strict=True):
                if with_coverage:
                    sums[span, -1] = _row_sums(truths)
                left = truths.reshape(len(truths), -1, STRIP).swapaxes(0, 1)
                for start in range(0, len(need), width):
                    some = need[start : start + width]
                    right = lines(weights, some).reshape(len(some), -1, STRIP).transpose(1, 2, 0)
                    sums[span, used[some]] = np.add.reduce(left @ right)
            return sums

        return summer

    totals: dict[Group, np.ndarray] = {}
    chosen = groups(antecedents, items.degrees, wanted)
    for group, sums in _totals(items.degrees, chosen, _PRODUCT_ROWS, plan, report):
        totals[group] = np.add(totals[group], sums, out=sums) if group in totals else sums
    coverages, supports = np.zeros(len(wanted)), np.zeros(wanted.shape)
    for group, sums in totals.items():
        line_of = np.zeros(wanted.shape[1], np.intp)  # a support that isn't wanted may be anything
        line_of[group.items] = np.arange(len(group.items))
        sums /= items.rows
        coverages[group.places], supports[group.places] = sums[:, -1], sums.take(line_of, axis=1)
    return coverages, supports
