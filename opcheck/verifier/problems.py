"""What is asked: operators with a range and fixed values, and the claims that go with them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from typing import Any

from opcheck.verifier.claims import Claim, stated, under
from opcheck.verifier.classes import own_call
from opcheck.verifier.domain import holds
from opcheck.verifier.kinds import ADEQUACY, AXIOMS, KINDS, LETTERS, OF_PAIRS
from opcheck.verifier.statements import composed
from opcheck.verifier.syntax import read_statement
from opcheck.verifier.term import CONTINUITIES, POINT_VARIABLES, Term, X, Y, all_of, apply, le, substitute, subterms


@cache
def _read(text: str) -> Term:
    return read_statement(text, set(LETTERS.values()))


@dataclass(frozen=True)
class Problem:
    """Without `statements`, the formulas go by kind, and the claims are the kind's axioms or a pair's adequacy.

    With them, the formulas go by the names that they call. The last is the claim, and those before it are lemmas.
    """

    formulas: Mapping[str, Term]
    where: tuple[Term, ...] = ()
    values: Mapping[str, Term] = field(default_factory=dict)
    statements: tuple[Term, ...] = ()
    neutral: Term | None = None  # of a uninorm, if it was given
    arbitrary: Mapping[str, str] = field(default_factory=dict)  # operators that have no formula, with their classes
    assumptions: tuple[Term, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, tuple(getattr(self, each.name) for each in fields(self))  # less what is cached

    def formula(self, key: str) -> Term:
        return substitute(self.formulas[key], self.values)

    def symbol(self, key: str) -> str:
        return key if self.statements else LETTERS.get(key, key)

    def with_formula(self, key: str, formula: Term) -> Problem:
        return replace(self, formulas={**self.formulas, key: formula})

    def within(self, condition: Term) -> Problem:
        return replace(self, where=(*self.where, condition))

    @cached_property
    def range(self) -> tuple[Term, ...]:
        return tuple(holds(substitute(condition, self.values)) for condition in self.where)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """Those that have a range, not a value."""
        terms = (
            *self.formulas.values(),
            *self.where,
            *self.statements,
            *self.assumptions,
            *filter(None, [self.neutral]),
        )
        names = frozenset().union(*(term.variables for term in terms))
        return tuple(sorted(names - {*POINT_VARIABLES, *self.values}))

    @property
    def kinds(self) -> list[str]:
        return [] if self.statements else [key for key in self.formulas if key in KINDS]

    @property
    def is_pair(self) -> bool:
        return {"tnorm", "implication"} <= set(self.kinds)

    @property
    def composition(self) -> Term:
        return apply(self.formula("tnorm"), X, apply(self.formula("implication"), X, Y))

    @property
    def strict_composition(self) -> Term:
        """The same, but with no value where the implication has none, even if the t-norm doesn't use it there."""
        return composed(self.formula("tnorm"), {"y": self.formula("implication")})

    @property
    def derived(self) -> tuple[str, Term] | None:
        """The name and the unsimplified form of the formula that is derived from these operators."""
        if self.is_pair:
            return "gmp", self.composition
        if "implication" not in self.kinds or LETTERS["natural_negation"] in self.arbitrary:  # its name is taken
            return None
        return "natural_negation", apply(self.formula("implication"), X, 0)

    @cached_property
    def laws(self) -> dict[str, Term]:
        """The statement that each name stands for here."""
        if self.statements:
            *lemmas, claim = self.statements
            return {**{f"lemma {k}": lemma for k, lemma in enumerate(lemmas, 1)}, "claim": claim}
        tables = [table for kind in self.kinds for table in (KINDS[kind].axioms, KINDS[kind].extras)]
        laws = {name: _read(text) for table in (*tables, OF_PAIRS) for name, text in table.items()}
        for name, law in laws.items():
            if law.op == "exists" and (e := self.neutral) is not None:
                laws[name] = all_of(le(0, e), le(e, 1), substitute(law.args[1], {law.args[0].name: e}))
        return laws

    @property
    def decisive(self) -> tuple[str, ...]:
        """The properties that make the verdict."""
        return ("claim",) if self.statements else ADEQUACY if self.is_pair else AXIOMS[self.kinds[0]]

    @property
    def properties(self) -> tuple[str, ...]:
        if self.statements:
            return tuple(self.laws)
        return self.decisive if self.is_pair else (*self.decisive, *KINDS[self.kinds[0]].extras)

    @property
    def continuities(self) -> tuple[str, ...]:
        """The properties that are reported apart from the rest, and don't make the verdict."""
        return tuple(name for name in self.properties if name in CONTINUITIES)

    @cached_property
    def range_axioms(self) -> dict[str, str]:
        """The axioms which say that an operator is defined and lies in [0, 1], each with its kind."""
        return {AXIOMS[kind][0]: kind for kind in self.kinds}

    def foundations(self, name: str) -> list[str]:
        """Those of the operators that this other property is about."""
        used = {term.name for term in subterms(self.laws[name]) if term.op == "operator"}
        return [axiom for axiom, kind in self.range_axioms.items() if LETTERS[kind] in used and axiom != name]

    def earlier(self, name: str) -> list[str]:
        """The properties that a proof of this one may use."""
        order = in_proof_order(self.properties) if self.statements or self.kinds else []
        return order[: order.index(name)] if name in order else []

    def claim(self, name: str) -> Claim:
        if name not in self._claims:
            total = not self.statements and name not in self.range_axioms
            self._claims[name] = self._stated(self.laws[name], total)
        return self._claims[name]

    def statement(self, law: Term) -> Claim:
        """The claim that any statement is defined and true, for all its point variables and the whole range."""
        return self._stated(law, False)

    @cached_property
    def _claims(self) -> dict[str, Claim]:
        return {}

    @cached_property
    def operators(self) -> dict[str, Term]:
        """The formula of each name that a statement may call."""
        arbitrary = {name: own_call(name, kind) for name, kind in self.arbitrary.items()}
        return arbitrary | {self.symbol(key): self.formula(key) for key in self.formulas}

    @cached_property
    def is_abstract(self) -> bool:
        """Whether it has arbitrary operators, assumptions or inverses."""
        inverses = (t for t in subterms(*self.formulas.values(), *self.statements) if t.op == "inverse")
        return bool(self.arbitrary or self.assumptions or any(inverses))

    @cached_property
    def _assumed(self) -> tuple[Claim, ...]:
        laws = (substitute(law, self.values) for law in self.assumptions)
        return tuple(under(stated(law, self.operators, (), self.parameters), self.arbitrary) for law in laws)

    def _stated(self, law: Term, total: bool) -> Claim:
        claim = stated(substitute(law, self.values), self.operators, self.range, self.parameters, total)
        return under(claim, self.arbitrary, self._assumed)


def in_proof_order(names: tuple[str, ...]) -> list[str]:
    """TC often follows from MTC, so it comes last."""
    return sorted(names, key=lambda name: name == "TC")
