"""A paper's claims in one file."""

from pathlib import Path

import pytest
from command import run

import opcheck
from opcheck.catalogue.claims_file import read_claims

EXAMPLE = Path(__file__).parents[2] / "examples" / "fuzzy-implicative-rules.toml"
PAPER = r"""format = 1

[implication.godel]  # not the catalogue's
formula = '1 - x + x y^{p}'
where = "p > 0"

[law.above]
statement = "I(x, y) >= 1 - x"

[claim.bound]
prove = "above"
let = { I = "godel" }

[claim.neutral]
prove = "NP"
let = { I = "godel:2" }
expect = "refuted"

[claim.negation]
check = ["negation", "1 - x**q"]
values = { q = 2 }
expect = "sampled"
"""


def written(text):
    Path("paper.toml").write_text(text, "utf-8")
    return "paper.toml"


def test_claims_that_agree_pass_and_their_certificates_replay():
    outcome = run("claims", written(PAPER), "-o", "proofs/all")
    assert outcome.status == 0 and outcome.out.endswith("3 claims: 3 as expected.\n")
    replayed = {file.stem: opcheck.verify(file).verdict for file in Path("proofs/all").iterdir()}
    assert replayed == {"bound": "proved", "neutral": "refuted", "negation": "proved"}


def test_a_disagreement_either_way_fails_and_is_placed():
    swapped = PAPER.replace('expect = "refuted"', "").replace('prove = "above"', 'prove = "above"\nexpect = "refuted"')
    outcome = run("claims", written(swapped), "bound", "neutral")
    assert outcome.status == 1 and "2 claims: 2 not as expected" in outcome.out
    assert "paper.toml, line 10: bound\n  it is proved" in outcome.out


def test_an_open_claim_does_not_pass():
    outcome = run("claims", written(PAPER), "--timeout", "1e-9", "--json")
    assert (outcome.status, outcome.json["counts"]) == (3, {"agrees": 0, "disagrees": 0, "open": 3})


def test_the_example_fails_where_the_paper_does():
    faults = ["any-residuum-gmp", "I_Y-as-tabulated", "27-TC"]
    checked = opcheck.check_claims(EXAMPLE, [*faults, "26-i", "27-MTC", "continuous-MTC"])
    assert [name for name, outcome in checked.outcomes.items() if outcome != "agrees"] == faults
    assert {checked.certificates[name].verdict for name in faults} == {"refuted"} and not checked.agrees


def test_a_letter_is_one_parameter_throughout_the_file():
    text = PAPER + '[tnorm.T_p]\nformula = "(x*y)**p"\nwhere = "p < 2"\n[claim.pair]\ncertify = ["T_p", "godel"]\n'
    assert read_claims(Path(written(text)))[-1].problem.parameters == ("p",)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 4", "upgrade opcheck"),
        ("format = 1", "", "must start with format = 1"),
        ("[claim.", "[claims.", "[claim.NAME]"),
        ("[claim.bound]", '[claim."../bound"]', "names a file"),
        ("[claim.bound]", "[claim.Neutral]", "differ only in case"),
        ('expect = "refuted"', 'expects = "refuted"', "line 17: unknown key 'expects': did you mean expect?"),
        ('expect = "refuted"', 'expect = "false"', "line 17: expect must be"),
        ('prove = "NP"', "", "line 14: a claim needs"),
        ('prove = "NP"', 'prove = "NP"\ncheck = ["tnorm", "x*y"]', "exactly one of"),
        ('"negation", "1 - x**q"', '"negation"', "line 20: check takes a kind and an operator"),
        ("godel:2", "godel:-2", "line 14: "),
        ("y^{p}", "y^{", "line 4: "),
        ("[law.above]", '[implication.GODEL]\nformula = "y"\n[law.above]', "repeats a name"),
    ],
)
def test_a_fault_in_the_file_is_told_before_any_work(old, new, cause):
    outcome = run("claims", written(PAPER.replace(old, new)), "-o", "proofs")
    assert outcome.status == 2 and cause in outcome.err and not Path("proofs").exists()


