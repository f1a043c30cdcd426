"""Arguments for the rules that trade a claim for others: continuity, a jump, existence, and moving witnesses."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import assert_never

from opcheck.notation.write.checked import Phrase, Words, meaning, worded
from opcheck.notation.write.sentences import Chain, chain, condition_in_words
from opcheck.present.text.proofs.argument import (
    PLAIN_STEP,
    WHOLE,
    Argument,
    Sentence,
    Subproof,
    as_clause,
    listed,
    proving,
)
from opcheck.present.text.proofs.context import Context, Goal
from opcheck.present.text.proofs.narrator import Narrator, conclusion_of, goal_of
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.calculus import derivative, regular
from opcheck.verifier.claims import Claim, stated
from opcheck.verifier.domain import holds
from opcheck.verifier.reductions import approaches, obligations, pinched, reachable
from opcheck.verifier.statements import plain
from opcheck.verifier.steps import (
    EVIDENT,
    Approach,
    Counter,
    Example,
    Exclude,
    Exhibit,
    Instantiate,
    Jump,
    Paste,
    Proof,
    Reduction,
)
from opcheck.verifier.term import (
    COMPARISONS,
    ONE,
    TRUE,
    ZERO,
    Term,
    Z,
    all_of,
    any_of,
    call,
    eq,
    implies,
    le,
    lt,
    ne,
    negate,
    substitute,
    var,
)

Obligations = Iterator[tuple[Claim, Proof]]
OWN_Z = var("the claim's z")  # beside the z of a path, until that is renamed


def told(narrator: Narrator, claim: Claim, step: Reduction) -> Argument:
    parts = zip(obligations(claim, step, narrator.proved), step.parts, strict=True)
    match step:
        case Exhibit():
            return _exhibit(narrator, claim, step, parts)
        case Paste():
            return _paste(narrator, claim, step, parts)
        case Jump():
            return _jump(narrator, claim, step, parts)
        case Exclude():
            return _exclude(narrator, claim, step, parts)
        case Counter():
            return _counter(narrator, claim, step, parts)
        case Approach():
            return _approach(narrator, claim, step, parts)
        case Instantiate() | Example():
            return [PLAIN_STEP]  # of a claim about formulas, which no search proves so
        case _:
            assert_never(step)


def _exclude(narrator: Narrator, claim: Claim, step: Exclude, parts: Obligations) -> Argument:
    (part, proof), body = next(parts), claim.law.args[1]
    misses = any_of(*(substitute(negate(plain(body)), probe) for probe in step.probes))
    goal = goal_of(stated(misses, dict(claim.operators), claim.range, claim.parameters))
    title = ("Whatever z is, ", *worded(misses))
    return _shown(narrator, part, proof, title, Goal(part.statement, goal.reading, goal.labels))


def _counter(narrator: Narrator, claim: Claim, step: Counter, parts: Obligations) -> Argument:
    choice = [Sentence(WHOLE, ("Take ", _placed(step.at)))] if step.at else []
    return [*choice, *_fails_at(narrator, claim, step.at, *next(parts))]


def _approach(narrator: Narrator, claim: Claim, step: Approach, parts: Obligations) -> Argument:
    (part, proof), (limit, limit_proof) = parts
    conditions = all_of(*step.eventually)
    small = listed([(chain(ZERO, "<", Z, "<=", ONE),), *(condition_in_words(tidy(c)) for c in step.eventually)])
    choice = ("Take ", _placed(step.path, OWN_Z), ", with ", Z, " so small that ", Phrase(small, TRUE))
    context = narrator.opening(limit, Goal(TRUE, TRUE))
    starts = listed(filter(None, (_at_the_start(context, condition) for condition in step.eventually)))
    title: Words = ("Every small ", Phrase((lt(0, Z),), TRUE), " will do")
    title += (", since at ", Phrase((eq(Z, 0),), TRUE), " we have ", *starts) if starts else ()
    goal = Goal(limit.statement, TRUE, endings=[(limit.statement, ("this holds",))] * (limit_proof != [EVIDENT]))
    return [
        Sentence(WHOLE, choice),
        *_shown(narrator, limit, limit_proof, title, goal),
        *_fails_at(narrator, claim, step.path, part, proof, all_of(lt(0, Z), holds(conditions))),
    ]


def _at_the_start(context: Context, condition: Term) -> Words:
    """Why a condition holds for small z: the sign of its gap at z = 0, or failing that, of the gap's slope."""
    if Z.name not in condition.variables:
        return worded(condition)
    if condition.op not in ("lt", "le", "ne"):
        return ()
    gap, strictly = condition.args[1] - condition.args[0], ne if condition.op == "ne" else lt
    start = context.simplifier.value(substitute(gap, {Z.name: 0}))
    signed: Words = (strictly(ZERO, start) if start.variables else chain(start, "!=" if strictly is ne else ">", ZERO),)
    try:
        regular(gap, Z.name, 3, True)
    except ValueError:  # it may have a corner, and then the verifier looks at no slope
        return signed
    if context.knows(strictly(ZERO, start)):
        return signed if start.variables else ()
    slope = context.simplifier.value(substitute(derivative(gap, Z.name, 3), {Z.name: 0}))
    vanishes = Phrase((chain(tidy(gap), "=", ZERO), " with the slope "), eq(start, 0))
    rising: Words = (vanishes, chain(slope, "!=" if strictly is ne else ">", ZERO))
    if start is ZERO:
        return rising
    return (Phrase(("either ", *signed, " or ", *rising), any_of(meaning(signed), meaning(rising))),)


