from fractions import Fraction

import pytest
from needles import FRANK, GODEL, GOGUEN, K_FRANK, LUKASIEWICZ, NEEDLES, problem
from reference import Reference, property_holds

from opcheck.engine.messages import describe
from opcheck.notation.read.parser import parse, parse_condition
from opcheck.search.refute import find_witness, simplest, witness_near
from opcheck.verifier.kinds import ADEQUACY
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem


def point(**coordinates):
    return {name: parse(text) for name, text in coordinates.items()}


def shown(witness):
    return {name: show(value) for name, value in witness.items()}


@pytest.mark.parametrize(("name", "formulas", "where"), [n[1:] for n in NEEDLES], ids=[n[0] for n in NEEDLES])
def test_a_thin_fault_falls(name, formulas, where):
    posed = problem(*where, **formulas)
    claim = posed.claim(name)
    found = find_witness(claim, 1)
    assert found is not None
    witness = simplest(claim, found)
    at = Reference(shown(witness))
    assert all(0 <= at.point[variable] <= 1 for variable in claim.variables)
    assert all(at.truth(condition) for condition in posed.where)
    assert not property_holds(name, formulas, shown(witness))
    assert all(show(witness[parameter]) in describe(claim, witness) for parameter in claim.parameters)


@pytest.mark.parametrize("name", ADEQUACY)
def test_a_true_claim_has_no_witness(name):
    assert find_witness(problem("p > 1", tnorm=FRANK, implication=K_FRANK).claim(name), 0) is None


def test_a_tight_claim_survives_the_hunt():
    assert find_witness(problem(tnorm="x*y", implication=GOGUEN).claim("TC"), 1) is None


def test_a_hole_refutes_no_other_property():
    posed = problem(tnorm="x*y/(x + y - x*y)")
    assert find_witness(posed.claim("T1"), 0) is None
    assert shown(find_witness(posed.claim("T0"), 0)) == {"x": "0", "y": "0"}


@pytest.mark.parametrize(
    ("condition", "false"),
    [("log(2) < 0.69", True), ("log(2) < 0.7", False), ("p*p >= p", True), ("x + x2 + y + y2 + z < 4.9", True)],
)
def test_any_statement_can_be_attacked(condition, false):
    claim = Problem({}).statement(parse_condition(condition))
    witness = find_witness(claim, 1)
    assert (witness is not None) == false
    assert not false or not Reference(simplest(claim, witness)).truth(parse_condition(condition))


def test_a_hunt_repeats():
    claim = problem(tnorm="Min(x, y)", implication=f"sqrt(y) if Abs(y - 0.37) < 1e-9 else ({GODEL})").claim("TC")
    assert find_witness(claim, 1) == find_witness(claim, 1) is not None


@pytest.mark.parametrize(
    ("implication", "where", "start", "best"),
    [
        ("1 - x + x*y**0.01", (), {"x": "0.49873", "y": "1e-200"}, {"x": "1", "y": "1/2"}),
        ("1 - x + x*y**p", ("p > 0",), {"x": "0.9", "y": "0.1", "p": "0.37"}, {"x": "1", "y": "1/2", "p": "1/2"}),
        ("1 if 0 < y < 1e-30 else y", (), {"x": "0.77", "y": "3e-250"}, {"x": "1", "y": "1/10**31"}),
        ("1 if 0 < y - 3/11 < 1e-9 else y", (), {"x": "0.9", "y": "0.2727272731"}, {"x": "1", "y": "3/11 + 1/10**10"}),
        ("1 if 0 < y - x*x/2 < 1e-9 and x > 0.7 else y", (), {"x": "0.93", "y": "0.4324500003"}, None),
    ],
)
def test_the_simplest_witness(implication, where, start, best):
    claim = problem(*where, tnorm=LUKASIEWICZ, implication=implication).claim("TC")
    assert shown(simplest(claim, point(**start))) == (best or {"x": "1", "y": "1/2 + 1/10**10"})


def test_a_visible_fault_beats_a_simpler_but_faint_one():
    claim = problem(tnorm="x*y", implication="1 if 0.61 < y < 0.63 else y + 1e-200").claim("TC")
    assert Fraction(61, 100) < Reference(simplest(claim, point(x="1", y="0.6217"))).point["y"] < Fraction(63, 100)


@pytest.mark.parametrize(
    "hint",
    [
        point(x="17/23", y="5/19"),
        point(x="0.739130434782608695", y="0.263157894736842105", unrelated="3"),
        point(x="0.7391304", y="0.2631579"),
    ],
)
def test_a_hint_leads_to_the_witness(hint):
    claim = problem(tnorm="x*y", implication="1 if 23*x + 19*y == 22 and 46*x - 19*y == 29 else y").claim("TC")
    assert shown(witness_near(claim, hint)) == {"x": "17/23", "y": "5/19"}


def test_a_hint_may_be_partial_or_useless():
    formulas = {"tnorm": "x*y", "implication": "1 if y == 0.123457 else y**p"}
    posed = problem("p >= 1", **formulas)
    assert not property_holds("TC", formulas, witness_near(posed.claim("TC"), point(y="0.123457")))
    assert witness_near(posed.claim("T1"), point(x="7", y="1/0", p="-1")) is None
