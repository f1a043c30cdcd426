"""An evaluator for tests that shares nothing with opcheck but the shape of a term.

It computes with fractions while it can, and with 400 digits otherwise. Inexact numbers that agree to 300 digits are
taken as equal; `Reference.guessed` says whether that happened, so that a test can skip such a point.
"""

import math
import operator
from fractions import Fraction

import mpmath

from opcheck.notation.read.parser import parse

mp = mpmath.mp.clone()
mp.dps = 400
_TIE = mp.mpf(10) ** -300
_RELATIONS = {"lt": operator.lt, "le": operator.le, "eq": operator.eq, "ne": operator.ne}


class Undefined(Exception):
    """The term has no real value at the point."""


class OutOfReach(Exception):
    """A number is too large or too small to work with."""


def inexact(number):
    return mp.mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else number


def _rational(*numbers):
    return all(isinstance(number, Fraction) for number in numbers)


class Reference:
    """Values and truth at a point, whose coordinates are fractions, integers, text or constant terms."""

    def __init__(self, point=None):
        self.guessed = False
        self.point = {}
        self.point = {name: self.number(given) for name, given in (point or {}).items()}

    def number(self, given):
        if isinstance(given, int | Fraction):
            return Fraction(given)
        return given if isinstance(given, mp.mpf) else self.value(given)

    def value(self, term, **moved):
        """The value of a term or of a formula's text; keywords replace coordinates."""
        term = parse(term) if isinstance(term, str) else term
        return self._value(term, self.point | {name: self.number(given) for name, given in moved.items()})

    def truth(self, condition):
        return self._truth(condition, self.point)

    def compare(self, a, b):
        """The sign of a - b."""
        gap = self._sum([a, -b])
        return (gap > 0) - (gap < 0)

    def _settled(self, number, scale=1):
        if abs(number) > _TIE * scale:
            return number
        self.guessed = True
        return Fraction(0)

    def _sum(self, numbers):
        if _rational(*numbers):
            return sum(numbers)
        numbers = [inexact(number) for number in numbers]
        return self._settled(mp.fsum(numbers), max(map(abs, numbers)))

    def _truth(self, condition, point):
        op, args = condition.op, condition.args
        if op in _RELATIONS:
            return _RELATIONS[op](self.compare(*(self._value(side, point) for side in args)), 0)
        if op == "not":
            return not self._truth(args[0], point)
        outcomes = {op == "true"} if not args else set()
        for part in args:
            try:
                outcomes.add(self._truth(part, point))
            except Undefined:
                outcomes.add(None)
        decisive = op != "and"
        if decisive not in outcomes and None in outcomes:
            raise Undefined
        return decisive if decisive in outcomes else not decisive

    def _value(self, term, point):
        if term.op == "piecewise":
            for index in range(0, len(term.args), 2):
                if self._truth(term.args[index + 1], point):
                    return self._value(term.args[index], point)
            raise Undefined
        args = [self._value(argument, point) for argument in term.args]
        match term.op:
            case "num":
                return term.value
            case "var":
                return point[term.name]
            case "pi":
                return +mp.pi
            case "add":
                return self._sum(args)
            case "mul":
                return _product(args)
            case "div":
                return _quotient(*args)
            case "neg":
                return -args[0]
            case "abs":
                return abs(args[0])
            case "min" | "max":
                return {"min": min, "max": max}[term.op](args, key=inexact)
            case "pow":
                return self._power(*args)
        return self._function(term.op, args[0])

    def _power(self, base, exponent):
        if base == 0:
            if exponent < 0:
                raise Undefined
            return Fraction(exponent == 0)
        if base < 0:
            whole = int(mp.nint(inexact(exponent)))
            if self.compare(exponent, Fraction(whole)):
                raise Undefined
            return (-1) ** (whole % 2) * self._power(-base, Fraction(whole))
        if _rational(base, exponent) and exponent.denominator == 1 and abs(exponent) <= 500:
            return base**exponent.numerator
        return self._function("exp", _product([exponent, self._function("log", base)]))

    def _function(self, name, argument):
        if name == "log":
            if argument <= 0:
                raise Undefined
            return mp.log(inexact(argument)) if self.compare(argument, Fraction(1)) else Fraction(0)
        if argument == 0 and name != "acos":
            return Fraction(name in ("exp", "cos"))
        if name in ("asin", "acos"):
            beyond = self.compare(abs(argument), Fraction(1))
            if beyond > 0:
                raise Undefined
            return getattr(mp, name)(inexact(argument) if beyond else mp.sign(inexact(argument)))
        if abs(argument) > 10**40:
            raise OutOfReach
        if name == "tan":
            return _quotient(self._function("sin", argument), self._function("cos", argument))
        result = getattr(mp, name)(inexact(argument))
        return self._settled(result, abs(inexact(argument))) if name in ("sin", "cos") else result


