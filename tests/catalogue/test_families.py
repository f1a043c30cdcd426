"""Families that have operators for parameters, and users' own classes."""

from pathlib import Path

import pytest
from command import run

import opcheck
from opcheck import InputError, NotCertifiedError, OpcheckNotice

BLEND = ("implication", "blend", "Max(N(x), y)")


@pytest.mark.parametrize(
    ("kind", "operand", "cause"),
    [
        ("tnorm", "k_generated:k=x/2", r"k\(1\) = 1/2"),
        ("tnorm", "k_generated:4*x*(1 - x)", r"class increasing.*k\(0\) = 0"),
        ("tnorm", "strict:t=1 - x", "no value at 0"),
        ("tnorm", "k_generated:k=x*y", "in x alone"),
        ("tnorm", "k_generated:q=2", "has the parameter k"),
        ("implication", "sn:S=maximum", "a formula for N"),
        ("implication", "sn:S=x*y,N=standard", "class tconorm"),
        ("implication", "probabilistic:C=lukasiewicz", "no member of probabilistic"),
    ],
)
def test_a_bad_generator_is_refused_with_its_cause(kind, operand, cause):
    with pytest.raises(InputError, match=cause):
        opcheck.operator(kind, operand)


def test_a_generator_with_a_parameter_is_checked_over_the_range():
    with pytest.raises(InputError, match="no member of f_generated"):
        opcheck.check("implication", "f_generated:f=p - x", where="p >= 1")


def test_a_member_has_the_values_of_its_definition():
    pair = opcheck.certify("lukasiewicz", "sn:S=probabilistic_sum,N=standard").export()
    assert pair.implication(0.5, 0.25) == 0.625


def test_whole_families_are_listed_but_kept_apart():
    assert "k_generated" not in {operator.name for operator in opcheck.operators()}
    assert "k_generated" in {operator.name for operator in opcheck.operators("tnorm", families=True)}
    assert "k_generated" in run("list", "tnorm").out
    for command in ("derive", "region"):
        outcome = run(command, "k_generated", "goguen")
        assert outcome.status == 2 and "k_generated:k=FORMULA" in outcome.err


def test_a_user_may_take_the_name_of_a_built_in_family():
    opcheck.register("implication", "sn", "1 - x + x*y")
    assert opcheck.operator("implication", "sn").formula == "1 - x + x*y"


def test_families_share_an_operator_only_within_one_class():
    with pytest.raises(InputError, match="t is of the class decreasing"):
        opcheck.certify("nilpotent", "r_strict")


def test_a_registered_family_keeps_its_theorems():
    assert run("register", *BLEND, "--any", "N=negation").status == 0
    assert "I0, I1, I2, I3, NP" in run("show", "blend").out
    assert opcheck.prove("NP", let={"I": "blend"}).verdict == "proved"
    assert opcheck.operator("implication", "blend:N=1 - x**2").formula == "Max(1 - x**2, y)"


def test_kept_theorems_are_not_trusted():
    opcheck.register(*BLEND, any={"N": "negation"})
    path = Path("opcheck-operators/implication-blend.toml")
    text = path.read_text()
    assert text.startswith("format = 2")
    path.write_text(text.replace("Max(N(x), y)", "Min(N(x), y)", 1))
    assert "I3" not in run("show", "blend").out
    path.write_text(text.replace("Max(N(x), y)", "Min(N(x), y)"))
    with pytest.warns(OpcheckNotice, match="replay failed"):
        assert opcheck.check("implication", "blend", timeout=20).verdict != "proved"


def test_a_family_with_a_member_that_fails_is_not_registered():
    with pytest.raises(NotCertifiedError, match="not a negation"):
        opcheck.register("negation", "mirrored", "N2(1 - x)", any={"N2": "negation"})


def test_a_class_is_its_base_with_its_laws():
    claim = "J(x, y) >= y"
    assert run("register", "class", "neutral", "implication", "--assume", "NP").status == 0
    assert "neutral (yours): implication, NP" in run("list", "classes").out
    document = opcheck.prove(claim, any={"J": "neutral"}).to_dict()
    assert (document["verdict"], document["any"]) == ("proved", {"J": "implication"})
    assert opcheck.prove(claim, any={"J": "implication"}).verdict == "refuted"
    Path("claims.toml").write_text(
        'format = 2\n[class.own]\nbase = "implication"\nlaws = ["F(1, y) == y"]\n'
        + "".join(f'[claim.{name}]\nprove = "{claim}"\nany = {{ J = "{name}" }}\n' for name in ("own", "neutral"))
    )
    assert run("claims", "claims.toml").status == 0


@pytest.mark.parametrize(
    ("name", "base", "law", "cause"),
    [
        ("tnorm", "tnorm", "continuous", "built-in class"),
        ("mine", "tnrom", "continuous", "did you mean tnorm"),
        ("mine", "tnorm", "TC", "one operator"),
        ("mine", "negation", "NP", "one argument"),
    ],
)
def test_a_bad_class_is_refused(name, base, law, cause):
    with pytest.raises(InputError, match=cause):
        opcheck.register_class(name, base, law)


@pytest.mark.parametrize(
    "name", [each.name for each in opcheck.operators("implication", families=True) if "any" in each.to_dict()]
)
def test_every_member_of_a_built_in_family_is_an_implication(name):
    assert opcheck.prove("implication", let={"I": name}).verdict == "proved"


def test_a_refuted_family_is_drawn_by_its_counterexample_and_not_exported():
    certificate = opcheck.certify("product", "Max(N(x), y)", any={"N": "negation"})
    assert certificate.properties["TC"].verdict == "refuted"
    opcheck.plot(certificate, kind="violations", output="member.png")
    assert Path("member.png").stat().st_size
    with pytest.raises(InputError, match="only a member"):
        certificate.export()
