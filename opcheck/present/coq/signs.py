"""The signs that a sum or a product may have, from those of its parts, with a proof."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache

from opcheck.present.coq.constants import seen_sign, strict_sign
from opcheck.present.coq.facts import CoqLemma, Fact, by, linear, rule
from opcheck.present.coq.terms import A, B, Unexportable, denial, node
from opcheck.verifier.normal import ANY, NEGATIVE, NULL, POSITIVE, Signs, times
from opcheck.verifier.term import FALSE, ONE, PI, TRUE, ZERO, Op, Term

Known = Mapping[Term, tuple[Signs, Callable[[], Fact]]]
NONZERO, NONNEGATIVE, NONPOSITIVE = POSITIVE | NEGATIVE, POSITIVE | NULL, NEGATIVE | NULL


def has_signs(term: Term, signs: Signs) -> Term:
    if signs in (POSITIVE, NONNEGATIVE):
        return node("lt" if signs == POSITIVE else "le", ZERO, term)
    if signs in (NEGATIVE, NONPOSITIVE):
        return node("lt" if signs == NEGATIVE else "le", term, ZERO)
    zero = node("eq", term, ZERO)
    return zero if signs == NULL else denial(zero) if signs == NONZERO else TRUE if signs else FALSE


def meet(term: Term, wanted: Signs, *facts: tuple[Signs, Fact]) -> Fact:
    """The term has one of the wanted signs, since these take in all that the facts leave."""
    if facts[0][0] == wanted:
        return facts[0][1]
    if not ANY.intersection(*(signs for signs, _ in facts)) <= wanted:
        raise Unexportable("a sign that it relies on could not be derived")
    return by(linear([has_signs(A, s) for s, _ in facts], has_signs(A, wanted)), *(f for _, f in facts), a=term)


def combined(op: Op, a: Signs, b: Signs) -> Signs:
    """Of a + b, a*b, a/b, -a or a^2."""
    match op:
        case "add":
            return frozenset().union(*(ANY if s * t < 0 else {s or t} for s in a for t in b))
        case "mul" | "div":
            return times(a, b)
    return frozenset(-s if op == "neg" else s * s for s in a)


@cache
def sign_lemma(op: Op, a: Signs, b: Signs) -> CoqLemma:
    term = {"neg": node(op, A), "pow": A**2}.get(op, node(op, A, B))
    table = {"mul": "product_signs a b", "div": "quotient_signs a b", "pow": "product_signs a a"}.get(op)
    tactic = f"generalize ({table}); unfold sign_rule; lra" if table else "lra"
    conclusion = has_signs(term, combined(op, a, b))
    premises = [has_signs(A, a)] if op in ("neg", "pow") else [has_signs(A, a), has_signs(B, b)]
    return rule(premises, conclusion, "tauto" if conclusion in (TRUE, FALSE) else tactic)


class SignTable:
    """For the terms of `values`, whose only powers are squares."""

    def __init__(self, known: Known) -> None:
        self.known = known
        self._plain: dict[Term, Signs] = {}
        self._facts: dict[Term, Fact] = {}

    def possible(self, term: Term) -> Signs:
        return self._by_parts(term) & self.known[term][0] if term in self.known else self._by_parts(term)

    def _by_parts(self, term: Term) -> Signs:
        if term not in self._plain:
            signs = self._by_shape(term)
            seen = seen_sign(term)[0] if len(signs) > 1 and term.is_constant else 0
            self._plain[term] = signs & {seen} if seen else signs
        return self._plain[term]

    def _by_shape(self, term: Term) -> Signs:
        if term.op in ("add", "mul", "div", "neg", "pow"):
            return combined(term.op, self.possible(term.args[0]), self.possible(term.args[-1]))
        if term.op in ("num", "exp", "pi") or (term.op == "log" and term.args[0].value > 1):
            return NULL if term is ZERO else POSITIVE
        return ANY

    def fact(self, term: Term, wanted: Signs) -> Fact:
        return meet(term, wanted, (self.possible(term), self._strongest(term)))

    def _strongest(self, term: Term) -> Fact:
        if term not in self._facts:
            signs, plain = self.possible(term), self._by_parts(term)
            if signs == ANY:
                self._facts[term] = by("truth")
            elif signs == plain:
                self._facts[term] = self._from_parts(term)
            else:
                learnt = self.known[term][0], self.known[term][1]()
                others = [] if signs == learnt[0] else [(plain, self._from_parts(term))]
                self._facts[term] = meet(term, signs, learnt, *others)
        return self._facts[term]

    def _from_parts(self, term: Term) -> Fact:
        signs = self._by_parts(term)
        if signs != self._by_shape(term):
            return strict_sign(term)
        match term.op:
            case "num":
                return by(linear([], has_signs(term, signs)))
            case "exp":
                return by("exp_positive", a=term.args[0])
            case "log":
                return by("ln_positive", by(linear([], node("lt", ONE, term.args[0]))))
            case _ if term is PI:
                return by("pi_positive")
        parts = term.args[:1] if term.op == "pow" else term.args
        lemma = sign_lemma(term.op, self.possible(parts[0]), self.possible(parts[-1]))
        return by(lemma, *map(self._strongest, parts), a=parts[0], b=parts[-1])
