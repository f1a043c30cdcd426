"""`opcheck identify`."""

from typing import Annotated

import typer

import opcheck
from opcheck.cli.declaring import formula
from opcheck.cli.output import answer
from opcheck.cli.parameters import Json, Kind, Setting, Timeout
from opcheck.engine.clock import DEFAULT_TIMEOUT


def identify(
    kind: Kind,
    given: Annotated[str, formula("F", "A formula, or a catalogue name.")],
    setting: Setting,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Tell whether an operator is new: name the known ones that it equals, and the classes that it is in."""
    found = opcheck.identify(kind, given, **setting.keywords(), timeout=timeout)
    document = found.to_dict()
    answer(as_json, document, found)
    raise typer.Exit(1 if document["axioms"]["verdict"] == "refuted" else 0 if found.is_decided else 3)


COMMANDS = {"identify": identify}
