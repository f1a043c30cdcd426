"""`opcheck list`, `opcheck show` and `opcheck register`."""

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import opcheck
from opcheck.cli.declaring import Words, argument, flag, formula, option
from opcheck.cli.output import print_json
from opcheck.cli.parameters import KIND_WORDS, FillEdges, Json, Setting, Timeout, assignments
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError
from opcheck.notation.kind_names import label
from opcheck.verifier.errors import one_line
from opcheck.verifier.kinds import AXIOMS

if TYPE_CHECKING:
    from opcheck.catalogue.entry import Operator
    from opcheck.catalogue.law import Law

_ONE_KIND = f"Only the laws (law), or one kind: {KIND_WORDS}."


def list_operators(
    kind: Annotated[str | None, argument("[KIND]", _ONE_KIND)] = None,
    as_json: Json = False,
) -> None:
    """List the catalogue: the built-in operators and laws, and your own."""
    from opcheck.catalogue.names import means_laws

    found = [] if means_laws(kind) else opcheck.operators(kind)
    laws = opcheck.laws() if kind is None or means_laws(kind) else []
    tables = [_table(list(group)) for _, group in groupby(found, lambda operator: operator.kind)]
    _answer(as_json, found, laws, "\n\n".join([*tables, _law_table(laws)] if laws else tables))


def show(
    name: Annotated[str, argument("NAME", "A catalogue name, such as hamacher or hamacher:3.")],
    kind: Annotated[str | None, option("--kind", "KIND", _ONE_KIND)] = None,
    as_json: Json = False,
) -> None:
    """Show the formula, range and source of every operator that has this name, or the statement of a law."""
    from opcheck.catalogue.index import Catalogue
    from opcheck.catalogue.names import KINDS, canonical_kind, means_laws

    catalogue = Catalogue()
    laws = [catalogue.law(name)] if means_laws(kind) or (kind is None and catalogue.holder("law", name)) else []
    kinds = [] if means_laws(kind) else KINDS if kind is None else [canonical_kind(kind)]
    found = [] if laws and not any(catalogue.get(each, name) for each in kinds) else catalogue.find_all(kinds, name)
    _answer(as_json, found, laws, "\n\n".join([*map(_card, found), *map(_law_card, laws)]))


@dataclass(frozen=True)
class _Listing:
    """What the catalogue is to say of an operator or a law, and where it is kept."""

    aliases: Annotated[Words, option("--alias", "NAME", "Another name. Repeatable.")] = None
    description: Annotated[str, option("--description", "TEXT", "One line for `opcheck list`.")] = ""
    source: Annotated[str, option("--source", "TEXT", "Where the operator comes from.")] = ""
    folder: Annotated[
        Path | None, option("--folder", "PATH", "Where to save it; by default the project's opcheck-operators.")
    ] = None
    force: Annotated[bool, flag("--force", "Replace your own operator of this name.")] = False

    def keywords(self) -> dict[str, Any]:
        return vars(self) | {"aliases": self.aliases or ()}


def register(
    kind: Annotated[str, argument("KIND", f"law, or one of {KIND_WORDS}.")],
    name: Annotated[str, argument("NAME", "The new name.")],
    given: Annotated[str, formula("FORMULA", "A formula, a catalogue name, or a law's statement.")],
    setting: Setting,
    typical: Annotated[
        Words, option("--typical", "NAME=VALUE", "A parameter's value in the atlas. Repeatable.")
    ] = None,
    *,
    listing: _Listing,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
    fill_edges: FillEdges = False,
) -> None:
    """Check an operator's axioms, then save it under a name. Or save a law."""
    from opcheck.catalogue.names import means_laws

    if means_laws(kind):
        if setting.where or setting.values or typical:
            raise InputError("a law's parameters get their range or value where it is used, not where it is registered")
        law = opcheck.register_law(name, given, **listing.keywords())
        _answer(as_json, [], [law], f"Registered the {_law_card(law)}")
    else:
        options = {**setting.keywords(), **listing.keywords(), "typical": assignments(typical, "--typical")}
        operator = opcheck.register(kind, name, given, **options, timeout=timeout, fill_edges=fill_edges)
        _answer(as_json, [operator], [], f"Registered the {_card(operator)}")


def _answer(as_json: bool, operators: list["Operator"], laws: list["Law"], text: str) -> None:
    if as_json:
        document = {"format": 1, "operators": [operator.to_dict() for operator in operators]}
        print_json(document | ({"laws": [law.to_dict() for law in laws]} if laws else {}))
    else:
        print(text)


def _table(operators: list["Operator"]) -> str:
    rows = [(f"{op.name}{' (yours)' if op._file else ''}", ", ".join(op.where), op.description) for op in operators]
    name_width, range_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    lines = [one_line(f"  {name:{name_width}}  {where:{range_width}}  {text}").rstrip() for name, where, text in rows]
    return "\n".join([f"{label(operators[0].kind)}s ({len(rows)})", *lines])


def _law_table(laws: list["Law"]) -> str:
    axioms = {name for names in AXIOMS.values() for name in names}
    rows = {f"{law.name}{' (yours)' if law._file else ''}": law for law in laws if law.name not in axioms}
    width = max(map(len, rows))
    lines = [one_line(f"  {name:{width}}  {law._in_words}") for name, law in rows.items()]
    spans = ", ".join(f"{names[0]}-{names[-1]}" for names in AXIOMS.values())
    return "\n".join([f"laws ({len(rows)})", *lines, f"  Each axiom is a law too: {spans}."])


def _law_card(law: "Law") -> str:
    from opcheck.catalogue.law import needs

    return _described(law, {"says": law._in_words, "needs": needs(law.operators)})


def _card(operator: "Operator") -> str:
    rows = {
        "formula": operator.formula,
        "range": ", ".join(operator.where),
        "typical": ", ".join(f"{name} = {value}" for name, value in operator.typical.items()),
    }
    return _described(operator, rows)


def _described(entry: "Operator | Law", own: dict[str, str]) -> str:
    rows = own | {"about": entry.description, "aliases": ", ".join(entry.aliases), "source": entry.source}
    rows["file"] = entry._file
    lines = [one_line(f"  {key:9}{text}") for key, text in rows.items() if text]
    return "\n".join([f"{label(entry.kind)} {entry.name}", *lines])


COMMANDS = {"list": list_operators, "show": show, "register": register}
