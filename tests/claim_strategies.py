"""Hypothesis strategies for claims that are nearly true: adequate pairs, and small mutations of them."""

from fractions import Fraction

from hypothesis import strategies as st

from opcheck.notation.read.parser import parse, parse_condition
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import TRUE, X, Y, eq, make, num, piecewise

_LUKASIEWICZ = "Max(x + y - 1, 0)"
_GOGUEN = "1 if x <= y else y/x"
_PAIRS = [
    ("Min(x, y)", "1 if x <= y else y"),
    ("x*y", _GOGUEN),
    (_LUKASIEWICZ, "Min(1, 1 - x + y)"),
    (_LUKASIEWICZ, "1 - x + x*y**p", "p >= 1"),
    (_LUKASIEWICZ, "1 - x + x*(exp(y) - 1)/(E - 1)"),
    (_LUKASIEWICZ, "1 - x + x*(1 - cos(pi*y/2))"),
    (_LUKASIEWICZ, "1 - x + x*2*asin(y)/pi"),
    (_LUKASIEWICZ, "1 - x + x*(1 - log(2 - y)/log(2))"),
    (_LUKASIEWICZ, "1 - x + x*tan(pi*y/4)"),
    ("x*y", "1 if x == 0 else y**(1/x)"),
    ("x*y", "1 if x <= y else (y/x)**p", "p >= 1"),
    ("Min(x, y) if x + y > 1 else 0", "1 if x <= y else Max(1 - x, y)"),
    ("0 if x + y == 0 else x*y/(x + y - x*y)", "1 if x <= y else x*y/(x - y + x*y)"),
    ("x*y/(p + (1 - p)*(x + y - x*y))", "1 if x <= y else y*(p + (1 - p)*x)/(x - (1 - p)*y*(1 - x))", "p > 0"),
    ("Max(x**p + y**p - 1, 0)**(1/p)", "Min(1, 1 - x**p + y**p)**(1/p)", "p > 0"),
    ("sqrt(Max(x**2 + y**2 - 1, 0))", "sqrt(Min(1, 1 - x**2 + y**2))"),
    (
        "Max(1 - ((1 - x)**p + (1 - y)**p)**(1/p), 0)",
        "1 if x <= y else 1 - ((1 - y)**p - (1 - x)**p)**(1/p)",
        "p > 0",
    ),
    (
        "log(1 + (p**x - 1)*(p**y - 1)/(p - 1))/log(p)",
        "1 if x <= y else log(1 + (p - 1)*(p**y - 1)/(p**x - 1))/log(p)",
        "p > 1",
    ),
    (
        "0 if x*y == 0 else exp(-sqrt(log(x)**2 + log(y)**2))",
        "1 if x <= y else 0 if y == 0 else exp(-sqrt(log(y)**2 - log(x)**2))",
    ),
    ("2*asin(sin(pi*x/2)*sin(pi*y/2))/pi", "1 if x <= y else 2*asin(sin(pi*y/2)/sin(pi*x/2))/pi"),
    ("4*atan(tan(pi*x/4)*tan(pi*y/4))/pi", "1 if x <= y else 4*atan(tan(pi*y/4)/tan(pi*x/4))/pi"),
]
PAIRS = [
    Problem({"tnorm": parse(tnorm), "implication": parse(implication)}, tuple(map(parse_condition, where)))
    for tnorm, implication, *where in _PAIRS
]

TINY = Fraction(1, 10**12)
_NUDGES = st.sampled_from([sign * size for size in (TINY, TINY, Fraction(1, 100), Fraction(1)) for sign in (1, -1)])
_PLACES = st.sampled_from([num(0), num(1), num(Fraction(1, 2)), Y])
_SWAPS = {
    "lt": ["le"], "le": ["lt"], "eq": ["ne", "le", "lt"], "min": ["max", "mul"], "max": ["min", "add"],
    "add": ["max", "mul"], "mul": ["min", "add"], "div": ["mul", "pow"], "pow": ["mul", "div"], "neg": ["abs"],
    "exp": ["cos"], "log": ["atan"], "sin": ["tanh", "cos"], "cos": ["sin"], "tan": ["sin"], "asin": ["acos", "atan"],
    "atan": ["tanh", "asin"],
}  # fmt: skip


def _paths(term):
    if term is not TRUE:
        yield ()
    for index, argument in enumerate(term.args):
        yield from ((index, *path) for path in _paths(argument))


def _changed(term, path, change):
    if not path:
        return change(term)
    return make(term.op, *(_changed(a, path[1:], change) if i == path[0] else a for i, a in enumerate(term.args)))


@st.composite
def _variant(draw, term):
    options = [make(op, *term.args) for op in _SWAPS.get(term.op, ())]
    if term.is_condition:
        return draw(st.sampled_from([*options, make(term.op, *reversed(term.args))]))
    nudge, place = draw(_NUDGES), draw(_PLACES)
    options += [term + nudge] * (4 if term.op == "num" else 1)
    options += [
        term * (1 + nudge),
        term ** (1 + nudge),
        term + nudge * X * (1 - X) * Y * (1 - Y),  # a fault that leaves the edges alone
        piecewise((term + nudge, eq(X, place)), (term, TRUE)),  # a jump along a line
        term * (X - place) / (X - place),  # a hole along a line
        make("abs", term),
        (term**2) ** Fraction(1, 2),
        make("exp", make("log", term)),
    ]
    return draw(st.sampled_from(options))


@st.composite
def changed_somewhere(draw, formula):
    return _changed(formula, draw(st.sampled_from(list(_paths(formula)))), lambda term: draw(_variant(term)))


@st.composite
def mutants(draw, problem):
    """The pair with one subterm changed, or with a wider range."""
    if problem.where and draw(st.integers(0, 3)) == 3:
        bound, parameter = problem.where[0].args
        wider = make(draw(st.sampled_from(["le", "lt"])), bound.value - draw(st.sampled_from([0, TINY, 1])), parameter)
        return Problem(problem.formulas, (wider,))
    kind = draw(st.sampled_from(["implication", "tnorm"]))
    formula = draw(changed_somewhere(problem.formulas[kind]))
    return Problem({**problem.formulas, kind: formula}, problem.where)
