"""Why the normal forms of sines and their inverses are right. Each function mirrors the Normaliser's."""

import math
from fractions import Fraction

from opcheck.present.coq.constants import turned
from opcheck.present.coq.exponentials import square_root
from opcheck.present.coq.facts import Fact, by, chain, rewritten, same
from opcheck.present.coq.known_signs import KnownSigns
from opcheck.present.coq.parts import head
from opcheck.present.coq.terms import node
from opcheck.present.coq.values import value
from opcheck.verifier.algebra import ONE, ZERO, Product, constant, summands
from opcheck.verifier.normal import HALF, PI
from opcheck.verifier.term import Function, subterms

_DEGREES = (0, 30, 45, 60)


def _with_roots(known: KnownSigns, equation: Fact, radicand: Product | None = None) -> Fact:
    """The equation, with the square root on its right in normal form. That of a number needs no radicand."""
    roots = [part for part in subterms(equation.right) if head(part) == "sqrt"]
    forms = [square_root(known, r, constant(r.args[1].value) if radicand is None else radicand) for r in roots]
    return chain(equation, rewritten(equation.right, forms))


def _unshifted(known: KnownSigns, op: Function, rest: Product, turn: Fraction) -> Fact:
    if not rest and turn * 180 in _DEGREES:
        return _with_roots(known, by(f"{op}_at_{turn * 180}"))
    inner = rest.lone_atom if rest.coefficient == 1 and not turn else None
    if inner and (u := inner.argument) and inner.op == "asin":
        return _with_roots(known, by(f"{op}_of_asin", known.at_most(-ONE, u), known.at_most(u, ONE)), ONE - u**2)
    if inner and (u := inner.argument) and inner.op == "atan":
        return _with_roots(known, by(f"{op}_of_atan", a=value(u)), ONE + u**2)
    return same(node(op, value(rest + PI * constant(turn))))


def sine(known: KnownSigns, angle: Product) -> Fact:
    turn = sum((p.coefficient for p in summands(angle) if p.powers == PI.powers), Fraction(0))
    rest, quarters = angle - PI * constant(turn), math.floor(2 * turn)
    if rest.coefficient < 0:
        equation = by("sin_opposite", sine(known, -angle))
    elif abs(quarters) > 4:
        shifted = turned(node("sin", value(angle)), quarters // 4)
        within = sine(known, angle - PI * constant(quarters // 4 * 2))
        return chain(shifted, known.starting(shifted.right.args[0], within))
    else:
        equation = _unshifted(known, "cos" if quarters % 2 else "sin", rest, turn - Fraction(quarters, 2))
        for _ in range(abs(quarters)):
            other = "cos" if equation.left.op == "sin" else "sin"
            equation = by(f"{other}_{'ahead' if quarters > 0 else 'behind'}", equation)
    return known.ending(known.starting(value(angle), equation), known._sin(angle))


def cosine(known: KnownSigns, angle: Product) -> Fact:
    shifted = by("cos_by_sin", a=value(angle))
    return chain(shifted, known.starting(shifted.right.args[0], sine(known, angle + PI * HALF)))


def tangent(known: KnownSigns, angle: Product) -> Fact:
    if (inner := angle.lone_atom) and inner.op == "atan" and inner.argument and abs(angle.coefficient) == 1:
        undone = by("tan_of_atan", a=value(inner.argument))
        return undone if angle.coefficient > 0 else by("tan_opposite", undone)
    quotient = by("tan_by_sin", a=value(angle))
    return chain(quotient, rewritten(quotient.right, [sine(known, angle), cosine(known, angle)]))


def arc(known: KnownSigns, op: Function, number: Product) -> Fact:
    if number.coefficient < 0:
        return known.starting(value(number), by(f"{op}_opposite", arc(known, op, -number)))
    angle = known._arc(op, number)
    if angle and angle.powers != PI.powers:
        return same(value(angle))
    if op == "asin":
        return by("asin_of_sin", known.at_most(ZERO, angle), known.at_most(angle, PI * HALF), sine(known, angle))
    bounds = known.at_most(ZERO, angle), known.at_most(angle, PI * constant(Fraction(1, 3)))
    return by("atan_of_tan", *bounds, known.ending(tangent(known, angle), number))
