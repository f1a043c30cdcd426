"""Bounds on a formula, so that no input can exhaust time or memory before the clock starts."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

from opcheck.errors import InputError
from opcheck.notation.read.sorts import Part, of_sort, takes_condition
from opcheck.verifier.evaluate import Evaluator, to_float
from opcheck.verifier.term import HALF, ONE, Op, Term, make, num, subterms

Derived = Literal["cot", "sec", "csc", "sinh", "cosh", "coth", "sech", "csch", "log2", "log10", "log1p", "expm1"]
Head = Op | Derived | Literal["gt", "ge", "sqrt"]  # what people write, though no term has these
_RECIPROCALS: dict[Head, Head] = {"sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh", "csch": "sinh"}
MAX_CHARACTERS = 20_000
MAX_NESTING = 100
MAX_DIGITS = 4_000  # Python refuses to print an integer of more than 4,300
MAX_NODES = 50_000
TOO_DEEP = f"the formula nests more than {MAX_NESTING} levels deep"
TOO_LONG = f"this number has more than {MAX_DIGITS:,} digits"


def within_limits(term: Term) -> Term:
    constants = Evaluator()
    for part in subterms(term):
        limited(part, constants)
    return term


def limited(term: Term, constants: Evaluator) -> Term:
    """The term itself unless it is too big, given that its arguments are not."""
    if term.depth > MAX_NESTING + 2:
        raise InputError(TOO_DEEP)
    if term.size > MAX_NODES:
        raise InputError("the formula is too large")
    if term.is_constant and _digits(term, constants) > MAX_DIGITS:
        raise InputError(TOO_LONG)
    return term


def built(head: Head, parts: Sequence[Part], constants: Evaluator) -> Term:
    """The term, if its arguments are of the right sorts and it isn't too big."""
    args = [of_sort(part, takes_condition(head, index)) for index, part in enumerate(parts)]
    match head:
        case "gt" | "ge":
            return built("lt" if head == "gt" else "le", args[::-1], constants)
        case "sqrt":
            return built("pow", [*args, HALF], constants)
        case "cot":
            return built("div", [built("cos", args, constants), built("sin", args, constants)], constants)
        case "sec" | "csc" | "coth" | "sech" | "csch":
            return built("div", [ONE, built(_RECIPROCALS[head], args, constants)], constants)
        case "sinh" | "cosh":
            rising, falling = built("exp", args, constants), built("exp", [-args[0]], constants)
            return limited((rising + falling if head == "cosh" else rising - falling) / 2, constants)
        case "log2" | "log10":
            return built("log", [*args, num(int(head[3:]))], constants)
        case "log1p":
            return built("log", [1 + args[0]], constants)
        case "expm1":
            return limited(built("exp", args, constants) - 1, constants)
        case "log" if len(args) == 2:
            return built("div", [built("log", [argument], constants) for argument in args], constants)
    return limited(make(head, *args), constants)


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
