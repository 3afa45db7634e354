"""Each step that version 2 of the format adds is falsified, and the checker must refuse it."""

import subprocess

import pytest
from plain_checker import kernel_proof, rank_below, saved, spelled
from test_proof_checker import CUBE, INDUCTIVE, LONG, first_steps, refusal, replaced, steps

from sage_gdelta import column_number, verify_proof
from sage_gdelta._checker.running import PROGRAM

H, S = INDUCTIVE


@pytest.mark.parametrize("question", [(4, 4, "any"), (4, 4, "simple"), (3, 5, "any")])
def test_a_bound_for_the_rank_below_that_is_too_small(question):
    _, bounds = rank_below(*question)
    assert refusal(spelled(kernel_proof(*question))) is None
    too_small = (*bounds[:-1], bounds[-1] - 1)
    assert "step T: " in refusal(spelled(kernel_proof(*question, below=too_small)))


@pytest.mark.parametrize("numbers", INDUCTIVE)
def test_each_modularity_needs_its_bound(numbers):
    blocks = steps(numbers, "E")
    assert len(blocks) == numbers[2]
    for block in blocks:
        without = replaced(numbers, block.start - 1, block.end, [])
        assert "step T: a modularity has no bound" in refusal(spelled(without))


@pytest.mark.parametrize("numbers", INDUCTIVE)
def test_a_bound_counts_only_with_its_trees_or_its_theorem(numbers):
    block = steps(numbers, "E")[-1]
    tree = steps(numbers, "N")[0]
    assert "has no finished tree" in refusal(
        spelled(replaced(numbers, tree.start - 1, tree.end, []))
    )
    for reason, complaint in [(4, "step E: the theorem needs rank 2"), (6, "step T: ")]:
        cited = replaced(numbers, block.start + 1, block.start + 2, [reason])
        assert complaint in refusal(spelled(cited))


def test_the_largest_bound_of_all_modularities_counts():
    """Here a weak theorem stands for the modularity 3, and trees for the modularity 4."""
    block = steps(H, "E")[2]
    assert "step T: " in refusal(spelled(replaced(H, block.start + 1, block.start + 2, [6])))


def test_a_part_needs_all_classes_of_the_rank_below():
    block = steps(H, "E")[-1]
    tree = [step for step in steps(H, "N") if step.end < block.start][-1]
    lacking = replaced(H, tree.start - 1, block.start - 1, [])
    for part in (1, 2):
        assert "step E: class" in refusal(spelled(replaced(lacking, 4, 6, [part, 2])))


@pytest.mark.parametrize("letter", "HFRKT")
def test_a_missing_step(letter):
    found = steps(H, letter)
    refusals = [refusal(spelled(replaced(H, s.start - 1, s.end, []))) for s in found[:10]]
    assert any(refusals)


def second_version(numbers):
    return spelled([2, *numbers[1:]])


# With LONG, the columns 0 to 2 are e1, e2 and 2 e3. With CUBE, see test_proof_checker.py.
@pytest.mark.parametrize(
    "delta, kind, form, numbers, complaint",
    [
        (1, "h", CUBE, ["H", 1, 2, 0, 2, 1, 2], "not in the hull"),
        (1, "h", CUBE, ["H", 2, 2, 0, 2, 1, 2], "no integer column"),
        (2, "h", LONG, ["H", 2, 2, 0, 2, 1, 2], "no integer column"),
        (1, "h", CUBE, ["H", 2, 2, 0, 2, 0, 1], "is zero"),
        (1, "h", CUBE, ["H", 2, 2, 3, 2, 4, 2], "later column is not held"),
        (1, "h", CUBE, ["H", 1, 1, 0, 2], "like a column that is held"),
        (1, "h", CUBE, ["H", 1, 1, 3, 2], "first column is not held"),
        (2, "s", LONG, ["H", 2, 1, 2, 2], "like a column that is held"),
        (1, "h", CUBE, ["F", 3], "not chosen"),
        (1, "h", CUBE, ["B", 3, "U", "F", 0], "after a branch"),
        (1, "h", CUBE, ["R", 0, 3], "not chosen"),
        (1, "h", CUBE, ["R", 0, 0], "dependent"),
        (1, "h", CUBE, ["B", 3, "B", 4, "R", 3, 4], "exceeds delta"),
        (1, "h", CUBE, ["C", 1, *[0] * 10], "do not clash"),
        (1, "h", CUBE, ["K", 0, 1, 2, 0], "no smaller content"),
        (1, "h", CUBE, ["K", 0, 1, 2, 1, 5], "key is not too large"),
        (1, "h", CUBE, ["K", 0, 1, 3, 0], "not chosen"),
        (2, "h", LONG, ["H", 2, 1, 2, 2, "K", 0, 1, 2, 1, 2], "key is not too large"),
        (2, "s", LONG, ["K", 0, 1, 2, 1, 2], "has no key"),
        (1, "h", CUBE, ["T", 3, 0], "not chosen"),
        (1, "h", CUBE, ["T", 0, 0], "no bound in the rank below"),
        (1, "h", CUBE, ["V", 3, 0, 2, 1], "no such step"),
        (1, "h", CUBE, ["W", 0, 0], "no such step"),
    ],
)
def test_single_false_steps(delta, kind, form, numbers, complaint):
    assert complaint in refusal(second_version(first_steps(delta, kind, form, *numbers)))


@pytest.mark.parametrize("letter", "HFRKT")
def test_version_1_lacks_these_steps(letter):
    assert "no such step" in refusal(spelled(first_steps(1, "h", CUBE, letter, 0, 1, 2)))


def test_version_1_lacks_the_ranks_below():
    assert "no such block" in refusal(spelled([1, 2, 3, 4, 1, 1, ord("E"), 1, 4, 3, 0]))
    assert "wrong determinant" in refusal(spelled([1, *H[1:]]))


def test_the_program_tells_a_part_by_its_exit_code(tmp_path):
    def exit_code(part, parts):
        data = spelled(replaced(S, 4, 6, [part, parts]))
        return subprocess.run([PROGRAM], input=data, capture_output=True).returncode

    assert (exit_code(1, 1), exit_code(1, 2), exit_code(2, 2)) == (0, 3, 3)
    assert verify_proof(saved(tmp_path / "proof.gz", S)) == column_number(3, 4, "s")
