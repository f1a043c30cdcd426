"""`opcheck list`, `opcheck show` and `opcheck register`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import opcheck
from opcheck.cli.declaring import Words, argument, flag, formula, option
from opcheck.cli.output import print_json
from opcheck.cli.parameters import KIND_WORDS, FillEdges, Hypotheses, Json, Setting, Timeout, assignments
from opcheck.engine.clock import DEFAULT_TIMEOUT, clock_for
from opcheck.errors import InputError
from opcheck.notation.kind_names import label
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.errors import one_line
from opcheck.verifier.kinds import AXIOMS

if TYPE_CHECKING:
    from opcheck.catalogue.classes import OperatorClass
    from opcheck.catalogue.entry import Operator
    from opcheck.catalogue.law import Law

_ONE_KIND = f"Only the laws (law), the classes (class), or one kind: {KIND_WORDS}."


def list_operators(
    kind: Annotated[str | None, argument("[KIND]", _ONE_KIND)] = None,
    as_json: Json = False,
) -> None:
    """List the catalogue: the built-in operators and laws, and your own."""
    from opcheck.catalogue.index import Catalogue
    from opcheck.catalogue.names import means_classes, means_laws

    classes = Catalogue().classes() if kind is None or means_classes(kind) else []
    found = [] if means_laws(kind) or means_classes(kind) else opcheck.operators(kind, families=True)
    laws = opcheck.laws() if kind is None or means_laws(kind) else []
    tables = [_table(list(group)) for _, group in groupby(found, lambda operator: operator.kind)]
    tables += [_class_table(classes)] if kind is None or means_classes(kind) else []
    _answer(as_json, found, laws, "\n\n".join([*tables, _law_table(laws)] if laws else tables), classes)


def show(
    name: Annotated[str, argument("NAME", "A catalogue name, such as hamacher or hamacher:3.")],
    kind: Annotated[str | None, option("--kind", "KIND", _ONE_KIND)] = None,
    as_json: Json = False,
) -> None:
    """Show the formula, range and source of every operator that has this name, or the statement of a law."""
    from opcheck.catalogue.index import Catalogue
    from opcheck.catalogue.names import KINDS, canonical_kind, means_classes, means_laws

    catalogue = Catalogue()
    own = catalogue.own_class(name)
    if means_classes(kind) or (kind is None and own and not any(catalogue.holder(k, name) for k in (*KINDS, "law"))):
        if own is None:
            raise InputError(f"you have no class {name!r}; `opcheck list classes` shows the names")
        _answer(as_json, [], [], _class_card(own), [own])
        return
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
    kind: Annotated[str, argument("KIND", f"law, class, or one of {KIND_WORDS}.")],
    name: Annotated[str, argument("NAME", "The new name.")],
    given: Annotated[str, formula("FORMULA", "A formula, a catalogue name, a law's statement, or a class's base.")],
    setting: Setting,
    typical: Annotated[
        Words, option("--typical", "NAME=VALUE", "A parameter's value in the atlas. Repeatable.")
    ] = None,
    *,
    hypotheses: Hypotheses,
    listing: _Listing,
    timeout: Timeout = DEFAULT_TIMEOUT,
    as_json: Json = False,
    fill_edges: FillEdges = False,
) -> None:
    """Check an operator's axioms, then save it under a name. Or save a law, or a class."""
    from opcheck.catalogue.names import means_classes, means_laws

    if means_classes(kind):
        if setting.where or setting.values or typical or hypotheses.classes:
            raise InputError("a class takes a base and --assume; its parameters get their range where it is used")
        own = opcheck.register_class(name, given, hypotheses.assume or (), **listing.keywords())
        _answer(as_json, [], [], f"Registered the {_class_card(own)}", [own])
    elif means_laws(kind):
        if hypotheses.classes or hypotheses.assume:
            raise InputError("a law takes --any and --assume where it is used, not where it is registered")
        if setting.where or setting.values or typical:
            raise InputError("a law's parameters get their range or value where it is used, not where it is registered")
        law = opcheck.register_law(name, given, **listing.keywords())
        _answer(as_json, [], [law], f"Registered the {_law_card(law)}")
    else:
        options = {**setting.keywords(), **listing.keywords(), "typical": assignments(typical, "--typical")}
        operator = opcheck.register(
            kind, name, given, **options, **hypotheses.keywords(), timeout=timeout, fill_edges=fill_edges
        )
        _answer(as_json, [operator], [], f"Registered the {_card(operator)}")


def _answer(
    as_json: bool, operators: list["Operator"], laws: list["Law"], text: str, classes: Sequence["OperatorClass"] = ()
) -> None:
    if as_json:  # programs take each of "operators" for a formula that stands alone, so families come apart
        document = {"format": 1, "operators": [each.to_dict() for each in operators if not each._arbitrary]}
        families = [each for each in operators if each._arbitrary]
        further: dict[str, Sequence[Operator | Law | OperatorClass]]
        further = {"families": families, "laws": laws, "classes": classes}
        print_json(document | {key: [each.to_dict() for each in found] for key, found in further.items() if found})
    else:
        print(text)


def _table(operators: list["Operator"]) -> str:
    rows = [(f"{op.name}{' (yours)' if op._file else ''}", _range(op), op.description) for op in operators]
    name_width, range_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    lines = [one_line(f"  {name:{name_width}}  {where:{range_width}}  {text}").rstrip() for name, where, text in rows]
    return "\n".join([f"{label(operators[0].kind)}s ({len(rows)})", *lines])


def _range(operator: "Operator") -> str:
    return ", ".join([f"any {', '.join(dict(operator._arbitrary))}"] * bool(operator._arbitrary) + [*operator.where])


def _class_table(classes: list["OperatorClass"]) -> str:
    own = [one_line(f"  {each.name} (yours): {', '.join([each.base, *each.laws])}") for each in classes]
    return "\n".join([f"classes ({len(CLASSES) + len(own)})", f"  {', '.join(CLASSES)}", *own])


def _class_card(own: "OperatorClass") -> str:
    return _described(own, {"base": own.base, "laws": ", ".join(own.laws)})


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
    from opcheck.catalogue.families import theorems_of

    theorems = theorems_of(operator, clock_for(DEFAULT_TIMEOUT))
    rows = {
        "formula": operator.formula,
        "any": operator._arbitrary_in_words,
        "assume": ", ".join(operator._assumptions),
        **{word: ", ".join(n for n in theorems if theorems[n] == word) for word in ("proved", "refuted")},
        "range": ", ".join(operator.where),
        "typical": ", ".join(f"{name} = {value}" for name, value in operator.typical.items()),
    }
    return _described(operator, rows)


def _described(entry: "Operator | Law | OperatorClass", own: dict[str, str]) -> str:
    rows = own | {"about": entry.description, "aliases": ", ".join(entry.aliases), "source": entry.source}
    rows["file"] = entry._file
    lines = [one_line(f"  {key:9}{text}") for key, text in rows.items() if text]
    return "\n".join([f"{label(entry.kind)} {entry.name}", *lines])


COMMANDS = {"list": list_operators, "show": show, "register": register}
