"""Sentences with formulas in them, for any format. Claims and messages are plain text, so their formulas are found."""

import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from opcheck.errors import InputError
from opcheck.notation.read.parser import parse
from opcheck.notation.write.boxes import Box, contains, notation, row, symbol, width
from opcheck.notation.write.calls import formula_shown
from opcheck.notation.write.equations import Abbreviator, arguments_of, call, setting
from opcheck.notation.write.sentences import Chain
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term, num

Part = str | Term | Chain | Box
_TOKEN = re.compile(r"\d+\.\d+|\d+|\w+|[<>!]=|\S")
_OPERATORS = {"<=": "≤", ">=": "≥", "!=": "≠", "-": "−", **{sign: sign for sign in "=<>+"}}
_LONGEST_INLINE, _LONGEST_FRACTION, LINE_WIDTH, _CHAIN_WIDTH = 56, 16, 62, 76


class Format(NamedTuple):
    text: Callable[[str], str]
    inline: Callable[[Box], str]
    display: Callable[[list[Box]], str]


def written(parts: Iterable[Part], form: Format, parameters: Collection[str] = ()) -> str:
    """A formula too large for a line of text is displayed, and takes the punctuation that follows it along."""
    pieces = [piece for part in parts for piece in (_split(part, parameters) if type(part) is str else [part])]
    output = []
    for index, piece in enumerate(pieces):
        if isinstance(piece, str):
            output.append(form.text(piece))
            continue
        box = row(*_links(piece)) if isinstance(piece, Chain) else piece if isinstance(piece, Box) else notation(piece)
        if width(box) <= _LONGEST_INLINE and not contains(box, "cases") and not _is_tall(box):
            output.append(form.inline(box))
            continue
        if isinstance(piece, Chain):
            lines = _broken(piece, Abbreviator(LINE_WIDTH, parameters))
        else:
            lines = where_clause([box] if isinstance(piece, Box) else Abbreviator(LINE_WIDTH, parameters).lines(piece))
        if isinstance(after := pieces[index + 1] if index + 1 < len(pieces) else "", str) and after[:1] in (*".,:",):
            lines[-1], pieces[index + 1] = row(lines[-1], Box("words", after[0])), after[1:]
        output.append(form.display(lines))
    return "".join(output)


def _is_tall(box: Box) -> bool:
    """A long or stacked fraction is too small to read within a line."""
    if box.kind != "fraction":
        return any(map(_is_tall, box.parts))
    return width(box) > _LONGEST_FRACTION or any(contains(part, "fraction") for part in box.parts)


def _links(chain: Chain, boxes: Iterable[Box] = ()) -> list[Box]:
    first, *rest = list(boxes) or map(notation, chain.terms)
    return [first, *(row(Box("operator", _OPERATORS[s]), box) for s, box in zip(chain.signs, rest, strict=True))]


def _broken(chain: Chain, abbreviator: Abbreviator) -> list[Box]:
    """Lines that start with a sign where the chain goes on, and then the names that it uses."""
    fitted = [abbreviator.lines(term) for term in chain.terms]
    lines: list[Box] = []
    for link in _links(chain, (own[0] for own in fitted)):
        fits = bool(lines) and width(lines[-1]) + width(link) <= _CHAIN_WIDTH
        lines.append(row(lines.pop(), link) if fits else link)
    return [*lines[:-1], *where_clause([lines[-1], *(name for own in fitted for name in own[1:])])]


def where_clause(lines: list[Box]) -> list[Box]:
    """A formula, and then the names that it uses."""
    return [lines[0], *(row(Box("words", "and " if k else "where "), line) for k, line in enumerate(lines[1:]))]


def parameter_names(problem: Problem) -> set[str]:
    return {*problem.parameters, *problem.values}


def definitions(problem: Problem) -> list[Box]:
    """The operators, then their parameters' values and range."""
    abbreviator = Abbreviator(LINE_WIDTH - 8, parameter_names(problem))
    lines = []
    for key in problem.formulas:
        left = call(problem.symbol(key), *arguments_of(problem, key))
        lines += where_clause(abbreviator.lines(formula_shown(problem, key), left))
    for index, condition in enumerate(setting(problem)):
        first, *rest = where_clause(abbreviator.lines(condition))
        lines += [row(Box("words", "and " if index else "for "), first), *rest]
    return lines


def _words(text: str) -> Iterator[str]:
    """Words, spaces and closing punctuation. A space within brackets doesn't end a word."""
    word, depth = "", 0
    for index, character in enumerate(text):
        depth = max(0, depth + (character in "([") - (character in ")]"))
        closes = character in ".,:;" and text[index + 1 : index + 2] in ("", " ")
        if depth == 0 and (character == " " or closes):
            yield from filter(None, (word, character))
            word = ""
        else:
            word += character
    yield from filter(None, [word])


def _split(text: str, parameters: Collection[str]) -> Iterator[Part]:
    words = [(word, _formula(word, parameters)) for word in _words(text)]
    # A space belongs to a formula if it stands next to a sign, between two of its words.
    for k in range(1, len(words) - 1):
        beside = words[k - 1], words[k + 1]
        if (
            words[k][0] == " "
            and all(isinstance(f, Box) for _, f in beside)
            and any(w in _OPERATORS for w, _ in beside)
        ):
            words[k] = " ", row()
    for kind, run in itertools.groupby(words, lambda word: type(word[1])):
        spelled, formulas = zip(*run, strict=True)
        if kind is Term:
            yield from formulas
        elif kind is Box and not re.fullmatch(r"[\d,.]{1,20}|-", "".join(spelled)):
            yield row(*(part for formula in formulas for part in formula.parts))
        else:
            yield "".join(spelled)


def _formula(word: str, parameters: Collection[str]) -> Box | Term | None:
    if word in (*" .,:;",):
        return None
    boxes = [_token(token, parameters) for token in _TOKEN.findall(word)]
    if all(boxes):
        if word[0] == "-" and len(boxes) > 1:
            boxes[0] = Box("mark", "−")
        return row(*filter(None, boxes))
    try:
        return parse(word) if re.search(r"\*|\w\(|\de-?\d", word) else None
    except InputError:
        return None


def _token(token: str, parameters: Collection[str]) -> Box | None:
    if token in _OPERATORS:
        return Box("operator", _OPERATORS[token])
    if token in (*"()[],/",):
        return Box("mark", token)
    if re.fullmatch(r"[0-9.]*[0-9]", token):
        return notation(num(int(token))) if re.fullmatch("[1-9][0-9]{6,999}", token) else Box("number", token)
    return symbol(token) if token in parameters or re.fullmatch("[xy]2?|[zTISNCGUVOQ]", token) else None