def test_an_unknown_name_and_an_unusable_folder_are_refused():
    assert "did you mean bound?" in run("claims", written(PAPER), "bond").err
    assert "it is a file" in run("claims", "paper.toml", "-o", "paper.toml").err


def one_claim(*lines):
    return written("\n".join(["format = 1", "[claim.one]", *lines]))


def test_a_decimal_means_all_its_digits():
    assert run("claims", one_claim('prove = "p*x <= 1"', "values = { p = 1.00000000000000001 }")).status == 1
    assert run("claims", one_claim('prove = "p*x <= 1"', "values = { p = 10_0.0e-2 }")).status == 0
    assert run("claims", one_claim('prove = "p > 0"', "values = { p = 1e-330 }")).status == 0
    assert run("claims", one_claim('check = ["uninorm", "three_pi"]', "neutral = 0.50000000000000001")).status == 1
    for number in ("inf", "nan", "1e-999999999", "1e9999999999999999999999"):
        assert run("claims", one_claim('prove = "p > 0"', f"values = {{ p = {number} }}")).status == 2


def test_an_interrupted_run_keeps_its_certificates_and_the_next_goes_on(monkeypatch):
    save = opcheck.Certificate.save

    def interrupted(certificate, path):
        if path.stem != "bound":
            raise KeyboardInterrupt
        save(certificate, path)

    with monkeypatch.context() as patch:
        patch.setattr(opcheck.Certificate, "save", interrupted)
        outcome = run("claims", written(PAPER), "-o", "proofs", "--jobs", "1")
    assert outcome.status == 130 and "stopped after 1 claim of 3" in outcome.err
    kept = Path("proofs/bound.json").stat().st_ino
    outcome = run("claims", "paper.toml", "-o", "proofs")
    assert outcome.status == 0 and "replayed 1 certificate " in outcome.err
    assert Path("proofs/bound.json").stat().st_ino == kept


@pytest.mark.parametrize(
    "stale",
    [
        lambda path: opcheck.prove("p*x <= 1", values={"p": 1}).save(path),
        lambda path: opcheck.prove("p*x <= 2", values={"p": 2}).save(path),
        lambda path: opcheck.prove("p*x <= 1", values={"p": 2}, timeout=1e-9).save(path),
        lambda path: path.write_text(path.read_text().replace('"refuted"', '"proved"')),
        lambda path: path.write_text(path.read_text()[:50]),
    ],
)
def test_a_saved_certificate_counts_only_if_it_settles_this_very_claim(stale):
    file = one_claim('prove = "p*x <= 1"', "values = { p = 2 }")
    run("claims", file, "-o", ".")
    stale(Path("one.json"))
    outcome = run("claims", file, "-o", ".")
    assert (outcome.status, outcome.err, opcheck.verify("one.json").verdict) == (1, "", "refuted")


EXACT = """format = 3

[claim.bound]
prove = "p*x <= q"
where = ["p > 0", "q > 0"]
exactly_when = "p <= q"

[claim.negation]
check = ["negation", "1 - p*x"]
where = "0 <= p <= 2"
exactly_when = "p == 1"
"""


def test_an_exact_condition_is_checked_and_its_certificate_serves_only_that_condition():
    assert run("claims", written(EXACT), "-o", "proofs").status == 0
    outcome = run("claims", written(EXACT.replace('"p <= q"', '"p < q"')), "-o", "proofs")
    assert outcome.status == 1 and "the claim holds, yet p < q is not true" in outcome.out
    assert "replayed 1 certificate" in outcome.err and opcheck.verify("proofs/bound.json").verdict == "refuted"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 3", "format = 2", "must start with format = 3"),
        ('"p <= q"', '"x <= q"', "line 6"),
        ('"p <= q"', '"p <= q"\nexpect = "sampled"', "never sampled"),
        ('where = "0 <= p <= 2"', "values = { p = 1 }", "needs a parameter with a range"),
    ],
)
def test_a_misplaced_exact_condition_is_refused(old, new, cause):
    with pytest.raises(opcheck.InputError, match=cause):
        read_claims(Path(written(EXACT.replace(old, new))))
