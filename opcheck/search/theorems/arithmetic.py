"""A running conversation with Z3 about polynomial conditions, in which every other term is an unknown number.

Z3 sees linear arithmetic only, where its steps are a fair measure of time. A product of unknowns is one more unknown,
and `products` gives lemmas about those as they are needed.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq

from opcheck.search import work
from opcheck.search.theorems import products
from opcheck.search.theorems.products import Monomial
from opcheck.search.theorems.values import Model
from opcheck.symbolic.polynomials import fraction
from opcheck.verifier import solver
from opcheck.verifier.sums import is_arithmetic, multiplied_out, unknowns_of
from opcheck.verifier.term import COMPARISONS, TRUE, Term, all_of, eq, implies, le, lt, make, ne, negate

_STEPS = 3_000_000  # for one question
_LEMMAS = 25  # about products, in one round
_SYMBOLS = {"lt": "<", "le": "<=", "eq": "=", "ne": "distinct"}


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
        yield Definition(term, (lt(term.args[0], 0),), eq(term, -term.args[0]))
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

    def __init__(self, is_numeric: bool = False) -> None:
        """`is_numeric` says that the unknowns are constants with close bounds, so that their size matters."""
        self._z3, self._is_numeric = solver.library(), is_numeric
        self._solver = self._z3.SimpleSolver(self._z3.Context())
        self._solver.set("rlimit", _STEPS)
        self._texts: dict[Term, str] = {}
        self._polynomials: dict[Term, dict[Monomial, Fraction]] = {}
        self._order: dict[Term, int] = {}  # of the factors in a monomial
        self._unknowns: dict[Monomial, tuple[str, Any]] = {}
        self._switches: dict[Term, Any] = {}
        self._nonlinear: list[Term] = []  # the comparisons with products, apart from those of lemmas
        self.lemmas: list[Term] = []
        self._lines: list[str] = []
        self._steps = 0

    def add(self, condition: Term) -> None:
        """It holds in every later question."""
        self._lines.append(f"(assert {self._text(condition)})")

    def core(self, conditions: Sequence[Term]) -> list[Term] | None:
        """Some of these that can't hold together, by the lemmas so far. If it is None, `model` tells how they can."""
        switches = list(map(self._switch, conditions))
        work.spend(0.3 + len(self._lines) / 10 + len(switches) / 100)
        if self._lines:
            self._solver.from_string("\n".join(self._lines))
            self._lines.clear()
        asts = (self._z3.Ast * len(switches))(*(switch.ast for switch in switches))
        answer = self._z3.Z3_solver_check_assumptions(self._solver.ctx.ref(), self._solver.solver, len(asts), asts)
        before, self._steps = self._steps, self._all_steps()
        work.charge((self._steps - before) / 1500)
        if answer == self._z3.Z3_L_UNDEF:
            raise Undecided
        if answer == self._z3.Z3_L_TRUE:
            return None
        needed = {each.get_id() for each in self._solver.unsat_core()}
        return [c for c, switch in zip(conditions, switches, strict=True) if switch.get_id() in needed]

    def learns(self, is_thorough: bool = False) -> bool:
        """Add lemmas about products that the last values break. Says whether there was one."""
        if not self._nonlinear:
            return False
        values = self._values()
        rules = (*[products.tangents] * self._is_numeric, products.cross_multiplications, products.broken_lemmas)
        found = itertools.chain.from_iterable(rule(values) for rule in rules)
        lemmas = list(dict.fromkeys(itertools.islice((each for each in found if each not in self._texts), _LEMMAS)))
        if is_thorough and not lemmas:
            model = self.model()
            signs = {c: int(model.value(lt(*c.args[::-1])) - model.value(lt(*c.args))) for c in self._nonlinear}
            lemma = products.conflict(signs, {u: values[u,] for u in unknowns_in(signs) if (u,) in values})
            lemmas = [lemma] if lemma and lemma not in self._texts else []
        self.learn(lemmas)
        return bool(lemmas)

    def learn(self, lemmas: Iterable[Term]) -> None:
        count = len(self._nonlinear)
        for lemma in lemmas:
            self.lemmas.append(lemma)
            self.add(lemma)
        del self._nonlinear[count:]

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

    def model(self) -> Model:
        values = self._values()

        def value_of(term: Term) -> float:
            return sum(float(c) * values.get(monomial, math.nan) for monomial, c in self._polynomial(term).items())

        return Model(value_of)

    def _values(self) -> dict[Monomial, float]:
        model, context = self._solver.model(), self._solver.ctx.ref()
        work.charge(len(self._unknowns) / 40)
        found: dict[Monomial, float] = {(): 1.0}
        for monomial, (_, unknown) in self._unknowns.items():
            value = self._z3.Z3_model_get_const_interp(context, model.model, unknown.ast)
            found[monomial] = (
                float(self._z3.Z3_get_numeral_decimal_string(context, value, 20).rstrip("?")) if value else 0.0
            )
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

    def _text(self, condition: Term) -> str:
        if condition not in self._texts:
            parts = map(self._sum if condition.op in COMPARISONS else self._text, condition.args)
            text = f"({_SYMBOLS.get(condition.op, condition.op)} {' '.join(parts)})"
            self._texts[condition] = text if condition.args else condition.op
            if condition.op in COMPARISONS and any(len(m) > 1 for a in condition.args for m in self._polynomial(a)):
                self._nonlinear += [condition] * (condition.args[0] is not condition.args[1])
        return self._texts[condition]

    def _sum(self, term: Term) -> str:
        if term not in self._texts:
            summands = []
            for monomial, c in self._polynomial(term).items():
                size = f"(/ {abs(c.numerator)}.0 {c.denominator}.0)"
                summands.append(f"(* {f'(- {size})' if c < 0 else size} {self._name(monomial)})")
            self._texts[term] = f"(+ 0.0 0.0 {' '.join(summands)})"
        return self._texts[term]

    def _polynomial(self, term: Term) -> dict[Monomial, Fraction]:
        if term not in self._polynomials:
            unknowns, own = unknowns_of([term]), {}
            for unknown in unknowns:
                self._order.setdefault(unknown, len(self._order))
            for exponents, c in multiplied_out([term])[term].terms() if is_arithmetic(term) else [((1,), fmpq(1))]:
                factors = (u for u, k in zip(unknowns, exponents, strict=False) for _ in range(k))
                own[tuple(sorted(factors, key=self._order.__getitem__))] = fraction(c)
            self._polynomials[term] = own
        return self._polynomials[term]

    def _name(self, monomial: Monomial) -> str:
        if monomial and monomial not in self._unknowns:
            for index, factor in enumerate(monomial if len(monomial) > 1 else ()):  # lemmas go by its parts
                self._name((factor,))
                self._name(monomial[:index] + monomial[index + 1 :])
            name = f"u{len(self._unknowns)}"
            self._lines.append(f"(declare-const {name} Real)")
            self._unknowns[monomial] = name, self._z3.Real(name, self._solver.ctx).decl()
        return self._unknowns[monomial][0] if monomial else "1.0"


def comparisons_in(condition: Term) -> list[Term]:
    return [condition] if condition.op in COMPARISONS else [c for a in condition.args for c in comparisons_in(a)]
