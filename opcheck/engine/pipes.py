"""Messages over an unbuffered pipe. A buffer has a lock, which a fork may copy while it is held."""

from collections.abc import Iterator
from typing import IO

GREETING = b"\0opcheck worker\0"  # whatever comes before it was printed by a start-up script
RETIRES, WAS_BRAKED = 1, 2  # the bits of a reply's first byte


def send(pipe: IO[bytes], data: bytes) -> None:
    rest = memoryview(len(data).to_bytes(8) + data)
    while rest:
        rest = rest[pipe.write(rest) :]


def _exactly(pipe: IO[bytes], size: int) -> bytes:
    data = b""
    while len(data) < size:
        if not (more := pipe.read(size - len(data))):
            raise EOFError
        data += more
    return data


def received(pipe: IO[bytes], after: bytes = b"") -> Iterator[bytes]:
    """Each message, until the pipe closes."""
    try:
        seen = _exactly(pipe, len(after))
        while seen != after:
            seen = seen[1:] + _exactly(pipe, 1)
        while True:
            yield _exactly(pipe, int.from_bytes(_exactly(pipe, 8)))
    except (EOFError, OSError, ValueError):
        return
