"""Options and output that several commands share."""

import json
import sys
from typing import Annotated, Any

import typer

from opcheck.errors import InputError, InvalidCertificateError, NotCertifiedError, OpcheckError

TNorm = Annotated[str, typer.Argument(metavar="T", help="A t-norm: a formula in x and y, or a catalogue name.")]
Implication = Annotated[str, typer.Argument(metavar="I", help="An implication: a formula, or a catalogue name.")]
Where = Annotated[
    list[str] | None, typer.Option("--where", metavar="CONDITION", help='A range, such as "p >= 1". Repeatable.')
]
Set = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter's value. Repeatable.")]
Timeout = Annotated[float, typer.Option("--timeout", metavar="SECONDS", help="Time limit for deciding.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]


def assignments(words: list[str] | None) -> dict[str, str]:
    """The values of repeated `--set NAME=VALUE` options."""
    values: dict[str, str] = {}
    for word in words or []:
        name, _, value = (part.strip() for part in word.partition("="))
        if not name or not value:
            raise InputError(f"--set takes NAME=VALUE, such as p=2, not {word!r}")
        if values.setdefault(name, value) != value:
            raise InputError(f"--set gives {name} two values: {values[name]} and {value}")
    return values


def exit_status(verdict: str, require_proof: bool = False) -> int:
    return {"proved": 0, "sampled": 3 if require_proof else 0, "refuted": 1, "unknown": 3}[verdict]


def error_status(error: OpcheckError) -> int:
    if isinstance(error, NotCertifiedError):
        return exit_status(error.verdict, require_proof=True)
    return 2 if isinstance(error, InputError) else 1 if isinstance(error, InvalidCertificateError) else 3


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def notify(message: str) -> None:
    print(message, file=sys.stderr)
