"""
Has this version write one of each file that users store, and a description of its interface.

    python tests/pin_release.py tests/data/release_COMMIT
"""

import itertools
import json
import shutil
import sys
from collections import Counter
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from unittest import mock

import public_interface
import pytest

from sage_gdelta import (
    IncompleteSearchError,
    bounds,
    codes,
    column_number,
    compatibility_hypergraph,
    constructions,
    extremal_matrices,
    g_delta,
    geometry,
    largest_extension,
    largest_minor,
    maximal_matrices,
    tables,
    write_matrices,
)
from sage_gdelta._base.arguments import file_stem
from sage_gdelta._base.sage_imports import QQ, matrix, sage_part
from sage_gdelta._cli import main
from sage_gdelta._search import local_search, pacing
from sage_gdelta._search.jobs import SearchJob
from sage_gdelta._solving import induction, listing

CHECKPOINTS = [
    (16, 3, "generic"),
    (19, 4, "generic"),
    (19, 8, "generic"),  # by duality
    (6, 4, "simple"),
    (9, 4, "any"),
]
LISTINGS = {
    "all": partial(extremal_matrices, 8, 3),
    "primitive": partial(extremal_matrices, 16, 2, primitive=True),
    "maximal": partial(maximal_matrices, 6, 3),
    "polytopes": partial(geometry.symmetric_polytopes, 3, 3),
}
OTHER_SEARCHES = {
    "extension": partial(
        largest_extension, [[1, 0, 0, 3], [0, 1, 0, 7], [0, 0, 1, 12], [0, 0, 0, 29]]
    ),
    "gv": partial(geometry.gv, 24, 2),
    "w": partial(geometry.w, 9, 3),
    "wv": partial(geometry.wv, 24, 2),
}
SEARCHES_FOR_S_AND_H = {
    "all_h": partial(extremal_matrices, 3, 4, "any"),
    "all_s": partial(extremal_matrices, 2, 5, "simple"),
    "primitive_s": partial(extremal_matrices, 2, 4, "simple", primitive=True),
    "maximal_h": partial(maximal_matrices, 3, 3, "any"),
    "extension_s": partial(
        largest_extension, [[1, 0, 0, 1], [0, 1, 0, 2], [0, 0, 1, 3], [0, 0, 0, 7]], "simple"
    ),
}
SEARCHES = {**LISTINGS, **OTHER_SEARCHES, **SEARCHES_FOR_S_AND_H}
PROOFS = [(5, 2, "generic"), (9, 6, "generic"), (20, 3, "generic"), (6, 3, "simple"), (4, 4, "any")]
UNFINISHED_PROOFS = {
    "unfinished": ("unfinished.sqlite", (6, 3, "any")),
    "s-3-5": ("state/s-3-5.sqlite", (3, 5, "simple")),
}


@contextmanager
def short_jobs(run):
    """Let ``run(job, control)`` do the jobs, which may end the search by a ``TimeoutError``."""
    with (
        mock.patch.object(SearchJob, "run", run),
        mock.patch.object(pacing, "LONGEST_JOB", 5),
        mock.patch.object(local_search, "applies_to", lambda problem: False),
        # Both runs of `write_unfinished` must search the lower ranks, to have the same jobs.
        mock.patch.dict(induction._computed, clear=True),
        suppress(TimeoutError),
    ):
        yield


def write_unfinished(call, path, choose):
    """Stop before the job that ``choose`` picks from the pairs (job, whether it improved)."""
    run, jobs, numbers = SearchJob.run, [], itertools.count()

    def run_and_note(job, control):
        record = control.best
        report = run(job, control)
        jobs.append((job, control.best > record))
        return report

    def run_or_stop(job, control):
        if next(numbers) == choose(jobs):
            raise TimeoutError
        return run(job, control)

    with short_jobs(run_and_note):
        call(threads=1, checkpoint=path)
    path.unlink()
    with short_jobs(run_or_stop):
        call(threads=1, checkpoint=path)


def last_improvement(jobs):
    """The optimum then lies in an open unit, unless a construction attains it."""
    indices = (index for index, (_, has_improved) in enumerate(jobs) if has_improved)
    return max(indices, default=middle_of_the_longest_search(jobs))


def middle_of_the_longest_search(jobs):
    """Return the first job from there on that has a partial unit, or else the middle one."""
    problems = [job.problem for job, _ in jobs]
    [(longest, count)] = Counter(problems).most_common(1)
    start = problems.index(longest)
    middle = start + count // 2
    indices = range(middle, start + count)
    return next((i for i in indices if any(map(longest.shape_of, jobs[i][0].units))), middle)


def write_checkpoints(directory):
    for question in CHECKPOINTS:
        path = directory / f"{file_stem(*question)}.sqlite"
        write_unfinished(partial(column_number, *question), path, last_improvement)
    for name, call in SEARCHES.items():
        write_unfinished(call, directory / f"{name}.sqlite", middle_of_the_longest_search)
    # These matrices were found, and still wait for their canonical forms.
    with (
        mock.patch.object(listing, "canonical_key", side_effect=TimeoutError),
        suppress(TimeoutError),
    ):
        LISTINGS["maximal"](threads=1, checkpoint=directory / "found.sqlite")
    column_number(60, 4, time_limit=3, checkpoint=directory / "upper.sqlite")


