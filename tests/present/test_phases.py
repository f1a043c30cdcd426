"""The phase diagram, read back from its artists."""

import functools
from pathlib import Path

import numpy as np
import pytest
from command import run

import opcheck

RANGE = ["-2 <= p <= 2", "q > -2"]


@functools.cache
def regions():
    claims = {
        "disc": "x*(p**2 + q**2) < 1",
        "point": "(p - 1)*x + (q - 2)*y == 0",
        "ray": "x*(p - q) == 0 and p*x < 1",
    }
    return {name: opcheck.region(claim=claim, where=RANGE, timeout=200) for name, claim in claims.items()}


def drawn(figure, gid):
    return np.vstack([np.empty((0, 2)), *(line.get_xydata() for line in figure.axes[0].lines if line.get_gid() == gid)])


def areas(figure, gid):
    return [path for each in figure.axes[0].collections if each.get_gid() == gid for path in each.get_paths()]


def test_areas_lines_and_points_are_where_the_conditions_put_them():
    figure = opcheck.plot(regions())
    (disc,) = areas(figure, "holds")
    assert disc.contains_point((0.7, -0.7)) and not disc.contains_point((0.72, -0.72))
    circle, ray = drawn(figure, "excluded"), drawn(figure, "line")
    np.testing.assert_allclose(np.hypot(*circle.T), 1, atol=0.01)
    np.testing.assert_allclose(np.ptp(circle, axis=0), 2, atol=0.05)
    np.testing.assert_allclose(ray[:, 0], ray[:, 1], atol=0.01)
    np.testing.assert_allclose([ray.min(), ray.max()], [-2, 1], atol=0.05)
    np.testing.assert_allclose(drawn(figure, "point"), [[1, 2]], atol=0.01)
    np.testing.assert_allclose(drawn(figure, "hole"), [[1, 1]], atol=0.01)
    assert not len(drawn(figure, "included")) and not areas(figure, "undecided")


def test_a_boundary_that_touches_an_edge_is_solid_all_along():
    region = opcheck.prove("p*x <= sqrt(q)", where=["p >= 0", "0 <= q <= 1"], exactly_when="p <= sqrt(q)")
    figure = opcheck.plot(region, limits={"p": (0, "3/2")})
    p, q = drawn(figure, "included").T
    np.testing.assert_allclose(p**2, q, atol=0.01)
    assert not len(drawn(figure, "excluded")) and figure.axes[0].get_xlim()[1] == pytest.approx(1.5, abs=0.1)


def test_what_is_undecided_is_marked_and_not_shown_to_hold():
    figure = opcheck.plot(opcheck.region(claim="p*x <= q", where=RANGE, timeout=1e-9))
    assert areas(figure, "undecided") and not areas(figure, "holds")


@pytest.mark.slow
def test_the_command_draws_each_law_for_the_operator():
    family = ["implication", "r - p*x + q*x*y", "--where", "0 <= p <= 2", "--where", "0 <= q <= 2"]
    assert (
        run(
            "plot", *family, "-l", "NP", "-l", "I(1, 0) >= 0", "-l", "p*x <= 1", "--set", "r=1", "-o", "phases.svg"
        ).status
        == 0
    )
    text = Path("phases.svg").read_text(encoding="utf-8")
    assert "NP: $" in text and r"I(1, 0) &gt;= 0: $p \leq 1$" in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"claim": "p*x <= 1", "where": "p > 0", "kind": "phases"}, "two free parameters"),
        ({"claim": "p*x <= q", "where": RANGE, "kind": "family"}, "follows one parameter"),
        ({"claim": "p*x <= q", "where": RANGE, "laws": "x <= r"}, "the law"),
        ({"claim": "p*x <= q", "where": RANGE, "kind": "phases", "limits": {"p": (1, 0)}}, "lower one first"),
        ({"claim": "p*x <= q", "where": RANGE, "kind": "phases", "limits": {"r": (0, 1)}}, "not for r"),
        ({"claim": "p*x <= q", "where": RANGE, "kind": "violations", "laws": "NP"}, "apply to the kind phases"),
        ({"tnorm": ["product"]}, "takes Regions"),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(opcheck.InputError, match=cause):
        opcheck.plot(**options)


def test_regions_of_different_ranges_share_no_plane():
    with pytest.raises(opcheck.InputError, match="same parameters, range"):
        opcheck.plot([regions()["disc"], opcheck.region(claim="p*q*x >= 0", where=["p > 0", "q > 0"])])
