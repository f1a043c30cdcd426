"""`identify`: known operators in disguise, and classes whose members are known from the literature."""

import itertools
import json
import warnings
from fractions import Fraction

import pytest
from command import run
from disguises import DISGUISES
from reference import Reference

import opcheck
from opcheck.catalogue.known import find_matches
from opcheck.catalogue.resolve import resolve
from opcheck.engine.clock import clock_for
from opcheck.engine.decisions import Decider
from opcheck.notation.read.parser import parse, parse_condition

GRID = [Fraction(k, 5) for k in range(6)]


def value(formula, **point):
    return Reference(point).value(parse(formula))


def is_met(condition, **point):
    return Reference(point).truth(parse_condition(condition))


def verdicts(found):
    return {name: each["verdict"] for name, each in found.classes.items()}


def members(found):
    assert set(verdicts(found).values()) <= {"proved", "refuted"}
    return {name for name, verdict in verdicts(found).items() if verdict == "proved"}


def test_reichenbach_in_disguise_is_named_and_its_parts_build_it():
    found = opcheck.identify("implication", "1 - x*(1 - y)")
    assert found.equals == ["reichenbach", "i_p:1"] and members(found) == {"SN", "f"}
    sn, f = found.classes["SN"]["parts"], found.classes["f"]["parts"]["f"]
    for x, y in itertools.product(GRID, GRID):
        assert value(sn["S"], x=value(sn["N"], x=x), y=y) == 1 - x + x * y
        assert value(f, x=1 - x + x * y) == x * value(f, x=y)
    assert "every R-implication has IP" in found.classes["R"]["reason"]
    assert 0 < Fraction(found.classes["R"]["witness"]["x"]) < 1


def test_not_being_in_a_class_is_one_claim_that_replays_for_that_formula_alone(tmp_path):
    assert run("identify", "implication", "1 - x*(1 - y)", "--certificates", tmp_path).status == 0
    assert run("verify", *tmp_path.iterdir()).status == 0
    document = json.loads((path := tmp_path / "not_in_R.json").read_text())
    assert (document["claim"], document["verdict"], document["any"]["T"]) == ("False", "proved", "tnorm")
    assert "vacuous" not in str(opcheck.verify(path))
    path.write_text(json.dumps(document | {"let": {"I": "Min(1, 1 - x + y)"}}))
    assert run("verify", path).status == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "classes"),
    [
        ("Piecewise((1, x == 0), (Min(x, y)/x, True))", {"R", "g", "probabilistic"}),
        ("Piecewise((1, x == 0), (y**x, True))", {"f", "g"}),
        ("Piecewise((y, x == 1), (1, True))", {"SN", "R"}),
        ("sqrt(1 - x + x*y**2)", {"SN", "f"}),
        ("Piecewise((1, x <= y), (0, True))", set()),
        # The residuum of the ordinal sum with Łukasiewicz's t-norm on [1/2, 1], which the catalogue lacks.
        ("Piecewise((1, x <= y), (1 - x + y, y >= 1/2), (y, True))", {"R"}),
    ],
)
def test_the_classes_of_implications(formula, classes):
    assert members(opcheck.identify("implication", formula)) == classes


@pytest.mark.parametrize(
    ("tnorm", "classes", "generator"),
    [
        ("x*y", {"continuous", "archimedean", "strict", "copula"}, "-log(x)"),
        ("sqrt(Max(x**2 + y**2 - 1, 0))", {"continuous", "archimedean", "nilpotent"}, "1 - x**2"),
        ("minimum", {"continuous", "copula"}, None),
        ("drastic", {"archimedean"}, None),
        ("Piecewise((x*y/2, Max(x, y) < 1), (Min(x, y), True))", {"archimedean"}, None),
        ("nilpotent_minimum", set(), None),
    ],
)
def test_the_classes_of_tnorms(tnorm, classes, generator):
    found = opcheck.identify("tnorm", tnorm)
    assert members(found) == classes
    for name in classes & {"strict", "nilpotent"}:
        ratios = [float(value(f"({found.classes[name]['parts']['t']})/({generator})", x=x)) for x in GRID[1:-1]]
        assert ratios[0] > 0 and ratios == pytest.approx([ratios[0]] * 4)


