"""The table of facts. Each holds for all real a and b; tests/verifier checks each against Arb."""

from typing import NamedTuple

from opcheck.verifier.syntax import read_condition, read_number
from opcheck.verifier.term import Term, all_of, eq, implies, le, lt, substitute


class Theorem(NamedTuple):
    wording: str
    premise: Term
    conclusion: Term
    images: tuple[Term, Term] | None = None  # of a and b, where the fact is that a function is monotone

    def at(self, *arguments: Term) -> Term:
        statement = implies(self.premise, self.conclusion)
        return substitute(statement, dict(zip(sorted(statement.variables), arguments, strict=True)))


def _fact(wording: str, premise: str, conclusion: str) -> Theorem:
    return Theorem(wording, read_condition(premise), read_condition(conclusion))


def _same_order(wording: str, premise: str, low: str, high: str) -> Theorem:
    """a is below, at or above b exactly when `low` is below, at or above `high`."""
    a, b, u, v = map(read_number, ("a", "b", low, high))
    pairs = [(lt(a, b), lt(u, v)), (le(a, b), le(u, v)), (eq(a, b), eq(u, v))]
    both_ways = (clause for p, q in pairs for clause in (implies(p, q), implies(q, p)))
    return Theorem(wording, read_condition(premise), all_of(*both_ways), (u, v))


FACTS = {
    "exp": _same_order("exp is increasing", "True", "exp(a)", "exp(b)"),
    "log": _same_order("log is increasing", "a > 0 and b > 0", "log(a)", "log(b)"),
    "power": _same_order("a positive power is increasing", "a >= 0 and b >= 0 and c > 0", "a**c", "b**c"),
    "sin": _same_order(
        "sin is increasing on [-pi/2, pi/2]", "-pi/2 <= a <= pi/2 and -pi/2 <= b <= pi/2", "sin(a)", "sin(b)"
    ),
    "cos": _same_order("cos is decreasing on [0, pi]", "0 <= a <= pi and 0 <= b <= pi", "cos(b)", "cos(a)"),
    "tan": _same_order(
        "tan is increasing on (-pi/2, pi/2)", "-pi/2 < a < pi/2 and -pi/2 < b < pi/2", "tan(a)", "tan(b)"
    ),
    "asin": _same_order("asin is increasing", "-1 <= a <= 1 and -1 <= b <= 1", "asin(a)", "asin(b)"),
    "atan": _same_order("atan is increasing", "True", "atan(a)", "atan(b)"),
    "atan range": _fact("atan lies between -pi/2 and pi/2", "True", "-pi/2 < atan(a) < pi/2"),
    "asin range": _fact("asin lies between -pi/2 and pi/2", "-1 <= a <= 1", "-pi/2 <= asin(a) <= pi/2"),
    "exp of sum": _fact("exp turns a sum into a product", "True", "exp(a + b) == exp(a)*exp(b)"),
    "sin of sum": _fact("the addition formula", "True", "sin(a + b) == sin(a)*cos(b) + cos(a)*sin(b)"),
    "exp tangent": _fact("exp lies above its tangent", "True", "exp(a) >= 1 + a and (a == 0 or exp(a) > 1 + a)"),
    "sin tangent": _fact("sin lies below its tangent", "a > 0", "sin(a) < a"),
}
