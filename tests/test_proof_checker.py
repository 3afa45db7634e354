"""The checker refuses wrong proofs, well formed or not. scripts/test-sanitizers runs this too."""

import gzip
import random
import re
import subprocess
from collections import Counter
from functools import cache
from itertools import combinations

import pytest
from plain_checker import (
    MAGIC,
    PlainChecker,
    Refused,
    accepts,
    kernel_proof,
    saved,
    spelled,
    unsigned,
)

from sage_gdelta import verify_proof
from sage_gdelta._checker.running import PROGRAM

G, COVERS, S, H = (7, 3, "generic"), (8, 3, "generic"), (4, 3, "simple"), (4, 3, "any")
SMALL = [
    kernel_proof(*G, 1),
    kernel_proof(*COVERS, eager=True),
    kernel_proof(4, 4, "generic", eager=True),
    kernel_proof(*S, version=1),
    kernel_proof(*H, 5, version=1),
    kernel_proof(6, 3, "simple", eager=True),
    kernel_proof(6, 3, "any", 5),
]
INDUCTIVE = [kernel_proof(4, 4, "any", 200, eager=True), kernel_proof(3, 4, "simple")]


def refusal(data):
    """Return the checker's complaint, or None if it accepts. Anything else, as a crash, fails."""
    done = subprocess.run([PROGRAM], input=data, capture_output=True, timeout=300)
    if done.returncode in (0, 3):
        assert done.stdout and not done.stderr
        return None
    assert (done.returncode, done.stdout) == (1, b"")
    assert re.fullmatch(rb"byte \d+, (header|step [A-Z]): [ -~]+\n", done.stderr), done.stderr
    return done.stderr.decode()


@cache
def all_steps(numbers):
    return PlainChecker(numbers).steps


def steps(numbers, letter):
    return [step for step in all_steps(numbers) if step.letter == letter]


def replaced(numbers, start, end, new):
    return [*numbers[:start], *new, *numbers[end:]]


@pytest.fixture
def assert_refused(tmp_path):
    def check(numbers, complaint):
        with pytest.raises(ValueError, match=complaint):
            verify_proof(saved(tmp_path / "wrong.gz", numbers))

    return check


def test_both_checkers_accept_the_proofs_that_the_tests_falsify(tmp_path):
    values = [verify_proof(saved(tmp_path / "proof.gz", numbers)) for numbers in SMALL + INDUCTIVE]
    assert values == [8, 8, 6, 13, 33, 17, 43, 49, 17]
    letters = {step.letter for numbers in SMALL + INDUCTIVE for step in all_steps(numbers)}
    assert letters == set("LNOEBDUCWSVHFRKT")


@pytest.mark.parametrize("numbers", SMALL)
def test_a_claim_that_is_one_too_small(numbers, assert_refused):
    rank, size = numbers[3], numbers[8]
    claim_at = len(numbers) - rank * size - 2
    smaller = [numbers[claim_at] - (2 if numbers[1] == 2 else 1), size - 1]
    wrong = replaced(numbers, claim_at, claim_at + 2, smaller)[:-rank]
    assert_refused(wrong, "step Q: the claim is below")
    assert_refused(replaced(wrong, 8, 9, [size - 1]), "step [CW]: ")
    assert_refused(replaced(numbers, claim_at, claim_at + 1, smaller[:1]), "step Q: the claim")


@pytest.mark.parametrize("question", [G, S, H])
def test_each_missing_class(question, assert_refused):
    numbers = kernel_proof(*question)
    for place, tree in enumerate(steps(numbers, "N"), 1):
        assert_refused(replaced(numbers, tree.start - 1, tree.end, []), f"class {place} with")


def test_a_missing_piece_of_a_tree(assert_refused):
    numbers = kernel_proof(*G, 1)
    last = steps(numbers, "O")[-1]
    assert_refused(replaced(numbers, last.start - 1, last.end, []), "has no finished tree")
    other_lane = [ord("L"), 1, numbers[8]]
    assert_refused(replaced(numbers, last.start - 1, last.start - 1, other_lane), "no unfinished")


