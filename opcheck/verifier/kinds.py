"""What each kind of operator is, as statements. A property that bears one of these names is that statement."""

from collections.abc import Mapping
from typing import NamedTuple

from opcheck.verifier.term import CONTINUITIES


class Kind(NamedTuple):
    letter: str
    axioms: Mapping[str, str]  # the first says that the operator is defined and lies in [0, 1]
    extras: Mapping[str, str]  # are reported too, but don't make the verdict


def _kind(letter: str, *axioms: str, **extras: str) -> Kind:
    """The axioms are numbered from 0, and F stands for the letter."""
    numbered = {f"{letter}{k}": text.replace("F", letter) for k, text in enumerate(axioms)}
    return Kind(letter, numbered, {name: text.replace("F", letter) for name, text in extras.items()})


def _prescribed(*rows: str) -> str:
    return " & ".join(f"Implies({row})" for row in rows)


_IN_UNIT = "0 <= F(x, y) <= 1"
_COMMUTATIVE = "F(x, y) == F(y, x)"
_ASSOCIATIVE = "F(x, F(y, z)) == F(F(x, y), z)"
_INCREASING = "Implies(x <= x2, F(x, y) <= F(x2, y))"
_INCREASING_IN_Y = "Implies(y <= y2, F(x, y) <= F(x, y2))"
_SEMIGROUP = (_IN_UNIT, _COMMUTATIVE, _ASSOCIATIVE, _INCREASING)
_AGGREGATION = (_IN_UNIT, _COMMUTATIVE, _INCREASING, "Continuous(F)")
_MARGINS = _prescribed("x == 0, F(0, y) == 0", "y == 0, F(x, 0) == 0", "x == 1, F(1, y) == y", "y == 1, F(x, 1) == x")
_CONTINUITY = dict(zip(CONTINUITIES, ("Continuous(F)", "LeftContinuous(F)", "RightContinuous(F)"), strict=True))

KINDS = {
    "tnorm": _kind("T", *_SEMIGROUP, "F(x, 1) == x", **_CONTINUITY),
    "implication": _kind(
        "I",
        _IN_UNIT,
        "Implies(x <= x2, F(x, y) >= F(x2, y))",
        _INCREASING_IN_Y,
        _prescribed("x == 0 & y == 0, F(0, 0) == 1", "x == 1 & y == 1, F(1, 1) == 1", "x == 1 & y == 0, F(1, 0) == 0"),
        NP="F(1, y) == y",
        IP="F(x, x) == 1",
        OP="Equivalent(F(x, y) == 1, x <= y)",
        EP="F(x, F(y, z)) == F(y, F(x, z))",
        CP="F(x, y) == F(1 - y, 1 - x)",
        **_CONTINUITY,
    ),
    "tconorm": _kind("S", *_SEMIGROUP, "F(x, 0) == x"),
    "negation": _kind(
        "N", "0 <= F(x) <= 1", "Implies(x <= x2, F(x) >= F(x2))", _prescribed("x == 0, F(0) == 1", "x == 1, F(1) == 0")
    ),
    "copula": _kind(
        "C", _IN_UNIT, _MARGINS, "Implies(x <= x2 & y <= y2, F(x2, y2) - F(x, y2) - F(x2, y) + F(x, y) >= 0)"
    ),
    "uninorm": _kind("U", *_SEMIGROUP, "Exists(z, F(x, z) == x)"),
    "nullnorm": _kind("V", *_SEMIGROUP, _prescribed("x <= F(0, 1), F(0, x) == x", "x >= F(0, 1), F(1, x) == x")),
    "overlap": _kind("O", *_AGGREGATION, "Equivalent(F(x, y) == 0, x*y == 0)", "Equivalent(F(x, y) == 1, x*y == 1)"),
    "grouping": _kind(
        "G", *_AGGREGATION, "Equivalent(F(x, y) == 0, x == 0 & y == 0)", "Equivalent(F(x, y) == 1, x == 1 | y == 1)"
    ),
    "quasicopula": _kind(
        "Q",
        _IN_UNIT,
        _MARGINS,
        _INCREASING,
        _INCREASING_IN_Y,
        "Implies(x <= x2, F(x2, y) - F(x, y) <= x2 - x)",
        "Implies(y <= y2, F(x, y2) - F(x, y) <= y2 - y)",
    ),
}
AXIOMS = {name: tuple(kind.axioms) for name, kind in KINDS.items()}
ADEQUACY = (*AXIOMS["tnorm"], *AXIOMS["implication"], "TC", "MTC")

# About a t-norm and an implication. The last four: a derived formula is right; the GMP is symmetric; I is T's residuum.
OF_PAIRS = {
    "TC": "T(x, I(x, y)) <= y",
    "MTC": "Implies(x <= x2, T(x, I(x, y)) <= T(x2, I(x2, y)))",
    "gmp": "T(x, I(x, y)) == G(x, y)",
    "natural_negation": "I(x, 0) == N(x)",
    "SYM": "G(x, y) == G(y, x)",
    "RP": "Equivalent(T(x, z) <= y, z <= I(x, y))",
}
LETTERS = {name: kind.letter for name, kind in KINDS.items()} | {"gmp": "G", "natural_negation": "N"}
