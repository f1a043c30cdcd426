"""Terms as mathematicians write them: a tree of boxes, which LaTeX and MathML each spell in their own way."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, assert_never

from opcheck.notation.read.cases import UNDEFINED, order_matters
from opcheck.notation.read.tokens import GREEK_LETTERS
from opcheck.verifier.term import HALF, ONE, POINT_VARIABLES, Term, num

GREEK = {letter: word for word, letter in GREEK_LETTERS.items() if unicodedata.is_normalized("NFKC", letter)}
_SPELLED = {word: letter for letter, word in GREEK.items()} | {"epsilon": "ε", "phi": "φ", "lamda": "λ"}
_ARROW, _JUNCTION, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(7)
_FUNCTIONS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "log": "ln"}
_RELATIONS = {"lt": "<>", "le": "≤≥", "eq": "==", "ne": "≠≠"}  # as written, and with the sides swapped


class Box(NamedTuple):
    """One of these kinds.

    With text: number, name, upright, function, words, operator (spaced), mark (not spaced).
    With parts: row, fraction, power, subscript, root, cases (value, guard, ...), fence (its text is the two ends).
    """

    kind: str
    text: str = ""
    parts: tuple[Box, ...] = ()


def row(*parts: Box) -> Box:
    return Box("row", parts=parts)


def joined(link: Box, parts: Iterable[Box]) -> Box:
    return row(*[box for part in parts for box in (link, part)][1:])


def fence(inner: Box, ends: str = "()") -> Box:
    return Box("fence", ends, (inner,))


def symbol(name: str) -> Box:
    """A variable. `alpha` is Greek, and `x2` and `p_max` have subscripts."""
    if name.endswith("'"):
        return row(symbol(name.rstrip("'")), Box("mark", "′" * name.count("'")))
    if split := re.fullmatch(r"([^\W_]+)_([^\W_]+)", name) or re.fullmatch(r"([^\W\d_]+)([0-9]+)", name):
        return Box("subscript", parts=(symbol(split[1]), symbol(split[2])))
    return Box("number" if name.isascii() and name.isdigit() else "name", _SPELLED.get(name, name))


def notation(term: Term) -> Box:
    return _layout(term)[0]


def contains(box: Box, *kinds: str) -> bool:
    return box.kind in kinds or any(contains(part, *kinds) for part in box.parts)


def width(box: Box) -> float:
    """Roughly how many letters wide it is."""
    widths = [width(part) for part in box.parts]
    match box.kind:
        case "fraction":
            return max(widths) + 0.5
        case "power" | "subscript":
            return widths[0] + 0.75 * widths[1]
        case "cases":
            return max(widths[::2]) + max(widths[1::2]) + 4
        case "root" | "operator":
            return sum(widths) + 2.2
    return sum(widths) + sum(2 if unicodedata.east_asian_width(c) == "W" else 1 for c in box.text)


def _integer(value: int) -> Box:
    digits = str(value)
    head = digits.rstrip("0")
    if len(digits) - len(head) < 6:
        return Box("number", digits)
    power = Box("power", parts=(Box("number", "10"), Box("number", str(len(digits) - len(head)))))
    return power if head == "1" else row(Box("number", head), Box("operator", "·"), power)


def _first(box: Box) -> Box:
    return _first(box.parts[0]) if box.kind in ("row", "power", "subscript") else box


def _is_function(box: Box) -> bool:
    return box.kind == "function" or (box.kind == "subscript" and box.parts[0].kind == "function")


def _is_base(term: Term) -> bool:
    """Of a logarithm: a whole number or a parameter."""
    return term.is_integer or (term.op == "var" and term.name not in POINT_VARIABLES)


def _ends_in_function(box: Box) -> bool:
    return box.kind == "row" and (_is_function(box.parts[0]) or _ends_in_function(box.parts[-1]))


def _at_least(level: int, term: Term) -> Box:
    box, own = _layout(term)
    return box if own >= level else fence(box)


def _operand(level: int, term: Term) -> Box:
    """An operand that follows an operator, and so can't start with a minus sign."""
    box = _at_least(level, term)
    return fence(box) if _first(box).text == "−" else box


def _summand(term: Term) -> Box:
    if term.op == "neg" or term.value < 0:
        return row(Box("operator", "−"), _operand(_PRODUCT, term.args[0] if term.args else num(-term.value)))
    return row(Box("operator", "+"), _operand(_PRODUCT, term))


def _product(factors: tuple[Term, ...]) -> Box:
    def is_word(box: Box) -> bool:
        return _first(box).kind == "name" and len(_first(box).text) > 1

    boxes = [_at_least(_PRODUCT, factors[0])]
    for factor in factors[1:]:
        box = _operand(_PRODUCT, factor)
        is_argument = _first(box).kind == "fence" and _ends_in_function(boxes[-1])
        if is_argument or _first(box).kind in ("number", "fraction") or is_word(box) or is_word(boxes[-1]):
            boxes.append(Box("operator", "·"))
        boxes.append(box)
    return row(*boxes)


