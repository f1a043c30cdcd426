"""That a term has the verifier's derivative, that it is continuous, and what then holds near a point."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import assert_never

from opcheck.present.coq.facts import Fact, assume, by, discharge, for_all, linear, rule
from opcheck.present.coq.grounding import evaluating
from opcheck.present.coq.identities import as_power, spelling
from opcheck.present.coq.logic import consequences
from opcheck.present.coq.parts import free_variables, numeric_head, operands, swapped
from opcheck.present.coq.terms import A, Unexportable, coq, joined, node, nonzero, own
from opcheck.verifier.calculus import derivative
from opcheck.verifier.solver import is_multiplied_out
from opcheck.verifier.term import ONE, ZERO, Term, call, num, var

U, V, IDLE = own("u"), own("v"), own("w")  # a nearby point; and the second variable, where only one moves


def _of_power(predicate: str, n: Term, *more: Term) -> Term:
    return call(predicate, node("fun", U, node("pow", U, n)), A, *more)


class SideConditions:
    """Answers for side conditions from facts, which go by the verifier's terms."""

    def __init__(self, facts: dict[Term, Fact], *more: Fact) -> None:
        self._logic, self._facts = evaluating(*facts), [*facts.values(), *more]

    def __call__(self, condition: Term, *more: Fact) -> Fact:
        return self._logic.deduce(condition, *self._facts, *more)

    def nonzero(self, term: Term) -> Fact:
        if term.op == "pow" and nonzero(term) not in consequences(self._facts):
            lemma = rule([nonzero(A)], nonzero(node("pow", A, term.args[1])), "apply pow_nonzero")
            return by(lemma, self.nonzero(term.args[0]))
        return self(nonzero(term), by(linear([node("lt", ZERO, A)], nonzero(A)), a=term))


class Derivatives:
    """For terms of the verifier's that are smooth in the variable, by the given conditions."""

    def __init__(self, variable: Term, degree: int, given: SideConditions) -> None:
        self.variable, self.degree, self.given = variable, degree, given
        self._done: dict[Term, Fact] = {}

    def of(self, term: Term) -> Fact:
        if term not in self._done:
            found = self._found(term)
            change = spelling(found.statement.args[-1], self._slope(term))
            self._done[term] = found if change.left is change.right else by("derives_as", found, change)
        return self._done[term]

    def _slope(self, term: Term) -> Term:
        return coq(derivative(term, self.variable.name, self.degree))

    def _found(self, term: Term) -> Fact:
        v = self.variable
        if term is v or v.name not in term.variables:
            return by("derives_self" if term is v else "derives_constant", c=coq(term), a=v, v=v)
        parts, inner = list(map(self.of, term.args)), coq(term.args[0])
        match op := numeric_head(term):
            case "add":
                return reduce(lambda a, b: by("derives_add", a, b, v=v), parts)
            case "mul":
                return by("derives_as", reduce(lambda a, b: by("derives_mul", a, b, v=v), parts), self._leibniz(term))
            case "neg":
                return by("derives_neg", *parts, v=v)
            case "div":
                return by("derives_div", *parts, self.given.nonzero(coq(term.args[1])), v=v)
            case "pow" if not is_multiplied_out(term, self.degree):
                general = for_all(as_power(coq(term)), v)
                return by("derives_power", *parts, self.given(node("lt", ZERO, inner)), general, v=v)
            case "pow" if term.args[1] is ZERO:
                return by("derives_pow_zero", f=node("fun", v, inner), a=v, v=v)
            case "pow":
                n, less = term.args[1], num(term.args[1].value - 1)
                statement = _of_power("derives", n, node("mul", n, node("pow", A, less)))
                outer = by(rule([], statement, f"exact (derives_pow a {less})"), a=inner)
            case "log":
                outer = by("derives_log", self.given(node("lt", ZERO, inner)))
            case "asin":
                outer = by("derives_asin", self.given(node("lt", coq(-ONE), inner)), self.given(node("lt", inner, ONE)))
            case "exp" | "sin" | "cos" | "atan":
                outer = by(f"derives_{op}", a=inner)
            case "num" | "var" | "pi" | "min" | "max" | "piecewise" | "if" | "power" | "sqrt":
                raise Unexportable(f"there is no rule for the derivative of {term}")
            case "abs" | "tan" | "acos" | "tanh":
                raise Unexportable(f"there is no rule for the derivative of {term}")
            case _:
                assert_never(op)
        return by("derives_through", parts[0], outer, v=v)

    def _leibniz(self, product: Term) -> Fact:
        """The product rule, taken two factors at a time, gives what the verifier's does at once."""
        factors, slopes = ([var(f"{letter}{k}") for k in range(len(product.args))] for letter in "ab")
        found = slopes[0]
        for k in range(1, len(factors)):
            found = node("add", node("mul", found, factors[k]), joined("mul", *factors[:k], slopes[k]))
        wanted = joined("add", *(joined("mul", *factors[:k], s, *factors[k + 1 :]) for k, s in enumerate(slopes)))
        values = [*map(coq, product.args), *map(self._slope, product.args)]
        given = {hole.name: value for hole, value in zip((*factors, *slopes), values, strict=True)}
        return by(rule([], node("eq", found, wanted), "ring"), **given)


