"""Prove a polynomial claim with many hypotheses as a person would: draw one conclusion after another, and split rarely.

Z3 tells which conclusions follow and from what. Each is then justified by a sum.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from opcheck.search import reasons, work
from opcheck.search.reasons.alternatives import by_normal_forms
from opcheck.search.reasons.comparisons import by_comparisons
from opcheck.search.reasons.elimination import after_elimination
from opcheck.search.theorems.arithmetic import (
    Arithmetic,
    Definition,
    Undecided,
    comparisons_in,
    definitions_in,
    definitions_of,
)
from opcheck.search.theorems.values import Model
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE, MAX_DEGREE
from opcheck.verifier.claims import Claim
from opcheck.verifier.steps import EVIDENT, Z3, Cases, Have, Lemma, Proof, Step, Sum, Summand
from opcheck.verifier.sums import is_denied
from opcheck.verifier.term import COMPARISONS, FALSE, ONE, Term, conjuncts, lt, make, negate, replace, var

_NO_ALTERNATIVE: Proof = [Sum([Summand(ONE, [lt(0, 0)])])]


class _Inference(NamedTuple):
    claim: Term
    needs: list[Term]
    is_arithmetic: bool  # or else a hypothesis has no other alternative left


class _Closed(NamedTuple):
    proof: Proof
    needs: set[Term]  # of what was known at its start


def by_propagation(claim: Claim, lemmas: Iterable[Term]) -> Proof | None:
    """The lemmas are about products, and may spare a search for them."""
    hypotheses = conjuncts([*claim.domain, negate(claim.statement)])
    if FALSE in hypotheses:
        return [EVIDENT]
    definitions = {each.statement: each for each in definitions_in(hypotheses)}
    guards = {c for each in definitions.values() for condition in each.given for c in comparisons_in(condition)}
    with suppress(Undecided):
        known, z3 = conjuncts([*hypotheses, *definitions]), Arithmetic(is_numeric=not claim.variables)
        spare = [] if z3.core(known) is not None else list(lemmas)
        while z3.core([*known, *spare]) is None:
            if not z3.learns(is_thorough=True):
                return None
        closed = _Propagation(_with_needed([*spare, *z3.lemmas], known), guards).close(known)
        used = (each for statement, each in definitions.items() if closed.needs.intersection(conjuncts([statement])))
        return [*map(_stated, used), *closed.proof]
    return None


def _with_needed(lemmas: list[Term], known: list[Term]) -> Arithmetic:
    """Most lemmas about products were dead ends, and would slow every question down."""
    trial, z3 = Arithmetic(), Arithmetic()
    core = set(trial.core([*known, *lemmas]) or ()) if lemmas else set()
    z3.learn(trial.least_core(known, [lemma for lemma in lemmas if lemma in core]))
    return z3


def _stated(definition: Definition) -> Step:
    """It is proved for variables, where it is evident, and then used at the term's arguments."""
    term = definition.term
    parts = [
        side for a in term.args for side in ([s for c in comparisons_in(a) for s in c.args] if a.is_condition else [a])
    ]
    letters = {part: var(f"v{k}") for k, part in enumerate(dict.fromkeys(p for p in parts if p.op != "num"), 1)}
    general = make(term.op, *(replace(argument, letters) for argument in term.args))
    _, given, claim = list(definitions_of(general))[list(definitions_of(term)).index(definition)]
    proof = by_normal_forms(Case((*given, negate(claim)), DEFAULT_DEGREE), [*given, negate(claim)])
    if proof is None:
        raise Undecided
    return Lemma(list(given), claim, proof, {letter.name: part for part, letter in letters.items()})


