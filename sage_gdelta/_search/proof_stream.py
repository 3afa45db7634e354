"""A proof that goes into a pipe or a binary stream."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from .._base.paths import is_irregular
from .._base.streams import write_all
from .plain_data import ProofEnd

# A gzip member ends with this many bytes of checksum and length.
TRAILER = 8


def is_stream(target: str | BinaryIO) -> bool:
    return not isinstance(target, str) or is_irregular(target)


class ProofStream:
    """A proof that is being written. Only ``sync`` may run beside another method."""

    def __init__(self, target: str | BinaryIO) -> None:
        self._target = target
        self._name = target if isinstance(target, str) else "the proof's stream"
        self._stream: BinaryIO | None = None
        self._failure: OSError | None = None
        self.end = ProofEnd(0, "")

    def begin(self, header: bytes) -> None:
        with self._naming_errors():
            self._stream = self._open(header)
        self.append(header)

    def append(self, members: bytes) -> None:
        if self._failure is not None:  # Nothing may follow half a member.
            raise self._failure
        with self._naming_errors():
            self._write(members)
        self.end = ProofEnd(self.end.length + len(members), members[-TRAILER:].hex())

    def sync(self) -> None:
        """Make what was appended survive a crash, as far as that is possible."""

    def conclude(self, conclusion: bytes, *, may_be_resumed: bool) -> None:
        self.append(conclusion)

    def close(self) -> None:
        if self._stream is not None and self._stream is not self._target:
            with suppress(OSError):  # `append` has reported it.
                self._stream.close()

    def _open(self, header: bytes) -> BinaryIO:
        return open(self._target, "wb") if isinstance(self._target, str) else self._target

    def _write(self, data: bytes) -> None:
        assert self._stream is not None
        write_all(self._stream, data)

    @contextmanager
    def _naming_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._failure = OSError(error.errno, error.strerror or str(error), self._name)
            raise self._failure from None
