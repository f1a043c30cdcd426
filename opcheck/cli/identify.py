"""`opcheck identify`."""

from pathlib import Path
from typing import Annotated

import typer

import opcheck
from opcheck.cli.declaring import formula, option
from opcheck.cli.output import answer
from opcheck.cli.parameters import Json, Kind, Setting, Timeout
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.files import check_outputs, make_folder


def identify(
    kind: Kind,
    given: Annotated[str, formula("F", "A formula, or a catalogue name.")],
    setting: Setting,
    folder: Annotated[
        Path | None, option("--certificates", "FOLDER", "Save the certificate of each answer here.")
    ] = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Tell whether an operator is new: name the known ones that it equals, and the classes that it is in."""
    if folder is not None:
        make_folder(folder)
    found = opcheck.identify(kind, given, **setting.keywords(), timeout=timeout)
    if folder is not None:
        certificates = {folder / f"{name}.json": each for name, each in found.certificates.items()}
        check_outputs(*certificates)
        for path, certificate in certificates.items():
            certificate.save(path)
    document = found.to_dict()
    answer(as_json, document, found)
    raise typer.Exit(1 if document["axioms"]["verdict"] == "refuted" else 0 if found.is_decided else 3)


COMMANDS = {"identify": identify}
