"""Start worker processes.

They are plain subprocesses, which work alike in scripts without a main guard, in notebooks and on Windows.
"""

import contextlib
import os
import signal
import subprocess
import sys

from opcheck.errors import MachineryError

_START = "import sys; sys.path[:] = sys.argv[1:]; from opcheck.engine.serving import serve; serve({})"
CAN_FORK = sys.platform == "linux"  # on macOS, a process that has loaded NumPy isn't safe to fork


class Twin:
    """A copy that a worker makes of itself once it has loaded, with what is used here of a subprocess's interface."""

    def __init__(self, original: "subprocess.Popen[bytes]", requests: int, replies: int) -> None:
        self.stdin, self.stdout = os.fdopen(requests, "wb", buffering=0), os.fdopen(replies, "rb", buffering=0)
        self.original, self.pid = original, 0  # it tells its number when it greets
        self.returncode: int | None = None

    def poll(self) -> int | None:
        return (self.original.poll() or 1) if self.stdout.closed else self.returncode

    def kill(self) -> None:
        """`kill` below does it. One that hasn't greeted yet ends when its input closes."""
        self.returncode = -signal.SIGKILL

    def wait(self) -> int | None:
        return self.poll()


Process = subprocess.Popen | Twin


def kill(process: Process) -> None:
    """With its Z3, where there are process groups. Elsewhere that ends a moment later, as its input closes."""
    if process.pid and process.poll() is None and hasattr(os, "killpg"):
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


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


def start(twin: tuple[str, int, int] | None = None) -> "subprocess.Popen[bytes]":
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _START.format(twin), *_import_path()],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=os.path.dirname(os.path.abspath(sys.executable)),  # so that it holds no folder of the user's open
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"},
            start_new_session=True,  # Ctrl-C reaches the parent only, which then ends the worker
            pass_fds=twin[1:] if twin else (),
        )
    except OSError as error:
        raise MachineryError(f"a worker process can't start: {error}") from None


def start_twins(module: str) -> list[Process]:
    """Two workers for the price of loading the module once."""
    (its_input, requests), (replies, its_output) = os.pipe(), os.pipe()
    unwanted = [its_input, its_output, requests, replies]
    try:
        if its_input < 3:  # a standard stream is closed here, and in the worker its number is taken
            return [start()]
        original = start((module, its_input, its_output))
        del unwanted[2:]
        return [Twin(original, requests, replies), original]
    finally:
        for descriptor in unwanted:
            os.close(descriptor)
