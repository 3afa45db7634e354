"""A proof that gets its name when it is concluded, and costs no other file on the way."""

import errno
import fcntl
import glob
import hashlib
import os
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

from .._base.paths import free_name
from .._base.streams import sync_to_disk
from .._base.user_warnings import warn
from .plain_data import ProofEnd
from .problem import CheckpointError
from .proof_claim import begins_like_a_proof, claim_of
from .proof_stream import TRAILER, ProofStream
from .protection import protect_checkpoint, rename_to_backup

_CHUNK = 1 << 22


class ProofFile(ProofStream):
    """Until it is concluded, the proof is in the *partial* file, which belongs to one run."""

    _stream: BinaryIO

    def __init__(self, path: str, checkpoint: str | None) -> None:
        super().__init__(path)
        self._path, self._is_resumable = os.path.realpath(path), checkpoint is not None
        self._partial = f"{self._path}{_mark_of(checkpoint, self._path)}.partial"
        self._checksum = 0  # of all that was written
        self._is_settled = False  # whether `close` has nothing to do about the partial file

    def resume(self, end: ProofEnd) -> None:
        """Go on from where a checkpoint was saved. What came after that is searched again."""
        # The checkpoint may have been moved, or its proof concluded or set aside.
        stem = glob.escape(self._path)
        others = glob.glob(f"{stem}.*partial*") + glob.glob(f"{stem}.kept-*")
        paths = [self._partial, self._path, *sorted(others)]
        source = next((path for path in paths if _has_end(path, end)), None)
        if source is None:
            raise CheckpointError(
                f"the checkpoint belongs to a proof that is neither in {self._path} nor in "
                f"{self._partial}; restore that file, or begin again with a new checkpoint"
            )
        with self._naming_errors(), open(source, "rb") as saved:
            self._check_destination()
            if source == self._partial:
                self._stream = self._locked_partial()
                self._stream.truncate(end.length)
                self._checksum = _checksum_of(saved, end.length)
            else:
                self._stream = self._open(b"")
                for chunk in _chunks(saved, end.length):
                    self.append(chunk)
        self.end = end

    def sync(self) -> None:
        with self._naming_errors():
            sync_to_disk(self._stream)

    def conclude(self, conclusion: bytes, *, may_be_resumed: bool) -> None:
        self.append(conclusion)
        self.sync()
        with self._naming_errors():
            if _checksum_of(self._stream, self.end.length) != self._checksum:
                raise self._overwritten()
            can_move = self._is_in_place() and not may_be_resumed
            source = self._partial if can_move else self._copy()
            self._is_settled = not may_be_resumed
            loss = self._loss_from_replacing(source)
            notice = loss and rename_to_backup(self._path, loss)
            os.replace(source, self._path)
        if notice:  # Last, since a warning may be made to raise.
            warn(notice)

    def close(self) -> None:
        if self._stream is not None and not self._is_settled:
            with suppress(OSError):
                if self._is_in_place() and not self._is_resumable:
                    os.unlink(self._partial)
                elif self._is_resumable and not self._is_in_place():
                    self._copy()  # `resume` will find it.
        super().close()

    def _open(self, header: bytes) -> BinaryIO:
        self._check_destination()
        with self._locked_partial() as stream:
            is_blank = os.pread(stream.fileno(), len(header) + 1, 0) in (b"", header)
            # Without a checkpoint, a killed run has left nothing of use, unless it had concluded.
            is_abandoned = begins_like_a_proof(self._partial) and claim_of(self._partial) is None
            if not is_blank and (self._is_resumable or not is_abandoned):
                warn(rename_to_backup(self._partial, "something that this run cannot resume"))
        stream = self._locked_partial()
        stream.truncate(0)
        return stream

    def _write(self, data: bytes) -> None:
        if os.fstat(self._stream.fileno()).st_size != self.end.length:
            raise self._overwritten()
        super()._write(data)
        self._checksum = zlib.crc32(data, self._checksum)

    def _check_destination(self) -> None:
        protect_checkpoint(self._path)
        if _is_read_only(self._path):
            raise OSError(errno.EACCES, "the file for the proof is read-only")

    def _locked_partial(self) -> BinaryIO:
        stream = open(self._partial, "a+b", buffering=0)  # noqa: SIM115
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            stream.close()
            raise OSError(error.errno, "another search is writing this proof") from None
        except OSError:
            pass  # Some file systems have no locks.
        return stream

    def _is_in_place(self) -> bool:
        """If the partial file was moved, deleted or replaced, the stream still has our bytes."""
        with suppress(FileNotFoundError):
            return os.path.samestat(os.stat(self._partial), os.fstat(self._stream.fileno()))
        return False

    def _overwritten(self) -> OSError:
        self._is_settled = True
        return OSError(errno.EIO, f"{self._partial} was overwritten during the search")

    def _copy(self) -> str:
        path = free_name(f"{self._partial}.copy")
        with open(path, "xb") as copy:
            copy.writelines(_chunks(self._stream, self.end.length))
            sync_to_disk(copy)
        return path

    def _loss_from_replacing(self, new_proof: str) -> str | None:
        if not os.path.isfile(self._path) or os.path.getsize(self._path) == 0:
            return None
        old, new = claim_of(self._path), claim_of(new_proof)
        if old is None:
            return "something that was not written as a proof file"
        if new is None or old.question != new.question:
            return f"a proof file for {old.format_question()}"
        if not new.supersedes(old):
            return "a proof file that says more about the same number"
        return "a proof file that has become read-only" if _is_read_only(self._path) else None


def _mark_of(checkpoint: str | None, proof: str) -> str:
    """Tell the checkpoints of one proof apart, in a way that survives moving all the files."""
    if checkpoint is None:
        return ""
    directory, name = os.path.split(os.path.relpath(checkpoint, os.path.dirname(proof)))
    digest = hashlib.sha256(os.fsencode(directory)).hexdigest()[:8]
    return f".{name}.{digest}" if directory else f".{name}"


def _is_read_only(path: str) -> bool:
    # The superuser has access to everything, but the owner's intent shows in the mode.
    return os.path.exists(path) and not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK))


def _chunks(stream: BinaryIO, length: int) -> Iterator[bytes]:
    for start in range(0, length, _CHUNK):
        yield os.pread(stream.fileno(), min(_CHUNK, length - start), start)


def _checksum_of(stream: BinaryIO, length: int) -> int:
    checksum = 0
    for chunk in _chunks(stream, length):
        checksum = zlib.crc32(chunk, checksum)
    return checksum


def _has_end(path: str, end: ProofEnd) -> bool:
    if not os.path.isfile(path):
        return False
    with suppress(OSError), open(path, "rb") as stream:
        stream.seek(end.length - TRAILER)
        return stream.read(TRAILER).hex() == end.trailer
    return False
