"""What a reader sees: the operators as definitions, and each law as a mathematician would state it."""

from __future__ import annotations

from typing import NamedTuple

from opcheck.present.coq.syntax import coq, identifier, swapped
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import arities
from opcheck.verifier.term import (
    COMPARISONS,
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
    le,
    make,
    substitute,
    subterms,
    var,
)


class Definition(NamedTuple):
    parameters: tuple[Term, ...]
    arguments: tuple[Term, ...]
    body: Term


class Vocabulary:
    """The definitions of a problem's operators, and of where each has a value unless that is everywhere."""

    def __init__(self, problem: Problem) -> None:
        self.definitions: dict[str, Definition] = {}
        self.names: dict[str, str] = {}
        called = arities(*problem.statements)
        for key in problem.formulas:
            symbol, formula = problem.symbol(key), problem.formula(key)
            name = f"op_{identifier(symbol)}" if symbol in problem.parameters else identifier(symbol, "op")
            if problem.statements:
                is_binary = Y.name in formula.variables or (symbol, 2) in called
            else:
                is_binary = not key.endswith("negation")
            parameters = tuple(map(var, sorted(formula.variables.difference(POINT_VARIABLES))))
            self.names[symbol] = name
            self.definitions[name] = Definition(parameters, (X, Y) if is_binary else (X,), formula)
            if defined(formula) is not TRUE:
                self.definitions[f"defined_{name}"] = self.definitions[name]._replace(body=defined(formula))

    def arguments(self, symbol: str) -> tuple[Term, ...]:
        return self.definitions[self.names[symbol]].arguments

    def spoken(self, term: Term) -> Term:
        """A part of a law, with the definitions in place of its operators."""
        if term.op in ("call", "valued"):
            operator, *given = (term.args[0] if term.op == "valued" else term).args
            name = ("defined_" if term.op == "valued" else "") + self.names[operator.name]
            if name not in self.definitions:
                return TRUE
            parameters, arguments, _ = self.definitions[name]
            return call(name, *parameters, *[*map(self.spoken, given), ZERO][: len(arguments)])
        args = list(map(self.spoken, term.args))
        if term.op in ("and", "or") and TRUE in args:
            return (all_of if term.op == "and" else any_of)(*args)
        if term.op == "implies" and args[0] is TRUE:
            return args[1]
        return make(term.op, *args) if args else term

    def written(self, term: Term) -> Term:
        """A spoken term, with the definitions written out as the verifier would."""
        args = list(map(self.written, term.args))
        if term.op != "call":
            return make(term.op, *args) if args else term
        parameters, arguments, body = self.definitions[args[0].name]
        return substitute(body, {v.name: a for v, a in zip((*parameters, *arguments), args[1:], strict=True)})

    def unfolded(self, term: Term) -> Term:
        """A spoken term in Coq's shape, with the definitions written out as Coq would."""
        args = tuple(map(self.unfolded, term.args))
        if term.op != "call" or args[0].name not in self.definitions:
            return Term(term.op, args) if args else term
        parameters, arguments, body = self.definitions[args[0].name]
        return swapped(coq(body), dict(zip((*parameters, *arguments), args[1:], strict=True)))


def in_unit(value: Term) -> Term:
    return make("and", le(0, value), le(value, 1))


def surely(condition: Term, is_sure: bool = True) -> Term:
    """It is defined and true; or, if not `is_sure`, it isn't defined and false.

    One decisive part settles an "and" or an "or", as in the verifier.
    """
    op, args = condition.op, condition.args
    is_flat = is_sure and op in ("and", "equivalent") and all(part.op in COMPARISONS for part in args)
    if op in COMPARISONS or is_flat:
        needs = [defined(side) for part in (args if is_flat else [condition]) for side in part.args]
        return make("and", *conjuncts(needs), condition) if is_sure else make("implies", all_of(*needs), condition)
    if op == "equivalent":
        return make("and", *(surely(make("implies", *sides), is_sure) for sides in (args, args[::-1])))
    if op in ("not", "implies"):
        return make(op, surely(args[0], not is_sure), *(surely(part, is_sure) for part in args[1:]))
    return make(op, *(surely(part, is_sure) for part in args)) if args else condition


class Law(NamedTuple):
    """For all values of the variables that meet the premises, the needs and the conclusion hold."""

    variables: tuple[Term, ...]
    premises: list[Term]
    needs: list[Term]  # that operators are defined, where a hole is another law's fault and refutes nothing here
    conclusion: Term
    points: list[dict[str, Term]]  # the claim at these values gives the law


def _prescribed(law: Term) -> list[tuple[dict[str, Term], Term]]:
    """The rows of a law that the verifier writes as "x = 0 and y = 0 imply I(0, 0) = 1, and so on"."""
    rows = []
    for row in conjuncts([law]):
        premises = conjuncts(row.args[:1]) if row.op == "implies" else []
        fixed = {p.args[0].name: p.args[1] for p in premises if p.op == "eq" and p.args[1].op == "num"}
        if not premises or len(fixed) != len(premises) or not row.args[1].variables.isdisjoint(fixed):
            return []
        rows.append((fixed, row.args[1]))
    return rows


def pointwise(claim: Claim, total: bool, vocabulary: Vocabulary) -> Law:
    """`total` is as in the verifier's `stated`."""
    body, order, points = claim.law, [], [dict[str, Term]()]
    if body.op == "implies":
        premises = conjuncts(body.args[:1])
        order = [p for p in premises if p.op == "le" and all(side.name in POINT_VARIABLES for side in p.args)]
        rest = [p for p in premises if p not in order]
        body = make("implies", all_of(*rest), body.args[1]) if rest else body.args[1]
    elif total and (rows := _prescribed(body)):
        body, points = make("and", *(row for _, row in rows)), [fixed for fixed, _ in rows]
    variables = [var(name) for name in claim.variables if name in all_of(body, *order).variables]
    compared = set(subterms(claim.relation))
    calls = [t for t in subterms(body) if total and t.op == "call" and claim.value(t) in compared]
    return Law(
        (*map(var, claim.parameters), *variables),
        [*conjuncts(claim.range), *map(in_unit, variables), *order],
        conjuncts(vocabulary.spoken(make("valued", each)) for each in calls),
        vocabulary.spoken(body if total else surely(body)),
        points,
    )
