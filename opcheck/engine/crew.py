"""Several things at once, in threads that wait for workers. They all end when the caller is interrupted."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from opcheck.engine.clock import FOREVER, Clock, Job
from opcheck.engine.workers import cores
from opcheck.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def beside(task: Callable[[Clock], Result], clock: Clock) -> Iterator[Callable[[], Result]]:
    """Runs a task beside the body, which may wait for its result. It is cancelled when the body ends."""
    own, future = clock.part(), Future[Result]()

    def run() -> None:
        try:
            future.set_result(task(own))
        except BaseException as error:
            future.set_exception(error)

    def result() -> Result:
        while not wait([future], timeout=0.2).done:  # in short waits, which Ctrl-C can end on Windows too
            continue
        return future.result()

    threading.Thread(target=run, daemon=True).start()
    try:
        yield result
    finally:
        own.cancel()


def crew_size(jobs: object) -> int:
    if jobs is None:
        return cores()
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}")
    return jobs


def in_parallel(
    task: Callable[[Item, Clock], Result], items: Sequence[Item], size: int, report: Callable[[int], None]
) -> dict[Item, Result]:
    """The result for each item. A task takes its time as parts of the clock; `report` hears how many are finished."""
    whole = Clock(FOREVER)
    with ThreadPoolExecutor(size) as threads:
        try:
            futures = {item: threads.submit(task, item, Clock(FOREVER, whole, Job(size))) for item in items}
            waiting = set(futures.values())
            while waiting:
                finished, waiting = wait(waiting, timeout=0.2)
                for future in finished:
                    future.result()  # an error ends the run now
                report(len(futures) - len(waiting))
        finally:
            whole.cancel()
            threads.shutdown(cancel_futures=True)
    return {item: future.result() for item, future in futures.items()}