def _placed(point: Mapping[str, Term], own_z: Term = Z) -> Phrase:
    """A choice, which asserts nothing."""
    equations = ((Chain((own_z if name == Z.name else var(name), tidy(v)), ("=",)),) for name, v in point.items())
    return Phrase(listed(equations), TRUE)


def _fails_at(
    narrator: Narrator, claim: Claim, point: Mapping[str, Term], part: Claim, proof: Proof, premise: Term = TRUE
) -> Argument:
    law = conclusion_of(claim.law)
    if not claim.is_pointwise or law.op not in COMPARISONS:
        return _shown(narrator, part, proof, ("It fails there",), Goal(part.statement, part.statement), premise)
    reading = substitute(claim.value(negate(law)), point)
    broken = substitute(negate(law), {name: tidy(value) for name, value in point.items()})
    labels = {value: side for value, side in zip(reading.args, broken.args, strict=True) if side.has_operator}
    context = narrator.opening(part, Goal(part.statement, reading, labels, is_stated=True), premise)
    title = ("It fails there, as ", broken, ".")
    return [proving(broken, [Subproof(title, narrator.told(context, proof))], premise)]


def _exhibit(narrator: Narrator, claim: Claim, step: Exhibit, parts: Obligations) -> Argument:
    (part, proof), value = next(parts), step.value
    law = substitute(claim.law.args[1], {Z.name: value})
    goal = goal_of(stated(law, dict(claim.operators), claim.range, claim.parameters))
    argument = narrator.told(narrator.opening(part, replace(goal, statement=part.statement)), proof)
    choice = chain(Z, "=", value)
    return [proving(law, [Sentence(WHOLE, ("Take ", choice)), *argument], meaning((choice,)))]


def _operator(claim: Claim, point: Mapping[str, Term] | None = None) -> Term:
    return call(claim.operators[0][0], *((point or {}).get(name, var(name)) for name in claim.variables))


def _between(low: Term, value: Term, high: Term) -> Term:
    return eq(value, low) if low is high else all_of(le(low, value), le(value, high))


def _bounds(low: Term, label: Term, high: Term) -> Words:
    return (chain(label, "=", tidy(low)) if low is high else chain(tidy(low), "<=", label, "<=", tidy(high)),)


