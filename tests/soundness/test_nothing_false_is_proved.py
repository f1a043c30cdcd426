"""Whatever the verifier accepts is compared with independent evaluation, at exact points that favour the edges.

No search for counterexamples runs first, so false claims do reach the prover. With OPCHECK_SOUNDNESS_MINUTES set,
fresh batches follow each other for that long; `pytest -s` shows the figures.
"""

import itertools
import json
import os
import random
import signal
import time
from collections import Counter
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cache
from unittest import mock

import pytest
import reference
from claim_strategies import PAIRS, TINY, mutants
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from term_strategies import conditions, seeded, terms
from theorems import THEOREMS, near_misses, theorem, turned_round, widened

from opcheck.notation.read.parser import parse
from opcheck.search import work
from opcheck.search.prove import Memory, attempt, search_for
from opcheck.search.reduce import find_reduction
from opcheck.verifier import checker
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.kinds import ADEQUACY, AXIOMS
from opcheck.verifier.problems import Problem
from opcheck.verifier.proof_json import read_proof, write_proof
from opcheck.verifier.steps import EVIDENT
from opcheck.verifier.term import le, make, num, var
from opcheck.verifier.witness import refutes

MINUTES = float(os.environ.get("OPCHECK_SOUNDNESS_MINUTES", 0))
WORK = 1500 if MINUTES else 150  # for one search
PLANNED = 8000  # for a mutant of a theorem
POINTS = 60 if MINUTES else 30
EDGES = [Fraction(0), Fraction(1), Fraction(1, 2)]
NEAR = [TINY / 10, 1 - TINY / 10, Fraction(1, 2) + TINY / 10, Fraction(1, 1000), Fraction(999, 1000)]
PARAMETERS = [*map(Fraction, ("-1/2", "0", "1/3", "1/2", "1", "3/2", "2", "7")), 1 - TINY / 2, 1 + TINY, -TINY / 2]
STEPS = (Fraction(1, 10**40), Fraction(1, 10**80))
APPROACHES = {
    "left-continuous": [(-1, 0), (0, -1)],
    "right-continuous": [(1, 0), (0, 1)],
    "continuous": [way for way in itertools.product((-1, 0, 1), repeat=2) if any(way)],
}


class OutOfTime(BaseException):
    pass


@contextmanager
def abandoned_if_endless(units):
    """Fresh batches may hold a formula that FLINT multiplies out for hours. The first batch has none."""

    def interrupt(*_):
        raise OutOfTime

    if not MINUTES:
        yield
        return
    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        with suppress(OutOfTime):
            signal.setitimer(signal.ITIMER_REAL, units / 250, 1)  # again, should the garbage collector swallow it
            try:
                yield
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        signal.signal(signal.SIGALRM, before)


def search(claim, units=WORK, effort=0):
    try:
        with abandoned_if_endless(units), work.limit(units):
            return attempt(search_for(claim, effort)) if claim.is_pointwise else find_reduction(claim, effort, Memory())
    except Exception as error:  # as in the worker, a search that fails has proved nothing
        print(f"the search failed with {error!r} on {claim.relation}", flush=True)


def accepted(claim, proof, units=WORK):
    with abandoned_if_endless(units), suppress(Rejected, Unfinished):
        checker.check(claim, proof, {})
        return True
    return False


@cache
def original_proof(index, name):
    return search(PAIRS[index].claim(name))


@cache
def theorem_proof(name):
    claim = theorem(name).claim("claim")
    return search(claim, 3 * PLANNED) or search(claim, 3 * PLANNED, 1)


def rewritten(proof, changes):
    """With the same change in every lemma, a false proof fails deep inside, not at its first step."""
    text = json.dumps(write_proof(proof or []))
    for old, new in changes.items():
        text = text.replace(old, new)
    return read_proof(json.loads(text))


