"""The result of `region`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from opcheck.catalogue.claims import exact_condition
from opcheck.catalogue.options import Options
from opcheck.engine.clock import Clock, clock_for
from opcheck.engine.division import Division, division_of
from opcheck.engine.filling import with_edges_filled
from opcheck.engine.replay import replay_file
from opcheck.errors import InputError, InvalidCertificateError, NotCertifiedError
from opcheck.files import FilePath, guarding_inputs, write_atomically
from opcheck.present.text.terminal import (
    division_reliance,
    reason_of_region,
    region_summary,
    replayed_region,
    under_law,
)
from opcheck.progress import Progress
from opcheck.results import AlwaysTrue, Result, verdict_shortfall
from opcheck.verifier.certificate import problem_document, shown, to_text
from opcheck.verifier.partition import STATUSES, Partition, evidence, unworded
from opcheck.verifier.partition_file import partition_document
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import FALSE, Term
from opcheck.verifier.witness import truth_at

if TYPE_CHECKING:
    import sympy


class Region(Result, AlwaysTrue):
    """A range of parameters in three sets. Membership of the first two is proved."""

    _MADE_BY = "opcheck.region"
    _division: Division
    _from_file = False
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
        self._polish(Clock(self._spare_seconds))

    def _polish(self, clock: Clock) -> None:
        """Once, and in place, so that the summary is of the proofs that are shown."""
        if self._spare_seconds:
            from opcheck.engine.regions import polished

            partition, self._spare_seconds = polished(self._division.partition, clock), 0
            self._division = self._division._replace(partition=partition)

    @property
    def _reliance(self) -> str:
        return division_reliance(self._division)

    @property
    def _replayed(self) -> str:
        return replayed_region(self._division)

    def _reason(self) -> str:
        return reason_of_region(self._division)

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
    clock = clock or clock_for(options.timeout)
    stated = exactly_when if isinstance(exactly_when, Term | None) else exact_condition(exactly_when, problem)
    problem = with_edges_filled(problem, clock) if options.fill_edges else problem
    with Progress(progress) as bar:
        division = divide(problem, clock, stated, lambda done, count: bar.counter("parts", count)(done))
    region = Region._of(_division=division, _spare_seconds=clock.left)
    if options.require_reasons and region._short_partition.rests_on:
        region._division = division_of(_without_solver(region._short_partition))
    return region


def _without_solver(partition: Partition) -> Partition:
    """What rests on one becomes undecided."""
    problem, sets = partition.problem, dict[str, Term]()
    parts = [part for part in partition.parts if not any(f.solver for f in evidence(problem, part).values())]
    for status in STATUSES:
        sets[status] = unworded(problem, parts, sets, status)
    rest = replace(partition, parts=parts, sets=sets, covers={}, counterexample=None)
    wrong = partition.counterexample
    return replace(rest, counterexample=wrong) if wrong and truth_at(rest.mistakes, wrong) else rest


def settled(problem: Problem, options: Options, file: Path | None, clock: Clock) -> Record | Partition | None:
    """What is saved in the file, if it replays and decides this very problem."""
    if file is None or not file.is_file():
        return None
    try:
        with guarding_inputs(afresh=True):  # the file is an earlier output, and no input to keep
            saved = replay_file(file, clock)
    except (InputError, InvalidCertificateError, NotCertifiedError):
        return None
    is_decided = saved.verdict in ("proved", "refuted") and not (options.require_reasons and saved.rests_on)
    return saved if is_decided and problem_document(saved.problem) == problem_document(problem) else None


def kept_region(problem: Problem, options: Options, stated: Term | None, file: Path | None, clock: Clock) -> Region:
    """The one that is saved in the file, if it settles this very question. Otherwise a new one, saved there."""
    if isinstance(saved := settled(problem, options, file, clock), Partition) and saved.stated is stated:
        return Region._of(_division=division_of(saved), _from_file=True)
    region = find_region(problem, options, stated, clock=clock)
    if file is not None:
        region._polish(clock)
        region.save(file)
    return region
