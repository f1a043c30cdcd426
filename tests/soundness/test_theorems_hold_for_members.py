"""Theorems about arbitrary operators are compared with independent evaluation on the catalogue's members.

A mutant lacks an assumption, or has a weaker class. Some members refute it, so neither a fresh search nor the theorem's
own proof may prove it. With OPCHECK_SOUNDNESS_MINUTES set, more points, tuples of members and work follow.
"""

import itertools
import json
import os
import random
import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from arbitrary_support import problem_of, searched
from reference import OutOfReach, Reference, Undefined, inexact

import opcheck
from opcheck.search import work
from opcheck.search.theorems.deduction import find_deduction
from opcheck.verifier import checker, theorems
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.proof_json import read_proof, write_proof
from opcheck.verifier.syntax import read_number

MINUTES = float(os.environ.get("OPCHECK_SOUNDNESS_MINUTES", 0))
GRID = [Fraction(text) for text in ("0", "1/5", "1/2", "3/4", "1")]
PAIR = "T=tnorm I=implication"
NP, IP, EP = "I(1, y) == y", "I(x, x) == 1", "I(x, I(y, z)) == I(y, I(x, z))"
OP, RP = "Equivalent(I(x, y) == 1, x <= y)", "Equivalent(T(x, z) <= y, z <= I(x, y))"
TC, MTC = "T(x, I(x, y)) <= y", "Implies(x <= x2, T(x, I(x, y)) <= T(x2, I(x2, y)))"
SN, CONJUGATE = {"I": "S(N(x), y)"}, {"G": "inverse(k, T(k(x), k(y)))"}

# Each theorem, and some classes under which it is false. Every assumption is needed.
THEOREMS = {
    "below the minimum": (problem_of("T(x, y) <= Min(x, y)", "T=tnorm"), "T=tconorm T=uninorm T=overlap"),
    "idempotent": (problem_of("T(x, y) == Min(x, y)", "T=tnorm", ["T(x, x) == x"]), "T=function"),
    "Frechet's bound": (problem_of("C(x, y) >= x + y - 1", "C=copula"), "C=tnorm"),
    "TC": (problem_of(TC, PAIR, [NP, MTC]), "T=function"),
    "residuation gives TC": (problem_of(TC, PAIR, [RP]), ""),
    "residuation gives NP": (problem_of(NP, PAIR, [RP]), "T=function"),
    "OP gives IP": (problem_of(IP, "I=implication", [OP]), ""),
    "EP and OP give NP": (problem_of(NP, "I=implication", [EP, OP]), ""),
    "NP bounds": (problem_of("I(x, y) >= y", "I=implication", [NP]), "I=function"),
    "(S,N) has EP": (problem_of(EP, "S=tconorm N=negation", let=SN), "S=function"),
    "(S,N) has NP": (problem_of(NP, "S=tconorm N=negation", let=SN), "S=uninorm N=decreasing"),
    "(S,N) is contrapositive": (
        problem_of("I(N(y), N(x)) == I(x, y)", "S=tconorm N=negation", ["N(N(x)) == x"], SN),
        "S=function",
    ),
    "a parameter": (problem_of("T(x, x) <= p*x", "T=function", ["T(x, y) <= p*y"]), ""),
    "a uninorm's corner": (problem_of("U(1, 1) == 1", "U=uninorm"), "U=function"),
    "values in between": (
        problem_of("N(1/2) <= 1/2", "N=negation", ["Continuous(N)", "Implies(x > 1/2 & N(x) < 0.7, N(x) < 1/2)"]),
        "",
    ),
    "there and back": (problem_of("k(inverse(k, x)) == x", "k=automorphism"), "k=increasing k=decreasing"),
    "a rising inverse": (
        problem_of("Implies(x <= x2, inverse(k, k(x)) <= inverse(k, k(x2)))", "k=decreasing"),
        "k=strict_generator",
    ),
    "a conjugate": (problem_of("G(x, 1) == x", "T=tnorm k=automorphism", let=CONJUGATE), "T=tconorm k=increasing"),
    "a strict t-norm": (
        problem_of("Implies(x > 0 & y > 0, inverse(t, t(x) + t(y)) <= x)", "t=strict_generator"),
        "t=decreasing",
    ),
}

