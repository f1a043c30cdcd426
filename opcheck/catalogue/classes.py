"""A user's class of operators: a built-in class, narrowed by laws."""

import difflib
from dataclasses import dataclass, field
from typing import Any, ClassVar

from opcheck.catalogue.law import check_law_name
from opcheck.catalogue.names import name_key
from opcheck.errors import InputError
from opcheck.verifier.classes import CLASSES

_BY_KEY = {name_key(name): name for name in CLASSES}


@dataclass(frozen=True, kw_only=True)
class OperatorClass:
    """The members of the class `base` that have all the `laws`. Each is a law's name or a statement."""

    kind: ClassVar[str] = "class"
    name: str
    base: str
    laws: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    description: str = ""
    source: str = ""
    _file: str = field(default="", compare=False)  # empty unless it comes from a user's folder

    def to_dict(self) -> dict[str, Any]:
        """The class as plain data, as `opcheck show --json` prints it."""
        return {
            "name": self.name,
            "base": self.base,
            "laws": list(self.laws),
            "aliases": list(self.aliases),
            "description": self.description,
            "source": self.source,
            "file": self._file or None,
        }


def class_named(text: str) -> str | None:
    """One of the verifier's."""
    return _BY_KEY.get(name_key(text.strip()))


def base_class(given: object) -> str:
    if (base := class_named(str(given))) is None:
        close = difflib.get_close_matches(str(given), CLASSES, 1)
        hint = f"did you mean {close[0]}?" if close else f"those are {', '.join(CLASSES)}"
        raise InputError(f"the base must be a built-in class, and {given!r} is none; {hint}")
    return base


def check_class_name(name: object) -> None:
    check_law_name(name, "class")
    if base := class_named(str(name)):
        raise InputError(f"the name {name} already means the built-in class {base}; choose another")
