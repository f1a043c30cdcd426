"""Generators: continuous, strictly monotone functions of [0, 1], checked and inverted."""

from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.inputs import about, parameters_of, read_formula
from opcheck.catalogue.tidy import tidy
from opcheck.construct._work import Work
from opcheck.errors import InputError
from opcheck.formula.domain import defined, holds
from opcheck.formula.printer import show
from opcheck.formula.term import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    X,
    Y,
    all_of,
    any_of,
    eq,
    le,
    lt,
    negate,
    piecewise,
    substitute,
    subterms,
    var,
)
from opcheck.kernel.claims import X2


class Shape(NamedTuple):
    """A kind of generator. It is `start` at the end `near`, and may be unbounded towards the end `far`."""

    symbol: str
    near: Term
    far: Term
    start: Term

    @property
    def grows(self) -> bool:
        """Towards the far end: from 0 to at most infinity, or else from 1 down to at least 0."""
        return self.start is ZERO

    def before(self, first: Term, second: Term) -> Term:
        return lt(first, second) if self.grows else lt(second, first)


ADDITIVE, MULTIPLICATIVE = Shape("t", ONE, ZERO, ZERO), Shape("k", ONE, ZERO, ONE)
F_GENERATOR, G_GENERATOR = Shape("f", ONE, ZERO, ZERO), Shape("g", ZERO, ONE, ZERO)


@dataclass(frozen=True)
class Generator:
    shape: Shape
    formula: Term
    bounded: Term  # for which parameters it has a value at the far end other than infinity, or 0 if multiplicative
    end: Term  # that value
    inverse_formula: Term = Y

    def __call__(self, argument: Term) -> Term:
        return substitute(self.formula, {"x": argument})

    def inverse(self, value: Term) -> Term:
        return substitute(self.inverse_formula, {"y": value})

    def pseudo_inverse(self, value: Term) -> list[tuple[Term, Term]]:
        """As the last pieces of a Piecewise."""
        beyond = all_of(self.bounded, negate(self.shape.before(value, self.end)))
        return [(self.shape.far, beyond), (self.inverse(value), TRUE)]


def function_of_x(role: str, given: object) -> Operator | None:
    """A function of one variable, which may be called x or y."""
    if given is None:
        return None
    with about(f"the {role}"):
        term = read_formula(role, given)
        if {"x", "y"} <= term.variables:
            raise InputError(f"expected a formula in x alone, not {show(term)}")
    return unnamed(role, substitute(term, {"y": X}))


def generator_operands(generator: object, inverse: object) -> dict[str, object]:
    if generator is None:
        raise InputError("the generator must be a formula in x, not None")
    return {"generator": function_of_x("generator", generator), "inverse": function_of_x("inverse", inverse)}


def monotone(work: Work, shape: Shape) -> Generator:
    """The operand "generator", once it is known to be defined, strictly monotone and right at its near end."""
    formula, name = work.operands["generator"], shape.symbol
    generator = Generator(shape, formula, FALSE, ZERO)
    interval, at_far = "(0, 1]" if shape.far is ZERO else "[0, 1)", eq(X, shape.far)
    work.require(f"{name} is defined on {interval}", any_of(at_far, defined(formula)), {f"{name}(x)": formula})
    first = f"{name}({shape.near})"
    work.require(f"{first} = {shape.start}", eq(generator(shape.near), shape.start), {first: generator(shape.near)})

    exists = _settled(work, tidy(defined(generator(shape.far))))
    rises = shape.grows == (shape.far is ONE)
    ordered = lt(formula, generator(X2)) if rises else lt(generator(X2), formula)
    unset = all_of(eq(X if shape.far is ZERO else X2, shape.far), negate(exists))
    work.require(
        f"{name} is strictly {'in' if rises else 'de'}creasing",
        any_of(le(X2, X), unset, ordered),
        {f"{name}(x)": formula, f"{name}(x2)": generator(X2)},
    )
    if not shape.grows:
        positive = any_of(all_of(at_far, negate(exists)), le(0, formula))
        work.require(f"{name} is not negative", positive, {f"{name}(x)": formula})
    end = tidy(generator(shape.far))
    if exists is not FALSE and end.variables:
        end = work.tidiest(end) if exists is TRUE else end
    bounded = exists if shape.grows or exists is FALSE else _settled(work, tidy(all_of(exists, holds(lt(0, end)))))
    return replace(generator, bounded=bounded, end=end)


def is_elementary(generator: Generator) -> bool:
    """Then it is continuous wherever it is defined: only a guard or 0**x can make a jump."""
    parts = (part for part in subterms(generator.formula) if "x" in part.variables)
    return not any(p.op == "piecewise" or (p.op == "pow" and "x" in p.args[1].variables) for p in parts)


def inverted(work: Work, generator: Generator) -> Generator:
    """With its inverse. A monotone function that takes every value between its ends is continuous."""
    shape, name = generator.shape, generator.shape.symbol
    generator = replace(generator, inverse_formula=_inverse(work, generator.formula))
    back = generator.inverse(generator.formula)
    undoes = any_of(eq(X, shape.far), eq(back, X))
    finding = work.examine(undoes, {f"{name}^-1({name}(x))": back})
    if finding.verdict == "refuted" and "inverse" not in work.operands:
        raise _no_inverse(generator.formula)
    work.accept(f"the inverse of {name} is {show(generator.inverse(X))}", finding)

    taken = parameters_of(*work.where)
    level = var(next(letter for index in count() if (letter := "u" + "_" * index) not in taken))
    source = generator.inverse(level)
    attained = all_of(le(0, source), le(source, 1), eq(generator(source), level))
    if generator.bounded is FALSE and work.glance(attained, *_levels(generator, level)) == "refuted":
        generator = _with_limit(work, generator)
    shown = {f"{name}^-1({level})": source, f"{name}({name}^-1({level}))": generator(source)}
    work.require(f"{name} is continuous, so it takes every value {level}", attained, shown, *_levels(generator, level))
    return generator


def _levels(generator: Generator, level: Term) -> list[Term]:
    shape = generator.shape
    within = any_of(negate(generator.bounded), shape.before(level, generator.end))
    return [negate(shape.before(level, shape.start)), within, *([] if shape.grows else [lt(0, level)])]


def _with_limit(work: Work, generator: Generator) -> Generator:
    """A formula with a hole at its far end may have a finite limit there."""
    shape = generator.shape
    if (end := work.propose("limit", generator.formula, shape.far)) is None or end is ZERO:
        return generator
    short_of_it = any_of(eq(X, shape.far), shape.before(generator.formula, end))
    work.require(f"{shape.symbol} stays short of {show(end)}", short_of_it, {f"{shape.symbol}(x)": generator.formula})
    filled = piecewise((end, eq(X, shape.far)), (generator.formula, TRUE))
    return replace(generator, formula=filled, bounded=TRUE, end=end)


def _inverse(work: Work, formula: Term) -> Term:
    if "inverse" in work.operands:
        return substitute(work.operands["inverse"], {"x": Y})
    found = work.propose("inverse", formula, False) or work.propose("inverse", formula, True, share=0.15)
    if found is None:
        raise _no_inverse(formula)
    return found


def _no_inverse(formula: Term) -> InputError:
    return InputError(
        f"found no closed-form inverse of {show(formula)}; give one as a formula in x, with --inverse or inverse="
    )


def _settled(work: Work, condition: Term) -> Term:
    """A condition on parameters, as TRUE or FALSE if the range decides it."""
    if work.glance(condition) == "proved":
        return TRUE
    return FALSE if work.glance(negate(condition)) == "proved" else condition
