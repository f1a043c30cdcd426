"""A problem's operators as the definitions that a reader sees."""

from typing import NamedTuple

from opcheck.present.coq.parts import swapped
from opcheck.present.coq.syntax import identifier
from opcheck.present.coq.terms import coq
from opcheck.verifier.domain import defined
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import arities
from opcheck.verifier.term import POINT_VARIABLES, TRUE, ZERO, Term, X, Y, all_of, any_of, call, make, substitute, var


class Definition(NamedTuple):
    parameters: tuple[Term, ...]
    arguments: tuple[Term, ...]
    body: Term


class Definitions:
    """The definitions of a problem's operators, and of where each has a value unless that is everywhere."""

    def __init__(self, problem: Problem) -> None:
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
            parameters = tuple(map(var, sorted(formula.variables.difference(POINT_VARIABLES))))
            self.names[symbol] = name
            self.by_name[name] = Definition(parameters, (X, Y) if is_binary else (X,), formula)
            if defined(formula) is not TRUE:
                self.by_name[f"defined_{name}"] = self.by_name[name]._replace(body=defined(formula))

    def arguments(self, symbol: str) -> tuple[Term, ...]:
        return self.by_name[self.names[symbol]].arguments

    def spoken(self, term: Term) -> Term:
        """A part of a law, with the definitions in place of its operators."""
        if term.op in ("call", "valued"):
            operator, *given = (term.args[0] if term.op == "valued" else term).args
            name = ("defined_" if term.op == "valued" else "") + self.names[operator.name]
            if name not in self.by_name:
                return TRUE
            parameters, arguments, _ = self.by_name[name]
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
        parameters, arguments, body = self.by_name[args[0].name]
        return substitute(body, {v.name: a for v, a in zip((*parameters, *arguments), args[1:], strict=True)})

    def unfolded(self, term: Term) -> Term:
        """A spoken term in Coq's shape, with the definitions written out as Coq would."""
        args = tuple(map(self.unfolded, term.args))
        if term.op != "call" or args[0].name not in self.by_name:
            return Term(term.op, args) if args else term
        parameters, arguments, body = self.by_name[args[0].name]
        return swapped(coq(body), dict(zip((*parameters, *arguments), args[1:], strict=True)))
