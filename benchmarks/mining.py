"""The miner's speed against a plain NumPy miner, and its time and memory on a very long table.

python benchmarks/mining.py [scale] [speed]
python benchmarks/mining.py [scale] --against CHECKOUT [--table FILE:SUPPORT ...] [--rounds N]

The second form times this checkout and another in turns, on the given CSV files and on a wide and a tall table.
`scale` prints the Markdown table of docs/benchmarks.md.
"""

from __future__ import annotations

import argparse
import importlib
import math
import multiprocessing
import os
import resource
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import opcheck

Operator = Callable[[np.ndarray, np.ndarray], np.ndarray]
CONFIDENCE, LENGTH, ROUNDING = 0.8, 3, 1e-12


def hamacher(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a * b / (2 - a - b + a * b)


# The operands to certify, and the t-norm and GMP as one would type them into NumPy.
PAIRS: dict[tuple[str, str], tuple[Operator, Operator]] = {
    ("product", "i_y"): (np.multiply, np.multiply),
    ("minimum", "godel"): (np.minimum, np.minimum),
    ("lukasiewicz", "i_p:2"): (lambda a, b: np.maximum(a + b - 1, 0), lambda a, c: a * c * c),
    ("hamacher:2", "i_y"): (hamacher, hamacher),
}
TABLES = [(1_000, 20, 0.08), (20_000, 12, 0.03), (40_000, 60, 0.25), (200_000, 24, 0.2)]  # rows, columns, support


def synthetic(rows: int, columns: int) -> pd.DataFrame:
    """Each column is one of five hidden causes plus noise, so that there are rules to find."""
    random = np.random.default_rng(7)
    causes = random.standard_normal((5, rows))
    noise = np.linspace(0.15, 0.9, columns)
    return pd.DataFrame({f"c{k}": causes[k % 5] + noise[k] * random.standard_normal(rows) for k in range(columns)})


def plain_count(table: pd.DataFrame, tnorm: Operator, gmp: Operator, support: float) -> int:
    """Count the rules depth first, with one NumPy expression per candidate and pruning by support."""
    items = [
        (column, np.interp(values, peaks, heights))
        for column, values in enumerate(table.to_numpy().T)
        for peaks in [np.quantile(values, [0.25, 0.5, 0.75])]
        for heights in np.eye(3)
    ]
    items = [item for item in items if item[1].mean() >= support - ROUNDING]

    def count(truth: np.ndarray, column: int, consequents: list[tuple[int, np.ndarray]], room: int) -> int:
        if (coverage := truth.mean()) < support - ROUNDING:
            return 0
        scored = [(item, gmp(truth, item[1]).mean()) for item in consequents if item[0] != column]
        reachable = [item for item, score in scored if score >= support - ROUNDING]
        found = sum(score >= max(support, CONFIDENCE * coverage) - ROUNDING for _, score in scored)
        later = [item for item in items if item[0] > column] if room and reachable else []
        return found + sum(count(tnorm(truth, degrees), other, reachable, room - 1) for other, degrees in later)

    return sum(count(degrees, column, items, LENGTH - 1) for column, degrees in items)


def mined_count(table: pd.DataFrame, pair: opcheck.Pair, support: float) -> int:
    return len(opcheck.mine(table, pair, min_support=support, progress=False))


def timed(work: Callable[[], int], repeats: int = 2) -> tuple[float, float, int]:
    """The wall and CPU seconds of the quickest run, and its result."""
    runs = []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        result = work()
        runs.append((time.perf_counter() - wall, time.process_time() - cpu, result))
    return min(runs)


def speed() -> bool:
    pairs = {operands: opcheck.certify(*operands).export() for operands in PAIRS}
    print(f"{'table':14}{'pair':22}{'rules':>8}{'opcheck s':>11}{'(CPU)':>8}{'plain s':>9}{'ratio':>7}")
    ratios = []
    for rows, columns, support in TABLES:
        table = synthetic(rows, columns)
        for operands, pair in pairs.items():
            wall, cpu, rules = timed(partial(mined_count, table, pair, support))
            plain, _, expected = timed(partial(plain_count, table, *PAIRS[operands], support))
            if rules != expected:
                sys.exit(f"{operands}: opcheck found {rules} rules and the plain miner {expected}")
            ratios.append(plain / wall)
            names = f"{f'{rows} x {columns}':14}{', '.join(operands):22}"
            print(f"{names}{rules:8}{wall:11.3f}{cpu:8.3f}{plain:9.3f}{ratios[-1]:7.1f}", flush=True)
    mean = math.prod(ratios) ** (1 / len(ratios))
    print(f"{mean:.1f} times the plain miner's speed (geometric mean), {min(ratios):.1f} at worst")
    return mean >= 3 and min(ratios) >= 1


def _row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def _heading(*names: str) -> None:
    print()
    _row(*names)
    print("|" + "---|" * len(names))


def _use(checkout: Path) -> None:
    """In a new process, swap the package for that of the checkout."""
    global opcheck
    for name in [name for name in sys.modules if name.partition(".")[0] == "opcheck"]:
        del sys.modules[name]
    sys.path.insert(0, str(checkout))
    os.chdir(checkout)
    os.environ["PYTHONPATH"] = str(checkout)  # for the prover's own processes
    opcheck = importlib.import_module("opcheck")
    if not Path(opcheck.__file__).is_relative_to(checkout):
        raise RuntimeError(f"{checkout} holds no opcheck")


@cache
def _pair(operands: tuple[str, str]) -> opcheck.Pair:
    return opcheck.certify(*operands).export()


def _turn(table: pd.DataFrame, operands: tuple[str, str], support: float, repeats: int) -> tuple[float, float, int]:
    warnings.simplefilter("ignore", opcheck.OpcheckNotice)
    return timed(partial(mined_count, table, _pair(operands), support), repeats)


def against(other: Path, files: list[str], rounds: int) -> bool:
    """Each checkout has a process of its own, and they take turns, so that a change in the load meets both."""
    tables = {
        Path(path).stem: (pd.read_csv(path), float(support)) for path, support in (f.rsplit(":", 1) for f in files)
    }
    tables |= {f"{rows:,} × {columns}": (synthetic(rows, columns), support) for rows, columns, support in TABLES[2:]}
    context, holds = multiprocessing.get_context("spawn"), True
    _heading("table", "support", "pair", "rules", "other, ms", "this, ms", "times as fast", "in CPU time")
    with (
        ProcessPoolExecutor(1, context, _use, (Path(__file__).resolve().parents[1],)) as ours,
        ProcessPoolExecutor(1, context, _use, (other.resolve(),)) as theirs,
    ):
        for (name, (table, support)), operands in product(tables.items(), PAIRS):
            job = partial(_turn, table, operands, support, 10 if len(table) < 5000 else 1)
            turns = [[pool.submit(job).result() for pool in (ours, theirs)] for _ in range(rounds)]
            (wall, cpu, rules), (other_wall, other_cpu, expected) = map(min, zip(*turns, strict=True))
            if rules != expected:
                sys.exit(f"{name}, {operands}: this checkout found {rules} rules and the other {expected}")
            holds &= wall <= other_wall
            times = (
                f"{other_wall * 1e3:,.0f}",
                f"{wall * 1e3:,.0f}",
                f"{other_wall / wall:.1f}",
                f"{other_cpu / cpu:.1f}",
            )
            _row(name, support, f"`{' '.join(operands)}`", f"{rules:,}", *times)
    return holds


def _long_run(pair: opcheck.Pair, rows: int, repeats: int) -> tuple[float, float]:
    wall, _, _ = timed(partial(mined_count, synthetic(rows, 24), pair, 0.2), repeats)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return wall, peak / 1e9


def scale(rounds: int) -> bool:
    """Each size runs in a process of its own, so that the peak is that of the table and its search."""
    holds = True
    _heading("pair", "200,000 × 24, s", "2,000,000 × 24, s", "peak memory, GB")
    for operands in list(PAIRS)[:2]:
        pair, runs = opcheck.certify(*operands).export(), []
        for rows in (200_000, 2_000_000):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                runs.append(pool.submit(_long_run, pair, rows, min(rounds, 3)).result())
        (short, _), (long, peak) = runs
        _row(f"`{' '.join(operands)}`", f"{short:.2f}", f"{long:.2f}", f"{peak:.2f}")
        holds &= long <= 12 * short and peak < 2
    return holds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="*", help="speed, scale or, by default, both")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="time another checkout beside this one")
    parser.add_argument("--table", action="append", default=[], metavar="FILE:SUPPORT", help="a further table for that")
    parser.add_argument("--rounds", type=int, default=5, help="turns for each checkout; the quickest counts")
    arguments = parser.parse_args()
    # In this order: a child process inherits its parent's peak memory.
    suites: dict[str, Callable[[], bool]] = {"scale": partial(scale, arguments.rounds), "speed": speed}
    chosen = arguments.suites or ([] if arguments.against else list(suites))
    if not set(chosen) <= set(suites):
        parser.error("the suites are speed and scale")
    results = [suite() for name, suite in suites.items() if name in chosen]
    if arguments.against:
        results.append(against(arguments.against, arguments.table, arguments.rounds))
    sys.exit(not all(results))
