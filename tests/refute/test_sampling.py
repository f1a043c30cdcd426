import pytest
from needles import GOGUEN, LUKASIEWICZ, problem
from reference import property_holds

from opcheck.search.refute import Sampled, grid, sample


@pytest.mark.parametrize(
    ("name", "points"),
    [("T4", 2**20 + 1), ("TC", 1025**2), ("T2", 101**3), ("MTC", 129 * 130 // 2 * 129), ("C2", (45 * 46 // 2) ** 2)],
)
def test_a_true_claim_is_sampled_densely_and_leaves_no_files(name, points, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = sample(problem(tnorm="x*y", implication=GOGUEN, copula="x*y").claim(name))
    assert outcome.verdict == "sampled" and points >= 1001**2
    assert f"{points:,} grid points" in outcome.message
    assert not list(tmp_path.iterdir())


def test_the_message_names_the_parameter_values():
    outcome = sample(problem("2 <= p <= 7", tnorm=LUKASIEWICZ, implication="1 - x + x*y**p").claim("TC"))
    assert isinstance(outcome, Sampled) and "for each of p = 2; p = 7; " in outcome.message


@pytest.mark.parametrize(
    ("name", "formulas"),
    [
        ("TC", {"tnorm": "x*y", "implication": "1 if Abs(x - 0.7) + Abs(y - 0.3) < 0.001 else y"}),
        # Doubles overflow to NaN around the fault.
        ("T0", {"tnorm": "exp(2000*x)/exp(2000*x)*(2 if x > 0.6 and 0.2 < y < 0.4 else y)"}),
        # Rounding raises false alarms all along x + y = 1, and they are larger than the fault.
        (
            "T1",
            {"tnorm": "(1 if x/3 + y/3 + x/7 > 1/3 + x/7 else 0) + Max(0, 1e-3 - Abs(x - 0.2) - Abs(y - 0.3))"},
        ),
    ],
)
def test_the_grid_alone_finds_what_doubles_could_hide(name, formulas, monkeypatch):
    monkeypatch.setattr(grid, "thorough", lambda *_, **__: ())
    witness = sample(problem(**formulas).claim(name))
    assert isinstance(witness, dict) and not property_holds(name, formulas, witness)


def test_no_verdict_without_parameter_values():
    assert sample(problem("p*p < 0", tnorm="p*x*y").claim("T1")) is None
