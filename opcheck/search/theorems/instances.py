"""Find instances of premises that contradict a goal.

Z3 gives values to the terms in sight. Instances that those values break are added, until the values break none.
Then the instances that bring in the fewest and plainest new terms are added, and so on.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from opcheck.search import work
from opcheck.search.theorems.arithmetic import Arithmetic, comparisons_in, definitions_in, unknowns_in
from opcheck.search.theorems.values import ROUNDING, Lenient, Model
from opcheck.symbolic.matching import matched
from opcheck.verifier.sums import multiplied_out
from opcheck.verifier.term import (
    COMPARISONS,
    ONE,
    POINT_VARIABLES,
    ZERO,
    Term,
    eq,
    le,
    negate,
    substitute,
    subterms,
    var,
)

_APPLICATIONS = ("call", "inverse")
_MOST_ASSIGNMENTS = 250_000  # of one premise's variables
_BROKEN, _NEW, _LOOKED_AT = 8, 6, 60  # instances of one premise in a round
_BACKWARDS = 3  # steps from the goal
_BONUS = 1000  # marks the cost of an instance that is broken
_FATIGUE = 0.15  # what each extension by a premise adds to the cost of its next, so that all get their turn


class Premise(NamedTuple):
    name: str
    condition: Term  # for all values of its point variables
    reluctance: float = 0  # to bring in new terms by it
    cost: int = 0  # of citing it, when another would do
    at: tuple[tuple[str, Term], ...] = ()  # where it is a special case of the premise of that name

    @property
    def variables(self) -> list[str]:
        return [name for name in POINT_VARIABLES if name in self.condition.variables]

    @property
    def applications(self) -> list[Term]:
        return [term for term in subterms(self.condition) if term.op in _APPLICATIONS]


class Use(NamedTuple):
    premise: Premise
    at: dict[str, Term]

    @property
    def values(self) -> dict[str, Term]:
        """For the variables of the premise as the verifier has it."""
        return self.at | {name: substitute(value, self.at) for name, value in self.premise.at}


def special_cases(premise: Premise) -> Iterator[Premise]:
    """With a variable put equal to what it is compared with, as residuation gives modus ponens."""
    for comparison in dict.fromkeys(c if c.op != "lt" else negate(c) for c in comparisons_in(premise.condition)):
        for variable, value in (comparison.args, comparison.args[::-1]) if comparison.op == "le" else ():
            is_free = variable.name in premise.variables and variable.name not in value.variables
            if is_free and value.op in _APPLICATIONS and len(premise.variables) > 2:
                special = substitute(premise.condition, {variable.name: value})
                yield premise._replace(condition=special, reluctance=-0.5, at=((variable.name, value),))


@lru_cache(maxsize=5000)
def _is_linear(condition: Term) -> bool:
    sides = [side for comparison in comparisons_in(condition) for side in comparison.args]
    return not sides or all(polynomial.total_degree() < 2 for polynomial in multiplied_out(sides).values())


def _head(application: Term) -> tuple[str, Term]:
    return application.op, application.args[0]


class _Tables:
    """The terms in sight, in groups of equal value, and each operator as a table over those groups."""

    def __init__(self, model: Model, ages: Mapping[Term, float]) -> None:
        valued = sorted(((float(model.value(t)), t) for t in ages), key=lambda pair: pair[0])
        groups: list[list[Term]] = []
        for (before, _), (value, term) in itertools.pairwise([(-np.inf, ZERO), *valued]):
            groups += [[]] * (value - before > ROUNDING)
            groups[-1].append(term)
        self.groups = [sorted(group, key=lambda t: (ages[t], t.size)) for group in groups]
        self.index = {term: k for k, group in enumerate(self.groups) for term in group}
        self.values = np.array([float(model.value(group[0])) for group in self.groups])
        self.costs = np.array([ages[group[0]] + min(group[0].size, 12) / 40 for group in self.groups])
        self.rows: dict[tuple[str, Term], dict[tuple[int, ...], list[Term]]] = {}
        for term in (t for t in ages if t.op in _APPLICATIONS):
            place = tuple(self.index[argument] for argument in term.args[1:])
            self.rows.setdefault(_head(term), {}).setdefault(place, []).append(term)
        self.tables = {
            head: np.full((len(groups) + 1,) * len(next(iter(rows))), np.nan) for head, rows in self.rows.items()
        }
        for head, rows in self.rows.items():
            for place, terms in rows.items():
                self.tables[head][place] = self.values[self.index[terms[0]]]

    def group_of(self, values: np.ndarray) -> np.ndarray:
        """One past the last group, for a value that no term has."""
        near = np.minimum(np.searchsorted(self.values, values - ROUNDING), len(self.values) - 1)
        return np.where(np.abs(self.values[near] - values) <= ROUNDING, near, len(self.values))


class _Lookup(Lenient):
    def __init__(self, point: Mapping[str, np.ndarray | float], tables: _Tables) -> None:
        super().__init__(point)
        self._tables, self.rounding = tables, ROUNDING

    def operated(self, term: Term) -> np.ndarray:
        if term.op in COMPARISONS and not _is_linear(term):  # Z3's products are not those of its factors
            return np.asarray(np.nan)
        if term.op not in _APPLICATIONS:
            return super().operated(term)
        if _head(term) not in self._tables.tables:
            return np.asarray(np.nan)
        return self._tables.tables[_head(term)][tuple(self._tables.group_of(self.known(a)) for a in term.args[1:])]


class Saturation:
    def __init__(self, goal: Sequence[Term], premises: Sequence[Premise], seeds: Sequence[Term], ageing: float) -> None:
        """A term that came in one step later is taken to cost `ageing` more new terms."""
        self.premises = [p for p in premises if "congruence" not in p.name]
        self.congruences = {_head(p.applications[0]): p for p in premises if "congruence" in p.name and p.applications}
        inverting = (p for p in premises if p.name.endswith(": inverse"))
        self.inverses = {_head(t): p for p in inverting for t in p.applications if t.op == "inverse"}
        self.z3, self.ageing = Arithmetic(is_numeric=not any(term.variables for term in goal)), ageing
        self.uses: dict[Term, Use] = {}
        self.extended = Counter[Premise]()
        self.defined: set[Term] = set()
        names = frozenset[str]().union(*(term.variables for term in (*goal, *(p.condition for p in premises))))
        self.parameters = sorted(names.difference(POINT_VARIABLES))
        variables = sorted(frozenset[str]().union(*(term.variables for term in goal)).union(self.parameters))
        self.ages: dict[Term, float] = dict.fromkeys([*map(var, variables), ONE, ZERO], 0)
        for condition in (*goal, *(_mention(term) for term in (*self.ages, *seeds))):
            self.z3.add(condition)
            self._meet(condition, 0)
        for premise in self.premises:
            if not premise.variables:
                self._add(Use(premise, {}))
        self._work_backwards([c for condition in goal for c in comparisons_in(condition)])

    def _work_backwards(self, comparisons: list[Term]) -> None:
        """Add the instances of assumptions that have a comparison of the goal, then those that have one of theirs."""
        leading = [p for p in self.premises if p.cost == 1 and not p.at and len(p.variables) > 2]
        for _ in range(_BACKWARDS):
            pairs = dict.fromkeys(c.args[::way] for c in comparisons for way in (1, -1) if not {ZERO, ONE} & {*c.args})
            comparisons = []
            for premise, pair in itertools.product(leading, pairs):
                for pattern in comparisons_in(premise.condition):
                    at = matched(le(*pattern.args), le(*pair), premise.variables) or {}
                    if len(at) == len(premise.variables) and self._add(Use(premise, at), age=0.2):
                        comparisons += comparisons_in(substitute(premise.condition, at))

    def contradiction(self) -> list[Use] | None:
        """As few instances as will do, or None if no instance is left to try."""
        turns = itertools.count(1)
        while (core := self.z3.core(list(self.uses))) is None:
            model = self.z3.model()
            tables = _Tables(model, self.ages)
            point = {name: float(model.value(var(name))) for name in self.parameters}
            work.spend(len(self.ages) / 10)
            added, new = sum(map(self._add, self._incongruent(tables))), []
            for premise in (p for p in self.premises if p.variables):
                for cost, use in self._candidates(premise, tables, point):
                    instance = substitute(premise.condition, use.at)
                    unseen = sum(t.op in _APPLICATIONS and t not in self.ages for t in subterms(instance))
                    if not unseen and (cost < 0 or not _is_linear(premise.condition)):
                        added += self._add(use)
                    else:
                        new.append((cost if cost >= 0 else cost + _BONUS + unseen / 2 + premise.reluctance, use))
            if added or self.z3.learns():
                continue
            # The complete method for products is dear, so new terms have their turn in between.
            is_informed = (next(turns) % 2 or not new) and self.z3.learns(is_thorough=True)
            if not is_informed and not self._extend(new):
                return None
        core = self._with_equations(core)
        core.sort(key=lambda instance: self.uses[instance].premise.cost)
        return [self.uses[instance] for instance in self.z3.least_core([], core)]

    def _with_equations(self, core: list[Term]) -> list[Term]:
        """If that will do, with an identity or a boundary value in place of a bound that follows from it."""
        dear = [instance for instance in core if self.uses[instance].premise.cost > 2]
        terms, known = [t for t in subterms(*dear) if t.op == "call"], list(self.uses)
        for premise in (p for p in self.premises if p.cost <= 2 and len(p.variables) == len(p.applications) == 1):
            for at in filter(None, (matched(premise.applications[0], term, premise.variables) for term in terms)):
                self._add(Use(premise, at))
        others = [instance for instance in self.uses if instance not in known or instance in core]
        for instance in dear:
            fewer = [other for other in others if other is not instance]
            others = others if self.z3.core(fewer) is None else fewer
        return others

    def _extend(self, new: list[tuple[float, Use]]) -> bool:
        limit = np.inf
        for cost, use in sorted(new, key=lambda pair: pair[0] + _FATIGUE * self.extended[pair[1].premise]):
            if (cost := cost + _FATIGUE * self.extended[use.premise]) <= limit and self._add(use):
                limit = min(limit, cost + 1)
                self.extended[use.premise] += 1
        return limit < np.inf

    def _add(self, use: Use, age: float | None = None) -> bool:
        if (instance := substitute(use.premise.condition, use.at)) in self.uses:
            return False
        self.uses[instance] = use
        work.spend(0.4)
        self._meet(
            instance, 1 + max((self.ages.get(t, 0) for t in use.at.values()), default=-1) if age is None else age
        )
        return True

    def _meet(self, condition: Term, age: float) -> None:
        """Take in its applications with their arguments, and tell Z3 what its switches mean."""
        for term in (t for t in subterms(condition) if t.op in _APPLICATIONS and t not in self.ages):
            for each in (*term.args[1:], term):
                if each not in self.ages:
                    self.ages[each] = age
                    self._define(_mention(each))
                    self.z3.add(_mention(each))
            if term.op == "inverse" and (premise := self.inverses.get(_head(term))):
                self._add(Use(premise, {"x": term.args[1]}), age)
        self._define(condition)

    def _define(self, condition: Term) -> None:
        if not self.defined.issuperset(unknowns := unknowns_in([condition])):
            self.defined.update(unknowns)
            for definition in definitions_in([condition]):
                self.z3.add(definition.statement)

    def _incongruent(self, tables: _Tables) -> Iterator[Use]:
        for head, premise in self.congruences.items():
            for first, *others in tables.rows.get(head, {}).values():
                for other in (other for other in others if tables.index[other] != tables.index[first]):
                    pairs = (*zip("xy", first.args[1:], strict=False), *zip(("x2", "y2"), other.args[1:], strict=False))
                    yield Use(premise, dict(pairs))

    def _candidates(self, premise: Premise, tables: _Tables, point: dict[str, float]) -> Iterator[tuple[float, Use]]:
        """Instances that the values break, at a negative cost, and instances that they leave open."""
        for groups in _assignments(premise, tables):
            values = _Lookup(point | {name: tables.values[at] for name, at in groups.items()}, tables)
            shape = np.broadcast_shapes(*(at.shape for at in groups.values()))
            work.spend(premise.condition.size * (0.006 + np.prod(shape) / 1_500_000))
            truth, own = values.value(premise.condition), [tables.costs[at] for at in groups.values()]
            plainness = np.broadcast_to(
                self.ageing * np.maximum.reduce(np.broadcast_arrays(*own)) + sum(own) / 4, shape
            )
            if (is_broken := np.broadcast_to(truth == 0, shape)).any():
                costs, count = np.where(is_broken, plainness - _BONUS, np.inf), _BROKEN
            else:
                varying = [t for t in premise.applications if t.variables.intersection(POINT_VARIABLES)]
                missing = sum(np.isnan(values.value(t)).astype(float) for t in varying)
                unrelated = 1.5 * (missing == len(varying))
                costs = np.where(np.isnan(truth), plainness + missing + unrelated + premise.reluctance, np.inf)
                count = _NEW
            costs = np.broadcast_to(costs, shape).ravel()
            finite = np.flatnonzero(costs < np.inf)
            for flat in finite[np.argsort(costs[finite], kind="stable")[:_LOOKED_AT]]:
                place = np.unravel_index(flat, shape)
                chosen = {name: int(np.broadcast_to(at, shape)[place]) for name, at in groups.items()}
                use = Use(premise, _spelled(premise, chosen, tables, point))
                if substitute(premise.condition, use.at) not in self.uses:
                    yield costs[flat], use
                    if not (count := count - 1):
                        break


def _mention(term: Term) -> Term:
    """A condition that says nothing, but makes Z3 give the term a value."""
    return eq(term, term)


def _assignments(premise: Premise, tables: _Tables) -> Iterator[dict[str, np.ndarray]]:
    """A group for each variable, in arrays that broadcast. Four variables are taken from two rows of a table."""
    names = premise.variables
    flat = [t for t in premise.applications if len(t.args) == 3 and all(a.name in names for a in t.args[1:])]
    covers = [pair for pair in itertools.combinations(flat, 2) if len(pair[0].variables | pair[1].variables) == 4]
    if len(names) == 4 and covers:
        for first, second in covers:
            one, other = (np.array(list(tables.rows.get(_head(t), ())), int).reshape(-1, 2) for t in (first, second))
            columns = (*one.T[:, :, None], *other.T[:, None, :])
            yield {a.name: column for a, column in zip((*first.args[1:], *second.args[1:]), columns, strict=True)}
    if len(names) != 4 or not covers or not premise.reluctance:
        most = _MOST_ASSIGNMENTS ** (1 / len(names)) if len(names) < 4 else 9
        plainest = np.sort(np.argsort(tables.costs, kind="stable")[: int(most)])
        yield dict(zip(names, np.ix_(*[plainest] * len(names)), strict=True))


def _spelled(premise: Premise, groups: dict[str, int], tables: _Tables, point: dict[str, float]) -> dict[str, Term]:
    """A term from each variable's group, such that the instance has applications that are in sight already."""
    values = _Lookup(point | {name: tables.values[at] for name, at in groups.items()}, tables)
    at: dict[str, Term] = {}

    def bind(pattern: Term, term: Term) -> None:
        for own, argument in zip(pattern.args[1:], term.args[1:], strict=True):
            if own.name in groups and tables.index[argument] == groups[own.name]:
                at.setdefault(own.name, argument)
            elif own.op == argument.op in _APPLICATIONS and own.args[0] is argument.args[0]:
                bind(own, argument)

    for pattern in sorted(premise.applications, key=lambda t: -t.size):
        if pattern.variables.intersection(groups).difference(at):
            place = tuple(int(tables.group_of(values.value(argument))) for argument in pattern.args[1:])
            if terms := tables.rows.get(_head(pattern), {}).get(place):
                agreeing = lambda t: sum(at.get(a.name) is b for a, b in zip(pattern.args, t.args, strict=True))  # noqa
                bind(pattern, max(terms, key=agreeing))
    return {name: at.get(name, tables.groups[group][0]) for name, group in groups.items()}
