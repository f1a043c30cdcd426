"""One queue of tasks for all threads, and about one worker process a core. A worker is killed when its time is up."""

import atexit
import contextlib
import os
import pickle
import threading
import time
from collections.abc import Iterable
from typing import Any

from opcheck.engine.clock import Cancelled, Clock, Job
from opcheck.engine.pipes import RETIRES, WAS_BRAKED
from opcheck.engine.processes import Worker, start
from opcheck.errors import MachineryError
from opcheck.verifier.errors import Rejected, Unfinished

SEARCH = "opcheck.engine.tasks"
OUT_OF_TIME = "the time limit was reached"
_FAILURES = {"rejected": Rejected, "unfinished": Unfinished}
_MOST_CORES = 8  # unless the user asks for more, since memory runs out before cores do
_MOST_REMEMBERED = 20 * 2**20  # bytes
_GLANCE = 0.05  # seconds between looks at the clock; Ctrl-C can end such a short wait on Windows too


def _all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cores() -> int:
    return min(_all_cores(), _MOST_CORES)


class _Ticket:
    """A task in the queue. Those of low rank go first, and then those of older jobs."""

    def __init__(self, module: str, request: bytes, clock: Clock, rank: int) -> None:
        self.module, self.request, self.clock, self.rank = module, request, clock, rank
        self.reply, self.is_done = b"", threading.Event()

    def settle(self, reply: bytes) -> None:
        self.reply = reply
        self.is_done.set()

    def fail(self, status: str, reason: str) -> None:
        self.settle(bytes(1) + pickle.dumps((status, reason)))


class _Pool:
    """Each worker has a thread here, which takes the next ticket whenever the worker is free."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.changed = threading.Condition()
        self.queue: list[_Ticket] = []
        self.threads: dict[Worker, threading.Thread] = {}
        self.loading: set[Worker] = set()
        self.running: dict[Worker, _Ticket] = {}
        self.replies: dict[bytes, bytes] = {}  # a search gives the same reply each time, so a loop asks only once
        self.remembered = 0

    def submit(self, tickets: list[_Ticket]) -> None:
        with self.changed:
            for ticket in tickets:
                if ticket.request in self.replies:
                    ticket.settle(self.replies[ticket.request])
                else:
                    self.queue.append(ticket)
            self.queue.sort(key=lambda ticket: (ticket.rank, ticket.clock.job.number))
            self.changed.notify(len(self.queue))
            if self.queue and not self.threads:
                self.grow(self.queue[0].module, cores())

    def grow(self, module: str, size: int) -> None:
        """One start at a time: most queues are empty before a whole crew would have loaded."""
        with self.changed:
            if len(self.threads) < size and not self.loading:
                for worker in start(module, as_twins=module == SEARCH and len(self.threads) + 2 <= size):
                    thread = threading.Thread(target=self._serve, args=[worker], daemon=True)
                    thread.start()  # first, or a Ctrl-C here would leave a worker on the books that nobody serves
                    self.threads[worker] = thread
                    self.loading.add(worker)

    def look_after(self, job: Job, since: float) -> None:
        """Start a worker if the job has a use for one, and don't charge it for a wait behind other jobs."""
        with self.changed:
            if waiting := next((t for t in self.queue if t.clock.job is job and self._may_start(t)), None):
                self.grow(waiting.module, max(cores(), min(job.crew, _all_cores())))
            if self.running and not self._is_served(job):
                job.excuse(since)

    def withdraw(self, tickets: list[_Ticket]) -> None:
        with self.changed:
            self.queue = [ticket for ticket in self.queue if ticket not in tickets]
            for worker in (worker for worker, ticket in self.running.items() if ticket in tickets):
                worker.kill()

    def _is_served(self, job: Job) -> bool:
        return any(ticket.clock.job is job for ticket in self.running.values())

    def _may_start(self, ticket: _Ticket) -> bool:
        return not (ticket.clock.job.crew and self._is_served(ticket.clock.job))

    def _serve(self, worker: Worker) -> None:
        is_up = worker.comes_up()
        with self.changed:
            self.loading.discard(worker)
        while is_up and (ticket := self._next(worker)):
            self._run(worker, ticket)
        with self.changed:
            self.threads.pop(worker, None)
            doomed = [] if is_up or self.threads else self.queue[:]
            self.withdraw(doomed)
            worker.kill()
        worker.close()
        for ticket in doomed:
            ticket.fail("unavailable", f"a worker process ended as it started, with status {worker.process.wait()}")

    def _next(self, worker: Worker) -> _Ticket | None:
        with self.changed:
            while not worker.has_ended:
                if ticket := next(filter(self._may_start, self.queue), None):
                    self.queue.remove(ticket)
                    return self.running.setdefault(worker, ticket)
                self.changed.wait()
        return None

    def _run(self, worker: Worker, ticket: _Ticket) -> None:
        reply, is_lost = None, False
        try:
            reply = worker.ask(ticket.request, ticket.clock.left, ticket.clock.timeout)
        except OSError:
            is_lost = not worker.has_ended  # it ended while it was idle, so another gets the task
        with self.changed:
            del self.running[worker]
            if not reply or reply[0] & RETIRES:
                worker.kill()
                self.changed.notify_all()
            if is_lost:
                self.queue.insert(0, ticket)
            elif reply:
                ticket.settle(reply)
            else:
                ticket.fail("unfinished", "the worker process ended, perhaps for lack of memory")

    def remember(self, ticket: _Ticket) -> None:
        with self.changed:
            self.remembered += 0 if ticket.request in self.replies else len(ticket.request) + len(ticket.reply)
            self.replies[ticket.request] = ticket.reply
            if self.remembered > _MOST_REMEMBERED:
                self.replies, self.remembered = {}, 0

    def close(self) -> None:
        with self.changed:
            threads = [thread for worker, thread in self.threads.items() if worker.pid]
            for worker in self.threads:
                worker.kill()
            self.changed.notify_all()
        for thread in threads:
            thread.join(1)

    def disown(self) -> None:
        """In a forked child: the workers are the parent's, and must see their input close when it ends."""
        for worker in self.threads:
            worker.process.returncode = 0
            worker.requests.close()
        self.reset()


