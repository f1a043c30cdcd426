"""The pseudo-inverse of a strictly monotone function: its inverse, at the nearest number that is one of its values."""

from opcheck.errors import InputError
from opcheck.notation.read.scope import Scope
from opcheck.verifier.classes import CLASSES, STRICT
from opcheck.verifier.domain import defined
from opcheck.verifier.term import Term, call, lt, make, substitute
from opcheck.verifier.witness import truth_at


def clamped(name: str, value: Term, scope: Scope) -> Term:
    """The nearest value of the function. A strict generator has none at 0, and takes all that are at least 0."""
    kind, (first, last) = _class_of(name, scope), (call(name, end) for end in (0, 1))
    if kind == STRICT:
        return make("max", value, 0)
    ends = (first, last)[:: CLASSES[kind].slope] if kind else (make("min", first, last), make("max", first, last))
    return make("max", ends[0], make("min", value, ends[1]))


def _class_of(name: str, scope: Scope) -> str | None:
    """None for a formula that has a value at both ends, in an order that isn't known."""
    if name in scope.classes and not CLASSES[scope.classes[name]].slope:
        raise InputError(f"{name} is of the class {scope.classes[name]}, so it has no inverse")
    if name in scope.classes:
        return scope.classes[name]
    if (formula := scope.formulas.get(name)) is not None:
        first, last = (substitute(formula, {"x": end}) for end in (0, 1))
        if (has_end := truth_at(defined(first), {})) is False:
            return STRICT
        if has_end:
            return {True: "increasing", False: "decreasing", None: None}[truth_at(lt(first, last), {})]
    raise InputError(
        f"the pseudo-inverse depends on whether {name} has a value at 0, which can't be told here: "
        f"write it out, as in {name}^{{-1}}(\\min(u, {name}(0)))"
    )
