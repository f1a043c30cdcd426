"""A certificate's proofs and counterexamples, as steps in words."""

from typing import NamedTuple

from opcheck.engine.questions import derived_formula, with_formula
from opcheck.engine.record import Record
from opcheck.present.text.explain_steps import Line, Parts, narrate
from opcheck.verifier.claims import Problem
from opcheck.verifier.findings import Finding
from opcheck.verifier.printer import show
from opcheck.verifier.term import Term

_SEMIGROUP = (
    "F is defined and lies in [0, 1]",
    "F(x, y) = F(y, x)",
    "F(x, F(y, z)) = F(F(x, y), z)",
    "if x <= x2 then F(x, y) <= F(x2, y)",
)
CLAIMS = {
    **{f"{letter}{k}": text.replace("F", letter) for letter in "TS" for k, text in enumerate(_SEMIGROUP)},
    **{f"{letter}0": _SEMIGROUP[0].replace("F", letter) for letter in "INC"},
    "T4": "T(x, 1) = x",
    "S4": "S(x, 0) = x",
    "I1": "if x <= x2 then I(x, y) >= I(x2, y)",
    "I2": "if y <= y2 then I(x, y) <= I(x, y2)",
    "I3": "I(0, 0) = I(1, 1) = 1 and I(1, 0) = 0",
    "TC": "T(x, I(x, y)) <= y",
    "MTC": "if x <= x2 then T(x, I(x, y)) <= T(x2, I(x2, y))",
    "NP": "I(1, y) = y",
    "IP": "I(x, x) = 1",
    "OP": "I(x, y) = 1 exactly when x <= y",
    "EP": "I(x, I(y, z)) = I(y, I(x, z))",
    "CP": "I(x, y) = I(1 - y, 1 - x)",
    "N1": "if x <= x2 then N(x) >= N(x2)",
    "N2": "N(0) = 1 and N(1) = 0",
    "C1": "C(x, 0) = C(0, y) = 0, C(x, 1) = x and C(1, y) = y",
    "C2": "no rectangle has negative volume under C",
}
_DERIVED = {"gmp": ("GMP", "T(x, I(x, y)) = "), "natural_negation": ("N", "I(x, 0) = ")}


class Section(NamedTuple):
    name: str
    verdict: str
    claim: Parts
    lines: list[Line]


def outline(record: Record) -> list[Section]:
    record = record.shortened
    sections = [
        Section(name, finding.verdict, (CLAIMS[name],), _lines(record.problem, name, finding))
        for name, finding in record.properties.items()
    ]
    if record.derivation and record.derived is not None and (derived := derived_formula(record.problem)):
        label, left = _DERIVED[derived[0]]
        lines = _lines(with_formula(record.problem, derived[0], record.derived), derived[0], record.derivation)
        sections.append(Section(label, "proved", (left, record.derived), lines))
    return sections


def _lines(problem: Problem, name: str, finding: Finding) -> list[Line]:
    if finding.proof is not None:
        return narrate(problem, name, finding.proof)
    lead = "Counterexample" if finding.verdict == "refuted" else "Not proved"
    return [Line(0, (f"{lead}: {' '.join(finding.message.split())}.",))]


def _text(parts: Parts) -> str:
    return "".join(part if isinstance(part, str) else _plainly(part) for part in parts)


def _plainly(term: Term) -> str:
    if term.op in ("eq", "ne"):
        return f"{show(term.args[0])} {'=' if term.op == 'eq' else '!='} {show(term.args[1])}"
    return show(term)


def explanation_text(record: Record) -> str:
    blocks = [
        [
            f"{s.name} ({s.verdict}): {_text(s.claim)}",
            *("  " * (line.depth + 1) + _text(line.parts) for line in s.lines),
        ]
        for s in outline(record)
    ]
    return "\n\n".join("\n".join(block) for block in blocks)
