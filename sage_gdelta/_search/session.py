"""What the searches of one call share: the time limit, the progress bar, and the files."""

import math
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING, Any

from .._base.arguments import symbol
from .._base.interrupts import interrupts_kept
from . import proof_blocks
from .options import Options
from .plain_data import ProofEnd
from .problem import Problem
from .progress import Progress
from .proof_file import ProofFile
from .proof_stream import ProofStream, is_stream

if TYPE_CHECKING:
    from .checkpoint import Checkpoint, SavedSearch


class Session:
    """
    A context in which to run searches. The clock starts when it is made.

    ``question`` is the ``(delta, r, kind)`` that the user asked for. Its symbol, or else ``name``,
    titles the progress bar and identifies the checkpoint.
    """

    def __init__(self, question: tuple[int, int, str], options: Options, name: str = "") -> None:
        self.question, self.options = question, options
        self.name = name or symbol(*question)
        self.deadline = time.monotonic() + options.time_limit
        self._seconds_stopped = 0.0
        self.progress = Progress(options.progress, self.deadline)
        self._checkpoint: Checkpoint | None = None
        self._to_close = ExitStack()
        self.proof: ProofStream | None = None
        if (target := options.proof_file) is not None:
            proof_blocks.check_question(*question[:2])
            self.proof = (
                ProofStream(target)
                if is_stream(target)
                else ProofFile(str(target), options.checkpoint)
            )

    def __enter__(self) -> Session:
        try:
            self._to_close.enter_context(interrupts_kept())
            self._to_close.callback(self.progress.close)
            self._open_files()
        except BaseException as error:
            self.__exit__(type(error), error, None)
            raise
        return self

    def __exit__(self, *exception: Any) -> None:
        self._to_close.close()

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @contextmanager
    def part_of_time(self, part: float, most: float = math.inf) -> Iterator[None]:
        """Within this, searches end after that part of the time left, or ``most`` seconds."""
        deadline, stopped = self.deadline, self._seconds_stopped
        self.deadline = min(deadline, time.monotonic() + min(part * self.seconds_left(), most))
        try:
            yield
        finally:
            self.deadline = self.progress.deadline = deadline + self._seconds_stopped - stopped

    def saved_search(self, problem: Problem) -> SavedSearch | None:
        with self.clock_stopped():
            return self._checkpoint.saved_search(problem) if self._checkpoint else None

    def conclude_proof(self, conclusion: bytes, is_exact: bool) -> None:
        assert self.proof is not None
        may_be_resumed = not is_exact and self._saved_proof_end() is not None
        self.proof.conclude(conclusion, may_be_resumed=may_be_resumed)

    def _saved_proof_end(self) -> ProofEnd | None:
        part = self.options.proof_part
        return self._checkpoint.proof_end(part) if self._checkpoint and part else None

    def _open_files(self) -> None:
        path, part = self.options.checkpoint, self.options.proof_part
        if path is not None:
            from .checkpoint import Checkpoint

            with self.clock_stopped():
                self._checkpoint = self._to_close.enter_context(
                    closing(Checkpoint(path, self.name))
                )
        if self.proof is None or part is None:
            return
        self._to_close.callback(self.proof.close)
        if end := self._saved_proof_end():
            assert isinstance(self.proof, ProofFile)
            with self.clock_stopped():
                self.proof.resume(end)
        else:
            self.proof.begin(proof_blocks.header(self.question, part))

    @contextmanager
    def clock_stopped(self) -> Iterator[None]:
        """Otherwise, short runs could spend all their time on what each must do again."""
        stopped_at = time.monotonic()
        yield
        seconds = time.monotonic() - stopped_at
        self._seconds_stopped += seconds
        self.deadline += seconds
        self.progress.deadline = self.deadline