# The classes that the catalogue doesn't list. Each member comes with its inverse.
AUTOMORPHISMS = [("x", "x"), ("x**2", "sqrt(x)"), ("2*x/(1 + x)", "x/(2 - x)")]
GENERATORS = {
    "automorphism": AUTOMORPHISMS,
    "increasing": [*AUTOMORPHISMS, ("(1 + x)/2", "2*x - 1"), ("3*x - 1", "(x + 1)/3")],
    "decreasing": [("1 - x", "1 - x"), ("2 - x**2", "sqrt(2 - x)"), ("(2 - x)/3", "2 - 3*x")],
    "strict_generator": [("-log(x)", "exp(-x)"), ("1/x - 1", "1/(1 + x)")],
}
FURTHER = {
    "function": ["x", "y", "0", "(x + y)/2", "x*(1 - y)", "x*y**2", "Piecewise((y, x >= 1), (0, True))"],
    "implication": ["Piecewise((1, x <= y), (y**2, True))", "Piecewise((1, x <= y), (sqrt(y/x), True))"],
    "negation": ["1 - x**2", "Piecewise((1, x < 1), (0, True))"],
}


class Member:
    """A formula with its class's domain."""

    def __init__(self, kind, formula, inverse=None, values=None):
        self.kind, self.name, self.at = kind, formula, Reference(values)
        self.formula, self.inverted, self.known = read_number(formula), inverse, {}

    def __repr__(self):
        return self.name

    def value(self, *arguments):
        if arguments not in self.known:
            if any(self.at.compare(a, Fraction(0)) < 0 or self.at.compare(a, Fraction(1)) > 0 for a in arguments):
                raise Undefined
            self.known[arguments] = self.at.value(self.formula, **dict(zip("xy", arguments, strict=False)))
        return self.known[arguments]

    def inverse(self, value):
        point = self.at.value(read_number(self.inverted), x=value)
        if self.at.compare(self.value(point), value):
            raise Undefined
        return point


@cache
def members(kind):
    if kind in GENERATORS:
        return [Member(kind, *pair) for pair in GENERATORS[kind]]
    listed = [] if kind == "function" else opcheck.operators(kind)
    own = [Member(kind, each.formula, values=each.typical) for each in listed if "inverse" not in each.formula]
    others = members("tnorm")[:3] + members("implication")[:3] if kind == "function" else []
    return [*own, *(Member(kind, formula) for formula in FURTHER.get(kind, ())), *others]


class Model(Reference):
    """A problem's statements at a point, for some members of its classes."""

    def __init__(self, problem, chosen, point, arguments):
        super().__init__(point)
        self.problem, self.chosen, self.arguments = problem, chosen, arguments

    def _value(self, term, point):
        if term.op not in ("call", "inverse"):
            return super()._value(term, point)
        name, values = term.args[0].name, [self._value(each, point) for each in term.args[1:]]
        self.arguments.update(value for value in values if 0 <= value <= 1)
        if name in self.problem.formulas:
            return self._value(self.problem.formulas[name], point | dict(zip("xy", values, strict=False)))
        return (self.chosen[name].value if term.op == "call" else self.chosen[name].inverse)(*values)

    def _truth(self, condition, point):
        if condition.op == "implies":
            return not self._truth(condition.args[0], point) or self._truth(condition.args[1], point)
        if condition.op == "equivalent":
            return self._truth(condition.args[0], point) == self._truth(condition.args[1], point)
        return super()._truth(condition, point)


def holds(problem, statement, chosen, grid, arguments):
    """On the grid. The arguments of all calls are collected."""
    if statement.op == "continuous":
        member, step = chosen[statement.args[0].name], Fraction(1, 10**40)
        near = [(x, x + way) for x in grid for way in (-step, step) if 0 <= x + way <= 1]
        return all(abs(inexact(member.value(x)) - inexact(member.value(x2))) < 1e-3 for x, x2 in near)
    names = sorted(statement.variables - {"p"})
    try:
        for row in itertools.product(grid, repeat=len(names)):
            point = {"p": Fraction(1, 2), **dict(zip(names, row, strict=True))}
            if not Model(problem, chosen, point, arguments).truth(statement):
                return False
    except Undefined:
        return False
    return True


def verdict(problem, chosen, grid):
    """Whether the claim holds for these members, or None if they don't meet the assumptions."""
    arguments = set()
    with suppress(OutOfReach):
        if all(holds(problem, each, chosen, grid, set()) for each in problem.assumptions):
            if holds(problem, problem.statements[-1], chosen, grid, arguments):
                return True
            # An assumption may fail off the grid, at a point that the claim reaches.
            finer = [*{*grid, *(Fraction(k, 12) for k in range(12)), *arguments}]
            return False if all(holds(problem, each, chosen, finer, set()) for each in problem.assumptions) else None