class _Propagation:
    def __init__(self, z3: Arithmetic, guards: set[Term]) -> None:
        self.z3, self.guards = z3, guards

    def close(self, known: list[Term]) -> _Closed:
        """`known` has comparisons and disjunctions, and can't hold."""
        comparisons = [c for c in known if c.op in COMPARISONS]
        clauses, drawn = [c for c in known if c.op == "or"], list[_Inference]()
        if (core := self.z3.core([*comparisons, *clauses])) is None:
            raise Undecided
        clauses, held = self.z3.least_core(comparisons, [c for c in clauses if c in core]), set(known)
        while (core := self.z3.core(comparisons)) is None:
            possible, count = [self.z3.model()], len(held)  # a model that is out of date only puts a conclusion off
            for clause in list(clauses):
                alive = [a for a in clause.args if not self.denies(a, comparisons, held, possible, drawn)]
                if not alive:
                    return self.pruned(drawn, _Closed(_NO_ALTERNATIVE, {clause, *_denials(clause, held)}))
                if len(alive) == 1 or any(held.issuperset(conjuncts([a])) for a in alive):
                    clauses.remove(clause)
                if len(alive) == 1 and (new := [c for c in conjuncts(alive) if c not in held]):
                    others = (c for a in clause.args if a is not alive[0] for c in _denials(a, held))
                    drawn.append(_Inference(alive[0], [clause, *others], False))
                    held.update(new)
                    comparisons += [c for c in new if c.op in COMPARISONS]
                    clauses += [c for c in new if c.op == "or"]
            if len(held) == count:
                return self.pruned(drawn, self.split(comparisons, clauses, held))
        core = self.z3.least_core([], core)
        return self.pruned(drawn, _Closed(_contradiction(core), set(core)))

    def denies(
        self, condition: Term, comparisons: list[Term], held: set[Term], possible: list[Model], drawn: list[_Inference]
    ) -> bool:
        """Whether the comparisons rule the condition out. If so, that is now held."""
        if is_denied(condition, held):
            return True
        if any(model.value(condition) == 1 for model in possible):
            return False
        if condition.op not in COMPARISONS:
            parts = (self.denies(part, comparisons, held, possible, drawn) for part in condition.args)
            return (any if condition.op == "and" else all)(parts)
        if (core := self.z3.core([*comparisons, condition])) is None:
            possible.append(self.z3.model())
            return False
        drawn.append(_Inference(negate(condition), [c for c in core if c is not condition], True))
        held.add(negate(condition))
        return True

    def split(self, comparisons: list[Term], clauses: list[Term], held: set[Term]) -> _Closed:
        """On a guard if one is open, and on an inner one first. Otherwise on what the shortest clauses have most."""
        votes = Counter[Term]()
        for clause in clauses:
            alive = [c for a in clause.args if not is_denied(a, held) for c in comparisons_in(a)]
            for comparison in (c for c in alive if c not in held and negate(c) not in held):
                votes[comparison if comparison.op in ("le", "eq") else negate(comparison)] += 60 // len(alive)
        if not votes:
            raise Undecided
        condition, halves = (
            min(votes, key=lambda c: (self.guards.isdisjoint((c, negate(c))), c.size // 8, -votes[c])),
            [],
        )
        implied = [c for clause in clauses for a in clause.args if is_denied(a, held) for c in _denials(a, held)]
        for side in (condition, negate(condition)):
            halves.append(self.close(list(dict.fromkeys([*comparisons, *implied, side, *clauses]))))
            if side not in halves[-1].needs:
                return halves[-1]
        needs = halves[0].needs - {condition} | halves[1].needs - {negate(condition)}
        return _Closed([Cases(condition, *(half.proof for half in halves))], needs)

    def pruned(self, drawn: list[_Inference], end: _Closed) -> _Closed:
        """With only the inferences that the end rests on."""
        proof, needs = list(end.proof), set(end.needs)
        for claim, premises, is_arithmetic in reversed(drawn):
            if needs.isdisjoint(conjuncts([claim])):
                continue
            if is_arithmetic:
                premises = self.z3.least_core([negate(claim)], premises)
            proof.insert(
                0, Have(claim, _contradiction([*premises, negate(claim)]) if is_arithmetic else _NO_ALTERNATIVE)
            )
            needs = needs.difference(conjuncts([claim])).union(premises)
        return _Closed(proof, needs)


def _denials(condition: Term, held: set[Term]) -> list[Term]:
    """What is held that denies the condition."""
    if negate(condition) in held:
        return [negate(condition)]
    parts = [part for part in condition.args if is_denied(part, held)]
    return [c for part in (parts[:1] if condition.op == "and" else parts) for c in _denials(part, held)]


def _contradiction(comparisons: list[Term]) -> Proof:
    work.spend(2)
    if unequal := next((c for c in comparisons if c.op == "ne"), None):
        others, below, above = [c for c in comparisons if c is not unequal], lt(*unequal.args), lt(*unequal.args[::-1])
        steps = [Have(negate(side), _contradiction([side, *others])) for side in (below, above)]
        return [*steps, Sum([Summand(ONE, [unequal]), Summand(ONE, [negate(below), negate(above)])])]
    with work.limit(reasons.QUICK):
        if proof := after_elimination(comparisons) or by_comparisons(Case(comparisons, DEFAULT_DEGREE), comparisons):
            return proof
    return [*(Have(c, _NO_ALTERNATIVE) for c in comparisons), Z3("nlsat", MAX_DEGREE, comparisons)]
