"""Options and output that several commands share."""

import json
import sys
from typing import Annotated, Any

import typer

import opcheck
from opcheck.cli.operands import from_files, operand
from opcheck.errors import InputError, InvalidCertificateError, NotCertifiedError, OpcheckError

KIND_WORDS = "tnorm, implication, tconorm, negation, copula, uninorm, nullnorm, overlap, grouping or quasicopula"
TNorm = Annotated[
    str, typer.Argument(metavar="T", callback=from_files, help="A t-norm: a formula in x and y, or a catalogue name.")
]
Implication = Annotated[
    str, typer.Argument(metavar="I", callback=from_files, help="An implication: a formula, or a catalogue name.")
]
MaybeTNorm = Annotated[
    str | None, typer.Argument(metavar="[T]", callback=from_files, help="A t-norm: a formula, or a catalogue name.")
]
MaybeImplication = Annotated[
    str | None, typer.Argument(metavar="[I]", callback=from_files, help="An implication, likewise.")
]
Saved = Annotated[
    str | None, typer.Option("--certificate", metavar="FILE", help="A saved certificate, in place of T and I.")
]
Where = Annotated[
    list[str] | None,
    typer.Option("--where", metavar="CONDITION", callback=from_files, help='A range, such as "p >= 1". Repeatable.'),
]
Set = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter's value. Repeatable.")]
Timeout = Annotated[float, typer.Option("--timeout", metavar="SECONDS", help="Time limit for deciding.")]
FillEdges = Annotated[
    bool, typer.Option("--fill-edges", help="Give a formula its limits where 0/0 or log(0) leaves an edge undefined.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]


Claim = Annotated[
    str | None,
    typer.Option("--claim", metavar="CLAIM", callback=from_files, help="A statement or a law, in place of T and I."),
]
Let = Annotated[
    list[str] | None,
    typer.Option("--let", metavar="NAME=F", help="An operator: a formula, or a catalogue name. Repeatable."),
]


def assignments(words: list[str] | None, option: str = "--set", example: str = "p=2") -> dict[str, str]:
    """The values of a repeated option such as `--set NAME=VALUE`."""
    values: dict[str, str] = {}
    for word in words or []:
        name, _, value = (part.strip() for part in word.partition("="))
        if not name or not value:
            raise InputError(f"{option} takes NAME=VALUE, such as {example}, not {word!r}")
        value = operand(value)
        if values.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} two values: {values[name]} and {value}")
    return values


def named_operators(words: list[str] | None) -> dict[str, str]:
    return assignments(words, "--let", "T=product")


def replayed(
    tnorm: str | None, implication: str | None, saved: str | None, where: list[str] | None, timeout: float
) -> Any:
    """For a command that takes either a pair or --certificate: the replayed certificate, if that was given."""
    if saved is None and (tnorm is None or implication is None):
        raise InputError("give a t-norm and an implication, or --certificate FILE")
    if saved is not None and (tnorm is not None or where):
        raise InputError("--certificate states the pair and its range; give neither T and I nor --where with it")
    return None if saved is None else opcheck.verify(saved, timeout=timeout)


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
