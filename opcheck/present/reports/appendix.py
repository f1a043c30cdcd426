"""The proofs of a section, from the words that each certificate has."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, zip_longest

from opcheck.engine.decisions import Evidence
from opcheck.notation.kind_names import with_article
from opcheck.notation.write.equations import arguments_of
from opcheck.notation.write.sentences import Chain, Parts, condition_in_words, joined, sentence
from opcheck.present.reports.blocks import Block, Steps
from opcheck.present.text import identification as words
from opcheck.present.text.explain import Section, outline
from opcheck.present.text.explain_region import directions
from opcheck.present.text.proofs.argument import Line
from opcheck.present.text.proofs.theorems.overview import Overview
from opcheck.recognition.placing import Case, Placement
from opcheck.verifier.kinds import ADEQUACY
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import FALSE, call, var

Told = Mapping[int, Sequence[Section]]  # by the identity of their evidence
_ROUTINE = {(f"{name}.",) for name in ADEQUACY}  # the titles of the lines that only name a proof's means


def defined(problem: Problem, key: str) -> Chain:
    return Chain((call(problem.symbol(key), *map(var, arguments_of(problem, key))), problem.formulas[key]), ("=",))


def told_of(evidence: Evidence, all_steps: bool) -> list[Section]:
    """A direction whose condition is too long to print is left to the certificate."""
    if isinstance(evidence, Record):
        return outline(evidence, all_steps)
    partition = evidence.partition
    conditions = (partition.sets[each] for each in ("holds", "fails") if partition.sets[each] is not FALSE)
    told = zip(directions(partition, all_steps), conditions, strict=True)
    return [each for each, condition in told if partition.verdict == "proved" or words.is_readable(condition)]


def _within(lines: Sequence[Line]) -> list[Line]:
    return [line._replace(depth=line.depth + 1) for line in lines]


class Appendix:
    def __init__(self, told: Told, all_steps: bool) -> None:
        self.told, self.all_steps, self._shown = told, all_steps, set[int]()

    def proof(self, title: Parts, evidence: Evidence, introduced: str = "") -> list[Block]:
        """`introduced` is an operator whose formula the reader hasn't seen."""
        lead = [Line(0, ("Let ", defined(evidence.problem, introduced), "."))] if introduced else []
        return [Steps((*title, "."), [*lead, *lines])] if (lines := self._lines(evidence)) else []

    def _lines(self, evidence: Evidence) -> list[Line]:
        """Of a refuted claim, one counterexample is enough. The axioms of a pair's operators are known already."""
        sections = [s for s in self.told[id(evidence)] if s.verdict in ("proved", "refuted") and not s.is_routine]
        if not isinstance(evidence, Record):
            lines = (line for each in sections for line in (Line(0, (), (*each.claim, ".")), *_within(each.lines)))
            kept = [line for line in lines if self.all_steps or line.title not in _ROUTINE]
            is_bare = (not a.parts and b.depth == a.depth and len(a.title) == 1 for a, b in pairwise(kept))
            return [line for line, bare in zip_longest(kept, is_bare) if not bare]  # a title of routine lines alone
        if evidence.verdict == "refuted":
            sections = [each for each in sections if each.verdict == "refuted"][:1]
        if [each.name for each in sections] == ["claim"]:
            return sections[0].lines
        titled = ((Line(0, (), (f"{each.name}: ", *each.claim, ".")), *_within(each.lines)) for each in sections)
        return [line for lines in titled for line in lines]

    def placing(self, placement: Placement, case: Case) -> Steps:
        noun, members = words.with_a(placement.noun), words.for_members(case.members)
        if case.verdict == "proved":
            lines = [Line(0, ("Take ", *words.parts_of(case), "."))] if case.parts else []
            lines += (line for evidence in case.evidence for line in self._condition(evidence, case))
            return Steps((f"It is {noun}", *members, "."), lines)
        first, *rest = words.reason(placement, case)
        lines = [Line(0, (str(first)[0].upper() + str(first)[1:], *rest, "."))]
        for evidence in case.evidence:
            if isinstance(evidence, Record) and not case.cause:
                lines += self._necessity(evidence) if self.all_steps else ()
            elif not case.message and not evidence.problem.arbitrary:  # else the reason is the whole argument
                lines += self._lines(evidence)
        return Steps((f"It is not {noun}", *members, "."), lines)

    def _condition(self, evidence: Evidence, case: Case) -> Iterator[Line]:
        """One of the claims that put the subject in a class."""
        problem = evidence.problem
        if not problem.statements:
            symbol, noun = problem.symbol(problem.kinds[0]), with_article(problem.kinds[0])
            yield Line(0, (f"{symbol if symbol in case.parts else 'It'} has the axioms of {noun}.",))
            yield from _within(self._lines(evidence)) if self.all_steps else ()
            return
        unseen = [name for name in problem.formulas if name not in case.parts and name[0] not in "IT"]
        is_wider = not set(problem.parameters) <= set(case.evidence[0].problem.parameters)
        lets: Parts = ("Let ", *condition_in_words(problem.where[-1]), ". ") if is_wider else ()
        for name in unseen:
            lets += ("With ", defined(problem, name), ": ")
        is_false = isinstance(evidence, Record) and evidence.verdict == "refuted"
        yield Line(0, (), (*lets, "It is not so that " * is_false, *sentence(problem.statements[-1]), "."))
        yield from _within([Line(0, ("See above.",))] if id(evidence) in self._shown else self._lines(evidence))
        self._shown.add(id(evidence))

    def _necessity(self, record: Record) -> list[Line]:
        """Why all members of a class have a law. The last assumption, that one is the subject, isn't used."""
        overview = Overview(record)
        members: list[Parts] = [(var(name), f" be {kind}") for name, kind in overview.classes.items()]
        classes = joined(", ", members)
        given = joined("; ", ((f"({name}) ", *statement) for name, statement in overview.assumptions[:-1]))
        return [
            Line(0, ("For the law, let ", *classes, ", and assume: ", *given, ".")),
            *self.told[id(record)][0].lines,
        ]
