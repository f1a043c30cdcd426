"""Each step about continuity or existence is accepted where it is right, and refused with any side condition broken."""

import pytest

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.search.prove import attempt, search_for
from opcheck.verifier.checker import check, check_denial
from opcheck.verifier.errors import Rejected, well_formed
from opcheck.verifier.problems import Problem
from opcheck.verifier.proof_json import read_proof
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import EVIDENT, Denying, with_subproofs
from opcheck.verifier.syntax import read_statement

KINK = "Piecewise((x, x <= 1/2), (1 - x, True))"
STEP = "Piecewise((0, x <= 1/2), (1, True))"  # left-continuous only
CORNER = "Piecewise((0, (x <= 0) & (y <= 0)), (x*y/(x + y), True))"
RIDGE = "Piecewise((0, (x <= 0) & (y <= 0)), (x*y/(x**2 + y**2), True))"  # continuous in each argument, but not jointly
NEUTRAL = "Exists(z, F(x, z) == x)"


def claim_of(law, formula, *where):
    statement = read_statement(law, {"F"})
    return Problem({"F": parse(formula)}, tuple(map(parse_condition, where)), {}, (statement,)).claim("claim")


def is_accepted(claim, step):
    """With the best proofs of its obligations that the search finds."""
    try:
        (step,) = read_proof([{**step, "parts": []}])
        with well_formed():
            parts = [attempt(search_for(part, 0)) for part in obligations(claim, step)]
        proof = [with_subproofs(step, [part or [EVIDENT] for part in parts])]
        check_denial(claim, proof) if isinstance(step, Denying) else check(claim, proof, {})
    except Rejected:
        return False
    return True


def paste(*pieces):
    return {"rule": "paste", "pieces": [{"where": where, "bounds": [[low, high]]} for where, low, high in pieces]}


def jump(at, path, low, high=None):
    return {"rule": "jump", "at": at, "path": path, "low": low, "high": high or low}


STEP_PIECES = paste(("x <= 1/2", "0", "0"), ("x > 1/2", "1", "1"))


