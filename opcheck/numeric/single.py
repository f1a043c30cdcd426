"""One certified operator as a NumPy callable."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

from opcheck.errors import InputError
from opcheck.files import write_atomically
from opcheck.numeric.arguments import checked_call
from opcheck.numeric.compile import compile_term
from opcheck.results import Result
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term


@dataclass(frozen=True, init=False, repr=False)
class ExportedOperator(Result):
    """One operator as a function of arrays, with the arguments and the accuracy of a Pair's functions.

    Call it, or its attribute that is named after its kind, as in a Pair and in the saved module.
    """

    _MADE_BY = "opcheck.check(kind, formula).export()"
    kind: str
    verdict: str  # on the axioms of its kind
    _term: Term

    def __repr__(self) -> str:
        return f"<ExportedOperator, {self.verdict}: {self.kind} = {self.formula}>"

    def __call__(self, *arguments: Any) -> Any:
        if len(arguments) != (arity := 1 if self.kind == "negation" else 2):
            raise TypeError(f"{self.kind} takes {arity} argument{'s' * (arity - 1)}, not {len(arguments)}")
        return checked_call(compile_term(self._term), arguments[0], arguments[-1], InputError)

    def __getattr__(self, name: str) -> ExportedOperator:
        if name != vars(self).get("kind"):
            raise AttributeError(f"'ExportedOperator' object has no attribute {name!r}")
        return self

    @property
    def formula(self) -> str:
        """With the parameters' values filled in."""
        return show(self._term)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as a Python module that needs only NumPy and states its measured accuracy."""
        from opcheck.numeric.standalone import standalone_module

        write_atomically(path, standalone_module({self.kind: self._term}, self.verdict).source)
