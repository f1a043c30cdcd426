"""Why the normal forms of exponentials, logarithms and powers are right. Each function mirrors the Normaliser's."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial, reduce

from opcheck.present.coq.constants import turned
from opcheck.present.coq.facts import Fact, by, chain, congruent, flip, rewritten, same
from opcheck.present.coq.identities import as_power
from opcheck.present.coq.known_signs import KnownSigns
from opcheck.present.coq.signs import NONZERO
from opcheck.present.coq.terms import node, raised
from opcheck.present.coq.values import value
from opcheck.verifier.algebra import Product, atom, constant, summands
from opcheck.verifier.normal import HALF, NEGATIVE, NULL, POSITIVE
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


def root(known: KnownSigns, unknown: Term, q: int, base: Product) -> Fact:
    """The unknown is exp(log(base)/q), so to the q it is the base."""
    undone = by("exp_of_ln", known.sign(value(base), POSITIVE))
    multiple = known.starting(undone.left.args[0], _multiple(same(unknown), q))
    return chain(known.identity(node("pow", unknown, num(q)), multiple.right), flip(multiple), undone)


def _exp_of_summand(known: KnownSigns, part: Product) -> Iterator[Fact]:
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


def exp(known: KnownSigns, product: Product) -> Fact:
    equations = [equation for part in filter(None, summands(product)) for equation in _exp_of_summand(known, part)]
    whole = reduce(partial(by, "exp_sum"), equations) if equations else by("exp_zero")
    return known.ending(known.starting(value(product), whole), known._exp(product))


def log(known: KnownSigns, product: Product) -> Fact:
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

    primes = filter(None, summands(known._log(constant(abs(product.coefficient)))))  # each a multiple of a logarithm
    bases = [(value(p.powers[0][0].product).args[0], int(p.coefficient)) for p in primes]
    bases += [(value(constant(known._strict_sign(f.product)) * f.product), k) for f, k in product.powers]
    equations = [repeated(by("ln_of_exp", a=b.args[0]) if b.op == "exp" else same(node("log", b)), k) for b, k in bases]
    whole = reduce(times, equations) if equations else by("ln_one")
    return known.ending(known.starting(value(product), whole), known._log(product))


def power(known: KnownSigns, base: Product, exponent: Product) -> Fact:
    a, b, form = value(base), value(exponent), known._power(base, exponent)
    if not exponent.powers and known.multiplies_out(base, exponent.coefficient):
        return known.ending(flip(as_power(raised(a, num(exponent.coefficient)))), form)
    if known.signs(base) == NULL:
        lemma, signs = ("power_zero_zero", NULL) if form else ("power_zero", NONZERO)
        return by(lemma, known.sign(a, NULL), known.sign(b, signs))
    sign, size = (POSITIVE, base) if known.signs(base) == POSITIVE else (NEGATIVE, -base)
    general = by("power_positive" if size is base else "power_negative", known.sign(a, sign), b=b)
    whole = general.right if size is base else general.right.args[1]  # exp (b * ln |a|)
    argument = rewritten(whole.args[0], [known.starting(whole.args[0].args[1].args[0], log(known, size))])
    inner = known.starting(argument.right, exp(known, exponent * known._log(size)))
    equations = [chain(congruent(whole, argument), inner)]
    if size is not base:
        cosine, n = general.right.args[0], int(exponent.coefficient)
        rest = known.starting(turned(cosine, n // 2).right.args[0], by("cos_at_180" if n % 2 else "cos_at_0"))
        equations.append(chain(turned(cosine, n // 2), rest))
    return known.ending(chain(general, rewritten(general.right, equations)), form)


def square_root(known: KnownSigns, term: Term, radicand: Product) -> Fact:
    """For the square root of a term that multiplies out to the radicand."""
    inside = congruent(term, known.identity(term.args[1], value(radicand)))
    return chain(inside, as_power(inside.right), power(known, radicand, HALF))
