"""Normal forms of terms, given what is known of signs. Every rewriting checks its side condition."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache, reduce

from opcheck.verifier.algebra import ONE, ZERO, Factor, Product, atom, constant, factor_of, summands, total
from opcheck.verifier.evaluate import SIGNS, Evaluator
from opcheck.verifier.term import FALSE, TRUE, Op, Term, all_of, any_of, eq, le, lt, negate, not_a_number
from opcheck.verifier.written import written

Signs = frozenset[int]
ANY, POSITIVE, NEGATIVE, NULL = frozenset({-1, 0, 1}), frozenset({1}), frozenset({-1}), frozenset({0})
_SIGN_OF = {1: POSITIVE, -1: NEGATIVE, 0: NULL}
PI, HALF = atom("pi"), constant(Fraction(1, 2))
_SQUARED_SINES = {Fraction(0): 0, Fraction(1, 6): 1, Fraction(1, 4): 2, Fraction(1, 3): 3, Fraction(1, 2): 4}  # times 4


class Stuck(Exception):
    """There is no normal form until this condition is decided, or none at all if it is decided already."""

    def __init__(self, condition: Term) -> None:
        self.condition = condition


@cache
def times(a: Signs, b: Signs, power: int = 1) -> Signs:
    return frozenset(s * t ** abs(power) for s in a for t in b)


@cache
def _constant_signs(factor: Factor) -> Signs:
    term = written(factor.product, 64)
    for precision in (128, 4096):
        for signs, condition in ((POSITIVE, lt(0, term)), (NEGATIVE, lt(term, 0))):
            if Evaluator(precision=precision).truth(condition):
                return signs
    return ANY


class Normaliser:
    """Powers up to `degree` are multiplied out; higher ones are atoms exp(n*log(base))."""

    number_degree = 20_000  # the same for powers of numbers

    def __init__(self, degree: int) -> None:
        self.degree = degree
        self.known: dict[Factor, Signs] = {}
        self._forms: dict[Term, Product] = {}
        self._signs: dict[Factor, Signs] = {}

    def term(self, product: Product) -> Term:
        return written(product, self.degree)

    def factor_signs(self, factor: Factor) -> Signs:
        if factor not in self._signs:
            self._signs[factor] = self._plain_signs(factor) & self.known.get(factor, ANY)
        return self._signs[factor]

    def _plain_signs(self, factor: Factor) -> Signs:
        if not factor.variables:
            return _constant_signs(factor)
        if factor.atom:
            return POSITIVE if factor.atom.op == "exp" else ANY
        parts = set()
        for monomial, coefficient in factor.monomials:
            signs = POSITIVE if coefficient > 0 else NEGATIVE
            for each, k in monomial:
                signs = times(signs, self.factor_signs(factor_of(each)), k)
            parts.add(signs)
        union = NULL.union(*parts)
        return ANY if union == ANY else union - NULL if any(0 not in part for part in parts) else union

    def signs(self, product: Product) -> Signs:
        signs = _SIGN_OF[(product.coefficient.numerator > 0) - (product.coefficient.numerator < 0)]
        for factor, k in product.powers:
            signs = times(signs, self.factor_signs(factor), k)
        return signs

    def difference(self, comparison: Term) -> Product:
        if comparison not in self._forms:
            self._forms[comparison] = self.form(comparison.args[0]) - self.form(comparison.args[1])
        return self._forms[comparison]

    def residue(self, condition: Term) -> Term:
        """An equivalent condition: TRUE, FALSE, or what is left when the decided comparisons are taken out."""
        if condition.op in ("and", "or"):
            decisive, parts = TRUE if condition.op == "or" else FALSE, []
            for part in condition.args:
                parts.append(self.residue(part))
                if parts[-1] is decisive:
                    return decisive
            return any_of(*parts) if condition.op == "or" else all_of(*parts)
        if condition.op not in SIGNS:
            return self.residue(negate(*condition.args)) if condition.op == "not" else condition
        try:
            signs = self.signs(self.difference(condition))
        except Stuck:
            return condition
        return TRUE if signs <= SIGNS[condition.op] else condition if signs & SIGNS[condition.op] else FALSE

    def _decided(self, condition: Term) -> bool:
        if (residue := self.residue(condition)) not in (TRUE, FALSE):
            raise Stuck(residue)
        return residue is TRUE

    def _strict_sign(self, product: Product) -> int:
        """The sign of a product none of whose factors is 0 or of unknown sign."""
        for factor, _ in product.powers:
            if self.factor_signs(factor) not in (POSITIVE, NEGATIVE):
                compare = eq if 0 in self.factor_signs(factor) else lt
                raise Stuck(compare(self.term(factor.product), 0))
        return min(self.signs(product))

    def form(self, term: Term) -> Product:
        if term not in self._forms:
            self._forms[term] = _polynomial_form(term) if _is_polynomial(term) else self._normalise(term)
        return self._forms[term]

    def _normalise(self, term: Term) -> Product:
        match term.op:
            case "num":
                return constant(term.value)
            case "var" | "pi":
                return atom(term.op, name=term.name)
            case "piecewise":
                for value, guard in term.pieces:
                    if self._decided(guard):
                        return self.form(value)
                raise Stuck(FALSE)
            case "min" | "max":
                return self._extreme(term)
        forms = tuple(map(self.form, term.args))
        first = forms[0]
        match term.op:
            case "add":
                return total(forms)
            case "mul":
                return reduce(Product.__mul__, forms)
            case "neg":
                return -first
            case "div":
                return first * self._inverse(forms[1])
            case "pow":
                return self._power(*forms)
            case "abs":
                return first if -1 not in self.signs(first) or self._decided(lt(0, term.args[0])) else -first
            case "exp":
                return self._exp(first)
            case "log":
                return self._log(first)
            case "tanh":
                return ONE - constant(2) / (self._exp(first * constant(2)) + ONE)
            case "sin" | "cos":
                return self._sin(first if term.op == "sin" else first + PI * HALF)
            case "tan":
                if (inner := first.lone_atom) and inner.op == "atan" and inner.argument and abs(first.coefficient) == 1:
                    return constant(first.coefficient) * inner.argument
                return self._sin(first) * self._inverse(self._sin(first + PI * HALF))
            case "asin" | "acos":
                if not self._decided(all_of(le(-1, term.args[0]), le(term.args[0], 1))):
                    raise Stuck(FALSE)
                return self._arc("asin", first) if term.op == "asin" else PI * HALF - self._arc("asin", first)
            case "atan":
                return self._arc("atan", first)
            case _:
                not_a_number(term.op)

    def _extreme(self, term: Term) -> Product:
        best = term.args[0]
        for rival in term.args[1:]:
            low, high = (best, rival) if term.op == "min" else (rival, best)
            signs = self.signs(self.form(low) - self.form(high))
            if signs >= {-1, 1}:  # a tie goes to the shorter term, which keeps the other's case open
                raise Stuck(le(low, high) if best.size <= rival.size else lt(low, high))
            best = rival if 1 in signs else best
        return self.form(best)

    def _inverse(self, product: Product) -> Product:
        if 0 in self.signs(product):
            raise Stuck(eq(self.term(product), 0))
        return product**-1

    def _power(self, base: Product, exponent: Product) -> Product:
        whole = None if exponent.powers or exponent.coefficient.denominator > 1 else int(exponent.coefficient)
        if whole is not None and abs(whole) <= (self.degree if base.powers else self.number_degree):
            return base**whole if whole >= 0 else self._inverse(base) ** -whole
        if self.signs(base) == NULL:
            if self._decided(lt(0, self.term(exponent))):
                return ZERO
            if self._decided(eq(self.term(exponent), 0)):
                return ONE
            raise Stuck(FALSE)
        if self._strict_sign(base) < 0 and whole is not None:
            return constant(-1 if whole % 2 else 1) * self._power(-base, exponent)
        return self._exp(exponent * self._log(base))

    def _log(self, product: Product) -> Product:
        if self._strict_sign(product) != 1:
            raise Stuck(FALSE)
        numerator, denominator = abs(product.coefficient).as_integer_ratio()
        parts = [_log_of_integer(numerator), -_log_of_integer(denominator)]
        for factor, k in product.powers:
            if factor.atom and factor.atom.op == "exp" and factor.atom.argument:
                parts.append(constant(k) * factor.atom.argument)
            else:
                parts.append(constant(k) * atom("log", constant(self._strict_sign(factor.product)) * factor.product))
        return total(tuple(parts))

    def _exp(self, product: Product) -> Product:
        result = ONE
        for part in filter(None, summands(product)):
            numerator, denominator = part.coefficient.as_integer_ratio()
            unit = Product(Fraction(1, denominator), part.powers)
            limit = self.degree
            if part.lone_atom and part.lone_atom.op == "log":  # a rational power
                limit = limit * denominator if denominator <= limit else 1
                limit = limit if part.variables or denominator > 64 else self.number_degree
            if abs(numerator) > limit:
                unit, numerator = unit * constant(abs(numerator)), 1 if numerator > 0 else -1
            result *= atom("exp", unit) ** numerator
        return result

    def _sin(self, angle: Product) -> Product:
        turn = sum((p.coefficient for p in summands(angle) if p.powers == PI.powers), Fraction(0))
        rest = angle - PI * constant(turn)
        if rest.coefficient < 0:
            return -self._sin(-angle)
        quarters = math.floor(2 * turn)
        turn -= Fraction(quarters, 2)
        cosine, sign = quarters % 2 == 1, constant(-1 if quarters % 4 >= 2 else 1)
        if not rest and turn in _SQUARED_SINES:
            return sign * self._exact_sine(Fraction(1, 2) - turn if cosine else turn)
        inner = rest.lone_atom if rest.coefficient == 1 and not turn else None
        if inner and inner.argument and inner.op == "asin":
            return sign * (self._power(ONE - inner.argument**2, HALF) if cosine else inner.argument)
        if inner and inner.argument and inner.op == "atan":
            return sign * (ONE if cosine else inner.argument) / self._power(ONE + inner.argument**2, HALF)
        return sign * atom("cos" if cosine else "sin", rest + PI * constant(turn))

    def _exact_sine(self, turn: Fraction) -> Product:
        return self._exp(HALF * _log_of_integer(_SQUARED_SINES[turn])) * HALF if turn else ZERO

    def _arc(self, op: Op, value: Product) -> Product:
        if value.coefficient < 0:
            return -self._arc(op, -value)
        for turn in () if value.variables else _SQUARED_SINES:
            cosine = ONE if op == "asin" else self._exact_sine(Fraction(1, 2) - turn)
            if cosine and value * cosine == self._exact_sine(turn):
                return PI * constant(turn)
        return atom(op, value)


@cache
def _is_polynomial(term: Term) -> bool:
    return term.op in ("num", "var", "add", "mul", "neg") and all(map(_is_polynomial, term.args))


@cache
def _polynomial_form(term: Term) -> Product:
    """It has no side condition, so all cases share it."""
    return Normaliser(1)._normalise(term)


@cache
def _log_of_integer(n: int) -> Product:
    """Split off the small primes, so that log(6) and log(2) + log(3) have one form."""
    parts = []
    for prime in range(2, 1000):
        while n % prime == 0:
            n //= prime
            parts.append(atom("log", constant(prime)))
    return total((*parts, atom("log", constant(n)) if n > 1 else ZERO))
