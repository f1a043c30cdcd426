"""What makes formulas a member of a family that has operators for parameters, and the check that they do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from opcheck.engine.clock import DEFAULT_TIMEOUT, clock_for
from opcheck.engine.rounds import QUICK, SAMPLE
from opcheck.engine.schedule import Inquiry, Question
from opcheck.errors import InputError, notice
from opcheck.verifier.claims import Claim, stated
from opcheck.verifier.classes import CLASSES, STRICT, axioms_of
from opcheck.verifier.domain import defined
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term, negate, substitute
from opcheck.verifier.theorems import membership


class Membership(NamedTuple):
    """No verdict rests on this check: it is there to name the cause before an axiom of the member fails."""

    family: str
    classes: Mapping[str, str]
    formulas: Mapping[str, Term]
    assumptions: tuple[Term, ...]

    def at(self, values: Mapping[str, Term]) -> Membership:
        return self._replace(
            formulas={name: substitute(formula, values) for name, formula in self.formulas.items()},
            assumptions=tuple(substitute(assumption, values) for assumption in self.assumptions),
        )

    def require(self, where: tuple[Term, ...] = ()) -> None:
        """Raises InputError, with the point, if a formula is not in its class or fails an assumption."""
        inquiry = _Demands(Problem({}, where), clock_for(DEFAULT_TIMEOUT))
        if inquiry.example() is None:
            return
        inquiry.demands = dict(self._demands(where))
        inquiry.run(list(inquiry.demands), (*QUICK, SAMPLE), until_refuted=True)
        given = ", ".join(f"{name} = {formula}" for name, formula in self.formulas.items())
        for demand in inquiry.demands:
            if inquiry.verdict(demand) == "refuted":
                why = inquiry.finding(demand).message
                raise InputError(f"{given} gives no member of {self.family}, which needs {demand}: {why}")
        for demand in inquiry.demands:
            if inquiry.verdict(demand) == "unknown":
                notice(f"{self.family} needs {demand}, which is undecided for {given}")

    def _demands(self, where: tuple[Term, ...]) -> Iterator[tuple[str, Claim]]:
        problem = Problem({}, where)
        for name, kind in self.classes.items():
            formula, wanted = self.formulas[name], f"{name} in the class {kind}"
            if kind == STRICT:
                at_zero = defined(substitute(formula, {"x": 0}))
                yield f"{wanted} (no value at 0)", stated(negate(at_zero), {}, problem.range, problem.parameters)
            if formula.has_operator:
                continue  # the verifier's classes take plain formulas
            claims = membership(formula, kind, problem.range, problem.parameters)
            if CLASSES[kind].slope:  # the same claims, under the name that the user knows
                laws = axioms_of(name, kind).values()
                own = [stated(law, {name: formula}, problem.range, problem.parameters) for law in laws]
                claims[: len(own)] = own
            for label, claim in zip([*axioms_of(name, kind), "continuous and unbounded"], claims, strict=False):
                yield f"{wanted} ({label})", claim
        for law in self.assumptions:
            yield str(law), Problem(self.formulas, where, statements=(law,)).claim("claim")


class _Demands(Inquiry):
    demands: dict[str, Claim]

    def claim(self, question: Question) -> Claim:
        return self.demands[str(question)]
