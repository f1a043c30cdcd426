"""A paper's claims in TOML: operators and laws as in the catalogue's files, and a table `[claim.NAME]` each."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from opcheck.catalogue.arbitrary import read_classes
from opcheck.catalogue.claims import exact_condition, resolve_claim, with_neutral
from opcheck.catalogue.classes import OperatorClass
from opcheck.catalogue.entry import Operator
from opcheck.catalogue.families import resolve_kinds
from opcheck.catalogue.index import Catalogue, spellings
from opcheck.catalogue.law import KIND_OF_LETTER, Law, operators_in
from opcheck.catalogue.names import KINDS, canonical_kind, name_key
from opcheck.catalogue.options import DEFAULTS, Options, listed
from opcheck.catalogue.resolve import name_clash
from opcheck.catalogue.storage import Entry, Exact, File, check_key, contents_of
from opcheck.errors import InputError
from opcheck.notation.read.scope import notify
from opcheck.notation.read.tokens import canonical_name
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term

_EXPECTATIONS = ("proved", "refuted", "sampled")
_FORMAT = 3
_SINCE = {"any": 2, "assume": 2, "exactly_when": 3}  # the first format that has each of these keys
_HYPOTHESES = ("any", "assume")
_OPTIONS = ("where", "values", "fill_edges")
_COMMON = ("expect", "description", "exactly_when", *_OPTIONS)
_KEYS = {"certify": _COMMON, "check": (*_COMMON, "neutral"), "prove": (*_COMMON, "let", "lemmas", *_HYPOTHESES)}
_TEXT, _TEXTS = ((str,), "text in quotes"), ((str, list), "text in quotes, or a list of such")
_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "certify": ((list,), 'a t-norm and an implication, such as ["product", "goguen"]'),
    "check": ((list,), 'a kind and an operator, such as ["implication", "1 - x + x*y"]'),
    "let": ((dict,), 'a table such as { T = "product" }'),
    "any": ((dict,), 'a table such as { T = "tnorm" }'),
    "values": ((dict,), "a table such as { p = 2 }"),
    "fill_edges": ((bool,), "true or false"),
    "neutral": ((str, int, Exact), 'a number, such as "1/2"'),
    **dict.fromkeys(("prove", "expect", "description"), _TEXT),
    **dict.fromkeys(("where", "lemmas", "assume", "exactly_when"), _TEXTS),
}
_FILE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,79}")


class Statement(NamedTuple):
    """One claim of the file."""

    name: str
    place: str  # the file and the line
    problem: Problem
    expected: str
    description: str
    options: Options
    exactly_when: Term | None = None


def read_claims(path: Path, common: Options = DEFAULTS) -> list[Statement]:
    """Every fault of the file is found here, before any work. Each claim adds its own options to the common ones."""
    file = File(path, _FORMAT)
    tables = file.document.pop("claim", None)
    if not isinstance(tables, dict) or not tables:
        raise InputError(f"{file.place('claim')}: expected a table such as [claim.NAME] for each claim")
    shared = {key: file.document.pop(key) for key in _HYPOTHESES if key in file.document}
    for key, value in shared.items():
        with file.at(key):
            _check_value(file, key, value)
    common = replace(common, arbitrary=shared.get("any", {}), assumptions=listed(shared.get("assume", [])))
    contents = contents_of(file)
    if contents.problems:
        raise InputError(contents.problems[0])
    names = _Names(contents.entries)
    statements: dict[str, Statement] = {}
    for name, table in tables.items():
        with file.at("claim", name):
            if not _FILE_NAME.fullmatch(name):
                raise InputError(f"a claim names a file, so it takes up to 80 of A-Z, a-z, 0-9, - and _, not {name!r}")
            if name.lower() in statements:
                raise InputError(f"{name} and {statements[name.lower()].name} differ only in case; rename one")
        statements[name.lower()] = _statement(file, name, table, names, common)
    return list(statements.values())


def _statement(file: File, name: str, table: Any, names: "_Names", common: Options) -> Statement:
    commands = [key for key in _KEYS if isinstance(table, dict) and key in table]
    for key in table if isinstance(table, dict) else ():
        with file.at("claim", name, key):
            check_key(key, (*commands, *_KEYS[commands[0]]) if len(commands) == 1 else list(_TYPES))
            _check_value(file, key, table[key])
    with file.at("claim", name):
        if len(commands) != 1:
            raise InputError("a claim needs a table of its own, with exactly one of the keys prove, certify and check")
        options = replace(common, **{key: table[key] for key in _OPTIONS if key in table})
        if "prove" not in table:  # what the file shares is for the others
            options = replace(options, arbitrary=None, assumptions=())
        problem = _problem(table, names, options)
    with file.at("claim", name, "exactly_when"):
        stated = _exact(table, problem) if "exactly_when" in table else None
    expected, description = table.get("expect", "proved"), table.get("description", "")
    return Statement(name, file.place("claim", name), problem, expected, description, options, stated)


def _exact(table: dict[str, Any], problem: Problem) -> Term:
    if problem.is_abstract or not problem.parameters:
        raise InputError(
            "exactly_when needs a parameter with a range, and no arbitrary operator, assumption or inverse"
        )
    if table.get("expect") == "sampled":
        raise InputError("an exact condition is proved or refuted, and never sampled")
    return exact_condition(table["exactly_when"], problem)


def _check_value(file: File, key: str, value: Any) -> None:
    if file.format < _SINCE.get(key, 1):
        raise InputError(f"a file with {key} must start with format = {_SINCE[key]}")
    types, wanted = _TYPES[key]
    is_pair = key in ("certify", "check")
    if type(value) not in types or (is_pair and (len(value) != 2 or not all(isinstance(v, str) for v in value))):
        raise InputError(f"{key} takes {wanted}, not {value!r}")
    if key == "any":
        own = {name_key(name) for name in file.document.get(OperatorClass.kind, ())}
        read_classes({name: kind for name, kind in value.items() if name_key(str(kind)) not in own})
    if key == "expect" and value not in _EXPECTATIONS:
        raise InputError(f"expect must be proved, refuted or sampled, not {value!r}")


def _problem(table: dict[str, Any], names: "_Names", options: Options) -> Problem:
    operator = partial(names.operator, declared=options.setting()[2].declared)
    if "certify" in table:
        pair = zip(("tnorm", "implication"), table["certify"], strict=True)
        return resolve_kinds({kind: operator(given, kind) for kind, given in pair}, options)[0]
    if "check" in table:
        kind = canonical_kind(table["check"][0])
        return with_neutral(resolve_kinds({kind: operator(table["check"][1], kind)}, options)[0], table.get("neutral"))
    let = {name: operator(given, KIND_OF_LETTER.get(name[:1])) for name, given in table.get("let", {}).items()}
    lemmas = list(map(names.law, listed(table.get("lemmas", []))))
    own, shared = (names.classes(given) for given in (table.get("any", {}), options.arbitrary))
    shared = {name: kind for name, kind in shared.items() if name not in let}
    assumptions = list(map(names.law, [*options.assumptions, *listed(table.get("assume", []))]))
    options = replace(options, arbitrary=shared | own, assumptions=assumptions)
    problem = resolve_claim(names.law(table["prove"]), let, options, lemmas)
    called = operators_in(*problem.statements, *problem.assumptions, *problem.formulas.values())
    return replace(
        problem, arbitrary={name: kind for name, kind in problem.arbitrary.items() if name in (*own, *called)}
    )


class _Names:
    """The file's own operators and laws, which go before the catalogue's. Anything else is left as it was given."""

    def __init__(self, entries: list[tuple[Entry, str]]) -> None:
        self._catalogue = Catalogue(folders=())
        self._own: set[tuple[str, str]] = set()
        for entry, place in entries:
            keys = {(entry.kind, name_key(name)) for name in spellings(entry)}
            if keys & self._own:
                raise InputError(f"{place}: {entry.name} repeats a name; case, hyphens and underscores don't count")
            self._own |= keys
            if isinstance(entry, Operator):  # within one paper, a letter is one parameter
                entry = replace(entry, _chosen=frozenset(entry.parameters))
            self._catalogue.add(entry)

    def law(self, given: Any) -> Any:
        return self._catalogue.law(given) if isinstance(given, str) and self._has(Law.kind, given) else given

    def classes(self, given: dict[str, Any]) -> dict[str, Any]:
        found = {canonical_name(name.strip()): self._catalogue.own_class(str(k)) or k for name, k in given.items()}
        return {name: self._spelled_out(k) if isinstance(k, OperatorClass) else k for name, k in found.items()}

    def _spelled_out(self, own: OperatorClass) -> OperatorClass:
        return replace(own, laws=tuple(getattr(self.law(text), "statement", text) for text in own.laws))

    def operator(self, given: Any, kind: str | None, declared: set[str]) -> Any:
        if not isinstance(given, str):
            return given
        head, _, rest = given.partition(":")
        kind, operand = (name_key(head), rest) if rest and name_key(head) in KINDS else (kind, given)
        name = operand.partition(":")[0].strip()
        homes = [each for each in ([kind] if kind else KINDS) if self._has(each, name)]
        if len(homes) > 1:
            raise InputError(f"the file has {name} in several kinds; say which you mean, as in {homes[0]}:{operand}")
        found = self._catalogue.find(homes[0], operand) if homes else None
        if found and (clash := name_clash(found, given, declared)):
            notify(f"{clash}. The file's own operator is taken")
        return found or given

    def _has(self, kind: str, name: str) -> bool:
        return (kind, name_key(name)) in self._own
