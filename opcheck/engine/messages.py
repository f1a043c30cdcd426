"""What a confirmed witness shows, with the values of both sides. The words follow the statement's shape."""

from collections.abc import Mapping
from typing import assert_never

from opcheck.engine.inside import witness_inside
from opcheck.engine.theorem_messages import LINKS, counterexample
from opcheck.notation.read.cases import UNDEFINED
from opcheck.notation.write.checked import Assumptions, Phrase, Words, samples, spelled, worded
from opcheck.notation.write.sentences import SIGN, Chain, as_text, for_all, joined, sentence
from opcheck.notation.write.values import contrast, number, reads_as
from opcheck.symbolic.tidy import tidy
from opcheck.verifier import findings
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import own_domain
from opcheck.verifier.findings import Finding, proof_of
from opcheck.verifier.printer import show
from opcheck.verifier.statements import plain, truth_condition
from opcheck.verifier.steps import Exclude, Jump, Reduction, reduction_of
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import (
    FALSE,
    ONE,
    X2,
    Y2,
    ZERO,
    Term,
    X,
    Y,
    Z,
    all_of,
    any_of,
    call,
    conjuncts,
    eq,
    le,
    lt,
    make,
    ne,
    negate,
    substitute,
    subterms,
    var,
)
from opcheck.verifier.witness import truth_at

Point = Mapping[str, Term]
PLAIN_REASON = "the claim fails"
INSIDE_TOO = ". It fails inside too: "
_SYMMETRY = eq(call("G", X, Y), call("G", Y, X))  # a pair may well lack it
_NO_CAUSE = Phrase((), FALSE)  # an operation that always has a value is never to blame
_GMP = call("T", X, call("I", X, Y))


def described(claim: Claim, finding: Finding) -> Finding:
    if finding.witness is None:
        return finding
    if claim.is_abstract:
        return findings.worded(finding, counterexample(claim, finding))
    witness = {name: read_number(value) for name, value in finding.witness.items()}
    message = describe(claim, witness, reduction_of(proof_of(finding)))
    is_fault = claim.is_pointwise and finding.proof is None and claim.law is not _SYMMETRY
    if is_fault and (inside := witness_inside(claim, witness)):
        message += f"{INSIDE_TOO}{describe(claim, inside)}"
    return findings.worded(finding, message)


def describe(claim: Claim, witness: Point, step: Reduction | None = None) -> str:
    """The reason is checked at the witness. If it fails there, only the witness is given."""
    example = _Counterexample(claim, witness)
    if isinstance(step, Jump):
        words = example.given + example.jump(step)
    elif isinstance(step, Exclude):
        misses = any_of(*(substitute(negate(plain(claim.law.args[1])), probe) for probe in step.probes))
        words = (
            *example.given,
            Phrase(("no z in [0, 1] has ", *sentence(claim.law.args[1]), for_all(claim.law)), misses),
        )
    elif not claim.is_pointwise:
        words = example.given + example.hole(call(claim.operators[0][0], *example.arguments))
    else:
        words = example.failure(claim.law)
    is_true = Assumptions(example.operators, samples(range(1 if step is None else 8), witness)).bear_out(words)
    return as_text(spelled(words if is_true else (*example.where(" "), PLAIN_REASON)))


def _calls(term: Term) -> list[Term]:
    return [part for part in subterms(term) if part.op == "call"]


def _value(term: Term, text: str) -> Phrase:
    return Phrase((text,), reads_as(term, text))


def _equation(term: Term, text: str) -> Phrase:
    return Phrase((term, f" = {text}"), reads_as(term, text))


def _link(first: Term, sign: str, second: Term, words: str = "") -> Phrase:
    return Phrase((words or f" {LINKS[sign]} ",), *Chain((first, second), (sign,)).relations)


def _gap(first: Term, second: Term, text: str, before: str = " by ", after: str = "") -> Words:
    return (before, _value(make("abs", first - second), text), after) if text else ()


def _sign(comparison: Term, is_flipped: bool) -> str:
    return SIGN[comparison.op].replace("<", ">" if is_flipped else "<")


