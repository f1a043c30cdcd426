"""Generators: continuous, strictly monotone functions of [0, 1], checked and inverted."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import NamedTuple

from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.resolve import Unread, combine
from opcheck.construct.work import Work
from opcheck.errors import InputError, OpcheckNotice
from opcheck.notation.read.inputs import about, parameters_of, read_formula
from opcheck.notation.read.scope import Scope
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.printer import show
from opcheck.verifier.term import (
    FALSE,
    ONE,
    TRUE,
    X2,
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
from opcheck.verifier.term import replace as rewrite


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
_FAMILIES = {  # for a bounded generator, and for an unbounded one
    ("tnorm", "t"): ("nilpotent", "strict"),
    ("tnorm", "k"): ("k_generated",),
    ("implication", "k"): ("k_generated",),
    ("implication", "f"): ("f_generated", "f_generated_unbounded"),
    ("implication", "g"): ("g_generated", "g_generated_unbounded"),
}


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


def function_of_x(role: str, given: object) -> Unread:
    """A function of one variable, which may be called x or y, or for phi w."""
    return Unread(partial(_function_of_x, role, given))


def _function_of_x(role: str, given: object, scope: Scope) -> Operator:
    with about(f"the {role}"):
        term = read_formula(role, given, scope)
        if {"x", "y"} <= term.variables:
            raise InputError(f"expected a formula in x alone, not {show(term)}")
    argument = "w" if role == "phi" and term.variables.isdisjoint("xy") else "y"
    return unnamed(role, substitute(term, {argument: X}), scope.take_range())


def generator_operands(generator: object, inverse: object) -> dict[str, object]:
    given = {"generator": generator} | ({} if inverse is None else {"inverse": inverse})
    return {role: function_of_x(role, function) for role, function in given.items()}


def monotone(work: Work, shape: Shape) -> Generator:
    """The operand "generator", once it is known to be defined, strictly monotone and right at its near end."""
    formula, name = _closed_at_near_end(work, shape), shape.symbol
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
    vanished = tidy(rewrite(end, {part: ZERO for part in subterms(end) if part.op == "pow" and part.args[0] is ZERO}))
    if vanished is not end and work.glance(any_of(negate(exists), eq(end, vanished))) == "proved":
        end = vanished
    bounded = exists if shape.grows or exists is FALSE else _settled(work, tidy(all_of(exists, holds(lt(0, end)))))
    return replace(generator, bounded=bounded, end=end)


def _closed_at_near_end(work: Work, shape: Shape) -> Term:
    """-1/log(x) is meant to be 0 at 0. That it is then continuous is checked like any other hypothesis."""
    formula = work.operands["generator"]
    has_hole = _is_undefined(work, substitute(formula, {"x": shape.near}))
    if has_hole and work.propose("limit", formula, shape.near) is shape.start:
        return _filled(formula, shape.symbol, shape.near, shape.start)
    return formula


def _is_undefined(work: Work, value: Term) -> bool:
    return work.glance(tidy(negate(defined(value)))) == "proved"


def _filled(formula: Term, symbol: str, place: Term, limit: Term) -> Term:
    notice = f"{symbol}({place}) is undefined as written, so it is taken to be the limit, {limit}"
    warnings.warn(notice, OpcheckNotice, stacklevel=1)
    return piecewise((limit, eq(X, place)), (formula, TRUE))


def is_elementary(generator: Generator) -> bool:
    """Then it is continuous wherever it is defined: only a guard or 0**x can make a jump."""
    parts = (part for part in subterms(generator.formula) if "x" in part.variables)
    return not any(p.op == "piecewise" or (p.op == "pow" and "x" in p.args[1].variables) for p in parts)


def inverted(work: Work, generator: Generator) -> Generator:
    """With its inverse. A monotone function that takes every value between its ends is continuous."""
    shape, name = generator.shape, generator.shape.symbol
    inverse = proposed_inverse(work)
    if _is_undefined(work, substitute(inverse, {"y": shape.start})):
        inverse = piecewise((shape.near, eq(Y, shape.start)), (inverse, TRUE))
    generator = replace(generator, inverse_formula=inverse)
    require_inverse(work, name, generator.formula, inverse, eq(X, shape.far))

    level = unused_parameter(work)
    source = generator.inverse(level)
    attained = all_of(le(0, source), le(source, 1), eq(generator(source), level))
    if generator.bounded is FALSE and work.glance(attained, *_levels(generator, level)) == "refuted":
        generator = _with_limit(work, generator)
    shown = {f"{name}^-1({level})": source, f"{name}({name}^-1({level}))": generator(source)}
    work.require(f"{name} is continuous: it skips no value {level}", attained, shown, *_levels(generator, level))
    return generator


def generated(work: Work, shape: Shape, kind: str, closed_form: Callable[[Generator], Term]) -> tuple[Term, Generator]:
    """The operator of the operand "generator", once its axioms hold, and that generator.

    Without a closed form for the inverse, it is a member of the catalogue's family.
    """
    generator = monotone(work, shape)
    try:
        generator = inverted(work, generator)
        formula = work.tidiest(closed_form(generator))
    except _NoInverseError:
        generator = _with_limit(work, generator) if generator.bounded is FALSE else generator
        formula = _member(work, generator, kind)
    work.require_own_axioms(kind, formula)
    return formula, generator


def _member(work: Work, generator: Generator, kind: str) -> Term:
    shape, formula = generator.shape, generator.formula
    names = _FAMILIES[kind, shape.symbol]
    if shape.grows and generator.bounded not in (TRUE, FALSE):
        raise InputError(f"{formula} has no closed-form inverse, and is bounded for some values only; narrow the range")
    is_unbounded = shape.grows and generator.bounded is FALSE
    formula = substitute(formula, {"x": 1 - X}) if is_unbounded and shape.far is ONE else formula
    member = Catalogue(folders=()).find(kind, names[is_unbounded]).at(formula)
    return combine({kind: member}, work.where if member.parameters else (), {}).formula(kind)


def require_inverse(work: Work, name: str, formula: Term, inverse: Term, excepted: Term) -> None:
    """The inverse, in y, undoes the formula at each x that isn't excepted."""
    back = substitute(inverse, {"y": formula})
    finding = work.examine(any_of(excepted, eq(back, X)), {f"{name}^-1({name}(x))": back})
    if finding.verdict == "refuted" and "inverse" not in work.operands:
        raise _no_inverse(work.operands["generator"])
    work.accept(f"the inverse of {name} is {show(substitute(inverse, {'y': X}))}", finding)


