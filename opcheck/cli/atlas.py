"""The command `atlas`."""

from pathlib import Path
from typing import Annotated

import typer

import opcheck
from opcheck.cli.declaring import Words, argument, flag, formula_option, option
from opcheck.cli.output import answer, notify
from opcheck.cli.parameters import Json, Setting
from opcheck.errors import InputError
from opcheck.files import check_outputs


def atlas(
    names: Annotated[Words, argument("[NAME]...", "Catalogue names that belong to only one side.")] = None,
    tnorms: Annotated[Words, formula_option("--tnorm -t", "T", "A name or formula. Repeatable; default all.")] = None,
    implications: Annotated[Words, formula_option("--implication -i", "I", "Likewise, an implication.")] = None,
    *,
    by_family: Annotated[bool, flag("--by-family", "Find exactly when each family's pair is adequate.")] = False,
    setting: Setting,
    jobs: Annotated[int | None, option("--jobs -j", "N", "Pairs at a time; default one a core, up to 8.")] = None,
    timeout: Annotated[float, option("--timeout", "SECONDS", "Time limit for each pair.")] = 30,
    resume: Annotated[
        Path | None, option("--resume", "FILE", "A progress file to go on with, and keep; by family, a folder.")
    ] = None,
    outputs: Annotated[
        list[Path] | None, option("--output -o", "FILE", "Write .md, .csv, .json, .png, .pdf or .svg. Repeatable.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Decide every t-norm against every implication, or chosen operators against all their partners."""
    from opcheck.api import atlas_table, family_atlas

    sides = {"tnorm": list(tnorms or []), "implication": list(implications or [])}
    for name in names or []:
        sides[_side_of(name)].append(name)
    check_outputs(*outputs or [], suffixes=(family_atlas if by_family else atlas_table).SUFFIXES)
    chosen = (side or None for side in sides.values())
    table = opcheck.atlas(*chosen, by_family=by_family, **setting.keywords(), jobs=jobs, timeout=timeout, resume=resume)
    for output in outputs or []:
        table.save(output)
        notify(f"{output}: {table._sheet.summary}")
    if as_json or not outputs:
        answer(as_json, table.to_dict(), table)
    is_decided = table.is_decided if by_family else table._sheet.decided == len(table)
    raise typer.Exit(0 if is_decided else 3)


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


COMMANDS = {"atlas": atlas}