@pytest.mark.parametrize(
    ("law", "formula", "step", "expected"),
    [
        ("Continuous(F)", KINK, paste(("x <= 1/2", "x", "x"), ("x > 1/2", "1 - x", "1 - x")), True),
        ("Continuous(F)", KINK, paste(("x <= 1/2", "x", "x")), False),  # not covered
        ("Continuous(F)", STEP, STEP_PIECES, False),
        ("LeftContinuous(F)", STEP, STEP_PIECES, True),
        ("RightContinuous(F)", STEP, STEP_PIECES, False),
        ("Continuous(F)", STEP, paste(("True", STEP, STEP)), False),  # the bounds jump too
        ("Continuous(F)", STEP, paste(("True", "0", "1")), False),  # they don't close
        ("Continuous(F)", STEP, paste(("x <= 1/2", "0", "0"), ("x != 1/2", STEP, STEP)), False),
        ("Continuous(F)", "0**x", paste(("True", "0**x", "0**x")), False),
        ("Continuous(F)", "x**y", paste(("True", "x**y", "x**y")), False),
        ("Continuous(F)", "x/x", paste(("True", "1", "1")), False),  # undefined at 0
        (
            "Continuous(F)",
            "Piecewise((1, x > 0), (0, True))",
            paste(("x <= 0", "0", "0"), ("x/x > 1/2", "1", "1")),
            False,
        ),
        (
            "RightContinuous(F)",
            "Piecewise((1, x > 0), (0, True))",
            paste(("x <= 0", "0", "0"), ("x**2 > 0", "1", "1")),
            False,
        ),
        ("Continuous(F)", STEP, jump({"x": "1/2"}, {"x": "1/2 + z/2"}, "1"), True),
        ("RightContinuous(F)", STEP, jump({"x": "1/2"}, {"x": "1/2 + z/2"}, "1"), True),
        ("LeftContinuous(F)", STEP, jump({"x": "1/2"}, {"x": "1/2 + z/2"}, "1"), False),  # from the wrong side
        ("Continuous(F)", STEP, jump({"x": "1/4"}, {"x": "3/4 + z/4"}, "1"), False),  # the path ends elsewhere
        ("Continuous(F)", STEP, jump({"x": "1/2"}, {"x": "1/2 + z/2"}, "0", "1"), False),  # the value is within bounds
        ("Continuous(F)", "x", jump({"x": "0"}, {"x": "z"}, "1"), False),  # the bounds are false
        ("Continuous(F)", "x", jump({"x": "0"}, {"x": "1 - 0**z"}, "1"), False),  # the path jumps
        ("Continuous(F)", "x", jump({"x": "0"}, {"x": "z"}, "z + 0**z"), False),  # the bound jumps
        ("Continuous(F)", "Piecewise((0, x <= 1), (1, True))", jump({"x": "1"}, {"x": "1 + z"}, "1"), False),
        ("Continuous(F)", RIDGE, jump({"x": "0", "y": "0"}, {"x": "z", "y": "z"}, "1/2"), True),
        ("RightContinuous(F)", RIDGE, jump({"x": "0", "y": "0"}, {"x": "z", "y": "z"}, "1/2"), False),  # both move
        (NEUTRAL, "x*y", {"rule": "exhibit", "value": "1"}, True),
        (NEUTRAL, "x*y", {"rule": "exhibit", "value": "1/2"}, False),
        (NEUTRAL, "x*y/2", {"rule": "exhibit", "value": "2"}, False),
        (NEUTRAL, "(x + y)/2", {"rule": "exhibit", "value": "x"}, False),
        (NEUTRAL, "x", {"rule": "exhibit", "value": "0/0"}, False),
        (NEUTRAL, "(x + y)/2", {"rule": "exclude", "probes": [{"x": "0"}, {"x": "1"}]}, True),
        (NEUTRAL, "(x + y)/2", {"rule": "exclude", "probes": [{"x": "0"}]}, False),
        (NEUTRAL, "Min(x, y)", {"rule": "exclude", "probes": [{"x": "2"}]}, False),
        ("F(x, y) <= 1/2", "x*y", {"rule": "counter", "at": {"x": "1", "y": "1"}}, True),
        ("F(x, y) <= 1", "x*y", {"rule": "counter", "at": {"x": "2", "y": "1"}}, False),
        ("F(x, y) <= 1/2", "x*y", {"rule": "counter", "at": {"x": "1"}}, False),
        ("F(x, y) <= 1/2", "x*y", {"rule": "exhibit", "value": "0"}, False),
        ("F(x, y) <= 1/2", "x*y", paste(("True", "x*y", "x*y")), False),
    ],
)
def test_side_conditions(law, formula, step, expected):
    assert is_accepted(claim_of(law, formula), step) == expected


def test_bounds_close_on_a_corner_where_the_formula_has_no_value():
    inside = {"where": "x + y > 0", "bounds": [["x*y/(x + y)", "x*y/(x + y)"], ["0", "x"]]}
    step = {"rule": "paste", "pieces": [{"where": "x + y <= 0", "bounds": [["0", "0"]]}, inside]}
    assert is_accepted(claim_of("Continuous(F)", CORNER), step)
    inside["bounds"].pop()
    assert not is_accepted(claim_of("Continuous(F)", CORNER), step)


def test_a_moving_witness_must_refute_every_value():
    step = {"rule": "counter", "at": {"x": "1/p"}}
    assert is_accepted(claim_of("F(x) < 1", "p*x", "p >= 1"), step)
    assert not is_accepted(claim_of("F(x) < 1", "p*x", "p > 1/2"), step)


def approach(path, *eventually):
    return {"rule": "approach", "path": path, "eventually": list(eventually)}


