"""Representable uninorms, and the implications of a uninorm."""

from typing import Any

from opcheck.construct.generators import generator_operands, proposed_inverse, require_inverse, unused_parameter
from opcheck.construct.residuation import residuated
from opcheck.construct.work import Constructed, Values, Work, working
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.notation.read.reader import every_real
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.domain import defined
from opcheck.verifier.term import (
    ONE,
    TRUE,
    X2,
    ZERO,
    Term,
    X,
    Y,
    all_of,
    any_of,
    apply,
    eq,
    le,
    lt,
    piecewise,
    substitute,
)


def representable(
    generator: Any,
    *,
    disjunctive: bool = False,
    inverse: Any = None,
    where: Any = (),
    values: Values = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Constructed:
    """The uninorm h^-1(h(x) + h(y)), for a continuous h that rises strictly from -infinity at 0 to infinity at 1.

    At (0, 1) and (1, 0) it is 0, or 1 if `disjunctive`. Its neutral element is the zero of h.
    """
    if not isinstance(disjunctive, bool):
        raise InputError(f"disjunctive must be True or False, not {disjunctive!r}")
    with working(generator_operands(generator, inverse), where, values, timeout) as work:
        h = work.operands["generator"]
        undone = _checked_inverse(work, h)
        work.neutral = work.tidiest(substitute(undone, {"y": ZERO}))
        edges = [(end, any_of(eq(X, end), eq(Y, end))) for end in ((ONE, ZERO) if disjunctive else (ZERO, ONE))]
        formula = piecewise(*edges, (substitute(undone, {"y": h + substitute(h, {"x": Y})}), TRUE))
        sort = "disjunctive" if disjunctive else "conjunctive"
        description = f"The {sort} uninorm of the generator {h}, with the neutral element {work.neutral}"
        return work.finish("uninorm", formula, description)


def _checked_inverse(work: Work, h: Term) -> Term:
    """In y. A monotone function of (0, 1) that takes every real value is continuous, and infinite at both ends."""
    at_an_end, later = any_of(eq(X, 0), eq(X, 1)), substitute(h, {"x": X2})
    work.require("h is defined on (0, 1)", any_of(at_an_end, defined(h)), {"h(x)": h})
    rises = any_of(le(X2, X), eq(X, 0), eq(X2, 1), lt(h, later))
    work.require("h is strictly increasing", rises, {"h(x)": h, "h(x2)": later})

    inverse = proposed_inverse(work)
    require_inverse(work, "h", h, inverse, at_an_end)

    level = unused_parameter(work)
    source = tidy(substitute(inverse, {"y": level}))
    attained = all_of(lt(0, source), lt(source, 1), eq(substitute(h, {"x": source}), level))
    work.require(f"h takes every real value {level} in (0, 1)", attained, {f"h^-1({level})": source}, every_real(level))
    return inverse


def ru_implication(
    uninorm: Any, *, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """sup {z: U(x, z) <= y}, for a uninorm U with U(0, y) = 0 for y < 1. `checks["RP"]` is as for `r_implication`."""
    with working({"uninorm": uninorm}, where, values, timeout) as work:
        u = work.operands["uninorm"]
        work.require("U(0, y) = 0 for y < 1", any_of(eq(Y, 1), eq(apply(u, 0, Y), 0)), {"U(0, y)": apply(u, 0, Y)})
        return residuated(work, "uninorm", f"The RU-implication of {u}")


def un_implication(
    uninorm: Any, negation: Any = "1 - x", *, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """U(N(x), y), for a disjunctive uninorm U and a negation N."""
    with working({"uninorm": uninorm, "negation": negation}, where, values, timeout) as work:
        u, n = work.operands.values()
        work.require("U is disjunctive", eq(apply(u, 0, 1), 1), {"U(0, 1)": apply(u, 0, 1)})
        work.require_axioms("uninorm", "U", u)
        work.require_axioms("negation", "N", n)
        return work.finish("implication", apply(u, n, Y), f"The (U,N)-implication of U = {u} and N = {n}")
