"""What a confirmed witness shows, with the values of both sides. The words follow the statement's shape."""

from collections.abc import Mapping

from opcheck.notation.read.cases import UNDEFINED
from opcheck.notation.write.sentences import as_text, for_all, sentence
from opcheck.notation.write.values import contrast, number
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.findings import Finding, proof_of, worded
from opcheck.verifier.printer import show
from opcheck.verifier.statements import truth_condition
from opcheck.verifier.steps import Exclude, Jump, Reduction, reduction_of
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import (
    ONE,
    X2,
    Y2,
    ZERO,
    Term,
    X,
    Y,
    Z,
    any_of,
    call,
    conjuncts,
    eq,
    lt,
    make,
    negate,
    substitute,
    subterms,
)
from opcheck.verifier.witness import truth_at

Point = Mapping[str, Term]
_GMP = call("T", X, call("I", X, Y))
_LINKS = {"lt": ("is at least", "is at most"), "le": ("exceeds", "is less than")}  # of a false comparison


def described(claim: Claim, finding: Finding) -> Finding:
    if finding.witness is None:
        return finding
    witness = {name: read_number(value) for name, value in finding.witness.items()}
    return worded(finding, describe(claim, witness, reduction_of(proof_of(finding))))


def describe(claim: Claim, witness: Point, step: Reduction | None = None) -> str:
    scene = _Scene(claim, witness)
    if isinstance(step, Jump):
        return scene.given + scene.jump(step)
    if isinstance(step, Exclude):
        return f"{scene.given}no z in [0, 1] has {_relation(claim.law.args[1])}{for_all(claim.law)}"
    if not claim.is_pointwise:
        return scene.given + scene.hole(call(claim.operators[0][0], *scene.arguments))
    return scene.failure(claim.law)


def _relation(condition: Term) -> str:
    return as_text(sentence(condition))


def _assignments(witness: Point, names: tuple[str, ...]) -> str:
    return ", ".join(f"{name} = {show(witness[name])}" for name in names)


def _calls(term: Term) -> list[Term]:
    return [part for part in subterms(term) if part.op == "call"]


def _by(gap: str) -> str:
    return f" by {gap}" if gap else ""


def _apart(gap: str) -> str:
    return f" (a difference of {gap})" if gap else ""


