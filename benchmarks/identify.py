"""How much of the catalogue `identify` recognises in disguise, and how long it takes.

python benchmarks/identify.py disguises [KIND...]   each entry expanded, factored and with its cases reordered
python benchmarks/identify.py commands              the command on the catalogue's implications, each in a new process
python benchmarks/identify.py larger                the screening, and `register`, with ten times the implications
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path

import opcheck
from opcheck.catalogue.known import equation, find_matches, plainest_equal
from opcheck.catalogue.names import KINDS
from opcheck.catalogue.options import Options
from opcheck.catalogue.resolve import resolve
from opcheck.engine.clock import clock_for
from opcheck.engine.decisions import Decider
from opcheck.notation.read.parser import parse
from opcheck.verifier.term import FALSE, TRUE

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from disguises import DISGUISES


def disguises(*kinds):
    tried = missed = 0
    for entry in (entry for kind in kinds or KINDS for entry in opcheck.operators(kind)):
        for given in dict.fromkeys([entry.at(**entry.typical), entry]):
            for how, disguise in DISGUISES.items():
                problem = resolve({entry.kind: str(disguise(parse(given.formula)))}, Options(given.where))
                if Decider(clock_for(60)).glance(equation(problem, parse(given.formula))).verdict == "refuted":
                    print(entry.kind, given.name, how, "is another function: SymPy has changed its domain")
                    continue
                matches = find_matches(problem, [entry], Decider(clock_for(60))) or []
                tried += 1
                if not any((m.verdict, m.members, m.exception) == ("proved", TRUE, FALSE) for m in matches):
                    missed += 1
                    print(entry.kind, given.name, how, [(m.name, m.verdict, m.members, m.exception) for m in matches])
    print(f"{tried - missed} of {tried} recognised")


def commands():
    seconds = []
    for entry in opcheck.operators("implication"):
        words = ["identify", "implication", "--", entry.at(**entry.typical).formula]
        start = time.perf_counter()
        status = subprocess.run([sys.executable, "-m", "opcheck", *words], capture_output=True).returncode
        seconds.append(time.perf_counter() - start)
        print(f"{entry.name:30} {seconds[-1]:5.1f} s  {'open' * bool(status)}", flush=True)
    print(f"median {statistics.median(seconds):.1f} s, longest {max(seconds):.1f} s")


def larger():
    entries = opcheck.operators("implication")
    powers = [replace(e, name=f"{e.name}_{k}", formula=f"({e.formula})**{k}") for k in range(2, 11) for e in entries]
    for catalogue in (entries[:1], entries, entries + powers):  # the first starts the workers
        start = time.perf_counter()
        plainest_equal(resolve({"implication": "(1 - x + 2*x*y)/(1 + x)"}), catalogue, clock_for(60))
        print(f"{len(catalogue)} entries: {time.perf_counter() - start:.2f} s")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        start = time.perf_counter()
        opcheck.register("implication", "mine", "1 - x*(1 - y)", folder=os.fspath(folder))
        print(f"register: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    {"disguises": disguises, "commands": commands, "larger": larger}[sys.argv[1]](*sys.argv[2:])
