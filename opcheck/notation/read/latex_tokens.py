"""Split LaTeX into the tokens of plain formulas, and drop its layout. No macro is expanded, and nothing is run."""

import re
import unicodedata
from collections.abc import Collection

from opcheck.notation.read import latex_words as words
from opcheck.notation.read.limits import MAX_NESTING, TOO_DEEP
from opcheck.notation.read.tokens import (
    GREEK_LETTERS,
    SPELLINGS,
    SUPERSCRIPTS,
    Token,
    canonical_name,
    is_raised,
    located,
)

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_PIECE = re.compile(
    rf"""(?P<wide>(?:(?:\\[ ;]|~)\s*){{3,}})
      | (?P<space>[\s~\u200b\ufeff]|%[^\n]*|\\[\s,;:!>/]|\\eqno(?![a-zA-Z])(?:(?!\\end|\\\])[^$\n])*
          |\\(?:vspace|label|tag|[hv]?phantom|color|textcolor)\*?\s*{_GROUP}|\\hspace\*?\s*\{{\s*-[^{{}}]*\}})
      | (?P<gap>\\q?quad(?![a-zA-Z])|\\hspace\*?\s*{_GROUP})
      | (?P<dollar>\$\$?|\\[][()])
      | (?P<begin>\\begin\s*\{{(?:(?:array|alignat|alignedat)\*?\}}\s*(?:\[[tbc]\])?\s*{_GROUP}|[a-zA-Z]+\*?\}}))
      | (?P<end>\\end\s*\{{[a-zA-Z]+\*?\}})
      | (?P<row>\\\\\*?(?:\s*\[\s*-?[0-9.]+\s*(?:pt|em|ex|mm|cm|in)\s*\])?|\\cr(?![a-zA-Z]))
      | (?P<size>\\(?:left|right|middle|[bB]igg?[lrm]?)(?![a-zA-Z])\s*\.?)
      | (?P<defines>\\(?:stackrel|overset)\s*{_GROUP}\s*\{{\s*=\s*\}})
      | (?P<reals>\\(?:mathbb|mathbf|Bbb)\s*(?:\{{\s*R\s*\}}|\ R)|ℝ)
      | (?P<upright>\\(?:mathrm|text|textrm|operatorname)\s*\{{\s*e\s*\}}|\{{\s*\\rm\s+e\s*\}})
      | (?P<long_name>\\mathit\s*\{{[a-zA-Z]\w+\}})
      | (?P<text>\\(?:{"|".join(words.TEXTS)})\*?\s*\{{)
      | (?P<macro>\\(?:[a-zA-Z]+|.))
      | (?P<number>[0-9]+(?:(?:\.|\{{,\}})[0-9]+)?|\.[0-9]+)
      | (?P<superscript>⁻?[{SUPERSCRIPTS}]+)
      | (?P<letters>[a-zA-Z]+)
      | (?P<symbol><==?>|==?>|->|<=|>=|==|!=|:=|.)""",
    re.VERBOSE | re.DOTALL,
)
_EVEN_DOT = re.compile(r"[^\s{~]\.(?![\s~]|\\[\s,;:])|\s\.\s|\\[,;:]\.\\[,;:]")
_SIDES = {"left": "|(", "right": "|)"}
_PUNCTUATION = (",", ";", ".")


def undoubled(text: str) -> str:
    r"""R and JSON write each backslash twice. It is so if none stands alone, and one starts a macro: \\frac."""
    is_doubled = "\\" not in text.replace("\\\\", "") and re.search(r"\\(?:[a-zA-Z]{2}|[{}(\[])", text)
    return text.replace("\\\\", "\\") if is_doubled else text


def tokenize_latex(text: str, operators: Collection[str]) -> list[Token]:
    scanner = _Scanner(text, operators)
    while scanner.position < len(text):
        scanner.step()
        if len(scanner.open) > 2 * MAX_NESTING:
            raise located(text, scanner.position - 1, TOO_DEEP)
    if scanner.open:
        raise located(text, scanner.open[-1][1].position, f"this {scanner.open[-1][1].typed} is never closed")
    tokens = _without_tag(_with_subscripts(scanner.tokens))
    return _spaced(_with_dots(text, [*tokens, Token("end", "", len(text.rstrip()))]))


