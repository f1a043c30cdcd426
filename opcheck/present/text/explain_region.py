"""A region's proof in words: that its condition is sufficient, and that it is necessary."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from opcheck.engine.messages import described
from opcheck.notation.kind_names import with_article
from opcheck.notation.write.sentences import Parts, condition_in_words, sentence
from opcheck.present.text.explain import Section, SectionWriter
from opcheck.present.text.proofs.argument import Line
from opcheck.verifier.findings import THROUGHOUT, Finding, establishes, proof_of
from opcheck.verifier.kinds import LETTERS
from opcheck.verifier.partition import Part, Partition, evidence, status, unworded
from opcheck.verifier.problems import Problem, in_proof_order
from opcheck.verifier.steps import EVIDENT
from opcheck.verifier.term import FALSE, TRUE, Term, make, negate

_OF_THE_PAIR = ("TC", "MTC")


def outcome(problem: Problem, holds: bool) -> str:
    """That the claims hold, or don't, as a clause."""
    if problem.statements:
        return "the claim holds" if holds else "the claim fails"
    what = "adequate" if problem.is_pair else with_article(problem.kinds[0])
    return f"{'the pair' if problem.is_pair else LETTERS[problem.kinds[0]]} is {'' if holds else 'not '}{what}"


def directions(partition: Partition, all_steps: bool = False) -> list[Section]:
    teller = _Teller(partition, all_steps)
    sections = [teller.direction(wanted) for wanted in ("holds", "fails") if partition.sets[wanted] is not FALSE]
    yes, no, rest = partition.sets.values()
    if rest is FALSE and FALSE not in (yes, no) and no is not negate(yes):
        sections[-1].lines.extend(teller.nothing_is_left())
    return [section._replace(withheld=teller.withheld) for section in sections]


def _under(title: Parts, lines: Iterable[Line], words: Parts = ()) -> list[Line]:
    return [Line(0, words, title), *(line._replace(depth=line.depth + 1) for line in lines)]


class _Teller:
    def __init__(self, partition: Partition, all_steps: bool) -> None:
        self.partition, self.problem, self.all_steps = partition, partition.problem, all_steps
        self.writer, self.withheld = SectionWriter(self.problem, partition.example, all_steps), list[Term]()

    def direction(self, wanted: str) -> Section:
        problem, condition = self.problem, self.partition.sets[wanted]
        parts = [part for part in self.partition.parts if status(problem, part) == wanted]
        clause = outcome(problem, wanted == "holds")
        claim: Parts = ("If ", *condition_in_words(condition), f", then {clause}")
        if condition is TRUE:
            claim = (f"For every value in the range, {clause}",)
        general = {
            name: finding
            for part in parts
            for name, finding in evidence(problem, part).items()
            if establishes(finding, problem.claim(name), "proved")
        }
        lines = list(self._properties(problem, general))
        if general and any(evidence(problem, part).keys() - general.keys() for part in parts):
            lines = _under(("On the whole range.",), lines)
        is_one = [part.condition for part in parts] == [condition]
        lines += [] if is_one else self._cases(wanted, parts)
        for number, part in enumerate(parts, 1):
            own = {name: finding for name, finding in evidence(problem, part).items() if name not in general}
            told = self._properties(problem.within(part.condition), own)
            title = ("Case", f" {number}" * (len(parts) > 1), ": ", *condition_in_words(part.condition), ".")
            if own and is_one and general:
                lines += _under(("Under the condition.",), told)
            elif own:
                lines += told if is_one or part.condition is TRUE else _under(title, told)
        return Section("Sufficiency" if wanted == "holds" else "Necessity", "proved", claim, lines or [_NO_VALUE])

    def _cases(self, wanted: str, parts: list[Part]) -> list[Line]:
        if any(part.condition is TRUE for part in parts):
            return []
        title = f"These values all lie in {'the case' if len(parts) == 1 else 'one of the cases'} below."
        return self._covered(wanted, (title,))

    def nothing_is_left(self) -> list[Line]:
        yes, no = (condition_in_words(self.partition.sets[each]) for each in ("holds", "fails"))
        return self._covered("undecided", ("Every value in the range has ", *yes, ", or else ", *no, "."))

    def _covered(self, wanted: str, title: Parts) -> list[Line]:
        finding = self.partition.covers.get(wanted)
        if finding is None or wanted == "undecided" and not self.all_steps or proof_of(finding) == [EVIDENT]:
            return [Line(0, title)]
        partition, claim = self.partition, self.partition.cover(wanted)
        if wanted != "undecided":  # it is told as the implication that it is
            cases = unworded(self.problem, partition.parts, partition.sets, wanted)
            claim = replace(claim, law=make("implies", partition.sets[wanted], cases))
        lines, withheld = self.writer.plainly(claim, proof_of(finding))
        self.withheld += withheld
        return _under(title, lines)

    def _properties(self, problem: Problem, findings: dict[str, Finding]) -> Iterator[Line]:
        for name in in_proof_order(tuple(name for name in problem.properties if name in findings)):
            finding, claim = findings[name], problem.claim(name)
            is_routine = problem.is_pair and name not in _OF_THE_PAIR and not self.all_steps
            if establishes(finding, claim, THROUGHOUT):
                lines, withheld = self.writer.plainly(claim, proof_of(finding))
            else:
                is_routine &= finding.verdict == "proved"
                section = self.writer.section(problem, name, described(claim, finding), is_routine)
                lines, withheld = section.lines, list(section.withheld)
            self.withheld += withheld
            label = "The claim" if name == "claim" else name.replace("lemma", "Lemma")
            title = (
                f"{label} {'holds' if finding.verdict == 'proved' else 'fails'}: ",
                *sentence(problem.laws[name]),
                ".",
            )
            if len(problem.properties) == 1:
                yield from lines
            elif is_routine and finding.verdict == "proved":
                yield Line(0, lines[0].parts, (f"{label}.",))
            else:
                yield from _under(title if finding.verdict == "proved" else (f"{label} fails.",), lines)


_NO_VALUE = Line(0, ("No value in the range meets the condition.",))