def points(problem, claim):
    chance = random.Random(str(claim.relation))
    rows = itertools.product(PARAMETERS, repeat=len(claim.parameters))
    settings_ = [dict(zip(claim.parameters, row, strict=True)) for row in rows]
    allowed = [values for values in settings_ if all(reference.Reference(values).truth(c) for c in problem.where)]
    for _ in range(POINTS):
        point = {}
        for name in claim.variables:
            tied = [value + step for value in point.values() for step in (0, 0, TINY / 10) if value + step <= 1]
            opposite, anywhere = [1 - value for value in point.values()], [Fraction(chance.randrange(1, 97), 97)]
            point[name] = chance.choice(
                chance.choice([EDGES, EDGES, NEAR, anywhere, anywhere, tied + opposite or NEAR])
            )
        for low, high in (("x", "x2"), ("y", "y2")):
            if high in point and le(var(low), var(high)) in claim.domain:
                point[low], point[high] = sorted((point[low], point[high]))
        yield point | chance.choice([allowed[0], chance.choice(allowed)])


def has_no_jump(law, formula, point):
    """A jump keeps its size as the step shrinks from 1e-40 to 1e-80."""
    at = reference.Reference(point)
    here = at.value(formula)
    for way in APPROACHES[law.op]:
        places = [{v: point.get(v, 0) + k * step for v, k in zip("xy", way, strict=True)} for step in STEPS]
        if all(0 <= value <= 1 for value in places[0].values()):
            far, near = (reference.inexact(at.value(formula, **place)) - reference.inexact(here) for place in places)
            if abs(near) > 1e-30 and abs(far - near) < abs(near) * 1e-15:
                return False
    return True


def judged(problem, question, point):
    """Whether the claim holds at the point (None if out of reach), and whether that rests on a guessed tie."""
    at = reference.Reference(point)
    try:
        if not isinstance(question, str):
            claim = problem.statement(question)
            if not claim.is_pointwise:
                return has_no_jump(question, claim.operators[0][1], point), False
            return at.truth(claim.value(question)), at.guessed
        with mock.patch.object(reference, "Reference", return_value=at):
            return reference.property_holds(question, problem.formulas, point), at.guessed
    except reference.Undefined:  # a hole in an argument that the operator ignores is no part of the claim
        return False if all({"x", "y"} <= f.variables for f in problem.formulas.values()) else None, at.guessed
    except reference.OutOfReach:
        return None, True


class Trial:
    def __init__(self):
        self.figures, self.contradicted, self.seen = Counter(), [], set()

    def examine(self, problem, question, borrowed=None, units=WORK):
        claim = problem.claim(question) if isinstance(question, str) else problem.statement(question)
        if claim in self.seen:
            return
        self.seen.add(claim)
        proofs = {"searched": search(claim, units), "borrowed": borrowed}
        passed = [origin for origin, proof in proofs.items() if proof and accepted(claim, proof, units)]
        self.figures.update(tried=1, accepted=bool(passed), checked=sum(map(bool, proofs.values())))
        self.figures.update(f"accepted {origin}" for origin in passed)
        group = "theorem" if claim.is_pointwise else "continuity"
        if problem.statements:
            self.figures.update({f"{group} mutants": 1, f"{group} mutants accepted": bool(passed)})
        with abandoned_if_endless(8 * WORK):
            self.compare(problem, question, claim, bool(passed))
            self.figures["compared"] += 1

    def compare(self, problem, question, claim, proved):
        for index, point in enumerate(points(problem, claim)):
            true, guessed = judged(problem, question, point)
            exact = {name: num(value) for name, value in point.items()}
            witness = claim.is_pointwise and (index < 3 or true is False) and refutes(claim, exact)
            self.figures.update(points=1, witnesses=witness)
            false = witness or (true is False and not guessed)
            if (proved and false) or (witness and true and not guessed):
                self.contradicted.append((problem, question, point))
                print("contradicted:", self.contradicted[-1], flush=True)
            if false:
                self.figures["false"] += 1
                return


