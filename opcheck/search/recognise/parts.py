"""Read the parts that may build an operator off its formula. Each function yields guesses, the plainest first."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from opcheck.search.generic import cost
from opcheck.search.propose import proposals
from opcheck.search.prove.arguments import generators
from opcheck.search.recognise import Template
from opcheck.search.recognise.coincidences import throughout
from opcheck.search.recognise.fitting import ordinary_values
from opcheck.symbolic.factoring import Factoring
from opcheck.symbolic.layout import laid_out
from opcheck.symbolic.pieces import branches
from opcheck.symbolic.solving import roots
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.algebra import Product
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import (
    HALF,
    TRUE,
    ZERO,
    Term,
    X,
    Y,
    all_of,
    apply,
    conjuncts,
    eq,
    make,
    piecewise,
    replace,
    substitute,
    subterms,
    var,
)

Parts = dict[str, Term]


def without_equations(conditions: Sequence[Term], formula: Term) -> tuple[Problem, Term]:
    """A range and a formula with a parameter less for each equation, since no sample would meet one."""
    parts = [part for part in conjuncts(conditions) if part.variables]
    for equation in (part for part in parts if part.op == "eq"):
        for name in sorted(equation.variables, reverse=True):
            for root in roots(equation.args[0], equation.args[1], var(name))[:1]:
                others = [substitute(part, {name: root}) for part in parts if part is not equation]
                return without_equations(others, substitute(formula, {name: root}))
    return Problem({}, tuple(parts)), tidy(formula)


def _plainest(setting: Problem, formula: Term) -> Term:
    formula = tidy(formula)
    return next(iter(proposals.tidier(setting, formula)), formula)


def _members(setting: Problem, known: Sequence[Template], second: Term, first: Term, value: Term) -> Iterator[Term]:
    """Known operators that may have this value at these arguments. Those with no parameter are all worth a try."""
    yield from (each.formula for each in known if not each.parameters)
    for each in (each for each in known if each.parameters):
        gap, condition = make("add", apply(each.formula, first, second), -value), all_of(*setting.range, each.range)
        for values in throughout(gap, all_of(*setting.range), condition, setting.parameters, each.parameters):
            member = tidy(substitute(each.formula, values))
            factors = {t: Factoring()(t) for t in subterms(member) if t.op == "add" and not t.variables & {"x", "y"}}
            yield _plainest(setting, replace(member, factors)) if setting.parameters else member


def _inverse(setting: Problem, function: Term) -> Term | None:
    found = proposals.inverse(setting, function, False) if "x" in function.variables else None
    return found and substitute(found, {"y": X})


def conorm_and_negation(setting: Problem, implication: Term, known: Sequence[Template]) -> Iterator[Parts]:
    negation = _plainest(setting, apply(implication, X, 0))
    yield from ({"S": conorm, "N": negation} for conorm in _members(setting, known, Y, negation, implication))
    if inverse := _inverse(setting, negation):
        yield {"S": _plainest(setting, apply(implication, inverse, Y)), "N": negation}


def residuated(setting: Problem, implication: Term, known: Sequence[Template]) -> Iterator[Parts]:
    yield from ({"T": tnorm} for tnorm in _members(setting, known, implication, X, make("min", X, Y)))
    if tnorm := proposals.conjunction(setting, implication):
        yield {"T": _plainest(setting, tnorm)}


def copula(setting: Problem, implication: Term, known: Sequence[Template]) -> Iterator[Parts]:
    yield from ({"C": each} for each in _members(setting, known, Y, X, X * implication))
    yield {"C": _plainest(setting, piecewise((0, eq(X, 0)), (X * implication, TRUE)))}


def f_generator(setting: Problem, implication: Term, known: Sequence[Template]) -> Iterator[Parts]:
    """f(I(x, c)) is x*f(c), so f is a multiple of the inverse of any section."""
    for inverse in _inverse_sections(setting, implication):
        yield from ({"f": each, "t": each} for each in _scaled(setting, inverse))
    if inverse_negation := _inverse(setting, tidy(apply(implication, X, 0))):
        yield {"f": inverse_negation, "t": inverse_negation}


def g_generator(setting: Problem, implication: Term, known: Sequence[Template]) -> Iterator[Parts]:
    for inverse in _inverse_sections(setting, implication):
        for each in _scaled(setting, 1 / inverse):
            reciprocal = _scaled(setting, 1 / each)
            for whole in (each, piecewise((0, eq(X, 0)), (each, TRUE))):
                yield from ({"g": whole, "t": t} for t in reciprocal)


def additive_generator(setting: Problem, tnorm: Term, known: Sequence[Template]) -> Iterator[Parts]:
    for branch in branches(tnorm):
        with suppress(generators.NoGuess):
            near = _near(setting)
            yield from ({"t": each} for each in _scaled(setting, near.term(generators.generator(near, branch))))


def _inverse_sections(setting: Problem, implication: Term) -> Iterator[Term]:
    for height in (ZERO, HALF):
        for branch in branches(tidy(apply(implication, X, height)), X):
            found = roots(branch, Y, X)
            with suppress(generators.NoGuess):
                found = found or roots((near := _near(setting)).term(near.form(branch)), Y, X)
            yield from (substitute(root, {"y": X}) for root in found)


def _near(setting: Problem) -> generators.Neighbourhood:
    values = next(iter(ordinary_values(ZERO, all_of(*setting.range), setting.parameters, 1)), {})
    point = {name: Fraction(value) for name, value in values.items()}
    return generators.Neighbourhood({**point, "x": Fraction(29, 31), "y": Fraction(33, 37)})


def _scaled(setting: Problem, function: Term) -> list[Term]:
    """With and without its constant factor, which for a family may give it its sign."""
    found = [tidy(function)]
    with suppress(generators.NoGuess):
        form = (near := _near(setting)).form(function)
        varying = near.positive(Product(Fraction(1), tuple(p for p in form.powers if "x" in p[0].variables)))
        found += [tidy(near.term(each)) for each in (varying, near.positive(form))]
    plain = [min(laid_out(Factoring()(each)), _plainest(setting, each), key=cost) for each in dict.fromkeys(found)]
    return sorted(dict.fromkeys(each for each in plain if "x" in each.variables), key=cost)
