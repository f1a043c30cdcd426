"""Divide a range by conditions on all its parameters. A failed attempt at a proof corrects the next chart."""

from collections.abc import Callable, Iterator, Sequence

from opcheck.engine.region_parts import TASKS, Parts
from opcheck.engine.rounds import QUICK, ROUNDS, THOROUGH, Round
from opcheck.engine.schedule import Inquiry
from opcheck.search.regions.guesses import Chart, Fault, Lead
from opcheck.symbolic.rationals import to_place
from opcheck.verifier.partition import Part
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import Term, all_of

_CHARTS = 12  # at one level of effort
_LEVELS = (QUICK, THOROUGH, None, None, THOROUGH, ROUNDS["analytic"])  # None cuts the open parts, and tries each piece


def charted(parts: Parts, stated: Term | None, earlier: Chart, leads: Sequence[Lead] = ()) -> Chart:
    return parts.whole.call("chart", parts.suspects, earlier, stated, leads, share=1 / 2, module=TASKS) or earlier


class SpaceMapper:
    def __init__(self, parts: Parts, chart: Chart, stated: Term | None, report: Callable[[int, int], None]) -> None:
        self.parts, self.chart, self.stated, self.report = parts, chart, stated, report
        self.holding: dict[Term, Inquiry] = {}
        self.failing: dict[Fault, Inquiry] = {}
        self.cuts: dict[Term, list[Term]] = {}  # the pieces of a part that wasn't settled as one

    def stages(self) -> Iterator[list[Part]]:
        """The parts, after each level of effort that leaves some open. It goes on while a search was cut short."""
        rounds: Sequence[Round] = QUICK
        for level in _LEVELS:
            if level is None:
                self._cut()
            rounds = level or QUICK
            for _ in range(_CHARTS):
                if not self.parts.clock.left or not self._corrected(rounds):
                    break
            yield self._parts()
        for inquiry in filter(self._is_open, map(self._inquiry, self._sound())):
            inquiry.clock = self.parts.clock
            inquiry.persist(self.parts.suspects, rounds, until_refuted=True)
        yield self._parts()

    def _sound(self, conditions: Sequence[Term] | None = None) -> list[Term]:
        given = self.chart.sound if conditions is None else conditions
        return [piece for each in given for piece in (self._sound(self.cuts[each]) if each in self.cuts else [each])]

    def _inquiry(self, condition: Term) -> Inquiry:
        return self.holding.setdefault(condition, self.parts.within(condition))

    def _is_open(self, inquiry: Inquiry) -> bool:
        return self.parts.is_open(self.parts.part(inquiry))

    def _parts(self) -> list[Part]:
        """Those of the latest chart, and if one is open, whatever else was settled on the way."""
        failing = [self.failing.setdefault(f, self.parts.within(f.condition)) for f in self.chart.needed]
        current = [*map(self._inquiry, self._sound()), *failing]
        if not self.chart.is_finished or any(map(self._is_open, current)):
            current += [each for each in self.holding.values() if each not in current and not self._is_open(each)]
        return list(map(self.parts.part, current))

    def _corrected(self, rounds: Sequence[Round]) -> bool:
        """Attempt every open part of the chart, and say whether that has led to a new one."""
        refused = self._refused(rounds[-1])
        leads = [] if refused else [lead for condition in self._sound() for lead in self._leads(condition, rounds)]
        earlier = self.chart._replace(refused=(*self.chart.refused, *refused))
        if not leads and not refused and self.chart.is_finished:
            return False
        before, self.chart = self.chart, charted(self.parts, self.stated, earlier, leads)
        return self.chart != before

    def _leads(self, condition: Term, rounds: Sequence[Round]) -> Iterator[Lead]:
        if self._is_open(inquiry := self._inquiry(condition)):
            inquiry.clock = self.parts.clock.part(share=1 / 2)
            self.parts.attempt(inquiry, rounds)
            self._tell()
        for name in self.parts.suspects:
            if (witness := inquiry.finding(name).witness) is not None:
                yield name, to_place({v: read_number(text) for v, text in witness.items()})

    def _refused(self, how: Round) -> list[Fault]:
        """The faults of the chart that are newly seen not to be proved."""
        refused = []
        for fault in self.chart.needed:
            if self._is_open(inquiry := self.failing.setdefault(fault, self.parts.within(fault.condition))):
                inquiry.clock = self.parts.clock.part(share=1 / 2)
                each = how._replace(work=how.work // max(1, 2 * len(fault.steps) - 1))
                is_denied = self.parts.denied(inquiry, [(fault.name, step) for step in fault.steps], each)
                refused += [] if is_denied or fault in self.chart.refused else [fault]
                self._tell()
        return refused

    def _cut(self) -> None:
        for condition in self._sound():
            if self._is_open(inquiry := self._inquiry(condition)):
                inquiry.clock = self.parts.clock
                if sides := inquiry.call("sides", share=1 / 4, module=TASKS):
                    self.cuts[condition] = [all_of(condition, side) for side in sides]

    def _tell(self) -> None:
        inquiries = [*map(self.holding.get, self._sound()), *map(self.failing.get, self.chart.needed)]
        self.report(sum(1 for each in inquiries if each and not self._is_open(each)), len(inquiries))
