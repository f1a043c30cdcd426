"""Why the normal forms of exponentials, logarithms and powers are right. Each function mirrors the Normaliser's."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial, reduce

from opcheck.present.coq.facts import Fact, by, chain, congruent, flip, rewritten, same
from opcheck.present.coq.identities import as_power
from opcheck.present.coq.knowledge import Knowledge
from opcheck.present.coq.signs import NONZERO
from opcheck.present.coq.syntax import MAX_EXPONENT, Unexportable, node, raised
from opcheck.present.coq.values import atom_value, value
from opcheck.verifier.algebra import Atom, Product, atom, constant, summands
from opcheck.verifier.normal import HALF, NULL, POSITIVE
from opcheck.verifier.term import Term, num


def _multiple(equation: Fact, n: int) -> Fact:
    """From exp(a) = u, an equation for the exponential of n times a."""
    if n < 0:
        return by("exp_opposite", _multiple(equation, -n))
    if n == 1:
        return equation
    return (
        by("exp_sum", _multiple(equation, n - 1), equation) if n % 2 else by("exp_double", _multiple(equation, n // 2))
    )


def root(known: Knowledge, each: Atom) -> Fact:
    """exp(log(P)/q) to the q is P."""
    assert each.root
    q, base = each.root
    undone = by("exp_of_ln", known.sign(value(base), POSITIVE))
    multiple = known.starting(undone.left.args[0], _multiple(same(atom_value(each)), q))
    return chain(known.identity(node("pow", atom_value(each), num(q)), multiple.right), flip(multiple), undone)


def _exp_of_summand(known: Knowledge, part: Product) -> Iterator[Fact]:
    """Equations for exponentials whose arguments add up to this one."""
    form, logarithm = known._exp(part), part.lone_atom
    if form.lone_atom and form.lone_atom.argument == part and form.coefficient == 1:
        yield same(value(form))
        return
    n, q = part.coefficient.as_integer_ratio()
    unit = Product(Fraction(1, q), part.powers)
    if atom("exp", unit * constant(abs(n))).powers[0][0] in dict(form.powers) and abs(n) > 1:  # kept whole
        yield _multiple(same(node("exp", value(unit * constant(abs(n))))), 1 if n > 0 else -1)
        return
    if logarithm and logarithm.op == "log" and logarithm.argument and (whole := int(part.coefficient)):
        yield _multiple(by("exp_of_ln", known.sign(value(logarithm.argument), POSITIVE)), whole)
        n -= whole * q
    if n:
        yield _multiple(same(node("exp", value(unit))), n)


def exp(known: Knowledge, product: Product) -> Fact:
    equations = [equation for part in filter(None, summands(product)) for equation in _exp_of_summand(known, part)]
    whole = reduce(partial(by, "exp_sum"), equations) if equations else by("exp_zero")
    return known.ending(known.starting(value(product), whole), known._exp(product))


def _prime_powers(n: int) -> Iterator[tuple[int, int]]:
    for prime in range(2, 1000):
        k = 0
        while n % prime == 0:
            n, k = n // prime, k + 1
        if k:
            yield prime, k
    if n > 1:
        yield n, 1


def log(known: Knowledge, product: Product) -> Fact:
    def positive(equation: Fact) -> Fact:
        return known.sign(equation.left.args[0], POSITIVE)

    def times(a: Fact, b: Fact) -> Fact:
        return by("ln_product", positive(a), positive(b), a, b)

    def repeated(equation: Fact, k: int) -> Fact:
        if k == 1:
            return equation
        if k > 0 and k % 2:
            return times(repeated(equation, k - 1), equation)
        inner = repeated(equation, -k if k < 0 else k // 2)
        return by("ln_inverse" if k < 0 else "ln_square", positive(inner), inner)

    above, below = abs(product.coefficient).as_integer_ratio()
    bases = [(num(p), sign * k) for n, sign in ((above, 1), (below, -1)) for p, k in _prime_powers(n)]
    bases += [(value(constant(known._strict_sign(f.product)) * f.product), k) for f, k in product.powers]
    equations = [repeated(by("ln_of_exp", a=b.args[0]) if b.op == "exp" else same(node("log", b)), k) for b, k in bases]
    whole = reduce(times, equations) if equations else by("ln_one")
    return known.ending(known.starting(value(product), whole), known._log(product))


def power(known: Knowledge, base: Product, exponent: Product) -> Fact:
    a, b, form = value(base), value(exponent), known._power(base, exponent)
    n = None if exponent.powers or exponent.coefficient.denominator > 1 else int(exponent.coefficient)
    if n is not None and abs(n) <= (known.degree if base.powers else MAX_EXPONENT):
        return known.ending(flip(as_power(raised(a, num(n)))), form)
    if known.signs(base) == NULL:
        lemma, signs = ("power_zero_zero", NULL) if form else ("power_zero", NONZERO)
        return by(lemma, known.sign(a, NULL), known.sign(b, signs))
    if known.signs(base) == POSITIVE:
        general = by("power_positive", known.sign(a, POSITIVE), b=b)
        inner = exp(known, exponent * known._log(base))
        argument = rewritten(general.right.args[0], [log(known, base)])
        return chain(general, congruent(general.right, argument), known.starting(argument.right, inner))
    if n is None or abs(n) > MAX_EXPONENT:
        raise Unexportable("it raises a negative number to a very high power")
    mirrored = chain(as_power(raised(value(-base), num(n))), power(known, -base, exponent))
    signed = node("neg", mirrored.left) if n % 2 else mirrored.left
    turned = chain(flip(as_power(raised(a, num(n)))), known.identity(raised(a, num(n)), signed))
    return known.ending(chain(turned, rewritten(signed, [mirrored])), form)


def square_root(known: Knowledge, term: Term, radicand: Product) -> Fact:
    """For the square root of a term that multiplies out to the radicand."""
    inside = congruent(term, known.identity(term.args[0], value(radicand)))
    return chain(inside, as_power(inside.right), power(known, radicand, HALF))
