"""The options of a search, with their checks and defaults."""

import io
import math
import os
import sys
from os.path import realpath
from typing import Any, BinaryIO

from .._base.arguments import positive_integer
from .plain_data import WHOLE, Part
from .proof_stream import is_stream

MAX_THREADS = 4096
MAX_PARTS = 10**6
_WITHOUT_PROOF = ("threads", "time_limit", "progress", "checkpoint", "client")


class Options:
    """The manual's pages on long runs and on proofs describe them."""

    def __init__(
        self,
        threads: Any = None,
        time_limit: Any = None,
        progress: Any = None,
        checkpoint: Any = None,
        client: Any = None,
        proof_file: Any = None,
        proof_part: Any = None,
    ) -> None:
        self.threads = checked_threads(threads)
        self.time_limit = checked_time_limit(time_limit)
        self.progress = checked_progress(progress)
        # Absolute, since SQLite reads names such as ":memory:" in its own way.
        self.checkpoint = None if checkpoint is None else realpath(_path(checkpoint, "checkpoint"))
        self.client = checked_client(client)
        self.proof_file = checked_proof_file(proof_file, self.checkpoint)
        self.proof_part = checked_proof_part(proof_part, self.proof_file is not None)

    @classmethod
    def without_proof(cls, keywords: dict[str, Any]) -> Options:
        for name in keywords:
            if name not in _WITHOUT_PROOF:
                raise TypeError(f"{name!r} is none of the options {', '.join(_WITHOUT_PROOF)}")
        return cls(**keywords)


def checked_threads(threads: Any) -> int | None:
    if threads is None:
        return None
    count = positive_integer(threads, "threads")
    if count > MAX_THREADS:
        raise ValueError(f"threads must be at most {MAX_THREADS}, not {count}")
    return count


def default_threads() -> int:
    """Return the number of cores that this process may use, at most ``SAGE_NUM_THREADS``."""
    cores = os.process_cpu_count() or 1
    wanted = _count_in_environment("SAGE_NUM_THREADS")
    # Sage's launcher copies a user's value to both variables. With none, it sets the first to 1
    # and the second to at least 2.
    if wanted == 1 and _count_in_environment("SAGE_NUM_THREADS_PARALLEL") > 1:
        return cores
    return min(wanted, cores) if wanted > 0 else cores


def _count_in_environment(name: str) -> int:
    try:
        return int(os.environ.get(name, "0"))
    except ValueError:  # Sage ignores such a value too.
        return 0


def checked_time_limit(time_limit: Any) -> float:
    """Return the limit in seconds, which is infinite if there is none."""
    if time_limit is None:
        return math.inf
    try:
        if isinstance(time_limit, bool) or not hasattr(time_limit, "__float__"):
            raise TypeError
        seconds = float(time_limit)
    except TypeError, ValueError, OverflowError:
        raise TypeError(f"time_limit must be a number of seconds, not {time_limit!r}") from None
    if not seconds >= 0:
        raise ValueError(f"time_limit must be at least 0 seconds, not {time_limit!r}")
    return seconds


def checked_progress(progress: Any) -> bool | None:
    if progress is None or isinstance(progress, bool):
        return progress
    raise TypeError(f"progress must be True, False or None, not {progress!r}")


def _path(value: Any, name: str) -> str:
    try:
        path = os.fsdecode(value)
    except TypeError:
        raise TypeError(f"{name} must be the path of a file, not {value!r}") from None
    if not os.path.basename(path) or "\0" in path:
        raise ValueError(f"{name} must be the path of a file, not {path!r}")
    return os.path.expanduser(path)


def checked_proof_file(proof_file: Any, checkpoint: str | None) -> str | BinaryIO | None:
    if proof_file is None:
        return None
    if isinstance(proof_file, io.TextIOBase):
        raise TypeError("proof_file must be a path or a binary stream, but this one takes text")
    target = proof_file if hasattr(proof_file, "write") else _path(proof_file, "proof_file")
    if checkpoint is not None:
        if is_stream(target):
            raise ValueError("only a proof in a regular file can be resumed from a checkpoint")
        if realpath(target) == checkpoint:
            raise ValueError("the proof would overwrite the checkpoint")
    return target


def checked_proof_part(proof_part: Any, writes_proof: bool) -> Part | None:
    if proof_part is None:
        return WHOLE if writes_proof else None
    if not writes_proof:
        raise ValueError("proof_part needs a proof_file")
    if not isinstance(proof_part, (tuple, list)) or len(proof_part) != 2:
        raise TypeError(f"proof_part must be a pair (i, m), not {proof_part!r}")
    part, parts = (positive_integer(number, "each number of proof_part") for number in proof_part)
    if not part <= parts <= MAX_PARTS:
        raise ValueError(f"part i of m needs i <= m <= {MAX_PARTS}, not part {part} of {parts}")
    return part, parts


def checked_client(client: Any) -> Any:
    if client is None:
        return None
    # Whoever has a client has imported its module.
    distributed = sys.modules.get("distributed")
    if distributed is None or not isinstance(client, distributed.Client):
        raise TypeError(f"client must be a dask.distributed.Client, not {client!r}")
    if client.asynchronous:
        raise ValueError("client must not be asynchronous")
    if client.status in ("closing", "closed"):
        raise ValueError("client is closed")
    return client
