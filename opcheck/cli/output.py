"""What a command gives back: text on the standard streams, and an exit status."""

import contextlib
import errno
import io
import json
import os
import sys
from typing import Any

from opcheck.errors import InputError, InvalidCertificateError, NotCertifiedError, OpcheckError


class OutputFailure(Exception):
    """Standard output can't be written. It is no OSError, some of which Typer turns into the status of "refuted"."""

    def __init__(self, error: OSError) -> None:
        super().__init__(error.strerror or "it is closed")
        on_windows = sys.platform == "win32" and error.errno == errno.EINVAL  # how it reports a closed pipe
        self.is_closed_pipe = on_windows or isinstance(error, BrokenPipeError)


class Stream:
    """A standard stream that may be full or closed. Only if it carries the answer does that stop the command."""

    def __init__(self, stream: Any, carries_answer: bool) -> None:
        self._stream, self._carries_answer = stream or io.TextIOBase(), carries_answer
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy code page has no λ

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            if text != "":  # Typer probes a stream with empty text, and would hide a failure there
                self._stream.write(text)
                self._stream.flush()  # so that a failure shows now, not while Python shuts down
        except OSError as error:
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())  # for what is left in the buffer
            if self._carries_answer:
                raise OutputFailure(error) from None
        return len(text)


def exit_status(verdict: str, require_proof: bool = False) -> int:
    return {"proved": 0, "sampled": 3 if require_proof else 0, "refuted": 1, "unknown": 3}[verdict]


def error_status(error: OpcheckError) -> int:
    if isinstance(error, NotCertifiedError):
        return exit_status(error.verdict, require_proof=True)
    return 2 if isinstance(error, InputError) else 1 if isinstance(error, InvalidCertificateError) else 3


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def answer(as_json: bool, document: Any, text: object) -> None:
    if as_json:
        print_json(document)
    else:
        print(text)


def can_print(text: str) -> bool:
    """Whether the encoding of standard output has all these characters."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "ignore").decode(encoding) == text


def notify(message: str) -> None:
    print(message, file=sys.stderr)
