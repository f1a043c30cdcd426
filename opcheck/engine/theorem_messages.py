"""What is said of a counterexample with arbitrary operators or inverses, and of assumptions that can't be met."""

from collections.abc import Mapping
from fractions import Fraction

import flint

from opcheck.notation.write.sentences import SIGN, as_text, sentence
from opcheck.notation.write.values import contrast, number
from opcheck.symbolic.rationals import from_ball
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.claims import Claim
from opcheck.verifier.classes import STRICT, domain_of, with_domains
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import Evaluator, Value, between, enclosure
from opcheck.verifier.findings import Finding, example_in, proof_of
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import truth_condition, written_out
from opcheck.verifier.steps import Instance, Instantiate, steps_of
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import COMPARISONS, POINT_VARIABLES, Term, eq, negate, num, substitute, subterms
from opcheck.verifier.theorems import CHOSEN, concrete

LINKS = {"<": "is less than", "<=": "is at most", ">": "exceeds", ">=": "is at least", "!=": "but", "=": "equals"}
_BITS, _HALVINGS, _SHARP = 256, 90, 1e-16


class _Inverting(Evaluator):
    """It encloses an inverse by bisection. That needs the formula to be monotone, which the verifier has confirmed."""

    def __init__(self) -> None:
        super().__init__(precision=_BITS)
        self._inverses: dict[Term, Value | None] = {}

    def value(self, term: Term) -> Value | None:
        if term.op != "inverse" or term.args[0].op != "generator":
            return super().value(term)
        if term not in self._inverses:
            target = self.value(term.args[1])
            with flint.ctx.workprec(_BITS):
                self._inverses[term] = None if target is None else _preimage(term.args[0].body, target)
        return self._inverses[term]


def _preimage(function: Term, target: Value) -> Value | None:
    def at(point: Fraction) -> Value | None:
        return Evaluator({"x": point}, _BITS).value(function)

    def order(first: Value | None, second: Value | None) -> int:
        if first is None or second is None:
            return 0
        return (enclosure(first).low > enclosure(second).high) - (enclosure(first).high < enclosure(second).low)

    low, high = Fraction(0), Fraction(1)
    if not (slope := order(at(high), at(high / 2))):
        return None
    for _ in range(_HALVINGS):
        middle = (5 * low + 6 * high) / 11  # never a round number, at which the two sides might tie
        if not (side := slope * order(at(middle), target)):
            break
        low, high = (low, middle) if side > 0 else (middle, high)
    simple = low.limit_denominator(10_000)
    return simple if isinstance(target, Fraction) and at(simple) == target else between(low, high)


class _Example:
    def __init__(self, claim: Claim, formulas: Mapping[str, Term], witness: Mapping[str, Term]) -> None:
        self.formulas, self.witness, self.evaluator = formulas, witness, _Inverting()
        self.operators, self.classes = dict(claim.operators), dict(claim.theory.classes)

    def there(self, term: Term) -> Term:
        return substitute(concrete(term, self.formulas), self.witness)

    def has(self, condition: Term, outcome: bool) -> bool | None:
        """Whether the condition is defined and has this outcome. None if balls can't tell."""
        needed = with_domains(truth_condition(condition, self.operators, outcome), self.classes)
        return self.evaluator.truth(self.there(needed))

    def value(self, term: Term) -> Term | None:
        """A rational number that has all the digits that a message shows."""
        value = self.evaluator.value(self.there(written_out(term, self.operators)))
        if value is None or isinstance(value, Fraction):
            return None if value is None else num(value)
        low = from_ball(value.low) if value.high - value.low < _SHARP * abs(value.low) else None
        return None if low is None else num(low * (1 + Fraction(1, 3 * 10**20)))  # so that it isn't shown as exact

    def failure(self, condition: Term) -> str:
        """Why a condition isn't true, as far as balls can tell."""
        if condition.op == "implies" and self.has(condition.args[0], True):
            return self.failure(condition.args[1])
        if condition.op == "and":
            return next((self.failure(part) for part in condition.args if self.has(part, True) is False), "")
        numbers = (t for t in subterms(condition) if not t.is_condition and t.args)
        if not self.has(condition, False):
            return next((f"{t} has no value" for t in numbers if self.has(eq(t, t), True) is False), "")
        comparisons = (t for t in subterms(condition) if t.op in COMPARISONS)
        return ", and ".join(filter(None, map(self.comparison, comparisons)))

    def values(self, condition: Term) -> str:
        """Those of its outermost calls, for where balls can't break a tie."""
        parts = [t for t in subterms(condition) if t.op in ("call", "inverse")]
        outer = (t for t in parts if not any(t in subterms(*other.args) for other in parts))
        found = ((t, self.value(t)) for t in outer if self.has(eq(t, t), True) is not False)
        return _listed({str(t): number(value) for t, value in found if value is not None})

    def comparison(self, condition: Term) -> str:
        """How its sides lie, whether or not it holds."""
        fact = condition if self.has(condition, True) else negate(condition)
        first, second = sorted(fact.args, key=lambda side: not side.has_operator)
        left, right = self.value(first), self.value(second)
        if left is None or right is None or not self.has(fact, True):
            return ""
        *values, gap = contrast(left, right)
        one, other = (
            v if side.op == "num" else f"{side} = {v}" for side, v in zip((first, second), values, strict=True)
        )
        if second.op == "num" and fact.op in ("eq", "ne"):
            return one if fact.op == "eq" else f"{one}, not {other}"
        sign = SIGN[fact.op].replace("<", "<" if first is fact.args[0] else ">")
        return f"{one} {LINKS[sign]} {other}" + f" (a difference of {gap})" * bool(gap)


