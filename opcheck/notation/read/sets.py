"""Read what follows "in": intervals, finite sets, and their products, unions and differences.

A set's arguments are the number of a member's coordinates, and a condition on them.
"""

import re

from opcheck.notation.read.reader import Reader, coordinate, every_real
from opcheck.notation.read.scope import notify
from opcheck.notation.read.sorts import INFINITY, MINUS_INFINITY, NonTerm, Part
from opcheck.notation.read.tokens import Token
from opcheck.verifier.term import TRUE, ZERO, Term, all_of, any_of, negate, num, substitute

_JOINS = {"∪": any_of, "∩": all_of, "minus": lambda a, b: all_of(a, negate(b))}
_BRACES = {"\\{": "\\}", "{": "}"}
_PARTS_OF_REALS = {
    **dict.fromkeys(("^+", "_>0", "^>0", "^*_+", "_++"), ">"), **dict.fromkeys(("^+_0", "_>=0", "^>=0"), ">="),
    **dict.fromkeys(("^-", "_<0", "^*_-"), "<"), **dict.fromkeys(("^-_0", "_<=0"), "<="),
}  # fmt: skip
_MOST_COORDINATES, _MOST_BRACKETS = 5, 10


def read_set(reader: Reader, depth: int = 0) -> NonTerm:
    result, first = _product(reader, depth), reader.next
    while reader.next.text in _JOINS:
        sign = reader.take()
        if sign.text != first.text:
            a, b = first.typed, sign.typed
            raise reader.ambiguous(sign, f"(A {a} B) {b} C", f"A {a} (B {b} C)")
        (size, one), (other_size, other) = result.args, _product(reader, depth).args
        if size is not other_size:
            raise reader.error(sign, f"one of these sets has {size} coordinates, and the other {other_size}")
        if one is every_real(coordinate(0)) and sign.text != "∪":
            one = TRUE
        result = _set(int(size.value), reader.limited(sign, _JOINS[sign.text](one, other)))
    return result


def _set(size: int, condition: Term) -> NonTerm:
    return NonTerm("set", (num(size), condition))


def _product(reader: Reader, depth: int) -> NonTerm:
    factors: list[NonTerm] = []
    while not factors or reader.accept("*"):
        factor = _simple(reader, depth)
        factors += [factor] * (_exponent(reader) if reader.accept("**") else 1)
    size, conditions = 0, []
    for factor in factors:
        own = int(factor.args[0].value)
        conditions.append(substitute(factor.args[1], {coordinate(i).name: coordinate(size + i) for i in range(own)}))
        if (size := size + own) > _MOST_COORDINATES:
            raise reader.error(reader.last, f"a point has at most {_MOST_COORDINATES} coordinates")
    return _set(size, all_of(*conditions))


def _exponent(reader: Reader) -> int:
    braced, token = reader.accept("{"), reader.take()
    if token.text not in ("2", "3", "4", "5"):
        raise reader.unexpected(token, "a power such as the 2 of [0, 1]^2")
    if braced:
        reader.expect("}")
    return int(token.text)


def _simple(reader: Reader, depth: int) -> NonTerm:
    if _is_bracketed_set(reader):
        if depth > _MOST_BRACKETS:
            raise reader.error(reader.next, f"a set nests at most {_MOST_BRACKETS} levels deep")
        reader.take()
        inner = read_set(reader, depth + 1)
        reader.expect(")")
        return inner
    opening = reader.take()
    if opening.text == "ℝ":
        return _reals(reader, opening)
    if opening.text in _BRACES:
        return _finite(reader, opening)
    if opening.text not in ("[", "]", "("):
        raise reader.unexpected(opening, "an interval such as [0, 1] or (0, 1]")
    low = reader.element()
    if not reader.accept(";"):
        reader.expect(",")
    high, closing = reader.element(), reader.take()
    if closing.text not in ("[", "]", ")"):
        raise reader.unexpected(closing, "the end of the interval")
    return _interval(reader, opening, low, high, closing)


def _reals(reader: Reader, sign: Token) -> NonTerm:
    """ℝ, or the part of it that its scripts name."""
    start, scripts = reader.index, list[str]()
    while reader.next.text in ("**", "_") and len(scripts) < 2:
        script, is_braced = reader.take().text[0].replace("*", "^"), reader.accept("{")
        while is_braced and reader.next.text not in ("}", ""):
            script += reader.take().text
        scripts.append(script + reader.take().text.replace("}", ""))
    if not scripts or scripts[0] in ("^2", "^3", "^4", "^5"):
        reader.index = start
        return _interval(reader, sign, MINUS_INFINITY, INFINITY, sign)
    if not (relation := _PARTS_OF_REALS.get("".join(sorted(scripts)))):
        raise reader.error(sign, "this set has no single meaning: write an interval, such as (0, oo) or [0, oo)")
    if not re.search("[<>*]|[+][+]", spelling := "".join(scripts)):  # authors differ
        notify(f"ℝ{spelling} is read with{'out' * ('=' not in relation)} 0; if that isn't meant, write an interval")
    return _set(1, reader.compare([sign._replace(text=relation)], [coordinate(0), ZERO]))


def _is_bracketed_set(reader: Reader) -> bool:
    """Whether a round bracket opens ((0, 1) × A) rather than the interval ((1 - p)/2, 1)."""
    depth = 0
    for steps in range(len(reader.tokens) - reader.index):
        text = reader.ahead(steps).text
        if steps == depth and text != "(" and (steps < 2 or text in ("[", "]", "\\{", "ℝ")):
            return steps > 0 and text in ("[", "]", "\\{", "ℝ")
        if text in (",", ";"):
            break
        depth += (text == "(") - (text == ")")
    return depth > 1


def _interval(reader: Reader, opening: Token, low: Part, high: Part, closing: Token) -> NonTerm:
    links = [
        opening._replace(text="<=" if opening.text == "[" else "<"),
        closing._replace(text="<=" if closing.text == "]" else "<"),
    ]
    return _set(1, reader.compare(links, [low, coordinate(0), high]))


def _finite(reader: Reader, opening: Token) -> NonTerm:
    members = [reader.element()]
    while reader.accept(","):
        members.append(reader.element())
    reader.expect(_BRACES[opening.text])
    size = len(members[0].args) if members[0].op == "tuple" else 1
    point = NonTerm("tuple", tuple(map(coordinate, range(size)))) if size > 1 else coordinate(0)
    return _set(size, any_of(*(reader.compare([opening._replace(text="==")], [point, m]) for m in members)))
