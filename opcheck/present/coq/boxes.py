"""The closing rule `enclose`: on each box, Coq's interval arithmetic shows that one condition fails."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, assert_never

from flint import arb

from opcheck.present.coq.cases import Case
from opcheck.present.coq.constants import by_intervals, exactly, moderated
from opcheck.present.coq.facts import Fact, assume, by, chain, discharge, linear, rule
from opcheck.present.coq.identities import as_power, bindings, placeholders
from opcheck.present.coq.logic import Logic, from_denial, opposite
from opcheck.present.coq.parts import head, numeric_head, operands, outermost, swapped
from opcheck.present.coq.signs import has_signs
from opcheck.present.coq.terms import A, B, Unexportable, coq, minus, node
from opcheck.verifier.checker import Box, halves
from opcheck.verifier.evaluate import SIGNS, Evaluator, between, enclosure
from opcheck.verifier.steps import Enclose
from opcheck.verifier.term import ZERO, Term, le, make, num, subterms, var

_PRECISION = 64
_MARGIN = Fraction(1, 2**40)  # on every bound, which is far more than Coq's rounding can take
_MAX_BOXES = 4000
_MAX_EXPONENT = 4000  # binary, of a number that Coq may add to another
_MAX_ANGLE = 4  # Coq's intervals lose all accuracy in a sine beyond one turn


class _Bounds(NamedTuple):
    low: Fraction
    high: Fraction
    fact: Fact  # low <= term <= high


def _between(low: Fraction, term: Term, high: Fraction) -> Term:
    return node("and", node("le", coq(num(low)), term), node("le", term, coq(num(high))))


def _rounded(end: arb, direction: int) -> Fraction:
    exact = exactly(end)
    return (round(exact * (1 + direction * _MARGIN * (1 if exact > 0 else -1)) / _MARGIN) + direction) * _MARGIN


def _is_extreme(term: Term, evaluator: Evaluator) -> bool:
    value = evaluator.value(term) if term.op in ("exp", "pow") else None
    return value is not None and any(abs(end.man_exp()[1]) > _MAX_EXPONENT for end in enclosure(value))


def _is_input(term: Term) -> bool:
    """Whether it is bounded by itself, rather than as a part of what Coq's `interval` is given."""
    match op := numeric_head(term):
        case "var" | "power" | "sqrt":
            return True
        case "num" | "pi" | "add" | "mul" | "neg" | "div" | "pow" | "abs" | "exp" | "log" | "sin" | "cos" | "atan":
            return False
        case "min" | "max" | "if" | "piecewise" | "tan" | "asin" | "acos" | "tanh":
            raise Unexportable(f"it has {op} in a step of interval arithmetic")
        case _:
            assert_never(op)


class _Enclosures:
    """Bounds on one box, for terms in Coq's shape. None means that there are none."""

    def __init__(self, case: Case, variables: dict[Term, _Bounds], bases: dict[Term, Term]) -> None:
        self.case, self.bases, self.done = case, bases, dict[Term, _Bounds | None](variables)

    def of(self, term: Term) -> _Bounds | None:
        if term not in self.done:
            self.done[term] = self._power(term) if head(term) in ("power", "sqrt") else self._smooth(term)
        return self.done[term]

    def _smooth(self, term: Term, apart: Sequence[Term] = ()) -> _Bounds | None:
        """A power that Coq couldn't add is bounded `apart`, which rounds it."""
        holes = placeholders(list(dict.fromkeys([*apart, *outermost([term], _is_input)])))
        known = {hole: bounds for part, hole in holes.items() if (bounds := self.of(part))}
        general = swapped(term, holes)
        box = {hole.name: between(b.low - _MARGIN / 16, b.high + _MARGIN / 16) for hole, b in known.items()}
        evaluator = Evaluator(box, _PRECISION)
        if (value := evaluator.value(general)) is None:
            return None
        if extreme := [part for part in subterms(*general.args) if _is_extreme(part, evaluator)]:
            values = {hole: part for part, hole in holes.items()}
            return self._smooth(term, [*apart, *(swapped(part, values) for part in extreme)])
        angles = (part.args[0] for part in subterms(general) if part.op in ("sin", "cos"))
        if not all(evaluator.truth(le(make("abs", angle), _MAX_ANGLE)) for angle in angles):
            raise Unexportable("it has a wide angle in a step of interval arithmetic")
        low, high = (_rounded(end, direction) for end, direction in zip(enclosure(value), (-1, 1), strict=True))
        premises = [_between(b.low, hole, b.high) for hole, b in known.items()]
        lemma = rule(premises, _between(low, general, high), f"intros; {by_intervals(_PRECISION)}")
        return _Bounds(low, high, by(lemma, *(b.fact for b in known.values()), **bindings(holes)))

    def _power(self, term: Term) -> _Bounds | None:
        spelling = as_power(term)
        a, b = operands(spelling.right)
        if (base := self.of(a)) is None or (exponent := self.of(b)) is None:
            return None
        if base.low > 0:
            equation = chain(spelling, by("power_positive", _strictly(a, base), b=b))
            inner = self.of(equation.right)
            return inner and inner._replace(fact=by("bounds_equal", equation, inner.fact))
        if exponent.low <= 0 or base.high <= 0:
            return None
        if (top := self.of(node("exp", node("mul", b, node("log", coq(num(base.high))))))) is None:
            return None
        nonnegative = self.case.entailed(le(0, self.bases[a]))
        fact = by("power_bounds", nonnegative, base.fact, _strictly(b, exponent), top.fact)
        return _Bounds(Fraction(0), top.high, by("bounds_equal", spelling, fact))