def write_proofs(directory):
    for question in PROOFS:
        column_number(*question, proof_file=directory / f"{file_stem(*question)}.proof.gz")
    column_number(30, 3, "any", time_limit=0.05, threads=1, proof_file=directory / "range.proof.gz")
    for part in (1, 2):
        N = column_number(
            13, 3, proof_file=directory / f"part-{part}.proof.gz", proof_part=(part, 2)
        )
    (directory / "part.json").write_text(N.to_json())
    for part in (1, 2):
        path = directory / f"s-part-{part}.proof.gz"
        column_number(4, 4, "simple", proof_file=path, proof_part=(part, 2))
    (directory / "state").mkdir()
    for name, (checkpoint, question) in UNFINISHED_PROOFS.items():
        path = directory / f"{name}.proof.gz"
        call = partial(column_number, *question, proof_file=path)
        write_unfinished(call, directory / checkpoint, middle_of_the_longest_search)
        path.unlink()  # of the whole run


def objects_to_save():
    entry = tables.lookup(13, 3)
    assert entry.matrix  # The entry caches it, and so saves it.
    return {
        "result": column_number(9, 3),
        "range": column_number(200, 4, time_limit=0),
        "error": IncompleteSearchError(column_number(200, 4, time_limit=0)),
        "entry": tables.lookup(4, 3, "any"),
        "entry_with_matrix": entry,
        "table": tables.table([30, 100], [2, 3]),
        "summary": bounds.summary(13, 2),
        "ball_check": codes.check_ball_bound(constructions.delta_plus_three(7)),
        "hypergraph": compatibility_hypergraph([[1, 0, 1], [0, 1, 1], [0, 0, 3]]),
    }


def minors_to_save():
    hard = matrix(20, 100, lambda i, j: pow(i + 2, j + 1, 211) % 7 - 3)
    return {
        "minor": largest_minor([[1, 0, 1, 1], [0, 1, 2, -3]]),
        "minor_range": largest_minor(hard, time_limit=0),
    }


def capture_search_error(call, time_limit=0, **options):
    try:
        call(time_limit=time_limit, **options)
    except IncompleteSearchError as error:
        return error


def create_objects_with_estimates():
    return {
        "estimated_range": column_number(60, 4, time_limit=3),
        "estimated_entry": tables.best_known(90, 4, time_limit=3),
        "estimated_error": capture_search_error(partial(g_delta, 60, 4), time_limit=3),
        "estimated_error_gv": capture_search_error(partial(geometry.gv, 90, 3), time_limit=3),
        "estimated_error_maximal": capture_search_error(
            partial(maximal_matrices, 3, 5, "simple"), time_limit=1
        ),
    }


def capture_interrupted_list(directory):
    with (
        mock.patch.object(SearchJob, "run", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt) as interrupt,
    ):
        LISTINGS["maximal"](
            checkpoint=shutil.copy(directory / "maximal.sqlite", directory / "copy")
        )
    (directory / "copy").unlink()
    return interrupt.value.matrices


def write_saved_objects(directory):
    save = sage_part("sage.misc.persist", "save", "passagemath-objects")
    objects = objects_to_save() | minors_to_save() | create_objects_with_estimates()
    objects |= {
        "interrupted_list": capture_interrupted_list(directory),
        "size_limit": column_number(50, 12, "simple", time_limit=1),
        "total_minor": largest_minor([[1, 0, 1, 1], [0, 1, 2, -7]], total=True),
        "error_minor": IncompleteSearchError(objects["minor_range"]),
    }
    (directory / "estimated_range.json").write_text(objects["estimated_range"].to_json())
    for name, call in SEARCHES.items():
        objects[f"error_{name}"] = capture_search_error(
            call, checkpoint=directory / f"{name}.sqlite"
        )
    for name, value in objects.items():
        save(value, str(directory / f"{name}.sobj"))


def write_recompute_directory(directory):
    for arguments in ("g 7..8 3 --classes", "h 4 3", "s 5 3"):
        main(["recompute", *arguments.split(), "--directory", str(directory)])
    write_unfinished(partial(column_number, 15, 3), directory / "g-15-3.sqlite", last_improvement)
    main(["recompute", "g", "15", "3", "--time-limit", "0", "--directory", str(directory)])
    main(["prove", "g", "7", "3", "--directory", str(directory)])


MATRICES = {
    "several": [matrix([[1, 0, -12], [0, 3, 10**30]]), matrix(QQ, [["1/2", 2]]), matrix(0, 3)],
    "like_4ti2": [matrix([[2, 2], [1, 0], [0, 1]])],
    "like_sparse": [matrix([[2, 2, 2], [1, 1, 1], [2, 2, 1]])],
    "none": [],
}


def write_release(directory):
    directory.mkdir()
    write_checkpoints(directory)
    write_proofs(directory)
    write_saved_objects(directory)
    write_recompute_directory(directory / "recompute")
    for name, matrices in MATRICES.items():
        write_matrices(directory / f"{name}.txt", matrices)
    lines = (json.dumps(dict([item]))[1:-1] for item in public_interface.describe().items())
    (directory / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    write_release(Path(sys.argv[1]))
