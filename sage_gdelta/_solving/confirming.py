"""Makes the proof of a claimed range, and pipes it into the independent checker."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from .._base.columns import Column
from .._base.signs import fold, folded_size
from .._checker.running import Verdict, check
from .._search.options import Options
from .._search.problem import Largest
from .bracket import Bracket
from .compiled import CompiledSearch
from .default import narrow_by_default
from .driver import Driver


def confirm(
    question: tuple[int, int, str], columns: Sequence[Column], upper: int, **options: Any
) -> Verdict:
    """
    Return what the checker accepts of the claim that ``columns`` are valid and that no matrix has
    more than ``upper``. The verdict differs from a claim that is false, or if time runs out.
    """
    bracket = Bracket(*question)
    bracket.offer(fold(columns, bracket.kind))
    read_end, write_end = os.pipe()
    with ThreadPoolExecutor(1) as pool, open(write_end, "wb", buffering=0) as pipe:
        verdict = pool.submit(_check_pipe, read_end)
        driver = Driver(question, Options(proof_file=pipe, **options))
        search = CompiledSearch(bracket, driver)
        # If the pipe breaks, the checker has refused a step, and says why.
        with suppress(BrokenPipeError), driver.reaching(bracket.result):
            if upper <= bracket.lower:
                narrow_by_default(search)
            elif upper < bracket.upper:
                search.narrow(Largest, stop_at_bound=True, floor=folded_size(upper, bracket.kind))
            search.conclude_proof()
    return verdict.result()


def _check_pipe(read_end: int) -> Verdict:
    with open(read_end, "rb") as pipe:
        return check(pipe)
