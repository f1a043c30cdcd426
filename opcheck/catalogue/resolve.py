"""From what the user gave (formulas, names, ranges, values) to the problem that the verifier decides."""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from typing import NamedTuple

from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.names import KINDS, looks_like_name, name_key
from opcheck.catalogue.options import DEFAULTS, Options
from opcheck.catalogue.sharing import share
from opcheck.errors import InputError
from opcheck.notation.kind_names import label
from opcheck.notation.read.inputs import (
    TERNARY,
    about,
    check_in_range,
    parameters_of,
    read_formula,
)
from opcheck.notation.read.limits import within_limits
from opcheck.notation.read.parser import parse
from opcheck.notation.read.scope import Scope
from opcheck.notation.read.tokens import canonical_name
from opcheck.verifier.domain import holds
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term, all_of, conjuncts, make, substitute
from opcheck.verifier.witness import truth_at

_MOST_BOUNDS = 50  # each pair of them is compared
_MISTAKEN = {
    "e": "for Euler's number write E, or exp(x) for its power",
    **{name: f"did you mean {name.lower()}?" for name in ("X", "Y", "Pi", "PI")},
}


class Unread(NamedTuple):
    """An operand with a reader of its own, which waits for the names of the range and the values."""

    read: Callable[[Scope], Operator]


def resolve(operands: Mapping[str, object], options: Options = DEFAULTS) -> Problem:
    """The problem for these operands by kind. Each is a formula, a catalogue name, a number or an Operator.

    A kind that the catalogue doesn't have, such as "gmp", takes a formula in x and y.
    """
    conditions, fixed, scope = options.setting()
    operators = {kind: as_operator(kind, given, scope) for kind, given in operands.items()}
    return combine(operators, conditions, fixed)


def resolve_formula(given: object, options: Options) -> Problem:
    """A formula of no kind, which may have z for a third argument."""
    conditions, fixed, scope = options.setting()
    if isinstance(given, str) and is_name_of_operator(KINDS, given, scope.declared):
        raise InputError(f"{given} is no formula; for a catalogue name, give its kind too")
    with about("the formula"):
        term = given._term if isinstance(given, Operator) else read_formula(TERNARY, given, scope)
    operator = given if isinstance(given, Operator) else unnamed(TERNARY, term, scope.take_range())
    return combine({TERNARY: operator}, conditions, fixed)


def combine(
    operators: Mapping[str, Operator],
    conditions: tuple[Term, ...],
    fixed: Mapping[str, Term],
    statements: tuple[Term, ...] = (),
) -> Problem:
    """One problem of several operators, with their ranges joined and each parameter accounted for."""
    for operator in operators.values():
        operator._require_member()
    sharing = share(operators, conditions, fixed)
    formulas: dict[str, Term] = {}
    ranges: list[Term] = []
    for kind, operator in operators.items():
        formulas[kind] = substitute(operator._term, sharing.renamed[kind])
        own = [substitute(condition, sharing.renamed[kind]) for condition in operator._conditions]
        check_in_range(own, sharing.values, operator.name or "")
        ranges += own
    problem = Problem(formulas, tightest([*ranges, *sharing.where]), sharing.values, statements)
    _check_names(problem, parameters_of(*formulas.values(), *ranges, *statements))
    check_in_range(sharing.where, problem.values)
    for kind in formulas if problem.values else ():
        with about(f"the {label(kind)} at these values"):
            within_limits(problem.formula(kind))
    for kind, operator in operators.items():
        if operator._membership:
            where = (substitute(condition, problem.values) for condition in conjuncts(problem.where))
            membership = operator._membership.at(sharing.renamed[kind]).at(problem.values)
            membership.require(tuple(condition for condition in where if condition.variables))
    return problem


def tightest(conditions: Iterable[Term]) -> tuple[Term, ...]:
    """The range without each bound that another one certainly implies: of p > 0 and p >= 1, only p >= 1."""
    given = list(dict.fromkeys(conditions))
    kept = conjuncts(given)
    bounds = [part for part in kept if _is_bound(part)]
    for bound in reversed(bounds if len(bounds) <= _MOST_BOUNDS else []):
        rivals = (other for other in bounds if other in kept and other is not bound)
        if any(other.variables == bound.variables and _is_tighter(other, bound) for other in rivals):
            kept.remove(bound)
    shown = []
    for condition in given:
        parts = conjuncts([condition])
        own = [part for part in parts if part in kept]
        kept = [part for part in kept if part not in own]
        shown += [condition if own == parts else all_of(*own)] if own else []
    return tuple(shown)


def _is_bound(condition: Term) -> bool:
    """A parameter against a constant."""
    sides = condition.args
    return condition.op in ("lt", "le") and [side.op for side in sides if side.variables] == ["var"]


def _is_tighter(bound: Term, other: Term) -> bool:
    is_lower = bound.args[1].op == "var"
    if is_lower != (other.args[1].op == "var"):
        return False
    low, high = (other.args[0], bound.args[0]) if is_lower else (bound.args[1], other.args[1])
    return bool(truth_at(holds(make("lt" if (bound.op, other.op) == ("le", "lt") else "le", low, high)), {}))


