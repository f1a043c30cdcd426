"""What words assert, as a term, and the check of it at sample points that comes before they are shown.

The check is no proof. It finds a relation false only where interval arithmetic does, or where a side has no value.
"""

from __future__ import annotations

import itertools
import random
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from opcheck.notation.write.sentences import Chain, Parts, sentence
from opcheck.verifier.evaluate import Evaluator, Value, between, enclosure, to_float
from opcheck.verifier.statements import plain, truth_condition, written_out
from opcheck.verifier.term import FALSE, POINT_VARIABLES, TRUE, Term, all_of, implies, make, substitute, subterms, var

_UNIT = tuple(map(Fraction, ("0", "1", "1/2", "1/50", "1/7", "1/3", "3/5", "5/6", "29/30")))
_REALS = (*_UNIT[:3], *map(Fraction, ("-3", "-1", "-1/2", "1/5", "3/2", "2", "7")))
_ENOUGH = 10  # sample points under a set of conditions
_TIE = 1e-8  # sides that can't be told apart count as equal if they are known this closely


class Phrase(NamedTuple):
    """Words that assert `meaning`, and not each of the relations among them."""

    words: Words
    meaning: Term


Words = tuple[str | Term | Chain | Phrase, ...]
Definitions = Mapping[Term, Term]  # formulas, by what stands for them: A, or f(x)


def meaning(words: Words) -> Term:
    return all_of(*map(_asserted, words))


def _asserted(part: str | Term | Chain | Phrase) -> Term:
    if isinstance(part, str):
        return FALSE if re.search("[<>=]", part) else TRUE  # a relation must be a term, so that it can be checked
    if isinstance(part, Term):
        return plain(part) if part.is_condition else TRUE
    return part.meaning if isinstance(part, Phrase) else all_of(*part.relations)


def worded(condition: Term) -> Words:
    return (Phrase(sentence(condition), plain(condition)),)


def provided(claim: Words, link: str, condition: Words) -> Words:
    return (Phrase((*claim, link, *condition), implies(meaning(condition), meaning(claim))),) if condition else claim


def spelled(words: Words) -> Parts:
    return tuple(own for part in words for own in (spelled(part.words) if isinstance(part, Phrase) else [part]))


def unfolded(term: Term, definitions: Definitions) -> Term:
    """With each defined name replaced by its formula. Variables that are no arguments of a name keep their values."""
    functions = {name.args[0]: name for name in definitions if name.op == "call"}
    done: dict[Term, Term] = {}
    for part in subterms(term):
        args = [done[a] for a in part.args]
        if name := functions.get(args[0]) if part.op == "call" else part if part in definitions else None:
            values = {v.name: value for v, value in zip(name.args[1:], args[1:], strict=True)}
            done[part] = unfolded(substitute(definitions[name], values), definitions)
        else:
            done[part] = make(part.op, *args) if args else part
    return done[term]


def _values(name: str) -> tuple[Fraction, ...]:
    return _UNIT if name in POINT_VARIABLES else _REALS


