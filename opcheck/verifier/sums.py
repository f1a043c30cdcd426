"""The closing rule `sum`: products of known comparisons add up to 0, though none is negative and one is positive."""

from collections.abc import Container, Iterable

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from opcheck.verifier.case import Case
from opcheck.verifier.errors import require
from opcheck.verifier.steps import Summand
from opcheck.verifier.term import COMPARISONS, Term, conjuncts, make, negate

_MAX_POWER = 64


def value_of(summand: Summand) -> Term:
    squared = [] if summand.square is None else [summand.square**2]
    return make("mul", summand.times, *map(gap, summand.of), *squared)


def gap(comparison: Term) -> Term:
    """Where the comparison holds, this is 0 for ==, at least 0 for <=, and positive for < and !=."""
    require(comparison.op in COMPARISONS, f"{comparison} is no single comparison")
    difference = comparison.args[1] - comparison.args[0]
    return difference**2 if comparison.op == "ne" else difference


def check_sum(case: Case, summands: list[Summand]) -> None:
    for summand in summands:
        require(summand.is_zero or (summand.times.op == "num" and summand.times.value > 0), "a weight isn't positive")
    for comparison in dict.fromkeys(c for summand in summands for c in summand.of):
        require(is_known(case, comparison), f"{comparison} is relied on, but isn't known there")
    require(any(summand.is_positive for summand in summands), "no term of a sum is positive")
    total = make("add", *map(value_of, summands))
    require(multiplied_out([total])[total].is_zero(), "the terms of a sum don't cancel")


def is_known(case: Case, condition: Term) -> bool:
    """By normal forms and signs, or because a hypothesis has no other alternative left."""
    held = {*conjuncts(case.hypotheses), negate(condition)}
    return any(is_denied(hypothesis, held) for hypothesis in case.hypotheses) or case.entails(condition)


def is_denied(condition: Term, held: Container[Term]) -> bool:
    if negate(condition) in held or condition.op not in ("and", "or"):
        return negate(condition) in held
    return (any if condition.op == "and" else all)(is_denied(part, held) for part in condition.args)


def is_arithmetic(term: Term) -> bool:
    if term.op == "pow":
        return term.args[1].is_integer and 0 <= term.args[1].value <= _MAX_POWER
    if term.op == "div":
        return term.args[1].op == "num" and bool(term.args[1].value)
    return term.op in ("num", "add", "mul", "neg")


def unknowns_of(terms: Iterable[Term]) -> list[Term]:
    """The outermost parts that are not arithmetic: variables, quotients, function values and so on."""
    found = (u for t in dict.fromkeys(terms) for u in (unknowns_of(t.args) if is_arithmetic(t) else [t]))
    return list(dict.fromkeys(found))


def multiplied_out(terms: list[Term]) -> dict[Term, fmpq_mpoly]:
    """Each term as a polynomial in `unknowns_of(terms)`."""
    unknowns = unknowns_of(terms)
    ring = fmpq_mpoly_ctx.get(("u", max(1, len(unknowns))), "lex")
    done = dict(zip(unknowns, ring.gens(), strict=False))

    def visit(term: Term) -> fmpq_mpoly:
        if term not in done:
            first, *rest = [visit(a) for a in term.args] or [ring.constant(fmpq(*term.value.as_integer_ratio()))]
            if term.op == "pow":
                first, rest = first ** int(term.args[1].value), []
            for other in rest:
                first = first + other if term.op == "add" else first * other if term.op == "mul" else first / other
            done[term] = -first if term.op == "neg" else first
        return done[term]

    return {term: visit(term) for term in terms}
