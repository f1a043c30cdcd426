"""The errors that opcheck raises on purpose. Each message names its cause."""

import sys
import warnings


class OpcheckError(Exception):
    """Base of every error that opcheck raises on purpose."""


class InputError(OpcheckError, ValueError):
    """A formula, option or file can't be used as given."""


class NotCertifiedError(OpcheckError):
    """The request needs a certified pair or operator, and this one is refuted or unknown."""

    def __init__(self, message: str, verdict: str = "unknown") -> None:
        super().__init__(message)
        self.verdict = verdict


class InvalidCertificateError(OpcheckError):
    """A saved certificate claims something that its replay doesn't confirm."""


class MachineryError(OpcheckError):
    """A part that opcheck runs on is missing or broken. This says nothing about the mathematics."""


class OpcheckNotice(UserWarning):
    """Something that opcheck decided on the user's behalf. The command prints these to standard error."""


def notice(text: str) -> None:
    """Issue an OpcheckNotice, at the line from which opcheck was called."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ("opcheck", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, OpcheckNotice, stacklevel=level)
