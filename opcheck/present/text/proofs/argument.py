"""An argument as sentences and cases. It is laid out as paragraphs only after a check of all that it asserts."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from opcheck.notation.write.checked import Assumptions, Phrase, Words, meaning, spelled
from opcheck.notation.write.sentences import Parts, joined
from opcheck.verifier.term import COMPARISONS, FALSE, ONE, TRUE, ZERO, Term, all_of, any_of, var


class Line(NamedTuple):
    depth: int
    parts: Parts
    title: Parts = ()  # stands before the parts, set off


class Sentence(NamedTuple):
    """`lead` says how the clause follows on; it is dropped after "if". Neighbours with a lead in LISTED are joined."""

    lead: str
    clause: Words


class Edge(NamedTuple):
    """An edge that one clause settles. What follows is under the `remaining` conditions."""

    conditions: tuple[Words, ...]  # any one of them
    clause: Words
    remaining: tuple[Words, ...]


class Subcase(NamedTuple):
    conditions: tuple[tuple[Words, ...], ...]  # all of any one group
    body: Argument

    @property
    def condition(self) -> Term:
        return any_of(*(all_of(*map(meaning, group)) for group in self.conditions))


class Subproof(NamedTuple):
    """A claim with an argument of its own, whose assumptions end with it."""

    title: Words
    body: Argument
    opening: str = "We have "


class Scope(NamedTuple):
    """A part of an argument with names or conditions of its own. Its text is that of its body."""

    body: Argument
    given: Term = TRUE
    moving: str = ""  # a variable that takes other values here, at which only `given` is known of it
    definitions: tuple[tuple[Term, Term], ...] = ()


Argument = list[Sentence | Edge | Subcase | Subproof | Scope]
FACT, AGAIN, NOTE, SO, THEN, WHOLE = "Here ", "As before, ", "Note that ", "So ", "Then ", ""
_LISTED = (FACT, AGAIN)
IMPOSSIBLE = Sentence(SO, (Phrase(("this case doesn't occur",), FALSE),))
PLAIN_STEP = Sentence(WHOLE, ("The verifier checked the next step as the certificate has it",))
SIDES = var("one side"), var("the other side")


def proving(claim: Term, body: Argument, given: Term = TRUE) -> Scope:
    """In the body, "both sides" are those of this claim, which is the last that the reader was told."""
    sides = claim.args if claim.op in COMPARISONS else (ONE / ZERO,) * 2
    return Scope(body, given, definitions=tuple(zip(SIDES, sides, strict=True)))


def listed(items: Iterable[Words], link: str = "and") -> Words:
    *first, last = list(dict.fromkeys(items)) or [()]
    has_words = any(isinstance(part, str) for item in (*first, last) for part in spelled(item))
    words = (*joined(", ", first), f"{',' * has_words} {link} ", *last) if first else last
    return (Phrase(words, any_of(*map(meaning, (*first, last)))),) if first and link == "or" else words


def as_clause(argument: Argument) -> Words | None:
    """The whole argument as one clause, if it is that short."""
    sentences = [item for item in argument if isinstance(item, Sentence) and item.lead in (*_LISTED, NOTE, SO)]
    if len(sentences) < len(argument) or not 0 < len(sentences) <= 3:
        return None
    *reasons, last = (sentence.clause for sentence in sentences)
    return (*listed(reasons), ", so ", *last) if reasons else last


def after_edge(edge: Edge, rest: Argument) -> Argument:
    if rest and isinstance(other := rest[0], Edge) and other.clause == edge.clause:
        return [Edge(edge.conditions + other.conditions, edge.clause, edge.remaining + other.remaining), *rest[1:]]
    return [edge, *rest]


def by_cases(arms: Collection[tuple[Words, Argument]]) -> Argument:
    """The conditions leave nothing out. Cases within them become one list, merged where the argument is the same."""
    merged: list[Subcase] = []
    for condition, body in arms:
        inner = [item for item in body if isinstance(item, Subcase)]
        for subcase in inner if len(inner) == len(body) else [Subcase(((),), body)]:
            groups = tuple((condition, *group) for group in subcase.conditions)
            index = next((k for k, other in enumerate(merged) if other.body == subcase.body), None)
            if index is None:
                merged.append(Subcase(groups, subcase.body))
                continue
            others = merged[index].conditions
            is_either_way = len(arms) == 2 and tuple(group[1:] for group in others) == subcase.conditions
            merged[index] = Subcase(subcase.conditions if is_either_way else others + groups, subcase.body)
    return merged[0].body if len(merged) == 1 else list(merged)


def lines_of(argument: Argument, assumptions: Assumptions) -> list[Line]:
    return list(_lines([*_checked(argument, assumptions)]))


def _checked(argument: Argument, assumptions: Assumptions) -> Iterator[Sentence | Edge | Subcase | Subproof]:
    """Read as a referee would, under the conditions that the text states. What fails gives way to the plain step."""
    for item in argument:
        if isinstance(item, Scope):
            inner = assumptions.moving(item.moving) if item.moving else assumptions
            inner = replace(inner, definitions={**inner.definitions, **dict(item.definitions)})
            yield from _checked(item.body, inner.given(item.given))
        elif isinstance(item, Sentence):
            yield item if assumptions.bear_out(item.clause) else PLAIN_STEP
        elif isinstance(item, Subproof):
            body: Argument = [*_checked(item.body, assumptions)]
            yield item._replace(body=body) if assumptions.bear_out(item.title) else PLAIN_STEP
        elif not assumptions.bear_out((_alternatives(item, argument),)):
            yield PLAIN_STEP
            return
        elif isinstance(item, Edge):
            is_true = all(assumptions.given(meaning(edge)).bear_out(item.clause) for edge in item.conditions)
            yield item if is_true else item._replace(clause=("the claim holds, as the certificate has it",))
            assumptions = assumptions.given(all_of(*map(meaning, item.remaining)))
        else:
            yield item._replace(body=[*_checked(item.body, assumptions.given(item.condition))])


def _alternatives(item: Edge | Subcase, argument: Argument) -> Term:
    """That the cases leave nothing out."""
    if isinstance(item, Edge):
        return any_of(*map(meaning, item.conditions), all_of(*map(meaning, item.remaining)))
    return any_of(*(other.condition for other in argument if isinstance(other, Subcase)))


def _lines(argument: Argument, depth: int = 0, title: Words = (), opening: str = "We have ") -> Iterator[Line]:
    """What follows a title starts on its line, and goes on one level deeper."""
    inner = depth + bool(title)
    for is_prose, run in itertools.groupby(argument, lambda item: isinstance(item, Sentence | Edge)):
        items = list(run)
        if is_prose:
            yield Line(depth if title else inner, spelled(_paragraph(items, opening)), spelled(title))
        elif title:
            yield Line(depth, (), spelled(title))
        title, opening = (), ""
        for item in items:
            if isinstance(item, Subcase):
                conditions = joined(", or ", map(listed, item.conditions))
                yield from _lines(item.body, inner, ("Case ", *conditions, "."), THEN)
            elif isinstance(item, Subproof):
                yield from _lines(item.body, inner, item.title, item.opening)


def _paragraph(items: Argument, opening: str) -> Words:
    sentences: list[Words] = []
    remaining: list[Words] = []
    runs = _runs(items)
    for index, item in enumerate(runs):
        if isinstance(item, Edge):
            lead = "Otherwise, if " if remaining else "If "
            sentences.append((lead, *listed(item.conditions, "or"), ", then ", *item.clause))
            remaining += item.remaining
            continue
        lead = opening if opening and item.lead in (FACT, SO) and not sentences else item.lead
        if remaining and index == len(runs) - 1 and lead != WHOLE:
            lead = "Otherwise, "
        elif remaining:
            sentences.append(("Now let ", *listed(remaining)))
            lead = THEN if lead in (FACT, SO) else lead
        elif lead in (FACT, SO) and sentences and sentences[-1][1] == "Let ":
            lead = THEN
        elif lead == FACT and sentences:
            lead = "Also, "
        elif lead == SO and sentences and sentences[-1][0] == SO:
            lead = "Hence "
        is_a_sentence = isinstance(spelled(item.clause)[0], str)
        sentences.append((FACT if lead == "We have " and is_a_sentence else lead, *item.clause))
        remaining = []
    sentences += [("Now let ", *listed(remaining))] if remaining else []
    return (*joined(". ", sentences), ".")


def _runs(items: Argument) -> Sequence[Sentence | Edge]:
    runs: list[Sentence | Edge] = []
    for lead, run in itertools.groupby(items, lambda item: item.lead if isinstance(item, Sentence) else None):
        prose = [item for item in run if isinstance(item, Sentence | Edge)]
        runs += [Sentence(lead, listed(item.clause for item in prose))] if lead in _LISTED else prose
    return runs
