"""What a witness shows, in words and with the values of both sides."""

import re

from opcheck.search.refute import holes
from opcheck.search.refute.rationals import Point
from opcheck.search.refute.values import contrast, number
from opcheck.verifier.claims import AXIOMS, Claim, Problem
from opcheck.verifier.domain import defined
from opcheck.verifier.printer import show
from opcheck.verifier.term import ONE, ZERO, Term, eq, le, lt, substitute
from opcheck.verifier.witness import truth_at

_KINDS = {names[0]: kind for kind, names in AXIOMS.items()}

# What the claim's two sides are called, and the words that join them. F stands for the operator's letter.
_SEMIGROUP = {
    "1": ("F(x, y)", " but ", "F(y, x)"),
    "2": ("F(x, F(y, z))", " but ", "F(F(x, y), z)"),
    "3": ("F(x, y)", " exceeds ", "F(x2, y)"),
}
_TWO_SIDED = {
    **{letter + digit: words for letter in "TS" for digit, words in _SEMIGROUP.items()},
    "I1": ("F(x, y)", " is less than ", "F(x2, y)"),
    "I2": ("F(x, y)", " exceeds ", "F(x, y2)"),
    "N1": ("F(x)", " is less than ", "F(x2)"),
    "EP": ("I(x, I(y, z))", " but ", "I(y, I(x, z))"),
    "CP": ("I(x, y)", " but ", "I(1 - y, 1 - x)"),
    "SYM": ("G(x, y)", " but ", "G(y, x)"),
}
# What the first side is called, and the value that it should have.
_PRESCRIBED = {
    "T4": ("T(x, 1)", lambda x, y: x),
    "S4": ("S(x, 0)", lambda x, y: x),
    "NP": ("I(1, y)", lambda x, y: y),
    "IP": ("I(x, x)", lambda x, y: ONE),
    "I3": ("I(x, y)", lambda x, y: ONE if truth_at(eq(x, y), {}) else ZERO),
    "N2": ("N(x)", lambda x, y: ONE if truth_at(eq(x, 0), {}) else ZERO),
    "C1": ("C(x, y)", lambda x, y: x * y),
}


def describe(claim: Claim, witness: Point, problem: Problem) -> str:
    name, sides = claim.name, [substitute(side, witness) for side in claim.sides]
    where = f"at {_assignments(witness, (*claim.variables, *claim.parameters))} " if witness else ""
    given = f"for {_assignments(witness, claim.parameters)}, " if claim.parameters else ""

    def call(template: str) -> str:
        template = template.replace("F", name[0])
        return re.sub(r"(1 - )?\b([xyz]2?)\b", lambda m: _argument(witness[m[2]], bool(m[1])), template)

    if name in _KINDS:
        value = call("F(x)" if len(claim.variables) == 1 else "F(x, y)")
        return given + value + _out_of_range(claim, witness, problem)
    if name in _TWO_SIDED:
        (first, link, second), (left, right, gap) = _TWO_SIDED[name], contrast(*sides)
        return f"{given}{call(first)} = {left}{link}{call(second)} = {right}{_apart(gap)}"
    if name in _PRESCRIBED:
        label, wanted = _PRESCRIBED[name]
        left, right, gap = contrast(sides[0], wanted(witness.get("x"), witness.get("y")))
        return f"{given}{call(label)} = {left} but should be {right}{_apart(gap)}"
    match name:
        case "TC":
            value, _, gap = contrast(*sides)
            return f"{where}the GMP is {value}, which exceeds y" + _by(gap)
        case "MTC":
            left, right, gap = contrast(*sides)
            fall = f"falls{f' by {gap},' if gap else ''} from {left} at x = {show(witness['x'])}"
            return f"at {_assignments(witness, ('y', *claim.parameters))} the GMP {fall} to {right} at x = {call('x2')}"
        case "OP" if truth_at(le(witness["x"], witness["y"]), {}):
            value, _, gap = contrast(sides[0], ONE)
            return f"{given}{call('I(x, y)')} = {value} but should be 1{_apart(gap)}, since x <= y"
        case "OP":
            return f"{given}{call('I(x, y)')} = 1 but should be less, since x > y"
        case "C2":
            return f"{given}the rectangle {call('[x, x2] by [y, y2]')} has the negative volume {number(sides[0])}"
        case "gmp" | "natural_negation":
            left, right, gap = contrast(*sides)
            derived = call("T(x, I(x, y))" if name == "gmp" else "I(x, 0)")
            return f"{given}{derived} = {left} but the proposed formula gives {right}{_apart(gap)}"
        case "RP":
            below = truth_at(le(sides[0], witness["y"]), {})
            conjunction, implication = contrast(sides[0], witness["y"])[0], contrast(sides[1], witness["z"])[0]
            first, second = ("is at most", "is less than") if below else ("exceeds", "is at least")
            return f"{where}T(x, z) = {conjunction} {first} y but I(x, y) = {implication} {second} z"
    return f"{where}the condition does not hold"


def _assignments(witness: Point, names: tuple[str, ...]) -> str:
    return ", ".join(f"{name} = {show(witness[name])}" for name in names)


def _argument(value: Term, complement: bool) -> str:
    if not complement:
        return show(value)
    return str(1 - value.value) if value.op == "num" else show(1 - value)


def _by(gap: str) -> str:
    return f" by {gap}" if gap else ""


def _apart(gap: str) -> str:
    return f" (a difference of {gap})" if gap else ""


def _out_of_range(claim: Claim, witness: Point, problem: Problem) -> str:
    formula = claim.sides[0]
    if not truth_at(defined(formula), witness):
        text = f" is undefined: {holes.cause(formula, witness)}"
        repaired = holes.repair(problem, _KINDS[claim.name], witness)
        return f"{text}. Its limit fills the hole: {show(repaired)}" if repaired else text
    bound, word = (ZERO, "below") if truth_at(lt(formula, 0), witness) else (ONE, "above")
    value, _, gap = contrast(substitute(formula, witness), bound)
    return f" = {value}, which is {word} {show(bound)}" + _by(gap)
