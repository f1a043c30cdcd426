"""Theorems that take a planned argument; what is shown of a claim that stays open; and lemmas of the user's."""

import pytest
from theorems import DOMINANCE, LIPSCHITZ, MTC, ORDER, RECTANGLE

import opcheck
from opcheck.catalogue.claims import resolve_claim
from opcheck.catalogue.options import Options
from opcheck.search.prove import attempt, search_for
from opcheck.search.prove.arguments.archimedean import by_generators
from opcheck.search.prove.arguments.as_written import by_slope
from opcheck.search.prove.branch import NoProof
from opcheck.search.prove.cases import by_cases
from opcheck.search.prove.comparing import by_comparison
from opcheck.search.prove.generalising import for_a_family
from opcheck.search.prove.remainder import remainder
from opcheck.search.prove.routes import led_by_slopes
from opcheck.verifier.checker import check
from opcheck.verifier.proof_json import write_proof
from opcheck.verifier.steps import steps_of

GALAMBOS = "x*y if x == 0 or y == 0 or x == 1 or y == 1 else x*y*exp(((-log(x))**-p + (-log(y))**-p)**(-1/p))"
BELL = "1 - x + x*(y + y*(1 - y)*(exp(-10**14*(y - 5/19)**2) - 1/2)/10**9)"
PLANNED = {
    "a generator found in a respelling": (by_generators, LIPSCHITZ, {"T": "1/(1/y + (1 - x)/x) if x*y > 0 else 0"}),
    "an order across families": (by_generators, ORDER, {"T": "yager:p", "T2": "aczel_alsina:p"}, "p > 0"),
    "a generator that factors": (by_generators, ORDER, {"T": "frank:4", "T2": "schweizer_sklar:-2"}),
    "a generator with a base below 1": (by_generators, ORDER, {"T": "frank:1/4", "T2": "dombi:3"}),
    "bounds on a square": (led_by_slopes, MTC, {"T": "schweizer_sklar_nilpotent:2", "I": "gumbel:2"}),
    "Minkowski's inequality": (by_generators, DOMINANCE, {"T": "yager:p", "T2": "lukasiewicz"}, "p >= 1"),
    "a negative root": (by_generators, DOMINANCE, {"T": "aczel_alsina:3", "T2": "aczel_alsina:2"}),
    "a density taken apart": (led_by_slopes, RECTANGLE, {"T": GALAMBOS}, "p > 0"),
    "bounds on either side of a divide": (led_by_slopes, MTC, {"T": "hamacher:3", "I": "gumbel:2"}),
    "a bell too narrow for samples": (by_slope, "Implies(y <= y2, I(x, y) <= I(x, y2))", {"I": BELL}),
    "a family around a number": (for_a_family, "x**(1 + 1/10**20)*y**(1 + 1/10**20) <= x*y", {}),
    "a yardstick": (by_comparison, "T(x, I(x, y)) <= y", {"T": "frank:3", "I": "gumbel:2"}),
}


def search_of(problem):
    return search_for(problem.claim("claim"), 0, {name: problem.claim(name) for name in problem.earlier("claim")})


def checked_proof(search, tactic=None, depth=3):
    """With no limit. A tactic is for the claim itself; its lemmas have them all."""
    proof = tactic(search.opening(), depth) if tactic else attempt(search)
    if proof:
        check(search.claim, proof, search.proved)
    return proof


@pytest.mark.parametrize("name", PLANNED)
def test_a_planned_argument_is_accepted(name):
    tactic, claim, let, *where = PLANNED[name]
    assert checked_proof(search_of(resolve_claim(claim, let, Options(where))), tactic)


def test_generators_give_no_proof_beyond_the_range():
    # Below p = 1, Yager's generator is concave, and the slope at (x, 1/2) exceeds 1 as x nears 1.
    problem = resolve_claim(LIPSCHITZ, {"T": "yager:p"}, Options("1/2 < p < 1"))
    with pytest.raises(NoProof):
        checked_proof(search_of(problem), by_generators)


def cited(proof):
    return [(step["property"], step["at"]) for step in write_proof(list(steps_of(proof))) if step["rule"] == "use"]


def test_a_lemma_is_used_at_the_arguments_that_the_claim_has():
    let = {"T": "frank:3", "T2": "product", "I": "reichenbach"}
    problem = resolve_claim("T(x, I(x, y)) <= T2(x, I(x, y))", let, lemmas=[ORDER])
    assert cited(checked_proof(search_of(problem))) == [("lemma 1", {"y": str(problem.formula("I"))})]


def test_lemmas_are_chained():
    let = {"T": "frank:5", "T2": "frank:2", "T3": "dombi:2"}
    problem = resolve_claim("T(x, y) <= T3(x, y)", let, lemmas=[ORDER, "T2(x, y) <= T3(x, y)"])
    assert sorted(cited(checked_proof(search_of(problem)))) == [("lemma 1", {}), ("lemma 2", {})]


def test_what_is_left_is_the_slope_and_as_a_lemma_it_closes_the_claim():
    law, let = "Implies(x <= x2, f(x) <= f(x2))", {"f": "sin(x) - x + x**3/6"}
    search = search_of(resolve_claim(law, let))
    assert not checked_proof(search, by_cases, depth=1)  # one slide, where two are needed
    left = remainder(search)
    assert left.variables == {"x"} and "cos(x)" in str(left)
    assert cited(checked_proof(search_of(resolve_claim(law, let, lemmas=[str(left)])), by_cases, depth=1))


def test_a_false_lemma_is_not_used():
    certificate = opcheck.prove("x*y <= x/2", lemmas=["y <= 1/2"])
    assert (certificate.verdict, certificate.properties["lemma 1"].verdict) == ("refuted", "refuted")
