"""A problem's operators as the definitions that a reader sees."""

import copy
from collections.abc import Mapping
from typing import NamedTuple

from opcheck.present.coq.functions import applied, arity_of, function_variable, with_functions
from opcheck.present.coq.parts import swapped
from opcheck.present.coq.syntax import identifier
from opcheck.present.coq.terms import coq, own
from opcheck.verifier.classes import CLASSES, with_domains
from opcheck.verifier.domain import defined, own_domain
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import arities
from opcheck.verifier.term import (
    POINT_VARIABLES,
    TRUE,
    ZERO,
    Term,
    X,
    Y,
    all_of,
    any_of,
    call,
    conjuncts,
    generator,
    make,
    substitute,
    subterms,
    var,
)


class Definition(NamedTuple):
    parameters: tuple[Term, ...]
    arguments: tuple[Term, ...]
    body: Term


def _chained(condition: Term) -> Term:
    """A function's bounds are paired, so that they are written a <= b <= c."""
    if condition.op != "and" or not any(part.op == "call" and arity_of(part.args[0]) for part in subterms(condition)):
        return condition
    parts: list[Term] = []
    for part in conjuncts([condition]):
        follows = parts and parts[-1].op == part.op == "le" and parts[-1].args[1] is part.args[0]
        parts.append(make("and", parts.pop(), part) if follows else part)
    return make("and", *parts)


def _chained_throughout(condition: Term) -> Term:
    if condition.op not in ("and", "or"):
        return condition
    return _chained(make(condition.op, *map(_chained_throughout, condition.args)))


def _without_repetition(term: Term) -> Term:
    """In an abstract claim the verifier writes the guard x = 0 or y = 0, at y = x, as x = 0."""
    done: dict[Term, Term] = {}
    in_guards: dict[Term, Term] = {}
    for part in subterms(term):
        if part.op in ("and", "or"):
            in_guards[part] = (all_of if part.op == "and" else any_of)(*(in_guards[a] for a in part.args))
        else:
            in_guards[part] = make(part.op, *(in_guards[a] for a in part.args)) if part.args else part
        done[part] = (
            make(part.op, *(done[a] for a in part.args)) if part.is_condition and part.args else in_guards[part]
        )
    return done[term]


class Definitions:
    """The definitions of a problem's operators, and of where each has a value unless that is everywhere.

    An arbitrary operator is a variable, and a definition that calls it takes it as it takes a parameter.
    """

    def __init__(self, problem: Problem, has_domains: bool = True) -> None:
        self.classes, self.has_domains, self.formulas = problem.arbitrary, has_domains, problem.operators
        self.values: Mapping[str, Term] = {}
        self.by_name: dict[str, Definition] = {}
        self.names: dict[str, str] = {}
        called = arities(*problem.statements)
        for key in problem.formulas:
            symbol, formula = problem.symbol(key), problem.formula(key)
            name = f"op_{identifier(symbol)}" if symbol in problem.parameters else identifier(symbol, "op")
            if problem.statements:
                is_binary = Y.name in formula.variables or (symbol, 2) in called
            else:
                is_binary = not key.endswith("negation")
            body = with_functions(formula)
            functions = (self.function(each) for each in self.classes if self.function(each).name in body.variables)
            parameters = (*functions, *map(var, sorted(formula.variables.difference(POINT_VARIABLES))))
            self.names[symbol] = name
            self.by_name[name] = Definition(parameters, (X, Y) if is_binary else (X,), body)
            if defined(formula) is not TRUE:
                self.by_name[f"defined_{name}"] = self.by_name[name]._replace(
                    body=_chained_throughout(self._domain(formula))
                )

    def _domain(self, formula: Term) -> Term:
        """A definition's x and y may be given any values, so they are hidden from what takes them to be in [0, 1]."""
        hidden = substitute(defined(formula), {name: own(name) for name in "xy"})
        return with_functions(substitute(with_domains(hidden, self.classes), {own(n).name: var(n) for n in "xy"}))

    def given(self, values: Mapping[str, Term]) -> "Definitions":
        """The same, but written out with these values for arbitrary operators and parameters."""
        other = copy.copy(self)
        other.values = values
        return other

    def function(self, symbol: str) -> Term:
        return function_variable(symbol, CLASSES[self.classes[symbol]].arity)

    def arguments(self, symbol: str) -> tuple[Term, ...]:
        if symbol in self.classes:
            return (X, Y)[: CLASSES[self.classes[symbol]].arity]
        return self.by_name[self.names[symbol]].arguments

    def spoken(self, term: Term) -> Term:
        """A part of a law, with the definitions in place of its operators."""
        if term.op in ("call", "inverse", "valued"):
            value = term.args[0] if term.op == "valued" else term
            operator, *given = value.args
            if operator.name in self.classes and term is not value:
                return self.spoken(with_domains(term, self.classes)) if self.has_domains else TRUE
            if operator.name in self.classes:
                function = [self.function(operator.name), *map(self.spoken, given)]
                return call("inverse", *function) if value.op == "inverse" else make("call", *function)
            if value.op == "inverse":
                inverted = operator if operator.op == "generator" else generator(self.formulas[operator.name])
                if term is not value:
                    return self.spoken(own_domain(make("inverse", inverted, *given)))
                return call("inverse", with_functions(inverted), *map(self.spoken, given))
            name = ("defined_" if term.op == "valued" else "") + self.names[operator.name]
            if name not in self.by_name:
                return TRUE
            parameters, arguments, _ = self.by_name[name]
            return call(name, *parameters, *[*map(self.spoken, given), ZERO][: len(arguments)])
        args = list(map(self.spoken, term.args))
        if term.op in ("and", "or") and TRUE in args:
            return _chained((all_of if term.op == "and" else any_of)(*args))
        if term.op == "implies" and args[0] is TRUE:
            return args[1]
        return _chained(make(term.op, *args)) if args else term

    def written(self, term: Term, is_abstract: bool = False) -> Term:
        """A spoken term, with the definitions written out as the verifier would in a claim of that sort."""
        written = self._written(term)
        return applied(substitute(_without_repetition(written) if is_abstract else written, self.values))

    def _written(self, term: Term) -> Term:
        args = list(map(self._written, term.args))
        if term.op != "call" or args[0].name not in self.by_name:
            return make(term.op, *args) if args else term
        parameters, arguments, body = self.by_name[args[0].name]
        return substitute(body, {v.name: a for v, a in zip((*parameters, *arguments), args[1:], strict=True)})

    def unfolded(self, term: Term) -> Term:
        """A spoken term in Coq's shape, with the definitions written out as Coq would."""
        return swapped(self._unfolded(term), {var(name): coq(value) for name, value in self.values.items()})

    def _unfolded(self, term: Term) -> Term:
        args = tuple(map(self._unfolded, term.args))
        if term.op != "call" or args[0].name not in self.by_name:
            return Term(term.op, args) if args else term
        parameters, arguments, body = self.by_name[args[0].name]
        return swapped(coq(body), dict(zip((*parameters, *arguments), args[1:], strict=True)))
