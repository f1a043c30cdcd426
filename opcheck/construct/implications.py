"""Implications from other connectives and from generators."""

from collections.abc import Callable
from typing import Any

from opcheck.catalogue.index import Catalogue
from opcheck.construct.generators import (
    ADDITIVE,
    F_GENERATOR,
    G_GENERATOR,
    MULTIPLICATIVE,
    Generator,
    Shape,
    function_of_x,
    generated,
    generator_operands,
    inverted,
    is_elementary,
    monotone,
)
from opcheck.construct.work import Constructed, Values, Work, working
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.verifier.kinds import AXIOMS
from opcheck.verifier.term import TRUE, Term, X, Y, all_of, any_of, apply, eq, le, negate, piecewise
from opcheck.verifier.theorems import concrete


def _connectives(work: Work) -> list[Term]:
    """The operands in their order, once each has the axioms of its kind."""
    for kind, formula in work.operands.items():
        work.require_axioms(kind, AXIOMS[kind][0][0], formula)
    return list(work.operands.values())


def _of_family(name: str, **formulas: Term) -> Term:
    return concrete(Catalogue(folders=()).find("implication", name)._term, formulas)


def sn_implication(
    tconorm: Any, negation: Any = "1 - x", *, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """S(N(x), y), for a t-conorm S and a negation N."""
    with working({"tconorm": tconorm, "negation": negation}, where, values, timeout) as work:
        s, n = _connectives(work)
        return work.finish("implication", _of_family("sn", S=s, N=n), f"The (S,N)-implication of S = {s} and N = {n}")


def ql_implication(
    tnorm: Any,
    tconorm: Any,
    negation: Any = "1 - x",
    *,
    where: Any = (),
    values: Values = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Constructed:
    """S(N(x), T(x, y)). Many choices of T, S and N fail I1, and are refused."""
    with working({"tnorm": tnorm, "tconorm": tconorm, "negation": negation}, where, values, timeout) as work:
        t, s, n = _connectives(work)
        return work.finish("implication", apply(s, n, t), f"The QL-implication of T = {t}, S = {s} and N = {n}")


def probabilistic(
    copula: Any, *, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """C(x, y)/x, and 1 at x = 0, for a copula C. It is refused where that quotient rises with x."""
    with working({"copula": copula}, where, values, timeout) as work:
        (c,) = _connectives(work)
        formula = _of_family("probabilistic", C=c)
        return work.finish("implication", formula, f"The probabilistic implication of the copula {c}")


def f_implication(
    generator: Any, *, inverse: Any = None, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """f^-1(x f(y)), and 1 at x = 0, for a continuous, strictly decreasing f with f(1) = 0."""
    with working(generator_operands(generator, inverse), where, values, timeout) as work:
        return _generated(work, F_GENERATOR, _f_formula)


def g_implication(
    generator: Any, *, inverse: Any = None, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """g^-1(min(g(y)/x, g(1))), and 1 at x = 0, for a continuous, strictly increasing g with g(0) = 0."""
    with working(generator_operands(generator, inverse), where, values, timeout) as work:
        return _generated(work, G_GENERATOR, _g_formula)


def k_implication(
    generator: Any, *, inverse: Any = None, where: Any = (), values: Values = None, timeout: float = DEFAULT_TIMEOUT
) -> Constructed:
    """k^-1(min(k(y)/x, 1)), and 1 at x = 0, for a continuous, strictly increasing k >= 0 with k(1) = 1."""
    with working(generator_operands(generator, inverse), where, values, timeout) as work:
        return _generated(work, MULTIPLICATIVE, _k_formula)


def _f_formula(f: Generator) -> Term:
    edge = (0, all_of(eq(Y, 0), any_of(negate(f.bounded), eq(X, 1))))
    return piecewise((1, eq(X, 0)), edge, (f.inverse(X * f(Y)), TRUE))


def _g_formula(g: Generator) -> Term:
    if g.bounded is TRUE:
        return piecewise((1, le(X * g.end, g(Y))), (g.inverse(g(Y) / X), TRUE))
    return piecewise((1, any_of(eq(X, 0), eq(Y, 1))), *g.pseudo_inverse(g(Y) / X))


def _k_formula(k: Generator) -> Term:
    edge = (0, all_of(eq(Y, 0), any_of(negate(k.bounded), eq(X, 1))))
    return piecewise((1, eq(X, 0)), edge, (1, le(X, k(Y))), (k.inverse(k(Y) / X), TRUE))


def _generated(work: Work, shape: Shape, closed_form: Callable[[Generator], Term]) -> Constructed:
    formula, _ = generated(work, shape, "implication", closed_form)
    description = f"The {shape.symbol}-generated implication of {shape.symbol}(x) = {work.operands['generator']}"
    return work.operator("implication", formula, description)


def power_invariant(
    generator: Any,
    phi: Any,
    *,
    f: Any = 0,
    g: Any = 0,
    inverse: Any = None,
    where: Any = (),
    values: Values = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Constructed:
    """phi(t(x)/t(y)) inside the square, f(x) on the edge y = 0 and g(y) on the edge x = 1.

    t is an additive generator, strict or nilpotent. Only one that might jump needs an inverse, to show that it doesn't.
    """
    parts = {role: function_of_x(role, given) for role, given in (("phi", phi), ("f", f), ("g", g))}
    with working(generator_operands(generator, inverse) | parts, where, values, timeout) as work:
        t = monotone(work, ADDITIVE)
        if inverse is not None or not is_elementary(t):
            t = inverted(work, t)
        formula = piecewise(
            (1, any_of(eq(X, 0), eq(Y, 1))),
            (0, all_of(eq(X, 1), eq(Y, 0))),
            (work.operands["f"], eq(Y, 0)),
            (apply(work.operands["g"], Y, Y), eq(X, 1)),
            (apply(work.operands["phi"], t(X) / t(Y), Y), TRUE),
        )
        description = f"A T-power invariant implication for the additive generator {work.operands['generator']}"
        return work.finish("implication", formula, description)