def as_operator(kind: str, given: object, declared: Scope | Set[str] = frozenset()) -> Operator:
    """One operand. `declared` has the names with a range or a value, which are no misspelt operators.

    An Operator of another kind is taken for its formula: the axioms decide whether a copula is a t-norm.
    """
    scope = declared if isinstance(declared, Scope) else Scope(declared)
    if isinstance(given, Unread):
        return given.read(scope)
    if isinstance(given, Operator):
        with about(f"the {label(kind)}"):
            read_formula(kind, given._term)
        return given
    if isinstance(given, str) and kind in KINDS:
        head, _, rest = given.partition(":")
        if name_key(head) == kind and is_in_catalogue(kind, rest) and not is_in_catalogue(kind, head):
            return Catalogue().find(kind, rest)
        if is_name_of_operator([kind], given, scope.declared):
            return Catalogue().find(kind, given)
    with about(f"the {label(kind)}"):
        try:
            return unnamed(kind, read_formula(kind, given, scope), scope.take_range())
        except InputError as error:
            raise InputError(_other_notation(kind, given) or error) from None


def is_in_catalogue(kind: str, operand: str) -> bool:
    return looks_like_name(name := operand.partition(":")[0].strip()) and Catalogue().get(kind, name) is not None


def is_name_of_operator(kinds: Sequence[str], text: str, declared: Set[str]) -> bool:
    """Whether an operand is to be looked up, even if it is misspelt. One that is a formula too is refused."""
    if not looks_like_name(name := text.partition(":")[0].strip()):
        return False
    catalogue = Catalogue()
    named = next(filter(None, (catalogue.get(kind, name) for kind in kinds)), None)
    if named and (problem := name_clash(named, text, declared)):
        raise InputError(problem)
    return named is not None or not _is_formula(name, declared)


def name_clash(named: Operator, text: str, declared: Set[str]) -> str | None:
    """What to say if the text that names this operator is also a formula in parameters with a range or a value."""
    with suppress(InputError):
        if declared and (parameters := parameters_of(parse(text))) and parameters <= declared:
            name, kind = text.strip(), label(named.kind)
            return (
                f"{name} names the {kind} {named.name}, but {min(parameters)} is also a parameter here: "
                f"write {named.kind}:{name} for the {kind}, or ({name}) for the formula"
            )
    return None


def _is_formula(text: str, declared: Set[str]) -> bool:
    """Whether words that name no operator are better explained as a formula, even a faulty one."""
    words = set(map(canonical_name, re.findall(r"\w+", text)))
    return words <= declared or any(re.fullmatch("[a-z]?[xy]+|[xy][a-z2]|[XYz]", word) for word in words)


def _other_notation(kind: str, given: object) -> str:
    """Advice for text that is no formula because it is a family called like a function."""
    text = given.strip() if isinstance(given, str) else ""
    call = re.fullmatch(r"(\w+)\s*[(\[=](.+?)[)\]]?", text)
    family = Catalogue().get(kind, call[1]) if call and kind in KINDS else None
    if call and family and family.parameters:
        return f"a family takes its values after a colon: write {family.name}:{call[2]}"
    return ""


def _check_names(problem: Problem, used: set[str]) -> None:
    ranged = parameters_of(*problem.where)
    for option, names in (("a value", set(problem.values)), ("a range", ranged)):
        if stray := sorted(names - used):
            raise InputError(f"{stray[0]} has {option} but occurs in no formula; {_candidates(stray[0], used)}")
    if free := sorted(used - ranged - problem.values.keys()):
        name = free[0]
        remedy = f'give it a value (--set {name}=2) or a range (--where "{name} > 0")'
        hint = _other_variables(problem, free) or _likely_slip(name)
        advice = f"{hint} If it is a parameter, {remedy}" if hint else remedy
        raise InputError(f"{name} has neither a value nor a range: {advice}")


def _candidates(name: str, used: set[str]) -> str:
    if not used:
        return "there is no parameter left to fix"
    close = difflib.get_close_matches(name, used, 1) or [other for other in used if other.lower() == name.lower()]
    if close:
        return f"did you mean {close[0]}?"
    return f"the parameter{'s are' if len(used) > 1 else ' is'} {', '.join(sorted(used))}"


def _other_variables(problem: Problem, free: list[str]) -> str:
    """Advice for a formula that is written in other letters than x and y."""
    for kind, formula in problem.formulas.items():
        names = [name for name in free if name in formula.variables]
        count = 1 if kind == "negation" else 2
        if free[0] in names and len(names) >= count and not formula.variables & {"x", "y"}:
            usual = [pair for pair in ("uv", "ab", "st") if set(pair[:count]) <= set(names)]
            left = f"F({', '.join((usual[0] if usual else names)[:count])})"
            return f"the variables are x and y, unless a left side names others, as in {left} = {show(formula)}."
    return ""


def _likely_slip(name: str) -> str:
    if name in _MISTAKEN:
        return _MISTAKEN[name] + "." * (name == "e")
    if re.fullmatch(r"[^\W\d_]?[xy]+|[xy]+[^\W\d_]", name):
        return f"did you mean {'*'.join(name)}?"
    if len(name) > 2 and any(Catalogue().get(kind, name) for kind in KINDS):
        return "a catalogue name must be the whole operand, and can't be part of a formula."
    return ""
