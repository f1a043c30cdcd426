"""Read a left side that names the variables: `C(u, v) =`, `T_p^{SS}(a, b) :=`, `a \\otimes b =` or `(u, v) ↦`."""

import re

from opcheck.notation.read.reader import CALLS, CONSTANTS, Reader
from opcheck.notation.read.tokens import Token

# Patterns over one letter for each token: see `_letter`. A group in braces is the letter g.
_SCRIPTS = r"(?:[\^_](?:m*g|[nmdf*+-])|')*"
_VARIABLES = r"(?P<variables>n(?:,n)*)"
_FORMS = (
    rf"(?:nr*|m+g?|g){_SCRIPTS}\({_VARIABLES}(?:[;|][n,]+)?\)=",
    rf"(?P<variables>n(?:mg?|[*>∧∨]){_SCRIPTS}n)=",
    rf"~{_SCRIPTS}(?P<variables>n)=",
    rf"\(?{_VARIABLES}\)?↦",
)
_LETTERS = {"name": "n", "unknown": "m", "number": "d", "function": "f"}
_SIGNS = {"**": "^", "=>": ">", ":=": "="}
_LONGEST = 100


def read_left_side(reader: Reader, least: int) -> None:
    """If the formula starts with a left side, of at least so many variables, step over it and keep its names."""
    shape, tokens, end = _shape(reader)
    if not (match := next(filter(None, (re.fullmatch(form, shape) for form in _FORMS)), None)):
        return
    variables = tokens[slice(*match.span("variables"))]
    variables = variables[::2] if "," in match["variables"] else [*variables[:1], *variables[1:][-1:]]
    name_variables(reader, variables, least)
    reader.index = end


def name_variables(reader: Reader, variables: list[Token], least: int) -> None:
    names = [token.text for token in variables]
    if len(set(names)) < len(names) or CONSTANTS.keys() & names:
        raise reader.error(variables[0], "the left side must name distinct variables, as in T(u, v)")
    if not least <= len(names) <= 2:
        wanted = "two variables" if least == 2 else "one or two variables"
        raise reader.error(
            (variables or reader.tokens)[-1], f"the left side must name {wanted}, and no parameter, as in T(u, v)"
        )
    reader.variables = dict(zip(names, "xy", strict=False))


def _shape(reader: Reader) -> tuple[str, list[Token], int]:
    """The letters up to the first equals sign, the token of each, and where the right side starts."""
    shape, tokens, hidden = "", list[Token](), list[bool]()
    for index in range(reader.index, min(reader.index + _LONGEST, len(reader.tokens))):
        token = reader.tokens[index]
        if token.text == "{":
            hidden.append(not shape.endswith("("))  # equation editors write T({x, y})
        elif token.text == "}" and hidden and not hidden.pop():
            continue
        if token.text != "{" and not any(hidden):
            shape += _letter(token, tokens[-1] if tokens else None)
            tokens.append(token)
            if shape[-1] in "=↦":
                return shape, tokens, index + 1
    return "", [], 0


def _letter(token: Token, before: Token | None) -> str:
    if token.text in CALLS:
        return "f"
    if token.typed == "==" or "left" in token.typed.lower():  # a comparison; an arrow that points backwards
        return "?"
    if token.kind == "name" and before and before.typed.isascii() and before.typed.isalpha():
        runs_on = token.position == before.position + len(before.typed)
        return "r" if runs_on else "n"
    if token.kind in _LETTERS:
        return _LETTERS[token.kind]
    return {**_SIGNS, "==": "=", "}": "g"}.get(token.text) or (token.text if len(token.text) == 1 else "?")
