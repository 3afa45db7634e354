"""Writes a text file so that no reader, and no crash, ever meets half of it. Free of Sage."""

import errno
import os
import secrets
import stat
from contextlib import suppress

from .._base.streams import sync_to_disk
from .._search.protection import protect_proof_and_checkpoint


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """
    Replace the contents of ``path`` by ``text`` in UTF-8, or raise and leave the file as it was.

    A symbolic link is followed, and an existing file keeps its permissions. A pipe or a device
    cannot be replaced, so it is written directly. A proof file or a checkpoint is refused.
    """
    name, data = os.fsdecode(path), text.encode("utf-8")
    protect_proof_and_checkpoint(name)
    try:
        mode = os.stat(name).st_mode if os.path.exists(name) else None
        if (mode is not None and not stat.S_ISREG(mode)) or not os.path.basename(name):
            with open(name, "wb") as stream:
                stream.write(data)
        elif mode is not None and not os.access(name, os.W_OK):
            # A rename would get past the write protection.
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        else:
            _replace(os.path.realpath(name), data, mode)
    except OSError as error:
        # Name the user's file, not the temporary one.
        raise OSError(error.errno, error.strerror, name) from None


def _replace(target: str, data: bytes, mode: int | None) -> None:
    # Not tempfile: its files are private, whatever the user's umask says.
    temporary = os.path.join(os.path.dirname(target), f".gdelta-{secrets.token_hex(8)}.tmp")
    try:
        with open(temporary, "xb") as stream:
            if mode is not None:
                with suppress(OSError):  # Some file systems have no permissions.
                    os.chmod(temporary, stat.S_IMODE(mode))
            stream.write(data)
            sync_to_disk(stream)
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
