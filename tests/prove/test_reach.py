"""Claims of each kind that the prover must settle. Which ones fail is worked out by hand, in the comments."""

import pytest
import sympy

import opcheck
from opcheck.catalogue.resolve import resolve
from opcheck.engine.clock import Clock
from opcheck.engine.rounds import ROUNDS
from opcheck.engine.schedule import Inquiry
from opcheck.verifier.kinds import AXIOMS

LUKASIEWICZ = "Max(x + y - 1, 0)"
ADEQUATE = {
    "minimum respelt with guards": ("x if x < y else y", "Piecewise((y, y < x), (1, True))", []),
    "renamed parameter": ("Max(0, y - 1 + x)", "y**lambda*x + 1 - x", ["lambda >= 1"]),
    "two parameters": (LUKASIEWICZ, "1 - x + x*(a*y + (1 - a)*y**b)", ["0 <= a <= 1", "b >= 1"]),
    "guard with an undefined part": ("x*y", "1 if y/x >= 1 or x == 0 else y/x", []),
    "roots": ("Max(0, 1 - sqrt((1 - x)^2 + (1 - y)^2))", "1 if x <= y else 1 - sqrt((1 - y)^2 - (1 - x)^2)", []),
    "symbolic powers": ("yager:p", "r_yager:p", ["p > 0"]),
    "powers of roots": ("aczel_alsina:1/2", "r_aczel_alsina:1/2", []),
    "a base a hair above 1": (LUKASIEWICZ, "1 - x + x*((1 + 10**-12)**y - 1)/((1 + 10**-12) - 1)", []),
    "high powers": ("dombi:1000", "i_y", []),
    "Schweizer-Sklar family": ("schweizer_sklar:p", "k_schweizer_sklar:p", ["p < 0"]),
    "Hamacher family": ("hamacher:p", "k_hamacher:p", ["p > 1"]),
    "Frank family, two derivatives deep": ("frank:p", "k_frank:p", ["p > 1"]),
    "change of coordinates": ("sugeno_weber:1", "yager", []),
    "sine": ("2/pi*asin(sin(pi*x/2)*sin(pi*y/2))", "1 if x <= y else 2/pi*asin(sin(pi*y/2)/sin(pi*x/2))", []),
    "tangent": ("x*y", "1 if x == 0 or y == 1 else 2/pi*atan(tan(pi*y/2)/x)", []),
    "convexity": (LUKASIEWICZ, "1 - x + x*(exp(y) - 1)/(E - 1)", []),
}
INADEQUATE = {
    # G(x, y) = T(x, y/x) is y at x = y and below y just after; and Frank's t-norm is below the product.
    "tight on all four edges": ("frank:2", "goguen", [], {"MTC"}),
    # G = x*y**p exceeds y at x = 1 for every p < 1.
    "a hair below the limit": (LUKASIEWICZ, "1 - x + x*y**(1 - 10**-18)", [], {"TC"}),
    "part of a range": (LUKASIEWICZ, "1 - x + x*y**p", ["p >= 1 - 10**-18"], {"TC"}),
    # G is x up to y, and then 0 until x + y > 1.
    "a jump": ("nilpotent_minimum", "fodor", [], {"MTC"}),
    "no t-norm, yet judged": ("x", "godel", [], {"T1", "TC"}),
}


@pytest.mark.parametrize(("tnorm", "implication", "where"), ADEQUATE.values(), ids=ADEQUATE)
def test_adequate_pairs_are_proved(tnorm, implication, where):
    certificate = opcheck.certify(tnorm, implication, where=where, method="analytic", timeout=200)
    assert certificate.verdict == "proved", str(certificate)


@pytest.mark.parametrize(("tnorm", "implication", "where", "failing"), INADEQUATE.values(), ids=INADEQUATE)
def test_each_property_gets_its_own_verdict(tnorm, implication, where, failing):
    found = opcheck.certify(tnorm, implication, where=where, timeout=200).properties
    assert {name: f.verdict for name, f in found.items()} == {n: "refuted" if n in failing else "proved" for n in found}


@pytest.mark.parametrize("entry", opcheck.operators(), ids=lambda entry: f"{entry.kind} {entry.name}")
def test_every_catalogue_entry_is_proved_over_its_whole_range(entry):
    inquiry = Inquiry(resolve({entry.kind: entry}), Clock(300))
    inquiry.run(AXIOMS[entry.kind], ROUNDS["analytic"])
    assert {inquiry.verdict(name) for name in AXIOMS[entry.kind]} == {"proved"}


def test_a_claim_that_holds_by_a_margin_is_proved_on_boxes():
    certificate = opcheck.check("negation", "(1 - x)*(1 + x*sin(7*x)*cos(5*x)/20)", method="analytic")
    assert certificate.verdict == "proved"
    assert "interval arithmetic" in certificate.properties["N1"].method


x, y, p = sympy.symbols("x y p")


@pytest.mark.parametrize(
    ("tnorm", "implication", "where", "gmp"),
    [
        ("lukasiewicz", "i_p", [], x * y**p),
        ("lukasiewicz", "1 - x + x*y**0.01", [], x * y ** sympy.Rational(1, 100)),
        ("hamacher:3", "r_hamacher:3", [], sympy.Min(x, y)),
        ("mayor_torrens:1/2", "r_mayor_torrens:1/2", [], sympy.Min(x, y)),
        ("aczel_alsina:p", "r_aczel_alsina:p", ["p > 0"], sympy.Min(x, y)),
        ("product", "i_y", [], x * y),
        ("lukasiewicz", "1 - x + x*y - x**2*(1 - x)*y*(1 - y)**2", [], x * y * (1 - x * (1 - x) * (1 - y) ** 2)),
        ("lukasiewicz", "1 - x + Min(x, y)*y", [], sympy.Min(x, y) * y),
        ("product", "1 if x <= y**3 else y/x**(1/3)", [], sympy.Min(x, x ** sympy.Rational(2, 3) * y)),
        (sympy.Max(x + y - 1, 0), 1 - x + x * y, [], x * y),
    ],
)
def test_the_gmp_is_what_a_mathematician_would_write(tnorm, implication, where, gmp):
    assert opcheck.derive(tnorm, implication, where=where) == gmp


def test_a_gmp_with_a_hole_is_not_simplified_over_it():
    assert opcheck.certify("x*y", "y/x").to_dict()["gmp"] == "x*(y/x)"


def test_a_gmp_that_differs_on_a_sliver_is_not_taken_for_the_minimum():
    implication = "1 if x <= y else (0 if 1/3 < y < 1/3 + 10**-30 else y)"
    assert opcheck.derive("minimum", implication).subs({x: 1, y: sympy.Rational(10**31 + 3, 3 * 10**31)}) == 0


def test_direction():
    assert opcheck.certify("product", "goguen").directional is False
    document = opcheck.certify("lukasiewicz", "i_p:2").to_dict()
    assert document["directional"] is True
    # x*y**2 - y*x**2 is largest at x = 1/2, y = 1.
    assert document["asymmetry"] == {"at_least": 0.25, "at": {"x": "1/2", "y": "1"}}
