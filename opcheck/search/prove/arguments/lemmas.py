"""Lemmas, and proofs that cite them. A lemma is proved only once a plan is known to need it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from opcheck.search import work
from opcheck.search.prove import polynomial
from opcheck.search.prove.branch import NoProof, Search
from opcheck.symbolic.floats import evaluate
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.steps import Z3, Cases, Lemma, Proof, Step, Substitute
from opcheck.verifier.term import (
    TRUE,
    Operand,
    Term,
    all_of,
    conjuncts,
    eq,
    implies,
    make,
    negate,
    replace,
    substitute,
    subterms,
    var,
)

LINEAR = Z3("smt", 0)
_ENGINES, _SCALE = ("smt", "nlsat"), 20  # the arithmetic is mostly linear, and a plan is lost without it
_AT_ONCE = 4
_ROUNDING = 0.02  # the share of samples that may fail a true condition in doubles


class Citation(NamedTuple):
    statement: Term
    step: Callable[[], Step]


@dataclass(frozen=True)
class PlannedLemma:
    given: tuple[Term, ...]
    claim: Term
    find: Callable[[], Proof]

    @cached_property
    def proof(self) -> Proof:
        return self.find()

    def at(self, point: Mapping[Term, Operand] | None = None) -> Citation:
        values = {v.name: make("add", value) for v, value in (point or {}).items() if v is not value}
        statement = substitute(implies(all_of(*self.given), self.claim), values)
        return Citation(statement, lambda: Lemma(list(self.given), self.claim, self.proof, values))


def fresh(stem: str, taken: Iterable[str]) -> Iterator[Term]:
    used = set(taken)
    return (var(name) for k in itertools.count(1) if (name := f"{stem}{k}") not in used)


def if_equal(variable: Term, value: Term, same: Proof, different: Proof) -> Proof:
    """By cases; in the first, the value stands for the variable."""
    return [Cases(eq(variable, value), [Substitute(variable.name, value), *same], different)]


def planned(
    search: Search, given: Iterable[Term], claim: Term, find: Callable[[tuple[Term, ...]], Proof]
) -> PlannedLemma:
    hypotheses = tuple(conjuncts([*search.claim.range, *given]))
    return PlannedLemma(hypotheses, claim, lambda: find(hypotheses))


def _as_claim(search: Search, given: tuple[Term, ...], relation: Term) -> Claim:
    names = sorted(relation.variables.union(*(c.variables for c in given)).difference(search.claim.parameters))
    return Claim(relation, (), tuple(names), search.claim.parameters, given, TRUE, relation)


def seems_true(search: Search, condition: Term) -> bool:
    """Whether no sample in the claim's domain speaks against the condition."""
    points = search.samples.points
    if not condition.variables <= points.keys():
        return False
    return not (evaluate(all_of(*search.claim.domain, negate(condition)), points) == 1).mean() > _ROUNDING


def searched(search: Search, given: Iterable[Term], claim: Term) -> PlannedLemma:
    """A lemma that is left to the search by cases."""

    def find(hypotheses: tuple[Term, ...]) -> Proof:
        if not (proof := search.insist_on(_as_claim(search, hypotheses, claim))):
            raise NoProof
        return proof

    return planned(search, given, claim, find)


def deduced(
    search: Search, given: Iterable[Term], claim: Term, cited: Sequence[Citation], opaque: Iterable[Term]
) -> PlannedLemma:
    """A lemma that follows from some of the citations by arithmetic, whatever values the opaque terms have."""
    return planned(search, given, claim, lambda hypotheses: deduce(search, hypotheses, claim, cited, opaque))


def deduce(
    search: Search,
    known: Sequence[Term],
    claim: Term,
    cited: Sequence[Citation],
    opaque: Iterable[Term],
    spare: Sequence[Citation] = (),
) -> Proof:
    """Closes a case that has the known conditions and denies the claim. Of `spare`, few are cited."""
    citations = {citation.statement: citation for citation in (*spare, *cited)}
    letters = _letters([claim, *known, *citations], opaque)
    outlines = {replace(c, letters): c for c in (*known, *citations)}
    fixed = [replace(c, letters) for c in (*known, *(citation.statement for citation in cited))]
    goal = replace(claim, letters)
    chosen = _chosen(search, [*fixed, negate(goal)], [c for c in outlines if c not in fixed], DEFAULT_DEGREE)
    step = polynomial.decide(search, [*fixed, *chosen, negate(goal)], DEFAULT_DEGREE, _SCALE, _ENGINES)
    if not step:
        raise NoProof
    schema = PlannedLemma((*fixed, *chosen), goal, lambda: [step])
    instance = schema.at({letter: term for term, letter in letters.items()})
    used = [citations[outlines[c]] for c in dict.fromkeys(schema.given) if outlines[c] in citations]
    return [*(citation.step() for citation in used), instance.step(), LINEAR]


def conclude(
    search: Search,
    cited: Sequence[Citation],
    opaque: Iterable[Term],
    spare: Sequence[Citation],
    totality: Sequence[Citation],
) -> Proof:
    """The claim follows from the citations, and its definedness from those on `totality` as well."""
    claim = search.claim
    relation, totals = claim.value(claim.law), {citation.statement: citation for citation in totality}
    fixed = [*claim.domain, negate(claim.statement), relation, *(citation.statement for citation in cited)]

    def suffice(premises: list[Term]) -> bool:
        return bool(polynomial.decide(search, [*fixed, *premises], 0, _SCALE, _ENGINES[:1]))

    if not suffice(list(totals)):
        raise NoProof
    steps = deduce(search, claim.domain, relation, cited, [part for term in opaque for part in _summands(term)], spare)
    needed = [totals[c].step() for c in fewest(list(totals), suffice)]
    return [*(step for step in needed if step not in steps), *steps]


def _chosen(search: Search, fixed: list[Term], spare: list[Term], degree: int) -> list[Term]:
    """Spare conditions that contradict the fixed ones: add those that rule out Z3's example, until it has none."""
    chosen: list[Term] = []
    while spare:
        answer = work.ask_z3([*fixed, *chosen], degree, "smt", 1_000_000)
        if answer.status == "unsat":
            break
        example = Evaluator({t.name: answer.model.get(t, Fraction(0)) for t in subterms(*spare) if t.op == "var"})
        unused = [c for c in spare if c not in chosen]
        if answer.status != "sat" or not unused:
            raise NoProof
        chosen += [c for c in unused if not example.truth(c)][:_AT_ONCE] or unused
    return fewest(chosen, lambda rest: work.ask_z3([*fixed, *rest], degree, "smt", 1_000_000).status == "unsat")


def _letters(conditions: list[Term], opaque: Iterable[Term]) -> dict[Term, Term]:
    present = set(subterms(*conditions))
    terms = [t for t in dict.fromkeys(opaque) if t in present and not _is_sum_of_variables(t)]
    return dict(zip(terms, fresh("w", (t.name for t in present)), strict=False))


def _summands(term: Term) -> list[Term]:
    return [part for a in term.args for part in _summands(a)] if term.op in ("add", "neg") else [term]


def _is_sum_of_variables(term: Term) -> bool:
    return all(part.op in ("num", "var", "add", "neg") for part in subterms(term))


def fewest(items: list[Term], suffice: Callable[[list[Term]], bool]) -> list[Term]:
    for item in items[::-1]:
        if suffice(rest := [other for other in items if other is not item]):
            items = rest
    return items
