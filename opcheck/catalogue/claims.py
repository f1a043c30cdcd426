"""From a statement and its named operators, as the user gave them, to a problem."""

import re
import reprlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from opcheck.catalogue.arbitrary import check_uses, class_laws, in_class, read_classes, stand_ins
from opcheck.catalogue.classes import class_named
from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.law import (
    KIND_OF_LETTER,
    Law,
    called_names,
    is_general,
    looks_like_law,
    needs,
    operators_in,
    renamed,
)
from opcheck.catalogue.names import KINDS, name_key
from opcheck.catalogue.options import DEFAULTS, Options, listed
from opcheck.catalogue.resolve import as_operator, combine, is_in_catalogue, is_name_of_operator
from opcheck.errors import InputError
from opcheck.notation.kind_names import with_article
from opcheck.notation.read.inputs import (
    ANY_KIND,
    about,
    read_argument,
    read_claim,
    read_conditions,
    read_definition,
    within_limits,
)
from opcheck.notation.read.reader import CALLS, name_problem
from opcheck.notation.read.scope import Scope
from opcheck.notation.read.tokens import canonical_name
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.classes import STRICT, axioms_of
from opcheck.verifier.kinds import LETTERS
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import arities, inlined
from opcheck.verifier.syntax import is_name
from opcheck.verifier.term import POINT_VARIABLES, Term, all_of, substitute

# A law or a class, said of operators that are named: continuous(T), NP(I2), order(T, T2), implication(J).
_APPLIED = re.compile(r"\s*([^\W\d][-\w]*)\s*\(\s*(\w+)\s*(?:,\s*(\w+)\s*)?(?:,\s*(\w+)\s*)?\)\s*")
_CONNECTIVE = re.compile(r"\b(?:and|or|not|implies)\b|\\[a-zA-Z]+|<?==?>|->|[&|~∧∨¬⇒⇔→,+${}]")
_LONE_NAME = re.compile(r"[\s(]*([^\W\d][-\w]+)(?:\([A-Z]\w*\))?[\s)]*")


def resolve_claim(claim: object, let: object, options: Options = DEFAULTS, lemmas: object = ()) -> Problem:
    conditions, fixed, scope = options.setting()
    classes = read_classes(options.arbitrary)
    scope.classes |= classes
    operators = read_operators(let, scope, stand_ins(classes))
    statements = []
    for what, given in (*(("a lemma", each) for each in listed(lemmas)), ("the claim", claim)):
        with about(what):
            statements.append(_statement(given, with_generators(operators), scope))
    assumptions = read_assumptions(options, operators, scope)
    return claim_problem(statements, operators, (*conditions, *scope.take_range()), fixed, classes, assumptions)


def statements_on_code(
    claim: object, code: Sequence[str], let: Mapping[str, object], options: Options
) -> tuple[dict[str, Term], dict[str, Term]]:
    """The claim, or a kind's axioms, by name; and the formulas of `let`. Those named in `code` have no formula."""
    _, fixed, scope = options.setting()
    classes = read_classes(dict.fromkeys(code, "function"))
    operators = read_operators(let, scope, stand_ins(classes))
    head, *names = found.groups() if isinstance(claim, str) and (found := _APPLIED.fullmatch(claim)) else (claim,)
    if isinstance(head, str) and head not in operators and (kind := class_named(head)):
        named = [canonical_name(name) for name in names if name] or [n for n in operators if n == LETTERS.get(kind)]
        if len(named := named or list(operators)) != 1 or named[0] not in operators:
            raise InputError(f"say which operator of let is meant, as in {kind}({next(iter(operators))})")
        if kind == STRICT:
            raise InputError("that a generator is unbounded can't be tested on code")
        statements = axioms_of(named[0], kind)
    else:
        with about("the claim"):
            statements = {str(getattr(claim, "name", claim)): _statement(claim, operators, scope)}
    given = {name: operator for name, operator in operators.items() if name not in classes}
    problem = combine(given, (), fixed, tuple(statements.values()))
    if problem.parameters:
        raise InputError(f"values must give {problem.parameters[0]} one value, since code is tested at numbers")
    statements = {name: substitute(statement, problem.values) for name, statement in statements.items()}
    return statements, {name: problem.formula(name) for name in given}


def read_assumptions(options: Options, operators: Mapping[str, Operator], scope: Scope) -> list[Term]:
    """Those that are given, and then the laws of users' classes."""
    with about("an assumption"):
        given = [_statement(each, with_generators(operators), scope) for each in listed(options.assumptions)]
    return list(dict.fromkeys([*given, *class_laws(options.arbitrary)]))


def with_generators(operators: Mapping[str, Operator]) -> dict[str, Operator]:
    """After a stand-in for each operator that is a parameter of a family among them."""
    return stand_ins(dict(pair for operator in operators.values() for pair in operator._arbitrary)) | dict(operators)


