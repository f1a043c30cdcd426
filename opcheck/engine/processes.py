"""Start and end worker processes.

They are plain subprocesses, which work alike in scripts without a main guard, in notebooks and on Windows.
"""

import contextlib
import os
import signal
import subprocess
import sys
from typing import IO, cast

from opcheck.engine.pipes import GREETING, received, send
from opcheck.errors import MachineryError

_START = "import sys; sys.path[:] = sys.argv[1:]; from opcheck.engine.serving import serve; serve({!r}, {})"
# Each question to Z3 takes and frees megabytes, which glibc would hand back to the system every time.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**27)}
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0", **_KEEP_MEMORY}
CAN_FORK = sys.platform == "linux"  # on macOS, a process that has loaded NumPy isn't safe to fork


class Worker:
    """The parent's end of a worker. A twin is a copy that `process` makes of itself once it has loaded."""

    def __init__(self, process: "subprocess.Popen[bytes]", twin: tuple[IO[bytes], IO[bytes]] | None = None) -> None:
        self.process, self.is_twin, self.has_ended = process, twin is not None, False
        self.requests, self._pipe = twin or cast(tuple[IO[bytes], IO[bytes]], (process.stdin, process.stdout))
        self._replies = received(self._pipe, after=GREETING)
        self.pid = 0 if twin else process.pid  # a twin tells its number when it greets

    def comes_up(self) -> bool:
        """Wait until it has loaded."""
        number = next(self._replies, None)
        self.pid = int(number) if number and self.is_twin else self.pid
        return number is not None

    def ask(self, request: bytes, seconds: float, timeout: float) -> bytes | None:
        """The reply, or None if it ends first. Raises OSError if it had ended before."""
        send(self.requests, f"{seconds} {timeout}".encode())
        send(self.requests, request)
        return next(self._replies, None)

    def kill(self) -> None:
        """A twin that hasn't greeted yet ends when its input closes."""
        if self.pid and not self.has_ended:
            with contextlib.suppress(OSError):
                os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self.has_ended = True

    def close(self) -> None:
        """Once it is killed. A twin is no child of ours, so only its pipe shows that it is gone."""
        self.requests.close()
        next(self._replies, None)
        self._pipe.close()
        if not self.is_twin:
            self.process.wait()


def _import_path() -> list[str]:
    """The caller's, with the script's folder and the working directory last: a numpy.py there is not NumPy."""
    script = getattr(sys.modules.get("__main__"), "__file__", None) or ""
    try:
        own = {os.getcwd(), os.path.dirname(os.path.realpath(script))}
    except OSError:  # the working directory was deleted
        return [entry for entry in sys.path if os.path.isabs(entry)]
    package_home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))
    entries = [os.path.realpath(entry) for entry in sys.path]
    return sorted(entries, key=lambda entry: entry in own and entry != package_home)


def _process(module: str, twin: tuple[int, int] | None) -> "subprocess.Popen[bytes]":
    if getattr(sys, "frozen", False) or not sys.executable:  # then `sys.executable` would start the application again
        raise MachineryError("opcheck works in processes of Python's own, which a frozen application can't start")
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _START.format(module, twin), *_import_path()],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=os.path.dirname(os.path.abspath(sys.executable)),  # so that it holds no folder of the user's open
            env={**os.environ, **_ENVIRONMENT},
            start_new_session=True,  # Ctrl-C reaches the parent only, which then ends the worker
            pass_fds=twin or (),
        )
    except OSError as error:
        raise MachineryError(f"a worker process can't start: {error}") from None


def start(module: str, as_twins: bool) -> list[Worker]:
    """One worker that loads the module. Twins are two, for the price of loading it once."""
    if not as_twins or not CAN_FORK:
        return [Worker(_process(module, None))]
    (its_input, requests), (replies, its_output) = os.pipe(), os.pipe()
    unwanted = [its_input, its_output, requests, replies]
    try:
        if its_input < 3:  # a standard stream is closed here, and in the worker its number is taken
            return [Worker(_process(module, None))]
        original = _process(module, (its_input, its_output))
        del unwanted[2:]
        return [Worker(original, (os.fdopen(requests, "wb", 0), os.fdopen(replies, "rb", 0))), Worker(original)]
    finally:
        for descriptor in unwanted:
            os.close(descriptor)