@pytest.mark.parametrize(
    ("law", "formula", "where", "step", "expected"),
    [
        ("F(x) <= x**2", "p*x", "p > 0", approach({"x": "z"}, "z < p"), True),
        ("F(x) <= x**2", "p*x", "p >= 0", approach({"x": "z"}, "z < p"), False),  # at p = 0 no z is small enough
        ("F(x) <= x**2", "p*x", "p >= 0", approach({"x": "z"}, "z <= p"), False),
        ("F(x) <= x**2", "p*x", "p > 0", approach({"x": "z"}, "z < 2*p"), False),  # it holds where p <= z
        ("F(x) <= x**2", "p*x", "p > 0", approach({"x": "z"}), False),
        ("F(x) <= x**2", "p*x", "p > 0", approach({"x": "z"}, "z*(p - z) > 0"), True),  # by the slope at 0
        ("F(x) <= x**2", "p*x", "p < 0", approach({"x": "z"}, "z*(p - z) > 0"), False),
        ("F(x) <= x**2", "p*x", "p >= 0", approach({"x": "z"}, "z*(p - z) > 0"), False),  # a slope of 0 tells nothing
        ("F(x) <= x**2", "p*x", "p > 0", approach({"x": "z"}, "Min(z, z*(p - z)) > 0"), False),  # nor does a corner
        ("F(x) <= 2", "p*x", "0 < p", approach({"x": "z"}, "Eq(z, 0)"), False),
        ("F(x) <= 1", "x", "p > 0", approach({"x": "z"}, "z <= 0"), False),  # true at 0 alone
        ("F(x) <= 1", "x", "p > 0", approach({"x": "z"}, "Not(z > 0)"), False),
        ("F(x) <= 1", "x", "p > 0", approach({"x": "z"}, "Piecewise((1, z <= 0), (0, True)) > 0"), False),
        ("F(x) <= 1", "x", "p > 0", approach({"x": "z"}, "0**z > 0"), False),  # 1 at z = 0, and 0 beyond
        ("F(x) <= 1", "x", "p > 0", approach({"x": "z"}, "z/z < 1"), False),
        ("F(x) <= 1", "x", "p > 0", approach({"x": "z"}, "log(-z) < 1"), False),  # it has no value
        ("F(x) <= 1", "x", "p > 0", approach({"x": "z"}, "Implies(z > 0, z < 0)"), False),
        ("F(x) <= 1", "x", "p > 0", approach({"x": "1 + z"}), False),  # off the square
        ("F(x) >= 0", "x", "p > 0", approach({"x": "-z"}), False),
        ("F(x) < 0", "x", "p > 0", approach({"x": "z"}), True),
        ("F(x) < 0", "x", "p > 0", approach({"x": "z/(p - p)"}), False),
        ("F(x) < 0", "x", "p > 0", approach({"x": "1/2"}), False),  # no path
        ("F(x) < 0", "x", "p > 0", approach({"x": "z*y"}), False),
        ("F(x) < 0", "x", "p > 0", approach({"x": "z"}, "y >= 0"), False),
        ("F(x) < 0", "x", "p > 0", approach({"x": "z"}, "r**2 >= 0"), False),
        ("F(x) <= x", "p*x", "p <= 1", approach({"x": "z", "p": "2"}), False),  # it may not move a parameter
        ("F(x, y) < 0", "x*y", "p > 0", approach({"x": "z"}), False),
        ("F(x) <= z", "x", "p > 0", approach({"x": "z", "z": "z/2"}), True),  # the claim's z is not the path's
        ("F(x) <= z", "x", "p > 0", approach({"x": "z/2", "z": "z"}), False),
        ("Continuous(F)", "x", "p > 0", approach({"x": "z"}), False),
    ],
)
def test_a_witness_may_approach_a_point(law, formula, where, step, expected):
    assert is_accepted(claim_of(law, formula, where), step) == expected


def test_a_dropped_part_is_refused():
    with pytest.raises(Rejected):
        check(claim_of("Continuous(F)", STEP), read_proof([{**STEP_PIECES, "parts": []}]), {})
