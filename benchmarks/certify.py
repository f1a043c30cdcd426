"""Time whole `certify` and `verify` commands, start-up included, and watch time limits and memory.

    python benchmarks/certify.py [--every N] [--repeatability]

It runs every Nth pair of the catalogue (default 7; 1 runs them all), each family at its typical value. Linux only.
With --repeatability it saves each pair's certificate twice instead, the second time with a longer timeout and beside
six busy loops, and compares the bytes.
"""

import argparse
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import opcheck

LONG_PROOF = ("schweizer_sklar:-3", "k_schweizer_sklar:-8")
HARD = [
    ("frank:2", "gumbel:2"),
    ("Min(x, y)", "Min(1, " + " + ".join(f"sin({k}*x*y + {k})**2/{k * k}" for k in range(1, 200)) + ")"),
    ("x*y*(1 + ((((x + y + 1)**3 + x)**3 + y)**3 + 1)**3*(1 - x)*(1 - y)/10**60)", "goguen"),
]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    left_behind: int
    output: str


def marked(mark: str) -> list[Path]:
    """The command and all its descendants, which inherit its environment."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            found += [process] * (mark.encode() in (process / "environ").read_bytes())
        except OSError:
            continue
    return found


def megabytes_of(processes: list[Path]) -> float:
    pages = 0
    for process in processes:
        try:
            pages += int((process / "statm").read_text().split()[1])
        except OSError:
            continue
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def run(*words: str, watch: bool = False) -> Run:
    mark, peak = f"opcheck-benchmark-{os.getpid()}", 0.0
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        command = subprocess.Popen(
            [sys.executable, "-m", "opcheck", *words], stdout=output, env={**os.environ, "MARK": mark}
        )
        while watch and command.poll() is None:
            peak = max(peak, megabytes_of(marked(mark)))
            time.sleep(0.05)
        command.wait()
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(seconds, peak, len(marked(mark)), output.read())


def differing(pairs: list[tuple[str, str]], folder: Path) -> list[tuple[str, str]]:
    def saved(pair: tuple[str, str], timeout: int) -> bytes:
        run("certify", "--timeout", str(timeout), "-o", str(folder / "certificate.json"), "--", *pair)
        return (folder / "certificate.json").read_bytes()

    first = [saved(pair, 60) for pair in pairs]
    loops = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(6)]
    try:
        return [pair for pair, before in zip(pairs, first, strict=True) if saved(pair, 600) != before]
    finally:
        for loop in loops:
            loop.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--every", type=int, default=7)
    parser.add_argument("--repeatability", action="store_true")
    members = (
        [entry.at(**entry.typical).formula for entry in opcheck.operators(kind)] for kind in ("tnorm", "implication")
    )
    pairs = list(itertools.product(*members))[:: parser.parse_args().every]
    searches, replays, verdicts = [], [], Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        if parser.parse_args().repeatability:
            unlike = differing([*pairs, LONG_PROOF], Path(folder))
            print(f"{len(pairs) + 1} pairs saved twice; {len(unlike)} differ", *unlike, sep="\n")
            return
        saved = str(Path(folder, "certificate.json"))
        for index, pair in enumerate(pairs):
            searches.append(found := run("certify", "--json", "--", *pair))
            verdicts[json.loads(found.output)["verdict"]] += 1
            if index % 3 == 0:
                run("certify", "-o", saved, "--", *pair)
                replays.append((found.seconds, run("verify", saved).seconds))
    times = sorted(each.seconds for each in searches)
    print(f"certify, {len(pairs)} pairs {dict(verdicts)}: median {statistics.median(times):.2f} s,", end=" ")
    print(f"90% within {times[len(times) * 9 // 10]:.2f} s, slowest {times[-1]:.1f} s")
    search, replay = (statistics.median(column) for column in zip(*replays, strict=True))
    quicker = sum(after < before for before, after in replays)
    print(f"verify, {len(replays)} pairs: median {replay:.2f} s against {search:.2f} s; quicker on {quicker}")
    limited = {
        (pair, limit): run("certify", "--timeout", str(limit), "--", *pair, watch=True)
        for pair in HARD
        for limit in (1, 5, 30)
    }
    overrun = max(r.seconds - limit for (_, limit), r in limited.items())
    print(f"hard pairs, {len(limited)} runs: at most {overrun:+.2f} s past the limit,", end=" ")
    print(f"at most {max(r.megabytes for r in limited.values()):.0f} MB in all processes")
    print(f"processes left behind: {sum(each.left_behind for each in (*searches, *limited.values()))}")


if __name__ == "__main__":
    main()
