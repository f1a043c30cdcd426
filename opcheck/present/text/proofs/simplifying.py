"""Terms and comparisons as they read in one case: switches decided, constants folded, polynomials factored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from opcheck.notation.write.checked import Words, worded
from opcheck.notation.write.sentences import SIGN, Chain, chain
from opcheck.symbolic.factoring import Factoring, length, opposite, signed_parts, typical_sign
from opcheck.symbolic.matching import matched
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.algebra import Factor, Product
from opcheck.verifier.case import Case
from opcheck.verifier.normal import ANY, NEGATIVE, NULL, POSITIVE, Signs, Stuck
from opcheck.verifier.term import COMPARISONS, FUNCTIONS, TRUE, ZERO, Term, call, le, make, negate, substitute, subterms

TURNED = {op: sign.replace("<", ">") for op, sign in SIGN.items()}
SWITCHES = ("piecewise", "min", "max", "abs")
_LARGEST = 400  # nodes; a longer normal form tells a reader nothing
_GUARD_BONUS = 4  # what a condition of the user's own may be longer


def has_switch(term: Term) -> bool:
    return any(part.op in SWITCHES for part in subterms(term))


def as_written(comparison: Term) -> Chain:
    low, high = comparison.args
    if high.variables and not low.variables:
        return Chain((high, low), (TURNED[comparison.op],))
    return Chain((low, high), (SIGN[comparison.op],))


def folded(term: Term, operators: Mapping[str, Term]) -> Term:
    """With a call wherever an operator's formula stands written out."""
    for name, formula in operators.items():
        if formula.size > 3 and (found := matched(formula, term, ("x", "y"))) and set(found) in ({"x"}, {"x", "y"}):
            return call(name, *(folded(found[v], operators) for v in sorted(found)))
    return make(term.op, *(folded(a, operators) for a in term.args)) if term.args else term


class Conventions(NamedTuple):
    operators: Mapping[str, Term]
    spellings: Sequence[Term]  # the user's own
    example: Mapping[str, Term]  # values of the parameters, which say which way round a factor is positive


