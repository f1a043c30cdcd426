"""Bounds on a formula, so that no input can exhaust time or memory before the clock starts."""

import math
from fractions import Fraction

from opcheck.errors import InputError
from opcheck.verifier.evaluate import Evaluator, to_float
from opcheck.verifier.term import Term, subterms

MAX_CHARACTERS = 20_000
MAX_NESTING = 100
MAX_DIGITS = 4_000  # Python refuses to print an integer of more than 4,300
MAX_NODES = 50_000
_CONNECTIVES = ("and", "or", "not", "implies", "equivalent")
_NO_NUMBERS = {
    **dict.fromkeys(("tuple", "finite", "set"), "a list or a set can't stand here"),
    "infinity": "infinity is not a real number; it can only be the end of a range, as in 0 < p < oo",
}


def within_limits(term: Term) -> Term:
    constants = Evaluator()
    for part in subterms(term):
        if problem := excess(part, constants):
            raise InputError(problem)
    return term


def excess(term: Term, constants: Evaluator) -> str | None:
    """Why this term is too big, given that its arguments are not."""
    if term.depth > MAX_NESTING + 2:
        return f"the formula nests more than {MAX_NESTING} levels deep"
    if term.size > MAX_NODES:
        return "the formula is too large"
    if not term.variables and not term.is_condition and _digits(term, constants) > MAX_DIGITS:
        return f"this number has more than {MAX_DIGITS:,} digits"
    return None


def misplaced(op: str, args: tuple[Term, ...]) -> str | None:
    """Why these can't be the arguments of `op`: a number stands where a condition belongs, or the reverse."""
    for index, argument in enumerate(args):
        if problem := wrong_sort(argument, op in _CONNECTIVES or (op == "piecewise" and index % 2 == 1)):
            return problem
    return None


def wrong_sort(term: Term, condition: bool) -> str | None:
    if term.op in _NO_NUMBERS:
        return _NO_NUMBERS[term.op]
    if term.is_condition == condition:
        return None
    return "expected a condition such as x <= y, not a number" if condition else "expected a number, not a condition"


def _digits(term: Term, constants: Evaluator) -> float:
    if term.op == "exp":
        return _magnitude(term.args[0], constants) / math.log(10)
    if term.op == "pow":
        length = _length(term.args[0], constants)
        return length and length * _magnitude(term.args[1], constants)
    if term.op in ("add", "mul"):
        lengths = [_length(a, constants) for a in term.args]
        if sum(lengths) > 10 * MAX_DIGITS:  # too costly even to work out
            return math.inf
    return _length(term, constants)


def _magnitude(term: Term, constants: Evaluator) -> float:
    value = constants.value(term)
    return 0 if value is None else abs(to_float(value))


def _length(term: Term, constants: Evaluator) -> float:
    value = constants.value(term)
    if isinstance(value, Fraction):
        return math.log10(max(abs(value.numerator), value.denominator))
    if value is None or value.low <= 0 <= value.high:
        return 0
    return abs(float(abs(value.high).log())) / math.log(10)
