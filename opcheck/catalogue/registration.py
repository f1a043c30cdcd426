"""Check an operator's axioms, and keep it or a law in one of the user's folders."""

import os
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, cast

from opcheck.catalogue.classes import OperatorClass
from opcheck.catalogue.entry import Operator, unnamed
from opcheck.catalogue.families import resolve_kinds, theorems_to_keep
from opcheck.catalogue.folders import BUILT_IN, ENVIRONMENT_VARIABLE, PROJECT_FOLDER, absolute, user_folders
from opcheck.catalogue.index import Catalogue, origin, spellings
from opcheck.catalogue.known import plainest_equal
from opcheck.catalogue.law import Law, operators_in
from opcheck.catalogue.names import name_key
from opcheck.catalogue.options import Options
from opcheck.catalogue.storage import Entry, as_toml, read_file
from opcheck.engine.clock import Clock, clock_for
from opcheck.engine.filling import with_edges_filled
from opcheck.engine.investigation import investigate, reason
from opcheck.errors import InputError, NotCertifiedError, OpcheckNotice, notice
from opcheck.files import FilePath, locked, make_folder, write_atomically
from opcheck.notation.kind_names import with_article
from opcheck.notation.read.inputs import about, check_typical, read_values
from opcheck.verifier.printer import show

Stored = TypeVar("Stored", Operator, Law, OperatorClass)


def draft(
    kind: str, formula: object, options: Options, typical: object = None, filling: Clock | None = None
) -> Operator:
    """The given operator with its range narrowed and its values fixed, still without a name.

    With a clock for `filling`, its edges are filled too.
    """
    problem, (given,) = resolve_kinds({kind: formula}, options)
    if problem.assumptions and not (
        problem.arbitrary and {*operators_in(*problem.assumptions)} <= {*problem.arbitrary}
    ):
        raise InputError("a family's assumptions are about its --any operators alone; a range goes in --where")
    problem = with_edges_filled(problem, filling) if filling else problem
    family = unnamed(kind, problem.formulas[kind], problem.where, typical=given.typical)
    family = replace(
        family,
        description="" if given.name else given.description,
        source=given.source,
        _arbitrary=tuple(problem.arbitrary.items()),
        _assumptions=tuple(map(show, problem.assumptions)),
    )
    family = family._with_term(problem.formulas[kind]).at(**problem.values)
    chosen = read_values(typical)
    with about("typical"):
        check_typical(chosen, family.parameters, family._conditions)
    if chosen:
        family = replace(family, _typical=tuple((name, show(value)) for name, value in chosen.items()))
    with about("written out, the formula is too big to store"):
        _ = replace(family)._term  # read anew from the text
    return replace(family, _typical=tuple(family.typical.items()))


def store(entry: Stored, folder: FilePath | None, force: bool, timeout: float) -> Stored:
    """Write an entry to its file, once its names are known to be free and an operator's axioms to hold."""
    path = _destination(entry, folder, force)  # a clash is reported before the slow part
    clock = clock_for(timeout)
    entry = cast(Stored, _certified(entry, clock)) if isinstance(entry, Operator) else entry
    make_folder(path.parent)
    with locked([*user_folders(), path.parent]):
        path = _destination(entry, folder, force)  # another process may have taken a name since
        if _holds_only(path, entry) and not (force and isinstance(entry, Operator) and entry._theorems):
            notice(f"{entry.name} is already registered just like this, so nothing was written")
        else:
            write_atomically(path, as_toml(entry))
    if path.parent not in user_folders():
        notice(f"opcheck doesn't look in {path.parent}; to use {entry.name}, add it to {ENVIRONMENT_VARIABLE}")
    if isinstance(entry, Operator) and len(entry.typical) < len(entry.parameters):
        notice(f"no typical value of {entry.name} was found; give one with --typical NAME=VALUE")
    if isinstance(entry, Operator) and (known := _known_as(entry, clock)):
        try:
            notice(f"{entry.name} equals {known}, which is in the catalogue already; `opcheck identify` tells more")
        except OpcheckNotice as news:  # where warnings are errors: the entry is saved as asked, so nothing has failed
            warnings.showwarning(news, OpcheckNotice, str(path), 1, line="")
    return replace(entry, _file=str(path))


def _known_as(operator: Operator, clock: Clock) -> str | None:
    problem, _ = resolve_kinds({operator.kind: operator}, Options())
    others = [each for each in Catalogue().of_kind(operator.kind) if each.name != operator.name]
    return None if problem.is_abstract else plainest_equal(problem, others, clock)


def _certified(operator: Operator, clock: Clock) -> Operator:
    """A family comes back with its theorems."""
    problem, _ = resolve_kinds({operator.kind: operator}, Options())
    record = investigate(problem, "auto", clock, extras=False)
    what, verdict = with_article(operator.kind), record.verdict
    if verdict == "sampled":
        notice(f"{operator.name} is {what} at every point sampled, but not all its axioms were proved")
    elif verdict != "proved":
        why = f"it is not {what}" if verdict == "refuted" else f"whether it is {what} is unknown"
        raise NotCertifiedError(f"{operator.name} was not registered, since {why}: {reason(record)}", verdict)
    return replace(operator, _theorems=theorems_to_keep(record, clock)) if problem.arbitrary else operator


def _holds_only(path: Path, entry: Entry) -> bool:
    contents = read_file(path)
    return not contents.problems and [found for found, _ in contents.entries] == [entry]


def _destination(entry: Entry, folder: FilePath | None, force: bool) -> Path:
    searched = user_folders()
    target = absolute(folder) if folder is not None else next(iter(searched), absolute(PROJECT_FOLDER))
    if target == BUILT_IN:
        raise InputError(f"{target} holds opcheck's own operators; choose another folder")
    key = name_key(entry.name or "")
    path = target / f"{entry.kind}-{re.sub(r'[^a-z0-9]', _escaped, key)}.toml"
    catalogue = Catalogue(dict.fromkeys([*searched, target]))
    for name in spellings(entry):
        if (holder := catalogue.holder(entry.kind, name)) is None:
            continue
        if not holder._file or name_key(holder.name or "") != key:
            raise InputError(f"the name {name} already means {origin(holder)}; choose another")
        if holder != entry and not force:
            raise InputError(f"the name {name} already means {origin(holder)}; to replace it, add --force")
        path = Path(holder._file)
        if folder is not None and path.parent != target:
            raise InputError(f"the name {name} already means {origin(holder)}; remove it there first")
    _check_replaceable(path, entry, force)
    return path


def _escaped(match: re.Match[str]) -> str:
    """File names stay in ASCII, which every file system and locale can hold."""
    return f"_{ord(match[0]):x}"


def _check_replaceable(path: Path, entry: Entry, force: bool) -> None:
    if not os.path.lexists(path) or _holds_only(path, entry):
        return
    contents = read_file(path)
    names = [(found.kind, name_key(found.name or "")) for found, _ in contents.entries]
    if len(names) + len(contents.problems) > 1 or names not in ([], [(entry.kind, name_key(entry.name or ""))]):
        raise InputError(f"{path} holds other entries too, so it is left alone; edit that file by hand")
    if not force:
        raise InputError(f"{path} already exists; to replace it, add --force")
