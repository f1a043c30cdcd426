"""Find the values of a pattern's variables at which it is a given term."""

from collections.abc import Collection

from opcheck.symbolic.folding import collected
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.term import ONE, Term, num, substitute, var

Match = dict[str, Term]


def matched(pattern: Term, term: Term, names: Collection[str], *, solving: bool = False) -> Match | None:
    """Only the variables in `names` take values. With `solving`, 1 - x matches any t that varies, with 1 - t for x."""

    def extended(found: Match | None, pattern: Term, term: Term) -> Match | None:
        if found is None or pattern.variables.isdisjoint(names):
            return found if pattern is term else None
        if pattern.op == "var":
            return found | {pattern.name: term} if found.get(pattern.name, term) is term else None
        if pattern.op == "neg" and term.op == "num":  # a number has its sign inside
            return extended(found, pattern.args[0], -term)
        if pattern.op == term.op and len(pattern.args) == len(term.args):
            alike: Match | None = found
            for pair in zip(pattern.args, term.args, strict=True):
                alike = extended(alike, *pair)
            if alike is not None:
                return alike
        if solving and term.variables and (rate := slope(pattern)):
            (name,) = pattern.variables
            return extended(found, var(name), (term - substitute(pattern, {name: 0})) / rate)
        return None

    return extended({}, pattern, term)


def slope(term: Term) -> Term | None:
    """That of a linear function of one variable with rational coefficients, unless it is 0."""
    weights = [(part, weight) for part, weight in collected([tidy(term)]).items() if part is not ONE]
    is_linear = len(term.variables) == len(weights) == 1 and weights[0][0].op == "var"
    return num(weights[0][1]) if is_linear and weights[0][1] else None
