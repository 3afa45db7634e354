"""Binary streams, even those that do not block, and standard error. Free of Sage."""

import fcntl
import io
import os
import select
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

_standard_error_lock = threading.Lock()


@contextmanager
def discard_standard_error() -> Iterator[None]:
    """Silence a C library, which writes to the descriptor and not to ``sys.stderr``."""
    with _standard_error_lock, open(os.devnull, "wb") as null, open(os.dup(2), "wb") as original:
        try:
            os.dup2(null.fileno(), 2)
            yield
        finally:
            os.dup2(original.fileno(), 2)


def sync_to_disk(stream: BinaryIO) -> None:
    """Make what was written survive a power cut."""
    stream.flush()
    os.fsync(stream.fileno())
    # On macOS, fsync leaves the data in the drive's cache. Some file systems can do no more.
    if hasattr(fcntl, "F_FULLFSYNC"):
        with suppress(OSError):
            fcntl.fcntl(stream, fcntl.F_FULLFSYNC)


def write_all(stream: BinaryIO, data: bytes) -> None:
    rest = memoryview(data)
    while True:
        try:
            while rest:
                rest = rest[_write_some(stream, rest) :]
            stream.flush()
            return
        except BlockingIOError as error:
            rest = rest[getattr(error, "characters_written", 0) :]
            select.select([], [stream], [])


def _write_some(stream: BinaryIO, data: memoryview) -> int:
    written = stream.write(data)
    if written is not None:
        return written
    if isinstance(stream, io.RawIOBase):
        raise BlockingIOError
    return len(data)  # A user's own class need not count.


class PatientReader(io.RawIOBase):
    """Waits where the stream has no bytes yet, which would otherwise pass for its end."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def read(self, size: int = -1) -> bytes:
        data = b""
        while len(data) != size and (more := self._stream.read(size - len(data))) != b"":
            if more is None:
                select.select([self._stream], [], [])
            else:
                data += more
        return data
