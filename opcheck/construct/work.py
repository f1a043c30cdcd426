"""One construction under way: its operands, its range, its time limit, and what has been checked so far."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from typing import Any

from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import resolve
from opcheck.engine.clock import Clock, clock_for
from opcheck.engine.rounds import GLANCE, QUICK, SAMPLE, THOROUGH, Round
from opcheck.engine.schedule import Inquiry, Question
from opcheck.errors import InputError, NotCertifiedError, OpcheckNotice
from opcheck.notation.kind_names import with_article
from opcheck.notation.read.inputs import about, parameters_of, read_formula
from opcheck.notation.read.parser import parse
from opcheck.notation.write.values import number
from opcheck.results import public
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.domain import defined
from opcheck.verifier.findings import Finding
from opcheck.verifier.kinds import AXIOMS
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.term import TRUE, Term, conjuncts, eq, substitute
from opcheck.verifier.witness import truth_at

Values = Mapping[str, Any] | None
ROUNDS = (*QUICK, *THOROUGH, SAMPLE)
_BRIEF = (GLANCE, Round("prove", 0, 2000))
_TASKS = "opcheck.search.propose.proposals"
_HYPOTHESIS_SHARE = 0.5


@dataclass(frozen=True, kw_only=True, repr=False)
class Constructed(Operator):
    """An operator, with the findings on its hypotheses and its axioms."""

    checks: Mapping[str, Finding] = field(default_factory=dict, compare=False)

    def at(self, /, *in_order: object, **by_name: object) -> Operator:
        """A plain operator: the findings are about the whole family."""
        return Operator(**_fields(self))._with_term(self._term).at(*in_order, **by_name)


def _fields(operator: Operator) -> dict[str, Any]:
    return {each.name: getattr(operator, each.name) for each in fields(Operator)}


class Work:
    def __init__(self, given: Problem, clock: Clock) -> None:
        self.operands = {role: tidy(given.formula(role)) for role in given.formulas}
        conditions = conjuncts(substitute(condition, given.values) for condition in given.where)
        self.where = tuple(condition for condition in conditions if condition.variables)
        self.clock = clock
        self.checks: dict[str, Finding] = {}
        self.neutral: Term | None = None  # of the uninorm that is being built

    def inquiry(self, formulas: Mapping[str, Term], share: float, *further: Term) -> Inquiry:
        return Inquiry(Problem(formulas, (*self.where, *further), neutral=self.neutral), self.clock.part(share=share))

    def propose(self, task: str, *arguments: Any, share: float = 0.3, **formulas: Term) -> Any:
        """What an untrusted search finds in its share of the time, or None."""
        return self.inquiry(formulas, share).call(task, *arguments, module=_TASKS)

    def glance(self, condition: Term, *further: Term) -> str:
        """A quick verdict, to choose between formulas that are checked later."""
        if not condition.variables:
            return "proved" if truth_at(condition, {}) else "refuted"
        inquiry = self.inquiry({}, 1 / 8, *further)
        inquiry.run([condition], _BRIEF)
        return inquiry.verdict(condition)

    def decide(
        self, formulas: Mapping[str, Term], questions: Sequence[Question], *further: Term, share: float
    ) -> dict[Question, Finding]:
        inquiry = self.inquiry(formulas, share, *further)
        inquiry.run(questions, ROUNDS, until_refuted=True)
        return {question: inquiry.finding(question) for question in questions}

    def examine(self, condition: Term, shown: Mapping[str, Term], *further: Term) -> Finding:
        """The finding on a condition. A refutation gives the values of `shown` at its witness."""
        finding = self.decide({}, [condition], *further, share=_HYPOTHESIS_SHARE)[condition]
        if finding.verdict != "refuted":
            return finding
        point = {name: parse(value) for name, value in (finding.witness or {}).items()}
        place = ", ".join(f"{name} = {show(value)}" for name, value in point.items() if name in condition.variables)
        values = [_value(name, substitute(term, point)) for name, term in shown.items()]
        return replace(finding, message=", ".join(filter(None, [place and f"at {place}", " and ".join(values)])))

    def require(self, hypothesis: str, condition: Term, shown: Mapping[str, Term], *further: Term) -> None:
        self.accept(hypothesis, self.examine(condition, shown, *further))

    def accept(self, hypothesis: str, finding: Finding) -> None:
        _require_certified(_about_hypothesis(hypothesis), {"": finding})
        self.checks[hypothesis] = finding

    def require_axioms(self, kind: str, symbol: str, formula: Term) -> None:
        findings = self.decide({kind: formula}, AXIOMS[kind], share=_HYPOTHESIS_SHARE)
        hypothesis = f"{symbol} is {with_article(kind)}"
        _require_certified(_about_hypothesis(hypothesis), findings)
        sampled = [f"{name}: {f.message}" for name, f in findings.items() if f.verdict == "sampled"]
        self.checks[hypothesis] = (
            Finding("sampled", "grid", "; ".join(sampled)) if sampled else Finding("proved", "its axioms")
        )

    def tidiest(self, formula: Term) -> Term:
        """The shortest formula that is proved equal to this one with little work."""
        formula = tidy(formula)
        proposals = self.propose("tidier", formula, share=1 / 6) or []
        proving = self.inquiry({}, 1 / 6)
        for proposal in proposals:
            proving.run([eq(formula, proposal)], _BRIEF[1:])
            if proving.verdict(eq(formula, proposal)) == "proved":
                return proposal
        return formula

    def require_result(self, subject: str, wanted: str, formulas: Mapping[str, Term], names: tuple[str, ...]) -> None:
        findings = self.decide(formulas, in_proof_order(names), share=1)
        openings = f"{subject} is not {wanted}", f"whether {subject} is {wanted} is unknown"
        _require_certified(openings, findings)
        self.checks |= {name: findings[name] for name in names}

    def require_own_axioms(self, kind: str, formula: Term) -> None:
        self.require_result(f"the result {show(formula)}", with_article(kind), {kind: formula}, AXIOMS[kind])

    def finish(self, kind: str, formula: Term, description: str) -> Constructed:
        """The operator of this formula, tidied, once its axioms hold."""
        formula = self.tidiest(formula)
        self.require_own_axioms(kind, formula)
        return self.operator(kind, formula, description)

    def operator(self, kind: str, formula: Term, description: str) -> Constructed:
        with about("written out, the result is too big"):
            read_formula(kind, show(formula))
        if sampled := [name for name, finding in self.checks.items() if finding.verdict == "sampled"]:
            warnings.warn(f"only sampled, not proved: {'; '.join(sampled)}", OpcheckNotice, stacklevel=1)
        plain = unnamed(kind, formula, self._range_of(formula), description=description)
        return Constructed(**_fields(plain), checks={name: public(f) for name, f in self.checks.items()})

    def _range_of(self, formula: Term) -> list[Term]:
        """Without the conditions on parameters that cancelled, and without those that the others imply."""
        used = parameters_of(formula)
        for _ in self.where:
            used = used.union(*(condition.variables for condition in self.where if condition.variables & used))
        kept = [condition for condition in self.where if condition.variables & used]
        for condition in tuple(kept):
            others = tuple(other for other in kept if other is not condition)
            if condition.variables <= parameters_of(*others):
                inquiry = Inquiry(Problem({}, others), self.clock)
                inquiry.run([condition], _BRIEF)
                kept = list(others) if inquiry.verdict(condition) == "proved" else kept
        return kept


@contextmanager
def working(operands: Mapping[str, object], where: object, values: Values, timeout: float) -> Iterator[Work]:
    clock = clock_for(timeout)
    given = resolve(operands, Options(where, values))
    if given.is_abstract:
        raise InputError("a construction needs its operands in closed form, with no inverse(...) in them")
    if Inquiry(given, clock).example() is None:
        raise NotCertifiedError("nothing was constructed: the time limit was reached")
    yield Work(given, clock)


def _value(name: str, term: Term) -> str:
    is_defined = defined(term) is TRUE or truth_at(defined(term), {})
    return f"{name} = {number(term)}" if is_defined else f"{name} is undefined"


def _about_hypothesis(hypothesis: str) -> tuple[str, str]:
    return f'the hypothesis "{hypothesis}" is refuted', f'the hypothesis "{hypothesis}" is undecided'


def _require_certified(openings: tuple[str, str], findings: Mapping[Question, Finding]) -> None:
    for verdict, opening in zip(("refuted", "unknown"), openings, strict=True):
        reasons = [f"{name}: " * bool(name) + f.message for name, f in findings.items() if f.verdict == verdict]
        if reasons:
            raise NotCertifiedError(f"{opening}: {'; '.join(reasons)}", verdict)
