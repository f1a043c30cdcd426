"""What a report of a region says, whatever its format."""

from opcheck.engine.division import small_letter
from opcheck.notation.write.prose import definitions, parameter_names
from opcheck.notation.write.sentences import Parts, condition_in_words, sentence
from opcheck.present.text.explain_region import directions, outcome
from opcheck.present.text.proofs.argument import Line
from opcheck.present.text.terminal import on_the_stated_condition
from opcheck.verifier.partition import Partition
from opcheck.verifier.term import FALSE, TRUE


class RegionContent:
    def __init__(self, partition: Partition, all_steps: bool = False) -> None:
        self.partition, self.problem = partition, partition.problem
        self.parameters = {*parameter_names(self.problem), small_letter(self.problem)}
        self.definitions, self.sections = definitions(self.problem), directions(partition, all_steps)
        self.is_exact = partition.sets["undecided"] is FALSE
        self.title = f"{'Exactly when' if self.is_exact else 'When'} {outcome(self.problem, True)}"
        reliance = f"Some rest on {partition.rests_on}." if partition.rests_on else "None rests on a solver."
        self.assurance = f"Each step below was checked by opcheck. {reliance}"

    @property
    def statement(self) -> list[Line]:
        """What the claims are, and then when they hold."""
        problem, sets = self.problem, self.partition.sets
        if problem.statements:
            lines = [Line(0, ("The claim is that, at every point,",)), Line(1, (*sentence(problem.laws["claim"]), "."))]
        else:
            lines = [Line(0, (f"That {outcome(problem, True)} means that the following hold at every point.",))]
            lines += [Line(1, (f"({name}) ", *sentence(problem.laws[name]))) for name in problem.decisive]
        settled = {status == "holds": sets[status] for status in ("holds", "fails") if sets[status] is not FALSE}
        if self.is_exact and len(settled) == 1:
            settled = dict.fromkeys(settled, TRUE)
        elif self.is_exact:
            words = (f"Within the range, {outcome(problem, True)} if and only if ", *condition_in_words(sets["holds"]))
            return [*lines, Line(0, (*words, "."))]
        for holds, condition in settled.items():
            when = (" for every value",) if condition is TRUE else (" if ", *condition_in_words(condition))
            lines.append(Line(0, (f"Within the range, {outcome(problem, holds)}", *when, ".")))
        return lines

    @property
    def notes(self) -> list[Parts]:
        partition, rest, notes = self.partition, self.partition.sets["undecided"], list[Parts]()
        if not self.is_exact:
            where = (" for any value",) if rest is TRUE else (" where ", *condition_in_words(rest))
            notes.append(("Nothing is proved", *where, "."))
        if why := on_the_stated_condition(partition):
            lead = "The condition that was stated is wrong: " if partition.verdict == "refuted" else "It is left open "
            notes.append((lead, *why, "."))
        return notes
