"""A formula from a file (`@path`) or from standard input (`-`), since shells mangle backslashes and dollars."""

import sys
from contextlib import suppress
from functools import cache
from typing import Any

from opcheck.errors import InputError
from opcheck.files import decoded, note_input, read_text


def operand(word: str) -> str:
    """No formula and no name starts with @, or is a bare minus sign."""
    if word == "-":
        return _standard_input(sys.stdin)
    return read_text(word[1:]).strip() if word.startswith("@") and word != "@" else word


def from_files(given: Any) -> Any:
    """The callback of an argument or an option that takes formulas: none, one, or a list of them or of pairs."""
    if isinstance(given, list | tuple):
        return type(given)(map(from_files, given))
    return given if given is None else operand(given)


@cache
def _standard_input(stream: Any) -> str:
    """Read once, so that each - means the same formula."""
    if stream is None:
        raise InputError("- stands for a formula on standard input, which is closed")
    if stream.isatty():
        print(f"Type the formula, then {'Ctrl-Z and Enter' if sys.platform == 'win32' else 'Ctrl-D'}:", file=sys.stderr)
    with suppress(OSError):  # it needn't have a descriptor
        note_input(stream.fileno(), "the standard input")
    return decoded(stream.buffer.read(), "standard input").strip()
