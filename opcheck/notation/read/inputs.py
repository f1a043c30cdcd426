"""Read the formulas, ranges and values that users give as text, numbers or SymPy expressions."""

import math
import numbers
import reprlib
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction

from opcheck.errors import InputError
from opcheck.notation.kind_names import with_article
from opcheck.notation.read.limits import within_limits
from opcheck.notation.read.parser import parse, parse_condition, parse_definition, parse_statement
from opcheck.notation.read.scope import Scope, scoped
from opcheck.notation.read.tokens import canonical_name, is_latex
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.kinds import AXIOMS
from opcheck.verifier.printer import show
from opcheck.verifier.term import FALSE, POINT_VARIABLES, TRUE, Term, conjuncts, num, substitute
from opcheck.verifier.witness import truth_at

ANY_KIND = "operator"
TERNARY = "reference"  # of no kind either, and it may have z


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Say which argument an input error is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None


def _is_sympy(given: object) -> bool:
    return "sympy" in sys.modules and isinstance(given, sys.modules["sympy"].Basic)


def _read(given: object, scope: Scope, *, condition: bool = False, least_variables: int = 1) -> Term:
    if isinstance(given, str):
        return parse_condition(given, scope) if condition else parse(given, scope, least_variables)
    term = given
    if _is_sympy(given):
        from opcheck.notation.read.sympy_terms import from_sympy

        term = from_sympy(given, scope, least_variables)
    elif isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool):
        term = _number(given)
    if not isinstance(term, Term) or term.is_condition != condition:
        wanted = 'a condition such as "p >= 1"' if condition else "a number or a formula"
        hint = "; in SymPy, write Eq(p, 1) for p == 1" if condition and isinstance(given, bool) else ""
        raise InputError(f"expected {wanted}, as text or in SymPy, not {reprlib.repr(given)}{hint}")
    return term


def _number(given: numbers.Real | Decimal) -> Term:
    if isinstance(given, numbers.Rational):
        return within_limits(num(Fraction(int(given.numerator), int(given.denominator))))
    if not (given.is_finite() if isinstance(given, Decimal) else math.isfinite(given)):
        raise InputError(f"{given} is not a real number")
    return parse(str(given))  # the shortest decimal that names the float, so 0.1 is 1/10


def parameters_of(*terms: Term) -> set[str]:
    return {name for term in terms for name in term.variables}.difference(POINT_VARIABLES)


def read_setting(where: object, values: object) -> tuple[tuple[Term, ...], dict[str, Term], Scope]:
    """A question's range and values, and the scope in which to read its formulas."""
    scope = Scope()
    fixed = read_values(values, scope)
    conditions = read_conditions(where, scope)
    scope.end_setting()
    return conditions, fixed, scope


def read_formula(kind: str, given: object, scope: Scope | None = None) -> Term:
    """A range that comes with the formula, from SymPy's assumptions or from LaTeX, is left in the scope."""
    own = {"negation": ("x",), TERNARY: ("x", "y", "z")}.get(kind, ("x", "y"))
    with scoped(scope) as names:
        term = _read(given, names, least_variables=len(own) if kind in AXIOMS else 1)
    if reserved := sorted(term.variables.intersection(POINT_VARIABLES).difference(own)):
        raise InputError(
            f"{with_article(kind)} is a formula in {' and '.join(own)}, and {reserved[0]} is reserved; "
            "give a parameter another name, such as p"
        )
    return term


def read_definition(given: object, operators: Collection[str], scope: Scope) -> Term:
    """A formula that may call these operators."""
    if isinstance(given, str):
        given = parse_definition(given, operators, scope)
    elif _is_sympy(given):
        from opcheck.notation.read.sympy_terms import with_calls

        given = with_calls(given, operators, scope)
    return read_formula(ANY_KIND, given, scope)


