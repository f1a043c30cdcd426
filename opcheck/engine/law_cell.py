"""Decide one claim as a table of laws needs it: for a family, with the values for which it holds."""

from collections.abc import Mapping
from typing import NamedTuple

from opcheck.engine.clock import Clock
from opcheck.engine.division import Division
from opcheck.engine.investigation import investigate
from opcheck.engine.regions import divide
from opcheck.verifier.findings import example_in, proof_of
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import FALSE, Term

_STATUS = {"proved": "holds", "refuted": "fails", "sampled": "sampled", "unknown": "unknown"}


class LawCell(NamedTuple):
    """Only a table entry: it carries no proof."""

    # holds and fails: for every value in range. depends: see `division`. not always: fails for some value.
    status: str
    witness: Mapping[str, str] | None = None
    division: Division | None = None  # of the range, if it has parameters
    rests_on: str = ""  # the solver, if a proof behind the cell takes its word
    example: Mapping[str, Term] = {}  # the formulas that the witness has for the arbitrary operators
    may_be_vacuous: bool = False  # it holds, but nothing was found that meets the assumptions

    @property
    def is_decided(self) -> bool:
        if self.division is not None:
            return self.division.sets["undecided"] is FALSE
        return self.status in ("holds", "fails", "not always")


def decide_law(problem: Problem, clock: Clock) -> LawCell:
    if problem.is_abstract:
        return _decide_theorem(problem, clock)
    if problem.parameters:
        division = divide(problem, clock, most=len(problem.parameters))
        present = [status for status, values in division.sets.items() if values is not FALSE]
        status = "depends" if len(present) > 1 else present[0].replace("undecided", "unknown")
        return LawCell(status, None, division, division.rests_on)
    finding = investigate(problem, "auto", clock).properties["claim"]
    return LawCell(_STATUS[finding.verdict], finding.witness, None, finding.solver)


def _decide_theorem(problem: Problem, clock: Clock) -> LawCell:
    """A range is not divided here, so a counterexample speaks for its own parameter values alone."""
    record = investigate(problem, "auto", clock)
    finding = record.properties["claim"]
    status = "not always" if finding.witness is not None and problem.parameters else _STATUS[finding.verdict]
    may_be_vacuous = status == "holds" and bool(problem.assumptions) and record.specimen is None
    return LawCell(status, finding.witness, None, finding.solver, example_in(proof_of(finding)), may_be_vacuous)
