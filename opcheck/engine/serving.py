"""A worker's side: run the functions that it is asked to, and end when the parent does."""

import contextlib
import faulthandler
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from importlib import import_module
from typing import IO, Any

from opcheck.engine.pipes import GREETING, RETIRES, WAS_BRAKED, received, send
from opcheck.verifier import solver, term
from opcheck.verifier.errors import Rejected, Unavailable, Unfinished

_MEMORY = 1200 * 2**20
_MOST_TERMS = 300_000  # terms and normal forms are never freed, so a worker that has made this many retires
_GRACE = 2  # seconds by which a task may outlive its time limit, should the parent be gone
_ONE_QUESTION = 1 / 20  # of the user's timeout: what one question to Z3 may take
_Pipes = tuple[IO[bytes], IO[bytes]]


def serve(module: str, twin: tuple[int, int] | None) -> None:
    """The module is loaded ahead. `twin` has the two pipes of a copy that is to be made then."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setrecursionlimit(10_000)
    gc.set_threshold(300_000)  # nearly all that is made stays cached, so a collection finds little
    requests, replies = _private(0, "rb"), _private(1, "wb")
    with contextlib.suppress(Exception):  # the first task reports the cause
        import_module(module)
    _limit_memory()
    if twin:
        requests, replies = _doubled((requests, replies), *twin)
    replies.write(GREETING)
    send(replies, str(os.getpid()).encode())
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        for request in received(requests):
            waiting.put(request)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        seconds, timeout = map(float, waiting.get().split())
        solver.brake = solver.Brake(_ONE_QUESTION * timeout)
        # Should the parent be killed while a library call holds the interpreter, this still ends the process.
        faulthandler.dump_traceback_later(seconds + _GRACE, exit=True, file=2)
        outcome = pickle.dumps(_outcome(waiting.get()))
        faulthandler.cancel_dump_traceback_later()
        send(replies, bytes([RETIRES * (term.count() > _MOST_TERMS) | WAS_BRAKED * solver.brake.was_used]) + outcome)


def _doubled(own: _Pipes, requests: int, replies: int) -> _Pipes:
    """Fork, while there is one thread. Each process keeps its own pipes."""
    other: _Pipes = os.fdopen(requests, "rb", buffering=0), os.fdopen(replies, "wb", buffering=0)
    with contextlib.suppress(OSError):  # with no copy, the parent sees its pipes close
        if not os.fork():
            own, other = other, own
    for pipe in other:
        pipe.close()
    return own


def _private(descriptor: int, mode: str) -> IO[bytes]:
    """Take a standard stream out of others' reach.

    A library that prints would spoil the replies, and on Windows one that loads would wait for the pending read.
    """
    own = os.fdopen(os.dup(descriptor), mode, buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    return own


def _outcome(request: bytes) -> tuple[str, Any]:
    module, function, arguments = pickle.loads(request)
    try:
        home = import_module(module)
    except Exception as error:
        return "unavailable", f"a worker process can't start ({type(error).__name__}: {error})"
    try:
        return "done", getattr(home, function)(*arguments)
    except (Unavailable, ImportError) as error:
        return "unavailable", str(error)
    except Rejected as reason:
        return "rejected", str(reason)
    except Unfinished as reason:
        return "unfinished", str(reason)
    except Exception as error:
        return "unfinished", f"opcheck itself failed ({type(error).__name__}: {str(error)[:200]})"


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
