"""Operators of one kind against laws: the claim that each cell of that table stands for."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any, NamedTuple

from opcheck.catalogue.arbitrary import read_classes, stand_ins
from opcheck.catalogue.claims import applied, claim_problem, law_named, read_assumptions, read_operators, read_statement
from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.law import Law, is_general, operators_in
from opcheck.catalogue.names import name_key
from opcheck.catalogue.options import Options, selection
from opcheck.catalogue.resolve import as_operator, tightest
from opcheck.errors import InputError
from opcheck.notation.kind_names import label
from opcheck.notation.read.inputs import ANY_KIND, about, parameters_of, read_definition
from opcheck.notation.read.scope import Scope
from opcheck.verifier.kinds import AXIOMS, LETTERS
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import arities
from opcheck.verifier.term import Term, conjuncts

# Laws of any operator that a table shows unasked. For the other kinds they are axioms, or false of every member.
_OF_AGGREGATIONS = ("idempotent", "lipschitz")
_GENERAL = {
    "implication": ("continuous",),
    "negation": ("continuous",),
    "tnorm": ("continuous", "left-continuous", "strictly_monotone", "migrative", *_OF_AGGREGATIONS),
    "tconorm": ("continuous", "right-continuous", *_OF_AGGREGATIONS),
    "uninorm": ("left-continuous", "right-continuous", "idempotent"),
    "nullnorm": ("continuous", *_OF_AGGREGATIONS),
    "overlap": ("associative", "migrative", *_OF_AGGREGATIONS),
    "grouping": ("associative", *_OF_AGGREGATIONS),
    "copula": ("commutative", "associative", "idempotent"),
    "quasicopula": ("commutative", "associative", "idempotent"),
}
_LABELLED = re.compile(r"\s*([^\W\d][-\w]*):\s(.+)", re.DOTALL)
_OF_DERIVED_FORMULAS = ("gmp", "natural_negation", "SYM")


class Heading(NamedTuple):
    label: str
    statement: Term


class Row(NamedTuple):
    label: str
    is_named: bool  # if not, the label is a letter with a number
    operator: Problem  # with its range and values
    cells: list[Problem]


class Grid(NamedTuple):
    kind: str
    others: Problem  # the operators that all rows have in common
    headings: list[Heading]
    rows: list[Row]


def law_grid(kind: str, operators: Any, laws: Any, let: Any, options: Options) -> Grid:
    """A range or a value goes to each cell that has its parameter."""
    letter, (conditions, fixed, scope) = LETTERS[kind], options.setting()
    classes = read_classes(options.arbitrary)
    for option, taken in (("let", let), ("any", classes)):
        if isinstance(taken, Mapping) and letter in taken:
            raise InputError(
                f"{letter} stands for each {label(kind)} of the table in turn, so {option} (--{option}) can't define it"
            )
    named = read_operators(let, scope, stand_ins({**classes, letter: kind}))
    # A row's formula may call those operators that don't call the row.
    before = {name: operator for name, operator in named.items() if letter not in _needed([operator._term], named)}
    given = Catalogue().of_kind(kind) if operators is None else selection("operators", operators, "operator")
    members = list(dict.fromkeys(_member(kind, each, before, options.setting()[2]) for each in given))
    named = before | {letter: members[0]} | {name: op for name, op in named.items() if name != letter}
    chosen = usual_laws(kind, named, scope.declared) if laws is None else selection("laws", laws, "law")
    headings = read_headings(chosen, letter, named, scope, {letter}, f"the {label(kind)} of each row")
    statements = tuple(heading.statement for heading in headings)
    assumptions = read_assumptions(options, named, scope)
    for assumption in assumptions:
        if classes.keys().isdisjoint(_needed([assumption], named)):
            raise InputError(f"a table assumes things of its arbitrary operators (--any), and {assumption} has none")
    setting = _Setting([*conjuncts(conditions), *scope.take_range()], fixed, classes, assumptions)
    rows = []
    for member, name in zip(members, _labels([m.name for m in members], letter + "_{}", taken=named), strict=True):
        own = {**named, letter: member}
        with about(name):
            cells = [setting.problem(statement, own) for statement in statements]
        rows.append(Row(name, name == member.name, setting.shown({letter: member}, statements), cells))
    setting.check_all_used()
    needed = _needed([*statements, *assumptions, *(member._term for member in members)], named)
    others = {name: named[name] for name in needed if name != letter and name not in classes}
    common = setting.with_the_rest(setting.shown(others, statements), [row.operator for row in rows])
    arbitrary = {name: classes[name] for name in needed if name in classes}
    return Grid(kind, replace(common, arbitrary=arbitrary, assumptions=(*assumptions,)), headings, rows)


def read_headings(
    laws: list[Any], letter: str, operators: Mapping[str, Operator], scope: Scope, subjects: Set[str], role: str
) -> list[Heading]:
    """Each law must be about one of the subjects. "NAME: statement" gives a statement its label."""
    columns: list[tuple[str | None, Term]] = []
    for given in laws:
        name, each = (
            found.groups() if isinstance(given, str) and (found := _LABELLED.fullmatch(given)) else (None, given)
        )
        law = law_named(each)
        statement = read_statement(each, operators, scope) if law is None else applied(law, operators, letter)
        if subjects.isdisjoint(_needed([statement], operators)):
            raise InputError(f"{law.name if law else each} says nothing of {letter}, {role}")
        columns.append((name or (law.name if law else None), statement))
    names, statements = zip(*dict.fromkeys(columns), strict=True)
    return list(map(Heading, _labels(names, "L{}", by_place=True), statements))


def _member(kind: str, given: Any, earlier: Mapping[str, Operator], scope: Scope) -> Operator:
    if isinstance(given, str) and not earlier.keys().isdisjoint(re.findall(r"[^\W\d]\w*", given.partition(":")[0])):
        with about(f"the {label(kind)}"):
            return unnamed(ANY_KIND, read_definition(given, earlier, scope), scope.take_range())
    return as_operator(kind, given, scope)


def _labels(names: Sequence[str | None], pattern: str, taken: Iterable[str] = (), by_place: bool = False) -> list[str]:
    """Distinct labels. What has no name, or one that was used before, gets a number that gives nobody's name."""
    used, labels = {name_key(name) for name in (*names, *taken) if name}, list[str]()
    for place, name in enumerate(names, 1):
        if not name or name in labels:
            numbered = map(pattern.format, itertools.count(place if by_place else 1))
            name = next(spare for spare in numbered if name_key(spare) not in used)
            used.add(name_key(name))
        labels.append(name)
    return labels


