"""A running conversation with Z3 about polynomial conditions, in which every other term is an unknown number."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from opcheck.search import work
from opcheck.verifier import solver
from opcheck.verifier.sums import is_arithmetic, unknowns_of
from opcheck.verifier.term import COMPARISONS, TRUE, Term, all_of, eq, implies, le, lt, make, ne, negate

_STEPS = 400_000  # for one question
_SYMBOLS = {"add": "+", "mul": "*", "div": "/", "neg": "-", "lt": "<", "le": "<=", "eq": "=", "ne": "distinct"}


class Undecided(Exception):
    """Z3 gave no answer."""


class Definition(NamedTuple):
    """One line of what Min, Max, Abs, Piecewise or a division means."""

    term: Term
    given: tuple[Term, ...]
    claim: Term

    @property
    def statement(self) -> Term:
        return implies(all_of(*self.given), self.claim)


def definitions_of(term: Term) -> Iterator[Definition]:
    if term.op in ("min", "max"):
        for best in term.args:
            order = (
                le(best, other) if term.op == "min" else le(other, best) for other in term.args if other is not best
            )
            yield Definition(term, tuple(order), eq(term, best))
    elif term.op == "abs":
        yield Definition(term, (le(0, *term.args),), eq(term, *term.args))
        yield Definition(term, (lt(*term.args, 0),), eq(term, -term.args[0]))
    elif term.op == "piecewise":
        for index, (value, guard) in enumerate(term.pieces):
            passed = (negate(earlier) for _, earlier in term.pieces[:index])
            yield Definition(term, tuple(c for c in (*passed, guard) if c is not TRUE), eq(term, value))
    elif term.op == "div" and not is_arithmetic(term):
        yield Definition(term, (ne(term.args[1], 0),), eq(make("mul", term, term.args[1]), term.args[0]))


def unknowns_in(conditions: Iterable[Term]) -> list[Term]:
    """The numbers that the conditions treat as unknowns. What lies inside those is not looked at."""
    sides: list[Term] = []
    for condition in conditions:
        sides += condition.args if condition.op in COMPARISONS else unknowns_in(condition.args)
    return unknowns_of(sides)


def definitions_in(conditions: Iterable[Term]) -> list[Definition]:
    """Of the unknowns, and of those that their definitions bring in."""
    unknowns, found = unknowns_in(conditions), list[Definition]()
    for unknown in unknowns:
        found += (own := list(definitions_of(unknown)))
        unknowns += [u for u in unknowns_in(each.statement for each in own) if u not in unknowns]
    return found


class Arithmetic:
    """Its answers only steer a search. With a context of its own, they are the same in every run."""

    def __init__(self) -> None:
        self._z3 = solver.library()
        self._solver = self._z3.SimpleSolver(self._z3.Context())
        self._names: dict[Term, str] = {}
        self._unknowns: dict[Term, Any] = {}
        self._switches: dict[Term, Any] = {}
        self._lines: list[str] = []
        self._steps = 0

    def add(self, condition: Term) -> None:
        """It holds in every later question."""
        self._lines.append(f"(assert {self._text(condition)})")

    def core(self, conditions: Sequence[Term]) -> list[Term] | None:
        """Some of these that can't hold together, or None if they all can. Then `values` tells how."""
        switches = list(map(self._switch, conditions))
        work.spend(0.3 + len(self._lines) / 10 + len(switches) / 100)
        self._solver.from_string("\n".join(self._lines))
        self._lines.clear()
        self._solver.set("rlimit", _STEPS)
        self._solver.set("timeout", math.ceil(min(1000 * solver.brake.seconds, 2**32 - 1)))
        asts = (self._z3.Ast * len(switches))(*(switch.ast for switch in switches))
        answer = self._z3.Z3_solver_check_assumptions(self._solver.ctx.ref(), self._solver.solver, len(asts), asts)
        taken = self._all_steps() - self._steps
        self._steps += taken
        if answer == self._z3.Z3_L_UNDEF:
            solver.brake.was_used |= taken < _STEPS
            work.spend(_STEPS / 500)
            raise Undecided
        work.charge(taken / 1500)
        if answer == self._z3.Z3_L_TRUE:
            return None
        needed = {each.get_id() for each in self._solver.unsat_core()}
        return [c for c, switch in zip(conditions, switches, strict=True) if switch.get_id() in needed]

    def least_core(self, fixed: Sequence[Term], spare: Sequence[Term]) -> list[Term]:
        """Of spare conditions that contradict the fixed ones, a set with none to drop. The last are dropped first."""
        kept = list(spare)
        for condition in reversed(spare):
            fewer = [other for other in kept if other is not condition]
            try:
                if condition in kept and (core := self.core([*fixed, *fewer])) is not None:
                    kept = [other for other in fewer if other in core]
            except Undecided:
                continue
        return kept

    def values(self) -> dict[Term, float]:
        model, found = self._solver.model(), {}
        work.charge(len(self._unknowns) / 20)
        for term, unknown in self._unknowns.items():
            value = model.eval(unknown, model_completion=True)
            found[term] = float(value.as_decimal(20).rstrip("?"))
        return found

    def _all_steps(self) -> int:
        statistics = self._solver.statistics()  # the count is near the end, and a search by its name is slow
        rows = (statistics[k] for k in reversed(range(len(statistics))))
        return next(count for name, count in rows if name == "rlimit count")

    def _switch(self, condition: Term) -> Any:
        if condition not in self._switches:
            name = f"s{len(self._switches)}"
            self._lines += [f"(declare-const {name} Bool)", f"(assert (=> {name} {self._text(condition)}))"]
            self._switches[condition] = self._z3.Bool(name, self._solver.ctx)
        return self._switches[condition]

    def _text(self, term: Term) -> str:
        if term not in self._names:
            self._names[term] = self._spelled(term)
        return self._names[term]

    def _spelled(self, term: Term) -> str:
        if term.op == "num":
            size = f"(/ {abs(term.value.numerator)}.0 {term.value.denominator}.0)"
            return f"(- {size})" if term.value < 0 else size
        if not term.is_condition and not is_arithmetic(term):
            name = f"u{len(self._unknowns)}"
            self._lines.append(f"(declare-const {name} Real)")
            self._unknowns[term] = self._z3.Real(name, self._solver.ctx)
            return name
        if term.op == "pow":
            return f"(* 1.0 1.0 {' '.join([self._text(term.args[0])] * int(term.args[1].value))})"
        return f"({_SYMBOLS.get(term.op, term.op)} {' '.join(map(self._text, term.args))})" if term.args else term.op


def comparisons_in(condition: Term) -> list[Term]:
    return [condition] if condition.op in COMPARISONS else [c for a in condition.args for c in comparisons_in(a)]