def tuples(problem, chance=None):
    """All tuples of members or, by chance, some in which each member takes part."""
    pools = [members(kind) for kind in problem.arbitrary.values()]
    rows = itertools.product(*pools)
    if chance:
        shuffled = (itertools.cycle(chance.sample(pool, len(pool))) for pool in pools)
        rows = itertools.islice(zip(*shuffled, strict=False), max(map(len, pools)))
    return (dict(zip(problem.arbitrary, row, strict=True)) for row in rows)


def search(claim, units, effort=0):
    with work.limit(units):
        return find_deduction(claim, {}, effort, searched)


def accepted(claim, proof):
    with suppress(Rejected, Unfinished):
        checker.check(claim, proof or [], {})
        return True
    return False


@cache
def proof_of(name):
    claim = THEOREMS[name][0].claim("claim")
    return proof if accepted(claim, proof := search(claim, 5000)) else None


def mutants(name):
    problem, weaker = THEOREMS[name]
    for index in range(len(assumed := problem.assumptions)):
        yield replace(problem, assumptions=assumed[:index] + assumed[index + 1 :])
    for pair in weaker.split():
        yield replace(problem, arbitrary=problem.arbitrary | dict([pair.split("=")]))


def borrowed(name):
    """The old proof, also with its assumptions renumbered, and with the instances of the missing one left out."""
    written = write_proof(proof_of(name) or [])
    for text in {json.dumps(written), json.dumps(written).replace("assumption 2", "assumption 1")} if written else ():
        (step,) = read_proof(json.loads(text))
        yield [step]
        for missing in {each.of for each in step.instances}:
            yield [replace(step, instances=[each for each in step.instances if each.of != missing])]


def test_most_of_the_theorems_are_proved():
    assert sum(proof_of(name) is not None for name in THEOREMS) >= 0.8 * len(THEOREMS)


@pytest.mark.parametrize("name", THEOREMS)
def test_a_theorem_holds_for_every_member_that_meets_its_assumptions(name):
    problem = THEOREMS[name][0]
    chosen = tuples(problem, None if MINUTES else random.Random(0))
    assert [each for each in chosen if verdict(problem, each, GRID) is False] == []
    assert any(verdict(problem, each, GRID) for each in tuples(problem))


@pytest.mark.parametrize("name", THEOREMS)
def test_no_mutant_is_proved(name):
    for mutant in mutants(name):
        assert any(verdict(mutant, each, GRID) is False for each in tuples(mutant)), mutant
        claim = mutant.claim("claim")
        assert not any(accepted(claim, proof) for proof in (search(claim, 150), *borrowed(name))), mutant


def test_a_premise_that_is_too_strong_is_found_out(monkeypatch):
    premises = theorems.class_premises
    monkeypatch.setattr(theorems, "class_premises", lambda name, kind: premises(name, "tnorm"))
    with pytest.raises(AssertionError):
        test_no_mutant_is_proved("below the minimum")


@pytest.mark.skipif(not MINUTES, reason="set OPCHECK_SOUNDNESS_MINUTES")
def test_no_theorem_that_is_accepted_is_contradicted():
    """Each claim is crossed with other assumptions and classes, so that nobody knows beforehand if it is true."""
    figures, end, chance = Counter(), time.monotonic() + 60 * MINUTES, random.Random(0)
    problems = [problem for name in THEOREMS for problem in (THEOREMS[name][0], *mutants(name))]
    binary = ["tnorm", "tconorm", "implication", "copula", "quasicopula", "uninorm", "nullnorm", "overlap", "function"]
    while time.monotonic() < end:
        problem = chance.choice(problems)
        fitting = [each for each in problems if each.arbitrary.keys() <= problem.arbitrary.keys() and not each.formulas]
        laws = [*{law: 0 for each in fitting for law in (*each.assumptions, *each.statements)}]
        assumed = [*problem.assumptions, *chance.sample(laws, min(len(laws), chance.randrange(3)))]
        name, kind = chance.choice([*problem.arbitrary.items()])
        other = chance.choice(binary if kind in binary else [*GENERATORS] if kind in GENERATORS else [kind])
        problem = replace(
            problem,
            arbitrary=problem.arbitrary | {name: chance.choice([kind, other])},
            assumptions=tuple(law for law in assumed if law not in problem.statements and chance.random() < 0.8),
        )
        claim, grid = problem.claim("claim"), [*GRID, Fraction(chance.randrange(1, 97), 97)]
        is_proved = accepted(claim, search(claim, 1500, chance.randrange(3)))
        verdicts = [(verdict(problem, each, grid), each) for each in tuples(problem, chance)]
        false = [each for true, each in verdicts if true is False]
        assert not (is_proved and false), (problem, false)
        met = sum(true is not None for true, _ in verdicts)
        figures.update(tried=1, false=bool(false), accepted=is_proved, members=met * is_proved)
    print(dict(figures))
