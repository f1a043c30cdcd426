"""A process that runs the functions of `tasks` and can be killed, so that a time limit always holds.

It is a plain subprocess, which works alike in scripts without a main guard, in notebooks and on Windows.
"""

import contextlib
import faulthandler
import numbers
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from typing import IO, Any

from opcheck.errors import InputError

_GRACE = 0.5  # seconds that a task may overrun before its process is killed
_MEMORY = 1200 * 2**20
_START = "import sys; sys.path[:] = sys.argv[1:]; from opcheck.engine.worker import serve; serve()"
_shared = threading.local()


class Unfinished(Exception):
    """A task ran out of time or memory, or failed. The message says which."""


class Clock:
    def __init__(self, seconds: float) -> None:
        if isinstance(seconds, bool) or not isinstance(seconds, numbers.Real) or not seconds > 0:
            raise InputError(f"the timeout must be a positive number of seconds, not {seconds!r}")
        self.seconds: float = float(min(seconds, 1e6))  # a wait can't be arbitrarily long
        self._end: float = time.monotonic() + self.seconds

    @property
    def left(self) -> float:
        return self._end - time.monotonic()


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()

    def call(self, task: str, *arguments: Any, seconds: float, clock: Clock) -> Any:
        """Run `tasks.<task>(*arguments, deadline)`. Starting up counts against the clock but not against `seconds`."""
        try:
            if clock.left <= 0:
                raise Unfinished("the time limit was reached")
            pipe = self._started(clock)
            seconds = max(0, min(seconds, clock.left))
            with contextlib.suppress(OSError):  # the reader reports a dead process
                pipe.write(pickle.dumps((task, arguments, seconds)))
                pipe.flush()
            status, result = self._reply(seconds + _GRACE)
        except BaseException:
            self.close()
            raise
        if status != "done":
            raise Unfinished(result)
        return result

    def _reply(self, seconds: float) -> tuple[str, Any]:
        try:
            status, result = self._replies.get(timeout=max(0, seconds))
        except queue.Empty:
            raise Unfinished("the time limit was reached") from None
        if status == "gone":
            raise Unfinished("the worker process ended, perhaps for lack of memory")
        return status, result

    def _started(self, clock: Clock) -> IO[bytes]:
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"},
                start_new_session=True,  # Ctrl-C reaches the parent only, which then ends the worker
            )
            self._replies = queue.SimpleQueue()
            threading.Thread(target=_forward, args=(self._process.stdout, self._replies), daemon=True).start()
            self._reply(clock.left)
        return self._process.stdin  # type: ignore[return-value]

    def close(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        try:
            with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                process.stdin.close()  # type: ignore[union-attr]
                process.wait(0.3)
        finally:
            if process.poll() is None:
                process.kill()  # Z3's process ends by itself when its input closes
                process.wait()


def _forward(stream: IO[bytes], messages: queue.SimpleQueue[Any]) -> None:
    with stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    messages.put(("gone", None))


@contextlib.contextmanager
def shared_worker() -> Iterator[Worker]:
    """One worker for everything that this thread decides inside the block. It ends with the outermost block."""
    if (worker := getattr(_shared, "worker", None)) is not None:
        yield worker
        return
    _shared.worker = worker = Worker()
    try:
        yield worker
    finally:
        _shared.worker = None
        worker.close()


def serve() -> None:
    """The worker's side."""
    from opcheck.verifier import z3_process

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        _forward(sys.stdin.buffer, requests)
        z3_process.stop()
        os._exit(0)

    z3_process.start()
    threading.Thread(target=listen, daemon=True).start()
    from opcheck.engine import tasks

    _limit_memory()
    sys.setrecursionlimit(10_000)
    reply: tuple[str, Any] = ("ready", None)
    while True:
        replies.write(pickle.dumps(reply))
        replies.flush()
        faulthandler.cancel_dump_traceback_later()
        task, arguments, *seconds = requests.get()
        if task == "gone":
            threading.Event().wait()
        # Should the parent be killed while a library call holds the interpreter, this still ends the process.
        faulthandler.dump_traceback_later(seconds[0] + 4 * _GRACE, exit=True)
        try:
            reply = ("done", getattr(tasks, task)(*arguments, time.monotonic() + seconds[0]))
        except Exception as error:
            reply = ("failed", f"the search failed ({type(error).__name__}: {str(error)[:200]})")


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