@pytest.mark.parametrize(
    ("kind", "formula", "name"),
    [
        ("negation", "(1 - x)/(1 + pi*x)", "sugeno:pi"),
        ("negation", "(1 - x)/(1 + (1 + 1/10**12)*x)", "sugeno:1000000000001/1000000000000"),
        ("tconorm", "1 - (1 - x)*(1 - y)/(1 + 17*x*y/13)", "hamacher:30/13"),
        ("uninorm", "Piecewise((Max(x, y), x >= 3/10 and y >= 3/10), (Min(x, y), True))", "idempotent_min:3/10"),
        ("copula", "Min(x**(5/7)*y, x*y**(8/11))", "marshall_olkin:2/7,3/11"),
    ],
)
def test_a_parameter_gets_its_exact_value(kind, formula, name):
    assert opcheck.identify(kind, formula).equals == [name]


@pytest.mark.parametrize(
    ("formula", "name", "lines"),
    [("Min(1, y/x)", "goguen", "Eq(x, 0)"), ("Piecewise((1, x < y), (y, True))", "godel", "Eq(x, y)")],
)
def test_a_near_miss_is_told_and_is_not_called_equal(formula, name, lines):
    outcome = run("identify", "implication", formula, "--json")
    assert (outcome.status, outcome.json["equals"], outcome.json["classes"]) == (1, [], {})
    assert [(each["name"], each["except"]) for each in outcome.json["matches"]] == [(name, lines)]


def test_a_difference_too_thin_for_doubles_is_no_match():
    assert opcheck.identify("negation", "1 - x + x*(1 - x)*(1 - 2*x)/10**30").to_dict()["matches"] == []


@pytest.mark.slow
def test_a_family_of_two_parameters_is_placed_exactly():
    found = opcheck.identify(
        "implication", "1 - x*(1 - y)*(1 + q*y)/(1 + p*(1 - x)*y)", where=["p >= 0", "0 <= q <= 1"]
    )
    where = {each["name"]: each["where"] for each in found.to_dict()["matches"]}
    assert found.is_decided and found.equals == [] and found.to_dict()["not_ruled_out"] == []
    assert set(where) == {"reichenbach", "i_p:1", "i_p:2"}
    for p, q in itertools.product((0, "1/2", 3), (0, "1/2", 1)):
        assert is_met(where["i_p:2"], p=p, q=q) == ((p, q) == (0, 1))
        for name, is_member in {"SN": q == 0, "f": p == q == 0, "R": False}.items():
            assert is_met(found.classes[name]["holds"], p=p, q=q) == is_member
            assert is_met(found.classes[name]["fails"], p=p, q=q) != is_member


def test_a_family_in_other_parameters_is_named_and_only_its_members_of_the_kind_count():
    found = opcheck.identify("negation", "(1 - x)/(1 + (2*K - 3)*x)", where="K > 0").to_dict()
    assert [is_met(found["axioms"]["holds"], K=k) for k in (1, "1001/1000")] == [False, True]
    where = {each["name"]: each["where"] for each in found["matches"]}
    assert [is_met(where["sugeno:2*K - 3"], K=k) for k in (1, "3/2", 2)] == [False, True, True]
    assert [is_met(where["standard"], K=k) for k in (1, "3/2", 2)] == [False, True, False]


def test_what_holds_of_the_one_member_of_the_kind_is_not_said_of_the_whole_family():
    found = opcheck.identify("implication", "1 - x + p*x*y", where="0 <= p <= 2")
    sn, match = found.classes["SN"], found.to_dict()["matches"][0]
    assert found.equals == [] and match["name"] == "reichenbach"
    for condition in (match["where"], sn["holds"], sn["cases"][0]["where"], found.classes["R"]["fails"]):
        assert [is_met(condition, p=p) for p in (0, 1, 2)] == [False, True, False]


