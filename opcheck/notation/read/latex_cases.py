"""Read the rows of `cases`, or of an `array` after a brace."""

from collections.abc import Callable

from opcheck.notation.read.cases import MOST_CASES, unordered
from opcheck.notation.read.reader import Reader
from opcheck.notation.read.sorts import Part
from opcheck.notation.read.tokens import Token
from opcheck.symbolic.pieces import Piece
from opcheck.verifier.term import FALSE, TRUE, Term, piecewise


def read_cases(reader: Reader, clause: Callable[..., Part], opening: Token) -> Term:
    rows: list[tuple[Piece, Token]] = []
    while True:
        while reader.accept("&", "\\\\"):
            pass
        if rows and reader.accept("end cases"):
            return reader.limited(opening, _joined(reader, rows))
        start = reader.next
        value = reader.sorted(clause(), False, start)
        separated = reader.accept("&", ",")
        if not reader.accept(":") and not separated and reader.next.kind != "word":
            raise reader.unexpected(reader.next, "& and a condition, or otherwise,")
        bracketed = reader.ahead(1).kind == "word" and reader.accept("(")
        word = reader.next
        if reader.accept("otherwise"):
            guard = TRUE
        else:
            reader.accept("if", "for", "else if")
            guard = reader.sorted(clause(commas=True), True, word)
        if bracketed:
            reader.expect(")")
        rows.append(((value, guard), word))
        if reader.next.text not in ("\\\\", "end cases"):
            raise reader.unexpected(reader.next, "the end of the case")


def _joined(reader: Reader, rows: list[tuple[Piece, Token]]) -> Term:
    guarded = [row for row in rows if row[1].text != "otherwise"]
    rest = [row for row in rows if row[1].text == "otherwise"]
    if len(rest) > 1:
        raise reader.error(rest[1][1], "only one case can be otherwise")
    cases = [case for case, _ in (*guarded, *rest)]
    in_order = [word.text == "else if" for _, word in guarded[1:]]
    if all(in_order):
        return piecewise(*cases)
    if any(in_order) or any(guard is TRUE for (_, guard), _ in guarded):
        raise reader.error(rows[1][1], 'for cases in order, start each one after the first with "else if"')
    if len(cases) > MOST_CASES:
        raise reader.error(rows[0][1], f'more than {MOST_CASES} cases need an order: write "else if", or Piecewise')
    return unordered([case for case in cases if case[1] is not FALSE] or cases)
