"""Refute a claim about arbitrary operators: find members that meet its assumptions, and a point at which it fails."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from opcheck.search import work
from opcheck.search.refute import Point, find_witness, parameter_values
from opcheck.search.theorems import specimens
from opcheck.search.theorems.values import Lenient, Members
from opcheck.symbolic.rationals import complexity
from opcheck.verifier import theorems
from opcheck.verifier.claims import Claim
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import Counter, Example, Proof, with_subproofs
from opcheck.verifier.term import CONTINUITIES, Term, all_of, negate, num, subterms

Prove = Callable[[Claim], Proof | None]
Formulas = dict[str, Term]
_STEPS = {False: (1, 24, 12, 6, 4, 3), True: (1, 120, 36, 12, 8, 4)}  # of a coarse and a fine grid, by dimension
_NEAR_EDGES = (Fraction(1, 100), Fraction(99, 100))
_CLEARLY = 5e-4
_PER_CLASS = (0, 250, 2500)  # changed members, by effort


def find_example(claim: Claim, effort: int, prove: Prove) -> tuple[Point, Proof] | None:
    """A witness, and the proof that goes with it."""
    for values in parameter_values(claim.range, claim.parameters, 3 + 3 * effort):
        member = claim.at(values)
        for formulas in _Members(member, effort).failing():
            for point in itertools.islice(_failures(member, formulas, True), 2):
                step = Example(formulas, point) if claim.theory.has_hypotheses else Counter(point)
                if proof := _completed(member, step, prove):
                    return point | values, proof
    return None


def _completed(claim: Claim, step: Example | Counter, prove: Prove) -> Proof | None:
    *memberships, failure = obligations(claim, step)
    if any(part.is_pointwise and not part.is_abstract and find_witness(part, 0) for part in memberships):
        return None
    proofs = list(itertools.takewhile(bool, map(prove, (failure, *reversed(memberships)))))
    return [with_subproofs(step, filter(None, reversed(proofs)))] if len(proofs) > len(memberships) else None


@cache
def _axis(dimension: int, is_fine: bool) -> list[Fraction]:
    steps = _STEPS[is_fine][dimension]
    plain = (Fraction(k, steps) for k in range(steps + 1))
    return sorted({*plain, *_NEAR_EDGES * (dimension < 3 + is_fine)}, key=lambda v: (complexity(v), v))


def _on_grid(condition: Term, names: tuple[str, ...], formulas: Formulas, is_fine: bool) -> np.ndarray:
    axis = np.array(_axis(len(names), is_fine), float)
    bisections = sum(t.op == "inverse" for t in subterms(condition))
    work.spend(len(list(subterms(condition))) * (0.012 + len(axis) ** len(names) / 200_000) + 2 * bisections)
    point = dict(zip(names, np.ix_(*[axis] * len(names)), strict=True))
    is_met = Members(point, formulas).value(condition) == 1
    if bisections and is_met.any():  # where a function is flat, its inverse magnifies rounding
        is_met = is_met & (Members(point, formulas, _CLEARLY).value(condition) == 1)
    return np.broadcast_to(is_met, (len(axis),) * len(names))


def _failures(claim: Claim, formulas: Formulas, is_fine: bool) -> Iterator[Point]:
    """Points of a grid at which the claim seems to fail, the simplest first."""
    places = np.argwhere(_on_grid(claim.failure, claim.variables, formulas, is_fine))
    axis = _axis(len(claim.variables), is_fine)
    costs = np.array([complexity(value) for value in axis])[places].sum(axis=1)
    for place in places[np.argsort(costs, kind="stable")]:
        yield {name: num(axis[index]) for name, index in zip(claim.variables, place, strict=True)}


def _meets(claim: Claim, formulas: Formulas, is_fine: bool = False) -> bool:
    if claim.law.op in CONTINUITIES:
        return not _has_jump(claim.operators[0][1], formulas)
    if not claim.is_pointwise:
        return True
    wrong = all_of(*claim.domain, negate(claim.statement))
    return not _on_grid(wrong, claim.variables, formulas, is_fine).any()


def _has_jump(formula: Term, formulas: Formulas) -> bool:
    work.spend(1)
    axis = np.linspace(0, 1, 13)
    near = [np.clip(axis[:, None] + np.array([-1e-8, 0, 1e-8]), 0, 1)] * 2
    values = Members({"x": near[0][:, :, None, None], "y": near[1]}, formulas).value(formula)
    return bool((np.ptp(np.broadcast_to(values, (13, 3, 13, 3)), axis=(1, 3)) > 0.02).any())


def _operators_of(claim: Claim) -> set[str]:
    parts = subterms(claim.statement, *dict(claim.operators).values())
    return {t.name for t in parts if t.op == "operator"}


@lru_cache(maxsize=64)
def _pool(kind: str, effort: int) -> list[Term]:
    """Members as far as a grid can tell, no two of them alike. Those that were changed least come first."""
    axis, seen, pool = np.array(_axis(2, False), float), set(), list[Term]()
    with work.uncounted():
        for formula in itertools.chain(specimens.familiar(kind), _changed(kind, pool, _PER_CLASS[effort])):
            table = np.broadcast_to(Lenient({"x": axis[:, None], "y": axis}).value(formula), (len(axis),) * 2)
            if (key := (table.round(9) + 0).tobytes()) not in seen:
                seen.add(key)
                if all(_meets(axiom, {}) for axiom in theorems.membership(formula, kind, (), ())):
                    pool.append(formula)
    return pool


def _changed(kind: str, pool: list[Term], count: int) -> Iterator[Term]:
    """The pool grows meanwhile, so that changes are changed in turn."""
    return itertools.islice((new for old in pool for new in specimens.changed(old, kind)), count)


class _Members:
    def __init__(self, claim: Claim, effort: int) -> None:
        self.claim, self.pools = claim, {name: _pool(kind, effort) for name, kind in claim.theory.classes}
        work.charge(_PER_CLASS[effort] * len(set(dict(claim.theory.classes).values())))
        self.about = [(each, sorted(_operators_of(each))) for each in claim.theory.assumptions]
        self.about.sort(key=lambda pair: (len(pair[1]), len(pair[0].variables)))
        self.passed: dict[tuple[object, ...], bool] = {}

    def failing(self) -> Iterator[Formulas]:
        """Choices of a member for each operator that meet the assumptions and fail the claim."""
        own = {name: _Sifted(pool, name, self.meet) for name, pool in self.pools.items()}
        for total in range(sum(map(len, self.pools.values())) + 1):
            for formulas in _choices(own, total):
                fails = self.meet(formulas) and next(_failures(self.claim, formulas, len(own) < 2), None) is not None
                if fails and all(_meets(each, formulas, True) for each, _ in self.about):
                    yield formulas

    def meet(self, formulas: Formulas) -> bool:
        """The assumptions that are about these operators alone."""
        for index, (assumption, names) in enumerate(self.about):
            if formulas.keys() >= set(names):
                if (key := (index, *map(formulas.get, names))) not in self.passed:
                    self.passed[key] = _meets(assumption, formulas)
                if not self.passed[key]:
                    return False
        return True


class _Sifted:
    """The members of a pool that meet the assumptions on them alone, looked at only as far as they are asked for."""

    def __init__(self, pool: list[Term], name: str, meet: Callable[[Formulas], bool]) -> None:
        self._rest, self._found = (f for f in pool if meet({name: f})), list[Term]()

    def first(self, count: int) -> list[Term]:
        self._found += itertools.islice(self._rest, max(0, count - len(self._found)))
        return self._found[:count]


def _choices(pools: Mapping[str, _Sifted], total: int) -> Iterator[Formulas]:
    """Those whose places in the pools add up to the total."""
    if not pools:
        yield from [{}] * (total == 0)
        return
    (name, pool), *rest = pools.items()
    members = list(enumerate(pool.first(total + 1)))
    for place, formula in members if rest else members[total:]:
        yield from ({name: formula} | others for others in _choices(dict(rest), total - place))