class Simplifier:
    def __init__(self, case: Case, conventions: Conventions) -> None:
        self.case, self.operators, self.example = case, conventions.operators, conventions.example
        self.factoring = Factoring(conventions.spellings, self._orientation)
        self._values: dict[Term, Term] = {}

    def form(self, term: Term) -> Product | None:
        try:
            return self.case.form(term)
        except Stuck:
            return None

    def signs(self, term: Term) -> Signs:
        return ANY if (form := self.form(term)) is None else self.case.signs(form)

    def factors(self, term: Term) -> list[Factor]:
        return [] if (form := self.form(term)) is None else [f for f, _ in form.powers if f.variables]

    def _orientation(self, term: Term) -> int:
        return sum(self.signs(term)) or typical_sign(substitute(term, self.example))

    def normal(self, term: Term) -> Term | None:
        """As a product of irreducible factors."""
        if (form := self.form(term)) is None or (written := self.case.term(form)).size > _LARGEST:
            return None
        return self.factoring(tidy(written))

    def value(self, term: Term) -> Term:
        """As it was written, but for the parts that are shorter in normal form."""
        if term.args and term not in self._values:
            self._values[term] = self._value(term)
        return self._values.get(term, term)

    def _value(self, term: Term) -> Term:
        form = None if term.is_condition else self.form(term)
        if form is None and term.op == "piecewise":
            return tidy(folded(term, self.operators))
        if form is None and has_switch(term) and (named := folded(term, self.operators)).op == "call":
            return tidy(named)
        if form is not None and term.op == "piecewise":
            return self.value(next(value for value, guard in term.pieces if self.case.residue(guard) is TRUE))
        if form is not None and term.op in ("min", "max"):
            return min((self.value(a) for a in term.args if self.form(a) == form), key=length)
        own = tidy(make(term.op, *map(self.value, term.args)))
        if form is None:
            return own
        if own.op == "pow" and own.args[0].op == "pow" and self.signs(base := own.args[0].args[0]) == POSITIVE:
            own = tidy(base ** self.value(own.args[0].args[1] * own.args[1]))
        regrouped, normal = self.factoring(own), self.normal(term)
        return normal if normal and _untidiness(normal) + 0.5 < _untidiness(regrouped) else regrouped

    def expression(self, term: Term) -> Term:
        """For an identity: with calls for the operators, or else with its polynomials regrouped."""
        if has_switch(term):
            return tidy(folded(term, self.operators))
        return self.factoring(tidy(term))

    def is_visibly(self, term: Term, signs: Signs) -> bool:
        """Whether it is a sum whose parts have known signs, which add up to one of these."""
        parts = [{sign * s for s in self.signs(part)} for sign, part in signed_parts(term)]
        return all(part <= {0, 1} for part in parts) and (0 in signs or any(0 not in part for part in parts))

    def compared(self, comparison: Term, labels: Mapping[Term, Term] | None = None, factored: bool = True) -> Chain:
        """A comparison that is known, with its sides worked out, and their difference if its factors show the sign."""
        (low, high), op = comparison.args, comparison.op
        small, large = self.value(low), self.value(high)
        first, last = ((labels or {}).get(low, small), (labels or {}).get(high, large))
        difference = self.normal(high - low)
        if difference is ZERO:
            shared = min(small, large, key=length)
            first, last = (first, last) if last.variables <= first.variables or first is not small else (last, first)
            equal = chain(first, "=", shared, "=", last)
            return equal if equal.signs else Chain((first, last), ("=",))
        if factored and difference and _shows_sign(difference) and difference not in (small, large, opposite(small)):
            if small is ZERO or large is ZERO:
                label, sign = (last, TURNED[op]) if small is ZERO else (first, SIGN[op])
                return chain(label, "=", difference if small is ZERO else self.normal(low), sign, ZERO)
            if signed_parts(difference)[0][0] < 0:
                return chain(_less(first, last), "=", _less(small, large), "=", opposite(difference), SIGN[op], ZERO)
            return chain(_less(last, first), "=", _less(large, small), "=", difference, TURNED[op], ZERO)
        if first is small and not small.variables and (large.variables or last is not large):
            return chain(last, "=", large, TURNED[op], small)
        return chain(first, "=", small, SIGN[op], large, "=", last)

    def condition(self, condition: Term, context: Iterable[Term] = ()) -> Words:
        """A guard from `context` if it says the same in this case, and else with no minus sign on either side."""
        if condition.op not in COMPARISONS:
            return worded(tidy(folded(condition, self.operators)))
        plain = self.balanced(condition)
        guard = self.guard_for(condition, context)
        is_better = guard and guard.op != "ne" and length(guard) <= length(plain) + _GUARD_BONUS
        return (as_written(guard if guard and is_better else plain),)

    def guard_for(self, comparison: Term, context: Iterable[Term]) -> Term | None:
        own = set(self.factors(comparison.args[0] - comparison.args[1]))
        alike = (g for g in _guards(context) if not own.isdisjoint(self.factors(g.args[0] - g.args[1])))
        for guard in (side for g in alike for side in (g, negate(g))):
            if all(self.case.assuming(a).residue(b) is TRUE for a, b in ((guard, comparison), (comparison, guard))):
                return make(guard.op, *map(self.value, guard.args))
        return None

    def balanced(self, comparison: Term) -> Term:
        low, high = comparison.args
        if ZERO not in comparison.args:
            return make(comparison.op, *(self.expression(a) for a in comparison.args))
        sign, core = self._core(self.expression(high if low is ZERO else low))
        parts = signed_parts(core if sign * (1 if low is ZERO else -1) > 0 else opposite(core))
        low, high = (make("add", *(part for own, part in parts if own == side)) for side in (-1, 1))
        if comparison.op in ("eq", "ne") and (length(high), high.name[-1:] != "2") < (
            length(low),
            low.name[-1:] != "2",
        ):
            low, high = high, low
        return make(comparison.op, low, high)

    def _core(self, term: Term) -> tuple[int, Term]:
        """A product less its factors of known sign, and the sign that they make."""
        if term.op == "neg":
            sign, core = self._core(term.args[0])
            return -sign, core
        known = {a: sum(s) for a in term.args if (s := self.signs(a)) in (POSITIVE, NEGATIVE)}
        rest = [a for a in term.args if a not in known] or sorted(
            term.args[: 1 if term.op == "div" else None], key=length
        )[-1:]
        if term.op not in ("mul", "div") or len(rest) != 1 or (term.op == "div" and rest[0] is not term.args[0]):
            return 1, term
        sign, core = self._core(rest[0])
        return sign * (-1) ** sum(known.get(a, 1) < 0 for a in term.args if a is not rest[0]), core


def comparing(low: Term, high: Term, signs: Signs) -> Term:
    """The comparison which says that high - low has these signs."""
    if signs in (NULL, POSITIVE | NEGATIVE):
        return make("eq" if signs == NULL else "ne", low, high)
    return make("le" if 0 in signs else "lt", *((low, high) if 1 in signs else (high, low)))


def _less(a: Term, b: Term) -> Term:
    return make("add", a, -b)


def _shows_sign(difference: Term) -> bool:
    """Whether it has several factors that vary."""
    difference = signed_parts(difference)[0][1] if difference.op != "add" else difference
    top = difference.args[0] if difference.op == "div" else difference
    return bool(difference.op == "div" and difference.args[1].variables) or (
        top.op == "pow" or top.op == "mul" and sum(bool(a.variables) for a in top.args) > 1
    )


def _untidiness(term: Term) -> float:
    stacked = sum(a.op == "div" for t in subterms(term) if t.op in ("mul", "div") for a in t.args)
    functions = sum(t.op in FUNCTIONS and 1 + (t.args[0].op in ("pow", *FUNCTIONS)) for t in subterms(term))
    return length(term) + stacked + functions


def _guards(context: Iterable[Term]) -> Iterator[Term]:
    for term in subterms(*context):
        if term.op == "piecewise":
            yield from (g for g in subterms(*term.args[1::2]) if g.op in COMPARISONS)
        elif term.op in ("min", "max") and len(term.args) == 2:
            yield from (le(*term.args), le(*reversed(term.args)))
