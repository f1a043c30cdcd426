"""Arguments for the claims that are not pointwise: continuity, a jump, and the existence of a neutral element."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import assert_never

from opcheck.notation.write.checked import Phrase, Words, meaning, worded
from opcheck.notation.write.sentences import chain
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
from opcheck.present.text.proofs.context import Goal
from opcheck.present.text.proofs.narrator import Narrator, goal_of
from opcheck.symbolic.tidy import tidy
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
    negate,
    substitute,
    var,
)

Obligations = Iterator[tuple[Claim, Proof]]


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
            return _counter(narrator, step, parts)
        case Instantiate() | Example() | Approach():
            return [PLAIN_STEP]  # of a claim about formulas, which no search proves so
        case _:
            assert_never(step)


def _exclude(narrator: Narrator, claim: Claim, step: Exclude, parts: Obligations) -> Argument:
    (part, proof), body = next(parts), claim.law.args[1]
    misses = any_of(*(substitute(negate(plain(body)), probe) for probe in step.probes))
    goal = goal_of(stated(misses, dict(claim.operators), claim.range, claim.parameters))
    title = ("Whatever z is, ", *worded(misses))
    return _shown(narrator, part, proof, title, Goal(part.statement, goal.reading, goal.labels))


def _counter(narrator: Narrator, step: Counter, parts: Obligations) -> Argument:
    part, proof = next(parts)
    title = ("The claim fails", *(w for v, a in step.at.items() for w in (", with ", tidy(a), " in place of ", var(v))))
    return _shown(narrator, part, proof, title, Goal(part.statement, part.statement))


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
