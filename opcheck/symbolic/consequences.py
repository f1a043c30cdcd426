"""What a textbook takes for granted about a class, beyond its axioms. A proof that uses one proves it first."""

from functools import cache

from opcheck.verifier.syntax import read_formula, read_statement
from opcheck.verifier.term import Term, call, replace

_RISING = {"monotonicity": "Implies(x <= x2 & y <= y2, F(x, y) <= F(x2, y2))"}
_EXCHANGE = {"associativity and commutativity": "F(x, F(y, z)) == F(y, F(x, z))"}
_BELOW = {"bound by its first argument": "F(x, y) <= x", "bound by its second argument": "F(x, y) <= y"}
_ABOVE = {"bound by its first argument": "F(x, y) >= x", "bound by its second argument": "F(x, y) >= y"}
_LIPSCHITZ = {
    "Lipschitz condition": "Implies(x <= x2 & y <= y2, F(x2, y2) - F(x, y) <= x2 - x + y2 - y)",
    "Lipschitz condition in its first argument": "Implies(x <= x2 & y2 <= y, F(x2, y2) - F(x, y) <= x2 - x)",
    "Lipschitz condition in its second argument": "Implies(x2 <= x & y <= y2, F(x2, y2) - F(x, y) <= y2 - y)",
    "lower bound": "F(x, y) >= x + y - 1",
}
_OF_CLASS = {
    "tnorm": {"identity": "F(1, x) == x", **_RISING, **_BELOW, **_EXCHANGE},
    "tconorm": {"identity": "F(0, x) == x", **_RISING, **_ABOVE, **_EXCHANGE},
    "uninorm": {**_RISING, **_EXCHANGE},
    "nullnorm": {**_RISING, **_EXCHANGE},
    "overlap": _RISING,
    "grouping": _RISING,
    "implication": {
        "monotonicity": "Implies(x2 <= x & y <= y2, F(x, y) <= F(x2, y2))",
        "left boundary condition": "F(0, y) == 1",
        "right boundary condition": "F(x, 1) == 1",
    },
    "copula": {
        "monotonicity in its first argument": "Implies(x <= x2, F(x, y) <= F(x2, y))",
        "monotonicity in its second argument": "Implies(y <= y2, F(x, y) <= F(x, y2))",
        "slope in its first argument": "Implies(x <= x2, F(x2, y) - F(x, y) <= x2 - x)",
        "slope in its second argument": "Implies(y <= y2, F(x, y2) - F(x, y) <= y2 - y)",
        **_RISING,
        **_BELOW,
        **_LIPSCHITZ,
    },
    "quasicopula": {**_RISING, **_BELOW, **_LIPSCHITZ},
}


# The values that the proofs of these pass through, which spare a search for them.
_STATIONS = {
    "monotonicity": "F(x2, y) + F(y, x2) + F(y2, x2)",
    "identity": "F(x, 0) + F(x, 1)",
    "bound by its first argument": "F(x, 0) + F(x, 1)",
    "bound by its second argument": "F(y, x) + F(y, 0) + F(y, 1) + F(0, y) + F(1, y)",
    "associativity and commutativity": "F(F(x, y), z) + F(F(y, x), z)",
    "monotonicity in its first argument": "F(x, 0) + F(x2, 0)",
    "monotonicity in its second argument": "F(0, y) + F(0, y2)",
    "slope in its first argument": "F(x, 1) + F(x2, 1)",
    "slope in its second argument": "F(1, y) + F(1, y2)",
    "lower bound": "F(x, 1) + F(1, y) + F(1, 1)",
}


def stations_of(name: str, words: str) -> list[Term]:
    whole = read_formula(_STATIONS.get(words, "F(x2, y) + F(x, y2)" if "Lipschitz" in words else "0"), "F")
    return list(replace(whole, {call("F").args[0]: call(name).args[0]}).args)


@cache
def consequences_of(name: str, kind: str) -> dict[str, Term]:
    """By what each is called after "F's". Each follows easily from the axioms and those before it."""
    renaming = {call("F").args[0]: call(name).args[0]}
    return {words: replace(read_statement(text, "F"), renaming) for words, text in _OF_CLASS.get(kind, {}).items()}
