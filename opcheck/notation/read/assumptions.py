"""Read a SymPy symbol. SymPy has rewritten the expression under its assumptions, so they can't be ignored."""

import sympy

from opcheck.errors import InputError
from opcheck.notation.read.reader import name_problem
from opcheck.notation.read.scope import Scope, notify
from opcheck.notation.read.tokens import canonical_name
from opcheck.verifier.term import POINT_VARIABLES, Term, eq, le, lt, ne, var

# By whether the symbol may be negative, zero and positive.
_SIGNS = {
    (False, False, True): ("positive", lambda p: lt(0, p)),
    (False, True, True): ("nonnegative", lambda p: le(0, p)),
    (True, False, False): ("negative", lambda p: lt(p, 0)),
    (True, True, False): ("nonpositive", lambda p: le(p, 0)),
    (True, False, True): ("nonzero", lambda p: ne(p, 0)),
    (False, True, False): ("zero", lambda p: eq(p, 0)),
}
_NO_RANGE = ("prime", "composite", "even", "odd", "integer", "rational", "irrational", "transcendental", "algebraic")


def read_symbol(symbol: sympy.Symbol, scope: Scope, stands_for: str = "") -> Term:
    name = stands_for or canonical_name(symbol.name)
    if problem := name_problem(name):
        raise InputError(problem)
    signs = (symbol.is_negative is not False, symbol.is_zero is not False, symbol.is_positive is not False)
    if symbol.is_real is False or not any(signs):
        raise InputError(f"the symbol {name} is assumed not to be a real number")
    sign, condition = _SIGNS.get(signs, ("", None))
    other = "" if sign == "zero" else _beyond_a_range(symbol)
    assumed = " and ".join(filter(None, [sign, other])) or ("real" if symbol.is_real else "")
    scope.note_symbol(name, symbol, f"{type(symbol).__name__}({symbol.name!r})" + f" ({assumed})" * bool(assumed))
    scope.note_spelling(name, symbol.name)
    if name in POINT_VARIABLES:
        if other or sign not in ("", "nonnegative"):
            own = symbol.name
            notify(
                f"the symbol {own} is assumed {assumed}, but {own} runs over all of [0, 1]. SymPy may have dropped "
                f"a guard such as Eq({own}, 0) before opcheck saw the formula: use Symbol({own!r}), or text"
            )
        return var(name)
    if condition:
        scope.imply(condition(var(name)))
    if other:
        notify(
            f"the symbol {name} is assumed {other}, which a range can't express: the verdict is about every real "
            f"{name} in its range, and about the formula as SymPy rewrote it"
        )
    return var(name)


def _beyond_a_range(symbol: sympy.Symbol) -> str:
    facts = symbol.assumptions0
    if holding := [word for word in _NO_RANGE if facts.get(word)]:
        return holding[0]
    # A number that isn't positive is no prime either, which says nothing new.
    denied = _NO_RANGE[2 * (symbol.is_positive is False) :]
    return next((f"not {word}" for word in denied[::-1] if facts.get(word) is False), "")
