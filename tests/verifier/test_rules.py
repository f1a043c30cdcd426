"""Each rule accepts a right use. Each misuse is a would-be proof that a case is empty, given with a point in it."""

import pytest
from reference import Reference

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier import solver
from opcheck.verifier.checker import check
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.problems import Problem
from opcheck.verifier.proof_json import read_proof
from opcheck.verifier.term import FALSE, TRUE

EVIDENT = {"rule": "evident"}
Z3 = {"rule": "z3", "engine": "nlsat", "degree": 3}
PROVED = {"T0": Problem({"tnorm": parse("x*y")}).claim("T0")}
UNIT = "x >= 0; x <= 1"


def conditions(text):
    return tuple(map(parse_condition, text.split(";")))


def check_empty(case, proof):
    check(Claim(FALSE, (), (), (), conditions(case), TRUE, FALSE), read_proof(proof), PROVED)


def have(claim, *proof):
    return {"rule": "have", "claim": claim, "proof": list(proof)}


def fact(name, *at):
    return {"rule": "fact", "name": name, "at": list(at)}


def use(name, **at):
    return {"rule": "use", "property": name, "at": at}


def lemma(given, claim, *proof, **at):
    return {"rule": "lemma", "given": given, "claim": claim, "proof": list(proof), "at": at}


def substitute(variable, value):
    return {"rule": "substitute", "variable": variable, "value": value}


def keep(*using):
    return {"rule": "keep", "using": list(using)}


def cases(on, yes, no):
    return {"rule": "cases", "on": on, "yes": yes, "no": no}


def enclose(using, cuts, **box):
    return {"rule": "enclose", "using": [using], "cuts": cuts, "box": box}


def slide_down(excess, inside, end):
    move = {"rule": "slide", "variable": "x", "excess": excess, "strict": False, "walls": [], "low": "0"}
    return move | {"inside": inside, "end": end}


AT_ZERO = [have("x == 0", Z3), substitute("x", "0"), EVIDENT]
RIGHT = {
    "evident": ("x > 0; y > 0; x*y <= 0", [EVIDENT]),
    "z3": ("x < y; y < z; z < x", [Z3]),
    "z3 on some hypotheses": ("x < y; y < z; z < x; p > 0", [Z3 | {"using": ["x < y", "y < z", "z <= x"]}]),
    "z3 with a quotient": ("x > 1; 1/x > 1", [Z3]),
    "have": ("x > 1; log(x) != log(2*x) - log(2)", [have("x > 0", Z3), EVIDENT]),
    "fact": ("x < y; exp(y) <= exp(x)", [fact("exp", "x", "y"), Z3]),
    "use": (UNIT + "; y >= 0; y <= 1; x*y > 1", [use("T0"), EVIDENT]),
    "lemma": ("exp(y) > 1; exp(y) <= 1/2", [lemma(["x > 1"], "x > 1/2", Z3, x="exp(y)"), EVIDENT]),
    "substitute": ("x == 0; exp(x) > 1", [substitute("x", "0"), EVIDENT]),
    "keep": ("x < y; y < z; z < x; p > 0", [keep("x < y", "y < z", "z < x"), Z3]),
    "powers": ("x**4 < 0", [{"rule": "powers", "degree": 4}, EVIDENT]),
    "cases": ("Abs(x) < 0", [cases("x < 0", [EVIDENT], [EVIDENT])]),
    "enclose": (UNIT + "; exp(x) < x + 1/2", [enclose("exp(x) < x + 1/2", "x . .", x=["0", "1"])]),
    "slide": (
        "x > 0; exp(x) <= 1 + x",
        [slide_down("1 + x - exp(x)", [fact("exp", "0", "x"), have("exp(0) == 1", EVIDENT), Z3], AT_ZERO)],
    ),
}

