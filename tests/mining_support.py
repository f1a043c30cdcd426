"""Pairs, tables and an exhaustive miner written straight from the definitions, for the miner's tests."""

import math
from functools import cache, reduce
from itertools import combinations

import numpy as np
import pandas as pd
from sklearn.datasets import load_breast_cancer, load_iris

from opcheck.notation.read.parser import parse
from opcheck.numeric.pair import make_pair
from opcheck.tables.frames import load_table
from opcheck.tables.options import ReadOptions

LUKASIEWICZ = "Max(x + y - 1, 0)"
GODEL = "1 if x <= y else y"
FORMULAS = {
    "product": ("x*y", "1 if x == 0 or y == 1 else y", "x*y"),
    "minimum": ("Min(x, y)", GODEL, "Min(x, y)"),
    "lukasiewicz": (LUKASIEWICZ, "Min(1, 1 - x + y)", "Min(x, y)"),
    "square": (LUKASIEWICZ, "1 - x + x*y**2", "x*y**2"),
    "power": (LUKASIEWICZ, "1 - x + x*y**(5/2)", "x*y**(5/2)"),
    "einstein": ("x*y/(2 - x - y + x*y)", "1 if x == 0 or y == 1 else y", "x*y/(2 - x - y + x*y)"),
    "min_square": ("Min(x, y)", "1 if x == 0 else y**2", "Min(x, y**2)"),
    "root": (LUKASIEWICZ, "1 - x + x*y**(1/100)", "x*y**(1/100)"),
    "not_monotone": ("x*y", GODEL, "x if x <= y else x*y"),
    "dienes": ("Min(x, y)", "Max(1 - x, y)", "Min(x, Max(1 - x, y))"),
}
FAILS = {"root": ("TC",), "not_monotone": ("MTC",), "dienes": ("TC", "MTC")}


def _lukasiewicz(a, b):
    return np.maximum(a + b - 1, 0)


def _einstein(a, b):
    return a * b / (1 + (1 - a) * (1 - b))


BY_HAND = {
    "product": (np.multiply, np.multiply),
    "minimum": (np.minimum, np.minimum),
    "lukasiewicz": (_lukasiewicz, np.minimum),
    "square": (_lukasiewicz, lambda a, c: a * c * c),
    "power": (_lukasiewicz, lambda a, c: a * c**2.5),
    "einstein": (_einstein, _einstein),
    "min_square": (np.minimum, lambda a, c: np.minimum(a, c * c)),
    "root": (_lukasiewicz, lambda a, c: a * c**0.01),
    "not_monotone": (np.multiply, lambda a, c: np.where(a <= c, a, a * c)),
    "dienes": (np.minimum, lambda a, c: np.minimum(a, np.maximum(1 - a, c))),
}


@cache
def pair(name, verdict="proved"):
    """Skips the proof, which other tests cover."""
    failed = FAILS.get(name, ())
    return make_pair(*map(parse, FORMULAS[name]), verdict="refuted" if failed else verdict, failed=failed)


def iris():
    data = load_iris()
    table = pd.DataFrame(data.data, columns=["SepalLength", "SepalWidth", "PetalLength", "PetalWidth"])
    return table.assign(Class=[f"Iris-{data.target_names[kind]}" for kind in data.target])


def breast_cancer():
    data = load_breast_cancer()
    return pd.DataFrame(data.data[:, :10].round(3)).assign(Class=data.target)


def related(rows, columns=5, seed=0):
    random = np.random.default_rng(seed)
    common = random.normal(size=rows)
    table = pd.DataFrame({f"v{k}": common + random.normal(size=rows) * (0.2 + 0.3 * k) for k in range(columns)})
    return table.assign(kind=np.where(common > 0.3, "up", np.where(common < -1.5, "rare", "down")))


def memberships(table):
    degrees = {}
    for name, cells in table.items():
        if cells.dtype.kind != "f":
            degrees |= {(name, str(value)): (cells == value).to_numpy(float) for value in cells.dropna().unique()}
            continue
        peaks = cells.quantile([0.25, 0.5, 0.75])
        for label, heights in zip(("Low", "Medium", "High"), np.eye(3), strict=True):
            degrees[name, label] = np.nan_to_num(np.interp(cells, peaks, heights))
    return degrees


def exhaustive(table, name, support, confidence, length, coverage=0.0):
    """Every antecedent with every consequent, with no shortcut."""
    tnorm, gmp = BY_HAND[name]
    degrees, rules = memberships(table), {}
    for items in (items for size in range(1, length + 1) for items in combinations(degrees, size)):
        columns = {column for column, _ in items}
        truth = reduce(tnorm, (degrees[item] for item in items))
        covered = truth.mean()
        if len(columns) < len(items) or covered == 0 or covered < coverage - 1e-12:
            continue
        for item in (item for item in degrees if item[0] not in columns):
            supported = gmp(truth, degrees[item]).mean()
            if supported >= support - 1e-12 and supported / covered >= confidence - 1e-12:
                wracc = supported - covered * degrees[item].mean()
                rules[frozenset(items), item] = (covered, supported, supported / covered, wracc)
    return rules


def read(data, **options):
    columns = load_table(data, ReadOptions(**options), ())
    return {name: [None if pd.isna(cell) else cell for cell in cells] for name, cells in columns.items()}


def by_items(rules):
    measures = ("coverage", "support", "confidence", "wracc")
    return {
        (frozenset(rule["antecedent"].items()), *rule["consequent"].items()): tuple(rule[key] for key in measures)
        for rule in rules
    }


def assert_same(rules, expected):
    found = by_items(rules)
    assert expected and len(found) == len(rules) and found.keys() == expected.keys()
    for rule, measures in found.items():
        assert all(math.isclose(a, b, abs_tol=1e-9) for a, b in zip(measures, expected[rule], strict=True)), rule
