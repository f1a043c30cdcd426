"""A progress bar on standard error, which appears only once a run has proved long."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

PATIENCE = 1.0  # seconds


def _in_notebook() -> bool:
    """A program that merely imports Jupyter's packages is none."""
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


class Progress:
    def __init__(self, wanted: bool | None = False) -> None:
        """By default a terminal or a notebook gets the bar, and a pipe doesn't."""
        if wanted is None:
            wanted = _in_notebook() or (sys.stderr is not None and sys.stderr.isatty())
        self._due = time.monotonic() + PATIENCE if wanted else float("inf")
        self._bar: Any = None
        self.begin("")

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def begin(self, title: str) -> None:
        self._title, self._start, self._end = title, 0.0, 0.0

    def batch_ends_at(self, share: float) -> None:
        self._start, self._end = self._end, share

    def part(self, start: float, end: float) -> Callable[[float], None]:
        """A reporter for the pass that takes the current batch from `start` to `end`."""
        return lambda done: self._show(self._start + (self._end - self._start) * (start + (end - start) * done))

    def counter(self, what: str, to_do: int, earlier: int = 0) -> Callable[[int], None]:
        """A reporter that hears how many jobs are finished."""

        def report(done: int) -> None:
            self.begin(f"{what} {earlier + done}/{earlier + to_do}")
            self._show((earlier + done) / (earlier + to_do))

        return report

    def _show(self, share: float) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + 0.1
        if self._bar is None:
            from rich import console, progress

            columns = ("{task.description}", progress.BarColumn(), progress.TaskProgressColumn())
            self._bar = progress.Progress(*columns, console=console.Console(stderr=True), transient=True)
            self._bar.add_task(self._title, total=1)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], description=self._title, completed=share, refresh=True)
