"""Cut a pass over the rows into pieces that fit the cache, and share them among the cores."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

Task = TypeVar("Task")
Result = TypeVar("Result")

STRIP = 128  # a matrix product takes this many rows at a time
_MOST_THREADS = 4  # each takes the interpreter's lock between two NumPy calls, so more would only queue
REUSE = 2  # picking out an item's rows pays once this many paths use it ...
LEAST_BYTES = 2**19  # ... and the paths that share those rows span this much
_GROUP_BYTES = 2**21
_CACHE_LINE = 64
LONG_LINE = 2**15  # bytes; copying such a line costs more than a call for it


@dataclass(frozen=True, eq=False)
class Group:
    """Paths that are summed on the same blocks. A block has a line for each item of each segment."""

    places: np.ndarray  # among all paths
    paths: np.ndarray  # with each item as its line
    segments: list[tuple[int | None, np.ndarray]]  # the item that picks the rows, if any, and the items taken

    @property
    def items(self) -> np.ndarray:
        """The item of each line."""
        return np.concatenate([items for _, items in self.segments])

    @property
    def share(self) -> float:
        """About how much of the rows a block takes."""
        return 1 if self.segments[0][0] is None else 1 / 2

    def parts(self, matrix: np.ndarray, length: int) -> list[slice]:
        """Ranges of rows that give blocks of about `length` at most."""
        count = math.ceil(matrix.shape[1] * self.share / length)
        size = -(-matrix.shape[1] // (count * STRIP)) * STRIP
        return [slice(start, start + size) for start in range(0, matrix.shape[1], size)]

    def block(self, matrix: np.ndarray, part: slice) -> np.ndarray:
        """The memberships by line and row. The padding is 0, which adds nothing to any measure."""
        if self.share == 1:
            return lines(matrix[:, part], self.segments[0][1])
        picks = [(matrix[first, part] > 0).nonzero()[0] for first, _ in self.segments]
        unit = STRIP if len(picks) == 1 else 16
        length = -(-max(1, *map(len, picks)) // unit) * unit
        block, start = aligned((len(self.items), length), matrix.dtype), 0
        for (_, items), rows in zip(self.segments, picks, strict=True):
            segment, padded = block[start : start + len(items)], np.zeros(length, np.intp)
            padded[: len(rows)] = rows
            if matrix[0, part].nbytes < LONG_LINE:
                matrix[items, part].take(padded, 1, segment, "clip")  # "clip" spares a copy
            else:
                for item, line in zip(items.tolist(), segment, strict=True):
                    matrix[item, part].take(padded, None, line, "clip")
            segment[:, len(rows) :] = 0
            start += len(items)
        return block


def aligned(shape: tuple[int, ...], dtype: np.dtype, make: Callable[..., np.ndarray] = np.empty) -> np.ndarray:
    """An array that starts on a cache line. NumPy's own don't, and its vector loops are a quarter slower on them."""
    size = math.prod(shape) * dtype.itemsize
    memory = make(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def lines(matrix: np.ndarray, some: np.ndarray) -> np.ndarray:
    """Some lines in increasing order, side by side in memory, without a copy where they already are."""
    neighbours = some[-1] - some[0] + 1 == len(some)
    if neighbours and matrix.flags.c_contiguous:
        return matrix[some[0] : some[-1] + 1]
    copy = aligned((len(some), matrix.shape[1]), matrix.dtype)
    if matrix.flags.c_contiguous:
        return matrix.take(some, 0, copy, "clip")
    for item, line in zip(some.tolist(), copy, strict=True):  # `take` would first copy all the lines
        line[:] = matrix[item]
    return copy


def groups(paths: np.ndarray, matrix: np.ndarray, wanted: np.ndarray | None = None) -> Iterator[Group]:
    """T(0, y) = G(0, y) = 0, and a label is 0 on about half of the rows, so a path's first item rules them out.

    `wanted` marks the further items that each of the sorted paths is multiplied by. A group then has one segment.
    """
    firsts, starts, counts = _stretches(paths[:, 0])
    cells = paths + np.repeat(np.arange(len(firsts)) * len(matrix), counts)[:, None]
    used = np.zeros((len(firsts), len(matrix)), bool)
    used.reshape(-1)[cells.reshape(-1)] = True
    line_bytes, uses, least = matrix[:1].nbytes, counts, LEAST_BYTES
    if wanted is not None:
        used |= any_within(wanted, starts)
        uses, least = 4 * counts // 3, 8 * LEAST_BYTES
    widths = used.sum(axis=1)
    picking = (uses >= REUSE * widths) & (counts * line_bytes >= least)
    chosen = np.flatnonzero(picking)
    numbers = np.cumsum(widths[chosen]) * line_bytes // _GROUP_BYTES if wanted is None else chosen
    for _, start, count in zip(*_stretches(numbers), strict=True):
        some = chosen[start : start + count].tolist()
        places = np.concatenate([np.arange(starts[k], starts[k] + counts[k]) for k in some])
        line_of = np.cumsum(used[some[0] : some[-1] + 1] & picking[some[0] : some[-1] + 1, None]) - 1
        own = line_of.take(cells.take(places, axis=0) - some[0] * len(matrix))
        yield Group(places, own, [(firsts[k], used[k].nonzero()[0]) for k in some])
    if len(places := np.flatnonzero(np.repeat(~picking, counts))):
        rest = used[~picking].any(axis=0)
        yield Group(places, (rest.cumsum() - 1).take(paths.take(places, axis=0)), [(None, np.flatnonzero(rest))])


def any_within(marks: np.ndarray, starts: Sequence[int] | np.ndarray) -> np.ndarray:
    """For each range of a matrix's lines, the columns that have a mark. Eight marks are joined at a time."""
    words = np.zeros((len(marks), -(-marks.shape[1] // 8)), np.uint64)
    words.view(bool)[:, : marks.shape[1]] = marks
    return np.bitwise_or.reduceat(words, starts).view(bool)[:, : marks.shape[1]]


def _stretches(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The different values among sorted numbers, where each starts, and how often it comes."""
    counts = np.bincount(numbers)
    values = counts.nonzero()[0]
    return values, (counts.cumsum() - counts)[values], counts[values]


def keep_freed_memory() -> None:
    """The GNU C library hands large arrays back to the system at once, and each page of the next one costs a fault.

    It raises its idea of large to the largest array freed so far, and this one is never touched.
    """
    np.empty(2**24, np.uint8)


def in_order(work: Callable[[Task], Result], tasks: Iterable[Task], threaded: bool) -> Iterator[Result]:
    """Like `map`. The order is fixed, so that sums round the same way on any number of cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if cores == 1 or not threaded:
        yield from map(work, tasks)
        return
    with ThreadPoolExecutor(min(cores, _MOST_THREADS)) as pool:
        ahead: deque[Future[Result]] = deque()
        for task in tasks:
            ahead.append(pool.submit(work, task))
            if len(ahead) > 2 * _MOST_THREADS:  # few results wait in memory, and Ctrl-C waits for few tasks
                yield ahead.popleft().result()
        for future in ahead:
            yield future.result()
