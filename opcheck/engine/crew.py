"""Many jobs at once, one for each core. They all end at once when the caller is interrupted."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from opcheck.engine.clock import FOREVER, Clock, Job
from opcheck.engine.workers import cores
from opcheck.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")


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
