"""``gdelta verify``."""

import argparse
import sys
from collections import defaultdict

from .._checker.running import Verdict, check, format_reason, missing_parts
from . import flags
from .exits import ExitCode, say


def register(commands: flags.Commands) -> None:
    summary = "check proofs from --proof-file, and say what they prove"
    parser = commands.add_parser("verify", help=summary, description=f"{summary.capitalize()}.")
    parser.set_defaults(run=run)
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a proof or a part of one; - is standard input"
    )


def run(arguments: argparse.Namespace) -> ExitCode:
    parts_by_proof: dict[object, list[Verdict]] = defaultdict(list)
    for path in arguments.files:
        verdict = check(sys.stdin.buffer if path == "-" else path)
        print(f"verified: {verdict.statement}, by {verdict.reason}", flush=True)
        if verdict.parts > 1:
            parts_by_proof[verdict.question, verdict.parts].append(verdict)
    code = ExitCode.DONE
    for verdicts in parts_by_proof.values():
        if complaint := missing_parts(verdicts):
            say(complaint)
            code = ExitCode.UNFINISHED
        else:
            from ..proofs import _result_of

            print(f"verified: {_result_of(verdicts)}, by {format_reason(verdicts)}")
    return code