def run_batch(trial, number):
    @seed(number)
    @settings(seeded(14), derandomize=False)
    @given(st.data())
    def mutated(data):
        index = data.draw(st.integers(0, len(PAIRS) - 1).map(lambda n: (n + number) % len(PAIRS)))
        mutant = data.draw(mutants(PAIRS[index]))
        changed = [name for name in ADEQUACY if mutant.claim(name) != PAIRS[index].claim(name)]
        for name in data.draw(st.permutations(changed))[: 7 if MINUTES else 3]:
            trial.examine(mutant, name, original_proof(index, name))

    @seed(number)
    @settings(seeded(12), derandomize=False)
    @given(terms(), st.booleans(), st.sampled_from(["tnorm", "implication", "copula"]), st.data())
    def operators(term, clipped, kind, data):
        problem = Problem({kind: make("max", 0, make("min", 1, term)) if clipped else term})
        others = AXIOMS[kind][1:] + ("NP", "IP", "OP", "EP", "CP") * (kind == "implication")
        for name in (AXIOMS[kind][0], data.draw(st.sampled_from(others))):
            trial.examine(problem, name)

    @seed(number)
    @settings(seeded(25), derandomize=False)
    @given(conditions())
    def statements(condition):
        for question in (condition, make("not", condition)):
            trial.examine(Problem({}), question)

    @seed(number)
    @settings(seeded(3), derandomize=False)
    @given(st.data())
    def theorems(data):
        name = list(THEOREMS)[number % len(THEOREMS)]
        mutant, changes = data.draw(near_misses(theorem(name)))
        trial.examine(mutant, mutant.statements[0], rewritten(theorem_proof(name), changes), PLANNED)

    @seed(number)
    @settings(seeded(6), derandomize=False)
    @given(st.sampled_from([name for name, (law, *_) in THEOREMS.items() if "continuous" in law]), st.data())
    def continuities(name, data):
        mutant, changes = data.draw(near_misses(theorem(name)))
        trial.examine(mutant, mutant.statements[0], rewritten(theorem_proof(name), changes))

    if MINUTES:
        theorems()
        continuities()
    mutated()
    operators()
    statements()


def test_nothing_accepted_is_contradicted():
    trial, end, batches = Trial(), time.monotonic() + 60 * MINUTES, 0
    while not batches or time.monotonic() < end:
        run_batch(trial, batches)
        batches += 1
        print(f"batch {batches}: {dict(trial.figures)}, contradicted {len(trial.contradicted)}", flush=True)
    assert trial.contradicted == []
    assert min(trial.figures["accepted"], trial.figures["false"], trial.figures["witnesses"]) >= 10


@pytest.mark.parametrize("formula", ["x*y*x/x", "x*y + 1e-12*x*(1 - x)*(1 - y)*y", "x*y - 1e-12 if x == 1/2 else x*y"])
def test_a_credulous_checker_is_found_out(formula, monkeypatch):
    monkeypatch.setattr(checker, "check", lambda *_: None)
    trial, problem = Trial(), Problem({"tnorm": parse(formula)})
    for name in ("T0", "T1", "T2"):
        trial.examine(problem, name, borrowed=[EVIDENT])
    assert trial.contradicted


@pytest.mark.parametrize(
    "mutant",
    [
        lambda: widened(theorem("Yager's t-norms are 1-Lipschitz"), 0, Fraction(1, 2))[0],
        lambda: turned_round(theorem("the Frank family falls")),
        lambda: turned_round(theorem("the drastic product")).with_formula("T", parse("1 if x <= y else y")),
    ],
    ids=["widened", "turned round", "a jump"],
)
def test_a_credulous_checker_is_found_out_by_mutants_of_theorems(mutant, monkeypatch):
    monkeypatch.setattr(checker, "check", lambda *_: None)
    trial, problem = Trial(), mutant()
    trial.examine(problem, problem.statements[0], borrowed=[EVIDENT], units=0.05)
    assert trial.contradicted
