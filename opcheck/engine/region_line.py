"""Divide the range of one parameter into intervals and points, in order."""

import itertools
from collections.abc import Iterator

from opcheck.engine.region_parts import TASKS, Parts
from opcheck.engine.rounds import QUICK, THOROUGH
from opcheck.search.regions.guesses import Chart
from opcheck.search.regions.spans import LINE, Span
from opcheck.verifier.partition import Part, status
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import Term, any_of

_SURVEYS = 3
_CUTS = 2  # how often a span that isn't settled in one piece may be divided


class LineMapper:
    def __init__(self, parts: Parts, chart: Chart, ends: list[Term]) -> None:
        self.parts, self.faults, self.ends = parts, chart.needed, ends
        self.name = parts.problem.parameters[0]
        self.faulty: dict[Term, bool] = {}  # values that a proof attempt found out about

    def spans(self) -> list[tuple[Span, Part]]:
        """In order, and covering the range."""
        parts = self.parts
        found = [(LINE, parts.part(parts.whole))]
        # With no suspect, a survey only cuts the range at the values that the problem states.
        stated = parts.whole.call("survey", [], {}, (), [], module=TASKS)
        if stated and parts.problem.statements and parts.is_refuted and not self.ends:
            inside = [span for span, faulty in stated if faulty is not None]
            span = inside[0].through(inside[-1]) if inside else LINE
            if not span.is_point and not parts.is_open(part := self.failing(span, share=1 / 8)):
                return [(span, part)]  # a survey could take faults that grow thin for a boundary
        for turn in range(_SURVEYS):
            known = dict(self.faulty)
            cells = parts.whole.call("survey", parts.suspects, known, self.faults, self.ends, share=1 / 2, module=TASKS)
            if (cells := cells or (None if turn else stated)) is None:
                break
            found = list(self.decided(cells))
            if self.faulty == known or not any(parts.is_open(part) for _, part in found):
                break
        return found

    def decided(self, cells: list[tuple[Span, bool | None]]) -> Iterator[tuple[Span, Part]]:
        for faulty, group in itertools.groupby(cells, key=lambda cell: cell[1]):
            if faulty is not None:  # None lies outside the range
                yield from self.settled([span for span, _ in group], faulty, _CUTS)

    def settled(self, spans: list[Span], faulty: bool, cuts: int) -> Iterator[tuple[Span, Part]]:
        """Decide adjacent spans at once if possible, and otherwise one by one."""
        span = spans[0].through(spans[-1])
        part = self.failing(span) if faulty and not span.is_point else self.holding(span)
        within = self.parts.within(span.condition(self.name))
        if not self.parts.is_open(part) or not self.parts.clock.left:
            yield span, part
        elif len(spans) > 1:
            for each in spans:
                yield from self.settled([each], faulty, cuts)
        elif cuts and not span.is_point and (examples := within.call("examples")):
            pieces = span.cut([examples[0][self.name]])
            middle = len(pieces) - 1 - span.has_high
            for half in filter(None, (pieces[:middle], pieces[middle:])):
                yield from self.settled(half, faulty, cuts - 1)
        else:
            yield span, part

    def holding(self, span: Span) -> Part:
        inquiry = self.parts.within(span.condition(self.name))
        self.parts.attempt(inquiry, (*QUICK, *THOROUGH))
        for name in () if span.is_point else self.parts.suspects:
            if (witness := inquiry.finding(name).witness) is not None:
                self.faulty[read_number(witness[self.name])] = True
        return self.parts.part(inquiry)

    def failing(self, span: Span, share: float = 1 / 2) -> Part:
        inquiry = self.parts.within(span.condition(self.name), share)
        steps = inquiry.call("denials", self.parts.suspects, span, self.faults, share=1 / 2, module=TASKS)
        any(self.parts.denied(inquiry, steps or [], how) for how in (QUICK[1], THOROUGH[1]))
        return self.parts.part(inquiry)

    def merged(self, found: list[tuple[Span, Part]], wanted: str) -> Term:
        """The spans of one status, with neighbours joined."""
        spans: list[Span] = []
        for span in (span for span, part in found if status(self.parts.problem, part) == wanted):
            touches = spans and spans[-1].high is span.low and (spans[-1].has_high or span.has_low)
            spans.append(spans.pop().through(span) if touches else span)
        return any_of(*(span.condition(self.name) for span in spans))
