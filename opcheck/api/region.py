"""The result of `region`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from opcheck.catalogue.options import Options
from opcheck.engine.clock import clock_for
from opcheck.errors import InputError
from opcheck.present.text.terminal import region_summary, under_law
from opcheck.results import AlwaysTrue, Result
from opcheck.verifier.certificate import problem_document
from opcheck.verifier.partition import Division
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import FALSE

if TYPE_CHECKING:
    import sympy


class Region(Result, AlwaysTrue):
    """A parameter's range in three sets. Membership of the first two is proved."""

    _MADE_BY = "opcheck.region"
    _division: Division
    _law = ""  # what the claim was asked as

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

    def _shortfall(self) -> str:
        _, *rest = self._division.sets.values()
        return "" if set(rest) == {FALSE} else "this one isn't proved for the whole range: test .holds instead"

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
    return {"parameter": division.parameter, **sets, "parts": parts} | (
        {"rests_on": division.rests_on} if division.rests_on else {}
    )


def find_region(problem: Problem, options: Options) -> Region:
    from opcheck.engine.regions import divide  # it loads search code, which `verify` must not

    if problem.is_abstract:
        raise InputError(
            "a range can't be divided where there is an inverse, an arbitrary operator or an assumption; "
            "decide each part of it with --where"
        )
    return Region._of(_division=divide(problem, clock_for(options.timeout)))
