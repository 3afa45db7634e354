"""Bounds s and h in the rank below, for the triangles. See sphinx_docs/induction.rst."""

import math
from dataclasses import replace
from itertools import accumulate

from .._base.arguments import LETTER_OF_KIND
from .._base.reasons import Citation, Reason
from .._base.signs import fold, folded_size, unfolded_size
from .._maths.families import best_recipe
from .._search import proof_blocks
from .._search.problem import Below, Largest, Problem
from .._search.run import Run, Target
from .bracket import Bracket
from .driver import Driver

_PART_FOR_RANK_BELOW = 1 / 3

# The folded values that this process has computed, by (delta, rank, kind). They only ever bound a
# higher rank, so asking for a value again repeats its search.
_computed: dict[tuple[int, int, str], int] = {}


def with_rank_below[P: Problem](problem: P, driver: Driver, most_seconds: float = math.inf) -> P:
    """Return ``problem`` with the bounds that it can use, as far as the time allows."""
    if not problem.uses_rank_below():
        return problem
    try:
        problem.check_limits()
    except ValueError:
        return problem  # Its refusal must not wait.
    if saved := driver.saved_search(problem):
        problem = replace(problem, keeps_first_rules=saved.problem.keeps_first_rules)
        most_seconds = 0 if saved.state.exhausted else most_seconds
    if not problem.uses_rank_below():
        return problem
    below = _bounds_below(problem, driver, most_seconds)
    if not below.is_exact:
        questions = [
            (delta, problem.rank - 1, problem.kind) for delta in range(1, problem.delta + 1)
        ]
        values = (_likely_value(question, driver) for question in questions)
        below = below._replace(likely=tuple(accumulate(values, max)))
    return replace(problem, below=below)


def _bounds_below(problem: Problem, driver: Driver, most_seconds: float) -> Below:
    bounds, is_exact = [0], True
    with driver.part_of_time(_PART_FOR_RANK_BELOW, most_seconds):
        for delta in range(1, problem.delta + 1):
            question = delta, problem.rank - 1, problem.kind
            if not is_exact and driver.seconds_left() <= 0:
                return Below()
            with driver.part_of_time(1 / (problem.delta + 1 - delta)):
                bounds.append(max(bounds[-1], _upper_bound(question, driver)))
            is_exact &= question in _exact_values(driver)
    return Below(tuple(bounds[1:]), is_exact)


def _likely_value(question: tuple[int, int, str], driver: Driver) -> int:
    exact = _exact_values(driver).get(question)
    return exact or folded_size(best_recipe(*question).size, question[2])


def reliance(problem: Problem) -> str:
    """Return the sentence that a result's proof owes to the rank below, if any."""
    if not problem.uses_rank_below():
        return ""
    # Runs that a checkpoint remembers may have had other bounds, but none below the exact ones.
    values = f"{LETTER_OF_KIND[problem.kind]}(d, {problem.rank - 1})"
    if problem.below.is_exact:
        values += f" <= {unfolded_size(problem.below.bounds[-1], problem.kind)}"
    return (
        f" It rests on bounds {values} for d <= {problem.delta}, "
        "from theorems and from searches of the same kind."
    )


def _exact_values(driver: Driver) -> dict[tuple[int, int, str], int]:
    return _computed if driver.proof is None else driver.proven_values


def _upper_bound(question: tuple[int, int, str], driver: Driver) -> int:
    if question in (values := _exact_values(driver)):
        return values[question]
    bracket = Bracket(*question)
    bound = by_theorem = folded_size(bracket.upper, bracket.kind)
    if not (is_exact := bracket.is_exact):
        problem = Largest(*question, proof_part=driver.options.proof_part, is_rank_below=True)
        problem = with_rank_below(problem, driver)
        # The matrix needs no check: were it invalid, its size would still be an upper bound.
        target = Target(fold(bracket.columns, bracket.kind), bound, bound, is_preparation=True)
        outcome = Run(driver, problem).improve(target)
        is_exact = outcome.complete
        bound = problem.record(outcome.columns) if is_exact else min(bound, outcome.upper or bound)
    if driver.proof is not None:
        citation = Citation(Reason.TREES, bracket.r) if bound < by_theorem else bracket.citation()
        driver.proof.append(proof_blocks.bound_below(bracket.delta, citation))
    if is_exact:
        values[question] = bound
    return bound