class _Scanner:
    def __init__(self, text: str, operators: Collection[str]) -> None:
        self.text, self.operators, self.position = text, operators, 0
        self.tokens: list[Token] = []
        self.open: list[tuple[int, Token, bool]] = []  # groups and environments: first index, opener, mode outside
        self.in_prose = bool(re.match(r"(?:\s|%.*\n)*(?:\$|\\[\[(])", text))
        self.bar = "|"

    def emit(self, kind: str, text: str, typed: str, start: int) -> None:
        if text == "|":
            text = self.bar
        self.bar = "|"
        if self.tokens and self.tokens[-1].typed == "\\not" and text in words.OPPOSITES:
            start, text = self.tokens.pop().position, words.OPPOSITES[text]
        self.tokens.append(Token(kind, text, start, typed))

    def step(self) -> None:
        match = _PIECE.match(self.text, self.position)
        assert match  # the last alternative takes any character
        typed, start, self.position = match[0], match.start(), match.end()
        in_cases = next((opener.text == "cases" for _, opener, _ in self.open[::-1] if opener.kind == "begin"), False)
        match match.lastgroup:
            case "space":
                pass
            case "dollar":
                self.in_prose = not self.in_prose
                self.emit("gap", ",", typed, start)
            case "row" | "symbol" if match.lastgroup == "row" or typed == "&":
                self.emit(*(("symbol", "&" if typed == "&" else "\\\\") if in_cases else ("gap", ",")), typed, start)
            case "gap" | "wide":
                self.emit("gap", ",", typed, start)
            case "begin":
                self.begin(typed, start)
            case "end" | "symbol" if match.lastgroup == "end" or typed == "}":
                self.close(typed, start)
            case "size":
                side = re.sub(r"[bB]igg?", "", typed[1:].strip())
                self.bar = _SIDES.get({"l": "left", "r": "right"}.get(side, side), "|")
            case "text" | "symbol" if match.lastgroup == "text" or typed == "{":
                self.emit("symbol", "{", typed, start)
                self.open.append((len(self.tokens) - 1, self.tokens[-1], self.in_prose))
                self.in_prose |= typed != "{" and not typed.startswith(("\\math", "\\ensuremath"))
            case "defines":
                self.emit("symbol", ":=", typed, start)
            case "reals":
                self.emit("symbol", "ℝ", typed, start)
            case "upright":
                self.emit("symbol", "euler", typed, start)
            case "long_name":
                self.name(typed[typed.index("{") + 1 : -1], start)
            case "macro":
                self.macro(typed, start)
            case "number":
                self.emit("number", typed.replace("{,}", "."), typed, start)
            case "superscript":
                digits = unicodedata.normalize("NFKC", typed).replace("−", "-")
                for kind, text in (("symbol", "**"), ("symbol", "{"), ("number", digits), ("symbol", "}")):
                    self.emit(kind, text, typed, start)
            case "letters":
                self.letters(typed, start)
            case _ if typed.isalpha() and not is_raised(typed):
                self.name(typed, start)
            case _:
                text = SPELLINGS.get(typed, typed)
                self.emit("symbol" if text in words.SIGNS else "unknown", text, typed, start)

    def name(self, spelling: str, start: int) -> None:
        self.emit("name", canonical_name(spelling), spelling, start)

    def macro(self, typed: str, start: int) -> None:
        name = typed[1:]
        if name in GREEK_LETTERS:
            self.name(GREEK_LETTERS[name], start)
        elif name in words.MACROS:
            self.emit(*words.MACROS[name], typed, start)
        elif name in self.operators:
            self.name(name, start)
        elif name not in words.LAYOUT:
            self.emit("unknown", typed, typed, start)

    def letters(self, run: str, start: int) -> None:
        whole = re.compile(r"\w+").match(self.text, start)
        if whole and whole[0] in self.operators:
            self.position = whole.end()
            self.name(whole[0], start)
        elif phrase := words.PHRASE.match(self.text, start):
            self.position = phrase.end()
            self.emit(*words.PHRASES[int(str(phrase.lastgroup)[1:])][1], phrase[0], start)
        elif run in words.FUNCTIONS:
            self.emit(*words.FUNCTIONS[run], run, start)
        elif run in GREEK_LETTERS and len(run) > 2 or run == "pi":
            self.name(run, start)
        elif not self.in_prose and len(run) > 2 and (run in words.MACROS or run in ("left", "right", "begin", "text")):
            how = "has a backslash too many" if self.text.endswith("\\", 0, start) else "has lost its backslash"
            raise located(self.text, start, f"this \\{run} {how}")
        elif (self.in_prose and len(run) > 1) or run in words.OTHER_FUNCTIONS:
            self.emit("unknown", run, run, start)
        else:
            for offset, letter in enumerate(run):
                self.name(letter, start + offset)

    def begin(self, typed: str, start: int) -> None:
        name = re.findall("[a-zA-Z]+", typed)[1]
        if name not in (*words.CASES, *words.ENVIRONMENTS):
            raise located(self.text, start, f"a formula can't contain the environment {name}")
        # A brace before an array makes it cases, with or without a group in between.
        grouped = bool(self.tokens) and self.tokens[-1].text == "{"
        braced = name not in words.CASES and [token.text for token in self.tokens[-1 - grouped :][:1]] == ["\\{"]
        if braced:
            del self.tokens[-1 - grouped]
            if grouped:
                self.open[-1] = (self.open[-1][0] - 1, *self.open[-1][1:])
        opener = Token("begin", "cases" if braced or name in words.CASES else "", start, f"\\begin{{{name}}}")
        self.open.append((len(self.tokens), opener, self.in_prose))
        self.in_prose = False
        if opener.text:
            self.emit("symbol", "cases", opener.typed, start)

    def close(self, typed: str, start: int) -> None:
        wanted = "{" if typed == "}" else "\\begin{" + re.findall("[a-zA-Z]+", typed)[1] + "}"
        if not self.open or not self.open[-1][1].typed.endswith(wanted):
            inner = f"; {self.open[-1][1].typed} is still open" if self.open else ""
            raise located(self.text, start, f"this {typed} closes nothing{inner}")
        first, opener, self.in_prose = self.open.pop()
        if opener.kind == "begin":
            self.emit(*(("symbol", "end cases") if opener.text else ("gap", ",")), typed, start)
        elif self.is_mere_font(first):
            del self.tokens[first]
        else:
            self.emit("symbol", "}", typed, start)

    def is_mere_font(self, first: int) -> bool:
        """Whether the group that starts at this token holds words, and so groups nothing."""
        before = self.tokens[first - 1] if first else Token("gap", "", 0)
        inside = [token for token in self.tokens[first + 1 :] if token.kind != "gap"]
        is_text = self.tokens[first].typed != "{"
        if before.kind == "unknown" or before.text in ("**", "_", "frac", "sqrt"):
            return False
        if all(token.text in _PUNCTUATION for token in inside):
            return is_text or before.text != "}"
        if len(inside) == 1 and (is_text or inside[0].kind == "function"):
            return True
        is_cell = before.kind in ("gap", "word") or before.text in ("&", "\\\\", "cases")
        return "word" in (inside[0].kind, inside[-1].kind) or (is_cell and inside[-1].text in _PUNCTUATION)