def usual_laws(kind: str, operators: Mapping[str, Operator], declared: set[str]) -> list[Law]:
    """Each law of the catalogue that is about this kind and needs no more than is given."""
    catalogue, unwanted = Catalogue(), {*_OF_DERIVED_FORMULAS, *(name for names in AXIOMS.values() for name in names)}

    def fits(law: Law) -> bool:
        if law.name in unwanted or not parameters_of(law._term) <= declared:
            return False
        if law._file and all(map(is_general, law.operators)):
            return arities(law._term) == {("F", 1 if kind == "negation" else 2)}
        return LETTERS[kind] in law.operators and set(law.operators) <= operators.keys()

    own = sorted(filter(fits, catalogue.laws()), key=lambda law: len(law.operators))
    return [*own, *map(catalogue.law, _GENERAL[kind])]


def _needed(statements: Iterable[Term], operators: Mapping[str, Operator]) -> list[str]:
    """The operators that the statements call, and those that these call, in the order of their definitions."""
    needed = set(operators_in(*statements))
    for name in reversed(list(operators)):
        needed.update(operators_in(operators[name]._term) if name in needed else ())
    return [name for name in operators if name in needed]


class _Setting:
    """The range, the values and the assumptions of the whole table, of which each cell takes its share."""

    def __init__(
        self, where: list[Term], values: Mapping[str, Term], classes: Mapping[str, str], assumptions: list[Term]
    ) -> None:
        self._where, self._values, self._classes, self._assumptions = where, values, classes, assumptions
        self._used: list[set[str]] = []  # the parameters of each cell

    def problem(self, statement: Term, operators: Mapping[str, Operator]) -> Problem:
        assumptions = [] if self._classes.keys().isdisjoint(_needed([statement], operators)) else self._assumptions
        own = {name: operators[name] for name in _needed([statement, *assumptions], operators)}
        holders = [(p, name) for name, operator in own.items() for p in operator.parameters]
        names = parameters_of(statement, *assumptions).union(p for p, _ in holders)
        # Two families that both have a p get p_t and p_i.
        names |= {f"{p}_{name.lower()}" for p, name in holders if sum(p == other for other, _ in holders) > 1}
        self._used.append(names)
        classes = {name: kind for name, kind in self._classes.items() if name in own}
        return claim_problem([statement], own, *self._share(names), classes, assumptions)

    def shown(self, operators: Mapping[str, Operator], statements: tuple[Term, ...]) -> Problem:
        """Only for display: the operators as they were given."""
        where, values = self._share({p for operator in operators.values() for p in operator.parameters})
        ranges = [c for op in operators.values() for c in op._conditions if not c.variables <= values.keys()]
        formulas = {name: operator._term for name, operator in operators.items()}
        return Problem(formulas, tightest([*ranges, *where]), values, statements)

    def with_the_rest(self, common: Problem, rows: list[Problem]) -> Problem:
        """What no row shows, such as the range of a law's own parameter, is shown with the common operators."""
        names = [parameters_of(*row.formulas.values()) for row in rows]
        where = [c for c in self._where if not any(c.variables <= own for own in names)]
        values = {name: value for name, value in self._values.items() if not any(name in own for own in names)}
        return replace(common, where=tightest([*common.where, *where]), values={**common.values, **values})

    def _share(self, names: set[str]) -> tuple[tuple[Term, ...], dict[str, Term]]:
        where = tuple(condition for condition in self._where if condition.variables <= names)
        return where, {name: value for name, value in self._values.items() if name in names}

    def check_all_used(self) -> None:
        if stray := sorted(parameters_of(*self._where).union(self._values).difference(*self._used)):
            raise InputError(f"{stray[0]} has a value or a range, but is no parameter of an operator or a law here")
        for condition in self._where:
            if not any(condition.variables <= names for names in self._used):
                raise InputError(f"no cell of the table has all the parameters of {condition}")
