"""The errors that opcheck raises on purpose. Each message names its cause."""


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
