"""The lattice finds a point only where there is one."""

import pytest

from opcheck.search.prove import lattice
from opcheck.verifier.case import Case
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.syntax import read_condition, read_number


@pytest.mark.parametrize(
    ("conditions", "has_point"),
    [
        (["x*y <= 0", "0 < x"], True),  # on the edge y = 0
        (["Eq(x + y, 1)", "Eq(4*x, 1)"], True),
        (["y < x*y"], False),
        (["(x - y)**2 < 0"], False),
        (["x < x2", "x2*y < x*y"], False),
    ],
)
def test_a_point_is_found_if_it_lies_on_the_lattice(conditions, has_point):
    demands = [(Case((), 3).difference(c), SIGNS[c.op]) for c in map(read_condition, conditions)]
    assert lattice.covers(product for product, _ in demands) and lattice.meets(demands) == has_point


@pytest.mark.parametrize("formula", ["x + exp(y)", "x + p", "x*10**30 - y"])
def test_it_leaves_alone_what_doubles_would_round(formula):
    assert not lattice.covers([Case((), 3).form(read_number(formula))])
