"""Processes that run tasks and can be killed, so that a time limit always holds. Idle ones are kept for later calls."""

import atexit
import contextlib
import os
import pickle
import queue
import threading
from typing import IO, Any, cast

from opcheck.engine.clock import FOREVER, Cancelled, Clock
from opcheck.engine.pipes import GRACE, GREETING, received, send
from opcheck.engine.processes import CAN_FORK, Process, Twin, kill, start, start_twins
from opcheck.errors import MachineryError
from opcheck.verifier.errors import Rejected, Unfinished

SEARCH = "opcheck.engine.tasks"
OUT_OF_TIME = "the time limit was reached"
_FAILURES = {"rejected": Rejected, "unfinished": Unfinished, "unavailable": MachineryError}
_STARTING_SECONDS = 0.2
_MOST_CORES = 8  # each worker may be two processes, so memory runs out before cores do


def cores() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, _MOST_CORES)


class _Worker:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.requests, self.answers = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        self.replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.modules: set[str] = set()
        self.loading, self.is_tired, self.job = 0, False, -1
        self.subjects: set[object] = set()  # what it has worked on in this job
        self.listener = threading.Thread(target=self._listen, daemon=True)
        self.listener.start()

    def _listen(self) -> None:
        with self.answers:
            messages = received(self.answers, after=GREETING)
            if (number := next(messages, None)) and isinstance(self.process, Twin):
                self.process.pid = pickle.loads(number)
            for reply in messages:
                self.replies.put(reply)
        self.replies.put(None)

    def post(self, module: str, function: str = "", arguments: tuple[Any, ...] = (), seconds: float = 0) -> None:
        with contextlib.suppress(OSError):  # the listener reports a dead process
            send(self.requests, (module, function, arguments, seconds))

    def load(self, module: str) -> None:
        if module not in self.modules:
            self.modules.add(module)
            self.loading += 1
            self.post(module)

    def reply(self, clock: Clock) -> tuple[str, Any]:
        while True:  # in short waits, which Ctrl-C can end on Windows too
            if clock.is_cancelled:
                raise Cancelled
            with contextlib.suppress(queue.Empty):
                reply = self.replies.get(timeout=min(0.05, clock.left))
                break
            if not clock.left:
                raise Unfinished(OUT_OF_TIME)
        if reply is None and self.loading:
            raise MachineryError(f"a worker process ended as it started, with status {self.process.wait()}")
        if reply is None:
            raise Unfinished("the worker process ended, perhaps for lack of memory")
        status, result, self.is_tired = pickle.loads(reply)
        return status, result

    def run(self, module: str, task: str, arguments: tuple[Any, ...], seconds: float, clock: Clock) -> tuple[str, Any]:
        self.load(module)
        while self.loading:
            status, result = self.reply(clock)
            if status != "done":
                raise MachineryError(result)
            self.loading -= 1
        seconds = min(seconds, clock.left)
        self.post(module, task, arguments, seconds)
        return self.reply(Clock(seconds + GRACE, clock))

    def end(self) -> None:
        kill(self.process)
        self.requests.close()
        if isinstance(self.process, Twin) and self.process.pid:
            self.listener.join(GRACE)  # it is no child of ours, so only its pipe shows that it is gone


class _Pool:
    def __init__(self) -> None:
        self.lock = threading.Condition()
        self.all: set[_Worker] = set()
        self.idle: list[_Worker] = []

    def add(self, module: str) -> None:
        in_pairs = CAN_FORK and module == SEARCH and len(self.all) + 2 <= cores()
        for worker in map(_Worker, start_twins(module) if in_pairs else [start()]):
            self.idle.append(worker)
            self.all.add(worker)
            worker.load(module)

    def borrow(self, job: int, subject: object, module: str) -> _Worker:
        with self.lock:
            if not self.idle and sum(worker.job == job for worker in self.all) >= max(2, cores()):
                self.lock.wait(_STARTING_SECONDS)  # most tasks end sooner than one more worker would start
            for spent in [w for w in self.idle if w.process.poll() is not None or (w.is_tired and w.job != job)]:
                self.idle.remove(spent)
                self.dismiss(spent)
            if not self.idle:
                self.add(module)
            worker = max(reversed(self.idle), key=lambda w: (subject in w.subjects, not w.loading))
            self.idle.remove(worker)
        worker.job, worker.subjects = job, {subject, *(worker.subjects if worker.job == job else ())}
        return worker

    def give_back(self, worker: _Worker) -> None:
        with self.lock:
            self.idle.append(worker)
            self.lock.notify()
            if len(self.idle) > cores():
                self.dismiss(self.idle.pop(0))

    def dismiss(self, worker: _Worker) -> None:
        self.all.discard(worker)
        worker.end()

    def close(self) -> None:
        for worker in list(self.all):
            self.dismiss(worker)

    def disown(self) -> None:
        """In a forked child: the workers are the parent's, and must see their input close when it ends."""
        for worker in self.all:
            worker.process.returncode = 0
            worker.requests.close()
        self.lock, self.all, self.idle = threading.Condition(), set(), []


_pool = _Pool()
atexit.register(_pool.close)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.disown)


def warm_up(module: str = SEARCH) -> None:
    """Start a worker now, so that it loads while the caller does."""
    with contextlib.suppress(MachineryError):  # the first call reports it
        worker = _pool.borrow(-1, None, module)
        worker.load(module)
        _pool.give_back(worker)


def are_ready(count: int, may_start: bool) -> bool:
    """Whether so many workers have finished loading. A missing one may be started, for a later call."""
    with _pool.lock, contextlib.suppress(MachineryError):
        if may_start and len(_pool.all) < count:
            _pool.add(SEARCH)
        return sum(worker.loading <= worker.replies.qsize() for worker in _pool.all) >= count
    return False


def call(
    task: str, *arguments: Any, clock: Clock, seconds: float = FOREVER, module: str = SEARCH, subject: object = None
) -> Any:
    """Run `module.task(*arguments, deadline)`. Starting up counts against the clock, but not against `seconds`.

    A worker that has met the `subject` before is preferred. Raises Unfinished, Rejected, Cancelled or MachineryError.
    """
    if clock.is_cancelled:
        raise Cancelled
    if not clock.left:
        raise Unfinished(OUT_OF_TIME)
    worker = _pool.borrow(clock.job, subject, module)
    try:
        status, result = worker.run(module, task, arguments, seconds, clock)
    except BaseException as error:
        # One that is still loading was given no task, and will serve the next call.
        keep = worker.loading and isinstance(error, Unfinished | Cancelled)
        (_pool.give_back if keep else _pool.dismiss)(worker)
        raise
    _pool.give_back(worker)
    if status != "done":
        raise _FAILURES[status](result)
    return result
