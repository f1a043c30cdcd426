"""The built-in entries, against the definitions that they were worked out from."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import opcheck
from opcheck.catalogue.folders import BUILT_IN
from opcheck.catalogue.names import name_key
from opcheck.catalogue.storage import read_file
from opcheck.notation.read.parser import parse
from opcheck.symbolic.floats import evaluate

STEPS = np.arange(17) / 16  # exact in binary, so guards such as x + y > 1 fall on the right side
X, Y = np.meshgrid(STEPS, STEPS, indexing="ij")
FILED = [entry for path in sorted(BUILT_IN.glob("*.toml")) for entry, _ in read_file(path).entries]
ENTRIES = [entry for entry in FILED if entry.kind != "law" and "any" not in entry.to_dict()]


def function(operator):
    term = parse(operator.formula)
    return lambda x, y=0.0: evaluate(term, {"x": x, "y": y}) + 0 * (x + y)


def named(kind, name):
    return function(opcheck.operator(kind, name))


def members(family):
    """The typical member, and those at whichever of some special and ordinary values are in range."""
    found = [family.at(**family.typical)]
    for value in ("-3", "-1", "-1/2", "0", "1/2", "1", "3") if family.parameters else ():
        try:
            found.append(family.at(*[value] * len(family.parameters)))
        except opcheck.InputError as error:
            assert "outside the range" in str(error)
    return found


def each(*kinds):
    chosen = [entry for entry in ENTRIES if entry.kind in kinds]
    return pytest.mark.parametrize("family", chosen, ids=lambda entry: f"{entry.kind}-{entry.name}")


def rises(table, axis):
    return (np.diff(table, axis=axis) >= -1e-9).all()


def test_the_files_pass_the_checks_on_users_files_and_no_name_is_claimed_twice():
    assert [problem for path in BUILT_IN.glob("*.toml") for problem in read_file(path).problems] == []
    assert set(ENTRIES) == set(opcheck.operators())
    claimed = Counter((e.kind, key) for e in FILED for key in {name_key(n) for n in (e.name, *e.aliases)})
    assert max(claimed.values()) == 1
    assert all(e.description and e.source and tuple(e.typical) == e.parameters for e in ENTRIES)
    assert len(opcheck.operators("tnorm")) >= 16 and len(opcheck.operators("implication")) >= 30


@each("tnorm", "tconorm")
def test_semigroup_axioms_on_a_grid(family):
    # No sum or product of these lands on a jump, where rounding would decide the side.
    x, y, z = np.meshgrid(*[np.array([0, 0.13, 0.41, 0.77, 0.94, 1])] * 3)
    for member in members(family):
        f = function(member)
        assert_allclose(f(X, Y), f(Y, X), atol=1e-9, equal_nan=False)
        assert_allclose(f(STEPS, float(family.kind == "tnorm")), STEPS, atol=1e-9)
        assert rises(f(X, Y), 0)
        assert_allclose(f(x, f(y, z).round(14)), f(f(x, y).round(14), z), atol=1e-4, equal_nan=False)


@each("implication")
def test_implication_axioms_on_a_grid(family):
    for member in members(family):
        table = function(member)(X, Y)
        assert rises(-table, 0) and rises(table, 1)
        assert_allclose([table[0, 0], table[-1, -1], table[-1, 0]], [1, 1, 0], atol=1e-9)


@each("negation")
def test_negation_axioms_on_a_grid(family):
    for member in members(family):
        values = function(member)(STEPS)
        assert rises(-values, 0) and (values[0], values[-1]) == (1, 0)


@each("copula")
def test_copula_axioms_on_a_grid(family):
    for member in members(family):
        table = function(member)(X, Y)
        assert_allclose([table[0], table[:, 0], table[-1] - STEPS, table[:, -1] - STEPS], 0, atol=1e-9)
        assert rises(np.diff(table, axis=0), 1)


@each("tnorm")
def test_every_tnorm_has_its_residuum(family):
    for member in members(family):
        tnorm = function(member)
        low, high = np.zeros_like(X), np.ones_like(X)
        for _ in range(30):
            middle = (low + high) / 2
            allowed = tnorm(X, middle) <= Y
            low, high = np.where(allowed, middle, low), np.where(allowed, high, middle)
        residuum = named("implication", f"r_{member.name}")(X, Y)
        # Under a cube root, one rounding error grows to 5e-6.
        assert_allclose(residuum[X > Y], low[X > Y], atol=1e-5, err_msg=member.name)
        assert (residuum[X <= Y] == 1).all()


@pytest.mark.parametrize(
    ("name", "generator"),
    [
        ("hamacher:3", lambda t: np.log((3 - 2 * t) / t)),
        ("frank:1/2", lambda t: -np.log((0.5**t - 1) / -0.5)),
        ("yager:3", lambda t: (1 - t) ** 3),
        ("schweizer_sklar:-2", lambda t: t**-2 - 1),
        ("schweizer_sklar:1/2", lambda t: 1 - t**0.5),
        ("dombi:3", lambda t: (1 / t - 1) ** 3),
        ("aczel_alsina:1/2", lambda t: (-np.log(t)) ** 0.5),
        ("sugeno_weber:2", lambda t: 1 - np.log(1 + 2 * t) / np.log(3)),
    ],
)
def test_tnorms_add_their_generators(name, generator):
    assert generator(named("tnorm", name)(0.7, 0.8)) == pytest.approx(generator(0.7) + generator(0.8))


@pytest.mark.parametrize(
    ("name", "k"),
    [
        ("k_ss:-2", lambda t: np.exp((t**-2 - 1) / -2)),
        ("k_hamacher:3", lambda t: t / (3 - 2 * t)),
        ("k_hamacher:1/2", lambda t: t / (0.5 + 0.5 * t)),
        ("k_frank:2", lambda t: 2**t - 1),
        ("k_frank:1", lambda t: t),
    ],
)
def test_k_generated_implications_divide_their_generators(name, k):
    x, y = X[1:, 4:], Y[1:, 4:]
    assert_allclose(k(named("implication", name)(x, y)), np.minimum(k(y) / x, 1))


@pytest.mark.parametrize("name", ["fgm:1/3", "amh:1", "clayton:0", "clayton:3", "gumbel:2", "marshall_olkin:1/2,1/4"])
def test_probabilistic_implications_condition_their_copulas(name):
    assert_allclose(X * named("implication", name)(X, Y), named("copula", name)(X, Y), atol=1e-12)


@pytest.mark.parametrize(
    ("name", "power"), [("power_product", lambda t: t**1.5), ("power_lk", lambda t: 1 - 1.5 * (1 - t))]
)
def test_power_invariance(name, power):
    implication = named("implication", name)
    assert 0 < implication(0.9, 0.6) < 1
    assert implication(power(0.9), power(0.6)) == pytest.approx(implication(0.9, 0.6))


@each("tconorm")
def test_tconorms_are_dual_to_their_tnorms(family):
    duals = {"maximum": "minimum", "probabilistic_sum": "product", "nilpotent_maximum": "nilpotent_minimum"}
    for member in members(family):
        tnorm = named("tnorm", duals.get(member.name, member.name))
        assert_allclose(function(member)(X, Y), 1 - tnorm(1 - X, 1 - Y), atol=1e-9)


SPECIAL = {
    "minimum": "frank:0 dubois_prade:0 mayor_torrens:0",
    "product": "hamacher:1 frank:1 schweizer_sklar:0 aczel_alsina:1 dubois_prade:1",
    "lukasiewicz": "yager:1 schweizer_sklar:1 ss_pos:1 sugeno_weber:0 mayor_torrens:1",
    "drastic": "yager:0 dombi:0 aczel_alsina:0 sugeno_weber:-1",
    "hamacher_product": "hamacher:0 dombi:1 schweizer_sklar:-1 ss_neg:-1",
    "einstein": "hamacher:2",
}


@pytest.mark.parametrize("classical", SPECIAL)
def test_special_values_give_the_classical_tnorms(classical):
    for name in SPECIAL[classical].split():
        assert_allclose(named("tnorm", name)(X, Y), named("tnorm", classical)(X, Y), atol=1e-12, err_msg=name)


@each("uninorm", "nullnorm")
def test_a_family_s_parameter_is_its_neutral_or_absorbing_element(family):
    for member in members(family):
        element = float(Fraction(member.name.partition(":")[2] or "1/2"))
        assert_allclose(function(member)(STEPS, element), STEPS if family.kind == "uninorm" else element, atol=1e-12)


@each("grouping")
def test_grouping_functions_are_dual_to_overlap_functions(family):
    for member in members(family):
        overlap = named("overlap", {"maximum": "minimum", "probabilistic_sum": "product"}.get(member.name, member.name))
        assert_allclose(function(member)(X, Y), 1 - overlap(1 - X, 1 - Y), atol=1e-12)


def test_the_proper_quasicopula_is_no_copula():
    q = named("quasicopula", "proper")
    assert q(2 / 3, 2 / 3) - 2 * q(1 / 3, 2 / 3) + q(1 / 3, 1 / 3) == pytest.approx(-1 / 3)
