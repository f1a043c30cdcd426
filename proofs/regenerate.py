"""Regenerate this folder: `python proofs/regenerate.py [PART ...]`.

It writes certificates/, readable/, index.md, atlas.md, families/ and families.md, and with `axioms` the proofs that the
package ships. The exit status is 1 if a pair's verdicts are not those of items.toml; that pair's files are then
left as they were.
"""

import argparse
import json
import sys
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import opcheck
from opcheck.api.atlas import atlas
from opcheck.api.family_atlas import families, file_name
from opcheck.catalogue.resolve import resolve
from opcheck.engine import shipped, workers
from opcheck.engine.clock import Clock
from opcheck.engine.investigation import investigate, polished
from opcheck.files import write_atomically
from opcheck.search.theorems.specimens import familiar
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.theorems import membership

HERE = Path(__file__).resolve().parent
_GENERATED = "<!-- Written by proofs/regenerate.py. -->"
MANUAL, _TABLE = (
    HERE.parent / "docs" / "atlas.md",
    "<!-- proofs/regenerate.py writes the table between these marks. -->",
)


class Item(NamedTuple):
    name: str
    section: str
    about: str
    tnorm: str
    implication: str
    where: tuple[str, ...] = ()
    fails: tuple[str, ...] = ()
    gmp: str | None = None

    def files(self, folder: Path) -> tuple[Path, Path]:
        return folder / "certificates" / f"{self.name}.json", folder / "readable" / f"{self.name}.md"


def read_items() -> list[Item]:
    data: dict[str, Any] = tomllib.loads((HERE / "items.toml").read_text(encoding="utf-8"))
    return [
        Item(name, title, **fields) for key, title in data["sections"].items() for name, fields in data[key].items()
    ]


def write_proof(item: Item, folder: Path, timeout: float) -> bool:
    """Whether the verdicts are the expected ones."""
    certificate = opcheck.certify(item.tnorm, item.implication, where=item.where, method="analytic", timeout=timeout)
    surprises = [
        f"{name} is {finding.verdict}"
        for name, finding in certificate.properties.items()
        if finding.verdict != ("refuted" if name in item.fails else "proved")
    ]
    print(f"{item.name}: {'NOT WRITTEN, ' + ', '.join(surprises) if surprises else certificate.verdict}", flush=True)
    if surprises:
        return False
    saved, readable = item.files(folder)
    for path in (saved, readable):
        path.parent.mkdir(parents=True, exist_ok=True)
    certificate.save(saved)
    blocks = [
        _GENERATED,
        f"# {item.name}",
        f"{item.about} `opcheck verify` replays [the certificate](../certificates/{saved.name}).",
        f"```text\n{certificate}\n```",
        "## Steps",
        f"```text\n{certificate.explain()}\n```",
    ]
    write_atomically(readable, "\n\n".join(blocks) + "\n")
    return True


def write_index(items: list[Item], folder: Path) -> None:
    lines = [_GENERATED, "", "# Certificates"]
    for section in dict.fromkeys(item.section for item in items):
        lines += ["", f"## {section}", "", "| proof | verdict | what it is | |", "|---|---|---|---|"]
        for item in items:
            saved, readable = item.files(Path())
            if item.section == section and (folder / saved).exists():
                verdict = f"fails {' and '.join(item.fails)}" if item.fails else "adequate"
                proof, certificate = f"[{item.name}]({readable.as_posix()})", f"[certificate]({saved.as_posix()})"
                lines.append(f"| {proof} | {verdict} | {item.about} | {certificate} |")
    write_atomically(folder / "index.md", "\n".join(lines) + "\n")


def remove_unlisted(items: list[Item], folder: Path) -> None:
    listed = {path for item in items for path in item.files(folder)}
    for path in {*folder.glob("certificates/*.json"), *folder.glob("readable/*.md")} - listed:
        path.unlink()


def write_atlas(folder: Path, **options: Any) -> None:
    built_in = (
        [operator for operator in opcheck.operators(kind) if operator.to_dict()["file"] is None]
        for kind in ("tnorm", "implication")
    )
    table = atlas(*built_in, **options)
    write_atomically(folder / "atlas.md", f"{_GENERATED}\n\n{table._sheet.markdown()}")
    print(f"atlas: {table._sheet.summary}")
    for pair in table:
        if pair["unproved"]:
            print(f"  {pair['tnorm']} {pair['implication']}: {pair['verdict']} ({', '.join(pair['unproved'])})")


