"""Redo a proof's calculus as a person would: one plain function for each lemma, and no lemma that another implies.

The search takes the first move that works, and keeps every bound. Here the proof is known, so there is time to choose.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from opcheck.search import work
from opcheck.search.prove import polynomial, search_for
from opcheck.search.prove.branch import Branch, Literal, Search
from opcheck.search.prove.focus import focused
from opcheck.search.prove.signs import cores, normalised
from opcheck.search.shorten.pruning import up_to_keep
from opcheck.verifier.algebra import ONE as UNIT
from opcheck.verifier.algebra import Product, atom
from opcheck.verifier.calculus import derivative, slide
from opcheck.verifier.case import Case
from opcheck.verifier.checker import Replay, moved
from opcheck.verifier.claims import Claim
from opcheck.verifier.normal import ANY
from opcheck.verifier.steps import (
    EVIDENT,
    Cases,
    Fact,
    Have,
    Keep,
    Lemma,
    Proof,
    Slide,
    Step,
    Substitute,
    has_rule,
    steps_of,
    subproofs,
    with_subproofs,
)
from opcheck.verifier.term import ONE, POINT_VARIABLES, ZERO, Term, conjuncts, eq, le, lt, negate, subterms, var

_WORK = 600  # for one attempt
_NESTING = 2


class Restatement(NamedTuple):
    given: tuple[Term, ...]
    goal: Term  # can't hold with them
    proof: Proof

    @property
    def rank(self) -> tuple[int, int]:
        """A lemma may be replaced by one of lower rank."""
        return len(self.goal.variables), self.goal.size

    @property
    def kept(self) -> Proof:
        return [Keep([*self.given, self.goal]), *self.proof]

    @property
    def stated(self) -> Step:
        return Lemma(list(self.given), negate(self.goal), self.proof, {})


def with_better_lemmas(claim: Claim, proof: Proof, proved: Mapping[str, Claim]) -> Proof:
    if not has_rule(proof, Slide):
        return proof
    editor = _Editor(search_for(claim, 0), proved, list(_outer_lemmas(proof)))
    return editor.edited(editor.search.opening(), proof)


def _attempt(find: Callable[[], Proof | None]) -> Proof | None:
    with suppress(work.OutOfWork), work.limit(_WORK):
        return find()
    return None


def _size(proof: Proof) -> int:
    return sum(1 for _ in steps_of(proof))


def _restatement(keep: Keep, rest: Proof) -> Restatement | None:
    """If it needs calculus."""
    *given, goal = keep.using
    is_comparison = goal.op in ("lt", "le") and goal.args[0] is ZERO
    return Restatement(tuple(given), goal, rest) if is_comparison and has_rule(rest, Slide) else None


def _outer_lemmas(proof: Proof) -> Iterator[Restatement]:
    _, keep, rest = up_to_keep(proof)
    if keep is not None:
        yield from filter(None, [_restatement(keep, rest)])
    elif isinstance(rest[0], Cases):
        yield from (lemma for own in subproofs(rest[0]) for lemma in _outer_lemmas(own))


class _Editor:
    def __init__(self, search: Search, proved: Mapping[str, Claim], lemmas: list[Restatement]) -> None:
        self.replay = Replay(proved)
        self.search, self.lemmas = search, sorted(lemmas, key=lambda lemma: lemma.rank)
        self.best: dict[tuple[tuple[Term, ...], Term], Restatement] = {}

    def edited(self, branch: Branch, proof: Proof) -> Proof:
        steps: Proof = []
        before, keep, rest = up_to_keep(proof)
        for step in before:
            steps += (self.without_logarithms(branch, step, steps) if isinstance(step, Have) else None) or [step]
            if isinstance(step, Substitute):
                branch.substitute(step.variable, step.value)
            else:
                branch.case = self.replay.after(branch.case, step)
        if keep is not None:
            lemma = _restatement(keep, rest)
            return [*steps, *(self.replaced(branch, lemma) if lemma else [keep, *rest])]
        if isinstance(last := rest[0], Cases):
            halves = (
                _with_case(branch.case.assuming(c), self.search, (*branch.given, c), branch.goals)
                for c in (last.on, negate(last.on))
            )
            last = with_subproofs(last, map(self.edited, halves, subproofs(last)))
        return [*steps, last]

    def without_logarithms(self, branch: Branch, step: Have, before: Proof) -> Proof | None:
        """A comparison of logarithms may follow at once from that of their arguments."""
        claim = step.claim
        if not any(t.op == "log" and t.variables for t in subterms(claim)):
            return None
        after = branch.case.assuming(claim)
        known = [a for factor in branch.case.known for a in factor.atoms if a.op in ("var", "exp")]
        for fact in (s for s in reversed(before) if isinstance(s, Fact) and s.name == "log"):
            gap = branch.form(fact.at[1] - fact.at[0])
            if gap is None or (signs := after.signs(gap)) == branch.case.signs(gap) or not signs:
                continue
            atoms = frozenset([*known, *(a for factor, _ in gap.powers for a in factor.atoms)])
            plain, denial = branch.saying(gap, signs), Literal(gap, ANY - signs)
            if branch.case.assuming(plain).entails(claim):
                with suppress(work.OutOfWork):
                    if closing := polynomial.contradiction(branch, atoms, denial):
                        return [Have(plain, [closing]), Have(claim, [EVIDENT])]
        return None

    def replaced(self, branch: Branch, lemma: Restatement) -> Proof:
        for other in (other for other in self.lemmas if other.rank < lemma.rank):
            basic = self.improved(other)
            if basic.goal.variables <= lemma.goal.variables and (proof := _attempt(partial(_citing, branch, basic))):
                return proof
        return self.improved(lemma).kept

    def improved(self, lemma: Restatement) -> Restatement:
        if (key := (lemma.given, lemma.goal)) not in self.best:
            found = list(self.direct(*key, 1)) or list(itertools.islice(self.direct(*key, _NESTING), 1))
            self.best[key] = min([lemma, *found], key=lambda each: _size(each.proof))
        return self.best[key]

    def direct(self, given: tuple[Term, ...], goal: Term, room: int) -> Iterator[Restatement]:
        """Proofs by a single move, without the bounds x <= 1 where that can be."""
        branch = Branch(self.search, given, (goal,))
        tops = [c for c in given if c.op in ("lt", "le") and any(_is_top(branch, c, name) for name in POINT_VARIABLES)]
        for name, excess, direction in _moves(branch, goal):
            for own in dict.fromkeys([tuple(c for c in given if c not in tops), given]):
                narrow = Branch(self.search, own, (goal,))
                if proof := _attempt(partial(self.slid, narrow, name, excess, direction, room)):
                    yield Restatement(own, goal, proof)
                    break

    def slid(self, branch: Branch, name: str, excess: Term, direction: int, room: int) -> Proof | None:
        bounds = [c.args[1] for c in branch.given if c.op in ("lt", "le") and c.args[0] is ZERO and name in c.variables]
        ahead = [b for b in bounds if not direction or lt(0, b) in branch.given or _trend(branch, b, name) != direction]
        gaps, others = list(map(branch.form, bounds)), [var(n) for n in POINT_VARIABLES if n != name]
        floor = next((v for v in others if branch.form(var(name) - v) in gaps), ZERO)
        ceiling = next((v for v in others if branch.form(v - var(name)) in gaps), ONE)
        low, high = (None if direction == away else end for end, away in ((floor, 1), (ceiling, -1)))
        implied = [*((var(name) - low, var(name)) if low else ()), *((high - var(name), 1 - var(name)) if high else ())]
        walls = [wall for wall in ahead if branch.form(wall) not in map(branch.form, implied)]
        strict = branch.goals[0].op == "lt"
        outcomes = slide(name, excess, strict, walls, low, high, branch.case.degree)
        kept = tuple(c for c in branch.given if name not in c.variables)
        *region, positive = outcomes.start
        turn = outcomes.inside[len(outcomes.start) :]
        step = partial(Slide, variable=name, excess=excess, strict=strict, low=low, high=high, walls=walls)

        def moving(start: Branch) -> Proof | None:
            if not start.case.entails(positive):
                return None
            inner = _with_case(moved(start.case, name, (*region, turn[-1])), self.search, (*kept, *region), turn[-1:])
            end = _with_case(
                moved(start.case, name, outcomes.end), self.search, (*kept, *outcomes.end[:-1]), outcomes.end[-1:]
            )
            if (last := self.closed(end, room - 1)) and (inside := self.closed(inner, room - 1)):
                return [step(inside=inside, end=last)]
            return None

        return _granted(branch, conjuncts(region), moving)

    def closed(self, branch: Branch, room: int) -> Proof | None:
        if proof := branch.fork().refute(0):
            return proof
        for given, goal in list(focused(branch)) if room else ():
            for lemma in self.direct(given, goal, room) if goal.op in ("lt", "le") else ():
                if all(map(branch.case.entails, (*lemma.given, goal))):
                    return [*branch.steps, *lemma.kept]
        return None


def _with_case(case: Case, search: Search, given: tuple[Term, ...], goals: tuple[Term, ...]) -> Branch:
    branch = Branch(search, given, goals)
    branch.case = case
    return branch


def _is_top(branch: Branch, bound: Term, name: str) -> bool:
    return branch.form(bound.args[1] - bound.args[0]) == branch.form(ONE - var(name))


def _trend(branch: Branch, term: Term, name: str) -> int | None:
    slope = normalised(branch.fork(), derivative(term, name, branch.case.degree))
    return None if slope is None else branch.expected(slope)


def _moves(branch: Branch, goal: Term) -> list[tuple[str, Term, int]]:
    """A variable, a function and the way in which that rises; or 0, if it is convex."""
    if (gap := branch.form(goal.args[1])) is None:
        return []
    names = sorted(gap.variables.intersection(POINT_VARIABLES), reverse=True)
    scale = UNIT
    for name in names:
        scale *= atom("var", name=name)
    forms: list[Product] = [gap, gap / scale] if branch.sign(scale) == 1 else [gap]
    moves = []
    with suppress(work.OutOfWork, ValueError), work.limit(_WORK):
        for excess, name in ((branch.term(form), name) for form in forms for name in names):
            if direction := _trend(branch, excess, name):
                moves.append((name, excess, direction))
            elif _trend(branch, derivative(excess, name, branch.case.degree), name) == 1:
                moves.append((name, excess, 0))
    return moves


def _granted(branch: Branch, conditions: Sequence[Term], rest: Callable[[Branch], Proof | None]) -> Proof | None:
    """Where one of the conditions fails, as on an edge, arithmetic must close the case."""
    missing = next((c for c in conditions if not branch.case.entails(c)), None)
    if missing is None:
        return rest(branch)
    is_edge = missing.op == "lt" and branch.case.entails(le(*missing.args))
    failure = eq(missing.args[1], missing.args[0]) if is_edge else negate(missing)
    yes = branch.fork(failure).refute(0)
    no = yes and _granted(branch.fork(negate(failure)), conditions[conditions.index(missing) + 1 :], rest)
    return [Cases(failure, yes, no)] if yes and no else None


def _citing(branch: Branch, lemma: Restatement) -> Proof | None:
    def rest(inner: Branch) -> Proof | None:
        informed = inner.fork(negate(lemma.goal))
        if proof := informed.refute(0):
            return [lemma.stated, *proof]
        # The search has peeled the claim by now, but doesn't think of the lemma's own atoms.
        gaps = [
            *(literal.difference for literal in informed.conditions.suspects),
            informed.form(lemma.goal.args[1]) or UNIT,
        ]
        atoms = frozenset(a for gap in gaps for core in cores(informed, gap) for a in core.atoms)
        closing = polynomial.contradiction(informed, atoms)
        return [lemma.stated, *informed.ending(closing)] if closing else None

    return _granted(branch, lemma.given, rest)
