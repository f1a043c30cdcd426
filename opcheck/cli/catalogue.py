"""`opcheck list`, `opcheck show` and `opcheck register`."""

from __future__ import annotations

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from opcheck.cli.common import KIND_WORDS, FillEdges, Json, Set, Timeout, Where, assignments, print_json
from opcheck.cli.operands import from_files
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.verifier.errors import one_line

if TYPE_CHECKING:
    from opcheck.catalogue.entry import Operator
    from opcheck.catalogue.law import Law

_ONE_KIND = f"Only the laws (law), or one kind: {KIND_WORDS}."


def list_operators(
    kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help=_ONE_KIND)] = None,
    as_json: Json = False,
) -> None:
    """List the catalogue: the built-in operators and laws, and your own."""
    from opcheck.catalogue import api
    from opcheck.catalogue.names import means_laws

    found = [] if means_laws(kind) else api.operators(kind)
    laws = api.laws() if kind is None or means_laws(kind) else []
    if as_json:
        _print_document(found, laws)
    else:
        tables = [_table(list(group)) for _, group in groupby(found, lambda operator: operator.kind)]
        print("\n\n".join([*tables, _law_table(laws)] if laws else tables))


def show(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A catalogue name, such as hamacher or hamacher:3.")],
    kind: Annotated[str | None, typer.Option("--kind", metavar="KIND", help=_ONE_KIND)] = None,
    as_json: Json = False,
) -> None:
    """Show the formula, range and source of every operator that has this name, or the statement of a law."""
    from opcheck.catalogue.index import Catalogue
    from opcheck.catalogue.names import KINDS, canonical_kind, means_laws

    catalogue = Catalogue()
    laws = [catalogue.law(name)] if means_laws(kind) or (kind is None and catalogue.holder("law", name)) else []
    kinds = [] if means_laws(kind) else KINDS if kind is None else [canonical_kind(kind)]
    found = [] if laws and not any(catalogue.get(each, name) for each in kinds) else catalogue.find_all(kinds, name)
    if as_json:
        _print_document(found, laws)
    else:
        print("\n\n".join([*map(_card, found), *map(_law_card, laws)]))


def register(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"law, or one of {KIND_WORDS}.")],
    name: Annotated[str, typer.Argument(metavar="NAME", help="The new name.")],
    formula: Annotated[
        str,
        typer.Argument(
            metavar="FORMULA", callback=from_files, help="A formula, a catalogue name, or a law's statement."
        ),
    ],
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
    fill_edges: FillEdges = False,
) -> None:
    """Check an operator's axioms, then save it under a name. Or save a law."""
    from opcheck.catalogue import api
    from opcheck.catalogue.names import means_laws

    if means_laws(kind):
        if where or values or typical:
            raise InputError("a law's parameters get their range or value where it is used, not where it is registered")
        law = api.register_law(
            name, formula, aliases=alias or (), description=description, source=source, folder=folder, force=force
        )
        if as_json:
            _print_document([], [law])
        else:
            print(f"Registered the {_law_card(law)}")
        return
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
        fill_edges=fill_edges,
    )
    if as_json:
        _print_document([registered], [])
    else:
        print(f"Registered the {_card(registered)}")


def _print_document(operators: list[Operator], laws: list[Law]) -> None:
    document = {"format": 1, "operators": [operator.to_dict() for operator in operators]}
    print_json(document | ({"laws": [law.to_dict() for law in laws]} if laws else {}))


def _plain(text: str) -> str:
    """A file's text must not steer the terminal."""
    return one_line(text)


def _table(operators: list[Operator]) -> str:
    from opcheck.notation.kind_names import label

    rows = [(f"{op.name}{' (yours)' if op._file else ''}", ", ".join(op.where), op.description) for op in operators]
    name_width, range_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    lines = [_plain(f"  {name:{name_width}}  {where:{range_width}}  {text}").rstrip() for name, where, text in rows]
    return "\n".join([f"{label(operators[0].kind)}s ({len(rows)})", *lines])


def _law_table(laws: list[Law]) -> str:
    from opcheck.verifier.kinds import AXIOMS

    axioms = {name for names in AXIOMS.values() for name in names}
    rows = {f"{law.name}{' (yours)' if law._file else ''}": law for law in laws if law.name not in axioms}
    width = max(map(len, rows))
    lines = [_plain(f"  {name:{width}}  {law._in_words}") for name, law in rows.items()]
    spans = ", ".join(f"{names[0]}-{names[-1]}" for names in AXIOMS.values())
    return "\n".join([f"laws ({len(rows)})", *lines, f"  Each axiom is a law too: {spans}."])


def _law_card(law: Law) -> str:
    from opcheck.catalogue.law import needs

    return _described(law, {"says": law._in_words, "needs": needs(law.operators)})


def _card(operator: Operator) -> str:
    rows = {
        "formula": operator.formula,
        "range": ", ".join(operator.where),
        "typical": ", ".join(f"{name} = {value}" for name, value in operator.typical.items()),
    }
    return _described(operator, rows)


def _described(entry: Operator | Law, own: dict[str, str]) -> str:
    from opcheck.notation.kind_names import label

    rows = own | {"about": entry.description, "aliases": ", ".join(entry.aliases), "source": entry.source}
    rows["file"] = entry._file
    lines = [_plain(f"  {key:9}{text}") for key, text in rows.items() if text]
    return "\n".join([f"{label(entry.kind)} {entry.name}", *lines])


COMMANDS = {"list": list_operators, "show": show, "register": register}
