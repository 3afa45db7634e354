"""A checkpoint serves a search with other proof options, as far as that is sound."""

import pytest

from sage_gdelta import column_number, extremal_matrices, tables, verify_proof
from sage_gdelta._search import local_search, pacing
from sage_gdelta._search.jobs import SearchJob

pytestmark = pytest.mark.usefixtures("no_thread_left")


@pytest.fixture
def file_options(tmp_path):
    return {"checkpoint": tmp_path / "run", "proof_file": tmp_path / "proof.gz"}


@pytest.fixture
def searched_units(monkeypatch):
    """Return the list of the units that short jobs begin, without the help of the local search."""
    units, run = [], SearchJob.run

    def run_and_record(job, control):
        report = run(job, control)
        units.extend(job.units[: report.taken])
        return report

    monkeypatch.setattr(SearchJob, "run", run_and_record)
    monkeypatch.setattr(local_search, "applies_to", lambda _: False)
    monkeypatch.setattr(pacing, "SHORTEST_JOB", 50)
    monkeypatch.setattr(pacing, "LONGEST_JOB", 50)
    return units


@pytest.mark.parametrize("question", [(40, 3, "g"), (16, 9, "g"), (9, 4, "h"), (3, 5, "s")])
def test_a_finished_proof_gives_the_value_at_once(question, file_options):
    expected = column_number(*question, **file_options)
    assert column_number(*question, checkpoint=file_options["checkpoint"], time_limit=0) == expected
    assert expected.is_exact


def test_a_list_begins_with_the_value_of_a_proof(file_options):
    column_number(
        9, 4, proof_file=file_options["proof_file"], checkpoint=file_options["checkpoint"]
    )
    assert extremal_matrices(9, 4, checkpoint=file_options["checkpoint"]) == extremal_matrices(9, 4)


@pytest.mark.parametrize("question", [(40, 3, "g"), (6, 4, "s"), (62, 2, "s")])
@pytest.mark.parametrize("part", [None, (1, 2)])
def test_a_proof_takes_the_matrix_and_nothing_else(question, part, file_options):
    expected = column_number(*question, checkpoint=file_options["checkpoint"])
    N = column_number(*question, time_limit=0, proof_part=part, **file_options)
    assert N.lower == expected.value < N.upper
    if part is None:
        assert verify_proof(file_options["proof_file"]) == N


def test_a_part_gives_its_matrix_and_no_upper_end(file_options):
    part = column_number(40, 3, proof_part=(1, 3), **file_options)
    N = column_number(40, 3, checkpoint=file_options["checkpoint"], time_limit=0)
    assert (N.lower, N.upper) == (part.lower, 42)
    assert column_number(40, 3, checkpoint=file_options["checkpoint"]) == 24


@pytest.mark.parametrize("job_count", [3, 10, 20])
@pytest.mark.parametrize("question", [(22, 3, "g"), (19, 4, "g"), (12, 3, "s"), (10, 3, "h")])
def test_an_unfinished_proof_is_continued_with_and_without_it(
    question, job_count, file_options, searched_units, monkeypatch
):
    options, form_length = {"algorithm": "hyperclique", "threads": 1}, question[1] ** 2
    expected, run = tables.lookup(*question).value, SearchJob.run

    def stop_after_jobs(job, control):
        if len(jobs) == job_count:
            raise InterruptedError
        jobs.append(job)
        return run(job, control)

    jobs = []
    with monkeypatch.context() as patch, pytest.raises(InterruptedError):
        patch.setattr(SearchJob, "run", stop_after_jobs)
        column_number(*question, **options, **file_options)
    begun = {unit[:form_length] for unit in searched_units}
    searched_units.clear()
    assert column_number(*question, **options, checkpoint=file_options["checkpoint"]) == expected
    repeated = begun & {unit for unit in searched_units if len(unit) == form_length}
    assert len(repeated) <= (question[2] == "g")  # One thread has one class in progress.
    column_number(*question, **options, **file_options)
    assert verify_proof(file_options["proof_file"]) == expected