class Sample:
    """A point. A coordinate that it wasn't given is drawn by its seed, and so is the same in every run."""

    def __init__(self, seed: int, coordinates: Mapping[str, Value]) -> None:
        self.seed, self.coordinates = seed, dict(coordinates)
        self.coordinate("x")
        self._evaluator = Evaluator(self.coordinates)

    def coordinate(self, name: str) -> Value:
        if name not in self.coordinates:
            self.coordinates[name] = random.Random(f"{self.seed} {name}").choice(_values(name))
        return self.coordinates[name]

    def _for(self, term: Term) -> Evaluator:
        for name in term.variables:
            self.coordinate(name)
        return self._evaluator

    def refutes(self, condition: Term) -> bool:
        return self._for(condition).truth(condition) is False

    def meets(self, condition: Term) -> bool:
        if (truth := self._for(condition).truth(condition)) is not None:
            return truth
        if condition.op in ("and", "or"):
            return (all if condition.op == "and" else any)(map(self.meets, condition.args))
        gap = self._evaluator.value(condition.args[0] - condition.args[1]) if condition.op in ("eq", "le") else None
        return gap is not None and enclosure(gap).high - enclosure(gap).low < _TIE

    def changed(self, names: Iterable[str], value: Value) -> Sample:
        return Sample(self.seed, self.coordinates | dict.fromkeys(names, value))

    def neighbours(self, condition: Term) -> Iterator[Sample]:
        """Points that differ in one of the condition's variables, first those at which one of its equations holds."""
        names = sorted(condition.variables)
        taken = sorted({value for value in self.coordinates.values() if isinstance(value, Fraction)})
        middles = [(a + b) / 2 for a, b in itertools.pairwise(taken) if 0 <= a < b <= 1]
        moves = [(name, value) for name in names for value in (*_values(name), *middles)]
        random.Random(self.seed).shuffle(moves)
        equations = (c for c in subterms(condition) if c.op == "eq")
        roots = ((name, root) for c in equations for name in sorted(c.variables) for root in self._roots(c, name))
        for name, value in itertools.chain(roots, moves):
            yield self.changed([name], value)
            if len(equal := [v for v in self.coordinates if self.coordinates[v] == self.coordinate(name)]) > 1:
                yield self.changed(equal, value)  # so that an equation such as x = x2 stays true

    def _roots(self, equation: Term, name: str) -> Iterator[Value]:
        """By secants, from each two of the usual values between which the sides cross."""
        difference = equation.args[0] - equation.args[1]

        def gap(value: float | Fraction) -> float:
            found = self.changed([name], Fraction(value))._for(difference).value(difference)
            return float("nan") if found is None else to_float(found)

        for (a, u), (b, v) in itertools.pairwise((float(value), gap(value)) for value in sorted(_values(name))):
            for _ in range(12 if u * v <= 0 else 0):
                if u == v or not abs(step := v * (b - a) / (v - u)) < 100:
                    break
                a, u, b, v = b, v, b - step, gap(b - step)
                if abs(step) < 1e-14 or v == 0:
                    simple = Fraction(b).limit_denominator(10_000)
                    yield simple if gap(simple) == 0 else between(Fraction(b - 1e-13), Fraction(b + 1e-13))
                    break


def samples(seeds: range, point: Mapping[str, Term]) -> list[Sample]:
    values = {name: value for name, term in point.items() if (value := Evaluator().value(term)) is not None}
    return [Sample(seed, values) for seed in seeds]


@dataclass(frozen=True)
class Assumptions:
    """The conditions and names in force at a place in a text, with points that meet the conditions."""

    operators: Mapping[str, Term]
    points: list[Sample]
    conditions: tuple[Term, ...] = ()
    definitions: Definitions = field(default_factory=dict)
    refuted: list[Term] = field(default_factory=list)  # what has failed the check, anywhere in the text

    def bear_out(self, words: Words) -> bool:
        """Whether no point refutes what the words assert. Every relation that is shown passes through here."""
        relation = unfolded(meaning(words), self.definitions)
        condition = truth_condition(relation, self.operators)
        is_refuted = any(point.refutes(condition) for point in self.points)
        self.refuted.extend([relation] * is_refuted)
        return not is_refuted

    def given(self, condition: Term) -> Assumptions:
        condition = unfolded(condition, self.definitions)
        conditions = (truth_condition(condition, self.operators), *self.conditions)
        points = [point for point in self.points if point.meets(conditions[0])]
        others = [point for point in self.points if point not in points]
        for point in others[: max(0, _ENOUGH - len(points))]:
            near = point.neighbours(written_out(condition, self.operators))
            points += itertools.islice((other for other in near if all(map(other.meets, conditions))), 1)
        return replace(self, points=points, conditions=conditions)

    def moving(self, name: str) -> Assumptions:
        """The variable is free again. The conditions stay true of the value that it had."""
        old = f"{name} {len(self.conditions)}"
        points = [p.changed([old], p.coordinate(name)) for p in self.points]
        points = [p.changed([name], _values(name)[k % len(_values(name))]) for k, p in enumerate(points)]
        return replace(self, points=points, conditions=tuple(substitute(c, {name: var(old)}) for c in self.conditions))
