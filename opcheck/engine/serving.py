"""A worker's side: load a module when told to, run its functions, and end when the parent does."""

import contextlib
import faulthandler
import gc
import os
import pickle
import queue
import signal
import sys
import threading
import time
from importlib import import_module
from typing import IO, Any

from opcheck.engine.pipes import GRACE, GREETING, received, send
from opcheck.verifier import term
from opcheck.verifier.errors import Rejected, Unavailable, Unfinished

_MEMORY = 1200 * 2**20
_MOST_TERMS = 300_000  # terms and normal forms are never freed, so a worker that has made this many retires
_Pipes = tuple[IO[bytes], IO[bytes]]


def serve(twin: tuple[str, int, int] | None) -> None:
    """`twin` is a module to load, and the two pipes of a copy that is to be made then."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setrecursionlimit(10_000)
    gc.set_threshold(300_000)  # nearly all that is made stays cached, so a collection finds little
    requests, replies = _private(0, "rb"), _private(1, "wb")
    if twin:
        requests, replies = _doubled((requests, replies), *twin)
    replies.write(GREETING)
    send(replies, os.getpid())
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        for request in received(requests):
            waiting.put(request)
        os._exit(0)  # Z3's process ends in turn, as its input closes

    threading.Thread(target=listen, daemon=True).start()
    while True:
        status, result = _outcome(*pickle.loads(waiting.get()))
        send(replies, (status, result, term.count() > _MOST_TERMS))


def _doubled(own: _Pipes, module: str, requests: int, replies: int) -> _Pipes:
    """Fork, while there is one thread. Each process keeps its own pipes."""
    other: _Pipes = os.fdopen(requests, "rb", buffering=0), os.fdopen(replies, "wb", buffering=0)
    with contextlib.suppress(Exception):  # the request to load it reports the cause
        import_module(module)
    with contextlib.suppress(OSError):  # with no copy, the parent sees its pipes close
        if not os.fork():
            own, other = other, own
            os.setsid()  # so that either can be killed with its group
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


def _outcome(module: str, function: str, arguments: tuple[Any, ...], seconds: float) -> tuple[str, Any]:
    try:
        home = import_module(module)
    except Exception as error:
        return "unavailable", f"a worker process can't start ({type(error).__name__}: {error})"
    if not function:
        _limit_memory()
        return "done", None
    # Should the parent be killed while a library call holds the interpreter, this still ends the process.
    faulthandler.dump_traceback_later(seconds + 4 * GRACE, exit=True, file=2)
    try:
        return "done", getattr(home, function)(*arguments, time.monotonic() + seconds)
    except (Unavailable, ImportError) as error:
        return "unavailable", str(error)
    except Rejected as reason:
        return "rejected", str(reason)
    except Unfinished as reason:
        return "unfinished", str(reason)
    except Exception as error:
        return "unfinished", f"opcheck itself failed ({type(error).__name__}: {str(error)[:200]})"
    finally:
        faulthandler.cancel_dump_traceback_later()


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