def read_claim(given: object, operators: Collection[str], scope: Scope | None = None) -> Term:
    """A statement that may call these operators."""
    if isinstance(given, str):
        return parse_statement(given, operators, scope)
    term = given
    if _is_sympy(given):
        from opcheck.notation.read.sympy_terms import with_calls

        with scoped(scope) as names:
            term = with_calls(given, operators, names)
    if term is TRUE or term is FALSE or isinstance(term, bool):
        raise InputError(
            f"SymPy reduced it to {given} before opcheck saw it: write Eq(a, b) for a == b, "
            "use symbols without assumptions, or pass text"
        )
    if not isinstance(term, Term) or not term.is_condition:
        raise InputError(f'expected a statement as text or in SymPy, such as "T(x, y) <= x", not {reprlib.repr(given)}')
    return term


def _only_parameters(term: Term, what: str) -> Term:
    if reserved := sorted(term.variables.intersection(POINT_VARIABLES)):
        raise InputError(f"{what} can't use {reserved[0]}, which always runs over [0, 1]; it was {show(term)}")
    return term


def read_conditions(where: object, scope: Scope | None = None) -> tuple[Term, ...]:
    """A range, from one condition or several."""
    several = isinstance(where, Iterable) and not isinstance(where, str | bytes | Mapping) and not _is_sympy(where)
    given: Iterable[object] = () if where is None else where if several else [where]  # type: ignore[assignment]
    scope, conditions = scope or Scope(), []
    with about("the range"):
        for one in given:
            conditions.append(_only_parameters(_read(one, scope, condition=True), "a condition"))
            scope.declare(conditions[-1].variables)
    return (*conditions, *scope.take_range())


def read_argument(name: str, given: object, scope: Scope | None = None) -> Term:
    """What stands in for a family's parameter: a real constant, or a formula in other parameters."""
    with about(f"the value of {name}"), scoped(scope) as names:
        term = _only_parameters(_read(given, names), "a value")
        if "e" in term.variables:
            raise InputError("for Euler's number write E, not e")
        if term.is_constant and not (real := truth_at(defined(term), {})):
            raise InputError(f"{show(term)} {'is undefined' if real is False else 'may be undefined'}")
    return term


def _parameter_name(key: object, scope: Scope) -> str:
    spelling = str(key).strip()
    if not _is_sympy(key) and not is_latex(spelling) and str(key)[:1].isprintable():
        scope.note_spelling(name := canonical_name(spelling), spelling)
        return name
    if (term := _read(key, scope)).op != "var":
        raise InputError(f"only a parameter can be given a value, not {show(term)}")
    return term.name


def read_values(values: object, scope: Scope | None = None) -> dict[str, Term]:
    """Real constants by parameter name."""
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise InputError(f"values must map names to numbers, such as {{'p': 2}}, not {reprlib.repr(values)}")
    scope, read = scope or Scope(), dict[str, Term]()
    names = [_parameter_name(key, scope) for key in values]
    scope.declare(names)
    for name, given in zip(names, values.values(), strict=True):
        if name in POINT_VARIABLES:
            raise InputError(f"{name} can't be given a value: it always runs over [0, 1]")
        value = read_argument(name, given, scope)
        if not value.is_constant:
            raise InputError(f"the value of {name} must be a number such as 2, 1/3 or sqrt(2), not {show(value)}")
        if read.setdefault(name, value) is not value:
            raise InputError(f"{name} has two values: {show(read[name])} and {show(value)}")
    check_in_range(scope.take_range(), read, "its symbol")
    return read


def check_in_range(conditions: Iterable[Term], values: Mapping[str, Term], owner: str = "") -> None:
    """Refuse values that fail a condition which they settle alone."""
    for condition in conjuncts(conditions):
        names = sorted(condition.variables.intersection(values))
        rest = tidy(holds(substitute(condition, values)))
        if not names or rest.variables or rest is TRUE:
            continue
        point = ", ".join(f"{name} = {show(values[name])}" for name in names)
        claim = f"{point} is outside" if rest is FALSE else f"can't tell whether {point} is in"
        raise InputError(f"{claim} the range{f' of {owner}' if owner else ''}, which needs {show(condition)}")


def check_typical(values: Mapping[str, Term], parameters: Iterable[str], conditions: Iterable[Term]) -> None:
    if stray := sorted(values.keys() - set(parameters)):
        raise InputError(f"{stray[0]} has a value but is no parameter of the formula")
    check_in_range(conditions, values)
