"""Read a left side that names the variables: `C(u, v) =`, `T_p^{SS}(a, b) :=`, `a \\otimes b =` or `(u, v) ↦`."""

import re

from opcheck.notation.read.reader import CALLS, CONSTANTS, DERIVED, Reader, name_problem
from opcheck.notation.read.tokens import Token
from opcheck.verifier.term import POINT_VARIABLES

# Patterns over one letter for each token: see `_letter`. A group in braces is the letter g.
_SCRIPTS = r"(?:[\^_](?:m*g|[nmdf*+-])|')*"
_VARIABLES = r"(?P<variables>n(?:,n)*)"
_NAME = r"(?:nr*|m+|g)(?:(?<=m)g|\[[nrmdf]+\]g?){0,3}"
_CALL = rf"{_NAME}{_SCRIPTS}\({_VARIABLES}(?:[;|][n,]+)?\)="
_PROBABILITY = rf"{_NAME}[(\[{{](?P<events>n<n[,;∩∧]n<n)[)\]}}]="
_INFIX = rf"(?P<variables>n(?:mg?){_SCRIPTS}n)="
_BARE = r"(?:n|m+g?)(?:_(?:m*g|[nmdf]))?="
_LATER = (_CALL, _PROBABILITY, _INFIX)  # after the first equals sign, x ∧ y is a formula
_FIRST = (
    *_LATER,
    rf"(?P<variables>n[*>∧∨]{_SCRIPTS}n)=",
    rf"~{_SCRIPTS}(?P<variables>n)=",
    rf"\(?{_VARIABLES}\)?↦",
    _BARE,
)
_LETTERS = {"name": "n", "unknown": "m", "number": "d", "function": "f"}
_SIGNS = {"**": "^", "=>": ">", ":=": "=", "<=": "<", ">": "?", "\\{": "{", "\\}": "}"}
_LONGEST = 100


def read_left_side(reader: Reader, least: int) -> bool:
    """Step over the left sides, if there are any, and keep the names of their variables: at least so many."""
    start, forms = reader.index, tuple[str, ...](_FIRST)
    while True:
        shape, tokens, end = _shape(reader)
        match = next(filter(None, (re.fullmatch(form, shape) for form in forms)), None)
        if not match or (reader.index > start and tokens[0].text in reader.operators):
            return reader.index > start
        if match.re.pattern == _BARE:
            if not _is_name_of_formula(reader, tokens[0], end):
                return False
        elif match.re.pattern == _PROBABILITY:
            _name_bounds(reader, tokens[slice(*match.span("events"))], least)
        else:
            variables = tokens[slice(*match.span("variables"))]
            variables = variables[::2] if "," in match["variables"] else [*variables[:1], *variables[1:][-1:]]
            name_variables(reader, variables, least)
        reader.index, forms = end, _LATER


def name_variables(reader: Reader, variables: list[Token], least: int) -> None:
    names = [token.text for token in variables]
    if len(set(names)) < len(names) or CONSTANTS.keys() & names:
        raise reader.error(variables[0], "the left side must name distinct variables, as in T(u, v)")
    if not least <= len(names) <= 2:
        wanted = "two variables" if least == 2 else "one or two variables"
        place = (variables or reader.tokens)[-1]
        raise reader.error(place, f"the left side must name {wanted}, and no parameter, as in T(u, v)")
    if reader.variables and names != [*reader.variables]:
        raise reader.error(variables[0], f"the first left side has the variables {', '.join(reader.variables)}")
    reader.variables = dict(zip(names, "xy", strict=False))


def _name_bounds(reader: Reader, events: list[Token], least: int) -> None:
    """The u and v of P(U <= u, V <= v). Events have no order, so that of the alphabet is taken."""
    for random, bound in (events[:3:2], events[4::2]):
        if not random.text[0].isupper() or bound.text[0].isupper():
            raise reader.error(random, r"write a probability as P(U \le u, V \le v)")
    if not reader.variables and (events[0].text < events[4].text) != (events[2].text < events[6].text):
        raise reader.error(events[0], "either variable may be the first here: name them in order, as in C(u, v) = ...")
    order = [*reader.variables] or sorted(bound.text for bound in events[2::4])
    name_variables(reader, sorted(events[2::4], key=lambda bound: bound.text != order[0]), least)


def _is_name_of_formula(reader: Reader, name: Token, end: int) -> bool:
    """Whether `T =` names what follows. `y = 1 - x` and `yager = p` are equations."""
    later = {token.text for token in reader.tokens[end:] if token.kind == "name"}
    is_taken = name.text in (*POINT_VARIABLES, *reader.scope.declared, *later)
    is_free = not is_taken and (name.kind != "name" or not name_problem(name.text))
    return is_free and any(re.fullmatch("[xy]+", word) for word in later)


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
    if token.text in CALLS or token.text in DERIVED:
        return "f"
    if token.typed == "==" or "left" in token.typed.lower():  # a comparison; an arrow that points backwards
        return "?"
    if token.kind == "name" and before and before.typed.isascii() and before.typed.isalpha():
        runs_on = token.position == before.position + len(before.typed)
        return "r" if runs_on else "n"
    if token.kind in _LETTERS:
        return _LETTERS[token.kind]
    return {**_SIGNS, "==": "=", "}": "g"}.get(token.text) or (token.text if len(token.text) == 1 else "?")
