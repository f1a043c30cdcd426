"""Normal forms with their proofs. The verifier's Normaliser finds each form, and this says why it is right."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import assert_never

from opcheck.present.coq import angles, exponentials
from opcheck.present.coq.facts import Fact, by, chain, congruent, linear, rewritten, same
from opcheck.present.coq.identities import Root, as_power
from opcheck.present.coq.known_signs import GAP, KnownSigns
from opcheck.present.coq.logic import Logic, opposite
from opcheck.present.coq.parts import numeric_head
from opcheck.present.coq.signs import NONNEGATIVE, NONPOSITIVE, SignTable, has_signs
from opcheck.present.coq.terms import A, B, Unexportable, coq, minus, node
from opcheck.present.coq.values import ATOMS, factor_value, value
from opcheck.verifier.algebra import ONE, Factor, Product
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.normal import NULL, Signs
from opcheck.verifier.term import FALSE, TRUE, Function, Term, make


class NormalForms(KnownSigns):
    """Proofs are made only when asked for, and from the signs that were known when the form was found."""

    def __init__(self, degree: int, number_degree: int) -> None:
        super().__init__(degree, number_degree)
        self.literals: dict[Term, Callable[[], Fact]] = {}
        self._finders: dict[Term, NormalForms] = {}
        self._equations: dict[Term, Fact] = {}

    def knowing(self, factor: Factor, signs: Signs, reason: Callable[[], Fact]) -> NormalForms:
        forms = NormalForms(self.degree, self.number_degree)
        forms.known, forms.literals = {**self.known, factor: signs}, dict(self.literals)
        forms.table = SignTable({**self.table.known, factor_value(factor): (signs, cache(reason))})
        if signs != NULL:  # as in the verifier's Case
            forms._forms, forms._finders = dict(self._forms), dict(self._finders)
        return forms

    @property
    def logic(self) -> Logic:
        return Logic(self.literals)

    def deduce(self, condition: Term, fact: Fact) -> Fact:
        return self.logic.deduce(coq(condition), fact)

    def form(self, term: Term) -> Product:
        """Worked out here even where all cases could share it, so that each part has its finder."""
        if term not in self._forms:
            self._forms[term] = self._normalise(term)
            self._finders[term] = self
        return self._forms[term]

    def residue(self, condition: Term) -> Term:
        if condition.op not in SIGNS:
            return super().residue(condition)
        literal = coq(condition)
        if literal in self.literals or opposite(literal) in self.literals:
            return TRUE if literal in self.literals else FALSE
        if (residue := super().residue(condition)) is not condition:
            self.literals[literal if residue is TRUE else opposite(literal)] = cache(
                partial(self._decision, condition, residue is TRUE)
            )
        return residue

    def _decision(self, comparison: Term, truth: bool) -> Fact:
        general = coq(make(comparison.op, A, B))
        signs = SIGNS[comparison.op] if truth else frozenset({-1, 0, 1}) - SIGNS[comparison.op]
        return self.ordered(self.gap(comparison), signs, general if truth else opposite(general))

    def gap(self, comparison: Term) -> Fact:
        """The left side less the right equals its normal form."""
        return self._worked_out(minus(*map(coq, comparison.args)), comparison.args, self.difference(comparison))

    def gap_signs(self, comparison: Term, reason: Callable[[], Fact]) -> Fact:
        """What a true comparison says of the normal form of its gap."""
        premises = [node("eq", minus(A, B), GAP), coq(make(comparison.op, A, B))]
        return by(linear(premises, has_signs(GAP, SIGNS[comparison.op])), self.gap(comparison), reason())

    def root(self, unknown: Term) -> tuple[Root, Callable[[], Fact]] | None:
        if (atom := ATOMS.get(unknown)) is None or atom.root is None:
            return None
        if atom.op == "cos":
            square = by("cos_square", a=unknown.args[0])
            return (2, square.right), lambda: square
        return (atom.root[0], value(atom.root[1])), partial(exponentials.root, self, unknown, *atom.root)

    def equation(self, term: Term) -> Fact:
        """The term equals its normal form."""
        product = self.form(term)
        finder = self._finders[term]
        if term not in finder._equations:
            finder._equations[term] = finder.ending(finder._rewriting(term), product)
        return finder._equations[term]

    def _is_arithmetic(self, term: Term) -> bool:
        if term.op != "pow":
            return term.op in ("num", "var", "pi", "add", "mul", "neg", "div")
        return term.args[1].is_integer and self.multiplies_out(self.form(term.args[0]), term.args[1].value)

    def _leaves(self, terms: tuple[Term, ...]) -> Iterator[Term]:
        """The parts to normalise before the arithmetic around them: all else, and each divisor."""
        for term in terms:
            if not self._is_arithmetic(term):
                yield term
            elif term.op == "div":
                yield from (*self._leaves(term.args[:1]), term.args[1])
            elif term.op == "pow" and term.args[1].value < 0:
                yield term.args[0]
            else:
                yield from self._leaves(term.args)

    def _worked_out(self, whole: Term, parts: tuple[Term, ...], product: Product) -> Fact:
        return self.ending(rewritten(whole, map(self.equation, self._leaves(parts))), product)

    def _rewriting(self, term: Term) -> Fact:
        """The term equals something that multiplies out to its normal form."""
        match op := numeric_head(term):
            case "piecewise":
                return self._chosen(term)
            case "min" | "max":
                return self._extremum(term)
            case "pow" if not self._is_arithmetic(term):
                general = as_power(coq(term))
                parts = congruent(general.right, *map(self.equation, term.args))
                return chain(general, parts, exponentials.power(self, *map(self.form, term.args)))
            case "num" | "var" | "pi" | "add" | "mul" | "neg" | "div" | "pow":
                return self._worked_out(coq(term), (term,), self.form(term))
            case "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
                inside = congruent(coq(term), self.equation(term.args[0]))
                return chain(inside, self._function(op, self.form(term.args[0])))
            case "power" | "sqrt" | "if":
                raise Unexportable(f"{term} is not one of the verifier's terms")
            case _:
                assert_never(op)

    def _function(self, op: Function, inner: Product) -> Fact:
        match op:
            case "abs":
                name, signs = ("abs_below", NONPOSITIVE) if -1 in self.signs(inner) else ("abs_above", NONNEGATIVE)
                return by(name, self.sign(value(inner), signs))
            case "tanh":
                general = by("tanh_by_exp", a=value(inner))
                divisor = general.right.args[1].args[0].args[1]
                doubled = self.starting(divisor.args[0].args[0], exponentials.exp(self, inner + inner))
                below = self.ending(rewritten(divisor, [doubled]), self._exp(inner + inner) + ONE)
                return chain(general, rewritten(general.right, [below]))
            case "acos":
                general = by("acos_by_asin", self.at_most(-ONE, inner), self.at_most(inner, ONE))
                return chain(general, rewritten(general.right, [angles.arc(self, "asin", inner)]))
            case "asin" | "atan":
                return angles.arc(self, op, inner)
            case "exp" | "log":
                return (exponentials.exp if op == "exp" else exponentials.log)(self, inner)
            case "sin" | "cos" | "tan":
                return {"sin": angles.sine, "cos": angles.cosine, "tan": angles.tangent}[op](self, inner)
            case _:
                assert_never(op)

    def _chosen(self, term: Term) -> Fact:
        equation = same(coq(term))
        for piece, guard in term.pieces:
            taken = self._decided(guard)
            if guard is not TRUE:
                a, b = equation.right.args[-2:]
                reason = self.logic.holds(coq(guard)) if taken else self.logic.fails(coq(guard))
                equation = chain(equation, by("If_true" if taken else "If_false", reason, a=a, b=b))
            if taken:
                return chain(equation, self.equation(piece))
        raise Unexportable("a formula has no case that applies")

    def _extremum(self, term: Term) -> Fact:
        equation, best = self.equation(term.args[0]), self.form(term.args[0])
        for argument in term.args[1:]:
            rival = self.form(argument)
            low, high = (best, rival) if term.op == "min" else (rival, best)
            both = congruent(node(term.op, equation.left, coq(argument)), equation, self.equation(argument))
            if 1 in self.signs(low - high):
                equation, best = chain(both, by(f"{term.op}_second", self.at_most(high, low))), rival
            else:
                equation = chain(both, by(f"{term.op}_first", self.at_most(low, high)))
        return equation