def _with_subscripts(tokens: list[Token]) -> list[Token]:
    """A name and its subscript as one name: p_1, \\lambda_{T}, p_{\\max}."""
    joined, index = list[Token](), 0
    while index < len(tokens):
        token, length = tokens[index], 1
        is_script = bool(joined) and joined[-1].text in ("**", "_")  # in x^p_1 the subscript belongs to x
        is_lowered = token.kind == "name" and [t.text for t in tokens[index + 1 : index + 2]] == ["_"]
        if is_lowered and not is_script and (subscript := _subscript(tokens[index + 2 : index + 14])):
            spelling = f"{token.typed}_{subscript[0]}"
            token = token._replace(text=canonical_name(f"{token.text}_{subscript[0]}"), typed=spelling)
            length = 2 + subscript[1]
        joined.append(token)
        index += length
    return joined


def _subscript(tokens: list[Token]) -> tuple[str, int] | None:
    """Its letters and digits, and how many tokens it takes."""
    text, depth = "", 0
    for count, token in enumerate(tokens, 1):
        depth += (token.text == "{") - (token.text == "}")
        if token.kind in ("name", "function") or (token.text.isdigit() and (depth or len(token.text) == 1)):
            text += token.typed.lstrip("\\")
        elif token.text not in ("{", "}", *words.FONTS):
            return None
        if depth == 0 and token.text not in words.FONTS:
            return (text, count) if text else None
    return None


