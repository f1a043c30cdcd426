"""Redo a proof's calculus as a person would: one plain function for each lemma, and no lemma that another implies.

The search takes the first move that works, and keeps every bound. Here the proof is known, so there is time to choose.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from opcheck.search.prove import polynomial
from opcheck.search.prove.cell import Cell, Literal, Memory, OutOfBudget, Search
from opcheck.search.prove.cloud import Cloud
from opcheck.search.prove.focus import focused
from opcheck.search.prove.signs import cores, normalised
from opcheck.search.prove.splitting import refute
from opcheck.verifier.algebra import ONE as UNIT
from opcheck.verifier.algebra import Product, atom
from opcheck.verifier.calculus import derivative, slide
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE, Proof, Replay, Step, moved, opening, steps_of
from opcheck.verifier.claims import Claim
from opcheck.verifier.normal import ANY
from opcheck.verifier.printer import show
from opcheck.verifier.syntax import read_condition, read_number
from opcheck.verifier.term import ONE, POINT_VARIABLES, ZERO, Term, conjuncts, eq, le, lt, negate, subterms, var

_CELLS = 60  # for one attempt
_NESTING = 2


class Lemma(NamedTuple):
    given: tuple[Term, ...]
    goal: Term  # can't hold with them
    proof: Proof

    @property
    def rank(self) -> tuple[int, int]:
        """A lemma may be replaced by one of lower rank."""
        return len(self.goal.variables), self.goal.size

    @property
    def kept(self) -> Proof:
        return [{"rule": "keep", "using": list(map(show, (*self.given, self.goal)))}, *self.proof]

    @property
    def stated(self) -> Step:
        given, claim = list(map(show, self.given)), show(negate(self.goal))
        return {"rule": "lemma", "given": given, "claim": claim, "proof": self.proof, "at": {}}


def with_better_lemmas(claim: Claim, proof: Proof, proved: Mapping[str, Claim], deadline: float) -> Proof:
    if not any(step["rule"] == "slide" for step in steps_of(proof)):
        return proof
    editor = _Editor(Search(Memory(), Cloud(claim), 0, deadline, _CELLS), proved, list(_outer_lemmas(proof)))
    return editor.edited(Cell(editor.search, opening(claim), claim.domain, (negate(claim.statement),)), proof)


def _size(proof: Proof) -> int:
    return sum(1 for _ in steps_of(proof))


def _lemma(proof: Proof) -> Lemma | None:
    """Of a proof that starts with `keep`, if it needs calculus."""
    *given, goal = map(read_condition, proof[0]["using"])
    is_comparison = goal.op in ("lt", "le") and goal.args[0] is ZERO
    return Lemma(tuple(given), goal, proof[1:]) if is_comparison and "'slide'" in str(proof) else None


def _outer_lemmas(proof: Proof) -> Iterator[Lemma]:
    keep = next((index for index, step in enumerate(proof) if step["rule"] == "keep"), None)
    if keep is not None:
        yield from filter(None, [_lemma(proof[keep:])])
    elif proof[-1]["rule"] == "cases":
        yield from (lemma for key in ("yes", "no") for lemma in _outer_lemmas(proof[-1][key]))


class _Editor(Replay):
    def __init__(self, search: Search, proved: Mapping[str, Claim], lemmas: list[Lemma]) -> None:
        super().__init__(proved)
        self.search, self.lemmas = search, sorted(lemmas, key=lambda lemma: lemma.rank)
        self.best: dict[tuple[tuple[Term, ...], Term], Lemma] = {}

    def refute(self, case: Case, proof: Proof) -> None:
        """Inner proofs are not checked here."""

    def attempt(self, work: Callable[[], Proof | None]) -> Proof | None:
        self.search.cells = _CELLS
        with suppress(OutOfBudget):
            return work()
        return None

    def edited(self, cell: Cell, proof: Proof) -> Proof:
        steps: Proof = []
        for index, step in enumerate(proof[:-1]):
            if step["rule"] == "keep":
                lemma = _lemma(proof[index:])
                return [*steps, *(self.replaced(cell, lemma) if lemma else proof[index:])]
            if step["rule"] == "have":
                steps += self.without_logarithms(cell, step, steps) or [step]
            else:
                steps.append(step)
            if step["rule"] == "substitute":
                cell.substitute(step["variable"], read_number(step["value"]))
            else:
                cell.case = self.advance(cell.case, step)
        last = proof[-1]
        if last["rule"] == "cases":
            condition = read_condition(last["on"])
            for key, side in (("yes", condition), ("no", negate(condition))):
                inner = Cell(self.search, cell.case.assuming(side), (*cell.given, side), cell.goals)
                last = {**last, key: self.edited(inner, last[key])}
        return [*steps, last]

    def without_logarithms(self, cell: Cell, step: Step, before: Proof) -> Proof | None:
        """A comparison of logarithms may follow at once from that of their arguments."""
        claim = read_condition(step["claim"])
        if not any(t.op == "log" and t.variables for t in subterms(claim)):
            return None
        after = cell.case.assuming(claim)
        known = [a for factor in cell.case.known for a in factor.atoms if a.op in ("var", "exp")]
        for fact in (s for s in reversed(before) if s["rule"] == "fact" and s["name"] == "log"):
            gap = cell.form(read_number(fact["at"][1]) - read_number(fact["at"][0]))
            if gap is None or (signs := after.signs(gap)) == cell.case.signs(gap) or not signs:
                continue
            atoms = frozenset([*known, *(a for factor, _ in gap.powers for a in factor.atoms)])
            plain, denial = cell.saying(gap, signs), Literal(gap, ANY - signs)
            if cell.case.assuming(plain).entails(claim):
                with suppress(OutOfBudget):
                    if closing := polynomial.contradiction(cell, atoms, denial):
                        return [
                            {**step, "claim": show(plain), "proof": [closing]},
                            {**step, "proof": [{"rule": "evident"}]},
                        ]
        return None

    def replaced(self, cell: Cell, lemma: Lemma) -> Proof:
        for other in (other for other in self.lemmas if other.rank < lemma.rank):
            basic = self.improved(other)
            if basic.goal.variables <= lemma.goal.variables and (proof := self.attempt(partial(_citing, cell, basic))):
                return proof
        return self.improved(lemma).kept

    def improved(self, lemma: Lemma) -> Lemma:
        if (key := (lemma.given, lemma.goal)) not in self.best:
            found = list(self.direct(*key, 1)) or list(itertools.islice(self.direct(*key, _NESTING), 1))
            self.best[key] = min([lemma, *found], key=lambda each: _size(each.proof))
        return self.best[key]

    def direct(self, given: tuple[Term, ...], goal: Term, room: int) -> Iterator[Lemma]:
        """Proofs by a single move, without the bounds x <= 1 where that can be."""
        cell = Cell(self.search, Case((*given, goal), DEFAULT_DEGREE), given, (goal,))
        tops = [c for c in given if c.op in ("lt", "le") and any(_is_top(cell, c, name) for name in POINT_VARIABLES)]
        for name, excess, direction in _moves(cell, goal):
            for own in dict.fromkeys([tuple(c for c in given if c not in tops), given]):
                narrow = Cell(self.search, Case((*own, goal), DEFAULT_DEGREE), own, (goal,))
                if proof := self.attempt(partial(self.slid, narrow, name, excess, direction, room)):
                    yield Lemma(own, goal, proof)
                    break

    def slid(self, cell: Cell, name: str, excess: Term, direction: int, room: int) -> Proof | None:
        bounds = [c.args[1] for c in cell.given if c.op in ("lt", "le") and c.args[0] is ZERO and name in c.variables]
        ahead = [b for b in bounds if not direction or lt(0, b) in cell.given or _trend(cell, b, name) != direction]
        gaps, others = list(map(cell.form, bounds)), [var(n) for n in POINT_VARIABLES if n != name]
        floor = next((v for v in others if cell.form(var(name) - v) in gaps), ZERO)
        ceiling = next((v for v in others if cell.form(v - var(name)) in gaps), ONE)
        low, high = (None if direction == away else end for end, away in ((floor, 1), (ceiling, -1)))
        implied = [*((var(name) - low, var(name)) if low else ()), *((high - var(name), 1 - var(name)) if high else ())]
        walls = [wall for wall in ahead if cell.form(wall) not in map(cell.form, implied)]
        strict = cell.goals[0].op == "lt"
        outcomes = slide(name, excess, strict, walls, low, high, cell.case.degree)
        kept = tuple(c for c in cell.given if name not in c.variables)
        *region, positive = outcomes.start
        turn = outcomes.inside[len(outcomes.start) :]
        limits = {key: show(limit) for key, limit in (("low", low), ("high", high)) if limit is not None}
        step = {"rule": "slide", "variable": name, "excess": show(excess), "strict": strict, **limits}

        def moving(start: Cell) -> Proof | None:
            if not start.case.entails(positive):
                return None
            inner = Cell(self.search, moved(start.case, name, (*region, turn[-1])), (*kept, *region), turn[-1:])
            end = Cell(
                self.search, moved(start.case, name, outcomes.end), (*kept, *outcomes.end[:-1]), outcomes.end[-1:]
            )
            if (last := self.closed(end, room - 1)) and (inside := self.closed(inner, room - 1)):
                return [{**step, "walls": list(map(show, walls)), "inside": inside, "end": last}]
            return None

        return _granted(cell, conjuncts(region), moving)

    def closed(self, cell: Cell, room: int) -> Proof | None:
        if proof := refute(cell.fork(), 0):
            return proof
        for given, goal in list(focused(cell)) if room else ():
            for lemma in self.direct(given, goal, room) if goal.op in ("lt", "le") else ():
                if all(map(cell.case.entails, (*lemma.given, goal))):
                    return [*cell.steps, *lemma.kept]
        return None


def _is_top(cell: Cell, bound: Term, name: str) -> bool:
    return cell.form(bound.args[1] - bound.args[0]) == cell.form(ONE - var(name))


def _trend(cell: Cell, term: Term, name: str) -> int | None:
    slope = normalised(cell.fork(), derivative(term, name, cell.case.degree))
    return None if slope is None else cell.expected(slope)


def _moves(cell: Cell, goal: Term) -> list[tuple[str, Term, int]]:
    """A variable, a function and the way in which that rises; or 0, if it is convex."""
    if (gap := cell.form(goal.args[1])) is None:
        return []
    names = sorted(gap.variables.intersection(POINT_VARIABLES), reverse=True)
    scale = UNIT
    for name in names:
        scale *= atom("var", name=name)
    forms: list[Product] = [gap, gap / scale] if cell.sign(scale) == 1 else [gap]
    moves = []
    cell.search.cells = _CELLS
    with suppress(OutOfBudget, ValueError):
        for excess, name in ((cell.term(form), name) for form in forms for name in names):
            if direction := _trend(cell, excess, name):
                moves.append((name, excess, direction))
            elif _trend(cell, derivative(excess, name, cell.case.degree), name) == 1:
                moves.append((name, excess, 0))
    return moves


def _granted(cell: Cell, conditions: Sequence[Term], rest: Callable[[Cell], Proof | None]) -> Proof | None:
    """Where one of the conditions fails, as on an edge, arithmetic must close the case."""
    missing = next((c for c in conditions if not cell.case.entails(c)), None)
    if missing is None:
        return rest(cell)
    is_edge = missing.op == "lt" and cell.case.entails(le(*missing.args))
    failure = eq(missing.args[1], missing.args[0]) if is_edge else negate(missing)
    yes = refute(cell.fork(failure), 0)
    no = yes and _granted(cell.fork(negate(failure)), conditions[conditions.index(missing) + 1 :], rest)
    return [{"rule": "cases", "on": show(failure), "yes": yes, "no": no}] if yes and no else None


def _citing(cell: Cell, lemma: Lemma) -> Proof | None:
    def rest(inner: Cell) -> Proof | None:
        informed = inner.fork(negate(lemma.goal))
        if proof := refute(informed, 0):
            return [lemma.stated, *proof]
        # The search has peeled the claim by now, but doesn't think of the lemma's own atoms.
        gaps = [*(literal.difference for literal in informed.view.suspects), informed.form(lemma.goal.args[1]) or UNIT]
        atoms = frozenset(a for gap in gaps for core in cores(informed, gap) for a in core.atoms)
        closing = polynomial.contradiction(informed, atoms)
        return [lemma.stated, *informed.ending(closing)] if closing else None

    return _granted(cell, lemma.given, rest)
