"""What a proof file claims, read from its two ends. Nothing here checks that it is true."""

import os
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from .._base.arguments import KINDS, symbol
from .plain_data import WHOLE
from .proof_blocks import MAGIC

_GZIP_MAGIC, _GZIP_FORMAT = b"\x1f\x8b\x08", 31
_LONGEST_CONCLUSION = 1 << 24


class Claim(NamedTuple):
    question: tuple[int, ...]
    part: tuple[int, ...]
    upper: int
    columns: int

    def format_question(self) -> str:
        kind, delta, r = self.question
        return symbol(delta, r, KINDS[kind])

    def supersedes(self, other: Claim) -> bool:
        """Return whether ``other``, which is about the same number, follows from this claim."""
        is_as_narrow = self.upper <= other.upper and self.columns >= other.columns
        return is_as_narrow and self.part in (other.part, WHOLE)


def begins_like_a_proof(path: str) -> bool:
    return bool(_header(path))


def claim_of(path: str) -> Claim | None:
    """Return ``None`` unless the file begins and ends as we write a proof."""
    header, conclusion = _header(path), _conclusion(path)
    if len(header) < 6 or header[1] >= len(KINDS) or len(conclusion) < 5:
        return None
    return Claim(header[1:4], header[4:], *conclusion[3:])


def _header(path: str) -> tuple[int, ...]:
    with suppress(OSError, zlib.error), open(path, "rb") as stream:
        data = zlib.decompressobj(_GZIP_FORMAT).decompress(stream.read(1024), 1024)
        if data.startswith(MAGIC):
            return tuple(islice(_numbers(data[len(MAGIC) :]), 6))
    return ()


def _conclusion(path: str) -> tuple[int, ...]:
    """It is the last gzip member, whose first bytes may also occur by chance within it."""
    with suppress(OSError), open(path, "rb") as stream:
        stream.seek(max(0, os.path.getsize(path) - _LONGEST_CONCLUSION))
        tail = stream.read()
        start = len(tail)
        while (start := tail.rfind(_GZIP_MAGIC, 0, start)) >= 0:
            member = zlib.decompressobj(_GZIP_FORMAT)
            with suppress(zlib.error):
                data = member.decompress(memoryview(tail)[start:], _LONGEST_CONCLUSION)
                if member.eof:
                    is_conclusion = data.startswith(b"Q") and not member.unused_data
                    return tuple(islice(_numbers(data[1:]), 5 * is_conclusion))
    return ()


def _numbers(data: bytes) -> Iterator[int]:
    number = shift = 0
    for byte in data:
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            yield number
            number = shift = 0