def _shared_classes(operators: Mapping[str, Operator], given: Mapping[str, str]) -> dict[str, str]:
    """Families share their arbitrary operators by name, with each other and with those that are given."""
    classes = dict(given)
    for family in operators.values():
        for name, kind in family._arbitrary:
            if name in operators and name not in given:
                raise InputError(
                    f"{name} is a parameter of {family.name}; for a member, write {family.name}:{name}=..."
                )
            if classes.setdefault(name, kind) != kind:
                raise InputError(
                    f"{name} is of the class {classes[name]}, but {family.name} has it of the class {kind}"
                )
    return classes


def claim_problem(
    statements: list[Term],
    operators: Mapping[str, Operator],
    where: tuple[Term, ...],
    fixed: Mapping[str, Term],
    classes: Mapping[str, str] = {},
    assumptions: Sequence[Term] = (),
) -> Problem:
    """`operators` has a stand-in for each of the arbitrary ones, whose classes are given. A family brings its own."""
    classes = _shared_classes(operators, classes)
    assumptions = list(
        dict.fromkeys([*assumptions, *(law for family in operators.values() for law in family._assumed)])
    )
    operators = {
        name: replace(each, _arbitrary=())._with_term(each._term) if each._arbitrary else each
        for name, each in with_generators(operators).items()
    }
    check_uses([*statements, *assumptions, *(operator._term for operator in operators.values())], classes, {})
    _check_calls([*statements, *assumptions], operators)
    problem = combine(operators, where, fixed, (*statements, *assumptions))
    formulas = {name: problem.formulas[name] for name in classes}
    for name, formula in problem.formulas.items():
        with about(f"{name}, written out"):
            check_uses([formula], classes, formulas)
            formulas[name] = within_limits(inlined(formula, formulas))
    check_uses([*statements, *assumptions], classes, formulas)
    own = {name: formula for name, formula in formulas.items() if name not in classes}
    problem = replace(problem, formulas=own, statements=(*statements,), arbitrary=classes, assumptions=(*assumptions,))
    if clash := sorted(formulas.keys() & {*problem.parameters, *problem.values}):
        raise InputError(f"{clash[0]} is the name of both an operator and a parameter; rename one")
    for statement in problem.statements:
        if problem.statement(statement).is_abstract and not problem.statement(statement).is_pointwise:
            raise InputError(f"{statement} can be assumed of an arbitrary operator or an inverse, but not decided")
        if problem.statement(statement).is_pointwise:
            with about("the claim, written out"):
                within_limits(problem.statement(statement).value(statement))
    return problem


def with_neutral(problem: Problem, neutral: object) -> Problem:
    if neutral is None:
        return problem
    if problem.kinds != ["uninorm"]:
        raise InputError(f"a neutral element can be given for a uninorm, not for {with_article(problem.kinds[0])}")
    value = read_argument("the neutral element", neutral)
    if stray := sorted(value.variables - {*problem.parameters, *problem.values}):
        raise InputError(f"the neutral element has {stray[0]}, which is no parameter of the uninorm")
    return replace(problem, neutral=value)


def read_operators(let: object, scope: Scope, earlier: Mapping[str, Operator] | None = None) -> dict[str, Operator]:
    if let is not None and not isinstance(let, Mapping):
        raise InputError(f"let must map names to operators, such as {{'T': 'product'}}, not {reprlib.repr(let)}")
    operators = dict(earlier or {})
    for spelling, given in (let or {}).items():
        name = canonical_name(str(spelling).strip())
        if name in operators:
            raise InputError(f"the operator {name} is defined twice")
        if name in POINT_VARIABLES or name_problem(name) or not is_name(name):
            raise InputError(f"{name!r} can't name an operator; write for example --let T=product")
        with about(name):
            operators[name] = _operator(name, given, operators, scope)
        scope.formulas[name] = operators[name]._term
    return operators


def _operator(name: str, given: object, earlier: Mapping[str, Operator], scope: Scope) -> Operator:
    if isinstance(given, Operator):
        return given
    if not isinstance(given, str):
        return unnamed(ANY_KIND, read_definition(given, earlier, scope), scope.take_range())
    head, _, rest = given.partition(":")
    if rest and name_key(head) in KINDS:
        kind = name_key(head)  # which says that a name is an operator's, even if a parameter has it too
        return Catalogue().find(kind, rest) if is_in_catalogue(kind, rest) else as_operator(kind, rest, scope)
    kinds = [KIND_OF_LETTER[name[0]]] if name[0] in KIND_OF_LETTER else KINDS
    if not is_name_of_operator(kinds, given, scope.declared):
        return unnamed(ANY_KIND, read_definition(given, earlier, scope), scope.take_range())
    catalogue = Catalogue()
    homes = [kind for kind in KINDS if catalogue.get(kind, head.strip())]
    meant = {(found._term, found.where) for kind in kinds if (found := catalogue.get(kind, head.strip()))}
    if homes and len(meant) != 1:
        listed = ", ".join(map(with_article, homes[:-1])) + " and " * (len(homes) > 1) + with_article(homes[-1])
        raise InputError(f"{head.strip()} is {listed}; say which kind you mean, as in {name}={homes[0]}:{given}")
    return catalogue.find_all(kinds, given)[0]


