"""The known classes as data: how a member is built, and laws that all members have. No law is taken on trust."""

from collections.abc import Mapping
from typing import NamedTuple


class Form(NamedTuple):
    """One way to build a member, which is called J."""

    operators: Mapping[str, str]  # with their classes
    definition: tuple[str, ...]
    link: str = "True"  # how a part is got from the operators, if it isn't one of them


class Necessity(NamedTuple):
    statement: str
    name: str = ""
    stations: tuple[str, ...] = ()  # values that its proof passes through, which spare a search for them


class KnownClass(NamedTuple):
    noun: str
    forms: tuple[Form, ...]  # of two, the first has a bounded generator and the second an unbounded one
    reader: str  # the function of `search.recognise.parts` that guesses the parts
    laws: tuple[Necessity, ...] = ()  # the plainest reasons first
    catalogued: str = ""  # the kind of a part that may be in the catalogue


_NP = Necessity("J(1, y) == y", "NP")
_EP = Necessity("J(x, J(y, z)) == J(y, J(x, z))", "EP")
_IMPORTATION = Necessity("J(x*y, z) == J(x, J(y, z))", "the law of importation with the product")
_LEAST_NEGATION = Necessity("Implies(0 < x, J(x, 0) == 0)")
_STRICT_IN_X = Necessity("Implies(x < x2 & 0 < J(x2, y) & J(x2, y) < 1, J(x2, y) < J(x, y))")
_RISING_IN_Y = Necessity("Implies(0 < x & y < y2 & J(x, y) < 1, J(x, y) < J(x, y2))")
_UNBOUNDED = (
    "J(0, y) == 1",
    "Implies(0 < x, J(x, 0) == 0)",
    "Implies(0 < x & 0 < y, 0 < J(x, y) & t(J(x, y)) == x*t(y))",
)

OF_IMPLICATIONS = {
    "SN": KnownClass(
        "(S,N)-implication",
        (Form({"S": "tconorm", "N": "negation"}, ("J(x, y) == S(N(x), y)",)),),
        "conorm_and_negation",
        (_NP, _EP, Necessity("Implies(J(x, 0) == J(x2, 0), J(x, y) == J(x2, y))")),
        "tconorm",
    ),
    "R": KnownClass(
        "R-implication",
        (Form({"T": "tnorm"}, ("Implies(T(x, z) <= y, z <= J(x, y))", "Implies(z < J(x, y), T(x, z) <= y)")),),
        "residuated",
        (
            Necessity("J(x, x) == 1", "IP"),
            _NP._replace(stations=("T(1, (y + J(1, y))/2)",)),
            Necessity("Implies(z < J(x, y), x <= J(z, y))"),
            Necessity("Implies(z < J(x, y2) & y2 < J(y, x2), z <= J(y, J(x, x2)))"),
        ),
        "tnorm",
    ),
    "f": KnownClass(
        "f-generated implication",
        (
            Form({"f": "decreasing"}, ("f(1) == 0", "f(J(x, y)) == x*f(y)")),
            Form({"t": "strict_generator"}, _UNBOUNDED, "Implies(0 < x, f(x) == t(x))"),
        ),
        "f_generator",
        (_NP, Necessity("Implies(0 < x & y < 1, J(x, y) < 1)"), _IMPORTATION, _STRICT_IN_X, _RISING_IN_Y),
    ),
    "g": KnownClass(
        "g-generated implication",
        (
            Form(
                {"g": "increasing"},
                ("g(0) == 0", "J(0, y) == 1", "Implies(0 < x, x*g(J(x, y)) == Min(g(y), x*g(1)))"),
            ),
            # g is unbounded just if 1/g is a strict generator, and g(J) = g(y)/x then says what f(J) = x*f(y) does.
            Form({"t": "strict_generator"}, _UNBOUNDED, "g(0) == 0 & Implies(0 < x & x < 1, g(x)*t(x) == 1)"),
        ),
        "g_generator",
        (
            _NP,
            _LEAST_NEGATION,
            Necessity("Implies(0 < y & y < 1 & x < 1, y < J(x, y))"),
            Necessity("J(1/2, J(1/2, y)) == J(1/4, y)"),
            _IMPORTATION,
            _RISING_IN_Y,
        ),
    ),
    "probabilistic": KnownClass(
        "probabilistic implication",
        (Form({"C": "copula"}, ("J(0, y) == 1", "x*J(x, y) == C(x, y)")),),
        "copula",
        (
            _NP,
            _LEAST_NEGATION,
            Necessity("x*J(x, y) <= y"),
            Necessity("Implies(x <= x2 & y <= y2, x*(J(x, y2) - J(x, y)) <= x2*(J(x2, y2) - J(x2, y)))"),
        ),
        "copula",
    ),
}

GENERATED_TNORM = KnownClass(
    "additively generated t-norm",
    (
        Form({"t": "decreasing"}, ("t(1) == 0", "t(J(x, y)) == Min(t(x) + t(y), t(0))")),
        Form(
            {"t": "strict_generator"},
            ("J(x, 0) == 0 & J(0, y) == 0", "Implies(0 < x & 0 < y, 0 < J(x, y) & t(J(x, y)) == t(x) + t(y))"),
        ),
    ),
    "additive_generator",
)
