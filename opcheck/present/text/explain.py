"""A certificate's proofs and counterexamples, in words."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from opcheck.engine.division import small_letter
from opcheck.notation.write.checked import Assumptions, samples
from opcheck.notation.write.sentences import Chain, Parts, as_text, sentence
from opcheck.present.text.proofs import obligations
from opcheck.present.text.proofs.argument import Line, lines_of
from opcheck.present.text.proofs.names import Names, renamed
from opcheck.present.text.proofs.narrator import Document, Narrator
from opcheck.present.text.proofs.routine import means
from opcheck.present.text.proofs.theorems.overview import Overview
from opcheck.present.text.proofs.theorems.parts import TheoremWriter
from opcheck.present.text.proofs.theorems.sources import Sources
from opcheck.verifier.claims import Claim
from opcheck.verifier.findings import Finding, proof_of
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.record import Record
from opcheck.verifier.steps import Approach, Proof, Use, has_rule, reduction_of
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import Term, Z, all_of, var

_DERIVED = {"gmp": ("GMP", "T(x, I(x, y)) = "), "natural_negation": ("N", "I(x, 0) = ")}
_OF_THE_PAIR = ("TC", "MTC")
_NO_BREAK = "\N{NO-BREAK SPACE}"
WIDTH = 100


class Section(NamedTuple):
    name: str
    verdict: str
    claim: Parts
    lines: list[Line]
    is_routine: bool = False  # its one line only names the means of the proof
    withheld: Sequence[Term] = ()  # relations that failed their check, and gave way to the plain step


def outline(record: Record, all_steps: bool = False) -> list[Section]:
    """The axioms of a pair's operators, and a derived formula, are routine unless `all_steps` is set."""
    problem, writer = record.problem, SectionWriter(record.problem, record.example, all_steps, record)
    names = list(record.properties)
    if any(has_rule(proof_of(finding), Use) for finding in record.properties.values()):
        names = in_proof_order(tuple(names))
    sections = []
    for name in names:
        is_routine = problem.is_pair and name not in _OF_THE_PAIR and not all_steps
        sections.append(writer.section(problem, name, record.properties[name], is_routine))
    if record.derivation and record.derived is not None and problem.derived:
        label, left = _DERIVED[problem.derived[0]]
        section = writer.section(record.with_derived, problem.derived[0], record.derivation, not all_steps)
        sections.append(section._replace(name=label, claim=(left, record.derived)))
    return sections


class SectionWriter:
    """The sections of one document share their lemmas and names."""

    def __init__(
        self, problem: Problem, example: Mapping[str, Term] | None, all_steps: bool, record: Record | None = None
    ) -> None:
        self.all_steps, self.sources, self.record = all_steps, Sources(problem), record
        self.document = Document(max(1, len(problem.statements)), example or {})
        self.small = var(small_letter(problem))
        self.names = Names(
            [*problem.parameters, *problem.values, *problem.arbitrary, *map(problem.symbol, problem.formulas)]
        )

    def section(self, problem: Problem, name: str, finding: Finding, is_routine: bool) -> Section:
        claim = sentence(problem.laws[name])
        if finding.verdict == "proved" and is_routine:
            grounds = Overview(self.record).rests_on(name) if self.record and name in self.record.properties else ""
            line = (f"By {grounds}.",) if grounds else means(proof_of(finding))
            return Section(name, finding.verdict, claim, [Line(0, line)], is_routine)
        lead = "Counterexample" if finding.verdict == "refuted" else "Not proved"
        lines = [Line(0, (f"{lead}: {' '.join(finding.message.split())}.",))] * (finding.verdict != "proved")
        argued, withheld = self.argued(problem, name, finding) if finding.proof else ([], [])
        return Section(name, finding.verdict, claim, lines + argued, withheld=withheld)

    def argued(self, problem: Problem, name: str, finding: Finding) -> tuple[list[Line], list[Term]]:
        claim, proof = problem.claim(name), proof_of(finding)
        if finding.witness:
            claim = claim.at({name: read_number(finding.witness[name]) for name in claim.parameters})
        writer = TheoremWriter(self.sources, self.plainly, self.all_steps)
        proved = {earlier: problem.claim(earlier) for earlier in problem.earlier(name)}
        if claim.is_abstract and reduction_of(proof):
            return writer.lines(claim, proof, proved), writer.withheld
        return self.plainly(claim, proof, proved)

    def plainly(self, claim: Claim, proof: Proof, proved: Mapping[str, Claim] = {}) -> tuple[list[Line], list[Term]]:
        if claim.statement.has_operator:  # it has no samples
            return [Line(0, ("The claim holds whatever values the calls have.",))], []
        narrator = Narrator(self.document, proved)
        step = reduction_of(proof)
        argument = narrator.claim(claim, proof) if step is None else obligations.told(narrator, claim, step)
        self.document.identities |= narrator.identities
        operators = dict(pair for each in (*narrator.proved.values(), claim) for pair in each.operators)
        anywhere = Assumptions(operators, [*samples(range(12), self.document.example), *samples(range(12, 24), {})])
        lemmas, lines = lines_of(narrator.lemmas, anywhere), lines_of(argument, anywhere.given(all_of(*claim.domain)))
        if isinstance(step, Approach):
            lines = [renamed(line, {Z.name: self.small, obligations.OWN_Z.name: Z}) for line in lines]
        return self.names.applied([*lemmas, *lines]), anywhere.refuted


def explanation_text(record: Record, all_steps: bool = False) -> str:
    return sections_text(outline(record, all_steps))


def sections_text(sections: Iterable[Section]) -> str:
    text, previous = "", None
    for section in sections:
        heading = (f"{section.name} ({section.verdict}): ", *section.claim)
        if section.is_routine:
            lines = [_wrapped((*heading, ". ", *section.lines[0].parts), 0)]
        else:
            lines = [_wrapped(heading, 0), *(_wrapped((*a.title, " ", *a.parts), a.depth + 1) for a in section.lines)]
        text += ("" if previous is None else "\n" if previous and section.is_routine else "\n\n") + "\n".join(lines)
        previous = section.is_routine
    return text


def _wrapped(parts: Parts, depth: int) -> str:
    """A formula is broken before one of its signs of comparison, unless it is too long for that."""

    def whole(text: str) -> str:
        return text.replace(" ", _NO_BREAK) if len(text) <= WIDTH // 2 else text

    def pieces(part: str | Term | Chain) -> str:
        if not isinstance(part, Chain) or len(as_text((part,))) <= WIDTH // 4:
            return part if isinstance(part, str) else whole(as_text((part,)))
        return " ".join(map(whole, [str(part.terms[0]), *map("{} {}".format, part.signs, part.terms[1:])]))

    indent = "  " * min(depth, WIDTH // 4)
    wrapper = textwrap.TextWrapper(WIDTH, indent, f"{indent}  ", break_long_words=False, break_on_hyphens=False)
    return wrapper.fill("".join(map(pieces, parts)).strip()).replace(_NO_BREAK, " ")
