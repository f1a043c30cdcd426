"""Count the exact conditions that opcheck and QEPCAD B each find in the same time.

    python benchmarks/conditions.py [FILE.jsonl] [--tool NAME]... [--timeout SECONDS] [--only REGEX]

A line of the file has `id`, `claim`, `let` and `where`. The default is conditions.jsonl, beside this script.
QEPCAD (Debian's `qepcad`) gets the claim with its cases written out and its denominators cleared, and the range as
an assumption. It gives no proof, and can't read a power whose exponent is no whole number.
"""

import argparse
import json
import os
import re
import signal
import statistics
import subprocess
import time
from pathlib import Path

import opcheck
from opcheck.catalogue.claims import resolve_claim
from opcheck.catalogue.options import Options
from opcheck.symbolic.pieces import outermost, split
from opcheck.symbolic.polynomials import Polynomials
from opcheck.verifier.term import COMPARISONS, ONE, Term, all_of, any_of, implies, make, negate

_SYMBOLS = {"lt": "<", "le": "<=", "eq": "=", "ne": "/=", "and": " /\\ ", "or": " \\/ "}
_CELLS = "+N100000000"  # words of memory; the default runs out within seconds


def quotient(term: Term) -> tuple[Term, Term]:
    if term.op in ("num", "var"):
        return term, ONE
    if term.op not in ("add", "mul", "neg", "div", "pow") or (term.op == "pow" and not term.args[1].is_integer):
        raise ValueError(f"{term} is no rational function")
    (a, b), *others = map(quotient, term.args)
    if term.op == "pow":
        power = term.args[1].value
        return (a**power, b**power) if power >= 0 else (b**-power, a**-power)
    for c, d in others:
        a, b = (a * d + c * b, b * d) if term.op == "add" else (a * c, b * d) if term.op == "mul" else (a * d, b * c)
    return (-a if term.op == "neg" else a), b


def tarski(condition: Term) -> str:
    """In QEPCAD's notation. A comparison with a denominator of 0 may come out either way: the claim excludes that."""
    if condition.op in ("and", "or"):
        return f"[{_SYMBOLS[condition.op].join(map(tarski, condition.args))}]"
    if condition.op not in COMPARISONS:
        return tarski(negate(*condition.args)) if condition.args else f"[0 {'=' if condition.op == 'true' else '/='} 0]"
    if switch := outermost(condition):
        return tarski(any_of(*(all_of(guard, case) for case, guard in split(condition, switch))))
    top, bottom = quotient(make("add", condition.args[0], -condition.args[1]))
    ring = Polynomials([top, bottom])
    shared = ring.of(top).gcd(ring.of(bottom))
    content, factors = (ring.of(top) / shared * (ring.of(bottom) / shared)).factor()
    text = " ".join(f"({ring.term(factor)})^{power}" for factor, power in factors) or str(int(bool(content)))
    return f"[{'-' * (content < 0)}{text.replace('**', '^').replace('*', ' ')} {_SYMBOLS[condition.op]} 0]"


def by_qepcad(case: dict, timeout: float) -> str:
    claim = resolve_claim(case["claim"], case["let"], Options(case["where"])).claim("claim")
    bounds = all_of(*(c for c in claim.domain if c not in claim.range))
    try:
        formula, assumption = tarski(implies(bounds, claim.statement)), tarski(all_of(*claim.range))
    except ValueError:
        return "can't read it"
    variables, quantifiers = (
        ",".join((*claim.parameters, *claim.variables)),
        "".join(f"(A {v})" for v in claim.variables),
    )
    script = f"[case]\n({variables})\n{len(claim.parameters)}\n{quantifiers}[{formula}].\nassume {assumption}\nfinish\n"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(["qepcad", "-noecho", _CELLS], text=True, start_new_session=True, **pipes) as process:
        try:
            output = process.communicate(script, timeout)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return "out of time"
    if "An equivalent quantifier-free formula" in output:
        return "settled"
    return "failed: " + " ".join(re.findall(r"(?:Reason for the failure|Error).*", output))[:80]


def by_opcheck(case: dict, timeout: float) -> str:
    region = opcheck.region(claim=case["claim"], let=case["let"], where=case["where"], timeout=timeout, progress=False)
    return "settled" if region.verdict == "proved" else "in part"


def main() -> None:
    tools = {"opcheck": by_opcheck, "qepcad": by_qepcad}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", nargs="?", type=Path, default=Path(__file__).with_suffix(".jsonl"))
    parser.add_argument("--tool", action="append", choices=tools)
    parser.add_argument("--timeout", type=float, default=60)
    parser.add_argument("--only", default="")
    options = parser.parse_args()
    cases = [json.loads(line) for line in options.file.read_text(encoding="utf-8").splitlines()]
    cases = [case for case in cases if re.search(options.only, case["id"])]
    for name in options.tool or tools:
        seconds = []
        for case in cases:
            start, outcome = time.perf_counter(), tools[name](case, options.timeout)
            if outcome == "settled":
                seconds.append(time.perf_counter() - start)
            else:
                print(f"  {name}, {case['id']}: {outcome}", flush=True)
        print(
            f"{name}: {len(seconds)} of {len(cases)} settled, in a median of {statistics.median(seconds or [0]):.1f} s"
        )


if __name__ == "__main__":
    main()
