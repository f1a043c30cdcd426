"""The classes of operators as definitions, and the proof that a formula is in one."""

from collections.abc import Iterator, Sequence
from functools import cache

from opcheck.present.coq.definitions import Definitions
from opcheck.present.coq.facts import Fact, conjunction
from opcheck.present.coq.functions import function_of, function_variable, with_functions
from opcheck.present.coq.terms import joined
from opcheck.present.coq.theorems import ClaimTheorems, Prove, statement_of
from opcheck.verifier.claims import Claim, stated
from opcheck.verifier.classes import CLASSES, STRICT, axioms_of, own_call
from opcheck.verifier.kinds import KINDS
from opcheck.verifier.problems import Problem
from opcheck.verifier.steps import Proof
from opcheck.verifier.term import TRUE, Term, X, call, eq, make, piecewise

CONTINUITY = "continuous"  # the label of that axiom, in a class whose members have inverses


def letter_of(kind: str) -> str:
    return KINDS[kind].letter if kind in KINDS else "F"


def member_of(kind: str) -> Term:
    """The variable in the class's definition."""
    return function_variable(letter_of(kind), CLASSES[kind].arity)


def _definitions(kind: str, formula: Term) -> Definitions:
    """An axiom needn't say that a call stays in its domain, since the first axiom sees to that."""
    definitions = Definitions(Problem({}, arbitrary={letter_of(kind): kind}), has_domains=False)
    return definitions.given({member_of(kind).name: function_of(with_functions(formula), CLASSES[kind].arity)})


@cache
def axioms(kind: str) -> dict[str, Term]:
    """In Coq's shape, and in the order of the verifier's `membership`."""
    name = letter_of(kind)
    own = own_call(name, kind)
    laws = {label: (law, own) for label, law in axioms_of(name, kind).items()}
    if kind == STRICT:
        laws[CONTINUITY] = make("continuous", own.args[0]), piecewise((0, eq(X, 0)), (make("exp", -own), TRUE))
    found = {}
    for label, (law, formula) in laws.items():
        definitions = _definitions(kind, formula)
        found[label] = definitions.unfolded(statement_of(stated(law, {name: formula}, (), (), True), True, definitions))
    return found


def meaning(kind: str) -> Term:
    return joined("and", *axioms(kind).values())


def is_member(name: str, kind: str) -> Term:
    return call(kind, function_variable(name, CLASSES[kind].arity))


def membership(kind: str, parts: Iterator[tuple[Claim, Proof]], prove: Prove, in_range: Sequence[Fact]) -> Fact:
    """It takes one part for each axiom."""
    facts = []
    for _, (claim, proof) in zip(axioms(kind), parts, strict=False):
        theorems = ClaimTheorems(claim, True, _definitions(kind, claim.operators[0][1]), prove, in_range)
        facts.append(theorems.proved(proof).fact)
    return conjunction(*facts)
