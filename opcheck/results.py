"""What the public results have in common. Above all, `assert result` must not pass in silence on something false."""

from typing import Any, ClassVar, Self

from opcheck.errors import notice
from opcheck.verifier import findings

CERTIFIED = ("proved", "sampled")


class AlwaysTrue:
    """Callers may rely on a result being true, like any other object. One that doesn't hold is so with a warning."""

    def _shortfall(self) -> str:
        """How the result falls short, and what to test in its place. Empty if it holds."""
        raise NotImplementedError

    def __bool__(self) -> bool:
        if shortfall := self._shortfall():
            notice(f"every {type(self).__name__} counts as true, although {shortfall}")
        return True


class Result:
    """An answer that only opcheck's own functions can make."""

    _MADE_BY: ClassVar[str]

    def __init__(self) -> None:
        raise TypeError(f"each {type(self).__name__} comes from {self._MADE_BY}")

    @classmethod
    def _of(cls, **attributes: Any) -> Self:
        result = object.__new__(cls)
        vars(result).update(attributes)
        return result

    def __repr__(self) -> str:
        return str(self)


class Finding(findings.Finding, AlwaysTrue):
    """A verdict, how it was reached, and its evidence."""

    def _shortfall(self) -> str:
        return verdict_shortfall(self.verdict)


def public(finding: findings.Finding) -> Finding:
    """The finding as users get it. Within the package, `if finding` only asks whether there is one."""
    copy = object.__new__(Finding)
    vars(copy).update(vars(finding))
    return copy


def verdict_shortfall(verdict: str) -> str:
    return "" if verdict in CERTIFIED else f'this one is {verdict}: test .verdict == "proved" instead'
