"""The rule `sum` accepts an identity, and rejects a misuse of each of its side conditions."""

from fractions import Fraction

import pytest

from opcheck.verifier.case import Case
from opcheck.verifier.checker import Replay
from opcheck.verifier.errors import Rejected
from opcheck.verifier.proof_json import read_proof
from opcheck.verifier.sums import multiplied_out
from opcheck.verifier.syntax import read_condition, read_number

SQUARE = ["0 <= x", "x <= 1", "0 <= y", "y <= 1"]


def term(times, *of, **square):
    return {"times": times, "of": list(of), **square}


def close(hypotheses, *terms):
    Replay({}).refute(Case(map(read_condition, hypotheses), 3), read_proof([{"rule": "sum", "terms": list(terms)}]))


def test_products_of_hypotheses_close_a_case():
    products = term("1", "0 <= y", "x <= 1"), term("1", "0 <= x", "0 <= y", "y <= 1")
    close([*SQUARE, "y < x*y**2"], term("1", "y < x*y**2"), *products)


def test_a_square_and_a_constant_close_a_case():
    close(["x**2 + 2 <= 2*x"], term("1/2", "x**2 + 2 <= 2*x"), term("1/2", square="x - 1"), term("1/2"))


def test_an_equation_takes_any_multiplier():
    close(["x == y", "x**2 < y**2"], term("1", "x**2 < y**2"), term("-x - y", "x == y"))


def test_terms_with_no_normal_form_are_unknowns():
    known = ["Min(x, y) != z", "Min(x, y) <= z", "z <= Min(x, y)"]
    close(known, term("1", known[0]), term("1", *known[1:]))


def test_the_last_alternative_of_a_hypothesis_is_known():
    either, terms = "Min(x, y) < 0 or Max(x, z) < 0", [term("1", "Max(x, z) < 0"), term("1", "0 <= Max(x, z)")]
    close([either, "0 <= Min(x, y)", "0 <= Max(x, z)"], *terms)
    with pytest.raises(Rejected, match="isn't known"):
        close([either, "0 <= Max(x, z)"], *terms)


def test_one_denied_part_denies_a_conjunction_and_not_a_disjunction():
    a, b, c = "Min(x, y) < 0", "Min(y, z) < 0", "Max(x, z) < 0"
    rest, terms = ["0 <= Min(x, y)", "0 <= Max(x, z)"], [term("1", c), term("1", "0 <= Max(x, z)")]
    close([f"({a} and {b}) or {c}", *rest], *terms)
    with pytest.raises(Rejected, match="isn't known"):
        close([f"{a} or {b} or {c}", *rest], *terms)


@pytest.mark.parametrize(
    ("hypotheses", "terms", "problem"),
    [  # each case has a point
        (["0 < x"], [term("1", "0 < x"), term("-1", "0 < x")], "weight"),
        (["0 < x"], [term("0", "0 < x")], "weight"),
        (["0 < x"], [term("1", "0 < x"), term("-x")], "weight"),
        (["0 < x"], [term("1", "0 < x"), term("1", "x <= 0")], "isn't known"),
        (["0 <= x", "x <= 0"], [term("1", "0 <= x"), term("1", "x <= 0")], "no term"),
        (["0 <= x", "x <= 0"], [term("1", "0 < x"), term("1", "x <= 0")], "isn't known"),
        (["x == 0"], [term("1", "x == 0"), term("-1", "x == 0")], "no term"),
        (["x == 0"], [term("1", square="x"), term("-x", "x == 0")], "no term"),
        (["x == 0", "0 < y"], [term("1", "0 < y", "x == 0"), term("-y", "x == 0")], "no term"),
        (["x != 0", "0 <= x"], [term("1", "x != 0"), term("1", "0 <= x")], "don't cancel"),
        (["x < y"], [term("1", "x < y")], "don't cancel"),
        (["x < y"], [], "no term"),
        (["x < y or y < x"], [term("1", "x < y or y < x"), term("1")], "no single comparison"),
        (["x/y*y < x"], [term("1", "x/y*y < x")], "don't cancel"),
        (["x/0 < 0"], [term("1", "x/0 < 0")], "don't cancel"),
        (["x**(1/2) < 1"], [term("1", "x**(1/2) < 1")], "don't cancel"),
        (["x*x**-1 < 1"], [term("1", "x*x**-1 < 1")], "don't cancel"),
        (["exp(x) < exp(y)"], [term("1", "exp(x) < exp(y)")], "don't cancel"),
    ],
)
def test_a_misuse_is_rejected(hypotheses, terms, problem):
    with pytest.raises(Rejected, match=problem):
        close(hypotheses, *terms)


def test_multiplying_out_agrees_with_arithmetic():
    formula = read_number("-(x - 2*y/3)**3*(1 - x)/(-5) + y**0 - 1/7")
    x, y = Fraction(3), Fraction(-2)
    value = multiplied_out([formula])[formula](3, -2)
    assert Fraction(str(value)) == -((x - 2 * y / 3) ** 3) * (1 - x) / -5 + 1 - Fraction(1, 7)
