"""Threads that each drive one worker process, and that all end at once when the caller is interrupted."""

import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from opcheck.engine.worker import Worker

Item = TypeVar("Item")
Result = TypeVar("Result")


class _StoppableWorker(Worker):
    def __init__(self, stopping: threading.Event) -> None:
        super().__init__()
        self._stopping = stopping

    def call(self, *arguments: Any, **options: Any) -> Any:
        """A call that was cut off must not pass for one that ran out of time, or its cell would be recorded."""
        self._raise_if_stopping()
        try:
            return super().call(*arguments, **options)
        finally:
            self._raise_if_stopping()

    def _raise_if_stopping(self) -> None:
        if self._stopping.is_set():
            raise CancelledError


class Crew:
    def __init__(self, size: int) -> None:
        self._stopping = threading.Event()
        self._workers = [_StoppableWorker(self._stopping) for _ in range(size)]
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def __enter__(self) -> "Crew":
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._threads.shutdown(wait=False, cancel_futures=True)
        while True:  # a thread may be starting its process just now
            all_idle = self._idle.qsize() == len(self._workers)
            for worker in self._workers:
                worker.close()
            if all_idle:
                break
            threading.Event().wait(0.02)
        self._threads.shutdown()

    def map(
        self, task: Callable[[Item, Worker], Result], items: Sequence[Item], report: Callable[[int], None]
    ) -> dict[Item, Result]:
        """The result for each item. Meanwhile `report` hears how many are finished."""

        def run(item: Item) -> Result:
            worker = self._idle.get()
            try:
                return task(item, worker)
            finally:
                self._idle.put(worker)

        futures = {item: self._threads.submit(run, item) for item in items}
        waiting = set(futures.values())
        while waiting:
            finished, waiting = wait(waiting, timeout=0.2)
            for future in finished:
                future.result()  # an error ends the run now
            report(len(futures) - len(waiting))
        return {item: future.result() for item, future in futures.items()}
