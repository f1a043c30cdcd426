"""A partition as it is shown: its sets and parts with the range written in, and the parts that stay open."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from opcheck.verifier.findings import proof_of
from opcheck.verifier.partition import Part, Partition, failed, status
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.steps import Approach, reduction_of
from opcheck.verifier.term import FALSE, Term, Z, all_of, substitute, var

_OF_PAIRS = {"holds": "adequate", "fails": "inadequate"}


class Stretch(NamedTuple):
    """A part, as it is shown."""

    condition: Term
    status: str
    failed: str | None = None
    witness: Mapping[str, str] | None = None  # may depend on the parameters
    small: str = ""  # a further letter in the witness, which is one for all small positive values of it


class Division(NamedTuple):
    partition: Partition
    parts: list[Stretch]
    sets: dict[str, Term]  # by status: where the claims hold, where one fails, and the rest

    @property
    def problem(self) -> Problem:
        return self.partition.problem

    @property
    def rests_on(self) -> str:
        return self.partition.rests_on

    @property
    def parameter(self) -> str:
        """Of a range that has only one."""
        (name,) = self.problem.parameters
        return name


def word_for(problem: Problem, own: str) -> str:
    return _OF_PAIRS.get(own, own) if problem.is_pair else own


def small_letter(problem: Problem) -> str:
    taken = {*problem.parameters, *problem.values, *map(problem.symbol, problem.formulas)}
    return next(name for name in ("t", "h", "s", *(f"t{k}" for k in range(len(taken)))) if name not in taken)


def division_of(
    partition: Partition, parts: Sequence[Part] = (), in_range: Callable[[Term], Term] | None = None
) -> Division:
    """`parts` are in order, the open ones too. `in_range` adds those conditions of the range that a condition needs."""
    problem, rest = partition.problem, partition.sets["undecided"]
    whole = in_range or (lambda condition: all_of(condition, *problem.range))
    parts = parts or [*partition.parts, *([] if rest is FALSE else [Part(rest, {})])]
    is_line = len(problem.parameters) == 1
    stretches = [_stretch(problem, part, whole(part.condition) if is_line else part.condition) for part in parts]
    return Division(partition, stretches, {word_for(problem, own): whole(c) for own, c in partition.sets.items()})


def _stretch(problem: Problem, part: Part, condition: Term) -> Stretch:
    word = word_for(problem, status(problem, part))
    if (name := failed(problem, part)) is None:
        return Stretch(condition, word)
    finding, letter = part.findings[name], small_letter(problem)
    if isinstance(step := reduction_of(proof_of(finding)), Approach):
        path = {v: show(substitute(value, {Z.name: var(letter)})) for v, value in step.path.items()}
        return Stretch(condition, word, name, path, letter)
    witness = {v: text for v, text in (finding.witness or {}).items() if v not in problem.parameters}
    return Stretch(condition, word, name, witness)