_pool = _Pool()
atexit.register(_pool.close)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.disown)


def warm_up(module: str = SEARCH) -> None:
    """Start a worker now, so that it loads while the caller does."""
    with contextlib.suppress(MachineryError):  # the first call reports it
        _pool.grow(module, cores())


def call_each(
    task: str, calls: Iterable[tuple[Any, ...]], clock: Clock, module: str = SEARCH, rank: int = 0
) -> list[Any]:
    """The result of `module.task(*arguments)` for each call, or the Unfinished or Rejected that ended it.

    Raises Cancelled or MachineryError.
    """
    tickets = [_Ticket(module, pickle.dumps((module, task, arguments)), clock, rank) for arguments in calls]
    try:
        _pool.submit(tickets if clock.left and not clock.is_cancelled else [])
        for ticket in tickets:
            since = time.monotonic()
            while not clock.is_cancelled and not ticket.is_done.wait(min(_GLANCE, clock.left)):
                _pool.look_after(clock.job, since)
                since = time.monotonic()
                if not clock.left:
                    break
        if clock.is_cancelled:
            raise Cancelled
        return [_result(ticket) if ticket.is_done.is_set() else Unfinished(OUT_OF_TIME) for ticket in tickets]
    finally:
        _pool.withdraw(tickets)


def _result(ticket: _Ticket) -> Any:
    status, result = pickle.loads(ticket.reply[1:])
    if status == "unavailable":
        raise MachineryError(result)
    if status == "done" and ticket.module == SEARCH and not ticket.reply[0] & WAS_BRAKED:
        _pool.remember(ticket)
    return result if status == "done" else _FAILURES[status](result)


def call(task: str, *arguments: Any, clock: Clock, module: str = SEARCH) -> Any:
    """One such call. It raises Unfinished and Rejected too."""
    (result,) = call_each(task, [arguments], clock, module)
    if isinstance(result, Unfinished | Rejected):
        raise result
    return result
