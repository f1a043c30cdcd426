"""The commands that decide many claims at once: `table` and `claims`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import opcheck
from opcheck.cli.certify import RequireReasons
from opcheck.cli.common import KIND_WORDS, Json, Let, Set, Where, assignments, named_operators, notify, print_json
from opcheck.cli.operands import from_files
from opcheck.engine.clock import DEFAULT_TIMEOUT

Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", metavar="N", help="Claims at a time; default one a core, up to 8.")
]
TimeoutEach = Annotated[float, typer.Option("--timeout", metavar="SECONDS", help="Time limit for each claim.")]


def table(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {KIND_WORDS}.")],
    operators: Annotated[
        list[str] | None,
        typer.Argument(metavar="[F]...", callback=from_files, help="Names or formulas; default all of the kind."),
    ] = None,
    laws: Annotated[
        list[str] | None,
        typer.Option(
            "--law",
            "-l",
            metavar="CLAIM",
            callback=from_files,
            help="A law or a statement. Repeatable; default the laws that need no more than --let gives.",
        ),
    ] = None,
    let: Let = None,
    where: Where = None,
    values: Set = None,
    jobs: Jobs = None,
    timeout: TimeoutEach = 30,
    outputs: Annotated[
        list[Path] | None, typer.Option("--output", "-o", metavar="FILE", help="Write .md, .tex or .json. Repeatable.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Tabulate operators against laws, with the values for which a family has each."""
    from opcheck.api.law_table import checked_suffix

    for output in outputs or []:
        checked_suffix(output)
    options = {"let": named_operators(let), "where": where or (), "values": assignments(values)}
    found = opcheck.law_table(kind, operators or None, laws or None, jobs=jobs, timeout=timeout, **options)
    for output in outputs or []:
        found.save(output)
        notify(f"Wrote {output}")
    if as_json:
        print_json(found.to_dict())
    else:
        print(found if _can_print("✓✗") else found._sheet.text(ascii_marks=True))
    raise typer.Exit(0 if found.is_decided else 3)


def _can_print(characters: str) -> bool:
    return bool(characters.encode(getattr(sys.stdout, "encoding", None) or "utf-8", "ignore"))


def claims(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A TOML file of operators and claims.")],
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help="Only these claims.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FOLDER", help="Save each certificate here, as NAME.json.")
    ] = None,
    jobs: Jobs = None,
    timeout: TimeoutEach = DEFAULT_TIMEOUT,
    require_reasons: RequireReasons = False,
    as_json: Json = False,
) -> None:
    """Check a paper's claims. Exits with 1 if a verdict is not the expected one, or else 3 if one is open."""
    checked = opcheck.check_claims(
        file, names or None, output=output, jobs=jobs, timeout=timeout, require_reasons=require_reasons
    )
    if as_json:
        print_json(checked.to_dict())
    else:
        print(checked)
    raise typer.Exit(0 if checked.agrees else 1 if "disagrees" in checked.outcomes.values() else 3)


COMMANDS = {"table": table, "claims": claims}
