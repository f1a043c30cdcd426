"""The steps of folding a term that `tidy`, the normal form for floats and the linear arithmetic have in common."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from opcheck.verifier.term import FALSE, ONE, TRUE, ZERO, Op, Term, all_of, any_of, make, num, subterms

Weights = dict[Term, Fraction]  # a weighted sum, whose constant is the weight of ONE
# The function that undoes each of these, wherever it has a value.
INVERSES: dict[Op, Op] = {"exp": "log", "log": "exp", "asin": "sin", "acos": "cos", "atan": "tan"}


def rewritten(term: Term, rule: Callable[[Term], Term]) -> Term:
    """With the rule applied to each part that has arguments, the inner ones first."""
    done: dict[Term, Term] = {}
    for part in subterms(term):
        done[part] = rule(make(part.op, *[done[a] for a in part.args])) if part.args else part
    return done[term]


def flattened(op: Op, terms: Iterable[Term]) -> list[Term]:
    """With each sum among summands, or each product among factors, replaced by its own."""
    return [part for term in terms for part in (term.args if term.op == op else [term])]


def connective(op: str, *args: Term) -> Term:
    """An "and", an "or" or a "not", with True and False worked out."""
    if op == "not":
        return {TRUE: FALSE, FALSE: TRUE}.get(args[0]) or make("not", *args)
    return (all_of if op == "and" else any_of)(*args)


def live(pieces: Iterable[tuple[Term, Term]]) -> list[tuple[Term, Term]]:
    """The pieces that can be reached: none with a false guard, and none after a true one."""
    kept = []
    for value, guard in pieces:
        if guard is not FALSE:
            kept.append((value, guard))
        if guard is TRUE:
            break
    return kept


def trivial_power(base: Term, exponent: Term) -> Term | None:
    """The value of 1**b, a**0 or a**1, where a and b have one."""
    return ONE if exponent is ZERO or base is ONE else base if exponent is ONE else None


def split_coefficient(term: Term) -> tuple[Fraction, Term]:
    """A term as the number that it starts with, times the rest."""
    if term.op == "num":
        return term.value, ONE
    if term.op == "mul" and term.args[0].op == "num":
        return term.args[0].value, make("mul", *term.args[1:])
    return Fraction(1), term


def scaled(coefficient: Fraction, term: Term) -> Term:
    if term is ONE or not coefficient:
        return num(coefficient)
    return term if coefficient == 1 else make("mul", coefficient, *flattened("mul", [term]))


def collected(summands: Iterable[Term], *, distribute: bool = True) -> Weights:
    """Like terms together. One that cancels stays, with the weight 0."""
    weights: Weights = {}

    def collect(term: Term, scale: Fraction) -> None:
        coefficient, rest = split_coefficient(term)
        if rest.op == "neg":
            collect(rest.args[0], -scale * coefficient)
        elif rest.op == "div" and rest.args[1].value:
            collect(rest.args[0], scale * coefficient / rest.args[1].value)
        elif rest.op == "add" and (distribute or abs(coefficient) == 1):
            for part in rest.args:
                collect(part, scale * coefficient)
        else:
            weights[rest] = weights.get(rest, Fraction(0)) + scale * coefficient

    for summand in summands:
        collect(summand, Fraction(1))
    return weights
