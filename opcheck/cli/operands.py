"""A formula from a file (`@path`) or from standard input (`-`), since shells mangle backslashes and dollars."""

import re
import sys
from contextlib import suppress
from functools import cache
from typing import Any

import typer

from opcheck.errors import InputError
from opcheck.files import decoded, note_input, read_text

_NEGATIVE = re.compile(r"-(?:[xy]|(?!-)(?![a-zA-Z][-a-zA-Z]*\Z).+|[xy]+-.+)", re.DOTALL)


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


def with_signs_kept(app: typer.Typer, words: list[str]) -> list[str]:
    """A space before each formula that starts with a minus, as -log(x) does, or it would be taken for options."""
    if not any(map(_NEGATIVE.fullmatch, words)):
        return words
    command: Any = typer.main.get_command(app)
    for word in words:
        command = getattr(command, "commands", {}).get(word, command)
    with_value = {name for p in command.params if not getattr(p, "is_flag", True) for name in p.opts}
    return [
        f" {word}"
        if _NEGATIVE.fullmatch(word) and before not in with_value and not _is_option(word, with_value)
        else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def _is_option(word: str, with_value: set[str]) -> bool:
    """With its value attached, as in -oout.json or -j2."""
    return word[:2] in with_value and not re.match(r"-\w+\s*\(", word)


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
