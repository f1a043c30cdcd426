"""All that is asked to tell whether an operator is new."""

import itertools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from opcheck.catalogue.entry import Operator
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.known import Match, find_matches, rule_out
from opcheck.engine.clock import Clock
from opcheck.engine.crew import in_parallel
from opcheck.engine.decisions import Decider, Decision, Evidence, narrowed
from opcheck.engine.schedule import Inquiry
from opcheck.engine.workers import cores
from opcheck.progress import Progress
from opcheck.recognition.classes import OF_IMPLICATIONS
from opcheck.recognition.placing import Placement, place
from opcheck.recognition.tnorms import place_tnorm
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import FALSE, TRUE

Task = Callable[[Decider], Any]


class Survey(NamedTuple):
    given: Problem
    axioms: Decision
    subject: Problem  # the members that are of the kind, if any are
    matches: Sequence[Match] | None  # None if the screening didn't finish
    compared: int  # entries of the catalogue
    ruled_out: Mapping[str, Record | None] | None  # by entry, if that was asked: it equals no further member
    classes: Mapping[str, Placement]
    is_entry: bool  # of the catalogue, and so it wasn't compared with itself

    @property
    def not_ruled_out(self) -> list[str]:
        return [name for name, record in (self.ruled_out or {}).items() if not record or record.verdict != "proved"]

    @property
    def is_decided(self) -> bool:
        verdicts = [self.axioms.sets.verdict, *(each.sets.verdict for each in self.classes.values())]
        return self.matches is not None and "unknown" not in [*verdicts, *(each.verdict for each in self.matches)]

    @property
    def evidence(self) -> dict[str, Evidence]:
        """By a name that will do for a file."""
        groups: list[tuple[str, Sequence[Evidence]]] = [("axioms", [self.axioms.evidence])]
        for match in self.matches or ():
            groups.append((f"equals_{match.entry.name}", [match.evidence, *filter(None, [match.difference])]))
        ruled_out = (
            (name, record) for name, record in (self.ruled_out or {}).items() if name not in self.not_ruled_out
        )
        groups += [(f"differs_{name}", [record]) for name, record in ruled_out if record]
        for name, placement in self.classes.items():
            groups += [(f"{'in' if c.verdict == 'proved' else 'not_in'}_{name}", c.evidence) for c in placement.cases]
        return by_name(groups)


def by_name(groups: Iterable[tuple[str, Sequence[Evidence]]]) -> dict[str, Evidence]:
    """Each piece of evidence once, under its group's name in ASCII, with a number if that is taken."""
    named: dict[str, Evidence] = {}
    for title, group in groups:
        stem = re.sub(r"[^A-Za-z0-9]", "_", title)
        for each in (each for each in group if not any(each is other for other in named.values())):
            names = (stem + f"_{k}" * (k > 1) for k in itertools.count(1))
            named[next(name for name in names if name.lower() not in map(str.lower, named))] = each
    return named


class Team(NamedTuple):
    """Runs tasks on all cores. Each may take the seconds that `allowance` gives when it starts."""

    decider: Decider
    allowance: Callable[[], float]
    progress: Progress

    def run(self, what: str, tasks: Mapping[str, Task]) -> dict[str, Any]:
        def one(name: str, clock: Clock) -> Any:
            return tasks[name](replace(self.decider, clock=clock.part(self.allowance())))

        return in_parallel(one, list(tasks), cores(), self.progress.counter(what, len(tasks))) if tasks else {}


def survey(given: Problem, itself: Operator | None, team: Team, exhaustive: bool) -> Survey:
    """With `exhaustive`, each entry of the catalogue that isn't matched is also proved to differ."""
    (kind,), catalogue = given.kinds, Catalogue()
    entries = [entry for entry in catalogue.of_kind(kind) if entry != itself]
    Inquiry(given, team.decider.clock.part(team.allowance())).example()  # an empty range is an error
    axioms: Decision = team.run("The axioms", {kind: lambda decider: decider.share(1 / 2).decide(given)})[kind]
    subject = given if axioms.sets.holds in (TRUE, FALSE) else narrowed(given, axioms.sets.holds)
    tasks: dict[str, Task] = {"matches": partial(find_matches, subject, entries)}
    if kind == "implication" and axioms.sets.verdict != "refuted":
        for name, known in OF_IMPLICATIONS.items():
            tasks[name] = partial(
                place, subject, known, catalogue.of_kind(known.catalogued) if known.catalogued else []
            )
    elif kind == "tnorm" and axioms.sets.holds is not FALSE:
        tasks["classes"] = partial(place_tnorm, subject)
    found = team.run("Known operators and classes", tasks)
    matches, ruled_out = found.pop("matches"), None
    if exhaustive and matches is not None:
        whole = [m.entry for m in matches if (m.members, m.verdict, m.exception) == (TRUE, "proved", FALSE)]
        tasks = {str(e.name): partial(rule_out, subject, e, matches) for e in entries if e not in whole}
        ruled_out = team.run("Other operators", tasks)
    is_entry = itself in catalogue.of_kind(kind)
    return Survey(given, axioms, subject, matches, len(entries), ruled_out, found.get("classes", found), is_entry)
