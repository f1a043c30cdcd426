"""What a reader calls each premise: an axiom, one of its consequences, an assumption or a lemma."""

import re
from functools import cached_property

from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.law import Law, is_general, operators_in, renamed
from opcheck.symbolic.consequences import consequences_of
from opcheck.verifier.claims import Claim
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import plain
from opcheck.verifier.term import Term
from opcheck.verifier.theorems import as_premise

CALCULATION = "calculation"
_AXIOMS = {
    "range": "T0 I0 S0 N0 C0 U0 V0 O0 G0 Q0",
    "commutativity": "T1 S1 U1 V1 O1 G1",
    "associativity": "T2 S2 U2 V2",
    "monotonicity": "N1 rising falling",
    "monotonicity in its first argument": "T3 S3 U3 V3 O2 G2 Q2",
    "identity": "T4 S4",
    "boundary conditions": "I3 N2 C1 Q1 V4 O4 O5 G4 G5 ends end",
    "continuity": "O3 G3",
    "antitonicity in its first argument": "I1",
    "monotonicity in its second argument": "I2 Q3",
    "2-increasingness": "C2",
    "neutral element": "U4",
    "Lipschitz condition": "Q4 Q5",
    "domain": "defined",
}
_WORDS = {label: words for words, labels in _AXIOMS.items() for label in labels.split()}


def law_name(statement: Term, laws: list[Law]) -> str | None:
    """That of a law which is this very statement, followed by the operators if the law calls them otherwise."""
    own, found = operators_in(statement), []
    for law in (law for law in laws if law._term.size == statement.size and len(law.operators) == len(own)):
        if renamed(law._term, dict(zip(law.operators, own, strict=True))) is statement:
            is_foreign = law.operators != own and not all(map(is_general, law.operators))
            found.append((law.operators != own, is_foreign, law.name))
    if not found:
        return None
    is_renamed, _, name = min(found, key=lambda each: each[:2])
    return f"{name}({', '.join(own)})" if is_renamed else name


class Sources:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def assumptions(self) -> list[str]:
        """Their names, in order."""
        laws = Catalogue().laws() if self.problem.assumptions else []
        return [law_name(law, laws) or f"assumption {k}" for k, law in enumerate(self.problem.assumptions, 1)]

    def name(self, source: str, claim: Claim, settled: dict[str, Term]) -> str:
        """`settled` has the auxiliary lemmas that the claim's proof may cite."""
        if found := re.match(r"assumption (\d+)", source):
            return self.assumptions[int(found[1]) - 1]
        if source.startswith("auxiliary"):
            return self.consequence(claim, settled[source])[0]
        owner, _, label = source.partition(": ")
        if not label:
            return source.replace("lemma", "Lemma")
        if label.startswith("congruence"):
            return ""
        if owner not in dict(claim.theory.classes):
            owner = self._generator(claim, int(owner.split()[1]))
        label = re.sub(" in [xy]$", "", label)
        return "the definition of the inverse" if label == "inverse" else f"{owner}'s {_WORDS.get(label, label)}"

    def consequence(self, claim: Claim, premise: Term) -> tuple[str, Term | None]:
        """An auxiliary lemma's name, and its statement if it is one that a textbook takes for granted."""
        for name, kind in claim.theory.classes:
            for words, law in consequences_of(name, kind).items():
                if as_premise(claim.lemma(plain(law))) is premise:
                    return f"{name}'s {words}", law
        return CALCULATION, None

    def _generator(self, claim: Claim, number: int) -> str:
        bodies = [function.body for function in claim.theory.generators[number - 1 : number]]
        return next((name for name, body in self.problem.operators.items() if body in bodies), "the generator")


def in_words(names: list[str]) -> str:
    """A list without repeats, as a sentence has it."""
    *first, last = list(dict.fromkeys(filter(None, names))) or [""]
    return " and ".join(filter(None, [", ".join(first), last]))