class _Scene:
    def __init__(self, claim: Claim, witness: Point) -> None:
        self.claim, self.witness = claim, witness
        self.given = f"for {_assignments(witness, claim.parameters)}, " if claim.parameters else ""
        self.where = f"at {_assignments(witness, (*claim.variables, *claim.parameters))} " if witness else ""
        self.before_formula = f"{self.where.rstrip()}: " if witness else ""
        self.arguments = [X, Y] if "y" in claim.variables else [X]

    def truth(self, condition: Term) -> bool | None:
        """None where it is undefined."""
        met = (truth_at(truth_condition(condition, dict(self.claim.operators), o), self.witness) for o in (True, False))
        return next((outcome for outcome, is_met in zip((True, False), met, strict=False) if is_met), None)

    def value(self, term: Term) -> Term:
        return substitute(self.claim.value(term), self.witness)

    def named(self, term: Term) -> str:
        """With the witness's coordinates in place of the variables."""
        if term.op != "call":
            return show(substitute(term, self.witness))
        arguments = (self.named(a) if _calls(a) or not a.args else show(tidy(self.value(a))) for a in term.args[1:])
        return f"{term.args[0]}({', '.join(arguments)})"

    def failure(self, condition: Term) -> str:
        """Why a condition isn't true."""
        if condition.op == "implies" and self.truth(condition.args[0]):
            return self.failure(condition.args[1])
        if condition.op == "and":
            return self.failure(min(condition.args, key=lambda c: {False: 0, None: 1, True: 2}[self.truth(c)]))
        if self.truth(condition) is None:
            return self.given + self.hole(condition)
        if condition.op == "equivalent":
            return self.mismatch(*condition.args)
        if condition.op in ("eq", "le", "lt"):
            return self.comparison(condition)
        values = [f"{show(c)} = {number(self.value(c))}" for c in _calls(condition) if self.truth(eq(c, c))]
        return f"{self.where}the condition does not hold" + (f": {', '.join(values)}" if values else "")

    def comparison(self, condition: Term) -> str:
        # The side that is about an operator leads, and of two such the one at x and y.
        flipped = condition.args != tuple(
            sorted(condition.args, key=lambda side: (not _calls(side), len(side.variables & {"x2", "y2"})))
        )
        first, second = condition.args[::-1] if flipped else condition.args
        left, right, gap = contrast(self.value(first), self.value(second))
        link = "but" if condition.op == "eq" else _LINKS[condition.op][flipped]
        if idiom := self.idiom(condition.op, first, second, flipped):
            return idiom.format(left=left, right=right, by=_by(gap), apart=_apart(gap), fall=f" by {gap}," * bool(gap))
        if first.op == "call" and second.op == "call":
            return f"{self.given}{self.named(first)} = {left} {link} {self.named(second)} = {right}{_apart(gap)}"
        if first.op == "call" and not second.args and condition.op == "eq":
            return f"{self.given}{self.named(first)} = {left} but should be {right}{_apart(gap)}"
        if first.op == "call" and second.op == "num" and condition.op == "le":
            side = "below" if flipped else "above"
            return f"{self.given}{self.named(first)} = {left}, which is {side} {right}{_by(gap)}"
        one, other = (f"{show(side)} = " * (side.op != "num") + v for side, v in ((first, left), (second, right)))
        return f"{self.before_formula}{one} {link} {other}{_apart(gap)}"

    def idiom(self, op: str, first: Term, second: Term, flipped: bool) -> str | None:
        """The field's own words for a few statements."""
        point = {name: show(value) for name, value in self.witness.items()}
        if (op, first, second, flipped) == ("le", _GMP, Y, False):
            return f"{self.where}the GMP is {{left}}, which exceeds y{{by}}"
        if (op, first, second, flipped) == ("le", _GMP, substitute(_GMP, {"x": X2}), False):
            place = _assignments(self.witness, ("y", *self.claim.parameters))
            return (
                f"at {place} the GMP falls{{fall}} from {{left}} at x = {point['x']} to {{right}} at x = {point['x2']}"
            )
        if op == "le" and flipped and show(second) == "0" and (calls := _calls(first)):
            a, b, c, d = (call(calls[0].args[0].name, *at) for at in ((X2, Y2), (X, Y2), (X2, Y), (X, Y)))
            if first is a - b - c + d:
                rectangle = "[{x}, {x2}] by [{y}, {y2}]".format(**point)
                return f"{self.given}the rectangle {rectangle} has the negative volume {{left}}"
        return None

    def mismatch(self, one: Term, other: Term) -> str:
        true, false = (one, other) if self.truth(one) else (other, one)
        if not _calls(true) and false.op == "eq" and _calls(false):
            return f"{self.failure(false)}, since {_relation(true)}"
        if true.op == "eq" and true.args[0].op == "call" and true.args[1] in (ZERO, ONE) and not _calls(false):
            other_value = "less" if true.args[1] is ONE else "more"
            reason = _relation(negate(false))
            return (
                f"{self.given}{self.named(true.args[0])} = {true.args[1]} but should be {other_value}, since {reason}"
            )
        if all(side.op in _LINKS for side in (one, other)):
            return f"{self.before_formula}{self.order(one)} but {self.order(other)}"
        values = ", ".join(f"{show(c)} = {number(self.value(c))}" for c in _calls(make("and", one, other)))
        return (
            f"{self.before_formula}{_relation(true)} holds but {_relation(false)} does not{values and f' ({values})'}"
        )

    def order(self, inequality: Term) -> str:
        """How the sides of an inequality lie, whether or not it holds."""
        fact = inequality if self.truth(inequality) else negate(inequality)
        flipped = not _calls(fact.args[0])
        first, second = fact.args[::-1] if flipped else fact.args
        left, right, _ = contrast(self.value(first), self.value(second))
        link = _LINKS[negate(fact).op][not flipped]
        return f"{first} = {left} {link} {second}" + f" = {right}" * bool(_calls(second))

    def hole(self, term: Term) -> str:
        for each in _calls(term):
            if all(self.truth(eq(a, a)) for a in each.args[1:]) and not self.truth(eq(each, each)):
                at = dict(zip("xy", map(self.value, each.args[1:]), strict=False))
                formula = dict(self.claim.operators)[each.args[0].name]
                return f"{self.named(each)} is undefined: {cause(formula, {**self.witness, **at})}"
        place = f" at {_assignments(self.witness, self.claim.variables)}" if self.claim.variables else ""
        return f"the statement is undefined{place}: {cause(self.claim.value(term), self.witness)}"

    def jump(self, step: Jump) -> str:
        path = step.path
        low, high = (substitute(end, {**self.witness, "z": 0}) for end in (step.low, step.high))
        at = {"x": self.witness.get("x", X), **self.witness}
        value = substitute(self.claim.operators[0][1], self.witness)
        nearest = low if truth_at(lt(value, low), {}) else high
        here, limit, _ = contrast(value, nearest)
        size, exact = number(make("abs", value - nearest)), truth_at(eq(low, high), {})
        name, moving = self.claim.operators[0][0], {**at, Z.name: Term("var", name="t")}
        along = ", ".join(show(substitute(path.get(v.name, v), moving)) for v in self.arguments)
        approach = f"tends to {limit}" if exact else f"ends up {'at least' if nearest is low else 'at most'} {limit}"
        return (
            f"{self.named(call(name, *self.arguments))} = {here}, but {name}({along}) {approach} as t falls to 0: "
            f"a jump of {'' if exact else 'at least '}{size}"
        )


def _disagreement(guard: Term, point: Point) -> str:
    """The guard of a paper's overlapping cases ends each overlap with the two values: see `notation.cases`."""
    for overlap in guard.args if guard.op == "or" else [guard]:
        differ = conjuncts([overlap])[-1:]
        if differ and differ[0].op == "ne" and truth_at(holds(overlap), point):
            return f"two cases apply there and disagree, {' and '.join(map(show, differ[0].args))}"
    return "the formula says so"


def cause(term: Term, point: Point) -> str:
    """Which part of an undefined term is to blame."""
    if term.op == "piecewise":
        for value, guard in term.pieces:
            if truth_at(holds(guard), point):
                return _disagreement(guard, point) if value is UNDEFINED else cause(value, point)
            if not truth_at(holds(guard, False), point):
                return cause(guard, point)
        return "no guard of the Piecewise is true there"
    for part in term.args:
        has_value = any_of(holds(part), holds(part, False)) if part.is_condition else defined(part)
        if not truth_at(has_value, point):
            return cause(part, point)
    text = show(term) if len(show(term)) <= 80 else f"{show(term)[:76]} ..."
    argument = substitute(term.args[0], point)
    match term.op:
        case "div":
            return f"{text} divides by zero"
        case "log":
            return f"{text} takes the logarithm of {number(argument)}"
        case "pow" if truth_at(lt(argument, 0), {}):
            return f"{text} takes a fractional power of the negative number {number(argument)}"
        case "pow":
            return f"{text} raises 0 to a negative power"
        case "tan":
            return f"{text} has a pole there"
    return f"{text} has the argument {number(argument, 12)}, outside [-1, 1]"
