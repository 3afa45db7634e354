"""Feeds a proof to the program built from check_proof.cpp, and reads its verdict. Free of Sage."""

import gzip
import os
import shutil
import subprocess
import zlib
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from .._base.arguments import KINDS, symbol
from .._base.columns import Columns
from .._base.paths import escape_control_characters
from .._base.streams import PatientReader

PROGRAM = Path(__file__).with_name("check_proof")
_PROVEN, _REFUSED, _ONLY_A_PART = 0, 1, 3  # the program's exit codes


class Verdict(NamedTuple):
    """What the checker has accepted. The upper end of a part holds only with the other parts."""

    statement: str
    question: tuple[int, int, str]
    part: int
    parts: int
    upper: int
    reason: str
    theorems: list[str]  # all that the reason names, with their references
    columns: Columns  # folded


def check(source: Any) -> Verdict:
    """Check the proof at a path or in a binary stream. Raise ``ValueError`` if it is refused."""
    is_path = isinstance(source, (str, bytes, os.PathLike))
    name = os.path.expanduser(os.fsdecode(source)) if is_path else "the stream"
    with open(name, "rb") if is_path else nullcontext(source) as stream:
        try:
            return _verdict(_output_for(stream))
        except ValueError as error:
            message = f"{name} is not a valid proof: {error}"
            raise ValueError(escape_control_characters(message)) from None


def missing_parts(verdicts: Sequence[Verdict]) -> str:
    """Return what keeps these parts from being a whole proof, or an empty string."""
    question, parts = verdicts[0].question, verdicts[0].parts
    if any((each.question, each.parts) != (question, parts) for each in verdicts):
        return "these are not the parts of one proof"
    present = {each.part for each in verdicts}
    if len(present) == parts:
        return ""
    first = min(set(range(1, len(present) + 2)) - present)
    others = parts - len(present) - 1
    return f"the proof for {symbol(*question)} lacks part {first} of {parts}" + (
        f", and {others} more" if others else ""
    )


def format_reason(verdicts: Sequence[Verdict]) -> str:
    """Return what all parts of one proof rely on."""
    if verdicts[0].parts == 1:
        return verdicts[0].reason
    theorems = sorted({theorem for verdict in verdicts for theorem in verdict.theorems})
    cited = f", with {' and '.join(theorems)}" if theorems else ""
    return f"all {verdicts[0].parts} parts{cited}"


def _output_for(stream: BinaryIO) -> str:
    pipe = subprocess.PIPE
    with subprocess.Popen([PROGRAM, "--fields"], stdin=pipe, stdout=pipe, stderr=pipe) as checker:
        try:
            with suppress(BrokenPipeError):  # The checker has refused a step, and says why.
                _decompress(stream, checker.stdin)
            output, complaint = checker.communicate()
        except BaseException:
            checker.kill()
            checker.communicate()  # Unlike the end of the block, this ignores the broken pipe.
            raise
    if checker.returncode == _REFUSED:
        raise ValueError(complaint.decode().strip())
    if checker.returncode not in (_PROVEN, _ONLY_A_PART):
        raise RuntimeError(f"the checker ended with code {checker.returncode} and no verdict")
    return output.decode()


def _decompress(stream: BinaryIO, pipe: Any) -> None:
    try:
        with gzip.GzipFile(fileobj=PatientReader(stream), mode="rb") as data:
            shutil.copyfileobj(data, pipe)
    except EOFError:
        raise ValueError("it ends too early, in the middle of its compressed data") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"it is damaged, or not compressed with gzip ({error})") from None


def _verdict(output: str) -> Verdict:
    fields, cited, statement, reason, *rows = output.splitlines()
    kind, delta, r, part, parts, upper = map(int, fields.split())
    columns: Columns = list(zip(*(map(int, row.split()) for row in rows)))
    question, theorems = (delta, r, KINDS[kind]), cited.split("\t") if cited else []
    return Verdict(statement, question, part, parts, upper, reason, theorems, columns)