def law_named(given: object) -> Law | None:
    """None for what is to be read as a statement."""
    if isinstance(given, str) and looks_like_law(given.strip()):
        if not Catalogue().has_law(given.strip()):
            _refuse_laws_in(given, ())
        return Catalogue().law(given.strip())
    return given if isinstance(given, Law) else None


def _statement(given: object, operators: Mapping[str, Operator], scope: Scope) -> Term:
    head, *names = found.groups() if isinstance(given, str) and (found := _APPLIED.fullmatch(given)) else (given,)
    names = [canonical_name(name) for name in names if name]
    if (
        isinstance(head, str)
        and head not in operators
        and (names or class_named(head))
        and set(names) <= set(operators)
    ):
        if (kind := class_named(head)) and operators:
            letter = LETTERS.get(kind)
            return in_class(names[0] if names else letter if letter and letter in operators else [*operators][-1], kind)
        if names and head.lower() not in map(str.lower, CALLS) and (law := law_named(head)):
            if len(names) != len(law.operators):
                raise InputError(f"{law.name} says {law._in_words}, so it is about {needs(law.operators)}")
            return renamed(law._term, dict(zip(law.operators, names, strict=True)))
    law = law_named(given)
    return read_statement(given, operators, scope) if law is None else applied(law, operators)


def applied(law: Law, operators: Mapping[str, Operator], first: str | None = None) -> Term:
    """F and F2, unless they are given, are the operators that the law doesn't name, in their order. F is `first`."""
    if first is not None and "F" in law.operators:
        rest = {name: operator for name, operator in operators.items() if name != first}
        alone = len(law.operators) == 1
        return renamed(law._term if alone else applied(law, {**rest, "F": operators[first]}), {"F": first})
    missing = [name for name in law.operators if name not in operators]
    if absent := [name for name in missing if not is_general(name)]:
        options = " ".join(f"--let {name}=..." for name in absent)
        raise InputError(f"{law.name} says {law._in_words}, so it needs {needs(law.operators)}; add {options}")
    others = [name for name in operators if name not in law.operators]
    if len(others) > len(missing):  # some may serve only to define another
        helpers = operators_in(*(operator._term for operator in operators.values()))
        others = [name for name in others if name not in helpers]
    if missing and len(others) != len(missing):
        wanted = "one operator" if len(law.operators) == 1 else f"{len(law.operators)} operators"
        advice = "give each with --let" if len(others) < len(missing) else f"say which by calling it {missing[0]}"
        raise InputError(f"{law.name} says {law._in_words}, so it needs {wanted}, not {len(operators)}; {advice}")
    return renamed(law._term, dict(zip(sorted(missing), others, strict=False)))


def read_statement(given: object, operators: Mapping[str, Operator], scope: Scope | None = None) -> Term:
    try:
        return read_claim(given, operators, scope)
    except InputError:
        if isinstance(given, str):
            _refuse_laws_in(given, {*operators, *(scope.declared if scope else ())})
        called = called_names(given) if isinstance(given, str) else ()
        if missing := [name for name in called if name not in operators]:
            raise InputError(
                f"{missing[0]} is called but not defined; add --let {missing[0]}=... or --any {missing[0]}=CLASS"
            ) from None
        raise


def _refuse_laws_in(text: str, taken: Collection[str]) -> None:
    """Object to a law's name that stands where a condition should, between "and", "or", "not" and arrows."""
    for part in _CONNECTIVE.split(text):
        if (match := _LONE_NAME.fullmatch(part)) and match[1] not in taken and Catalogue().has_law(match[1]):
            raise InputError(
                f"{match[1]} names a law, which can't be part of a statement. Give each premise with --assume, and ask "
                "for one conclusion, as in: opcheck prove NP --any I=implication --assume OP --assume EP"
            ) from None


def _check_calls(statements: list[Term], operators: Mapping[str, Operator]) -> None:
    calls = arities(*statements, *(operator._term for operator in operators.values()))
    for name, count in sorted(calls):
        operator = operators[name]
        if count > 2 or (name, 3 - count) in calls:
            raise InputError(f"{name} must be called with one argument throughout, or with two")
        if count == 1 and "y" in operator._term.variables:
            raise InputError(
                f"{name} is called with one argument, so its formula is in x alone; it was {show(operator._term)}"
            )
        if count == 2 and operator.kind == "negation":
            raise InputError(f"{name} is a negation, so it takes one argument")


def exact_condition(given: object, problem: Problem) -> Term:
    """The condition under which a problem's claims are said to hold, and only then."""
    with about("the exact condition"):
        condition = tidy(substitute(all_of(*read_conditions(given)), problem.values))
        if strangers := sorted(condition.variables - set(problem.parameters)):
            raise InputError(f"it can only be about the parameters that have a range, and {strangers[0]} is none")
    return condition