def _listed(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def counterexample(claim: Claim, finding: Finding) -> str:
    """The operators' formulas, the witness, and the values of both sides there."""
    formulas = example_in(proof_of(finding))
    witness = {name: read_number(value) for name, value in (finding.witness or {}).items()}
    lead = ", ".join(f"{word} {_listed(values)}" for word, values in (("by", formulas), ("at", witness)) if values)
    example = _Example(claim, formulas, witness)
    return ": ".join(filter(None, [lead, example.failure(claim.law) or example.values(claim.law)]))


def contradiction(problem: Problem, finding: Finding) -> str:
    """The assumptions that a proof of False uses, each with the points at which it does."""
    steps = (step for step in steps_of(proof_of(finding)) if isinstance(step, Instantiate))
    uses: dict[Term, list[Instance]] = {}
    for instance in (each for step in steps for each in step.instances if each.of.startswith("assumption")):
        uses.setdefault(problem.assumptions[int(instance.of.split()[1]) - 1], []).append(instance)
    for law, instance in ((law, each) for law, own in uses.items() for each in own if each.at):
        if hole := _hole(problem, substitute(law, {**problem.values, **instance.at})):
            return f"the assumption {as_text(sentence(law))} can't be met{_places(law, [instance])}: {hole}"
    classes = " and ".join(f"{name}={kind}" for name, kind in problem.arbitrary.items())
    whom = f" by any {classes}" * bool(classes) + " for any value in the range" * bool(problem.parameters)
    listing = "; and ".join(as_text(sentence(law)) + _places(law, own) for law, own in uses.items())
    return f"{'these assumptions' if len(uses) > 1 else 'this assumption'} can't be met{whom}: {listing}"


def _places(law: Term, instances: list[Instance]) -> str:
    names = [name for name in POINT_VARIABLES if name in law.variables]
    points = dict.fromkeys(_listed({name: each.at[name] for name in names if name in each.at}) for each in instances)
    places = ("a point that another assumption gives" if CHOSEN in point else point for point in points if point)
    return " and".join(f" at {place}" for place in dict.fromkeys(places))


def _hole(problem: Problem, instance: Term) -> str:
    """A call outside its class's domain, which a comparison can't do without."""
    if instance.op not in COMPARISONS or CHOSEN in str(instance):
        return ""
    needed = defined(written_out(instance.args[0] - instance.args[1], problem.operators))
    for term in (c.args[0] for c in (needed.args if needed.op == "and" else [needed]) if c.op == "valued"):
        kind = problem.arbitrary[name := term.args[0].name]
        if term.op == "call" and Evaluator().truth(domain_of(term, kind)) is False:
            arguments = ", ".join(str(tidy(argument)) for argument in term.args[1:])
            interval = "(0, 1]" if kind == STRICT else "[0, 1]"
            return f"{name}({arguments}) has no value, since {name} takes arguments in {interval} only"
    return ""
