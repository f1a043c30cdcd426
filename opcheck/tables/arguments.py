"""Checks of arguments and names, and the wording of the errors and notices about them."""

import difflib
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any

from opcheck.errors import InputError, notice


def option(name: str) -> str:
    """An option's name as Python and the command spell it."""
    return f"{name} (--{name.replace('_', '-')})"


def listing(names: Iterable[str], most: int = 12) -> str:
    shown = list(names)
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(map(repr, shown[:most])) + rest


def require_known(name: str, known: Iterable[str], complaint: str) -> None:
    choices = list(known)
    if name not in choices:
        by_case = {choice.casefold(): choice for choice in choices}
        close = difflib.get_close_matches(name.casefold(), by_case, n=1)
        hint = f"did you mean {by_case[close[0]]!r}?" if close else f"choose from {listing(choices)}"
        raise InputError(f"{complaint} {name!r}; {hint}")


def require_count(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{option(name)} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def require_share(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{option(name)} must be a number from 0 to 1, not {value!r}")
    return float(value)


def require_choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{option(name)} must be one of {listing(choices)}, not {value!r}")


def names_of(value: Any) -> tuple[str, ...]:
    """One name or several. A DataFrame's columns may be numbered, so a name needn't be text."""
    if value is None:
        return ()
    return tuple(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else (str(value),)


def distinct_names(header: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    taken = set(header)
    for place, given in enumerate(header, 1):
        name = stem = given or f"column{place}"
        copy = 1
        while name in names or (name != given and name in taken):
            copy += 1
            name = f"{stem}.{copy}"
        if given and name != given:
            notice(f"two columns are named {given!r}; column {place} becomes {name!r}")
        names[name] = None
    return list(names)
