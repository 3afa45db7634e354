"""The check that decides for the cover bound. Bad weights may make it weak, but never wrong."""

import math
import os
import random
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from unittest import mock

import pytest
from toy_search import TESTS

FULL_WEIGHT = 2**11
VERTICES = 9
GARBAGE = (-(2**15), -FULL_WEIGHT, -1, 0, 1, FULL_WEIGHT + 1, 2**15 - 1)


@pytest.fixture(scope="module")
def check_cover(tmp_path_factory):
    directory, kernel = tmp_path_factory.mktemp("cover"), TESTS.parent / "sage_gdelta" / "_kernel"
    source = shutil.copy(TESTS / "native" / "cover_check.pyx", directory)
    flags = dict.fromkeys(["CFLAGS", "CXXFLAGS"], f"-std=c++17 -O0 -I{shlex.quote(str(kernel))}")
    command = [sys.executable, "-m", "Cython.Build.Cythonize", "-3iq", source]
    subprocess.run(command, env={**os.environ, **flags}, check=True)
    with mock.patch.object(sys, "path", [str(directory), *sys.path]):
        module = import_module("cover_check")
    assert module.FULL_WEIGHT == FULL_WEIGHT
    return module.check_cover


@pytest.mark.parametrize("seed", range(200))
def test_no_weights_rule_out_a_choice_that_respects_the_capacities(seed, check_cover):
    generator = random.Random(seed)
    cover = [
        (
            generator.getrandbits(VERTICES),
            generator.randrange(4),
            generator.choice((*GARBAGE, *generator.sample(range(FULL_WEIGHT), seed % 20))),
        )
        for _ in range(generator.randrange(8))
    ]
    alive = generator.getrandbits(VERTICES) | generator.getrandbits(VERTICES)
    bound, excess = check_cover(cover, alive)
    for choice in range(2**VERTICES):
        if choice & ~alive or any(
            (choice & mask).bit_count() > capacity for mask, capacity, _ in cover
        ):
            continue
        penalty = sum(max(excess[v], 0) for v in range(VERTICES) if choice >> v & 1)
        assert choice.bit_count() * FULL_WEIGHT <= bound - penalty


def test_half_weights_bound_a_pentagon_below_any_colouring(check_cover):
    edges = [(1 << k | 1 << (k + 1) % 5, 1, FULL_WEIGHT // 2) for k in range(5)]
    assert check_cover(edges, 0b11111)[0] == 2.5 * FULL_WEIGHT


def test_many_huge_weights_do_not_overflow(check_cover):
    everything = 2**64 - 1
    bound, excess = check_cover([(everything, 7, 2**15 - 1)] * 200_000, everything)
    assert bound == 200_000 * 7 * FULL_WEIGHT
    assert set(excess) == {199_999 * FULL_WEIGHT}


@pytest.mark.parametrize("weight", [math.nan, math.inf, -math.inf, 0.5, 2**15, -(2**70)])
def test_only_small_integers_reach_the_check(weight, check_cover):
    with pytest.raises((TypeError, OverflowError)):
        check_cover([(0b11, 1, weight)], 0b11)
