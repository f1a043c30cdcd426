"""Read a whole piece of LaTeX: its left side, the formula, and what a paper adds, such as "for all x in [0, 1]"."""

from collections.abc import Collection

from opcheck.errors import InputError
from opcheck.notation.read import limits
from opcheck.notation.read.latex_reader import EULER, LatexReader
from opcheck.notation.read.latex_tokens import undoubled
from opcheck.notation.read.left_side import read_left_side
from opcheck.notation.read.reader import ARROWS
from opcheck.notation.read.right_sides import AN_EQUATION, agreed, sides_of
from opcheck.notation.read.scope import Scope, notify
from opcheck.symbolic.folding import rewritten
from opcheck.symbolic.linear import impossible
from opcheck.verifier.domain import holds
from opcheck.verifier.statements import arities, plain
from opcheck.verifier.term import (
    COMPARISONS,
    POINT_VARIABLES,
    TRUE,
    Term,
    all_of,
    conjuncts,
    le,
    make,
    negate,
    piecewise,
    replace,
    subterms,
    var,
)

_E = var("e")


def read_latex(text: str, role: str, operators: Collection[str], scope: Scope, least_variables: int) -> Term:
    """`role` is formula, range or statement. A range that follows a formula or a statement goes to the scope."""
    reader = LatexReader(undoubled(text), operators, scope, role == "statement")
    _drop_outer_braces(reader)
    if reader.next.kind == "end":
        raise InputError("the formula is empty")
    try:
        forms, conditions = _read(reader, role, least_variables)
    except RecursionError:
        raise reader.too_deep() from None
    if any(part.variables == {"e"} for part in conjuncts(forms if role == "range" else conditions)):
        scope.declare(["e"])
    if "e" not in scope.declared:
        forms, conditions = ([limits.within_limits(_with_euler(t, scope)) for t in ts] for ts in (forms, conditions))
    for condition in conditions:
        scope.imply(plain(condition))
    return limits.within_limits(agreed(*forms)) if forms[1:] else forms[0]


def _drop_outer_braces(reader: LatexReader) -> None:
    depth = 0
    for token in reader.tokens[:-2]:
        if (depth := depth + (token.text == "{") - (token.text == "}")) == 0:
            return
    if depth and not any(token.text == "over" for token in reader.tokens):
        reader.tokens = [*reader.tokens[1:-2], reader.tokens[-1]]


def _read(reader: LatexReader, role: str, least_variables: int) -> tuple[list[Term], list[Term]]:
    """The term in each form that is given, and the conditions on parameters that come with it."""
    conditions: list[Term] = []
    is_defined = role == "formula" and read_left_side(reader, least_variables)
    if role == "statement" and reader.next.text == "for":
        conditions += _addition(reader, TRUE)
        reader.expect(":")
    start, part = reader.next, reader.clause(commas=role == "range")
    forms = [*sides_of(part)] if is_defined else []
    if role == "formula" and not forms and sides_of(part):
        raise reader.error(start, AN_EQUATION)
    forms = forms or [reader.sorted(part, role != "formula", start)]
    while role != "range" and reader.next.text in (",", ";", "if", "for"):
        conditions += _addition(reader, forms[-1])
    reader.expect("")
    if premises := [part for part in conditions if _is_about_points(part)]:
        premise = all_of(*premises)
        forms = [piecewise((form, premise)) if role == "formula" else make("implies", premise, form) for form in forms]
        forms = [reader.limited(start, form) for form in forms]
    return forms, [part for part in conditions if not _is_about_points(part)]


def _addition(reader: LatexReader, term: Term) -> list[Term]:
    """The conditions after a comma, "for" or "if", without those that say that x and y are in [0, 1]."""
    first, word = reader.index, reader.take()
    added = reader.clause(commas=True)
    texts = {token.text for token in reader.tokens[first + 1 : reader.index]}
    listed = added.args if added.op == "tuple" else [added]
    if word.text == "for" and all(part.op == "var" and part.name in POINT_VARIABLES for part in listed):
        return []
    added = reader.sorted(added, True, reader.tokens[first + 1])
    parts = [part for part in conjuncts([added]) if not _goes_without_saying(part)]
    premises = list(filter(_is_about_points, parts))
    if term.is_condition:
        # A further claim must never pass for a premise.
        unsure = (
            arities(*premises) or "and" in texts or (word.kind != "word" and texts & {"<", "<=", ">", ">=", "==", "!="})
        )
        if texts & ARROWS.keys() or (premises and unsure and word.text != "if"):
            raise reader.ambiguous(word, r"A \text{ and } B", r"B \Rightarrow A")
    elif word.kind == "symbol" and _is_about_points(added) and (term.variables - added.variables) & {"x", "y"}:
        raise reader.error(word, r"where does the formula end? Write \text{for} before its conditions")
    return parts


def _is_about_points(condition: Term) -> bool:
    return not condition.variables or not condition.variables.isdisjoint(POINT_VARIABLES) or bool(arities(condition))


def _goes_without_saying(condition: Term) -> bool:
    points = map(var, condition.variables.intersection(POINT_VARIABLES))
    cube = all_of(*(all_of(le(0, point), le(point, 1)) for point in points))
    return cube is not TRUE and impossible(all_of(cube, negate(holds(plain(condition)))))


def _with_euler(term: Term, scope: Scope) -> Term:
    for part in subterms(term):
        if part.op in COMPARISONS and _E in part.args and any(a.name in POINT_VARIABLES for a in part.args):
            raise InputError("e bounds a variable, so it is hardly Euler's number: give it a value or a range")
    scope.has_euler |= "e" in term.variables
    if any(part.op != "pow" and _E in part.args for part in subterms(term)):
        notify("e is read as Euler's number; if it is a parameter, give it a value or a range")
    powers = rewritten(term, lambda t: make("exp", t.args[1]) if t.op == "pow" and t.args[0] in (_E, EULER) else t)
    return replace(powers, {_E: EULER})