MISUSES = {
    "evident: it isn't": ("x > 0", {"x": 1}, [EVIDENT]),
    "no step": ("x > 0", {"x": 1}, []),
    "no step that closes": ("x > 0", {"x": 1}, [keep()]),
    "a closing step too soon": ("x > 0", {"x": 1}, [Z3, EVIDENT]),
    "an unknown rule": ("x > 0", {"x": 1}, [{"rule": "trust"}]),
    "have: a false claim": ("x > 0", {"x": 1}, [have("x < 0", EVIDENT), EVIDENT]),
    "have: no proof": ("x > 0", {"x": 1}, [have("x < 0"), EVIDENT]),
    "have: the denial stays": ("x > 0", {"x": 1}, [have("x >= 0", EVIDENT), EVIDENT]),
    "fact: a negative base": ("x < y; x**2 > y**2", {"x": -2, "y": 1}, [fact("power", "x", "y", "2"), Z3]),
    "fact: the exponent 0": ("x < y; x > 0", {"x": 1, "y": 2}, [fact("power", "x", "y", "0"), Z3]),
    "fact: off the branch": ("x < y; sin(x) > sin(y)", {"x": 2, "y": 3}, [fact("sin", "x", "y"), Z3]),
    "fact: not in the table": ("x > 0", {"x": 1}, [fact("False"), EVIDENT]),
    "use: not proved": ("x > 0", {"x": 1}, [use("T1"), EVIDENT]),
    "use: outside its domain": ("x > 0", {"x": 1}, [use("T0", x="2", y="2"), EVIDENT]),
    "lemma: false": ("x > 0", {"x": 1}, [lemma([], "x < 0", EVIDENT), EVIDENT]),
    "lemma: leans on the case": ("x > 0", {"x": 1}, [lemma([], "x > 0", EVIDENT, x="-1"), EVIDENT]),
    "lemma: its premise fails": ("x > 0", {"x": 1}, [lemma(["x > 0"], "x >= 0", EVIDENT, x="-1"), EVIDENT]),
    "substitute: not equal": ("x > 0", {"x": 1}, [substitute("x", "0"), EVIDENT]),
    "substitute: only a bound": ("x >= 0; x != 0", {"x": 1}, [substitute("x", "0"), EVIDENT]),
    "keep: not known": ("x > 0", {"x": 1}, [keep("x > 0", "x < 0"), EVIDENT]),
    "keep: merely possible": ("x > 0", {"x": 1}, [keep("x > 1", "x < 1"), EVIDENT]),
    "cases: the second is open": ("x >= 0", {"x": 1}, [cases("x < 0", [EVIDENT], [EVIDENT])]),
    "cases: the first is open": ("x >= 0", {"x": 1}, [cases("x >= 0", [EVIDENT], [EVIDENT])]),
    "cases: the tie is open": ("x == 0", {"x": 0}, [cases("x < 0", [EVIDENT], [EVIDENT])]),
    "cases: one is dropped": ("x >= 0", {"x": 1}, [{"rule": "cases", "on": "x < 0", "yes": [EVIDENT]}]),
    "z3: satisfiable": ("x > 0", {"x": 1}, [Z3]),
    "z3: not known": ("x > 0", {"x": 1}, [Z3 | {"using": ["x > 0", "x < 0"]}]),
    "z3: a zero divisor": ("x == 0; 1/x > 0 or x == 0", {"x": 0}, [Z3]),
    "z3: 0**0": ("x == 0; x**0 == 1", {"x": 0}, [Z3]),
    "z3: a root is no polynomial": ("x == 4; sqrt(x) == 2; x**(-1) == 1/4", {"x": 4}, [Z3]),
    "z3: no integer division": ("Piecewise((1, x > 0), (0, True))/2 > 0", {"x": 1}, [Z3]),
    "enclose: the low end": (UNIT + "; x < 1/4", {"x": 0}, [enclose("x < 1/4", ".", x=["1/2", "1"])]),
    "enclose: the high end": (UNIT + "; x > 3/4", {"x": 1}, [enclose("x > 3/4", ".", x=["0", "1/2"])]),
    "enclose: an irrational end": ("x >= 0; x <= pi; x > 1", {"x": 2}, [enclose("x > 1", ".", x=["0", "pi"])]),
    "enclose: not known": (UNIT, {"x": 0}, [enclose("x > 2", ".", x=["0", "1"])]),
    "enclose: undecided": (UNIT + "; x >= 1", {"x": 1}, [enclose("x >= 1", ".", x=["0", "1"])]),
    "enclose: the upper half": (UNIT + "; x > 3/4", {"x": 1}, [enclose("x > 3/4", "x . .", x=["0", "1"])]),
    "enclose: the lower half": (UNIT + "; x < 1/4", {"x": 0}, [enclose("x < 1/4", "x . .", x=["0", "1"])]),
    "enclose: the cut itself": (UNIT + "; x == 1/2", {"x": "1/2"}, [enclose("x == 1/2", "x . .", x=["0", "1"])]),
    "enclose: too few cuts": (UNIT + "; x > 3/4", {"x": 1}, [enclose("x > 3/4", "x .", x=["0", "1"])]),
    "enclose: a free variable": (UNIT + "; y > 2", {"x": 0, "y": 3}, [enclose("y > 2", ".", x=["0", "1"])]),
    "slide: the inside is open": ("x > 0", {"x": 1}, [slide_down("x", [Z3], [Z3])]),
    "slide: the end is open": ("x > 0; x < 1", {"x": "1/2"}, [slide_down("1 - x", [Z3], [Z3])]),
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_use_is_accepted(name):
    case, proof = RIGHT[name]
    check_empty(case, proof)
    if name != "evident":
        with pytest.raises(Rejected):  # so the rule did some work
            check_empty(case, [EVIDENT])


@pytest.mark.parametrize("name", MISUSES)
def test_a_misuse_is_rejected(name):
    case, point, proof = MISUSES[name]
    assert all(map(Reference(point).truth, conditions(case)))
    with pytest.raises(Rejected):
        check_empty(case, proof)


@pytest.mark.parametrize(
    "proof",
    [
        None,
        "evident",
        EVIDENT,
        [["evident"]],
        [fact("exp", "x"), EVIDENT],
        [fact("exp", "x", 1), EVIDENT],
        [have("x", EVIDENT), EVIDENT],
        [substitute("x", "x > 0"), EVIDENT],
        [Z3 | {"engine": "other"}],
        [Z3 | {"degree": -1}],
        *([{"rule": "powers", "degree": degree}, EVIDENT] for degree in (0, 65, True, 2.0, "2", None)),
    ],
)
def test_a_malformed_proof_is_rejected_even_for_a_true_claim(proof):
    with pytest.raises(Rejected):
        check_empty("x > 0; x < 0", proof)


def test_silence_from_z3_proves_nothing(monkeypatch):
    monkeypatch.setattr(solver, "ask", lambda *_: solver.Answer("unknown", {}, 0))
    monkeypatch.setattr(solver, "was_unsat", lambda *_: False)
    with pytest.raises(Unfinished):
        check_empty(*RIGHT["z3"])


@pytest.mark.parametrize("formula", ["x*y*x/x", "x*y + 0*log(x)", "x*y + 0*sqrt(-x)", "Piecewise((x*y, x > 0))"])
@pytest.mark.parametrize("name", ["T0", "T4"])
@pytest.mark.parametrize("step", [EVIDENT, Z3])
def test_a_hole_blocks_a_proof(formula, name, step):
    with pytest.raises(Rejected):
        check(Problem({"tnorm": parse(formula)}).claim(name), read_proof([step]), {})
