"""From what the user gave (formulas, names, ranges, values) to the problem that the kernel decides."""

import difflib
import re
from collections.abc import Mapping, Sequence, Set

from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.names import KINDS, looks_like_name
from opcheck.catalogue.sharing import share
from opcheck.errors import InputError
from opcheck.notation.inputs import (
    about,
    check_in_range,
    parameters_of,
    read_conditions,
    read_formula,
    read_values,
    within_limits,
)
from opcheck.notation.kind_names import label
from opcheck.notation.tokens import canonical_name
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term, substitute

_MISTAKEN = {
    "e": "for Euler's number write E, or exp(x) for its power",
    **{name: f"did you mean {name.lower()}?" for name in ("X", "Y", "Pi", "PI")},
}


def resolve(operands: Mapping[str, object], where: object = (), values: object = None) -> Problem:
    """The problem for these operands by kind. Each is a formula, a catalogue name, a number or an Operator.

    A kind that the catalogue doesn't have, such as "gmp", takes a formula in x and y.
    """
    conditions, fixed = read_conditions(where), read_values(values)
    declared = parameters_of(*conditions).union(fixed)
    operators = {kind: as_operator(kind, given, declared) for kind, given in operands.items()}
    return combine(operators, conditions, fixed)


def combine(
    operators: Mapping[str, Operator],
    conditions: tuple[Term, ...],
    fixed: Mapping[str, Term],
    statements: tuple[Term, ...] = (),
) -> Problem:
    """One problem of several operators, with their ranges joined and each parameter accounted for."""
    sharing = share(operators, conditions, fixed)
    formulas: dict[str, Term] = {}
    ranges: list[Term] = []
    for kind, operator in operators.items():
        formulas[kind] = substitute(operator._term, sharing.renamed[kind])
        own = [substitute(condition, sharing.renamed[kind]) for condition in operator._conditions]
        check_in_range(own, sharing.values, operator.name or "")
        ranges += own
    problem = Problem(formulas, tuple(dict.fromkeys([*ranges, *sharing.where])), sharing.values, statements)
    _check_names(problem, parameters_of(*formulas.values(), *ranges, *statements))
    check_in_range(sharing.where, problem.values)
    for kind in formulas if problem.values else ():
        with about(f"the {label(kind)} at these values"):
            within_limits(problem.formula(kind))
    return problem


def as_operator(kind: str, given: object, declared: Set[str] = frozenset()) -> Operator:
    """One operand. `declared` holds the names that have a range or a value, and so are no misspelt operators.

    An Operator of another kind is taken for its formula: the axioms decide whether a copula is a t-norm.
    """
    if isinstance(given, Operator):
        with about(f"the {label(kind)}"):
            read_formula(kind, given._term)
        return given
    if isinstance(given, str) and kind in KINDS and is_name_of_operator([kind], given, declared):
        return Catalogue().find(kind, given)
    with about(f"the {label(kind)}"):
        try:
            return unnamed(kind, read_formula(kind, given))
        except InputError as error:
            raise InputError(_other_notation(kind, given) or error) from None


def is_name_of_operator(kinds: Sequence[str], text: str, declared: Set[str]) -> bool:
    """Whether an operand is to be looked up, even if it is misspelt."""
    if not looks_like_name(name := text.partition(":")[0].strip()):
        return False
    catalogue = Catalogue()
    return any(catalogue.get(kind, name) for kind in kinds) or not _is_formula(name, declared)


def _is_formula(text: str, declared: Set[str]) -> bool:
    """Whether words that name no operator are better explained as a formula, even a faulty one."""
    words = set(map(canonical_name, re.findall(r"\w+", text)))
    return words <= declared or any(re.fullmatch("[a-z]?[xy]+|[xy][a-z2]|[XYz]", word) for word in words)


def _other_notation(kind: str, given: object) -> str:
    """Advice for text that is no formula because it is Python's `lambda`, or a family called like a function."""
    text = given.strip() if isinstance(given, str) else ""
    if re.match(r"lambda\s[\w\s,]*:", text):
        return "write only what follows the lambda's colon, as a formula in x and y"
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
        hint = _likely_slip(name)
        advice = f"{hint} If it is a parameter, {remedy}" if hint else remedy
        raise InputError(f"{name} has neither a value nor a range: {advice}")


def _candidates(name: str, used: set[str]) -> str:
    if not used:
        return "there is no parameter left to fix"
    close = difflib.get_close_matches(name, used, 1) or [other for other in used if other.lower() == name.lower()]
    if close:
        return f"did you mean {close[0]}?"
    return f"the parameter{'s are' if len(used) > 1 else ' is'} {', '.join(sorted(used))}"


def _likely_slip(name: str) -> str:
    if name in _MISTAKEN:
        return _MISTAKEN[name] + "." * (name == "e")
    if re.fullmatch(r"[^\W\d_]?[xy]+|[xy]+[^\W\d_]", name):
        return f"did you mean {'*'.join(name)}?"
    if len(name) > 2 and any(Catalogue().get(kind, name) for kind in KINDS):
        return "a catalogue name must be the whole operand, and can't be part of a formula."
    return ""
