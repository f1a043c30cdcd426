"""Which operators of the catalogue a formula equals. Doubles pick the candidates, and each is then proved."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from opcheck.catalogue.entry import Operator
from opcheck.engine.clock import Clock
from opcheck.engine.decisions import Decider, Evidence, members_of, narrowed
from opcheck.engine.rounds import GLANCE, ROUNDS, Round
from opcheck.search.recognise import Template
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.domain import holds
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.term import FALSE, TRUE, Term, X, Y, all_of, any_of, call, eq, substitute, var

Guesses = Sequence[Mapping[str, Term]]  # of parameter values
BRIEF = (GLANCE, Round("prove", 0, 1500))


class Match(NamedTuple):
    entry: Operator
    name: str  # as it is typed, with its parameters' values
    members: Term  # the subject's parameter values for which this is said
    verdict: str  # proved, or unknown if only no difference was found
    evidence: Evidence
    exception: Term = FALSE  # of a near miss: the two are equal off these lines
    difference: Record | None = None  # and this has a point at which they are not


def unused(name: str, problem: Problem) -> str:
    """This name, unless a parameter has it."""
    taken = {*problem.parameters, *problem.values}
    return next(each for k in itertools.count(1) if (each := name + str(k) * (k > 1)) not in taken)


def template(entry: Operator, subject: Problem) -> Template:
    """With names for its parameters that the subject doesn't use."""
    names = {name: var(unused(f"{name}_k", subject)) for name in entry.parameters}
    condition = all_of(*(holds(substitute(each, names)) for each in entry._conditions))
    return Template(substitute(entry._term, names), condition, tuple(each.name for each in names.values()))


def equation(subject: Problem, other: Term) -> Problem:
    """The claim that the subject is this formula."""
    (kind,) = subject.kinds
    formulas = {unused(subject.symbol(kind), subject): subject.formulas[kind], unused("K", subject): other}
    sides = (call(name, *(X, Y)[: 1 if kind == "negation" else 2]) for name in formulas)
    return Problem(formulas, subject.where, subject.values, (eq(*sides),))


def _screened(
    subject: Problem, entries: Sequence[Operator], decider: Decider, whole: bool
) -> list[tuple[Operator, Guesses]] | None:
    """The entries with the fewest parameters come first."""
    entries = sorted(entries, key=lambda entry: len(entry.parameters))
    guesses = decider.guess("screen", subject, [template(entry, subject) for entry in entries], whole)
    return None if guesses is None else list(zip(entries, guesses, strict=True))


def plainest_equal(subject: Problem, entries: Sequence[Operator], clock: Clock) -> str | None:
    """The name of an operator that a brief search proves equal to the whole subject."""
    decider = Decider(clock, BRIEF)
    for entry, guesses in _screened(subject, entries, decider, True) or ():
        for name, problem in _candidates(subject, entry, guesses, decider):
            if members_of(problem, subject) is TRUE and decider.record(problem).verdict == "proved":
                return name
    return None


def find_matches(subject: Problem, entries: Sequence[Operator], decider: Decider) -> list[Match] | None:
    """None if the screening didn't finish. Members that equal nothing get their plainest near miss."""
    if (screened := _screened(subject, entries, decider, False)) is None:
        return None
    matches, misses = list[Match](), list[tuple[Match, Problem]]()
    for entry, guesses in screened:
        for name, problem in _candidates(subject, entry, guesses, decider):
            members = members_of(problem, subject)
            record = decider.share(1 / 2).record(problem, ROUNDS["analytic"])  # it is very likely true
            match = Match(entry, name, members, record.verdict, record)
            if record.verdict != "refuted":
                matches.append(match)
            elif problem.parameters and (part := decider.decide(problem)).sets.holds is not FALSE:
                members = decider.plain(subject, all_of(members, part.sets.holds))
                matches.append(Match(entry, name, members, "proved", part.evidence))
            else:
                misses.append((match._replace(difference=record), problem))
    for match, problem in misses:
        if not any(other.members in (TRUE, match.members) for other in matches if other.verdict == "proved"):
            matches += _near_miss(match, problem, decider)
    return matches


def _candidates(subject: Problem, entry: Operator, guesses: Guesses, decider: Decider) -> Iterator[tuple[str, Problem]]:
    formula, condition, names = template(entry, subject)
    for values in guesses:
        pins = (eq(var(name), value) for name, value in values.items() if name not in names)
        wanted = all_of(*pins, tidy(substitute(condition, values)))
        if (members := decider.plain(subject, wanted)) is not FALSE:
            name = str(entry.name) + ":" * bool(names) + ",".join(show(values[name]) for name in names)
            yield name, narrowed(equation(subject, tidy(substitute(formula, values))), members)


def _near_miss(match: Match, problem: Problem, decider: Decider) -> list[Match]:
    if problem.is_abstract or (exception := decider.guess("exceptions", problem)) is None:
        return []
    record = decider.record(replace(problem, statements=(any_of(exception, *problem.statements),)))
    return [match._replace(verdict="proved", evidence=record, exception=exception)] * (record.verdict == "proved")


def rule_out(subject: Problem, entry: Operator, matches: Sequence[Match], decider: Decider) -> Record | None:
    """The claim that the subject differs from every member of the entry, except where it has a proved match."""
    own = (m.members for m in matches if m.entry is entry and m.verdict == "proved" and m.exception is FALSE)
    formula, condition, _ = template(entry, subject)
    problem = equation(subject, formula)
    problem = problem if condition is TRUE else problem.within(condition)
    statement = decider.guess("apartness", problem, any_of(*own))
    return statement and decider.share(1 / 6).record(replace(problem, statements=(statement,)), BRIEF)
