"""What the figures are drawn from."""

import numpy as np
import pytest

from opcheck.notation.read.parser import parse
from opcheck.present.plots.field import Field, curve
from opcheck.present.plots.mesh import mesh


def field(formula):
    return Field(parse(formula))


def corners(sampled):
    return sampled.vertices[sampled.triangles]


def area(sampled):
    a, b, c = corners(sampled).transpose(1, 2, 0)
    return np.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).sum() / 2


@pytest.mark.parametrize(
    "formula",
    [
        "1 if x <= y else y",
        "1 if x**2 + y**2 < 1/3 else 0",
        "Piecewise((x, x <= y), (0, y <= 1 - x), (y, True))",
        "Piecewise((Min(x, y), Eq(x, 1) | Eq(y, 1)), (0, True))",
        "0**Max(x - y - 1/7, 0)",
        "(1 + Abs(x - 1/3)/(x - 1/3))/2",
    ],
)
def test_no_triangle_spans_a_jump_and_none_is_missing(formula):
    sampled = mesh(field(formula), 32)
    assert np.ptp(corners(sampled)[:, :, 2], axis=1).max() < 1.01 / 32
    assert area(sampled) == pytest.approx(1)
    assert len(sampled.breaks)


def test_a_steep_slope_is_no_jump():
    sampled = mesh(field("x*y**0.01"), 32)
    assert not len(sampled.breaks) and not len(sampled.thin)
    assert np.ptp(corners(sampled)[:, :, 2], axis=1).max() > 0.9


def test_a_hole_is_left_out_up_to_its_border():
    assert area(mesh(field("sqrt(y - x/3)"), 32)) == pytest.approx(5 / 6, abs=1e-3)


def test_values_and_holes_on_a_line_are_kept():
    x, y, z = mesh(field("Piecewise((1, Eq(x, y)), (0, True))"), 16).thin.T
    assert len(x) == 17 and (x == y).all() and (z == 1).all()
    x, y, z = mesh(field("x*y/x"), 16).thin.T
    assert len(x) == 17 and (x == 0).all() and np.isnan(z).all()


def test_values_are_right_where_doubles_overflow_even_beside_a_hole():
    values = field("(x**-400 + y**-400 - 1)**(-1/400)")(np.array([0.1, 0.0]), 0.9)
    assert values[0] == pytest.approx(0.1, abs=1e-9) and np.isnan(values[1])


def test_values_outside_the_unit_interval_are_shown():
    assert field("3*x - y")(np.array([0, 0.25, 1]), 0.5) == pytest.approx([-0.5, 0.25, 2.5])


def test_a_section_says_which_side_of_a_jump_holds():
    found = curve(field("1 if x <= y else y"), "x", 1 / 3)
    assert found.attained == pytest.approx(np.array([[1 / 3, 1 / 3, 1]]))
    assert found.limits == pytest.approx(np.array([[1 / 3, 1 / 3, 1 / 3]]), abs=1e-6)
    assert np.nanmax(np.abs(np.diff(found.line[:, 2]))) == 0
