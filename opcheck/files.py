"""Read and write users' files: clear errors, never a half-written file, and never an output over an input."""

import codecs
import hashlib
import os
import re
import shutil
import stat
import sys
import time
from collections.abc import Collection, Hashable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from opcheck.errors import InputError

FilePath = str | os.PathLike[str]
PICTURES = (".png", ".pdf", ".svg")
_LOCK_FILE = ".opcheck.lock"
_LOCK_TRIES, _TRIES_IF_DENIED, _LOCK_PAUSE = 1500, 25, 0.02


class _Ledger(NamedTuple):
    """The files that one command or call reads, and those that it will write. Each has its name by its identity."""

    inputs: dict[Hashable, str]
    outputs: dict[Hashable, str]


_ledger: ContextVar[_Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def guarding_inputs(afresh: bool = False) -> Iterator[None]:
    """Within this, no file is both read and passed by `check_outputs`. Nested uses count as one, unless `afresh`."""
    token = _ledger.set((not afresh and _ledger.get()) or _Ledger({}, {}))
    try:
        yield
    finally:
        _ledger.reset(token)


def _identity(file: FilePath | int) -> Hashable:
    """What all the names of a file have in common. A pipe or a device has nothing to lose, so it is like no other."""
    try:
        status = os.stat(file)
        if not stat.S_ISREG(status.st_mode):
            return object()
        if status.st_ino:
            return status.st_dev, status.st_ino
    except OSError:
        pass
    return file if isinstance(file, int) else os.path.normcase(os.path.realpath(file))


def note_input(file: FilePath | int, name: str = "") -> None:
    """Enter a file that is read, by its path or its descriptor."""
    if ledger := _ledger.get():
        ledger.inputs[_identity(file)] = name or str(file)
        _check_apart(ledger)


def _check_apart(ledger: _Ledger) -> None:
    for file in ledger.inputs.keys() & ledger.outputs.keys():
        raise InputError(
            f"the output {ledger.outputs[file]} would replace an input, {ledger.inputs[file]}; choose another name"
        )


def check_outputs(*paths: FilePath | None, suffixes: Collection[str] = ()) -> None:
    """Refuse, before the work, outputs that have another suffix, can't be written, are one file, or are inputs."""
    outputs: dict[Hashable, str] = {}
    for path in (path for path in paths if path is not None):
        if suffixes:
            output_suffix(path, suffixes)
        _check_writable(path)
        if (file := _identity(path)) in outputs:
            raise InputError(f"the outputs {outputs[file]} and {path} are one file; give each its own")
        outputs[file] = str(path)
    if ledger := _ledger.get():
        ledger.outputs.update(outputs)
        _check_apart(ledger)


def output_suffix(path: object, suffixes: Collection[str]) -> str:
    suffix = Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else ""
    if suffix not in suffixes:
        *others, last = suffixes
        raise InputError(f"the output file must end in {', '.join(others)} or {last}, not {str(path)!r}")
    return suffix


def write_atomically(path: FilePath, content: str | bytes) -> None:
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


def _check_writable(path: FilePath) -> None:
    if os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path):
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


def plain_stem(stem: str) -> str:
    """A name that needs no quoting in a link or in LaTeX, and that no other name turns into."""
    plain = re.sub(r"[^A-Za-z0-9_-]+", "-", stem).strip("-")[:120]
    return plain if plain == stem else f"{plain or 'report'}-{hashlib.sha256(os.fsencode(stem)).hexdigest()[:6]}"


def make_folder(path: FilePath) -> None:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"can't make the folder {path}: {cause}") from None


def _draft(target: Path) -> Path:
    return target.with_name(f".opcheck-{os.urandom(6).hex()}.tmp")


@contextmanager
def locked(folders: Iterable[Path]) -> Iterator[None]:
    """Take turns with other processes and threads that read the files of these folders and then change them."""
    with ExitStack() as held:
        for folder in sorted(filter(os.path.isdir, {folder.resolve() for folder in folders})):
            try:
                import fcntl

                held.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
                fcntl.flock(descriptor, fcntl.LOCK_EX)
                held.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)  # a forked child would keep it
            except (ImportError, OSError):  # on Windows, and on some network drives
                _lock_by_file(folder / _LOCK_FILE, held)
        yield


def _lock_by_file(path: Path, held: ExitStack) -> None:
    """Only one process can create a file. Windows removes this one when it is closed, however the process ends."""
    self_removing = getattr(os, "O_TEMPORARY", 0)
    for tries in range(_LOCK_TRIES):
        try:
            held.callback(os.close, os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY | self_removing))
            if not self_removing:
                held.callback(path.unlink, missing_ok=True)
            return
        except OSError as error:
            # Windows denies access for a moment while it removes the file. Nothing changes in a read-only folder.
            if not isinstance(error, FileExistsError) and tries >= _TRIES_IF_DENIED and not os.path.lexists(path):
                return
        time.sleep(_LOCK_PAUSE)
    raise InputError(f"another process is writing in {path.parent}; if none is, remove {path}")


def read_text(path: FilePath) -> str:
    """The text of a UTF-8 file, or of a UTF-16 or UTF-32 file with a byte-order mark."""
    note_input(path)
    try:
        return decoded(Path(path).read_bytes(), path)
    except OSError as error:
        raise InputError(f"can't read {path}: {error.strerror}") from None


def decoded(data: bytes, path: FilePath) -> str:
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