def test_a_tree_counts_with_its_largest_limit(assert_refused):
    numbers = kernel_proof(*G, 1)
    piece, size = steps(numbers, "O")[0], numbers[8]
    lax = [ord("L"), 0, size + 1, *numbers[piece.start - 1 : piece.end], ord("L"), 0, size]
    assert_refused(replaced(numbers, piece.start - 1, piece.end, lax), "claim is below")


@pytest.mark.parametrize("numbers", SMALL)
def test_each_missing_branch(numbers, assert_refused):
    """The branch is named, so that all later steps fit, but nothing below it is proven."""
    everything = all_steps(numbers)
    leaves = [
        step
        for before, step, after in zip(everything, everything[1:], everything[2:])
        if (before.letter, after.letter) == ("B", "U")
        and (step.letter == "C" or (step.letter == "W" and numbers[step.end - 1] == 0))
    ]
    assert leaves
    for leaf in leaves[:20]:
        assert_refused(replaced(numbers, leaf.start - 1, leaf.end, []), "has no finished tree")


@pytest.mark.parametrize("question", [G, (3, 4, "simple"), S, H])
def test_a_colour_with_one_compatible_pair(question, assert_refused):
    numbers, tried = kernel_proof(*question, version=1), 0
    for step in steps(numbers, "C")[:20]:
        vertices = sorted(step.node.vertices)
        colours = numbers[step.start + 1 : step.end]
        for i, j in combinations(range(len(vertices)), 2):
            partners = [
                v
                for v, colour in zip(vertices, colours)
                if colour == colours[j] and v != vertices[i] and not step.node.clash(v, vertices[i])
            ]
            if len(partners) == 1:
                place = step.start + 1 + i
                assert_refused(replaced(numbers, place, place + 1, [colours[j]]), "step C: .*clash")
                tried += 1
                break
    assert tried


def test_a_weight_that_is_too_small(assert_refused):
    numbers = kernel_proof(*COVERS, eager=True)
    tried = 0
    for place in [place for step in steps(numbers, "W") for place in step.weights][:15]:
        if accepts(replaced(numbers, place, place + 1, [1])):
            continue
        wrong, right = 1, numbers[place]
        while right - wrong > 1:
            middle = (wrong + right) // 2
            is_right = accepts(replaced(numbers, place, place + 1, [middle]))
            wrong, right = (wrong, middle) if is_right else (middle, right)
        assert refusal(spelled(replaced(numbers, place, place + 1, [right]))) is None
        assert_refused(replaced(numbers, place, place + 1, [wrong]), "step W: .*too weak")
        tried += 1
    assert tried


def first_steps(delta, kind, form, *numbers):
    """Return a proof that goes wrong only in these steps, as far as they go."""
    kinds = {"g": 0, "s": 1, "h": 2}
    coded = [ord(x) if isinstance(x, str) else x for x in numbers]
    return [1, kinds[kind], delta, 3, 1, 1, ord("L"), 0, 99, ord("N"), 3, *form, *coded]


CUBE = (1, 0, 1, 0, 0, 1)  # Its candidates are 3: (-1, 1, 0), 4: (1, 1, 0), 5: (-1, -1, 1), ...
LONG = (1, 0, 1, 0, 0, 2)
HALVES = (1, 0, 1, 0, 1, 2)
SWAP, NEGATE_FIRST, ROTATE = (2, 0, 4), (1, 2, 4), (2, 4, 0)