def _product(numbers):
    if any(number == 0 for number in numbers):
        return Fraction(0)
    return math.prod(numbers if _rational(*numbers) else map(inexact, numbers))


def _quotient(top, bottom):
    if bottom == 0:
        raise Undefined
    return _product([top, 1 / bottom])


def property_holds(name, formulas, point):
    """Whether a property holds at a point, from its textbook definition. `formulas` maps kinds to terms or text.

    Raises Undefined at a hole, except for the properties that say there is none.
    """
    at = Reference(point)
    x, x2, y, y2, z = (at.point.get(variable) for variable in ("x", "x2", "y", "y2", "z"))
    zero, one = Fraction(0), Fraction(1)

    def operation(kind):
        return lambda a, b=zero: at.value(formulas[kind], x=a, y=b)

    def g(a, b):
        return operation("tnorm")(a, operation("implication")(a, b))

    def same(a, b):
        return at.compare(a, b) == 0

    def ordered(a, b):
        return at.compare(a, b) <= 0

    def plus(*numbers):
        return at._sum(numbers)

    letter = name[0] if name[1].isdigit() else "I"
    f = operation({"T": "tnorm", "I": "implication", "S": "tconorm", "N": "negation", "C": "copula"}[letter])
    match name:
        case "T0" | "I0" | "S0" | "N0" | "C0":
            try:
                return ordered(zero, value := f(x, zero if y is None else y)) and ordered(value, one)
            except Undefined:
                return False
        case "T1" | "S1":
            return same(f(x, y), f(y, x))
        case "T2" | "S2":
            return same(f(f(x, y), z), f(x, f(y, z)))
        case "T3" | "S3":
            return not ordered(x, x2) or ordered(f(x, y), f(x2, y))
        case "T4" | "S4":
            return same(f(x, one if name == "T4" else zero), x)
        case "I1" | "N1":
            return not ordered(x, x2) or ordered(f(x2, y or zero), f(x, y or zero))
        case "I2":
            return not ordered(y, y2) or ordered(f(x, y), f(x, y2))
        case "I3":
            return (x, y) not in ((0, 0), (1, 1), (1, 0)) or same(f(x, y), Fraction(x == y))
        case "N2":
            return x not in (0, 1) or same(f(x), 1 - x)
        case "C1":
            return (x not in (0, 1) and y not in (0, 1)) or same(f(x, y), _product([x, y]))
        case "C2":
            volume = plus(f(x, y), f(x2, y2), -f(x, y2), -f(x2, y))
            return not (ordered(x, x2) and ordered(y, y2)) or volume >= 0
        case "TC":
            return ordered(g(x, y), y)
        case "MTC":
            return not ordered(x, x2) or ordered(g(x, y), g(x2, y))
        case "NP":
            return same(f(one, y), y)
        case "IP":
            return same(f(x, x), one)
        case "OP":
            return same(f(x, y), one) == ordered(x, y)
        case "EP":
            return same(f(x, f(y, z)), f(y, f(x, z)))
        case "CP":
            return same(f(x, y), f(plus(one, -y), plus(one, -x)))
    raise KeyError(name)
