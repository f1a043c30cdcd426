"""Guess where along a parameter a pair turns adequate, by hunting for faults at single values."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from opcheck.search import work
from opcheck.search.reduce import suspicions
from opcheck.search.reduce.effort import Effort
from opcheck.search.reduce.jumps import jumps_through
from opcheck.search.refute import find_witness, parameter_values, precise
from opcheck.search.refute.switches import solve
from opcheck.search.regions.guesses import Fault
from opcheck.search.regions.spans import LINE, Span, position
from opcheck.search.regions.walls import plainly, walls_in
from opcheck.symbolic.rationals import simplest_between, tenth, to_term
from opcheck.verifier.claims import Claim
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import COMPARISONS, CONTINUITIES, Term, all_of, any_of, eq, lt, num, subterms
from opcheck.verifier.witness import truth_at

_USUAL = [num(Fraction(n, 2)) for n in (0, 2, -2, 1, -1, 4, -4)]
_BISECTIONS = 22
_LOOK = 3000  # units of work for one value


def ends_of(conditions: Sequence[Term], name: str) -> list[Term] | None:
    """The values at which the comparisons of one parameter turn. None if there is one that has no formula."""
    ends = []
    for left, right in walls_in(conditions, [name]):
        for value in solve(left - right, name, {}):
            is_root = truth_at(eq(left, right), {name: (end := plainly(to_term(value)))}) is not False
            if not is_root and isinstance(value, Fraction) and _is_crossing(left - right, name, value):
                return None
            ends += [end] * is_root
    return ends


def _is_crossing(gap: Term, name: str, near: Fraction) -> bool:
    return len({precise.truth(lt(0, gap), {name: near + side * tenth(20)}) for side in (1, -1)}) > 1


class Survey:
    def __init__(self, problem: Problem, suspects: Sequence[str], faults: Sequence[Fault]) -> None:
        self.explained = any_of(*(fault.condition for fault in faults))
        self.problem, self.suspects = problem, list(suspects)
        self.name = problem.parameters[0]
        self.seen: dict[Term, bool] = {}  # whether a fault was found at a value
        self.is_overruled = False  # whether a proof attempt found a fault that an earlier survey missed

    def is_faulty(self, value: Term, effort: int = 0) -> bool:
        if value not in self.seen and truth_at(self.explained, {self.name: value}):
            self.seen[value] = True
        if value not in self.seen or (effort and not self.seen[value]):
            fixed = replace(self.problem, where=(), values={**self.problem.values, self.name: value})
            culprit = next((n for n in self.suspects if self.seems_false(fixed.claim(n), value, effort)), None)
            self.suspects.sort(key=lambda n: n != culprit)
            self.seen[value] = culprit is not None
        return self.seen[value]

    def seems_false(self, claim: Claim, value: Term, effort: int) -> bool:
        if claim.law.op in CONTINUITIES:
            return self.has_jump(claim, value, effort) or find_witness(claim, effort) is not None
        if find_witness(claim, effort) is not None:
            return True
        return not claim.is_pointwise and any(suspicions(claim, effort))

    def has_jump(self, claim: Claim, value: Term, effort: int) -> bool:
        """Only a proof tells a jump from a slope as steep as that of x**(1/1000) at 0."""
        with work.limit(_LOOK):
            look, others = Effort(0), (step for _, step in suspicions(claim, effort))
            steps = itertools.chain(jumps_through(claim, value, look), others)
            return any(look.completed(claim, step) for step in steps)
        return False

    def values_in(self, span: Span, count: int) -> list[Term]:
        found = parameter_values([*self.problem.range, span.condition(self.name)], [self.name], count)
        return [point[self.name] for point in found]

    def cells(self, known: dict[Term, bool], ends: Sequence[Term]) -> list[tuple[Span, bool | None]]:
        """The line as points and open intervals, each with whether it looks faulty, or None if it is out of range."""
        self.seen |= known
        self.is_overruled = bool(known)
        formulas = [self.problem.formula(kind) for kind in self.problem.formulas]
        guards = (t for t in subterms(*self.problem.range, *formulas, *self.problem.statements) if t.op in COMPARISONS)
        marks = [*ends, *(end for guard in guards for end in ends_of([guard], self.name) or [])]
        found = []
        for cell in LINE.cut(marks):
            extra = [
                v
                for v in (*_USUAL, *known)
                if cell.contains(v) and truth_at(all_of(*self.problem.range), {self.name: v})
            ]
            values = sorted({position(v): v for v in (*self.values_in(cell, 8), *extra)}.values(), key=position)
            self.look_closer(values)
            turns = [self.turn(a, b) for a, b in itertools.pairwise(values) if self.is_faulty(a) != self.is_faulty(b)]
            for piece in cell.cut(turns):
                inside = [v for v in values if piece.contains(v)] or self.values_in(piece, 1)
                found.append((piece, any(map(self.is_faulty, inside)) if inside else None))
        return found

    def look_closer(self, values: list[Term]) -> None:
        """A value next to a faulty one may only have a thinner fault."""
        for ordered in (values, values[::-1]):
            for a, b in itertools.pairwise(ordered):
                if self.is_faulty(a) and not self.is_faulty(b) and b not in _USUAL:
                    self.is_faulty(b, effort=1)

    def turn(self, a: Term, b: Term) -> Term:
        """A simple number that divides the faulty values from the sound ones, between one of each."""
        sound, faulty = map(position, (b, a) if self.is_faulty(a) else (a, b))
        start, rejected = sound, set()
        for _ in range(_BISECTIONS):
            # Faults fade towards the boundary, so it may lie a little on the side that looks sound.
            slack = min((sound - faulty) * 4, start - sound, key=abs)
            for guess in _simple_numbers(*sorted((sound + slack, faulty))):
                if guess not in rejected and self.divides(guess, faulty - sound):
                    return guess
                rejected.add(guess)
            middle = simplest_between(*sorted(((2 * sound + faulty) / 3, (sound + 2 * faulty) / 3)))
            sound, faulty = (sound, middle) if self.is_faulty(num(middle)) else (middle, faulty)
        if self.is_overruled:  # faults are too thin to see here, so a plain number nearby is the better guess
            reach = (abs(sound) + 1) / 20 * (1 if sound > faulty else -1)
            return num(simplest_between(*sorted((faulty, sound + min(reach, start - faulty, key=abs)))))
        return num(sound)

    def divides(self, guess: Term, towards_faults: Fraction) -> bool:
        at, side = position(guess), 1 if towards_faults > 0 else -1
        step = min(abs(towards_faults), (abs(at) + 1) / 10**5) * side
        beyond, before = (num(simplest_between(*sorted((at + s / 2, at + s)))) for s in (step, -step))
        in_range = truth_at(all_of(*self.problem.range), {self.name: before})
        if in_range and self.is_faulty(before):
            return False
        return self.is_faulty(beyond, effort=1) and not (in_range and self.is_faulty(before, effort=1))


def _simple_numbers(low: Fraction, high: Fraction) -> Iterator[Term]:
    """The simplest fraction in a closed interval, unless it is there by chance."""
    simplest: Fraction = min(low, high, simplest_between(low, high), key=lambda v: (v.denominator, abs(v)))
    if simplest.denominator <= 100 or high - low < Fraction(1, 100 * simplest.denominator**2):
        yield num(simplest)
