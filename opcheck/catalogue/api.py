"""The catalogue in Python."""

import os
import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from opcheck.catalogue.arbitrary import laws_of
from opcheck.catalogue.classes import OperatorClass, base_class, check_class_name
from opcheck.catalogue.entry import Operator
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.law import Law, check_law_name, law_statement
from opcheck.catalogue.names import KINDS, canonical_kind, check_alias, check_name
from opcheck.catalogue.options import Options, listed
from opcheck.catalogue.registration import draft, store
from opcheck.engine.clock import DEFAULT_TIMEOUT, clock_for
from opcheck.errors import InputError
from opcheck.files import FilePath
from opcheck.verifier.printer import show

__all__ = ["Law", "Operator", "laws", "operator", "operators", "register", "register_class", "register_law"]


def operator(kind: str, name: str) -> Operator:
    """The catalogue's operator of this kind and name, such as `("tnorm", "hamacher")` or `("tnorm", "hamacher:3")`."""
    return Catalogue().find(canonical_kind(kind), _text("name", name))


def operators(kind: str | None = None, *, families: bool = False) -> list[Operator]:
    """Every operator in the catalogue, or those of one kind. Within a kind, the built-in ones come first.

    The families that have operators for parameters are left out, unless `families` is set.
    """
    kinds, catalogue = KINDS if kind is None else [canonical_kind(kind)], Catalogue()
    return [found for each in kinds for found in catalogue.of_kind(each, families)]


def laws() -> list[Law]:
    """Every law in the catalogue. The built-in ones come first."""
    return Catalogue().laws()


def register(
    kind: str,
    name: str,
    formula: Any,
    *,
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    typical: Mapping[str, Any] | None = None,
    aliases: str | Iterable[str] = (),
    description: str = "",
    source: str = "",
    folder: FilePath | None = None,
    force: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    fill_edges: bool = False,
    any: Mapping[str, str] | None = None,
    assume: Any = (),
) -> Operator:
    """Check an operator's axioms over its whole range, then save it so that its name works wherever a formula does.

    `formula` is text, a SymPy expression, a catalogue name or an Operator. Raises NotCertifiedError if an axiom is
    refuted or unknown, and InputError if a name is taken: `force` replaces an operator of your own. With `any`
    and `assume`, as for `prove`, the axioms are proved for every member, and the proofs are saved with it.
    """
    kind = canonical_kind(kind)
    check_name(name)
    other_names = _aliases(aliases, check_alias)
    _check_folder(folder)
    clock, options = clock_for(timeout), Options(where, values, arbitrary=any, assumptions=assume)
    given = draft(kind, formula, options, typical, clock if fill_edges else None)
    named = replace(
        given,
        name=name,
        aliases=other_names,
        description=_text("description", description) or given.description,
        source=_text("source", source) or given.source,
    )
    return store(named, folder, force, clock.left if fill_edges else timeout)


def register_law(
    name: str,
    statement: str,
    *,
    aliases: str | Iterable[str] = (),
    description: str = "",
    source: str = "",
    folder: FilePath | None = None,
    force: bool = False,
) -> Law:
    """Save a statement so that its name works wherever a statement does. The options are as for `register`."""
    check_law_name(name)
    _check_folder(folder)
    law = Law(
        name=name,
        statement=show(law_statement(statement)),
        aliases=_aliases(aliases, check_law_name),
        description=_text("description", description),
        source=_text("source", source),
    )
    return store(law, folder, force, DEFAULT_TIMEOUT)


def register_class(
    name: str,
    base: str,
    laws: str | Iterable[str],
    *,
    aliases: str | Iterable[str] = (),
    description: str = "",
    source: str = "",
    folder: FilePath | None = None,
    force: bool = False,
) -> OperatorClass:
    """Save a class for `any`: the members of the built-in class `base` that have all the laws.

    Each is a law's name, or a statement about one operator. The options are as for `register`.
    """
    check_class_name(name)
    _check_folder(folder)
    own = OperatorClass(
        name=name,
        base=base_class(base),
        laws=tuple(_text("a law", law.name if isinstance(law, Law) else law).strip() for law in listed(laws)),
        aliases=_aliases(aliases, check_class_name),
        description=_text("description", description),
        source=_text("source", source),
    )
    laws_of(own)
    return store(own, folder, force, DEFAULT_TIMEOUT)


def _aliases(given: Any, check: Callable[[object], None]) -> tuple[str, ...]:
    names = listed(given)
    for name in names:
        check(name)
    return tuple(dict.fromkeys(names))


def _check_folder(folder: object) -> None:
    if folder is not None:
        _text("folder", os.fspath(folder) if isinstance(folder, os.PathLike) else folder)


def _text(argument: str, given: object) -> str:
    if not isinstance(given, str) or any(c == "\0" or "\ud800" <= c <= "\udfff" for c in given):
        raise InputError(f"{argument} must be valid text, not {reprlib.repr(given)}")
    return given
