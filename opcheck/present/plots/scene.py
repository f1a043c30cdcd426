"""What a figure shows: the operators at one value of each parameter, and the findings on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from opcheck.catalogue.typical import typical_values
from opcheck.errors import InputError, notice
from opcheck.notation.read.inputs import check_in_range
from opcheck.notation.read.parser import parse
from opcheck.notation.write.boxes import Box, contains, notation, row, width
from opcheck.notation.write.equations import (
    COMPOSITION,
    EQUALS,
    Abbreviator,
    arguments_of,
    assigned,
    call,
    head,
    says_nothing_new,
    setting,
)
from opcheck.notation.write.sentences import sentence
from opcheck.present.plots.field import Field
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.findings import Finding
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import Term, substitute

_MOST_LINES = 14  # of one formula above a figure


@dataclass(frozen=True)
class Scene:
    problem: Problem
    gmp: Term | None  # None for a single operator
    member: Mapping[str, Term] = field(default_factory=dict)  # values for the parameters that have a range
    findings: Mapping[str, Finding] = field(default_factory=dict)
    with_formulas: bool = True  # a report states them already

    @classmethod
    def of(cls, record: Record) -> Scene:
        return cls(record.problem, record.derived if record.problem.is_pair else None, {}, record.properties)

    @property
    def formulas(self) -> dict[str, Term]:
        return {**self.problem.formulas, **({} if self.gmp is None else {"gmp": self.gmp})}

    def term(self, kind: str) -> Term:
        return substitute(self.formulas[kind], {**self.problem.values, **self.member})

    def head(self, kind: str) -> Box:
        return call(kind, *arguments_of(self.problem, kind)) if self.problem.statements else head(kind)

    def is_unary(self, kind: str) -> bool:
        return arguments_of(self.problem, kind) == "x"

    def falls_in_x(self, kind: str) -> bool:
        return self.problem.symbol(kind).startswith("I")

    def claim_line(self, name: str, limit: float) -> list[Box]:
        """The statement, unless it is too long for a heading."""
        parts = [Box("words", p) if isinstance(p, str) else notation(p) for p in sentence(self.problem.laws[name])]
        line = row(Box("words", f"{name}: "), *parts)
        return [line] if self.with_formulas and width(line) <= 1.5 * limit and not contains(line, "cases") else []

    def sampler(self, kind: str) -> Field:
        return Field(self.term(kind))

    def at(self, values: Mapping[str, Term]) -> Scene:
        return replace(self, member={name: values[name] for name in self.problem.parameters})

    def witness(self, name: str) -> dict[str, Term]:
        """The property's witness, if it is refuted for the member that is shown."""
        finding = self.findings.get(name, Finding("unknown"))
        point = {key: parse(text) for key, text in (finding.witness or {}).items()}
        return point if all(tidy(point.get(key, v)) is tidy(v) for key, v in self.member.items()) else {}

    def with_member(self, given: Mapping[str, Term]) -> Scene:
        """A family is shown at the given values, else at a witness's, else at simple ones."""
        names = self.problem.parameters
        if stray := sorted(given.keys() - set(names)):
            raise InputError(f"can't plot with {stray[0]} = {given[stray[0]]}: {stray[0]} is no free parameter here")
        check_in_range(self.problem.range, given)
        rest = [name for name in names if name not in given]
        witnesses = (self.witness(name) for name in ("claim", "TC", "MTC", *self.findings))
        preferred = next(filter(None, witnesses), {})
        chosen = typical_values(rest, [substitute(c, given) for c in self.problem.range], preferred)
        if rest and not chosen:
            raise InputError(f"give {rest[0]} a value to plot it at, with --set {rest[0]}=VALUE")
        if chosen:
            point = ", ".join(f"{name} = {value}" for name, value in chosen.items())
            notice(f"the family is plotted at {point}")
        return self.at({**chosen, **given})

    def heading(self, kinds: Sequence[str], limit: float) -> list[Box]:
        """These formulas, and the parameters' values. A formula that would crowd the picture out is left out."""
        if not self.with_formulas:
            return list(map(notation, assigned(self.member)))
        shown = {kind: self.formulas[kind] for kind in kinds}
        if "gmp" in shown and says_nothing_new(self.problem, shown["gmp"]):
            del shown["gmp"]
        taken = {name for term in shown.values() for name in term.variables}
        for _ in range(len(shown) + 1):
            abbreviator = Abbreviator(limit, taken)
            blocks = {kind: abbreviator.lines(term, self.head(kind)) for kind, term in shown.items()}
            if (long := next((kind for kind, lines in blocks.items() if _height(lines) > _MOST_LINES), None)) is None:
                break
            del shown[long]
        lines = [block[0] for block in blocks.values()]
        if "gmp" in kinds and "gmp" not in shown:
            lines.append(row(head("gmp"), EQUALS, COMPOSITION))
        conditions = assigned({**self.problem.values, **self.member}) if self.member else setting(self.problem)
        boxes = [box for box in map(notation, conditions) if not contains(box, "cases")]
        return [*lines, *(line for block in blocks.values() for line in block[1:]), *boxes]


def _height(lines: list[Box]) -> int:
    return sum(len(line.parts[-1].parts) // 2 if line.parts[-1].kind == "cases" else 1 for line in lines)