@pytest.mark.parametrize(
    "delta, kind, form, numbers, complaint",
    [
        (1, "h", CUBE, ["B", 3, "U", "S", 3, *NEGATE_FIRST], "ends too early"),
        (1, "h", CUBE, ["S", 3, *NEGATE_FIRST], "step S: .*a vertex"),
        (1, "h", CUBE, ["B", 3, "S", 3, *NEGATE_FIRST], "step S: .*chosen"),
        (1, "h", CUBE, ["B", 3, "U", "S", 3, 0, 0, 4], "step S: .*permute"),
        (1, "h", CUBE, ["B", 3, "B", 6, "U", "S", 6, *NEGATE_FIRST], "step S: .*keep"),
        (2, "h", LONG, ["B", 5, "U", "S", 5, *ROTATE], "step S: .*integer columns"),
        (2, "h", HALVES, ["B", 5, "U", "S", 5, *SWAP], "step S: .*integer columns"),
        (1, "h", CUBE, ["V", 3, 0, 2, 1], "step V: "),
        (1, "h", CUBE, ["V", 3, 4, 2, 1], "step V: .*chosen end"),
        (1, "h", CUBE, ["V", 0, 0, 1, 1], "step V: .*zero"),
        (1, "h", CUBE, ["B", 3, "V", 4, 3, 2, 1], "step V: "),
        (2, "g", (1, 0, 1, 1, 1, 2), ["V", 3, 0, 2, 1], "step V: .*kind"),
        (1, "h", CUBE, ["W", 1, 2048, 0, 2, 0, 0, 0], "step W: .*hyperplane"),
        (1, "g", CUBE, ["W", 1, 2048, 0, 0, 0, 0, 0], "step W: .*(zero|normal)"),
        (1, "g", CUBE, ["W", 1, 2048, 2, 3, 0, 0], "step W: "),
        (1, "g", CUBE, ["W", 1, 2049, 1, 3, 0], "step W: .*weight"),
        (1, "g", CUBE, ["B", 2], "step B: "),
        (1, "g", CUBE, ["B", 3, "U", "B", 3], "step B: "),
        (1, "g", CUBE, ["D", 3], "step D: "),
        (1, "g", CUBE, ["C", 1, 0, 0, 0, 1], "step C: .*colour"),
        (1, "g", CUBE, ["C", 1, 0, 0, 0, 0, "B", 3], "step B: .*closed"),
        (2, "g", CUBE, ["U"], "step N: .*determinant"),
        (2, "g", (1, 0, 1, 2, 1, 2), ["U"], "step N: .*reduced"),
    ],
)
def test_single_false_steps(delta, kind, form, numbers, complaint, assert_refused):
    assert_refused(first_steps(delta, kind, form, *numbers), complaint)


@pytest.mark.parametrize("question", [S, H])
def test_convexity_with_a_column_that_is_still_there(question, assert_refused):
    """Each step is tried at the root, before the branches that have rejected its point."""
    numbers, tried = kernel_proof(*question, version=1), 0
    for tree in steps(numbers, "N"):
        root = tree.start + 1 + 6
        for step in steps(numbers, "V"):
            if tree.start < step.start < tree.end and len(step.node.chosen) == 3:
                early = replaced(numbers, root, root, numbers[step.start - 1 : step.end])
                with pytest.raises(Refused) as refused:
                    PlainChecker(early)
                if refused.traceback[-2].name == "convexity":
                    assert_refused(early, "step V: ")
                    tried += 1
    assert tried


def conclusion(delta, rank, kind, reason, claim, columns):
    entries = [unsigned(x) for column in columns for x in column]
    return [
        1,
        "gsh".index(kind),
        delta,
        rank,
        1,
        1,
        ord("Q"),
        *reason,
        claim,
        len(columns),
        *entries,
    ]


def basis(delta, rank):
    return [[(i == j) * (delta if i == 0 else 1) for i in range(rank)] for j in range(rank)]


