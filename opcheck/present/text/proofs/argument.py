"""An argument as sentences and cases, and its layout as indented paragraphs."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from opcheck.notation.write.sentences import Parts, joined


class Line(NamedTuple):
    depth: int
    parts: Parts
    title: Parts = ()  # stands before the parts, set off


class Sentence(NamedTuple):
    """`lead` says how the clause follows on; it is dropped after "if". Neighbours with a lead in LISTED are joined."""

    lead: str
    clause: Parts


class Aside(NamedTuple):
    """An edge that one clause settles. What follows is under the `remaining` conditions."""

    conditions: tuple[Parts, ...]  # any one of them
    clause: Parts
    remaining: tuple[Parts, ...]


class Branch(NamedTuple):
    conditions: tuple[tuple[Parts, ...], ...]  # all of any one group
    body: Argument


class Digression(NamedTuple):
    """A claim with an argument of its own, whose assumptions end with it."""

    title: Parts
    body: Argument
    opening: str = "We have "


Argument = list[Sentence | Aside | Branch | Digression]
FACT, AGAIN, NOTE, SO, THEN, WHOLE = "Here ", "As before, ", "Note that ", "So ", "Then ", ""
_LISTED = (FACT, AGAIN)
IMPOSSIBLE = Sentence(SO, ("this case doesn't occur",))


def listed(items: Iterable[Parts], link: str = "and") -> Parts:
    *first, last = list(dict.fromkeys(items)) or [()]
    has_words = any(isinstance(part, str) for item in (*first, last) for part in item)
    return (*joined(", ", first), f"{',' * has_words} {link} ", *last) if first else last


def as_clause(argument: Argument) -> Parts | None:
    """The whole argument as one clause, if it is that short."""
    sentences = [item for item in argument if isinstance(item, Sentence) and item.lead in (*_LISTED, NOTE, SO)]
    if len(sentences) < len(argument) or not 0 < len(sentences) <= 3:
        return None
    *reasons, last = (sentence.clause for sentence in sentences)
    return (*listed(reasons), ", so ", *last) if reasons else last


def after_aside(aside: Aside, rest: Argument) -> Argument:
    if rest and isinstance(other := rest[0], Aside) and other.clause == aside.clause:
        return [Aside(aside.conditions + other.conditions, aside.clause, aside.remaining + other.remaining), *rest[1:]]
    return [aside, *rest]


def by_cases(arms: Iterable[tuple[Parts, Argument]]) -> Argument:
    """For a condition and its opposite. Cases within them become one list, merged where the argument is the same."""
    merged: list[Branch] = []
    for condition, body in arms:
        inner = [item for item in body if isinstance(item, Branch)]
        for branch in inner if len(inner) == len(body) else [Branch(((),), body)]:
            groups = tuple((condition, *group) for group in branch.conditions)
            index = next((k for k, other in enumerate(merged) if other.body == branch.body), None)
            if index is None:
                merged.append(Branch(groups, branch.body))
                continue
            is_either_way = tuple(group[1:] for group in merged[index].conditions) == branch.conditions
            merged[index] = Branch(
                branch.conditions if is_either_way else merged[index].conditions + groups, branch.body
            )
    return merged[0].body if len(merged) == 1 else list(merged)


def lines_of(argument: Argument, depth: int = 0, title: Parts = (), opening: str = "We have ") -> Iterator[Line]:
    """What follows a title starts on its line, and goes on one level deeper."""
    inner = depth + bool(title)
    for is_prose, run in itertools.groupby(argument, lambda item: isinstance(item, Sentence | Aside)):
        items = list(run)
        if is_prose:
            yield Line(depth if title else inner, _paragraph(items, opening), title)
        elif title:
            yield Line(depth, (), title)
        title, opening = (), ""
        for item in items:
            if isinstance(item, Branch):
                conditions = joined(", or ", map(listed, item.conditions))
                yield from lines_of(item.body, inner, ("Case ", *conditions, "."), THEN)
            elif isinstance(item, Digression):
                yield from lines_of(item.body, inner, item.title, item.opening)


def _paragraph(items: Argument, opening: str) -> Parts:
    sentences: list[Parts] = []
    remaining: list[Parts] = []
    runs = _runs(items)
    for index, item in enumerate(runs):
        if isinstance(item, Aside):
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
        sentences.append((lead, *item.clause))
        remaining = []
    sentences += [("Now let ", *listed(remaining))] if remaining else []
    return (*joined(". ", sentences), ".")


def _runs(items: Argument) -> Sequence[Sentence | Aside]:
    runs: list[Sentence | Aside] = []
    for lead, run in itertools.groupby(items, lambda item: item.lead if isinstance(item, Sentence) else None):
        prose = [item for item in run if isinstance(item, Sentence | Aside)]
        runs += [Sentence(lead, listed(item.clause for item in prose))] if lead in _LISTED else prose
    return runs