def _without_tag(tokens: list[Token]) -> list[Token]:
    """Less a number, a label or a mark that is set off at the end: \\qquad (2.1), \\quad (CP), \\square."""
    end = len(tokens)
    while end and (tokens[end - 1].kind == "gap" or tokens[end - 1].text in (*_PUNCTUATION, *words.END_MARKS)):
        end -= 1
    tokens = [*tokens[:end], *(token for token in tokens[end:] if token.text not in words.END_MARKS)]
    start = max((index for index in range(end) if tokens[index].text == "("), default=0)
    label = "".join(token.text for token in tokens[start:end] if token.text not in ("{", "}", *words.FONTS))
    if start < 2 or tokens[start - 1].kind != "gap" or not re.fullmatch(r"\((?:[0-9.]+|[A-Z][A-Z0-9]+)\)", label):
        return tokens
    before = next((token for token in tokens[start - 1 :: -1] if token.kind != "gap"), tokens[0])
    is_line_break = tokens[start - 1].typed.startswith(("\\\\", "&"))
    return (
        tokens[:start] if not is_line_break and (words.ends_operand(before) or before.text in _PUNCTUATION) else tokens
    )


def _with_dots(text: str, tokens: list[Token]) -> list[Token]:
    """A dot between two operands multiplies, unless it is spaced as a full stop is, or may be a decimal point."""
    for index in range(1, len(tokens) - 1):
        before, dot, after = tokens[index - 1 : index + 2]
        if dot.text != "." or not (words.ends_operand(before) and words.starts_operand(after)):
            continue
        is_even = _EVEN_DOT.search(text, max(dot.position - 2, 0), dot.position + 3)
        is_number = re.match(r"\(\s*[0-9.]+\s*\)", text[after.position :])  # of an equation
        if is_even and after.kind != "unknown" and not is_number and not before.kind == after.kind == "number":
            tokens[index] = dot._replace(text="*")
    return tokens


def _spaced(tokens: list[Token]) -> list[Token]:
    """Without the punctuation that separates nothing. A wide gap between two operands is a comma, and no product."""
    kept: list[Token] = []
    waiting: list[Token] = []
    for token in tokens:
        if token.kind == "gap" or token.text in (*_PUNCTUATION, "&"):
            waiting.append(token)
            continue
        before = kept[-1] if kept else Token("end", "", 0)
        if {before.text, token.text} in ({"\\\\", "and"}, {"\\\\", "or"}):  # a condition goes on in the next row
            kept[-1], waiting = before if before.kind == "word" else token, []
            continue
        ends = token.kind in ("end", "word") or token.text in ("\\\\", "end cases")
        marks = [mark for mark in waiting if mark.kind != "gap"]
        if any(mark.text == "&" for mark in marks):
            in_a_line = before.kind == "word" or {before.text, token.text} & words.RELATIONS
            marks = [] if in_a_line else [mark for mark in marks if mark.text == "&"][:1]
        elif waiting and not marks and words.ends_operand(before):
            on_one_line = not any(gap.typed.startswith(("\\\\", "&")) for gap in waiting)
            marks = waiting[:1] * (words.starts_operand(token) or (on_one_line and token.text == "-"))
        kept += [token] if ends else [*marks, token]
        waiting = []
    return kept
