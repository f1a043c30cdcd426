"""The catalogue in Python."""

import os
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from opcheck.catalogue.entry import Operator
from opcheck.catalogue.index import Catalogue
from opcheck.catalogue.names import KINDS, canonical_kind, check_alias, check_name
from opcheck.catalogue.registration import draft, store
from opcheck.catalogue.resolve import as_operator
from opcheck.engine.clock import DEFAULT_TIMEOUT
from opcheck.errors import InputError

__all__ = ["Operator", "operator", "operators", "register"]


def operator(kind: str, name: str) -> Operator:
    """The catalogue's operator of this kind and name, such as `("tnorm", "hamacher")` or `("tnorm", "hamacher:3")`."""
    return Catalogue().find(canonical_kind(kind), _text("name", name))


def operators(kind: str | None = None) -> list[Operator]:
    """Every operator in the catalogue, or those of one kind. Within a kind, the built-in ones come first."""
    kinds, catalogue = KINDS if kind is None else [canonical_kind(kind)], Catalogue()
    return [found for each in kinds for found in catalogue.of_kind(each)]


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
    folder: str | os.PathLike[str] | None = None,
    force: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
) -> Operator:
    """Check an operator's axioms over its whole range, then save it so that its name works wherever a formula does.

    `formula` is text, a SymPy expression, a catalogue name or an Operator. Raises NotCertifiedError if an axiom is
    refuted or unknown, and InputError if a name is taken: `force` replaces an operator of your own.
    """
    kind = canonical_kind(kind)
    check_name(name)
    other_names = list(aliases) if isinstance(aliases, Iterable) and not isinstance(aliases, str) else [aliases]
    for alias in other_names:
        check_alias(alias)
    if folder is not None:
        _text("folder", os.fspath(folder) if isinstance(folder, os.PathLike) else folder)
    given = as_operator(kind, formula)
    named = replace(
        draft(kind, given, where, values, typical),
        name=name,
        aliases=tuple(dict.fromkeys(other_names)),
        description=_text("description", description) or ("" if given.name else given.description),
        source=_text("source", source) or given.source,
    )
    return store(named, folder, force, timeout)


def _text(argument: str, given: object) -> str:
    if not isinstance(given, str) or any(c == "\0" or "\ud800" <= c <= "\udfff" for c in given):
        raise InputError(f"{argument} must be valid text, not {reprlib.repr(given)}")
    return given
