"""Arguments for the claims that are not pointwise: continuity, a jump, and the existence of a neutral element."""

from collections.abc import Iterator, Mapping
from typing import assert_never

from opcheck.notation.write.sentences import Chain, Parts, chain, sentence
from opcheck.present.text.proofs.argument import (
    WHOLE,
    Argument,
    Digression,
    Sentence,
    as_clause,
    listed,
)
from opcheck.present.text.proofs.narrator import Narrator, aim_of
from opcheck.present.text.proofs.scene import Aim
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.claims import Claim, stated
from opcheck.verifier.domain import holds
from opcheck.verifier.reductions import approaches, obligations, pinched, reachable
from opcheck.verifier.statements import plain
from opcheck.verifier.steps import EVIDENT, Counter, Exclude, Exhibit, Jump, Paste, Proof, Reduction
from opcheck.verifier.term import ONE, TRUE, ZERO, Term, Z, all_of, any_of, call, eq, le, lt, negate, substitute, var

Obligations = Iterator[tuple[Claim, Proof]]


def told(narrator: Narrator, claim: Claim, step: Reduction) -> Argument:
    parts = zip(obligations(claim, step), step.parts, strict=True)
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
        case _:
            assert_never(step)


def _place(point: Mapping[str, Term]) -> Parts:
    return listed((Chain((var(name), tidy(value)), ("=",)),) for name, value in point.items())


def _exclude(narrator: Narrator, claim: Claim, step: Exclude, parts: Obligations) -> Argument:
    (part, proof), body = next(parts), claim.law.args[1]
    misses = any_of(*(substitute(negate(plain(body)), probe) for probe in step.probes))
    aim = aim_of(stated(misses, dict(claim.operators), claim.range, claim.parameters))
    title = ("Whatever z is, ", *sentence(misses))
    return _shown(narrator, part, proof, title, Aim(part.statement, aim.reading, aim.labels))


def _counter(narrator: Narrator, step: Counter, parts: Obligations) -> Argument:
    part, proof = next(parts)
    title = ("The claim fails", *((" at ", *_place(step.at)) if step.at else ()))
    return _shown(narrator, part, proof, title, Aim(part.statement, part.statement))


def _exhibit(narrator: Narrator, claim: Claim, step: Exhibit, parts: Obligations) -> Argument:
    (part, proof), value = next(parts), step.value
    law = substitute(claim.law.args[1], {Z.name: value})
    aim = aim_of(stated(law, dict(claim.operators), claim.range, claim.parameters))
    scene = narrator.opening(part, Aim(part.statement, aim.reading, aim.labels))
    return [Sentence(WHOLE, ("Take ", chain(Z, "=", value))), *narrator.told(scene, proof)]


def _operator(claim: Claim, point: Mapping[str, Term] | None = None) -> Term:
    return call(claim.operators[0][0], *((point or {}).get(name, var(name)) for name in claim.variables))


def _between(low: Term, value: Term, high: Term) -> Term:
    return eq(value, low) if low is high else all_of(le(low, value), le(value, high))


def _bounds(low: Term, label: Term, high: Term) -> Parts:
    return (chain(label, "=", tidy(low)) if low is high else chain(tidy(low), "<=", label, "<=", tidy(high)),)


def _shown(narrator: Narrator, part: Claim, proof: Proof, title: Parts, aim: Aim, *premises: Term) -> Argument:
    if proof == [EVIDENT] and not aim.endings:
        return [Sentence(WHOLE, title)]
    argument = narrator.told(narrator.opening(part, aim, *premises), proof)
    if isinstance(last := argument[-1], Sentence) and last.clause == title[-1:] and (why := as_clause(argument[:-1])):
        return [Sentence(WHOLE, (*title, ", as ", *why))]
    if clause := as_clause(argument):
        return [Sentence(WHOLE, (*title, ": ", *clause))]
    return [Digression((*title, "."), argument)]


def _paste(narrator: Narrator, claim: Claim, step: Paste, parts: Obligations) -> Argument:
    (name, formula), label = claim.operators[0], _operator(claim)
    plan = (
        f"The pieces below cover the domain. On each, {name} lies between bounds, and at each limit point of the "
        f"piece two such bounds are continuous and equal to {name}. That squeezes {name} to its value"
    )
    argument: Argument = [Sentence(WHOLE, (plan,))]
    part, proof = next(parts)
    if proof != [EVIDENT]:
        aim = Aim(part.statement, formula, endings=[(part.statement, ("it has a value, and some piece holds",))])
        argument += _shown(narrator, part, proof, (f"{name} is defined everywhere",), aim)
    for piece in step.pieces:
        where, bounds, body = piece.where, piece.bounds, Argument()
        for (low, high), (part, proof) in zip(bounds, parts, strict=False):
            aim = Aim(part.statement, _between(low, formula, high), {formula: label})
            body += _shown(narrator, part, proof, ("There ", *_bounds(low, label, high)), aim, holds(where))
        for (moving, side), (part, proof) in zip(approaches(claim), parts, strict=False):
            endings = [(pinched(formula, low, high, moving), _closing(name, low, high)) for low, high in bounds]
            way = f" as {min(moving)} comes from the {'left' if side < 0 else 'right'}" if side else ""
            aim = Aim(part.statement, formula, endings=endings)
            body += _shown(narrator, part, proof, (f"Take a limit point{way}",), aim, reachable(where, moving, side))
        scene = narrator.opening(part, Aim(TRUE, TRUE))
        argument.append(
            Digression(("The whole domain.",) if where is TRUE else ("Piece ", *scene.says(where), "."), body)
        )
    return argument


def _closing(name: str, low: Term, high: Term) -> Parts:
    if low is high:
        return tidy(low), f" is continuous there and equal to {name}"
    return tidy(low), " and ", tidy(high), f" are continuous there and equal to {name}"


def _jump(narrator: Narrator, claim: Claim, step: Jump, parts: Obligations) -> Argument:
    point, path, low, high, formula = step.at, step.path, step.low, step.high, claim.operators[0][1]
    (part, proof), along, label = next(parts), substitute(formula, path), _operator(claim, path)
    title = ("For ", chain(ZERO, "<", Z, "<=", ONE), ", ", *_bounds(low, label, high))
    argument = _shown(
        narrator, part, proof, title, Aim(part.statement, _between(low, along, high), {along: label}), lt(0, Z)
    )
    part, proof = next(parts)
    speller = narrator.opening(part, Aim(TRUE, TRUE)).speller
    limits = listed((speller.value(substitute(bound, {Z.name: 0})),) for bound in (low, high))
    value = chain(_operator(claim, point), "=", speller.value(substitute(formula, point)))
    title = (
        "As z falls to 0, ",
        "this tends to " if low is high else "these bounds tend to ",
        *limits,
        ", away from ",
        value,
    )
    aim = Aim(part.statement, TRUE, endings=[(part.statement, ("they are apart",))] * (proof != [EVIDENT]))
    return [*argument, *_shown(narrator, part, proof, title, aim)]
