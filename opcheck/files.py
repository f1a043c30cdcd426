"""Read and write users' files: clear errors, and never a half-written file."""

import codecs
import os
import shutil
import sys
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
        draft = _draft(target)
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        is_locked = sys.platform == "win32" and isinstance(error, PermissionError) and os.path.isfile(path)
        hint = "; if it is open in another program, close it there" * is_locked
        raise InputError(f"can't write {path}: {error.strerror}{hint}") from None


def check_writable(path: str | os.PathLike[str] | None) -> None:
    """For a file that is written only after long work."""
    if path is None or (os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)):
        return
    if os.path.isdir(path):
        raise InputError(f"can't write {path}: it is a folder")
    try:
        draft = _draft(Path(path).resolve())
        draft.touch()
        draft.unlink()
    except OSError as error:
        cause = "its folder is missing" if isinstance(error, FileNotFoundError) else error.strerror
        raise InputError(f"can't write {path}: {cause}") from None


def make_folder(path: str | os.PathLike[str]) -> None:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"can't make the folder {path}: {cause}") from None


def _draft(target: Path) -> Path:
    return target.with_name(f".opcheck-{os.urandom(6).hex()}.tmp")


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a UTF-8 file, or of a UTF-16 or UTF-32 file with a byte-order mark."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"can't read {path}: {error.strerror}") from None
    return decoded(data, path)


def decoded(data: bytes, path: str | os.PathLike[str]) -> str:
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
