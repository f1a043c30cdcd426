"""Why a check ends without confirming. Only the first says anything about the mathematics."""

from collections.abc import Iterator
from contextlib import contextmanager


class Rejected(Exception):
    """The evidence doesn't establish its claim."""


class Unfinished(Exception):
    """Time or memory ran out first."""


class Unavailable(Exception):
    """A part of the machinery is missing or broken."""


@contextmanager
def well_formed(what: str = "a step") -> Iterator[None]:
    """Around code that reads evidence of any shape."""
    try:
        yield
    except KeyError as error:
        raise Rejected(f"{what} is malformed: {error} is missing or unknown") from None
    except (IndexError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise Rejected(f"{what} is malformed: {error}") from None
    except RecursionError:
        raise Unfinished(f"{what} nests too deeply") from None


def require(true: object, problem: str) -> None:
    if not true:
        raise Rejected(problem)


def one_line(reason: object) -> str:
    """It may quote a file, whose text must not steer the terminal."""
    return "".join(c if c.isprintable() else " " for c in str(reason))
