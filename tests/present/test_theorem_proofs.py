"""What is shown of claims about arbitrary operators: summaries, proofs in words, and reports."""

import itertools
import subprocess
import sys
from fractions import Fraction
from functools import cache

import pytest

import opcheck
from opcheck.notation.read.parser import parse_statement
from opcheck.notation.write.sentences import Chain
from opcheck.present.text.explain import outline
from opcheck.present.text.proofs.argument import PLAIN_STEP, WHOLE, Sentence, lines_of
from opcheck.present.text.proofs.theorems.sources import Sources
from opcheck.present.text.proofs.theorems.telling import Teller
from opcheck.verifier.certificate import from_text, replay
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.findings import proof_of
from opcheck.verifier.statements import written_out
from opcheck.verifier.term import X, Y, call, make

PAIR = {"T": "tnorm", "I": "implication"}
THEOREMS = {
    "chain": {"claim": "TC", "any": PAIR, "assume": ["NP", "MTC", "IP"]},
    "side condition": {"claim": "T(T(x, z), I(T(x, z), y)) <= T(x, I(x, y))", "any": PAIR, "assume": ["MTC"]},
    "congruence": {"claim": "EP", "any": PAIR, "assume": ["I(T(x, y), z) == I(x, I(y, z))"]},
    "cases": {
        "claim": "TC",
        "any": {"C": "copula"},
        "let": {"T": "x*y", "I": "Piecewise((1, x == 0), (C(x, y)/x, True))"},
    },
    "inverse": {"claim": "F(x, y) <= x", "any": {"f": "automorphism"}, "let": {"F": "inverse(f, f(x)*f(y))"}},
    "neutral": {"claim": "U(0, 0) == 0", "any": {"U": "uninorm"}},
    "false": {"claim": "I(x, y) >= y", "any": {"I": "implication"}, "assume": ["OP"]},
}


@cache
def decided(name):
    options = dict(THEOREMS[name])
    return opcheck.prove(options.pop("claim"), timeout=300, **options)


def replayed(name, tmp_path):
    decided(name).save(path := tmp_path / "theorem.json")
    return replay(from_text(path.read_text()))


def relations(record):
    (section,) = outline(record)
    return [c for line in section.lines for part in line.parts if isinstance(part, Chain) for c in part.relations]


def test_the_summary_has_the_chain_the_assumptions_that_it_uses_and_an_example():
    certificate = decided("chain")
    text = str(certificate)
    assert "any t-norm" in text and "I(1, y) = y  [NP]" in text
    assert "proved    T(x, I(x, y)) <= T(1, I(1, y)) " in text and " = y, by MTC, " in text
    assert "The proof uses NP and MTC, and does not need IP." in text
    assert f"met by T(x, y) = {certificate.example['T']} and I(x, y) = {certificate.example['I']}." in text


def test_an_assumption_has_a_laws_name_only_if_it_is_that_law():
    assume = ["J(1, y) == y", "J(1, y) <= y", "J(1, x) == x", "continuous(J)"]
    text = str(opcheck.prove("J(1, 0) == 0", any={"J": "implication"}, assume=assume, timeout=300))
    names = [line.rpartition("[")[2] for line in text.splitlines() if line.startswith("assume")]
    assert names == ["NP(J)]", "assumption 2]", "assumption 3]", "continuous(J)]"]


@pytest.mark.parametrize("name", [name for name in THEOREMS if name != "false"])
@pytest.mark.parametrize("all_steps", [False, True])
def test_a_proof_is_told_whole_and_in_the_users_names(name, all_steps, tmp_path):
    record = replayed(name, tmp_path)
    assert record.verdict == "proved" and not any(section.withheld for section in outline(record, all_steps))
    text = " ".join(decided(name).explain(all_steps=all_steps).split())
    assert not any(word in text for word in ("w1", "chosen__", "auxiliary", PLAIN_STEP.clause[0]))
    assert ("We show " in text) <= all_steps


@pytest.mark.parametrize("name", ["chain", "side condition", "congruence"])
def test_each_link_holds_for_a_pair_that_meets_the_assumptions(name, tmp_path):
    lukasiewicz = {"T": make("max", X + Y - 1, 0), "I": make("min", 1 - X + Y, 1)}
    links = [written_out(link, lukasiewicz) for link in relations(replayed(name, tmp_path))]
    assert len(links) > 1
    for point in itertools.product([Fraction(k, 4) for k in range(5)], repeat=3):
        assert all(map(Evaluator(dict(zip("xyz", point, strict=True))).truth, links))


