"""The commands that decide many claims at once: `table`, `map` and `claims`."""

from pathlib import Path
from typing import Annotated

import typer

import opcheck
from opcheck.cli.declaring import Words, argument, formula, formula_option, option
from opcheck.cli.output import answer, can_print, notify
from opcheck.cli.parameters import Hypotheses, Json, Kind, Let, RequireReasons, Setting, named_operators
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.files import check_outputs, make_folder

Jobs = Annotated[int | None, option("--jobs -j", "N", "Claims at a time; default one a core, up to 8.")]
TimeoutEach = Annotated[float, option("--timeout", "SECONDS", "Time limit for each claim.")]


def table(
    kind: Kind,
    operators: Annotated[Words, formula("[F]...", "Names or formulas; default all of the kind.")] = None,
    laws: Annotated[
        Words,
        formula_option(
            "--law -l",
            "CLAIM",
            "A law or a statement. Repeatable; default the laws that need no more than --let gives.",
        ),
    ] = None,
    let: Let = None,
    *,
    hypotheses: Hypotheses,
    setting: Setting,
    jobs: Jobs = None,
    timeout: TimeoutEach = 30,
    outputs: Annotated[
        list[Path] | None, option("--output -o", "FILE", "Write .md, .tex or .json. Repeatable.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Tabulate operators against laws, with the values for which a family has each."""
    from opcheck.api.law_table import SUFFIXES

    check_outputs(*outputs or [], suffixes=SUFFIXES)
    options = {"let": named_operators(let), **setting.keywords(), "jobs": jobs, "timeout": timeout}
    found = opcheck.law_table(kind, operators or None, laws or None, **hypotheses.keywords(), **options)
    for output in outputs or []:
        found.save(output)
        notify(f"Wrote {output}")
    answer(as_json, found.to_dict(), found._sheet.text(ascii_marks=not can_print("✓✗†")))
    raise typer.Exit(0 if found.is_decided else 3)


def map_of_laws(
    kind: Annotated[str, argument("CLASS", "A class such as implication, or NAME=CLASS such as I=function.")],
    laws: Annotated[
        Words, formula_option("--law -l", "CLAIM", 'A law, or "NAME: statement". Repeatable; default as for table.')
    ] = None,
    most: Annotated[int, option("--most", "N", "The most premises of an arrow.")] = 3,
    let: Let = None,
    *,
    hypotheses: Hypotheses,
    jobs: Jobs = None,
    timeout: TimeoutEach = 30,
    outputs: Annotated[
        list[Path] | None,
        option(
            "--output -o", "FILE", "Write the table as .md or .json, or the diagram as .png, .pdf or .svg. Repeatable."
        ),
    ] = None,
    folder: Annotated[
        Path | None, option("--certificates", "FOLDER", "Save the certificate of each arrow and each example here.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show which sets of laws give which others, for every member of a class."""
    from opcheck.api.law_map import SUFFIXES

    check_outputs(*outputs or [], suffixes=SUFFIXES)
    if folder is not None:
        make_folder(folder)
    options = {"let": named_operators(let), **hypotheses.keywords(), "jobs": jobs}
    found = opcheck.law_map(kind, laws or None, most=most, timeout=timeout, **options)
    for output in outputs or []:
        found.save(output)
        notify(f"Wrote {output}")
    if folder is not None:
        for name, certificate in found.certificates.items():
            certificate.save(folder / f"{name}.json")
    answer(as_json, found.to_dict(), found._sheet.text(ascii_marks=not can_print("✓")))
    raise typer.Exit(0 if found.is_decided else 3)


def claims(
    file: Annotated[Path, argument("FILE", "A TOML file of operators and claims.")],
    names: Annotated[Words, argument("[NAME]...", "Only these claims.")] = None,
    output: Annotated[Path | None, option("--output -o", "FOLDER", "Save each certificate here, as NAME.json.")] = None,
    jobs: Jobs = None,
    timeout: TimeoutEach = DEFAULT_TIMEOUT,
    require_reasons: RequireReasons = False,
    as_json: Json = False,
) -> None:
    """Check a paper's claims. Exits with 1 if a verdict is not the expected one, or else 3 if one is open."""
    checked = opcheck.check_claims(
        file, names or None, output=output, jobs=jobs, timeout=timeout, require_reasons=require_reasons
    )
    answer(as_json, checked.to_dict(), checked)
    raise typer.Exit(0 if checked.agrees else 1 if "disagrees" in checked.outcomes.values() else 3)


COMMANDS = {"table": table, "map": map_of_laws, "claims": claims}
