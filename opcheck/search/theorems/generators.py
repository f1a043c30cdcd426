"""Formulas that are inverted. The search takes each for any member of its class, with a few facts of its own."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from opcheck.search.refute import find_witness, parameter_values
from opcheck.search.theorems.values import Lenient
from opcheck.symbolic.matching import matched, slope
from opcheck.symbolic.rationals import simplest_between
from opcheck.verifier.claims import Claim, stated
from opcheck.verifier.classes import STRICT
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import Evaluator, approximate, to_float
from opcheck.verifier.term import X2, Term, X, all_of, apply, call, eq, implies, le, lt, make, substitute, subterms
from opcheck.verifier.witness import truth_at

_BRACKET, _ENCLOSURE = Fraction(1, 10**5), 8  # around an inverse's value; the digits of a constant


def likely_class(function: Term, claim: Claim) -> str:
    """At the simplest values of its parameters. It remains to be proved."""
    body = substitute(function.body, next(iter(parameter_values(claim.range, claim.parameters, 1)), {}))
    if not truth_at(defined(body), {"x": make("add", 0)}):
        return STRICT
    return "increasing" if approximate(apply(body, 0, 0)) < approximate(apply(body, 1, 0)) else "decreasing"


def names_of(claim: Claim) -> dict[str, Term]:
    return {f"generator__{number}": g.body for number, g in enumerate(claim.theory.generators, 1)}


def folded(term: Term, formulas: Mapping[str, Term]) -> Term:
    """With calls in place of these formulas' values. `theorems.concrete` undoes it."""
    by_body, done = {body: name for name, body in formulas.items()}, dict[Term, Term]()

    def visit(part: Term) -> Term:
        if part not in done:
            done[part] = make(part.op, *map(visit, part.args)) if part.args else part
            if part.op == "generator":
                done[part] = call(by_body[part.body]).args[0]
            for body, name in by_body.items():
                found = matched(body, part, "x") if slope(body) is None else None  # a line is plain enough as it is
                if found and substitute(body, found) is part:
                    done[part] = call(name, visit(found["x"]))
        return done[part]

    return visit(term) if formulas else term


def conjectures(body: Term, claim: Claim, effort: int) -> Iterator[Term]:
    """What theorems on generated operators assume, as far as a quick hunt finds no fault with it."""
    sides = make("mul", body, X2), make("mul", substitute(body, {"x": X2}), X)
    ratios = [implies(le(X, X2), le(*sides[::way])) for way in (1, -1) if effort]  # products slow all else down
    for guess in (le(body, X), le(X, body), *ratios):
        if not find_witness(stated(guess, {}, claim.range, claim.parameters), 0):
            yield guess


def brackets(goal: Term, formulas: Mapping[str, Term]) -> Iterator[Term]:
    """For each inverse with no variable in it: the formula at the plain number that it may be, and on either side."""
    for term in (t for t in subterms(goal) if t.op == "inverse" and not t.variables):
        is_plain = all(part.op != "operator" for part in subterms(term))
        if is_plain and not math.isnan(value := float(Lenient({}).value(term))):
            middle, body = Fraction(value), term.args[0].body
            if (plain := simplest_between(middle - _BRACKET / 100, middle + _BRACKET / 100)).denominator <= 1000:
                yield apply(body, plain, 0)
            for way in (-1, 1):
                if 0 < (end := simplest_between(*sorted(middle + way * k * _BRACKET for k in (1, 2)))) < 1:
                    yield apply(body, end, 0)


def enclosure_of(constant: Term) -> Term | None:
    """Its value, or rational bounds on it."""
    if (value := Evaluator().value(constant)) is None or isinstance(value, Fraction):
        return None if value is None else eq(constant, value)
    unit = Fraction(10) ** (math.floor(math.log10(abs(to_float(value)) + 1e-30)) - _ENCLOSURE)
    nearest = round(Fraction(to_float(value)) / unit)
    return all_of(lt((nearest - 1) * unit, constant), lt(constant, (nearest + 1) * unit))