def _shown(narrator: Narrator, part: Claim, proof: Proof, title: Words, goal: Goal, premise: Term = TRUE) -> Argument:
    is_evident = proof == [EVIDENT] and not goal.endings
    argument = [] if is_evident else narrator.told(narrator.opening(part, goal, premise), proof)
    item: Sentence | Subproof = Subproof((*title, "."), argument)
    if not argument:
        item = Sentence(WHOLE, title)
    elif isinstance(last := argument[-1], Sentence) and last.clause == title[-1:] and (why := as_clause(argument[:-1])):
        item = Sentence(WHOLE, (*title, ", as ", *why))
    elif clause := as_clause(argument):
        item = Sentence(WHOLE, (*title, ": ", *clause))
    return [proving(meaning(title), [item], premise)]


def _paste(narrator: Narrator, claim: Claim, step: Paste, parts: Obligations) -> Argument:
    (name, formula), label = claim.operators[0], _operator(claim)
    plan = (
        f"The pieces below cover the domain. On each, {name} lies between bounds, and at each limit point of the "
        f"piece two such bounds are continuous and equal to {name}. That squeezes {name} to its value"
    )
    argument: Argument = [Sentence(WHOLE, (Phrase((plan,), any_of(*(piece.where for piece in step.pieces))),))]
    part, proof = next(parts)
    if proof != [EVIDENT]:
        goal = Goal(part.statement, formula, endings=[(part.statement, ("it has a value, and some piece holds",))])
        argument += _shown(narrator, part, proof, (f"{name} is defined everywhere",), goal)
    for piece in step.pieces:
        where, bounds, body = piece.where, piece.bounds, Argument()
        for (low, high), (part, proof) in zip(bounds, parts, strict=False):
            goal = Goal(part.statement, _between(low, formula, high), {formula: label}, is_stated=True)
            body += _shown(narrator, part, proof, ("There ", *_bounds(low, label, high)), goal, holds(where))
        for (moving, side), (part, proof) in zip(approaches(claim), parts, strict=False):
            endings = [(pinched(formula, low, high, moving), _closing(name, low, high)) for low, high in bounds]
            way = f" as {min(moving)} comes from the {'left' if side < 0 else 'right'}" if side else ""
            goal = Goal(part.statement, formula, endings=endings)
            body += _shown(narrator, part, proof, (f"Take a limit point{way}",), goal, reachable(where, moving, side))
        words = narrator.opening(part, Goal(TRUE, TRUE)).says(where)
        name_of_piece = Phrase(
            ("Piece ", *words, "."), all_of(implies(where, meaning(words)), implies(meaning(words), where))
        )
        argument.append(Subproof(("The whole domain." if where is TRUE else name_of_piece,), body))
    return argument


def _closing(name: str, low: Term, high: Term) -> Words:
    if low is high:
        return tidy(low), f" is continuous there and equal to {name}"
    return tidy(low), " and ", tidy(high), f" are continuous there and equal to {name}"


def _jump(narrator: Narrator, claim: Claim, step: Jump, parts: Obligations) -> Argument:
    point, path, low, high, formula = step.at, step.path, step.low, step.high, claim.operators[0][1]
    (part, proof), along, label = next(parts), substitute(formula, path), _operator(claim, path)
    title = ("For ", chain(ZERO, "<", Z, "<=", ONE), ", ", *_bounds(low, label, high))
    goal = Goal(part.statement, _between(low, along, high), {along: label})
    argument = _shown(narrator, part, proof, title, goal, lt(0, Z))
    part, proof = next(parts)
    simplifier = narrator.opening(part, Goal(TRUE, TRUE)).simplifier
    ends = [substitute(bound, {Z.name: 0}) for bound in (low, high)]
    limits = listed((Phrase((simplifier.value(end),), eq(simplifier.value(end), end)),) for end in ends)
    value = chain(there := _operator(claim, point), "=", simplifier.value(substitute(formula, point)))
    away = Phrase((", away from ",), any_of(lt(there, ends[0]), lt(ends[1], there)))
    title = (f"As z falls to 0, {'this tends' if low is high else 'these bounds tend'} to ", *limits, away, value)
    goal = Goal(part.statement, TRUE, endings=[(part.statement, ("they are apart",))] * (proof != [EVIDENT]))
    return [*argument, *_shown(narrator, part, proof, title, goal)]
