"""Prove a claim about arbitrary operators or inverses: find instances of its premises, and then the arithmetic."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from opcheck.search import work
from opcheck.search.theorems import generators
from opcheck.search.theorems.arithmetic import Undecided, unknowns_in
from opcheck.search.theorems.instances import Premise, Saturation, Use, special_cases
from opcheck.search.theorems.propagation import by_propagation
from opcheck.symbolic.consequences import consequences_of, stations_of
from opcheck.verifier import theorems
from opcheck.verifier.claims import NO_THEORY, Claim
from opcheck.verifier.statements import plain
from opcheck.verifier.steps import Instance, Instantiate, Proof
from opcheck.verifier.term import POINT_VARIABLES, Term, conjuncts, eq, negate, substitute, subterms, var
from opcheck.verifier.term import replace as replaced

Prove = Callable[[Claim], Proof | None]  # for a claim about plain formulas
_COMPLETING = 15_000  # units of work for the arithmetic, once the instances are found
_AGEINGS = (1.0, 0.3, 2.0)  # by effort


def find_deduction(
    claim: Claim, proved: Mapping[str, Claim], effort: int, prove: Prove, stations: Sequence[Term] = ()
) -> Proof | None:
    """`stations` are values that the proof is known to pass through."""
    kinds = [generators.likely_class(function, claim) for function in claim.theory.generators]
    bare, parts = Instantiate(kinds, [], [], []), list[Proof | None]()
    for function, kind in zip(claim.theory.generators, kinds, strict=True):
        parts += map(prove, theorems.generator_claims(claim, function, kind))
    if not claim.is_pointwise or not all(parts):
        return None
    with suppress(Undecided):
        return _Deduction(claim, proved, effort, prove).proof(bare, list(filter(None, parts)), stations)
    return None


class _Deduction:
    def __init__(self, claim: Claim, proved: Mapping[str, Claim], effort: int, prove: Prove) -> None:
        self.claim, self.proved, self.effort, self.prove = claim, proved, effort, prove
        self.formulas = generators.names_of(claim)
        self.products: list[Term] = []  # the lemmas about products that the search for instances has needed
        self.spare: dict[Term, Term] = {}  # the lemmas that may be proved on the way, by the premises that they are

    def proof(self, step: Instantiate, parts: list[Proof], stations: Sequence[Term] = ()) -> Proof | None:
        *_, informed = theorems.with_lemmas(self.claim, step)
        goal = conjuncts([*self.claim.domain, negate(self.claim.statement)])
        seeds = [*self.seeds(), *stations]
        premises = [*self.given(informed), *self.consequences(), *self.conjectures()]
        goal, seeds = ([generators.folded(term, self.formulas) for term in terms] for terms in (goal, seeds))
        premises += self.enclosures([*goal, *(eq(seed, seed) for seed in seeds), *(p.condition for p in premises)])
        search = Saturation(goal, premises, seeds, _AGEINGS[self.effort])
        uses, self.products = search.contradiction(), search.z3.lemmas
        with work.uncounted(), work.limit(_COMPLETING * (1 + self.effort)):  # it would be a pity to stop now
            return None if uses is None else self.completed(step, parts, uses, goal)
        return None

    def seeds(self) -> Iterator[Term]:
        return generators.brackets(self.claim.statement, self.formulas)

    def given(self, claim: Claim) -> Iterator[Premise]:
        for name, condition in theorems.premises_of(claim, self.proved).items():
            premise = Premise(name, generators.folded(condition, self.formulas))
            premise = premise._replace(reluctance=_reluctance(premise), cost=int(name.startswith(("assum", "lemma"))))
            yield from (premise, *(special_cases(premise) if premise.cost else ()))

    def lemma(self, condition: Term, cost: int) -> Premise:
        folded = generators.folded(theorems.as_premise(self.claim.lemma(condition)), self.formulas)
        self.spare[folded] = condition
        return Premise("", folded, _reluctance(Premise(":", folded)), cost)

    def consequences(self) -> Iterator[Premise]:
        for name, kind in self.claim.theory.classes:
            yield from (self.lemma(plain(each), 2 + (each.op == "le")) for each in consequences_of(name, kind).values())

    def conjectures(self) -> Iterator[Premise]:
        for body in self.formulas.values() if self.claim.variables else ():
            yield from (
                self.lemma(guess, 3)._replace(reluctance=0)
                for guess in generators.conjectures(body, self.claim, self.effort)
            )

    def enclosures(self, conditions: list[Term]) -> Iterator[Premise]:
        calls = [t for t in subterms(*conditions) if t.op == "call"]
        for term in dict.fromkeys([*calls, *unknowns_in(conditions)]):
            constant = theorems.concrete(term, self.formulas)
            if constant.is_constant and constant.args and (bounds := generators.enclosure_of(constant)):
                yield self.lemma(bounds, 0)

    def completed(self, step: Instantiate, parts: list[Proof], uses: list[Use], goal: list[Term]) -> Proof | None:
        used = {use.premise.condition for use in uses if not use.premise.name}
        lemmas = {premise: lemma for premise, lemma in self.spare.items() if premise in used}
        step = replace(step, lemmas=list(lemmas.values()))
        *claims, informed = theorems.with_lemmas(self.claim, step)
        names = dict(zip(lemmas, [name for name, _ in informed.theory.settled][-len(lemmas) :], strict=False))
        for claim in claims:
            if not (proof := self.lemma_proof(claim)):
                return None
            parts.append(proof)
        instances = [Instance(use.premise.name or names[use.premise.condition], self.unfolded(use)) for use in uses]
        terms = subterms(*goal, *(substitute(use.premise.condition, use.at) for use in uses))
        values = (
            theorems.concrete(t, self.formulas) for t in terms if t.op == "call" and t.args[0].name in self.formulas
        )
        step = replace(step, instances=instances, opaque=list(dict.fromkeys(values)))
        _, letters = theorems.deduction(self.claim, step, self.proved)
        products = (replaced(theorems.concrete(lemma, self.formulas), letters) for lemma in self.products)
        last = by_propagation(theorems.instantiated(self.claim, step, self.proved)[-1], products)
        return last and [replace(step, parts=[*parts, last])]

    def unfolded(self, use: Use) -> dict[str, Term]:
        return {
            name: theorems.concrete(term, self.formulas) for name, term in use.values.items() if term is not var(name)
        }

    def lemma_proof(self, claim: Claim) -> Proof | None:
        if not claim.statement.has_operator:
            return self.prove(replace(claim, theory=NO_THEORY))
        return _Consequence(claim, {}, 0, self.prove).proof(Instantiate([], [], [], []), [])


class _Consequence(_Deduction):
    """It follows from its class's axioms and the earlier consequences, with no assumption."""

    def seeds(self) -> Iterator[Term]:
        for name, kind in self.claim.theory.classes:
            own = (words for words, each in consequences_of(name, kind).items() if plain(each) is self.claim.statement)
            yield from (station for words in own for station in stations_of(name, words))

    def given(self, claim: Claim) -> Iterator[Premise]:
        own = {t for t in subterms(claim.statement) if t.op == "operator"}
        for premise in super().given(claim):
            if not premise.name.startswith("assumption") and own.intersection(subterms(premise.condition)):
                yield premise._replace(reluctance=min(premise.reluctance, 1))

    def consequences(self) -> Iterator[Premise]:
        settled = dict(self.claim.theory.settled).values()
        for name, kind in self.claim.theory.classes:
            table = list(map(plain, consequences_of(name, kind).values()))
            earlier = table[: table.index(self.claim.statement)] if self.claim.statement in table else []
            yield from (p for p in (self.lemma(each, 2) for each in earlier) if p.condition not in settled)


def _reluctance(premise: Premise) -> float:
    """A class's bounds and orders are about terms that are in sight; its equations, and assumptions, lead further."""
    calls = premise.applications
    if ":" not in premise.name or theorems.CHOSEN in str(calls):
        return 0
    is_flat = all(argument.name in POINT_VARIABLES for call in calls for argument in call.args[1:])
    is_equation = any(t.op == "eq" and all(side in calls for side in t.args) for t in subterms(premise.condition))
    return 4 if is_flat and not is_equation else 1 if is_equation else 0.5
