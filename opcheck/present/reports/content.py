"""What a report says, whatever its format."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from opcheck.notation.kind_names import with_article
from opcheck.notation.write.boxes import Box, row
from opcheck.notation.write.equations import COMPOSITION, EQUALS, Abbreviator, head, says_nothing_new
from opcheck.notation.write.prose import LINE_WIDTH, definitions, parameter_names, where_clause
from opcheck.notation.write.sentences import Parts, joined, sentence
from opcheck.present.text import terminal
from opcheck.present.text.explain import Section, outline
from opcheck.present.text.proofs.theorems.overview import Overview
from opcheck.verifier.findings import Finding
from opcheck.verifier.record import Record
from opcheck.verifier.term import var

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HOW_TO_READ = (
    "A property is proved when opcheck's verifier has checked a proof for every real point, and refuted when it has "
    "confirmed a counterexample exactly. Sampled means only that a grid showed no failure, and unknown that the "
    "property was left open. The points x, x2, y, y2 and z range over [0, 1]."
)


class Picture(NamedTuple):
    name: str
    caption: str
    figure: Figure


class Row(NamedTuple):
    name: str
    claim: Parts
    verdict: str
    evidence: Parts


def _message(finding: Finding) -> Parts:
    return tuple(filter(None, [" ".join(finding.message.split())]))


class Content:
    def __init__(self, record: Record, all_steps: bool = False) -> None:
        self.all_steps = all_steps
        self.record, self.problem = record, record.problem
        self.pair, self.parameters = self.problem.is_pair, parameter_names(self.problem)
        self.verdict = record.verdict
        self.conclusion = terminal.conclusion(record)
        self.reliance = terminal.reliance(record)
        self.remarks = " ".join(filter(None, [terminal.direction(record), self.reliance]))
        self.definitions = definitions(self.problem)
        overview = Overview(record)
        self.classes: list[Parts] = [(var(name), f" be {words}") for name, words in overview.classes.items()]
        self.assumptions = [(f"({name}) ", *words) for name, words in overview.assumptions]
        self.notes = overview.remarks
        self.rows = [
            Row(name, sentence(self.problem.laws[name]), f.verdict, overview.grounds(name) or _message(f))
            for name, f in record.properties.items()
        ]

    @property
    def preamble(self) -> list[Parts]:
        """The sentence that introduces the arbitrary operators, if there are any."""
        return [("Let ", *joined(" and ", self.classes), ".")] if self.classes else []

    @property
    def hypotheses(self) -> list[Parts]:
        return [("Assume at all points:",), *self.assumptions] if self.assumptions else []

    @property
    def subject(self) -> str:
        """What the operators are claimed to be."""
        return "an adequate pair" if self.pair else "".join(map(with_article, self.problem.kinds))

    @property
    def title(self) -> str:
        if self.problem.statements:
            return "A claim"
        return "The adequacy of a pair" if self.pair else f"The axioms of {self.subject}"

    @property
    def derived(self) -> list[Box]:
        """The GMP or the natural negation."""
        if self.record.derived is None:
            return []
        left = row(head("gmp"), EQUALS, COMPOSITION) if self.pair else head("natural_negation")
        if self.pair and says_nothing_new(self.problem, self.record.derived):
            return [left]
        taken = {*self.parameters, *("u" if len(self.definitions) > len(self.problem.formulas) else "")}
        return where_clause(Abbreviator(LINE_WIDTH - 16, taken).lines(self.record.derived, left))

    @cached_property
    def sections(self) -> list[Section]:
        """The proofs and the counterexamples. What is neither proved nor refuted has none."""
        return [section for section in outline(self.record, self.all_steps) if section.verdict in ("proved", "refuted")]
