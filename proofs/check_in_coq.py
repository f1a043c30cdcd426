"""Have Coq check this folder: `python proofs/check_in_coq.py [PART ...]`. It needs coqc, and writes nothing here.

The exit status is 1 if Coq rejects a file, or if a certificate has a property without a theorem.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from functools import cache
from pathlib import Path

import opcheck
from opcheck.api.atlas_members import Member, choose
from opcheck.api.coq_file import coq_file
from opcheck.engine.atlas_cell import decide_axioms, decide_pair
from opcheck.engine.clock import Clock
from opcheck.verifier.claims import Claim
from opcheck.verifier.record import Record

HERE = Path(__file__).resolve().parent
SECONDS = 600  # for writing one file
PAIR_SECONDS = 30  # for deciding one pair of the atlas, as in regenerate.py
COQC = "ulimit -v 4000000; exec coqc -noglob -w -require-in-module Check.v"  # 4 GB, for a runaway script


def is_accepted(text: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Check.v").write_text(text, encoding="utf-8")
        run = subprocess.run(["sh", "-c", COQC], cwd=folder, stderr=subprocess.PIPE, text=True)
    print(run.stderr, end="", file=sys.stderr)
    return run.returncode == 0 and not run.stderr  # a warning counts too


def check_certificates(paths: list[Path]) -> bool:
    whole = theorems = 0
    for path in paths:
        text, left_out = coq_file(opcheck.verify(path, timeout=SECONDS)._record, Clock(SECONDS))
        count, faults = text.count("\nTheorem "), [f"{name} is left out, as {why}" for name, why in left_out.items()]
        if not is_accepted(text):
            count, faults = 0, ["REJECTED by Coq"]
        print(f"{path.stem}: {'; '.join([f'{count} theorems', *faults])}", flush=True)
        whole, theorems = whole + (not faults), theorems + count
    print(f"certificates: {whole} of {len(paths)} checked whole, with {theorems} theorems")
    return whole == len(paths)


@cache
def axioms_of(member: Member) -> dict:
    return dict(decide_axioms(member.kind, member.term, Clock(PAIR_SECONDS)))


def record_of(tnorm: Member, implication: Member) -> Record:
    axioms = axioms_of(tnorm) | axioms_of(implication)
    problem, findings = decide_pair(tnorm.term, implication.term, axioms, Clock(PAIR_SECONDS))
    return Record(problem, {}, findings, problem.composition)


def check_atlas(labels: list[str]) -> bool:
    """A pair counts if Coq has all that makes its verdict. An axiom is checked once, and a t-norm's row as one file."""
    sides = choose({"tnorm": labels or None, "implication": None})
    done, total = set[Claim](), Counter[str]()
    for tnorm in sides["tnorm"]:
        modules, row = [], Counter[str]()
        for implication in sides["implication"]:
            record = record_of(tnorm, implication)
            if record.verdict not in ("proved", "refuted"):
                row["undecided"] += 1
                continue
            claims = {n: record.problem.claim(n) for n, f in record.properties.items() if f.verdict == record.verdict}
            wanted = [name for name, claim in claims.items() if claim not in done]
            text, left_out = coq_file(record, Clock(SECONDS), wanted)
            done |= {claim for name, claim in claims.items() if name not in left_out}
            modules.append(f"Module Pair{len(modules)}.\n{text}End Pair{len(modules)}.\n")
            row["incomplete" if left_out else record.verdict] += 1
            for name, why in left_out.items():
                print(f"  {tnorm.label} {implication.label}: {name} is left out, as {why}", flush=True)
        row = row if is_accepted("".join(modules)) else Counter(REJECTED=row.total())
        print(f"{tnorm.label}: {listed(row)}", flush=True)
        total += row
    print(f"atlas: {total['proved'] + total['refuted']} of {total.total()} pairs checked; {listed(total)}")
    return not total["REJECTED"]


def listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {outcome}" for outcome, count in sorted(counts.items()))


def main(arguments: list[str] | None = None) -> int:
    saved = {path.stem: path for path in sorted(HERE.glob("certificates/*.json"))}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="certificates, atlas or an item's name; default all")
    parser.add_argument("-t", "--tnorm", action="append", default=[], help="only this t-norm's pairs of the atlas")
    options = parser.parse_args(arguments)
    parts = set(options.parts or ("certificates", "atlas"))
    if strangers := parts - {"certificates", "atlas", *saved}:
        parser.error(f"{min(strangers)} is not certificates, atlas or the name of a certificate")
    if not shutil.which("coqc"):
        parser.error("coqc is not installed; Debian has it in coq, libcoq-coquelicot and libcoq-interval")
    paths = [path for name, path in saved.items() if {"certificates", name} & parts]
    outcomes = [not paths or check_certificates(paths), "atlas" not in parts or check_atlas(options.tnorm)]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except opcheck.OpcheckError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