def unused_parameter(work: Work) -> Term:
    taken = parameters_of(*work.where)
    return var(next(letter for index in count() if (letter := "u" + "_" * index) not in taken))


def _levels(generator: Generator, level: Term) -> list[Term]:
    shape = generator.shape
    within = any_of(negate(generator.bounded), shape.before(level, generator.end))
    return [negate(shape.before(level, shape.start)), within, *([] if shape.grows else [lt(0, level)])]


def _with_limit(work: Work, generator: Generator) -> Generator:
    """A formula with a hole at its far end may have a finite limit there."""
    shape = generator.shape
    has_hole = _is_undefined(work, generator(shape.far))
    if not has_hole or (end := work.propose("limit", work.operands["generator"], shape.far)) is None or end is ZERO:
        return generator
    short_of_it = any_of(eq(X, shape.far), shape.before(generator.formula, end))
    work.require(f"{shape.symbol} stays short of {show(end)}", short_of_it, {f"{shape.symbol}(x)": generator.formula})
    filled = _filled(generator.formula, shape.symbol, shape.far, end)
    return replace(generator, formula=filled, bounded=TRUE, end=end)


def proposed_inverse(work: Work) -> Term:
    formula = work.operands["generator"]
    if "inverse" in work.operands:
        return substitute(work.operands["inverse"], {"x": Y})
    found = work.propose("inverse", formula, False) or work.propose("inverse", formula, True, share=0.15)
    if found is None:
        raise _no_inverse(formula)
    return found


class _NoInverseError(InputError):
    """No closed form was found."""


def _no_inverse(formula: Term) -> InputError:
    return _NoInverseError(
        f"found no closed-form inverse of {show(formula)}; give one as a formula in x, with --inverse or inverse="
    )


def _settled(work: Work, condition: Term) -> Term:
    """A condition on parameters, as TRUE or FALSE if the range decides it."""
    if work.glance(condition) == "proved":
        return TRUE
    return FALSE if work.glance(negate(condition)) == "proved" else condition