def test_an_entry_is_not_said_to_be_missing_from_the_catalogue():
    opcheck.register("negation", "cubic", "1 - x**p", where="p > 1")
    assert "No member is any other negation" in str(opcheck.identify("negation", "cubic"))


def test_a_jump_in_y_rules_out_a_residuum_that_has_every_law_at_finitely_many_points(tmp_path):
    found = opcheck.identify("implication", "Piecewise((1 - x, y == 0), (y, x == 1), (1, True))")
    assert members(found) == {"SN"}
    found.certificates["not_in_R"].save(path := tmp_path / "not_in_R.json")
    assert run("verify", path).status == 0
    weber = {"let": {"I": "Piecewise((y, Eq(x, 1)), (1, True))"}}
    path.write_text(json.dumps(json.loads(path.read_text()) | weber))
    assert run("verify", path).status == 1


def test_where_warnings_are_errors_register_still_succeeds_with_a_known_operator():
    with warnings.catch_warnings(action="error", record=True) as shown:
        assert opcheck.register("negation", "mine", "1 - x").name == "mine"
    assert ["mine equals standard" in str(each.message) for each in shown] == [True]


def test_register_says_what_a_new_entry_equals_and_saves_it():
    with pytest.warns(opcheck.OpcheckNotice, match="mine equals reichenbach"):
        opcheck.register("implication", "mine", "1 - x*(1 - y)")
    assert opcheck.operator("implication", "mine").formula == "1 - x*(1 - y)"
    with warnings.catch_warnings(action="error"):
        opcheck.register("negation", "cubic", "1 - x**p", where="p > 0")
    assert opcheck.identify("negation", "(1 - x)*(1 + x + x**2)").equals == ["cubic:3"]
    with pytest.warns(opcheck.OpcheckNotice, match=r"again equals cubic:2\*q"):
        opcheck.register("negation", "again", "1 - x**(2*q)", where="q > 0")


@pytest.mark.slow
def test_a_formula_with_an_inverse_gets_its_generator_and_no_verdict_that_is_not_proved():
    found = opcheck.identify("implication", "f_generated:f=2 - x - x**5")
    assert found.classes["f"] == {"verdict": "proved", "parts": {"f": "2 - x - x**5"}}
    assert found.classes["SN"]["verdict"] == "unknown" and not found.is_decided


def test_with_no_time_nothing_is_claimed():
    outcome = run("identify", "implication", "1 - x + x*y**7", "--timeout", "1e-9", "--json")
    assert (outcome.status, outcome.json["equals"]) == (3, [])
    assert {each["verdict"] for each in outcome.json["classes"].values()} == {"unknown"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["sn"], "whole family"),
        (["y**(x*a*b*c*d)", *(f"--where={name} > 0" for name in "abcd")], "fix some with --set"),
        (["i_p", "--where", "p < 0"], "empty"),
        (["1 - x + x*y**p"], "neither a value nor a range"),
    ],
)
def test_bad_input_is_named(words, cause):
    outcome = run("identify", "implication", *words)
    assert outcome.status == 2 and cause in outcome.err


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["tconorm", "negation", "copula"])
def test_each_entry_is_recognised_in_disguise(kind):
    """benchmarks/identify.py does this for the whole catalogue."""
    for entry, disguise in zip(opcheck.operators(kind), itertools.cycle(DISGUISES.values())):
        member = entry.at(**entry.typical)
        assert member.name in opcheck.identify(kind, str(disguise(parse(member.formula)))).equals


@pytest.mark.slow
def test_an_equality_that_needs_a_long_search_is_still_proved():
    formula = DISGUISES["factored"](parse(opcheck.operator("implication", "sigmoidal:9").formula))
    subject, family = resolve({"implication": str(formula)}), opcheck.operator("implication", "sigmoidal")
    (match,) = find_matches(subject, [family], Decider(clock_for(600)))
    assert (match.name, match.verdict) == ("sigmoidal:9", "proved")
