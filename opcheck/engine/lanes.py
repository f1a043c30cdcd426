"""Work through a list in order, and take on a second core whenever one is free and has a worker ready."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from opcheck.engine import workers
from opcheck.engine.clock import Cancelled, Clock

Item = TypeVar("Item")
_PATIENCE = 0.3  # seconds before a program's first job starts a second worker, which takes about that long
_GLANCE = 0.02  # seconds between looks at the clock and at a worker that is loading


class _Cores:
    """What the lanes of all lists share."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.changed = threading.Condition()
        self.working: set[int] = set()  # the threads that have an item in hand

    def release(self) -> None:
        with self.changed:
            if threading.get_ident() in self.working:
                self.working.remove(threading.get_ident())
                self.changed.notify_all()


_cores = _Cores()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_cores.reset)


class Lanes(Generic[Item]):
    """An item is dropped, or cut short, once it isn't `wanted`. It doesn't start while it `awaits` an earlier one.

    An item's work may run a list of its own.
    """

    def __init__(
        self,
        work: Callable[[Item, Clock], None],
        wanted: Callable[[Item], bool],
        awaits: Callable[[Item, Item], bool],
    ) -> None:
        self._work, self._wanted, self._awaits = work, wanted, awaits
        self._unfinished: list[Item] = []
        self._running: dict[Item, Clock] = {}
        self._errors: list[BaseException] = []

    def run(self, items: Sequence[Item], clock: Clock) -> None:
        self._unfinished, clock = list(items), clock.part()
        is_nested, impatient = threading.get_ident() in _cores.working, time.monotonic() + _PATIENCE * (clock.job == 0)

        def may_help() -> bool:
            busy = len(_cores.working - {threading.get_ident()})
            return 0 < busy < workers.cores() and workers.are_ready(busy + 1, time.monotonic() >= impatient)

        def help_out() -> None:
            self._lane(clock, may_help)
            _cores.release()

        second = threading.Thread(target=help_out, daemon=True)
        try:
            self._lane(clock, lambda: True, None if clock.alone else second)
        finally:
            clock.cancel()
            with _cores.changed:
                _cores.changed.notify_all()
            if second.is_alive():
                second.join()
            if is_nested:
                _cores.working.add(threading.get_ident())
            else:
                _cores.release()
        if self._errors:
            raise self._errors[0]

    def _lane(self, clock: Clock, may_start: Callable[[], bool], helper: threading.Thread | None = None) -> None:
        try:
            while (item := self._next(clock, may_start)) is not None:
                if helper is not None and helper.ident is None:
                    helper.start()
                try:
                    self._work(item, self._running[item])
                except Cancelled:
                    if clock.is_cancelled:
                        raise
                with _cores.changed:
                    del self._running[item]
                    self._unfinished.remove(item)
                    _cores.changed.notify_all()
        except BaseException as error:
            self._errors.append(error)
            clock.cancel()

    def _next(self, clock: Clock, may_start: Callable[[], bool]) -> Item | None:
        with _cores.changed:
            while self._unfinished:
                if clock.is_cancelled:
                    raise Cancelled
                for running, own_clock in self._running.items():
                    if not self._wanted(running):
                        own_clock.cancel()
                if (item := self._ready()) is not None and may_start():
                    _cores.working.add(threading.get_ident())
                    self._running[item] = clock.part()
                    return item
                if self._unfinished:
                    _cores.release()
                    _cores.changed.wait(_GLANCE)
        return None

    def _ready(self) -> Item | None:
        for item in [item for item in self._unfinished if item not in self._running]:
            earlier = self._unfinished[: self._unfinished.index(item)]
            if not self._wanted(item):
                self._unfinished.remove(item)
            elif not any(self._awaits(item, other) for other in earlier):
                return item
        return None