def write_families(folder: Path, **options: Any) -> None:
    """A certificate that is there already, and decides its pair, stays. The manual's copy of the table follows."""
    built_in = [operator for operator in families() if operator.to_dict()["file"] is None]
    table = atlas(None, built_in, by_family=True, resume=folder / "families", **options)
    for path in set(folder.glob("families/*.json")) - {folder / "families" / file_name(key) for key in table.regions}:
        path.unlink()
    text = table._sheet.markdown()
    about = "Each cell's certificate is `families/TNORM-IMPLICATION.json`, which `opcheck verify` replays."
    write_atomically(folder / "families.md", f"{_GENERATED}\n\n# The atlas by family\n\n{about}\n\n{text}")
    if folder == HERE:
        before, _, after = MANUAL.read_text(encoding="utf-8").split(_TABLE)
        write_atomically(MANUAL, f"{before}{_TABLE}\n\n{text}\n{_TABLE}{after}")
    print(f"families: {table._sheet.summary}")
    for (tnorm, implication), region in table.regions.items():
        if region.verdict != "proved":
            print(f"  opcheck region {tnorm} {implication}")


def write_axioms(timeout: float) -> None:
    """Of each built-in family, its typical member and the specimens. A proof that is shipped stays while it holds."""
    lines = {}
    for entry in (entry for entry in opcheck.operators() if entry.to_dict()["file"] is None):
        for operator in (entry, entry.at(**entry.typical)):
            problem, clock = resolve({entry.kind: operator}), Clock(timeout)
            record = polished(investigate(problem, "analytic", clock, extras=False), clock)
            for name, finding in record.properties.items():
                if finding.verdict != "proved":
                    sys.exit(f"error: {name} of the {entry.kind} {operator.name} is {finding.verdict}")
                if problem.claim(name).is_pointwise:
                    lines[shipped.key_of(problem.claim(name))] = json.dumps(finding.proof, separators=(",", ":"))
    for claim in (each for kind in CLASSES for f in familiar(kind) for each in membership(f, kind, (), ())):
        if claim.is_pointwise and shipped.key_of(claim) not in lines:
            found = workers.call("glance", claim, 0, 0, clock=Clock(timeout))
            for effort in (0, 1):
                if not found.finding:
                    found = workers.call("prove", claim, effort, 9000, {}, b"", clock=Clock(timeout))
            if not found.finding or found.finding.verdict != "proved":
                sys.exit(f"error: a specimen isn't proved to be in its class: {claim.statement}")
            finding = workers.call("justify", claim, found.finding, {}, 20_000, clock=Clock(timeout))
            lines[shipped.key_of(claim)] = json.dumps(finding.proof, separators=(",", ":"))
    write_atomically(shipped.FILE, "".join(f"{key} {proof}\n" for key, proof in sorted(lines.items())))


def main(arguments: list[str] | None = None) -> int:
    items = read_items()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help="certificates, atlas, families, an item's name, or axioms"
    )
    parser.add_argument("--timeout", type=float, default=120, help="seconds for each certificate (120)")
    parser.add_argument("--atlas-timeout", type=float, default=30, help="seconds for each pair of the atlas (30)")
    parser.add_argument("--jobs", type=int, help="pairs of the atlas at a time")
    parser.add_argument("--resume", metavar="FILE", help="a progress file for the atlas, kept after the run")
    parser.add_argument("--into", type=Path, default=HERE, metavar="FOLDER", help="write there, not beside this script")
    options = parser.parse_args(arguments)
    parts = set(options.parts or ("certificates", "atlas", "families"))
    if strangers := parts - {"axioms", "certificates", "atlas", "families", *(item.name for item in items)}:
        parser.error(f"{min(strangers)} is not axioms, certificates, atlas, families or a name in items.toml")
    if "axioms" in parts:
        write_axioms(options.timeout)
    options.into.mkdir(parents=True, exist_ok=True)
    written = [write_proof(i, options.into, options.timeout) for i in items if {"certificates", i.name} & parts]
    if "certificates" in parts:
        remove_unlisted(items, options.into)
    if written:
        write_index(items, options.into)
    if "atlas" in parts:
        write_atlas(options.into, jobs=options.jobs, timeout=options.atlas_timeout, resume=options.resume)
    if "families" in parts:
        write_families(options.into, jobs=options.jobs, timeout=options.atlas_timeout)
    return 0 if all(written) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except opcheck.OpcheckError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
