"""Work through a list in order, and take on a second core once that has lasted a while."""

import threading
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from opcheck.engine.clock import Cancelled, Clock
from opcheck.engine.workers import has_spare_core

Item = TypeVar("Item")
_PATIENCE = 0.4  # seconds; a second worker takes about that long to start


class Lanes(Generic[Item]):
    """An item is dropped, or cut short, once it isn't `wanted`. It doesn't start while it `awaits` an earlier one."""

    def __init__(
        self,
        work: Callable[[Item, Clock], None],
        wanted: Callable[[Item], bool],
        awaits: Callable[[Item, Item], bool],
    ) -> None:
        self._work, self._wanted, self._awaits = work, wanted, awaits
        self._changed = threading.Condition()
        self._unfinished: list[Item] = []
        self._running: dict[Item, Clock] = {}
        self._errors: list[BaseException] = []

    def run(self, items: Sequence[Item], clock: Clock) -> None:
        self._unfinished, clock = list(items), clock.part()
        second = threading.Timer(_PATIENCE, lambda: self._lane(clock) if has_spare_core() and not clock.alone else None)
        second.daemon = True
        second.start()
        try:
            self._lane(clock)
        finally:
            clock.cancel()
            second.cancel()
            second.join()
        if self._errors:
            raise self._errors[0]

    def _lane(self, clock: Clock) -> None:
        try:
            while (item := self._next(clock)) is not None:
                try:
                    self._work(item, self._running[item])
                except Cancelled:
                    if clock.is_cancelled:
                        raise
                with self._changed:
                    del self._running[item]
                    self._unfinished.remove(item)
                    self._changed.notify_all()
        except BaseException as error:
            self._errors.append(error)
            clock.cancel()

    def _next(self, clock: Clock) -> Item | None:
        with self._changed:
            while True:
                if clock.is_cancelled and self._unfinished:
                    raise Cancelled
                for running, own_clock in self._running.items():
                    if not self._wanted(running):
                        own_clock.cancel()
                for item in [item for item in self._unfinished if item not in self._running]:
                    earlier = self._unfinished[: self._unfinished.index(item)]
                    if not self._wanted(item):
                        self._unfinished.remove(item)
                    elif not any(self._awaits(item, other) for other in earlier):
                        self._running[item] = clock.part()
                        return item
                if not self._unfinished:
                    return None
                self._changed.wait(0.05)
