"""A short condition on parameters that seems to say the same as a long one, within their range."""

import itertools
from collections.abc import Iterator
from functools import cache

from opcheck.search.refute import Point, find_witness
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import COMPARISONS, FALSE, TRUE, Term, all_of, any_of, eq, le, lt, make, ne, subterms
from opcheck.verifier.witness import truth_at

_MOST_BORDERS = 8


def plainest(setting: Problem, condition: Term) -> Term:
    """Of one or two comparisons if that will do. Each wrong guess gives a point that rules out many others."""
    points: list[Point] = []

    @cache
    def truth(part: Term, index: int) -> bool:
        if part.op in ("and", "or"):
            return (all if part.op == "and" else any)(truth(each, index) for each in part.args)
        return bool(truth_at(part, points[index]))

    def agrees(guess: Term) -> bool:
        if any(truth(guess, k) != truth(condition, k) for k in range(len(points))):
            return False
        witness = find_witness(setting.statement(make("equivalent", guess, condition)), 0)
        points.extend([] if witness is None else [{**setting.values, **witness}])
        return witness is None

    if short := next(filter(agrees, _short(condition)), None):
        return short
    pruned = condition
    while fewer := next(filter(agrees, _with_a_part_less(pruned)), None):
        pruned = fewer
    return pruned


def _short(condition: Term) -> Iterator[Term]:
    sides = (sorted(t.args, key=lambda side: not side.variables) for t in subterms(condition) if t.op in COMPARISONS)
    borders = list(dict.fromkeys(map(tuple, sides)))[:_MOST_BORDERS]
    tests = [test for a, b in borders for test in (eq(a, b), le(b, a), le(a, b), lt(b, a), lt(a, b), ne(a, b))]
    pairs = (join(*pair) for pair in itertools.combinations(tests, 2) for join in (all_of, any_of))
    yield from (TRUE, FALSE, *sorted(tests, key=lambda test: test.size), *sorted(pairs, key=lambda pair: pair.size))


def _with_a_part_less(condition: Term) -> Iterator[Term]:
    parts, join = condition.args, all_of if condition.op == "and" else any_of
    for index, part in enumerate(parts if condition.op in ("and", "or") else ()):
        for others in ((), *([each] for each in _with_a_part_less(part))):
            yield join(*parts[:index], *others, *parts[index + 1 :])
