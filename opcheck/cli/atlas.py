"""The command `atlas`."""

from pathlib import Path
from typing import Annotated

import typer

from opcheck.cli.common import Json, Set, Where, assignments, notify, print_json
from opcheck.cli.operands import from_files
from opcheck.errors import InputError
from opcheck.files import check_writable


def atlas(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="Catalogue names that belong to only one side.")
    ] = None,
    tnorms: Annotated[
        list[str] | None,
        typer.Option(
            "--tnorm", "-t", metavar="T", callback=from_files, help="A name or formula. Repeatable; default all."
        ),
    ] = None,
    implications: Annotated[
        list[str] | None,
        typer.Option("--implication", "-i", metavar="I", callback=from_files, help="Likewise, an implication."),
    ] = None,
    where: Where = None,
    values: Set = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", metavar="N", help="Pairs at a time; default one a core, up to 8.")
    ] = None,
    timeout: Annotated[float, typer.Option("--timeout", metavar="SECONDS", help="Time limit for each pair.")] = 30,
    resume: Annotated[
        Path | None, typer.Option("--resume", metavar="FILE", help="A progress file to start or go on with, and keep.")
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write .md, .csv, .json, .png, .pdf or .svg. Repeatable."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Decide every t-norm against every implication, or chosen operators against all their partners."""
    from opcheck.api import atlas as api

    sides = {"tnorm": list(tnorms or []), "implication": list(implications or [])}
    for name in names or []:
        sides[_side_of(name)].append(name)
    for output in outputs or []:
        _check_output(output, resume)
    table = api.atlas(
        sides["tnorm"] or None,
        sides["implication"] or None,
        where=where or (),
        values=assignments(values),
        jobs=jobs,
        timeout=timeout,
        resume=resume,
    )
    for output in outputs or []:
        table.save(output)
        notify(f"{output}: {table._sheet.summary}")
    if as_json:
        print_json(table.to_dict())
    elif not outputs:
        print(table)
    raise typer.Exit(0 if table._sheet.decided == len(table) else 3)


def _side_of(name: str) -> str:
    from opcheck.catalogue.index import Catalogue
    from opcheck.catalogue.names import looks_like_name, name_key

    advice = "put --tnorm or --implication before it"
    family = name.partition(":")[0].strip()
    if not looks_like_name(family):
        raise InputError(f"a formula could be of either kind: {advice}")
    found = Catalogue().find_all(("tnorm", "implication"), name)
    # goguen is the name of an implication, and only an alias of a t-norm
    found = [one for one in found if name_key((one.name or "").partition(":")[0]) == name_key(family)] or found
    if len(found) > 1:
        raise InputError(f"{name} is both a t-norm and an implication: {advice}")
    return found[0].kind


def _check_output(output: Path, resume: Path | None) -> None:
    """Before the work, which may take minutes."""
    from opcheck.api.atlas_table import output_suffix

    output_suffix(output)
    check_writable(output)
    if resume is not None and output.resolve() == resume.resolve():
        raise InputError(f"{output} can't be both the output and the progress file")


COMMANDS = {"atlas": atlas}
