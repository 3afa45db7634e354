"""
No result destroys a proof, a checkpoint or a larger matrix that it does not supersede.

This module has what all writers share. ``proof_claim.py`` compares two proofs, and
``_cli/matrix_output.py`` two files of matrices.
"""

import errno
import os
from contextlib import suppress

from .._base.paths import free_name
from .proof_claim import begins_like_a_proof

APPLICATION_ID = b"GDLT"  # of a checkpoint
_APPLICATION_ID_OFFSET = 68  # in the header of an SQLite database


def protect_checkpoint(path: str) -> None:
    """Raise if the file is one. Even a rename would part it from its journal or its search."""
    header = b""
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as stream:
            header = stream.read(_APPLICATION_ID_OFFSET + len(APPLICATION_ID))
    if header.startswith(b"SQLite format 3\0") and header.endswith(APPLICATION_ID):
        raise _create_refusal(path, "a checkpoint")


def protect_proof_and_checkpoint(path: str) -> None:
    """Raise if the file is one of these, which no text supersedes."""
    protect_checkpoint(path)
    if os.path.isfile(path) and begins_like_a_proof(path):
        raise _create_refusal(path, "a proof file")


def rename_to_backup(path: str, contents: str) -> str:
    """Rename the file, and return a sentence that says so."""
    backup = free_name(f"{path}.kept")
    os.rename(path, backup)
    return f"{path} contained {contents}, which is now in {backup}"


def _create_refusal(path: str, contents: str) -> FileExistsError:
    message = f"it is {contents}, which is never overwritten; choose another path, or delete it"
    return FileExistsError(errno.EEXIST, message, path)