def _strictly(term: Term, bounds: _Bounds) -> Fact:
    """The sign that the bounds show."""
    conclusion = node("lt", ZERO, A) if bounds.low > 0 else node("lt", A, ZERO)
    return by(linear([_between(bounds.low, A, bounds.high)], conclusion), bounds.fact, a=term)


class _Bisection:
    def __init__(self, case: Case, conditions: list[Term]) -> None:
        self.case, self.facts = case, [case.entailed(condition) for condition in conditions]
        self.bases = {coq(part.args[0]): part.args[0] for part in subterms(*conditions) if part.op == "pow"}
        self.comparisons, self.boxes = [part for part in subterms(*conditions) if part.op in SIGNS], 0

    def contradiction(self, box: Box, ends: dict[tuple[str, bool], Fact], cuts: Iterator[str]) -> Fact:
        """A box on which Coq might fail by a hair is cut further."""
        if (name := next(cuts, ".")) == ".":
            if absurd := self._empty(box, ends):
                return absurd
            name, cuts = max(box, key=lambda name: box[name][1] - box[name][0]), iter(())
            if box[name][1] - box[name][0] < _MARGIN**0.5:
                raise Unexportable("a step of interval arithmetic leaves no margin")
        lower, upper = halves(box, name)
        below = coq(le(var(name), lower[name][1]))
        first, second = assume(below), assume(opposite(below))
        above = by(linear([node("lt", A, B)], node("le", A, B)), second)
        not_below = discharge(first, self.contradiction(lower, {**ends, (name, True): first}, cuts))
        not_above = discharge(second, self.contradiction(upper, {**ends, (name, False): above}, cuts))
        return not_above(from_denial(not_below))

    def _empty(self, box: Box, ends: dict[tuple[str, bool], Fact]) -> Fact | None:
        self.boxes += 1
        if self.boxes > _MAX_BOXES:
            raise Unexportable(f"a step of interval arithmetic has over {_MAX_BOXES} boxes")
        variables = {var(n): _Bounds(*box[n], by("both", ends[n, False], ends[n, True])) for n in box}
        enclosures, literals = _Enclosures(self.case, variables, self.bases), {}
        for comparison in self.comparisons:
            moderate, back = moderated(minus(*map(coq, comparison.args)))
            if (gap := enclosures.of(moderate)) and (gap.low > 0 or gap.high < 0):
                sign, general = 1 if gap.low > 0 else -1, coq(make(comparison.op, A, B))
                outcome = general if sign in SIGNS[comparison.op] else opposite(general)
                fact = by(linear([has_signs(minus(A, B), frozenset({sign}))], outcome), back(_strictly(moderate, gap)))
                literals[fact.statement] = lambda fact=fact: fact
        logic = Logic(literals)
        return next((logic.fails(f.statement)(f) for f in self.facts if logic.truth(f.statement) is False), None)


def enclosed(case: Case, step: Enclose) -> Fact:
    box = {name: (low.value, high.value) for name, (low, high) in step.box.items()}
    ends = {(name, False): case.entailed(le(low, var(name))) for name, (low, _) in box.items()}
    ends |= {(name, True): case.entailed(le(var(name), high)) for name, (_, high) in box.items()}
    return _Bisection(case, step.using).contradiction(box, ends, iter(step.cuts.split()))
