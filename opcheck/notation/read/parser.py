"""Read a formula into a term. The text is parsed and never evaluated as Python."""

from collections.abc import Collection

from opcheck.errors import InputError
from opcheck.notation.read import limits
from opcheck.notation.read.plain_reader import PlainReader
from opcheck.notation.read.scope import Scope, scoped
from opcheck.notation.read.tokens import is_code, is_latex, tokenize
from opcheck.verifier.statements import written_out
from opcheck.verifier.term import POINT_VARIABLES, Term


def parse(text: str, scope: Scope | None = None, least_variables: int = 1) -> Term:
    """A formula whose value is a number. A left side, as in `C(u, v) = u*v`, must name so many variables."""
    return written_out(_read(text, "formula", (), scope, least_variables), {})


def parse_condition(text: str, scope: Scope | None = None) -> Term:
    """A formula that is true or false, such as a parameter's range."""
    return written_out(_read(text, "range", (), scope), {})


def parse_statement(text: str, operators: Collection[str], scope: Scope | None = None) -> Term:
    """A condition that may call these operators. `Implies` and `Equivalent` are kept as they were written."""
    return _read(text, "statement", operators, scope)


def parse_definition(text: str, operators: Collection[str], scope: Scope | None = None) -> Term:
    """A formula that may call these operators."""
    return _read(text, "formula", operators, scope)


def _read(text: str, role: str, operators: Collection[str], scope: Scope | None, least_variables: int = 1) -> Term:
    if len(text) > limits.MAX_CHARACTERS:
        raise InputError(f"the formula has {len(text):,} characters; the limit is {limits.MAX_CHARACTERS:,}")
    with scoped(scope) as names:

        def plausibility(reading: str) -> int:
            """Whether it can be read, and whether its parameters are known then."""
            trial = Scope({*names.declared, *POINT_VARIABLES, "e"})
            try:
                return 1 + (_term(reading, role, operators, trial, least_variables).variables <= trial.declared)
            except InputError:
                return 0

        if not text.isprintable():
            from opcheck.notation.read.escapes import as_meant

            text = as_meant(text, plausibility)
        return _term(text, role, operators, names, least_variables)


def _term(text: str, role: str, operators: Collection[str], scope: Scope, least_variables: int) -> Term:
    if is_code(text, operators):
        from opcheck.notation.read.code_reader import CodeReader

        return CodeReader(text, operators, scope).whole(role != "formula", least_variables)
    if is_latex(text):
        from opcheck.notation.read.latex_text import read_latex

        return read_latex(text, role, operators, scope, least_variables)
    return PlainReader(text, tokenize(text), operators, scope).whole(role != "formula", least_variables)