def test_a_relation_that_the_verifier_did_not_check_is_withheld_though_it_is_true(tmp_path):
    record = replayed("chain", tmp_path)
    (step,) = proof_of(record.properties["claim"])
    checker = Teller(Sources(record.problem), record.problem.claim("claim"), step, {}).checker()
    low, high = parse_statement("T(x, I(x, y)) <= T(1, I(1, y))", "TI").args

    def is_shown(*words):
        return lines_of([Sentence(WHOLE, words)], checker) != lines_of([PLAIN_STEP], checker)

    assert is_shown(Chain((low, high), ("<=",)))
    assert not is_shown(Chain((high, low), ("<=",)))
    assert not is_shown(Chain((low, high), ("<",)))
    assert not is_shown(Chain((low, high, call("I", 0, Y)), ("<=", "<=")))
    assert not is_shown("x <= 1")


def test_a_counterexample_has_its_formulas_its_point_and_both_values(tmp_path):
    certificate = decided("false")
    point = {name: Fraction(value) for name, value in certificate.witness.items()}
    value = Evaluator(point).value(parse_statement(f"{certificate.example['I']} <= 1", ()).args[0])
    words = f"at x = {point['x']}, y = {point['y']}: I(x, y) = {value} is less than y = {point['y']}"
    certificate.save(tmp_path / "false.json")
    for shown in (certificate, opcheck.verify(tmp_path / "false.json")):
        assert f"refuted   by I = {certificate.example['I']}, {words}" in str(shown)


def test_the_value_of_an_inverse_is_shown():
    text = str(opcheck.prove("inverse(f, 1) <= 1/2", let={"f": "x + x**5"}, timeout=300))
    assert "inverse(f, 1) = 0.7549... exceeds 1/2" in text  # the real root of x**3 + x**2 = 1


def test_values_are_shown_at_a_tie_that_balls_cannot_break():
    let = {"g": "x + sin(x)", "I": "Piecewise((1, x == 0), (inverse(g, Min(g(y)/x, g(1))), True))"}
    assert "I(x, y) = " in opcheck.prove("OP", let=let, timeout=300).properties["claim"].message


def test_a_claim_about_formulas_has_no_example():
    assert opcheck.prove("x*y <= x").example is None


@pytest.mark.parametrize(
    ("classes", "assume", "words"),
    [
        ({"T": "tnorm"}, ["T(2*x, y) <= 2"], r"T\(2\*x, y\) <= 2 can't be met at x = .*has no value.*\[0, 1\]"),
        ({"t": "strict_generator"}, ["t(x) >= 0"], r"at x = 0: t\(0\) has no value"),
        ({"I": "implication"}, ["NP", "I(1, 1/2) == 0"], r"these assumptions .*I\(1, y\) = y at y = 1/2"),
    ],
)
def test_assumptions_that_cannot_be_met_are_named_with_their_point(classes, assume, words):
    with pytest.raises(opcheck.InputError, match=words):
        opcheck.prove("x <= 1", any=classes, assume=assume, timeout=300)


@pytest.mark.parametrize("suffix", ["tex", "md", "html"])
def test_a_report_states_the_hypotheses_and_gives_the_proof(suffix, tmp_path):
    opcheck.report(decided("chain"), output=(path := tmp_path / f"theorem.{suffix}"), plots=False)
    text = path.read_text()
    assert all(words in text for words in ("be any t-norm", "(MTC)", "as claimed", "does not need IP"))


def test_a_notebook_shows_the_hypotheses():
    html = decided("chain")._repr_html_()
    assert "be any implication" in html and "does not need IP" in html


def test_the_summary_of_a_saved_theorem_loads_no_search(tmp_path):
    decided("chain").save(path := tmp_path / "theorem.json")
    code = (
        "import sys, opcheck; print(opcheck.verify(sys.argv[1]));"
        "assert not [m for m in sys.modules if m.startswith(('numpy', 'opcheck.search'))]"
    )
    assert (
        "by MTC" in subprocess.run([sys.executable, "-c", code, path], check=True, capture_output=True).stdout.decode()
    )
