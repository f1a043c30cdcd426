"""A certificate's proofs and counterexamples, as steps in words."""

from typing import NamedTuple

from opcheck.notation.sentences import Parts, as_text, sentence
from opcheck.present.text.explain_steps import Line, narrate
from opcheck.verifier.findings import Finding
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record

_DERIVED = {"gmp": ("GMP", "T(x, I(x, y)) = "), "natural_negation": ("N", "I(x, 0) = ")}


class Section(NamedTuple):
    name: str
    verdict: str
    claim: Parts
    lines: list[Line]


def outline(record: Record) -> list[Section]:
    problem = record.problem
    sections = [
        Section(name, finding.verdict, sentence(problem.laws[name]), _lines(problem, name, finding))
        for name, finding in record.properties.items()
    ]
    if record.derivation and record.derived is not None and problem.derived:
        label, left = _DERIVED[problem.derived[0]]
        lines = _lines(record.with_derived, problem.derived[0], record.derivation)
        sections.append(Section(label, "proved", (left, record.derived), lines))
    return sections


def _lines(problem: Problem, name: str, finding: Finding) -> list[Line]:
    if finding.verdict == "proved" and finding.proof is not None:
        return narrate(problem.claim(name), finding.proof, {n: problem.claim(n) for n in problem.earlier(name)})
    lead = "Counterexample" if finding.verdict == "refuted" else "Not proved"
    return [Line(0, (f"{lead}: {' '.join(finding.message.split())}.",))]


def explanation_text(record: Record) -> str:
    blocks = [
        [
            f"{s.name} ({s.verdict}): {as_text(s.claim)}",
            *("  " * (line.depth + 1) + as_text(line.parts) for line in s.lines),
        ]
        for s in outline(record)
    ]
    return "\n\n".join("\n".join(block) for block in blocks)
