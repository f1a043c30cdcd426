"""Read and write users' files: clear errors, and never a half-written file."""

import codecs
import os
import secrets
import shutil
from pathlib import Path

from opcheck.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    given = Path(path)
    try:
        if given.exists() and not given.is_file():
            given.write_bytes(data)  # a pipe or a device can't be replaced by renaming
            return
        target = given.resolve()
        draft = target.with_name(f".opcheck-{secrets.token_hex(6)}.tmp")
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"can't write {path}: {error.strerror}") from None


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a UTF-8 file, or of a UTF-16 or UTF-32 file with a byte-order mark."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"can't read {path}: {error.strerror}") from None
    encoding = "utf-8-sig"
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this isn't UTF-8 text; save the file as UTF-8") from None