@pytest.mark.parametrize(
    "delta, rank, kind, reason, bound",
    [
        (7, 3, "g", (1, 3, 0), 12),
        (7, 20, "g", (1, 20, 0), 21),
        (24, 2, "s", (2, 2, 0), 30),
        (24, 5, "g", (2, 2, 0), 33),
        (24, 28, "g", (2, 2, 0), 56),
        (24, 29, "g", (2, 2, 0), 30),
        (1000, 3, "g", (3, 3, 135), 401),
        (2, 5, "h", (4, 5, 0), 41),
        (2, 5, "s", (4, 5, 0), 20),
        (4, 3, "h", (5, 3, 0), 193),
        (5, 3, "h", (6, 3, 0), 135),
        (5, 3, "s", (6, 3, 0), 67),
    ],
)
def test_a_theorem_gives_its_bound_and_no_less(delta, rank, kind, reason, bound):
    def proof(claim):
        return spelled(conclusion(delta, rank, kind, reason, claim, basis(delta, rank)))

    assert refusal(proof(bound)) is None
    assert "claim is below" in refusal(proof(bound - 1))


@pytest.mark.parametrize(
    "delta, rank, kind, reason",
    [
        (7, 3, "s", (1, 3, 0)),
        (7, 2, "h", (2, 2, 0)),
        (7, 3, "g", (2, 3, 0)),
        (7, 3, "s", (2, 2, 0)),
        (7, 3, "g", (1, 4, 0)),
        (1000, 3, "g", (3, 3, 77)),
        (1000, 3, "g", (3, 3, 0)),
        (1000, 64, "g", (3, 64, 2**28)),
        (3, 3, "h", (4, 3, 0)),
        (3, 4, "h", (4, 2, 0)),
        (7, 3, "g", (6, 3, 0)),
        (10**6, 64, "h", (6, 64, 0)),
        (7, 3, "g", (7, 3, 0)),
        (7, 3, "g", (0, 3, 0)),
        (8192, 15, "g", (0, 15, 0)),
    ],
)
def test_a_reason_that_does_not_apply(delta, rank, kind, reason, assert_refused):
    assert_refused(conclusion(delta, rank, kind, reason, 2**31, basis(delta, rank)), "step Q")


@pytest.mark.parametrize(
    "kind, more, complaint",
    [
        ("g", [(2, 1, 0)], "minor .* is zero"),
        ("g", [(1, 1, 2)], "exceeds"),
        ("s", [(1, 0, 0)], "parallel"),
        ("h", [(0, -1, 0)], "up to sign"),
        ("h", [(0, 0, 0)], "zero"),
        ("h", [(2, 1, 0), (2, -1, 0)], "exceeds"),
        ("h", [(2**31 - 1, 1 - 2**31, 1), (1, 2**31 - 1, 2**31 - 1)], "2\\^31|exceeds"),
    ],
)
def test_a_wrong_matrix(kind, more, complaint, assert_refused):
    reason = (1 if kind == "g" else 6, 3, 0)
    assert_refused(conclusion(2, 3, kind, reason, 99, basis(2, 3) + more), complaint)
    assert_refused(conclusion(3, 3, kind, reason, 99, basis(2, 3)), "below delta")


def volumes(quick, slow):
    return pytest.mark.parametrize("count", [quick, pytest.param(slow, marks=pytest.mark.slow)])


@volumes(50, 2000)
@pytest.mark.parametrize("numbers", [*SMALL, kernel_proof(3, 4, "any"), INDUCTIVE[1]])
def test_the_checkers_agree_on_proofs_with_one_changed_step(numbers, count):
    generator, verdicts = random.Random(count), Counter()
    by_letter = {letter: found for letter in "BDCWSVHFRKT" if (found := steps(numbers, letter))}
    for _ in range(count):
        step, other = generator.choices(by_letter[generator.choice(sorted(by_letter))], k=2)
        place = generator.randrange(step.start, step.end)
        value = max(0, numbers[place] + generator.choice([-2, -1, 1, 2]))
        changed = generator.choice(
            [
                *[replaced(numbers, place, place + 1, [value])] * 4,
                replaced(numbers, step.start, step.end, numbers[other.start : other.end]),
                replaced(numbers, step.start - 1, step.end, []),
            ]
        )
        is_right = accepts(changed)
        assert (refusal(spelled(changed)) is None) == is_right, changed
        verdicts[is_right] += 1
    assert verdicts[True] and verdicts[False]


