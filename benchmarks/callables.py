"""Time exported callables against hand-written NumPy with the same range check.

    python benchmarks/callables.py

Prints two Markdown tables. Times are nanoseconds a point on 1,000,000 uniform points, the best of 9 alternating runs.
"""

import time

import numpy as np

from opcheck.notation.read.parser import parse
from opcheck.numeric.pair import make_pair

POINTS, RUNS = 1_000_000, 9
OFF_AXES = "Piecewise((0, Eq(x, 0) | Eq(y, 0)), ({}, True))"

ORDINARY = {
    "product": ("x*y", lambda x, y: x * y),
    "minimum": ("Min(x, y)", np.minimum),
    "Łukasiewicz": ("Max(x + y - 1, 0)", lambda x, y: np.maximum(x + y - 1, 0)),
    "x*y**2": ("x*y**2", lambda x, y: x * y**2),
    "x*y**(5/2)": ("x*y**(5/2)", lambda x, y: x * y**2.5),
    "nilpotent minimum": ("Min(x, y) if x + y > 1 else 0", lambda x, y: np.where(x + y > 1, np.minimum(x, y), 0)),
    "Gödel implication": ("1 if x <= y else y", lambda x, y: np.where(x <= y, 1, y)),
    "Goguen implication": ("1 if x <= y else y/x", lambda x, y: np.where(x <= y, 1, y / x)),
    "Yager implication": ("1 if x == 0 else y**x", lambda x, y: y**x),
    "Hamacher 3": ("x*y/(3 - 2*(x + y - x*y))", lambda x, y: x * y / (3 - 2 * (x + y - x * y))),
    "Hamacher 0": (OFF_AXES.format("x*y/(x + y - x*y)"), lambda x, y: np.where(x + y > 0, x * y / (x + y - x * y), 0)),
    "k-Hamacher 3 implication": (
        "1 if x <= y/(3 - 2*y) else 3*y/(3*x + 2*(1 - x)*y)",
        lambda x, y: np.where(x <= y / (3 - 2 * y), 1, 3 * y / (3 * x + 2 * (1 - x) * y)),
    ),
    "Frank 2": ("log(1 + (2**x - 1)*(2**y - 1))/log(2)", lambda x, y: np.log2(1 + (2**x - 1) * (2**y - 1))),
    "Yager 2": (
        "Max(0, 1 - sqrt((1 - x)**2 + (1 - y)**2))",
        lambda x, y: np.maximum(0, 1 - np.sqrt((1 - x) ** 2 + (1 - y) ** 2)),
    ),
    "Yager 2 residuum": (
        "1 if x <= y else 1 - sqrt((1 - y)**2 - (1 - x)**2)",
        lambda x, y: np.where(x <= y, 1, 1 - np.sqrt((1 - y) ** 2 - (1 - x) ** 2)),
    ),
    "Aczél-Alsina 2": (
        OFF_AXES.format("exp(-sqrt(log(x)**2 + log(y)**2))"),
        lambda x, y: np.exp(-np.sqrt(np.log(x) ** 2 + np.log(y) ** 2)),
    ),
    "Schweizer-Sklar 2": ("sqrt(Max(x**2 + y**2 - 1, 0))", lambda x, y: np.sqrt(np.maximum(x**2 + y**2 - 1, 0))),
    "Schweizer-Sklar 5": ("Max(x**5 + y**5 - 1, 0)**(1/5)", lambda x, y: np.maximum(x**5 + y**5 - 1, 0) ** 0.2),
    "Schweizer-Sklar -10": (
        OFF_AXES.format("(x**-10 + y**-10 - 1)**(-1/10)"),
        lambda x, y: (x**-10 + y**-10 - 1) ** -0.1,
    ),
    "its GMP with the k-implication": (
        OFF_AXES.format("x if x <= exp((1 - y**-10)/10) else (x**-10 + y**-10 - 1 + 10*log(x))**(-1/10)"),
        lambda x, y: np.where(x <= np.exp((1 - y**-10) / 10), x, (x**-10 + y**-10 - 1 + 10 * np.log(x)) ** -0.1),
    ),
}

# Typed straight into NumPy, these overflow or cancel, so there is nothing to compare with.
HARD = {
    "Dombi 1000": OFF_AXES.format("1/(1 + (((1 - x)/x)**1000 + ((1 - y)/y)**1000)**(1/1000))"),
    "Frank exp(-80)": "log(1 + (exp(-80*x) - 1)*(exp(-80*y) - 1)/(exp(-80) - 1))/(-80)",
    "Yager 200": "Max(0, 1 - ((1 - x)**200 + (1 - y)**200)**(1/200))",
    "Aczél-Alsina 500": OFF_AXES.format("exp(-(log(x)**500 + log(y)**500)**(1/500))"),
    "Schweizer-Sklar -200": OFF_AXES.format("(x**-200 + y**-200 - 1)**(-1/200)"),
    "Schweizer-Sklar 1e-9": "Max(x**1e-9 + y**1e-9 - 1, 0)**1e9",
}


def exported(formula):
    term = parse(formula)
    return make_pair(term, term, term, verdict="unknown").tnorm


def with_range_check(expression):
    def function(x, y):
        if not (x.min() >= 0 and x.max() <= 1 and y.min() >= 0 and y.max() <= 1):
            raise ValueError("outside [0, 1]")
        with np.errstate(all="ignore"):
            return expression(x, y)

    return function


def nanoseconds(functions, x, y):
    times = np.empty((RUNS, len(functions)))
    for run, column in np.ndindex(times.shape):
        start = time.perf_counter()
        functions[column](x, y)
        times[run, column] = time.perf_counter() - start
    return times.min(axis=0) / x.size * 1e9


def main():
    x, y = np.random.default_rng(0).random((2, POINTS))
    print("| formula | opcheck | by hand | ratio |\n|---|--:|--:|--:|")
    for name, (formula, expression) in ORDINARY.items():
        functions = exported(formula), with_range_check(expression)
        np.testing.assert_allclose(*(function(x, y) for function in functions), rtol=0, atol=1e-8)
        ours, theirs = nanoseconds(functions, x, y)
        print(f"| `{name}` | {ours:.1f} | {theirs:.1f} | {ours / theirs:.2f} |", flush=True)
    print("\n| formula | opcheck |\n|---|--:|")
    for name, formula in HARD.items():
        print(f"| {name} | {nanoseconds([exported(formula)], x, y)[0]:.0f} |", flush=True)


if __name__ == "__main__":
    main()
