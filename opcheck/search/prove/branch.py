"""The state of a proof search. A branch is a case that is to be shown empty, with the steps that have led to it."""

from __future__ import annotations

import copy
import enum
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from opcheck.search import work
from opcheck.search.samples import EVERY_SAMPLE, Bits, Mask, Samples, as_mask, samples_for
from opcheck.verifier import checker
from opcheck.verifier.algebra import Factor, Product
from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.facts import FACTS
from opcheck.verifier.normal import NEGATIVE, NULL, POSITIVE, Signs, Stuck
from opcheck.verifier.steps import Cases, Fact, Have, Powers, Proof, Step, Substitute
from opcheck.verifier.term import FALSE, TRUE, Term, eq, le, lt, ne, negate, substitute


class DeadEnd(enum.Enum):
    """What a tactic answers if it took the branch on and failed, so that the later tactics are not worth trying."""

    DEAD_END = enum.auto()


class NoProof(Exception):
    """A plan fails: a lemma stays open, or the claim doesn't follow from what is cited. It ends the opening."""


DEAD_END = DeadEnd.DEAD_END
Outcome = Proof | DeadEnd | None
# The number is how many nested uses of calculus are still allowed. None leaves the branch to the next tactic.
Tactic = Callable[["Branch", int], Outcome]


@dataclass
class Memory:
    """What a later attempt at the same claim takes up."""

    claims: dict[Claim, Proof] = field(default_factory=dict)
    restatements: dict[tuple[tuple[Term, ...], Term, int], Proof] = field(default_factory=dict)
    cases: dict[object, Proof] = field(default_factory=dict)
    answered: set[object] = field(default_factory=set)  # questions that Z3 didn't find unsatisfiable


@dataclass
class Search:
    """What all branches of one attempt at a claim share."""

    claim: Claim
    proved: Mapping[str, Claim]  # what the proof may use
    effort: int  # 0, 1 or 2: how wide the search is
    memory: Memory
    # The prover's two loops. They call the tactics, which therefore can't import them.
    refute: Callable[[Branch, int], Proof | None]
    attempt: Callable[[Search], Proof | None]
    barred: frozenset[Tactic] = frozenset()  # openings that have led here, and are not for their own lemmas
    hints: list[dict[str, Term]] = field(default_factory=list)  # where a counterexample may lie
    unclosed: list[Branch] = field(default_factory=list)  # each would have closed the case at which the search stopped
    nesting: int = 0  # of sign lemmas that wait for each other
    failed: dict[object, int] = field(default_factory=dict)  # restatements, and the depth at which they failed
    is_led_by_slopes: bool = False  # a second search, which also tries the dear tactics
    patience: float = math.inf  # the work that may be done with no case of the claim closed
    last_success: float = field(default_factory=work.left)

    @cached_property
    def samples(self) -> Samples:
        return samples_for(self.claim)

    def of_lemma(self, lemma: Claim, effort: int) -> Search:
        return Search(lemma, self.proved, effort, self.memory, self.refute, self.attempt, self.barred)

    def prove(self, lemma: Claim) -> Proof | None:
        return self.attempt(self.of_lemma(lemma, self.effort))

    def insist_on(self, lemma: Claim) -> Proof | None:
        """For a lemma without which a plan is lost: a narrow search, and then wider ones."""
        searches = [self.of_lemma(lemma, effort) for effort in range(max(self.effort, 1) + 1)]
        if not (proof := next(filter(None, map(self.attempt, searches)), None)):
            self.unclosed += next((search.unclosed for search in searches if search.unclosed), [])
        return proof

    def spend(self, units: float = 1) -> None:
        work.spend(units)
        if work.left() < self.last_success - self.patience:
            raise work.OutOfWork

    def opening(self, degree: int = checker.DEFAULT_DEGREE) -> Branch:
        """The counterexamples to the claim."""
        branch = Branch(self, self.claim.domain, (negate(self.claim.statement),), degree)
        branch.is_crucial, branch.steps = True, [Powers(degree)] * (degree != checker.DEFAULT_DEGREE)
        return branch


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
    def suspected_variables(self) -> frozenset[str]:
        return frozenset().union(*(literal.difference.variables for literal in self.suspects))

    @property
    def mask(self) -> Mask:
        return as_mask(self.samples)


class Branch:
    def __init__(
        self, search: Search, given: tuple[Term, ...], goals: tuple[Term, ...], degree: int = checker.DEFAULT_DEGREE
    ) -> None:
        self.search, self._degree = search, degree
        self.given = given  # the domain and the splits so far
        self.goals = goals  # hypotheses that are expected to be impossible
        self.steps: Proof = []
        self.peeled: dict[Factor, tuple[Product, Product]] = {}  # two products with the same sign
        self.tried: set[object] = set()
        self.barred: frozenset[Tactic] = frozenset()  # tactics that have led here, and are not to be used twice
        self.is_focused = False  # restating it again would change nothing
        self.is_crucial = False  # the claim's own case, or one that suffices for it: not a side condition or a gamble
        self.route: tuple[str, ...] = ()  # the variables whose slopes are to be taken first, in this order
        self._conditions: tuple[Case, Conditions] | None = None

    @cached_property
    def case(self) -> Case:
        """The verifier's view of the branch. Its normal forms may be dear, and not every tactic needs them."""
        return Case((*self.given, *self.goals), self._degree)

    def spend(self, steps: float = 1) -> None:
        """A step takes about as long as the polynomials are whose signs the branch knows."""
        self.search.spend(steps * (1 + sum(len(factor.monomials) for factor in self.case.known) / 16))

    def refute(self, depth: int) -> Proof | None:
        """A proof that the branch is empty, with at most `depth` nested uses of calculus."""
        return self.search.refute(self, depth)

    def split(self, condition: Term, depth: int) -> Proof | None:
        """A proof by cases. A closed case is remembered, so that a search which is cut short can be taken up again."""
        closed, proofs = self.search.memory.cases, []
        for side in (condition, negate(condition)):
            place = self.case.hypotheses, self.case.degree, side
            if not (proof := closed.get(place) or self.fork(side).refute(depth)):
                return None
            proofs.append(closed.setdefault(place, proof))
            if self.is_crucial:
                self.search.last_success = work.left()
        return self.ending(Cases(condition, *proofs))

    def restated(self, given: tuple[Term, ...], goals: tuple[Term, ...]) -> Branch:
        """A new branch that has these hypotheses alone."""
        self.spend(0.5)
        child = Branch(self.search, given, goals, self.case.degree)
        child.barred = self.barred
        return child

    def fork(self, *conditions: Term) -> Branch:
        self.spend(0.5)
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

    def ending(self, *steps: Step) -> Proof:
        return [*self.steps, *steps]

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
