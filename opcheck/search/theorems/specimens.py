"""Members of each class to try as counterexamples: those that a textbook would give, and then changed ones."""

import itertools
from collections.abc import Iterator
from functools import cache

from opcheck.symbolic.pieces import pieces_of
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import ONE, ZERO, Term, X, Y, apply, eq, make, piecewise, replace, subterms, var

Texts = tuple[str, ...]
_TNORMS = (
    "Min(x, y)",
    "x*y",
    "Max(x + y - 1, 0)",
    "Piecewise((Min(x, y), Eq(x, 1) | Eq(y, 1)), (0, True))",
    "Piecewise((Min(x, y), x + y > 1), (0, True))",
    "Piecewise((0, Eq(x, 0) & Eq(y, 0)), (x*y/(x + y - x*y), True))",
    "x*y/(2 - (x + y - x*y))",
    "Piecewise((Min(x, y), x + y >= 1), (0, True))",
    "Max((x + y - 1 + x*y)/2, 0)",
    "sqrt(Max(x**2 + y**2 - 1, 0))",
    "Piecewise((2*x*y, (x <= 1/2) & (y <= 1/2)), (Min(x, y), True))",
    "Piecewise((Max(x + y - 1, 1/2), (x >= 1/2) & (y >= 1/2)), (Min(x, y), True))",
    "Piecewise((0, (x < 1/2) & (y < 1/2)), (Min(x, y), True))",
)
_SHUFFLES = ("Min(x, y, Max(x - 2/3, 0) + Max(y - 1/3, 0))", "Min(x, y, Max(x - 1/2, 0) + Max(y - 1/2, 0))")
_COPULAS: Texts = (
    *_TNORMS[:3],
    "x*y*(1 + (1 - x)*(1 - y))",
    "x*y*(1 - (1 - x)*(1 - y))",
    "x*y*(1 + x*(1 - x)*(1 - y))",
)
_COPULAS += (_TNORMS[5], "(Min(x, y) + Max(x + y - 1, 0))/2", *_SHUFFLES, *_TNORMS[10:12])
_UNINORMS = (
    "Piecewise((Max(x, y), (x >= 1/2) & (y >= 1/2)), (Min(x, y), True))",
    "Piecewise((Min(x, y), x + y <= 1), (Max(x, y), True))",
    "Piecewise((0, Eq(x, 0) | Eq(y, 0)), (x*y/(x*y + (1 - x)*(1 - y)), True))",
    "Piecewise((2*x*y, (x <= 1/2) & (y <= 1/2)), (Max(x, y), True))",
)
_NULLNORMS = ("Max(Min(x, y), Min(Max(x, y), 1/2))", "Max(x*y, Min(x + y - x*y, 1/2))")
_OVERLAPS = ("x*y", "Min(x, y)", "x**2*y**2", "sqrt(x*y)", "Min(x, y)*Max(x, y)**2", _TNORMS[5])
_IMPLICATIONS = (
    "Min(1, 1 - x + y)",
    "Piecewise((1, x <= y), (y, True))",
    "Max(1 - x, y)",
    "1 - x + x*y",
    "Piecewise((1, x <= y), (y/x, True))",
    "Piecewise((1, x <= y), (0, True))",
    "Piecewise((1, x < 1), (y, True))",
    "Piecewise((1, x <= y), (Max(1 - x, y), True))",
    "Piecewise((1, Eq(x, 0) | Eq(y, 1)), (0, True))",
    "Piecewise((0, Eq(x, 1) & Eq(y, 0)), (1, True))",
    "Piecewise((1, Eq(x, 0) | Eq(y, 1)), (y, True))",
    "Piecewise((1 - x, Eq(y, 0)), (y, Eq(x, 1)), (1, True))",
    "1 - x + x*y**2",
    "1 - x*(1 - y)**2",
    "Piecewise((1, Eq(x, 0)), (y*(2 - y), True))",
    "Min(1, 1 - x**2 + y)",
    "Max(1 - x**2, y)",
    "Max((1 - x)/(1 + x), y)",
    "Min(1, (1 - x)/(1 + x) + y)",
    "Min(1, 2 - 2*x + y)",
    "Min(1, (1 - x + 2*y)/(1 + x))",
    "Max((2 - 2*x)/(2 - x), 2*y/(1 + y))",
    "Max((1 - x)/(1 + x), y/(2 - y))",
)
_AUTOMORPHISMS: Texts = ("x", "x**2", "x*(2 - x)", "2*x/(1 + x)", "x/(2 - x)", "x - x**2 + x**3", "x**2*(3 - 2*x)")
_AUTOMORPHISMS += ("Min(2*x, (1 + x)/2)", "Max(x/2, 2*x - 1)", "Min(x, Max(x/4 + 1/4, 2*x - 1))", "x**4")
_INCREASING = (*_AUTOMORPHISMS[:2], "(1 + x)/2", "2*x", "x/2", "1 + x", "x - 1", *_AUTOMORPHISMS[2:], "(1 + x**2)/2")
_NEGATIONS: Texts = ("1 - x", "1 - x**2", "Piecewise((1, Eq(x, 0)), (0, True))", "Piecewise((0, Eq(x, 1)), (1, True))")
_NEGATIONS += ("(1 - x)**2", "(1 - x)/(1 + x)", "(2 - 2*x)/(2 - x)", "Max(1 - 2*x, 0)", "Min(2 - 2*x, 1)")
_FUNCTIONS = ("0", "1", "x", "y", "1/2", "1 - x", "1 - y", "(x + y)/2", "Abs(x - y)", "Max(x, y)", *_TNORMS[:3])

