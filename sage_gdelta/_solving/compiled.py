"""Narrows a bracket with the compiled searches."""

import math
from collections.abc import Callable

from .._base.columns import Columns
from .._base.signs import fold, folded_size, unfold, unfolded_size
from .._maths.verification import verify
from .._search import proof_blocks
from .._search.plain_data import Outcome
from .._search.problem import Largest, LargestInRankTwo
from .._search.run import Target
from .bracket import Bracket
from .driver import Driver
from .induction import reliance, with_rank_below

_PART_FOR_CONTRACTION = 1 / 3


class CompiledSearch:
    """The searches on behalf of one bracket."""

    def __init__(self, bracket: Bracket, driver: Driver) -> None:
        self.bracket, self._driver = bracket, driver
        self._part = driver.options.proof_part
        self.writes_proof = self._part is not None
        self._lacked_time = False
        self._next_low_rank: int | None = 3
        if self.writes_proof:
            size = folded_size(bracket.lower, bracket.kind)
            proof_blocks.check_matrix_size(bracket.r, size, bracket.kind)

    def fastest(self, rank: int) -> type[Largest]:
        """Only the hyperclique search writes proofs, so then it serves in rank 2 as well."""
        return LargestInRankTwo if rank == 2 and not self.writes_proof else Largest

    def found_none(self, rank: int, outcome: Outcome) -> str:
        return f"An {_describe(self.fastest(rank), outcome)} found none."

    def narrow(self, search: type[Largest], *, stop_at_bound: bool, floor: int = 0) -> None:
        """Search at the bracket's own rank, for more than ``floor`` folded columns."""
        bracket = self.bracket
        # In rank 2 a simple matrix is generic.
        kind = "generic" if search is LargestInRankTwo else bracket.kind
        problem = search(bracket.delta, bracket.r, kind, floor, proof_part=self._part)
        problem = with_rank_below(problem, self._driver)
        known, bound = fold(bracket.columns, kind), folded_size(bracket.upper, kind)

        def take(outcome: Outcome) -> None:
            bracket.offer(outcome.columns or known)
            if stop_at_bound and bracket.is_exact:
                return
            record = max(folded_size(bracket.lower, kind), floor)
            if (upper := record if outcome.complete else outcome.upper) is not None:
                subject = f"An {_describe(search, outcome)}"
                bracket.none_larger(unfolded_size(upper, kind), subject, reliance(problem))

        target = Target(known, bound if stop_at_bound else None, bound)
        self._account_for(problem, self._improve(problem, target, take))

    def find_generic(self, rank: int, size: int) -> Outcome:
        """Look for a generic matrix of a lower rank with at least ``size`` columns."""
        search = self.fastest(rank)
        problem = search(self.bracket.delta, rank, "generic", size - 1, proof_part=self._part)
        return self._account_for(problem, self._search_lower_rank(problem, size))

    def contract_from_ranks_below(self, rank: int) -> None:
        """Under a time limit, bound g in the cheap ranks before a dear one takes all the time."""
        bracket, driver = self.bracket, self._driver
        # A proof takes its searches one after another, and these may be left and resumed.
        if driver.deadline == math.inf or self.writes_proof:
            return
        while self._next_low_rank and self._next_low_rank < rank and not bracket.is_exact:
            low, self._next_low_rank = self._next_low_rank, None
            problem = Largest(bracket.delta, low, "generic")
            try:
                problem.check_limits()
            except ValueError:
                return  # The local search alone would prove nothing.
            with driver.part_of_time(_PART_FOR_CONTRACTION):
                enough = bracket.upper - bracket.r + low
                if self._search_lower_rank(problem, enough, is_preparation=True).complete:
                    self._next_low_rank = low + 1

    def conclude_proof(self) -> None:
        if self.writes_proof:
            bracket = self.bracket
            columns = fold(bracket.columns, bracket.kind)
            conclusion = proof_blocks.conclusion(bracket.citation(), bracket.upper, columns)
            self._driver.conclude_proof(conclusion, bracket.is_exact)

    def _improve(
        self, problem: Largest, target: Target, take: Callable[[Outcome], None]
    ) -> Outcome:
        def check(found: Columns) -> None:
            verify(unfold(found, problem.kind), problem.delta, problem.rank, problem.kind)

        def take_with_estimate(outcome: Outcome) -> None:
            take(outcome)
            if not target.is_preparation:
                self.bracket.estimate = self.bracket.estimate or outcome.estimate

        return self._driver.improve(problem, target._replace(check=check), take_with_estimate)

    def _search_lower_rank(
        self, problem: Largest, enough: int, is_preparation: bool = False
    ) -> Outcome:
        """Search until a matrix has ``enough`` columns, and carry over what is ruled out."""
        bracket, rank = self.bracket, problem.rank
        # By contraction, each further rank adds at most one column.
        further = bracket.r - rank

        def take(outcome: Outcome) -> None:
            record = problem.record(outcome.columns)
            upper = record if outcome.complete and record < enough else outcome.upper
            if upper is None:
                return
            bracket.bound(
                upper + further,
                f"Contracting a generic {bracket.delta}-modular matrix of rank {bracket.r} with "
                f"more than {upper + further} columns would give one of rank {rank} with "
                f"more than {upper} columns. {self.found_none(rank, outcome)}",
                rank,
            )

        target = Target(None, enough, bracket.upper - further, is_preparation=is_preparation)
        return self._improve(problem, target, take)

    def _account_for(self, problem: Largest, outcome: Outcome) -> Outcome:
        """Name a limit that stopped a search, unless more time could have spared that search."""
        if outcome.complete:
            return outcome
        if outcome.limit is None:
            self._lacked_time = True
        elif self._driver.deadline == math.inf:
            advice = "; with a time limit, column_number gives a range"
            raise self._driver.too_large(problem, outcome.limit + advice)
        elif not self._lacked_time:
            self.bracket.limit = self.bracket.limit or outcome.limit
        return outcome


def _describe(search: type[Largest], outcome: Outcome) -> str:
    if search is LargestInRankTwo:
        return "exhaustive search over one interval of columns for each row"
    classes = "the Hermite class" if outcome.classes == 1 else f"{outcome.classes} Hermite classes"
    return f"exhaustive hyperclique search over {classes}"