def _raised(base: Box, exponent: Term) -> Box:
    """A stacked fraction is too small to read in an exponent."""
    box = notation(exponent)
    if exponent.op == "div":
        box = row(_at_least(_PRODUCT, exponent.args[0]), Box("mark", "/"), _operand(_POWER, exponent.args[1]))
    elif exponent.op == "num" and not exponent.is_integer:
        top, bottom = map(num, exponent.value.as_integer_ratio())
        box = row(notation(top), Box("mark", "/"), _at_least(_POWER, bottom))
    return Box("power", parts=(base, box))


def _number(term: Term) -> tuple[Box, int]:
    top, bottom = map(_integer, abs(term.value).as_integer_ratio())
    box = top if term.is_integer else Box("fraction", parts=(top, bottom))
    if term.value < 0:
        return row(Box("mark", "−"), box), _PRODUCT
    return box, _ATOM if box.kind == "number" else _PRODUCT


def _chain(parts: tuple[Term, ...]) -> Box | None:
    """0 < p and p < 1, as 0 < p < 1."""
    if len(parts) == 2 and all(part.op in ("lt", "le") for part in parts):
        for low, high in (parts, parts[::-1]):
            if low.args[1] is high.args[0] and low.args[1].variables:
                first, second = (Box("operator", _RELATIONS[part.op][0]) for part in (low, high))
                return row(notation(low.args[0]), first, notation(low.args[1]), second, notation(high.args[1]))
    return None


@lru_cache(maxsize=20_000)
def _layout(term: Term) -> tuple[Box, int]:
    """The box, and how tightly it binds."""
    args = term.args
    match term.op:
        case "num":
            return _number(term)
        case "var" | "operator":
            return symbol(term.name), _ATOM
        case "call":
            return row(notation(args[0]), fence(joined(Box("mark", ","), map(notation, args[1:])))), _ATOM
        case "generator":
            return fence(row(symbol("x"), Box("operator", "↦"), notation(term.body))), _ATOM
        case "inverse":
            return row(_raised(notation(args[0]), num(-1)), fence(notation(args[1]))), _POWER
        case "valued":
            return row(notation(args[0]), Box("words", " is defined")), _COMPARISON
        case "implies" | "equivalent":
            arrow = Box("operator", "⇒" if term.op == "implies" else "⇔")
            return joined(arrow, (_at_least(_JUNCTION, a) for a in args)), _ARROW
        case "pi":
            return Box("name", "π"), _ATOM
        case "true" | "false":
            return Box("words", term.op), _ATOM
        case "add":
            return row(_at_least(_PRODUCT, args[0]), *map(_summand, args[1:])), _SUM
        case "neg":
            return row(Box("mark", "−"), _operand(_PRODUCT, args[0])), _PRODUCT
        case "mul":
            return _product(args), _PRODUCT
        case "div" if args[0].op == args[1].op == "log" and _is_base(args[1].args[0]):
            name = Box("subscript", parts=(Box("function", "log"), notation(args[1].args[0])))
            return row(name, fence(notation(args[0].args[0]))), _POWER
        case "div":
            return Box("fraction", parts=tuple(map(notation, args))), _PRODUCT
        case "pow" if args[1] is HALF:
            return Box("root", parts=(notation(args[0]),)), _POWER
        case "pow":
            return _raised(_at_least(_ATOM, args[0]), args[1]), _POWER
        case "exp" if args[0] is ONE:
            return Box("upright", "e"), _ATOM
        case "exp" if args[0].depth <= 3 and args[0].size <= 5:
            return _raised(Box("upright", "e"), args[0]), _POWER
        case "abs":
            return fence(notation(args[0]), "||"), _ATOM
        case "lt" | "le" | "eq" | "ne":
            swap = not args[0].variables and bool(args[1].variables)
            sides = (_at_least(_SUM, side) for side in (args[::-1] if swap else args))
            return joined(Box("operator", _RELATIONS[term.op][swap]), sides), _COMPARISON
        case "and" if chain := _chain(args):
            return chain, _COMPARISON
        case "and" | "or":
            return joined(Box("words", f" {term.op} "), (_at_least(_COMPARISON, a) for a in args)), _JUNCTION
        case "not":
            return row(Box("words", "not "), fence(notation(args[0]))), _COMPARISON
        case "piecewise" if term is UNDEFINED:
            return Box("words", "undefined"), _ATOM
        case "piecewise":
            return _cases(term), _JUNCTION
        case "min" | "max" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            inside = joined(Box("mark", ","), map(notation, args))
            return row(Box("function", _FUNCTIONS.get(term.op, term.op)), fence(inside)), _POWER
        case "exists":
            return row(Box("words", "for some "), notation(args[0]), Box("mark", ","), notation(args[1])), _ARROW
        case "continuous" | "left-continuous" | "right-continuous":
            return row(notation(args[0]), Box("words", f" is {term.op}")), _COMPARISON
        case _:
            assert_never(term.op)


def _cases(term: Term) -> Box:
    """A reader takes cases to hold in any order, so "else if" stands where the order may matter."""
    words = ["if ", *["else if " if order_matters(term) else "if "] * (len(term.pieces) - 1)]
    guards = [row(Box("words", word), notation(guard)) for word, (_, guard) in zip(words, term.pieces, strict=True)]
    if term.args[-1].op == "true":
        guards[-1] = Box("words", "otherwise")
    values = (notation(value) for value, _ in term.pieces)
    return Box("cases", parts=tuple(box for line in zip(values, guards, strict=True) for box in line))