# F is the operator that is changed, and R its reciprocal F(1 - y, 1 - x). A change may leave the class.
_F, _R = var("F"), var("R")
_OF_IMPLICATIONS = (
    "R",
    "F**2",
    "F*(2 - F)",
    "Max(F, R)",
    "Min(F, R)",
    "Max(F, y)",
    "Max(F, 1 - x)",
    "Piecewise((1, x <= y), (F, True))",
    "Piecewise((y, Eq(x, 1)), (F, True))",
    "Piecewise((1 - x, Eq(y, 0)), (F, True))",
    "Piecewise((1, Eq(x, 0) | Eq(y, 1)), (F/2, True))",
    "Piecewise((1, x <= y), (F/2, True))",
    "Piecewise((F, Eq(x, 1) | Eq(y, 0)), ((1 + F)/2, True))",
    "Piecewise((1, Eq(x, 0)), (0, Eq(y, 0)), (F, True))",
    "Piecewise((1, Eq(y, 1)), (0, Eq(x, 1)), (F, True))",
)
_OF_OTHERS = ("F**2", "F*(2 - F)", "Piecewise((Min(x, y), Eq(x, 1) | Eq(y, 1)), (F/2, True))", "(F + x*y)/2")


def _read(texts: Texts) -> list[Term]:
    return list(map(read_number, texts))


def _mirrored(formula: Term) -> Term:
    """A formula in 1 - x and 1 - y, with its simplest guards put back in x and y."""
    pairs = [(1 - X, X), (1 - Y, Y), (ZERO, ONE), (ONE, ZERO)]
    guards = {
        make(op, a, b): make(op, d, c) for (a, c), (b, d) in itertools.permutations(pairs, 2) for op in ("lt", "le")
    }
    return tidy(replace(formula, guards | {eq(a, b): eq(c, d) for (a, c), (b, d) in itertools.permutations(pairs, 2)}))


@cache
def familiar(kind: str) -> list[Term]:
    """The simplest first."""
    tconorms: Texts = (
        "Max(x, y)",
        "x + y - x*y",
        "Min(x + y, 1)",
        "Piecewise((Max(x, y), Eq(x, 0) | Eq(y, 0)), (1, True))",
    )
    tconorms += ("Piecewise((Max(x, y), x + y < 1), (1, True))", "(x + y)/(1 + x*y)")
    disjunctive: Texts = ("Piecewise((Min(x, y), (x <= 1/2) & (y <= 1/2)), (Max(x, y), True))",)
    disjunctive += ("Piecewise((1, Eq(x, 1) | Eq(y, 1)), (x*y/(x*y + (1 - x)*(1 - y)), True))",)
    texts = {
        "tnorm": _TNORMS,
        "tconorm": tconorms,
        "implication": _IMPLICATIONS,
        "negation": _NEGATIONS,
        "copula": _COPULAS,
        "quasicopula": (*_COPULAS, "Max(x + y - 1, 0, Min(x, y, x + y - 2/3, 1/3))"),
        "uninorm": (*_UNINORMS[:2], *disjunctive, *_UNINORMS[2:], *_TNORMS[:3], *tconorms[:3]),
        "nullnorm": (*_NULLNORMS, *_TNORMS[:3], *tconorms[:3]),
        "overlap": _OVERLAPS,
        "grouping": (*tconorms[:2], "1 - (1 - x)**2*(1 - y)**2", "1 - sqrt((1 - x)*(1 - y))"),
        "function": (*_FUNCTIONS, *_IMPLICATIONS),
        "automorphism": _AUTOMORPHISMS,
        "increasing": _INCREASING,
        "decreasing": (*_NEGATIONS[:2], "2 - x", "2 - 2*x", "1 - x/2", "-x", *_NEGATIONS[4:7], "1 - x + x**2 - x**3"),
        "strict_generator": ("-log(x)", "(1 - x)/x", "log((2 - x)/x)", "log(x)**2", "(1 - x)**2/x", "-log(x*(2 - x))"),
    }
    return _read(texts[kind])


def changed(formula: Term, kind: str) -> Iterator[Term]:
    """With one guard made strict or weak, or put through one of the changes."""
    for guard in (t for t in subterms(formula) if t.op in ("lt", "le")):
        yield replace(formula, {guard: make("lt" if guard.op == "le" else "le", *guard.args)})
    if CLASSES[kind].arity == 2 and kind not in ("implication", "function"):
        yield from (apply(formula, Y, X), _mirrored(1 - apply(formula, 1 - X, 1 - Y)))
    changes = _OF_IMPLICATIONS if kind in ("implication", "function") else _OF_OTHERS[: 2 * CLASSES[kind].arity]
    reciprocal = _mirrored(apply(formula, 1 - Y, 1 - X))
    for change in _read(changes):
        *first, (last, _) = pieces_of(change)
        if formula.op == "piecewise" and "R" not in change.variables:  # piece by piece reads better
            change = piecewise(*first, *((replace(last, {_F: value}), guard) for value, guard in formula.pieces))
        yield tidy(replace(change, {_F: formula, _R: reciprocal}))
