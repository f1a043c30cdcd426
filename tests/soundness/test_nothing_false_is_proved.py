"""Whatever the verifier accepts is compared with independent evaluation, at exact points that favour the edges.

No search for counterexamples runs first, so false claims do reach the prover. With OPCHECK_SOUNDNESS_MINUTES set,
fresh batches follow each other for that long; `pytest -s` shows the figures.
"""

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

from opcheck.notation.parser import parse
from opcheck.search.prove import find_proof
from opcheck.verifier import checker
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.kinds import ADEQUACY, AXIOMS
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import make, num
from opcheck.verifier.witness import refutes

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that interrupts")

MINUTES = float(os.environ.get("OPCHECK_SOUNDNESS_MINUTES", 0))
SECONDS = 1.5 if MINUTES else 0.25  # for one search or one check
POINTS = 60 if MINUTES else 30
EDGES = [Fraction(0), Fraction(1), Fraction(1, 2)]
NEAR = [TINY / 10, 1 - TINY / 10, Fraction(1, 2) + TINY / 10, Fraction(1, 1000), Fraction(999, 1000)]
PARAMETERS = [*map(Fraction, ("-1/2", "0", "1/3", "1/2", "1", "3/2", "2", "7")), 1 - TINY / 2, 1 + TINY, -TINY / 2]


class OutOfTime(BaseException):
    pass


@contextmanager
def at_most(seconds):
    def interrupt(*_):
        raise OutOfTime

    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        with suppress(OutOfTime):
            signal.setitimer(signal.ITIMER_REAL, seconds, seconds)  # again, should the garbage collector swallow it
            try:
                yield
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        signal.signal(signal.SIGALRM, before)


def search(claim):
    try:
        with at_most(2 * SECONDS):
            return find_proof(claim, {}, 0, time.monotonic() + SECONDS).proof
    except Exception as error:  # as in the worker, a search that fails has proved nothing
        print(f"the search failed with {error!r} on {claim.relation}", flush=True)


def accepted(claim, proof):
    with at_most(2 * SECONDS), suppress(Rejected, Unfinished):
        checker.check(claim, proof, {})
        return True
    return False


@cache
def original_proof(index, name):
    return search(PAIRS[index].claim(name))


def points(problem, claim):
    chance = random.Random(str(claim.relation))
    allowed = [p for p in PARAMETERS if all(reference.Reference({"p": p}).truth(c) for c in problem.where)]
    for _ in range(POINTS):
        point = {}
        for name in claim.variables:
            tied = [value + step for value in point.values() for step in (0, 0, TINY / 10) if value + step <= 1]
            opposite, anywhere = [1 - value for value in point.values()], [Fraction(chance.randrange(1, 97), 97)]
            point[name] = chance.choice(
                chance.choice([EDGES, EDGES, NEAR, anywhere, anywhere, tied + opposite or NEAR])
            )
        for low, high in (("x", "x2"), ("y", "y2")):
            if high in point:
                point[low], point[high] = sorted((point[low], point[high]))
        yield point | {name: chance.choice([allowed[0], chance.choice(allowed)]) for name in claim.parameters}


def judged(problem, question, point):
    """Whether the claim holds at the point (None if out of reach), and whether that rests on a guessed tie."""
    at = reference.Reference(point)
    try:
        if not isinstance(question, str):
            return at.truth(question), at.guessed
        with mock.patch.object(reference, "Reference", return_value=at):
            return reference.property_holds(question, problem.formulas, point), at.guessed
    except reference.Undefined:  # a hole in an argument that the operator ignores is no part of the claim
        return False if all({"x", "y"} <= f.variables for f in problem.formulas.values()) else None, at.guessed
    except reference.OutOfReach:
        return None, True


class Trial:
    def __init__(self):
        self.figures, self.contradicted, self.seen = Counter(), [], set()

    def examine(self, problem, question, borrowed=None):
        claim = problem.claim(question) if isinstance(question, str) else problem.statement(question)
        if claim in self.seen:
            return
        self.seen.add(claim)
        proofs = {"searched": search(claim), "borrowed": borrowed}
        passed = [origin for origin, proof in proofs.items() if proof and accepted(claim, proof)]
        self.figures.update(tried=1, accepted=bool(passed), checked=sum(map(bool, proofs.values())))
        self.figures.update(f"accepted {origin}" for origin in passed)
        with at_most(8 * SECONDS):
            self.compare(problem, question, claim, bool(passed))
            self.figures["compared"] += 1

    def compare(self, problem, question, claim, proved):
        for index, point in enumerate(points(problem, claim)):
            true, guessed = judged(problem, question, point)
            witness = (index < 3 or true is False) and refutes(claim, {v: num(value) for v, value in point.items()})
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
        trial.examine(problem, name, borrowed=[{"rule": "evident"}])
    assert trial.contradicted
