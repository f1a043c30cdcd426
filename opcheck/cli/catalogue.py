"""`opcheck list`, `opcheck show` and `opcheck register`."""

from __future__ import annotations

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from opcheck.cli.common import KIND_WORDS, Json, Set, Timeout, Where, assignments, print_json
from opcheck.engine.clock import DEFAULT_TIMEOUT

if TYPE_CHECKING:
    from opcheck.catalogue.entry import Operator


def list_operators(
    kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help=f"Only one kind: {KIND_WORDS}.")] = None,
    as_json: Json = False,
) -> None:
    """List the catalogue: the built-in operators and your own."""
    from opcheck.catalogue.api import operators

    found = operators(kind)
    if as_json:
        _print_document(found)
    else:
        print("\n\n".join(_table(list(group)) for _, group in groupby(found, lambda operator: operator.kind)))


def show(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A catalogue name, such as hamacher or hamacher:3.")],
    kind: Annotated[str | None, typer.Option("--kind", metavar="KIND", help=f"Only one kind: {KIND_WORDS}.")] = None,
    as_json: Json = False,
) -> None:
    """Show the formula, range and source of every operator that has this name."""
    from opcheck.catalogue.index import Catalogue
    from opcheck.catalogue.names import KINDS, canonical_kind

    found = Catalogue().find_all(KINDS if kind is None else [canonical_kind(kind)], name)
    if as_json:
        _print_document(found)
    else:
        print("\n\n".join(map(_card, found)))


def register(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {KIND_WORDS}.")],
    name: Annotated[str, typer.Argument(metavar="NAME", help="The new name.")],
    formula: Annotated[str, typer.Argument(metavar="FORMULA", help="A formula, or a catalogue name.")],
    where: Where = None,
    values: Set = None,
    typical: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="A parameter's value in the atlas. Repeatable.")
    ] = None,
    alias: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Another name. Repeatable.")] = None,
    description: Annotated[str, typer.Option(metavar="TEXT", help="One line for `opcheck list`.")] = "",
    source: Annotated[str, typer.Option(metavar="TEXT", help="Where the operator comes from.")] = "",
    folder: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Where to save it; by default the project's opcheck-operators.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace your own operator of this name.")] = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
) -> None:
    """Check an operator's axioms, then save it under a name."""
    from opcheck.catalogue import api

    registered = api.register(
        kind,
        name,
        formula,
        where=where or (),
        values=assignments(values),
        typical=assignments(typical, "--typical"),
        aliases=alias or (),
        description=description,
        source=source,
        folder=folder,
        force=force,
        timeout=timeout,
    )
    if as_json:
        _print_document([registered])
    else:
        print(f"Registered the {_card(registered)}")


def _print_document(operators: list[Operator]) -> None:
    print_json({"format": 1, "operators": [operator.to_dict() for operator in operators]})


def _plain(text: str) -> str:
    """A file's text must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _table(operators: list[Operator]) -> str:
    from opcheck.notation.kind_names import label

    rows = [(f"{op.name}{' (yours)' if op._file else ''}", ", ".join(op.where), op.description) for op in operators]
    name_width, range_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    lines = [_plain(f"  {name:{name_width}}  {where:{range_width}}  {text}").rstrip() for name, where, text in rows]
    return "\n".join([f"{label(operators[0].kind)}s ({len(rows)})", *lines])


def _card(operator: Operator) -> str:
    from opcheck.notation.kind_names import label

    rows = {
        "formula": operator.formula,
        "range": ", ".join(operator.where),
        "typical": ", ".join(f"{name} = {value}" for name, value in operator.typical.items()),
        "about": operator.description,
        "aliases": ", ".join(operator.aliases),
        "source": operator.source,
        "file": operator._file,
    }
    lines = [_plain(f"  {key:9}{text}") for key, text in rows.items() if text]
    return "\n".join([f"{label(operator.kind)} {operator.name}", *lines])


COMMANDS = {"list": list_operators, "show": show, "register": register}
