"""The names of kinds and operators, and which spellings count as the same name."""

import re
import unicodedata

from opcheck.errors import InputError
from opcheck.notation.read.parser import parse
from opcheck.notation.read.reader import CONSTANTS, name_problem
from opcheck.verifier.kinds import AXIOMS
from opcheck.verifier.term import POINT_VARIABLES

KINDS = tuple(AXIOMS)
_SEPARATORS = re.compile(r"[-‐‑–_ '’]+")
_NAME_SHAPE = re.compile(r"[^\W\d_]\w*(?:(?:[-‐‑–]| +)\w+)*")
_STROKED = str.maketrans("łøđ", "lod")  # Unicode doesn't take these apart into a letter and an accent
_LONGEST = 60


def name_key(name: str) -> str:
    """What is left of a name without its case, accents, hyphens, underscores, apostrophes and spaces."""
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_STROKED)
    return _SEPARATORS.sub("", "".join(c for c in letters if not unicodedata.combining(c)))


def means_laws(kind: object) -> bool:
    return isinstance(kind, str) and name_key(kind) in ("law", "laws")


def means_classes(kind: object) -> bool:
    return isinstance(kind, str) and name_key(kind) in ("class", "classes")


def canonical_kind(kind: object) -> str:
    key = name_key(kind).removesuffix("s") if isinstance(kind, str) else None
    if key not in KINDS:
        raise InputError(f"the kind must be one of {', '.join(KINDS)}, not {kind!r}")
    return key


def looks_like_name(text: str) -> bool:
    """Words joined by hyphens or spaces, unless they are a complete formula such as `x-y`."""
    if len(text) > _LONGEST or not _NAME_SHAPE.fullmatch(unicodedata.normalize("NFC", text)):
        return False
    try:
        return not parse(text).variables <= {"x", "y"}
    except InputError:
        return True


def check_alias(alias: object) -> None:
    reserved = {*POINT_VARIABLES, *map(name_key, CONSTANTS)}
    if isinstance(alias, str) and name_key(alias) in reserved:
        raise InputError(f"{alias!r} can't name an operator, since formulas use it")
    if not isinstance(alias, str) or not looks_like_name(alias):
        raise InputError(
            f"an operator's name must start with a letter, have at most {_LONGEST} letters, digits, "
            f"underscores, hyphens and spaces, and not be a formula; {alias!r} is no such name"
        )


def check_name(name: str) -> None:
    """An alias may be a function's bare name (`min`), which is no formula. A main name may not."""
    check_alias(name)
    if name.isidentifier() and name_problem(name):
        raise InputError(f"{name!r} can't name an operator, since formulas use it")
