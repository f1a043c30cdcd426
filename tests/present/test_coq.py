"""Files for Coq: what they state, and that coqc accepts them. Tests that run coqc are skipped without it."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from command import run
from coq_files import assert_accepted, coqc, exported, needs_coq, statements

import opcheck
from opcheck.errors import OpcheckNotice
from opcheck.present.coq import prelude
from opcheck.present.coq.script import script
from opcheck.verifier.certificate import to_document, to_text
from opcheck.verifier.facts import FACTS
from opcheck.verifier.findings import confirm_proof, confirm_witness
from opcheck.verifier.problems import Problem
from opcheck.verifier.record import Record
from opcheck.verifier.syntax import read_statement
from opcheck.verifier.term import HALF

EVIDENT = [{"rule": "evident"}]
AT_ZERO, AT_ONE = ([{"rule": "substitute", "variable": "x", "value": value}, *EVIDENT] for value in "01")


def record_of(statement, proof):
    """For a proof that is written out here, once the verifier has confirmed it."""
    problem = Problem({}, statements=(read_statement(statement, ()),))
    return Record(problem, {}, {"claim": confirm_proof(problem.claim("claim"), proof, {})})


def from_proof(statement, proof):
    return script(record_of(statement, proof), None)


@pytest.fixture(scope="module")
def goguen():
    return exported(opcheck.certify("x*y", "1 if x <= y else y/x"))


def test_a_pair_is_stated_plainly(goguen):
    stated, square = statements(goguen), "0 <= x <= 1 -> 0 <= y <= 1"
    assert stated["T"] == "(x y : R) : R := x * y"
    assert stated["I"] == "(x y : R) : R := If x <= y then 1 else y / x"
    assert stated["defined_I"] == r"(x y : R) : Prop := x <= y \/ y < x /\ x <> 0"
    assert stated["T1"] == f"forall x y : R, {square} -> T x y = T y x"
    assert stated["I3"].endswith(r"defined_I 1 0 /\ I 0 0 = 1 /\ I 1 1 = 1 /\ I 1 0 = 0")
    assert stated["TC"] == rf"forall x y : R, {square} -> defined_I x y /\ T x (I x y) <= y"
    assert "defined_T" not in stated


def test_a_family_is_refuted_by_one_member():
    stated = statements(exported(opcheck.certify("lukasiewicz", "1 - x + x*y**p", where="p > 0")))
    assert stated["I"] == "(p x y : R) : R := 1 - x + x * power y p"
    assert stated["MTC"].startswith("forall p x x2 y : R, 0 < p -> ")
    unit = r"0 <= x <= 1 /\ 0 <= y <= 1"
    assert stated["not_TC"] == rf"exists p x y : R, 0 < p /\ {unit} /\ defined_I p x y /\ ~ (T x (I p x y) <= y)"
    assert "TC" not in stated


def test_what_is_undecided_is_named_and_left_out():
    outcome = run("report", "tnorm", "x*y/(x + y - x*y)", "-o", "Hole.v")
    text = Path("Hole.v").read_text()
    assert outcome.status == 0 and "T1 is left out of Hole.v, as it is neither proved nor refuted" in outcome.err
    assert "(* T1 is left out" in text and set(statements(text)) == {"T", "defined_T", "not_T0"}


def test_z3_s_word_is_left_out_unless_a_reason_is_found():
    proof = [{"rule": "z3", "engine": "nlsat", "degree": 3}]
    text, left_out = from_proof("x*y <= x + y", proof)
    assert left_out == {"claim": "one of its steps rests on Z3's word"} and not statements(text)
    Path("z3.json").write_text(to_text(to_document(record_of("x*y <= x + y", proof), proofs=True)))
    assert "claim" in statements(exported(opcheck.verify("z3.json")))


def test_a_sampled_property_gets_no_theorem():
    with pytest.warns(OpcheckNotice) as notices:
        opcheck.report(opcheck.prove("x*y <= x", method="grid"), output="Sampled.v")
    assert "claim is left out of Sampled.v" in str(notices[0].message)
    assert not statements(Path("Sampled.v").read_text())


@pytest.mark.parametrize("name", ["my-pair.v", "2.v", "a.b.v"])
def test_a_name_that_coq_would_refuse_is_refused_first(name):
    outcome = run("report", "product", "goguen", "-o", name)
    assert outcome.status == 2 and "Coq wants a file's name" in outcome.err and not Path(name).exists()


def test_each_fact_of_the_verifier_has_a_lemma():
    assert {f"fact_{name.replace(' ', '_')}" for name in FACTS} <= set(prelude.PARAGRAPHS)


@needs_coq
def test_the_prelude_is_proved_and_its_definitions_mean_what_they_should():
    assert_accepted(
        'Local Set Warnings "-ambiguous-paths".\n'  # as in each file that loads Coquelicot
        + Path(prelude.__file__).with_suffix(".v").read_text()
        + """
        Goal power 0 0 = 1 /\\ power 0 (1 / 2) = 0 /\\ power (-2) 3 = -8 /\\ power 9 (1 / 2) = 3.
        rewrite power_zero_zero, power_zero, <- (power_whole _ 3), <- power_half by lra.
        replace 9 with (3 * 3) by ring. rewrite sqrt_square; lra. Qed.
        Goal forall a b, 0 < a -> power a b = Rpower a b. exact power_positive. Qed."""
    )


@needs_coq
def test_coq_checks_a_pair_from_its_own_axioms_alone(goguen):
    output = assert_accepted(goguen + "Print Assumptions MTC. Print Assumptions T2.")
    axioms = {name.split(".")[-1] for name in re.findall(r"^([\w.]+)\s+:", output, re.M)}
    assert axioms == {"sig_not_dec", "sig_forall_dec", "functional_extensionality_dep", "classic"}
    assert coqc(
        goguen.replace("Definition I (x y : R) : R := If x <= y", "Definition I (x y : R) : R := If x < y")
    ).returncode


@needs_coq
def test_coq_checks_claims_of_each_sort():
    step = {"f": "0 if x < p else 1"}
    certificates = [
        opcheck.prove("x/x == 1"),
        opcheck.prove("Equivalent((x > 0) & (y/x < 1), y < x)"),
        opcheck.prove("Implies(x > 0, log(x) <= x - 1)"),
        opcheck.prove("T(x, T(x, y)) <= y", let={"T": "product"}, lemmas=["T(x, y) <= y"]),
        opcheck.prove("sqrt(x)*sqrt(2*x) == sqrt(2)*x"),
        opcheck.prove("sin(asin(x))**2 + cos(asin(x))**2 + tan(atan(y)) == 1 + y"),
        opcheck.prove("Implies(cos(x) != 0, exp(tan(x)**2 + 1) == exp(cos(x)**(-2)))"),
        opcheck.prove("sin(50*x + 1/3) < asin(x/3) + tanh(x)/9 + 1/2"),
        opcheck.prove("continuous", let=step, where="0 < p < 1"),
        opcheck.prove("right-continuous", let=step, where="0 < p < 1"),
        opcheck.prove("continuous", let={"f": "Max(x, sqrt(y))/(1 + x)"}),
        opcheck.check("uninorm", "(x + y)/2"),
        opcheck.check("uninorm", "x*y"),
    ]
    assert [c.verdict for c in certificates].count("refuted") == 4
    assert_accepted(*map(exported, certificates))


@pytest.mark.parametrize("law", ["continuous", "left-continuous", "right-continuous"])
def test_a_hole_refutes_continuity(law):
    outcome = run("report", "--claim", law, "--let", "f=x/x", "-o", "Hole.v")
    at = law.replace("-", "_") + "_at"
    assert "left out" not in outcome.err
    assert statements(Path("Hole.v").read_text())["not_claim"] == (
        rf"~ (forall x : R, 0 <= x <= 1 -> defined_f x /\ {at} (fun u' : R => f u') x)"
    )


@needs_coq
def test_coq_checks_refutations_by_a_missing_value_or_a_tie():
    certificates = [
        opcheck.prove("continuous", let={"f": "tan(pi*x/2)"}),
        opcheck.prove("left-continuous", let={"f": "x*y/(x + y - x*y)"}),
        opcheck.prove("right-continuous", let={"f": "log(y + p)"}, where="0 <= p <= 1"),
        opcheck.prove("continuous", let={"f": "1/(p - 1)"}, where="0 < p < 2"),
        opcheck.prove("I(x, y/x) <= 1", let={"I": "weber"}),
        opcheck.prove("J(x, y) <= 1", let={"I": "weber", "J": "I(x, y/x)"}),
        opcheck.prove("sin(pi) != 0"),
        opcheck.prove("x > 0 => sin(pi*x) > 0"),
    ]
    assert {c.verdict for c in certificates} == {"refuted"}
    assert_accepted(*map(exported, certificates))


@needs_coq
def test_coq_checks_refutations_with_constants_of_any_size():
    false_at_a_half = [
        "exp(-10**12*x) >= 1/2",
        "exp(10**12*x) <= exp(10**11*x) + 5",
        "log(1 + exp(10**12*x)) <= 5",
        "atan(exp(10**12*x)) <= 1",
        "tanh(10**12*x) <= 1/2",
        "exp(exp(100*x)) <= 5",
        "x**(10**12) >= x/2",
        "x**15000 >= x/2",
        "(x - 2)**(10**6 + 1) >= 0",
        "(x - 2)**(10**6) <= 1",
        "x + 10**(-4000) <= x",
        "x**5000*2**5000 != 1",
        f"x*{'7' * 1000} <= 1",
        "sin(10**15*x) >= 1",
        "sin(10**9*pi*x) != 0",
    ]
    files = []
    for statement in false_at_a_half:
        problem = Problem({}, statements=(read_statement(statement, ()),))
        files.append(script(Record(problem, {}, {"claim": confirm_witness(problem.claim("claim"), {"x": HALF})}), None))
    assert [left_out for _, left_out in files] == [{}] * len(files)
    assert_accepted(*(text for text, _ in files))


@needs_coq
def test_coq_checks_proofs_with_constants_of_any_size():
    def by_one_box(left, right):
        box = {"rule": "enclose", "box": {"x": ["0", "1"]}, "cuts": ".", "using": [f"{right} <= {left}"]}
        return from_proof(f"{left} < {right}", [box])

    files = [
        from_proof("x/10**3000 >= 0", EVIDENT),
        by_one_box("exp(-10**12*x) + x", "3"),
        by_one_box("((((x/2)**1000)**1000)**1000)**1000 + x", "3"),
        by_one_box("exp(1000000)*sin(x) + x", "2*exp(1000000)"),
    ]
    assert [left_out for _, left_out in files] == [{}] * len(files)
    assert_accepted(*(text for text, _ in files), exported(opcheck.prove("exp(-10**12*p) < 1/2", where="p >= 1")))


def test_a_file_is_the_same_whatever_was_written_before_it():
    saved = Path(opcheck.__file__).parents[1] / "proofs" / "certificates"
    write = (
        "import sys; from pathlib import Path; from opcheck.present.coq.script import script; "
        "from opcheck.verifier.certificate import from_text, replay; "
        "print([script(replay(from_text(Path(name).read_text())), None) for name in sys.argv[1:]][-1])"
    )
    earlier, last = saved / "lukasiewicz-i_p.json", saved / "lukasiewicz-i_p-hundredth.json"
    alone, after = (
        subprocess.check_output([sys.executable, "-c", write, *names], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed, names in (("1", [last]), ("2", [earlier, last]))
    )
    assert b"Theorem not_TC" in alone and alone == after


@needs_coq
def test_users_names_stay_names():
    operators = {"Axiom": "x*y*λ", "S": "x*O"}
    ranges = ["0 < R", "0 < fun", "0 <= power <= 1", "0 < λ < 1", "0 < O < 1", "0 < lemma", "0 < a0"]
    text = exported(opcheck.prove("Axiom(S(x), power) <= R*fun*lemma*a0 + exp(1/9)", let=operators, where=ranges))
    assert statements(text)["op_Axiom"] == "(λ x y : R) : R := x * y * λ"
    assert_accepted(text)


def _slide(excess, strict, **limits):
    step = {"rule": "slide", "variable": "x", "excess": excess, "strict": strict, "walls": [], **limits}
    ends = [{"rule": "cases", "on": "x == 0", "yes": AT_ZERO, "no": AT_ONE}]
    proof = [step | {"inside": EVIDENT, "end": ends}]
    return [{"rule": "cases", "on": "(0 < x) & (x < 1)", "yes": proof, "no": ends}]


@needs_coq
def test_coq_checks_each_kind_of_slide_and_of_box():
    boxes = {"rule": "enclose", "box": {"x": ["0", "1"]}, "cuts": "x . .", "using": ["9/10 <= sqrt(x) - x"]}
    files = [
        from_proof("x**2 - x <= 0", _slide("x**2 - x", True, low="0", high="1")),
        from_proof("x**2 - x - 1 < 0", _slide("x**2 - x - 1", False, low="0", high="1")),
        from_proof("atan(x) - 1 < 0", _slide("atan(x) - 1", False, high="1")),
        from_proof("1 - exp(x) <= 0", _slide("1 - exp(x)", True, low="0")),
        from_proof("sqrt(x) - x < 9/10", [{"rule": "cases", "on": "0 < x", "yes": [boxes], "no": AT_ZERO}]),
    ]
    assert [left_out for _, left_out in files] == [{}] * len(files)
    assert_accepted(*(text for text, _ in files))
