"""Terms as text that `syntax` reads back to the same term, and that SymPy reads too."""

from functools import lru_cache
from typing import Any

Term = Any  # a term prints itself with `show`, so its class can't be imported here

_JUNCTION, _COMPARISON, _SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(7)
NAMES = {
    "min": "Min", "max": "Max", "abs": "Abs", "eq": "Eq", "ne": "Ne", "not": "Not",
    "implies": "Implies", "equivalent": "Equivalent", "exists": "Exists",
    "continuous": "Continuous", "left-continuous": "LeftContinuous", "right-continuous": "RightContinuous",
}  # fmt: skip
_CONSTANTS = {"pi": "pi", "true": "True", "false": "False"}


def show(term: Term) -> str:
    return _layout(term)[0]


def _at_least(level: int, term: Term) -> str:
    text, own = _layout(term)
    return text if own >= level else f"({text})"


def _operand(level: int, term: Term) -> str:
    """An operand that follows an operator, where a bare minus sign would be hard to read."""
    text = _at_least(level, term)
    return f"({text})" if text.startswith("-") else text


def _summand(term: Term) -> str:
    if term.op == "neg":
        return f" - {_operand(_PRODUCT, term.args[0])}"
    if term.op == "num" and term.value < 0:
        return f" - {-term.value}"
    return f" + {_operand(_PRODUCT, term)}"


@lru_cache(maxsize=20_000)
def _layout(term: Term) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    args = term.args
    match term.op:
        case "num":
            return str(term.value), _PRODUCT if not term.is_integer else _SIGNED if term.value < 0 else _ATOM
        case "var" | "operator":
            return term.name, _ATOM
        case "generator":
            return _layout(term.body)
        case "call":
            return f"{args[0].name}({', '.join(map(show, args[1:]))})", _ATOM
        case "pi" | "true" | "false":
            return _CONSTANTS[term.op], _ATOM
        case "add":
            return _at_least(_PRODUCT, args[0]) + "".join(map(_summand, args[1:])), _SUM
        case "neg":
            return f"-{_operand(_POWER, args[0])}", _SIGNED
        case "mul":
            first = _at_least(_PRODUCT if args[0].op == "div" else _SIGNED, args[0])
            return "*".join([first, *(_operand(_POWER, a) for a in args[1:])]), _PRODUCT
        case "div":
            return f"{_at_least(_PRODUCT, args[0])}/{_operand(_POWER, args[1])}", _PRODUCT
        case "pow" if args[1].value == 0.5:
            return f"sqrt({show(args[0])})", _ATOM
        case "pow":
            return f"{_at_least(_ATOM, args[0])}**{_at_least(_ATOM, args[1])}", _POWER
        case "exp" if args[0].value == 1:
            return "E", _ATOM
        case "lt" | "le":
            left, right, sign = args[0], args[1], "<" if term.op == "lt" else "<="
            if not left.variables and right.variables:
                left, right, sign = right, left, sign.replace("<", ">")
            return f"{show(left)} {sign} {show(right)}", _COMPARISON
        case "and" | "or":
            return (" & " if term.op == "and" else " | ").join(_at_least(_ATOM, a) for a in args), _JUNCTION
        case "piecewise":
            return f"Piecewise({', '.join(f'({show(v)}, {show(g)})' for v, g in term.pieces)})", _ATOM
    return f"{NAMES.get(term.op, term.op)}({', '.join(map(show, args))})", _ATOM
