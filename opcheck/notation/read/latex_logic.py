"""Give a meaning to a row of operands with comparisons, ∧ and ∨, commas and words between them."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from opcheck.notation.read.latex_words import RELATIONS
from opcheck.notation.read.reader import ARROWS, MEMBERSHIPS, Reader
from opcheck.notation.read.sorts import Part
from opcheck.notation.read.tokens import Token
from opcheck.verifier.term import ONE, POINT_VARIABLES, ZERO

LINKS = {*RELATIONS, *ARROWS, "and", "or", "∧", "∨"}
_DIRECTIONS = {"<": 1, "<=": 1, ">": -1, ">=": -1}


class Operand(NamedTuple):
    term: Part
    is_sum: bool = False  # and not in brackets


class Row(NamedTuple):
    operands: list[Operand]
    links: list[Token]  # one fewer

    @property
    def terms(self) -> list[Part]:
        return [operand.term for operand in self.operands]

    @property
    def is_condition(self) -> bool:
        return bool(self.having(RELATIONS)) or self.operands[0].term.is_condition

    def having(self, texts: Collection[str]) -> list[Token]:
        return [link for link in self.links if link.text in texts]

    def split(self, texts: Collection[str]) -> list["Row"]:
        cuts = [-1, *(index for index, link in enumerate(self.links) if link.text in texts), len(self.links)]
        return [Row(self.operands[a + 1 : b + 1], self.links[a + 1 : b]) for a, b in pairwise(cuts)]


def fold(reader: Reader, row: Row) -> Part:
    if not row.links:
        return row.operands[0].term
    commas = row.having([","])
    if commas and (others := row.having([*ARROWS, "or"])):
        word = others[0].typed
        raise reader.ambiguous(commas[0], f"(A and B) {word} C", f"A and (B {word} C)")
    if arrows := row.having(ARROWS):
        return reader.arrow(arrows, [fold(reader, part) for part in row.split(ARROWS)])
    for word in ("or", "and"):
        if links := row.having([word]):
            parts = row.split([word])
            if len({bool(part.having(["and"])) for part in parts}) > 1:
                raise reader.ambiguous(links[0], "(A or B) and C", "A or (B and C)")
            return reader.build(links[0], "or" if word == "or" else "and", *(fold(reader, part) for part in parts))
    if commas:
        return _listed(reader, row.split([","]), commas)
    return _lattice(reader, row) if row.having("∧∨") else _chain(reader, row)


def _has_point(part: Part) -> bool:
    return not part.variables.isdisjoint(POINT_VARIABLES)


def _may_chain(left: Row, right: Row) -> bool:
    """Whether a <= b and c <= d, with something between b and c, might be read as one chain."""
    if not left.links or not right.links or left.terms[-1] == right.terms[0]:
        return False
    directions = {_DIRECTIONS.get(link.text) for link in (left.links[-1], right.links[0])}
    return len(directions) == 1 and None not in directions


def _listed(reader: Reader, parts: list[Row], commas: list[Token]) -> Part:
    """A point (x, y), or conditions that all hold, or x, y > 0 for x > 0 and y > 0."""
    if not any(part.is_condition for part in parts):
        if gaps := [comma for comma in commas if comma.kind == "gap"]:
            raise reader.error(gaps[0], f"{gaps[0].typed} may or may not multiply: write \\cdot or a comma")
        return reader.point(commas[0], [fold(reader, part) for part in parts])
    for index in reversed(range(len(commas))):
        left, right, comma = parts[index], parts[index + 1], commas[index]
        names = left.terms[-1].op == right.terms[0].op == "var" and comma.kind != "gap"
        if names and not left.links and right.links and not right.having("∧∨"):
            parts[index] = Row([*left.operands, *right.operands[1:]], right.links)
        elif names and len(left.links) == len(right.links) == 1 and _may_chain(left, right):
            parts[index : index + 2] = _between(reader, left, right, comma)
        elif left.terms[0] == right.terms[0] and all(p.having(["==", "in"]) == p.links != [] for p in (left, right)):
            raise reader.ambiguous(comma, "A and B", "A or B")
    return reader.build(commas[0], "and", *(fold(reader, part) for part in parts))


def _between(reader: Reader, left: Row, right: Row, comma: Token) -> list[Row]:
    """0 <= a, b <= 1. Of parameters it means both, but of x and y papers use it either way."""
    (low, a), (b, high) = left.terms, right.terms
    if _has_point(low) or _has_point(high):
        return [left, right]
    # Nobody writes 0 <= x or y <= 1 for its own sake.
    idle = [end is limit and row.links[0].text == "<=" for end, limit, row in ((low, ZERO, left), (high, ONE, right))]
    is_plain = all(idle) or (any(idle) and _has_point(a) and _has_point(b))
    if not is_plain and (_has_point(a) or _has_point(b) or low.variables or high.variables):
        first, second = left.links[0].typed, right.links[0].typed
        both = " and ".join(f"{low} {first} {name} {second} {high}" for name in (a, b))
        raise reader.ambiguous(comma, f"({both})", f"({low} {first} {a} and {b} {second} {high})")
    return [Row([left.operands[0], Operand(name), right.operands[1]], left.links + right.links) for name in (a, b)]


def _lattice(reader: Reader, row: Row) -> Part:
    """∧ and ∨ are "and" and "or" between conditions, and the minimum and maximum between numbers."""
    signs, parts = row.having("∧∨"), row.split("∧∨")
    if sum(part.is_condition for part in parts) <= 1 and not any(term.is_condition for term in row.terms):
        sides = [Operand(_extreme(reader, side)) for side in row.split(RELATIONS)]
        return _chain(reader, Row(sides, row.having(RELATIONS)))
    for sign, (left, right) in zip(signs, pairwise(parts), strict=True):
        in_chain = _may_chain(left, right) and _has_point(left.terms[-1]) and _has_point(right.terms[0])
        if in_chain or not (left.is_condition and right.is_condition):
            raise reader.ambiguous(sign, f"(a < b) {sign.typed} (c < d)", f"a < (b {sign.typed} c) < d")
    options = ([fold(reader, part) for part in option.split("∧")] for option in row.split("∨"))
    return reader.build(signs[0], "or", *(reader.build(signs[0], "and", *option) for option in options))


def _extreme(reader: Reader, row: Row) -> Part:
    if not row.links:
        return row.operands[0].term
    sign = row.links[0]
    if other := next((link for link in row.links if link.text != sign.text), None):
        raise reader.ambiguous(other, f"(a {sign.typed} b) {other.typed} c", f"a {sign.typed} (b {other.typed} c)")
    if any(operand.is_sum for operand in row.operands):
        raise reader.ambiguous(sign, f"(a - b) {sign.typed} c", f"a - (b {sign.typed} c)")
    return reader.build(sign, "min" if sign.text == "∧" else "max", *row.terms)


def _chain(reader: Reader, row: Row) -> Part:
    if not row.links:
        return row.operands[0].term
    turns = {_DIRECTIONS.get(link.text) for link in row.links} >= {1, -1}
    if turns or len(row.having(["!="])) > 1 or any(link.text in MEMBERSHIPS for link in row.links[:-1]):
        raise reader.error(row.links[-1], 'this chain has no single meaning: join its comparisons with "and"')
    return reader.compare(row.links, row.terms)
