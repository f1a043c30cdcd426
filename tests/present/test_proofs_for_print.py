"""Explanations are short, show their reasons, and say nothing false."""

import functools
import itertools
import re
from fractions import Fraction
from pathlib import Path

import pytest
from command import run
from printed_arguments import false_statements

import opcheck
from opcheck.symbolic.factoring import Factoring
from opcheck.verifier.certificate import from_text, replay
from opcheck.verifier.syntax import read_number

FORMAT_1 = Path(__file__).parents[1] / "certificates" / "format1"
PAIRS = {
    "lukasiewicz": (("lukasiewicz", "i_p"), ["p >= 1"], 8),
    "hamacher": (("hamacher:3", "k_hamacher:3"), [], 25),
    "frank": (("frank:2", "k_frank:2"), [], 50),
}


@functools.cache
def certified(name):
    operands, where, _ = PAIRS[name]
    return opcheck.certify(*operands, where=where, timeout=600)


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize("name", PAIRS)
def test_tc_and_mtc_fit_a_paper(name):
    blocks = [block for block in certified(name).explain().split("\n\n") if re.match("M?TC ", block)]
    lines = "\n".join(blocks).splitlines()
    assert len(blocks) == 2 and len(lines) <= PAIRS[name][2] and max(map(len, lines)) <= 100
    assert not re.search(r"Piecewise|2\*\*1\b|[Ss]uppose|Z3|signs", "\n".join(blocks))


def test_the_reason_is_in_sight():
    text = flat(opcheck.prove("x*y**2 <= y").explain())
    assert "1 - x*y = (1 - x) + x*(1 - y) >= 0. So y - x*y**2 = y*(1 - x*y) >= 0." in text


def test_cases_with_one_argument_are_merged():
    text = flat(opcheck.prove("LI", let={"T": "product", "I": "yager"}).explain())
    assert "If x = 0 or y = 0, then both sides equal 1." in text and "z**(x*y)" in text


def test_a_repeated_expression_gets_a_name():
    assert "Write A(x) = 3 + 2*(1 - x)*(3 - 2*y)." in certified("hamacher").explain()


def test_routine_axioms_get_a_line_and_their_steps_on_request():
    brief, whole = (certified("lukasiewicz").explain(all_steps=all_steps) for all_steps in (False, True))
    assert "T1 (proved): T(x, y) = T(y, x). " in brief and "Case " not in brief.split("\n\n")[0]
    assert "T1 (proved): T(x, y) = T(y, x)\n" in whole and "Case " in whole
    certified("lukasiewicz").save("pair.json")
    assert whole in run("verify", "pair.json", "--all-steps").out


def test_a_step_on_z3s_word_says_so():
    assert "on Z3's word" in flat(opcheck.verify(FORMAT_1 / "amh_copula.json").explain())


def test_continuity_and_a_jump_are_argued():
    squeezed = flat(opcheck.prove("continuous", let={"T": "hamacher_product"}).explain())
    assert "0 <= T(x, y) <= Min(x, y)" in squeezed and "0 and Min(x, y) are continuous there" in squeezed
    assert "As z falls to 0" in flat(opcheck.prove("continuous", let={"T": "nilpotent_minimum"}).explain())


@pytest.mark.parametrize("name", PAIRS)
def test_every_printed_comparison_is_true_where_it_stands(name):
    certified(name).save("pair.json")
    checked, false = false_statements(replay(from_text(Path("pair.json").read_text())), ["TC", "MTC", "I1"])
    assert checked > 50 and not false


@pytest.mark.parametrize(
    ("expanded", "regrouped"),
    [
        ("4*x*y + 9 - 6*x - 4*y", "3 + 2*(1 - x)*(3 - 2*y)"),
        ("2**x*2**y + x + 1 - 2**x - 2**y", "x + (2**x - 1)*(2**y - 1)"),
        ("(y - 1)*(x - 1)/(x - 2)", "-(1 - x)*(1 - y)/(2 - x)"),
        ("x**4 - 1", "x**4 - 1"),
    ],
)
def test_polynomials_are_regrouped(expanded, regrouped):
    assert str(Factoring()(read_number(expanded))) == regrouped
    for x, y in itertools.product(map(Fraction, (0, 1, 3)), repeat=2):
        assert eval(expanded, {"x": x, "y": y}) == eval(regrouped, {"x": x, "y": y})


def test_the_gmp_of_the_hamacher_family_is_factored():
    outcome = run("derive", "hamacher:p", "k_hamacher:p", "--where", "p > 1")
    assert "p*y/(p + (p - 1)*(1 - x)*(p + (1 - p)*y))" in outcome.out