class Neighbourhood:
    """One or two variables move to U and V, near where they are. Terms are in Coq's shape."""

    def __init__(self, moving: Sequence[Term]) -> None:
        self.point = (*moving, IDLE)[:2]
        self._nearby: dict[Fact, Fact] = {}

    def by(self, lemma: str, *facts: Fact, **given: Term) -> Fact:
        """For a lemma about the point (a, b) and a nearby (u, v)."""
        return by(lemma, *facts, **dict(zip("abuv", (*self.point, U, V), strict=True)), **given)

    def moved(self, term: Term) -> Term:
        return swapped(term, dict(zip(self.point, (U, V), strict=True)))

    def continuity(self, term: Term, given: SideConditions, done: dict[Term, Fact] | None = None) -> Fact:
        """The term is continuous at the point."""
        done = {} if done is None else done
        if term not in done:
            done[term] = self._continuity(term, given, partial(self.continuity, given=given, done=done))
        return done[term]

    def _continuity(self, term: Term, given: SideConditions, continuity: Callable[[Term], Fact]) -> Fact:
        if term in self.point:
            return self.by("continuous2_first" if term is self.point[0] else "continuous2_second")
        if free_variables(term).isdisjoint(self.point):
            return self.by("continuous2_constant", c=term)
        inner, last = operands(term)[0], term.args[-1]
        match op := numeric_head(term):
            case "add" | "mul" | "min" | "max":
                return self.by(f"continuous2_{op}", continuity(inner), continuity(last))
            case "div" if free_variables(last).isdisjoint(self.point):
                return self.by("continuous2_over", continuity(inner), c=last)
            case "div":
                return self.by("continuous2_div", continuity(inner), continuity(last), given.nonzero(last))
            case "power":
                at_zero = node("and", node("le", ZERO, inner), node("lt", ZERO, last))
                allowed = given(node("or", node("lt", ZERO, inner), at_zero))
                return self.by("continuous2_power", continuity(inner), continuity(last), allowed)
            case "pow":
                outer = by(rule([], _of_power("continuous1", last), f"exact (continuous1_pow a {last})"), a=inner)
            case "log":
                outer = by("continuous1_log", given(node("lt", ZERO, inner)))
            case "tan":
                outer = by("continuous1_tan", given.nonzero(node("cos", inner)))
            case "neg" | "abs" | "sqrt" | "exp" | "sin" | "cos" | "asin" | "acos" | "atan" | "tanh":
                outer = by(f"continuous1_{op}", a=inner)
            case "num" | "var" | "pi" | "if" | "piecewise":
                raise Unexportable(f"there is no rule for the continuity of {op}")
            case _:
                assert_never(op)
        return self.by("continuous2_through", continuity(inner), outer)

    def lasting(self, comparison: Fact, given: SideConditions) -> Fact:
        """A strict comparison of continuous terms holds nearby."""
        is_less = comparison.statement.op == "lt"
        lemma, (left, right) = ("near_lt", comparison.statement.args) if is_less else ("near_ne", comparison.left.args)
        return self.by(lemma, self.continuity(left, given), self.continuity(right, given), comparison)

    def using(self, near: Fact) -> Fact:
        """What holds near the point, as an assumption about U and V that `concluded` takes back."""
        assumption = assume(near.statement.args[1].args[-1])
        self._nearby[assumption] = near
        return assumption

    def using_if(self, condition: Term, near: Callable[[Fact], Fact]) -> Fact:
        """The same under a condition on the point itself."""
        supposed = assume(condition)
        return self.using(self.by("near_if", discharge(supposed, near(supposed))))

    def concluded(self, fact: Fact) -> Fact:
        """A fact about U and V holds near the point."""
        used = [assumption for assumption in self._nearby if assumption in fact.assumptions]
        for assumption in reversed(used):
            fact = discharge(assumption, fact)
        near = self.by("near_always", for_all(fact, U, V))
        for assumption in used:
            near = self.by("near_then", near, self._nearby[assumption])
        return near
