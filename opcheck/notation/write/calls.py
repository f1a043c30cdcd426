"""Terms that were written out, with the operators' names back in place of their formulas."""

from collections.abc import Iterable, Mapping

from opcheck.symbolic.matching import matched
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import written_out
from opcheck.verifier.term import Term, call, make, subterms


class Calls:
    """It knows the calls in some statements, and any call of a formula that is inverted."""

    def __init__(self, operators: Mapping[str, Term], statements: Iterable[Term]) -> None:
        self.operators, parts = operators, list(subterms(*statements))
        values = {written_out(t, operators): t for t in reversed(parts) if t.op == "call"}
        self._calls = {value: t for value, t in values.items() if value.args and value is not t}
        written = subterms(*operators.values(), *(written_out(t, operators) for t in parts if t.op == "inverse"))
        inverted = {t.body for t in written if t.op == "generator"}
        self._generators = {body: name for name, body in operators.items() if body in inverted}

    def named(self, term: Term) -> Term:
        """The result is the same term once it is written out again."""
        if term.op == "generator" and term.body in self._generators:
            return Term("operator", name=self._generators[term.body])
        if not term.args:
            return term
        for found in filter(None, (self._calls.get(term), *self._as_generators(term))):
            arguments = [written_out(argument, self.operators) for argument in found.args[1:]]
            if all(argument.size < term.size for argument in arguments):
                return call(found.args[0].name, *map(self.named, arguments))
        return make(term.op, *map(self.named, term.args))

    def _as_generators(self, term: Term) -> Iterable[Term]:
        matches = ((name, matched(body, term, "x")) for body, name in self._generators.items())
        return (call(name, match["x"]) for name, match in matches if match)


def formula_shown(problem: Problem, key: str) -> Term:
    """An operator's formula, in which an earlier one that it inverts goes by its name."""
    formula, keys = problem.formulas[key], list(problem.formulas)
    inverted = {t.body for t in subterms(formula) if t.op == "generator"}
    earlier = {k: problem.formulas[k] for k in keys[: keys.index(key)] if problem.formulas[k] in inverted}
    if not earlier or not problem.statements:
        return formula
    return Calls({**problem.operators, **earlier, key: formula}, ()).named(formula)
