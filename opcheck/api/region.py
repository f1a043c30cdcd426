"""The result of `region`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from opcheck.engine.clock import clock_for
from opcheck.present.text.terminal import region_summary, under_law
from opcheck.verifier.certificate import problem_document
from opcheck.verifier.partition import Division
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem

if TYPE_CHECKING:
    import sympy


class Region:
    """A parameter's range in three sets. Membership of the first two is proved."""

    _division: Division
    _law = ""  # what the claim was asked as

    def __init__(self) -> None:
        raise TypeError("a Region comes from opcheck.region")

    @property
    def holds(self) -> sympy.Basic:
        """The condition under which the claim holds; for a pair, all eleven properties."""
        return self._condition(0)

    @property
    def fails(self) -> sympy.Basic:
        """The condition under which the claim fails; for a pair, some property."""
        return self._condition(1)

    adequate, inadequate = holds, fails

    @property
    def undecided(self) -> sympy.Basic:
        """The rest of the range."""
        return self._condition(2)

    @property
    def _problem(self) -> Problem:
        return self._division.problem

    def _condition(self, index: int) -> sympy.Basic:
        from opcheck.notation.read.sympy_terms import to_sympy

        return to_sympy(list(self._division.sets.values())[index])

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {**problem_document(self._problem), **division_document(self._division)}

    def __str__(self) -> str:
        return under_law(self._law, region_summary(self._division))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from opcheck.present.reports.notebook import region_html

        return region_html(self._division)


def division_document(division: Division) -> dict[str, Any]:
    parts = [
        {"where": show(part.condition), "status": part.status}
        | ({"failed": part.failed, "witness": dict(part.witness or {})} if part.failed else {})
        for part in division.parts
    ]
    sets = {status: show(condition) for status, condition in division.sets.items()}
    return {"parameter": division.parameter, **sets, "parts": parts}


def find_region(problem: Problem, timeout: float) -> Region:
    from opcheck.engine.regions import divide  # it loads search code, which `verify` must not

    region = object.__new__(Region)
    region._division = divide(problem, clock_for(timeout))
    return region
