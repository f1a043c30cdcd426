"""The edges of a family are filled as a member's are, and those that can't be are named."""

import pytest
from needles import problem

from opcheck.notation.read.parser import parse
from opcheck.search.refute.holes import edges_filled

JOE = "log(exp(x**(-p)) + exp(y**(-p)) - E)**(-1/p)"


@pytest.mark.parametrize("where", ["p > 0", "p >= 1", "0 < p < 1", "p == 2"])
def test_extreme_members_do_not_keep_a_family_from_being_filled(where):
    filled, remarks = edges_filled(problem(where, copula=JOE), "copula")
    assert filled is parse(f"0 if x == 0 or y == 0 else {JOE}") and not remarks


def test_an_edge_that_only_rounding_spoils_is_left_alone():
    frank = problem("p != 0", copula="-log(1 + (exp(-p*x) - 1)*(exp(-p*y) - 1)/(exp(-p) - 1))/p")
    assert edges_filled(frank, "copula") == (frank.formulas["copula"], "")


@pytest.mark.parametrize(("formula", "where"), [("y*sin(1/x)**2", ()), ("(1 - exp(-p*x))/x/(1 + p)", ("p > 0",))])
def test_an_edge_that_is_left_open_is_named(formula, where):
    _, remarks = edges_filled(problem(*where, implication=formula), "implication")
    assert "No limit could be filled in at x = 0." in remarks and "y = " not in remarks
