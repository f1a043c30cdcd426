"""The options of a question, as one value that a public function builds from its arguments and passes inward."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from opcheck.engine.clock import DEFAULT_TIMEOUT, checked_timeout
from opcheck.errors import InputError
from opcheck.notation.read.inputs import read_setting
from opcheck.notation.read.scope import Scope
from opcheck.verifier.term import Term


@dataclass(frozen=True)
class Options:
    """The range and the values are kept as the user gave them, since they are read in one scope with the formulas."""

    where: Any = ()
    values: Any = None
    timeout: float = DEFAULT_TIMEOUT
    method: str = "auto"
    fill_edges: bool = False
    require_reasons: bool = False
    arbitrary: Any = None  # the class of each operator that has no formula
    assumptions: Any = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "timeout", checked_timeout(self.timeout))
        for name in ("where", "assumptions"):
            if isinstance(getattr(self, name), Iterator):  # it may be read more than once
                object.__setattr__(self, name, tuple(getattr(self, name)))

    def setting(self) -> tuple[tuple[Term, ...], dict[str, Term], Scope]:
        """The range, the values, and a new scope in which to read formulas."""
        return read_setting(self.where, self.values)


DEFAULTS = Options()


def listed(given: Any) -> list[Any]:
    """An argument that is one thing or several."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def selection(argument: str, given: Any, noun: str) -> list[Any]:
    """The same, for an argument that needs at least one, and whose None stands for a default choice."""
    if isinstance(given, Mapping | bytes):
        raise InputError(f"{argument} must be one {noun} or a list of them, not {reprlib.repr(given)}")
    if not (chosen := listed(given)):
        raise InputError(f"{argument} is empty: name at least one {noun}, or pass None for the usual ones")
    return chosen