class _Counterexample:
    def __init__(self, claim: Claim, witness: Point) -> None:
        self.claim, self.witness, self.operators = claim, witness, dict(claim.operators)
        self.given: Words = ("for ", *self.place(*claim.parameters), ", ") if claim.parameters else ()
        self.arguments = [X, Y] if "y" in claim.variables else [X]

    def place(self, *names: str) -> Words:
        return joined(", ", ((Chain((var(name), self.witness[name]), ("=",)),) for name in names))

    def where(self, after: str) -> Words:
        return ("at ", *self.place(*self.claim.variables, *self.claim.parameters), after) if self.witness else ()

    def truth(self, condition: Term) -> bool | None:
        """None where it is undefined."""
        return next(
            (o for o in (True, False) if truth_at(truth_condition(condition, self.operators, o), self.witness)), None
        )

    def has_value(self, term: Term) -> bool:
        return self.truth(term if term.is_condition else eq(term, term)) is not None

    def value(self, term: Term) -> Term:
        return substitute(self.claim.value(term), self.witness)

    def values(self, condition: Term) -> Words:
        return joined(", ", ((_equation(c, number(self.value(c))),) for c in _calls(condition) if self.has_value(c)))

    def named(self, term: Term) -> Term:
        """With the witness's coordinates in place of the variables."""
        if term.op != "call":
            return substitute(term, self.witness)
        return make("call", *(self.named(a) if _calls(a) or not a.args else tidy(self.value(a)) for a in term.args))

    def failure(self, condition: Term) -> Words:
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
        denial, values = Phrase(("the condition does not hold",), negate(plain(condition))), self.values(condition)
        return (*self.where(" "), denial, *((": ", *values) if values else ()))

    def comparison(self, condition: Term) -> Words:
        # The side that is about an operator leads, and of two such the one at x and y.
        first, second = sorted(condition.args, key=lambda side: (not _calls(side), len(side.variables & {"x2", "y2"})))
        sign = _sign(negate(condition), first is condition.args[0])
        left, right, gap = contrast(self.value(first), self.value(second))
        link, apart = _link(first, sign, second), _gap(first, second, gap, " (a difference of ", ")")
        if idiom := self.idiom(first, sign, second, left, right, gap):
            return idiom
        lead = (*self.given, _equation(self.named(first), left))
        if first.op == "call" and second.op == "call":
            return (*lead, link, _equation(self.named(second), right), *apart)
        if first.op == "call" and not second.args and sign == "!=":
            return (*lead, link, "should be ", _value(second, right), *apart)
        if first.op == "call" and second.op == "num" and sign in ("<", ">"):
            link = _link(first, sign, second, f", which is {'below' if sign == '<' else 'above'} ")
            return (*lead, link, _value(second, right), *_gap(first, second, gap))
        one, other = (
            (_value if side.op == "num" else _equation)(side, v) for side, v in ((first, left), (second, right))
        )
        return (*self.where(": "), one, link, other, *apart)

    def idiom(self, first: Term, sign: str, second: Term, left: str, right: str, gap: str) -> Words:
        """The field's own words for a few statements."""
        if (first, sign, second) == (_GMP, ">", Y):
            link = _link(first, sign, second, ", which exceeds y")
            return (*self.where(" "), "the GMP is ", _value(first, left), link, *_gap(first, second, gap))
        if (first, sign, second) == (_GMP, ">", substitute(_GMP, {"x": X2})):
            fall = _link(first, sign, second, " the GMP falls"), *_gap(first, second, gap, after=",")
            start = " from ", _value(first, left), " at ", *self.place("x")
            end = " to ", _value(second, right), Phrase((" at x = ", self.witness["x2"]), eq(X2, self.witness["x2"]))
            return ("at ", *self.place("y", *self.claim.parameters), *fall, *start, *end)
        if sign == "<" and second is ZERO and (calls := _calls(first)):
            a, b, c, d = (call(calls[0].args[0].name, *at) for at in ((X2, Y2), (X, Y2), (X2, Y), (X, Y)))
            if first is a - b - c + d and self.truth(all_of(le(X, X2), le(Y, Y2))):
                rectangle = "the rectangle [{x}, {x2}] by [{y}, {y2}] has the negative volume ".format(**self.witness)
                return (*self.given, _link(first, sign, second, rectangle), _value(first, left))
        return ()

    def mismatch(self, one: Term, other: Term) -> Words:
        true, false = (one, other) if self.truth(one) else (other, one)
        if not _calls(true) and false.op == "eq" and _calls(false):
            return (*self.failure(false), ", since ", *worded(true))
        if true.op == "eq" and true.args[0].op == "call" and true.args[1] in (ZERO, ONE) and not _calls(false):
            value = _equation(self.named(true.args[0]), show(true.args[1]))
            wanted = f" but should be {'less' if true.args[1] is ONE else 'more'}, since "
            return (*self.given, value, wanted, *worded(negate(plain(false))))
        if all(side.op in ("lt", "le") for side in (one, other)):
            return (*self.where(": "), *self.order(one), " but ", *self.order(other))
        denial, values = Phrase((*sentence(false), " does not"), negate(plain(false))), self.values(all_of(one, other))
        return (*self.where(": "), *worded(true), " holds but ", denial, *((" (", *values, ")") if values else ()))

    def order(self, inequality: Term) -> Words:
        """How the sides of an inequality lie, whether or not it holds."""
        fact = inequality if self.truth(inequality) else negate(inequality)
        flipped = not _calls(fact.args[0])
        first, second = fact.args[::-1] if flipped else fact.args
        left, right, _ = contrast(self.value(first), self.value(second))
        last = _equation(second, right) if _calls(second) else second
        return _equation(first, left), _link(first, _sign(fact, flipped), second), last

    def hole(self, term: Term) -> Words:
        """Why a statement or a call has no value."""
        part = self.culprit(term)
        if part.op != "call":
            place = (" at ", *self.place(*self.claim.variables)) if self.claim.variables else ()
            return ("the statement is undefined", *place, ": ", self.cause(part))
        arguments = dict(zip("xy", map(self.value, part.args[1:]), strict=False))
        inside, named = _Counterexample(self.claim, {**self.witness, **arguments}), self.named(part)
        undefined = Phrase((named, " is undefined: "), negate(truth_condition(eq(named, named), self.operators)))
        return undefined, inside.cause(inside.culprit(self.operators[part.args[0].name]))

    def culprit(self, term: Term) -> Term:
        """The part of an undefined term that is to blame: all that it needs has a value, and it has none."""
        needed = term.args[term.op == "call" :]
        if term.op == "piecewise":
            reached = ((value, guard) for value, guard in term.pieces if self.truth(guard) is not False)
            needed = next(((guard,) if value is UNDEFINED else (guard, value) for value, guard in reached), ())
        return next((self.culprit(part) for part in needed if not self.has_value(part)), term)

    def cause(self, term: Term) -> Phrase:
        text = show(term) if len(show(term)) <= 80 else f"{show(term)[:76]} ..."
        argument = self.value(term.args[0] if term.args else term)
        match term.op:
            case "piecewise":
                return self.missing_piece(term)
            case "div":
                words: Words = (f"{text} divides by zero",)
            case "log":
                words = (f"{text} takes the logarithm of {number(argument)}",)
            case "pow" if self.truth(lt(argument, 0)):
                words = (f"{text} takes a fractional power of the negative number {number(argument)}",)
            case "pow":
                words = (f"{text} raises 0 to a negative power",)
            case "tan":
                words = (f"{text} has a pole there",)
            case "asin" | "acos":
                words = (f"{text} has the argument {number(argument, 12)}, outside [-1, 1]",)
            case (
                "num"
                | "var"
                | "pi"
                | "add"
                | "mul"
                | "neg"
                | "min"
                | "max"
                | "abs"
                | "exp"
                | "sin"
                | "cos"
                | "atan"
                | "tanh"
            ):
                return _NO_CAUSE
            case "lt" | "le" | "eq" | "ne" | "true" | "false" | "and" | "or" | "not" | "implies" | "equivalent":
                return _NO_CAUSE
            case (
                "operator"
                | "call"
                | "inverse"
                | "generator"
                | "valued"
                | "exists"
                | "continuous"
                | "left-continuous"
                | "right-continuous"
            ):
                return _NO_CAUSE
            case _:
                assert_never(term.op)
        return Phrase(words, self.value(negate(own_domain(term))))

    def missing_piece(self, term: Term) -> Phrase:
        """The guard of a paper's overlapping cases ends each overlap with the two values: see `notation.read.cases`."""
        guard = next((guard for _, guard in term.pieces if self.truth(guard)), None)
        if guard is None:
            unmet = all_of(*(negate(self.value(guard)) for _, guard in term.pieces))
            return Phrase(("no guard of the Piecewise is true there",), unmet)
        for overlap in guard.args if guard.op == "or" else [guard]:
            if (differ := conjuncts([overlap])[-1:]) and differ[0].op == "ne" and self.truth(overlap):
                one, other = differ[0].args
                return Phrase(("two cases apply there and disagree, ", one, " and ", other), self.value(overlap))
        return Phrase(("the formula says so",), self.value(guard))

    def jump(self, step: Jump) -> Words:
        name, at = self.claim.operators[0][0], call(self.claim.operators[0][0], *self.arguments)
        low, high = (substitute(end, {**self.witness, "z": 0}) for end in (step.low, step.high))
        value, is_exact = self.value(at), self.truth(eq(low, high))
        nearest = low if self.truth(lt(value, low)) else high
        here, limit, _ = contrast(value, nearest)
        along = substitute(call(name, *(step.path.get(v.name, v) for v in self.arguments)), self.witness)
        approach = "tends to" if is_exact else f"ends up at {'least' if nearest is low else 'most'}"
        bounded = any_of(le(Z, 0), all_of(le(step.low, along), le(along, step.high)))
        path = Phrase((substitute(along, {Z.name: var("t")}), f" {approach} "), all_of(bounded, ne(at, nearest)))
        size = _gap(at, nearest, number(make("abs", value - nearest)), f"a jump of {'' if is_exact else 'at least '}")
        return (_equation(self.named(at), here), ", but ", path, _value(nearest, limit), " as t falls to 0: ", *size)
