"""The state of a proof search: a verifier case, the steps that led to it, and what the samples say of it."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from opcheck.search.samples import EVERY_SAMPLE, Bits, Mask, Samples, as_mask
from opcheck.verifier import checker
from opcheck.verifier.algebra import Factor, Product
from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.facts import FACTS
from opcheck.verifier.normal import NEGATIVE, NULL, POSITIVE, Signs, Stuck
from opcheck.verifier.steps import Fact, Have, Proof, Step, Substitute
from opcheck.verifier.term import FALSE, TRUE, Term, eq, le, lt, ne, negate, substitute


class OutOfBudget(Exception):
    pass


@dataclass
class Memory:
    """What later attempts at the same problem may reuse. It is dropped with the problem."""

    lemmas: dict[object, Proof] = field(default_factory=dict)
    cases: dict[object, Proof] = field(default_factory=dict)
    answered: set[object] = field(default_factory=set)  # questions that Z3 didn't find unsatisfiable
    interrupted: set[object] = field(default_factory=set)  # claims whose first search ran out of time, not of ideas
    given: dict[str, Claim] = field(default_factory=dict)  # the user's lemmas that the claim at hand may cite


@dataclass
class Search:
    """What all branches of one attempt share."""

    memory: Memory
    samples: Samples
    effort: int
    deadline: float
    branches: float  # how many more may be opened
    hints: list[dict[str, Term]] = field(default_factory=list)  # where a counterexample may lie
    unclosed: list[Branch] = field(default_factory=list)  # each would have closed the case at which the search stopped
    nesting: int = 0  # of sign lemmas that wait for each other
    failed: dict[object, int] = field(default_factory=dict)  # lemmas, and the depth at which they failed
    work: float = math.inf  # how many more small tasks may begin: a measure of time that is the same in every run
    tactics: tuple[Callable[[Branch, int, Refute], Proof | None], ...] = ()  # dear ones, for a second search
    patience: float = math.inf  # seconds that may pass with no case of the claim closed
    last_success: float = field(default_factory=time.monotonic)

    def spend(self, branches: int = 0) -> None:
        self.branches, self.work = self.branches - branches, self.work - 1
        if (
            self.branches < 0
            or self.work < 0
            or time.monotonic() > min(self.deadline, self.last_success + self.patience)
        ):
            raise OutOfBudget


class Literal(NamedTuple):
    """A comparison that holds in the branch: `difference` has one of these signs."""

    difference: Product
    signs: Signs


class Conditions(NamedTuple):
    """The literals that samples meet together, those that no such sample meets, and those samples."""

    plain: list[Literal]
    suspects: list[Literal]
    samples: Bits

    @property
    def mask(self) -> Mask:
        return as_mask(self.samples)


# The prover's main loop, which a tactic calls on the branches that it opens, with the depth of calculus that is left.
Refute = Callable[["Branch", int], Proof | None]


class Branch:
    def __init__(self, search: Search, case: Case, given: tuple[Term, ...], goals: tuple[Term, ...]) -> None:
        self.search, self.case = search, case
        self.given = given  # the domain and the splits so far
        self.goals = goals  # hypotheses that are expected to be impossible
        self.steps: Proof = []
        self.peeled: dict[Factor, tuple[Product, Product]] = {}  # two products with the same sign
        self.tried: set[object] = set()
        self.is_focused = False  # restating it again would change nothing
        self.is_changed = False  # its coordinates were changed once already
        self.is_crucial = False  # the claim's own case, or one that suffices for it: not a side condition or a gamble
        self.has_cited = False  # the user's lemmas are among its conditions
        self.route: tuple[str, ...] = ()  # the variables whose slopes are to be taken first, in this order
        self._conditions: tuple[Case, Conditions] | None = None

    def fork(self, *conditions: Term) -> Branch:
        self.search.spend(1)
        child = copy.copy(self)
        child.case, child.given = self.case.assuming(*conditions), (*self.given, *conditions)
        child.steps, child.peeled, child.tried, child._conditions = [], dict(self.peeled), set(), None
        return child

    def denying(self, lemma: Term) -> Branch:
        """The branch that must be empty for a lemma to hold."""
        child = self.fork(negate(lemma))
        child.is_focused = child.is_crucial = False
        child.given, child.goals, child.tried = self.given, (negate(lemma),), set(self.tried)
        return child

    def ending(self, step: Step) -> Proof:
        return [*self.steps, step]

    def have(self, lemma: Term, proof: Proof) -> None:
        self.steps.append(Have(lemma, proof))
        self.case = self.case.assuming(lemma)

    def cite(self, step: Step, statement: Term) -> None:
        self.steps.append(step)
        self.case = self.case.assuming(statement)

    def fact(self, name: str, *arguments: Product) -> None:
        terms = [self.term(a) for a in arguments]
        if (statement := FACTS[name].at(*terms)) not in self.case.hypotheses:
            self.steps.append(Fact(name, terms))
            self.case = self.case.assuming(statement)

    def substitute(self, name: str, value: Term) -> None:
        self.steps.append(Substitute(name, value))
        self.case = checker.replaced(self.case, name, value)
        self.given, self.goals = (tuple(substitute(c, {name: value}) for c in cs) for cs in (self.given, self.goals))
        self.peeled, self.tried, self.is_focused = {}, set(), False

    def first_time(self, *key: object) -> bool:
        fresh = key not in self.tried
        self.tried.add(key)
        return fresh

    def term(self, product: Product) -> Term:
        return self.case.term(product)

    def form(self, term: Term) -> Product | None:
        try:
            return self.case.form(term)
        except Stuck:
            return None

    def sign(self, product: Product) -> int:
        """1 or -1 where that is known, and 0 otherwise."""
        return {POSITIVE: 1, NEGATIVE: -1}.get(self.case.signs(product), 0)

    def unsigned(self, product: Product) -> list[Factor]:
        return sorted((f for f, _ in product.powers if not self.sign(f.product)), key=lambda f: len(f.key))

    def saying(self, product: Product, signs: Signs) -> Term:
        """The comparison that gives a product these signs."""
        if signs in (NULL, POSITIVE | NEGATIVE):
            return (eq if signs == NULL else ne)(self.term(product), 0)
        compare = le if 0 in signs else lt
        return compare(0, self.term(product if 1 in signs else -product))

    def active(self, conditions: tuple[Term, ...]) -> Iterator[Term]:
        """The comparisons that the conditions come down to, and the alternatives that are still open."""
        for condition in conditions:
            if condition.op == "and":
                yield from self.active(condition.args)
            elif condition.op == "not":
                yield from self.active((negate(*condition.args),))
            elif condition.op == "or":
                residues = {part: self.case.residue(part) for part in condition.args}
                live = [part for part, residue in residues.items() if residue is TRUE][:1]
                live = live or [part for part, residue in residues.items() if residue is not FALSE]
                yield from self.active((*live,)) if len(live) == 1 else (condition,)
            elif condition.op in SIGNS:
                yield condition

    @property
    def conditions(self) -> Conditions:
        if self._conditions is None or self._conditions[0] is not self.case:
            self._conditions = self.case, self._look()
        return self._conditions[1]

    def _look(self) -> Conditions:
        plain, suspects, samples = list[Literal](), list[Literal](), EVERY_SAMPLE
        for literal in dict.fromkeys(self._literals()):
            above, below = (side & samples for side in self.search.samples.sides(literal.difference))
            if literal.signs == NULL:  # samples miss a curve, but they show whether it is crossed
                met = samples if above and below else 0
            else:
                met = above * (1 in literal.signs) | below * (-1 in literal.signs)
            (plain if met else suspects).append(literal)
            samples = met or samples
        return Conditions(plain, suspects, samples)

    def _literals(self) -> Iterator[Literal]:
        for comparison in self.active((*self.given, *self.goals)):
            try:
                difference = self.case.difference(comparison) if comparison.op in SIGNS else None
            except Stuck:
                continue
            if comparison.op == "eq" and difference is not None and not difference:
                continue
            if difference is not None and difference.variables:
                yield Literal(difference, SIGNS[comparison.op])

    def expected(self, product: Product) -> int | None:
        """The one sign that the samples show: 0 if they show none, and None if they show both."""
        above, below = (bool(side & self.conditions.samples) for side in self.search.samples.sides(product))
        return None if above and below else above - below

    def zeros(self) -> list[Factor]:
        return [f for f, signs in self.case.known.items() if signs == NULL and f.variables]