@volumes(300, 10_000)
def test_damaged_files_get_a_clear_answer(count):
    generator = random.Random(count)
    theorem = conclusion(1000, 4, "g", (3, 3, 135), 402, basis(1000, 4))
    for _ in range(count):
        numbers = list(generator.choice([*SMALL, *INDUCTIVE, theorem]))
        # The header, the first form and the conclusion hold the sizes.
        place = generator.choice([generator.randrange(20), -generator.randrange(1, 60)])
        place = generator.choice([place % len(numbers), generator.randrange(len(numbers))])
        numbers[place] = max(0, 2 ** generator.randrange(36) + generator.randrange(-1, 2))
        data = bytearray(spelled(numbers))
        for _ in range(generator.randrange(3)):
            start = generator.randrange(len(data))
            data[start : start + generator.randrange(4)] = generator.randbytes(
                generator.randrange(4)
            )
        refusal(data)
        assert refusal(data[: generator.randrange(len(data) // 2)])


def test_every_truncation_is_refused():
    data = spelled(kernel_proof(3, 3, "simple"))
    assert all("early" in refusal(data[:end]) for end in range(len(MAGIC), len(data)))
    assert "goes on" in refusal(data + data)


@pytest.mark.parametrize(
    "numbers, complaint",
    [
        ([3, 2, 7, 3, 1, 1], "only versions 1 and 2"),
        ([2, 0, 7, 3, 1, 1], "version 2 needs the kind s or h"),
        ([1, 0, 2**34, 3, 1, 1], "delta"),
        ([1, 0, 7, 3, 2, 1], "part"),
        ([1, 2, 1, 15, 1, 1, ord("N"), 15, *[x for j in range(15) for x in [0] * j + [1]]], "2^17"),
        (first_steps(1, "g", CUBE, "W", 2**31), "sets"),
        ([1, 2, 1, 30, 1, 1, ord("Q"), 4, 30, 0, 999, 465], "minors"),
    ],
)
def test_oversized_input(numbers, complaint):
    assert complaint in refusal(spelled(numbers))


def test_open_trees_cannot_exhaust_the_memory():
    forms = [(1, 0, 1, a, b, 1500) for a in range(100) for b in range(100)]
    trees = [number for form in forms for number in (ord("N"), 3, *form, ord("U"))]
    assert "1 GB" in refusal(spelled([1, 2, 1500, 3, 1, 1, *trees]))


def test_damaged_compression(tmp_path):
    data, path = gzip.compress(spelled(SMALL[0])), tmp_path / "proof.gz"
    for content, complaint in [
        (b"", "must begin with"),
        (spelled(SMALL[0]), "not compressed with gzip"),
        (gzip.compress(b"3 3\n1 0 0\n"), "must begin with"),
        (data[:-3], "ends too early"),
        (data[:-8] + bytes(8), "damaged"),
        (data + b"more", "damaged"),
        (gzip.compress(MAGIC + bytes(10**8), 1), "version"),
    ]:
        path.write_bytes(content)
        with pytest.raises(ValueError, match=f"proof.gz is not a valid proof: .*{complaint}"):
            verify_proof(path)


def test_the_checker_stands_alone():
    sources = {path.name: path.read_text() for path in PROGRAM.parent.glob("*pp")}
    source = "".join(sources.values())
    assert set(re.findall(r'#include "(.*)"', source)) < set(sources)
    assert not re.findall(r"intrin|__builtin|__int128|\b(?:float|double)\b", source)
