"""The result of `region`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from opcheck.catalogue.options import Options
from opcheck.engine.clock import Clock, clock_for
from opcheck.engine.division import Division
from opcheck.engine.filling import with_edges_filled
from opcheck.errors import InputError, NotCertifiedError
from opcheck.files import FilePath, write_atomically
from opcheck.notation.read.inputs import about, read_conditions
from opcheck.present.text.terminal import division_reliance, region_summary, replayed_region, under_law
from opcheck.progress import Progress
from opcheck.results import AlwaysTrue, Result, verdict_shortfall
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.certificate import problem_document, shown, to_text
from opcheck.verifier.partition import Partition
from opcheck.verifier.partition_file import partition_document
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import FALSE, Term, all_of, substitute

if TYPE_CHECKING:
    import sympy


class Region(Result, AlwaysTrue):
    """A range of parameters in three sets. Membership of the first two is proved."""

    _MADE_BY = "opcheck.region"
    _division: Division
    _law = ""  # what the claim was asked as
    _spare_seconds = 0.0  # what was left of the timeout, for polishing the proofs

    @property
    def verdict(self) -> str:
        """proved if nothing is undecided, and otherwise unknown. With `exactly_when`, the verdict on that condition."""
        return self._division.partition.verdict

    @property
    def witness(self) -> Mapping[str, str] | None:
        """Parameter values at which the condition of `exactly_when` is wrong. None unless the verdict is "refuted"."""
        return self.to_dict().get("witness")

    @property
    def condition(self) -> sympy.Basic:
        """As `holds`, but it takes the range for granted."""
        from opcheck.notation.read.sympy_terms import to_sympy

        return to_sympy(self._division.partition.sets["holds"])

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

    def explain(self, *, all_steps: bool = False) -> str:
        """Both directions of the proof, in words. Routine axioms get a line each, unless `all_steps` is set."""
        from opcheck.present.text.explain import sections_text
        from opcheck.present.text.explain_region import directions

        return sections_text(directions(self._short_partition, all_steps))

    def save(self, path: FilePath) -> None:
        """Write the certificate with its proofs, for `opcheck.verify`."""
        write_atomically(path, to_text(partition_document(self._short_partition)))

    @property
    def _short_partition(self) -> Partition:
        self._polish_now()
        return self._division.partition

    def _polish_now(self) -> None:
        """Once, and in place, so that the summary is of the proofs that are shown."""
        if self._spare_seconds:
            from opcheck.engine.regions import polished

            partition, self._spare_seconds = polished(self._division.partition, Clock(self._spare_seconds)), 0
            self._division = self._division._replace(partition=partition)

    @property
    def _reliance(self) -> str:
        return division_reliance(self._division)

    @property
    def _replayed(self) -> str:
        return replayed_region(self._division)

    def __str__(self) -> str:
        return under_law(self._law, region_summary(self._division))

    def _shortfall(self) -> str:
        if self._division.partition.stated is not None:
            return verdict_shortfall(self.verdict)
        _, *rest = self._division.sets.values()
        return "" if set(rest) == {FALSE} else "this one isn't proved for the whole range: test .holds instead"

    def _repr_html_(self) -> str:
        from opcheck.present.reports.notebook import region_html

        return region_html(self._division)


def division_document(division: Division) -> dict[str, Any]:
    partition, names = division.partition, division.problem.parameters
    parts = [
        {"where": show(part.condition), "status": part.status}
        | ({"failed": part.failed, "witness": dict(part.witness or {})} if part.failed else {})
        | ({"small": part.small} if part.small else {})
        for part in division.parts
    ]
    fields = {
        "parameter": names[0] if len(names) == 1 else None,
        "parameters": list(names),
        "exactly_when": partition.stated and show(partition.stated),
        "verdict": partition.verdict,
        "witness": partition.counterexample and shown(partition.counterexample),
        "condition": show(partition.sets["holds"]),
        **shown(division.sets),
        "parts": parts,
        "rests_on": division.rests_on or None,
    }
    return {key: value for key, value in fields.items() if value is not None}


def _read_condition(given: Any, problem: Problem) -> Term:
    with about("the exact condition"):
        condition = tidy(substitute(all_of(*read_conditions(given)), problem.values))
        if strangers := sorted(condition.variables - set(problem.parameters)):
            raise InputError(f"it can only be about the parameters that have a range, and {strangers[0]} is none")
    return condition


def find_region(
    problem: Problem,
    options: Options,
    exactly_when: Any = None,
    progress: bool | None = False,
    clock: Clock | None = None,
) -> Region:
    from opcheck.engine.regions import divide  # it loads search code, which `verify` must not

    if problem.is_abstract:
        raise InputError(
            "a range can't be divided where there is an inverse, an arbitrary operator or an assumption; "
            "decide each part of it with --where"
        )
    clock, stated = (
        clock or clock_for(options.timeout),
        None if exactly_when is None else _read_condition(exactly_when, problem),
    )
    problem = with_edges_filled(problem, clock) if options.fill_edges else problem
    with Progress(progress) as bar:
        division = divide(problem, clock, stated, lambda done, count: bar.counter("parts", count)(done))
    region = Region._of(_division=division, _spare_seconds=clock.left)
    if options.require_reasons and region._short_partition.rests_on:
        raise NotCertifiedError(f"a proof rests on {region._division.rests_on}, and reasons are required")
    return region
