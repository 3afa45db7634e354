"""How the jobs and the saves of a search keep a large cluster busy."""

import math
import time
from itertools import count
from types import SimpleNamespace

from toy_search import toy

from sage_gdelta._search import supervisor
from sage_gdelta._search.frontier import Frontier, weight_of
from sage_gdelta._search.pacing import Pacer, pace_of_cluster, pace_of_threads
from sage_gdelta._search.plain_data import Piece, Report
from sage_gdelta._search.roots import Roots
from sage_gdelta._search.supervisor import SAVE_INTERVAL, pause_after_save


def frontier_of(weights):
    frontier = Frontier([Piece((k,), weight) for k, weight in enumerate(weights)])
    frontier.add_roots(Roots([], 1, []))
    return frontier


def jobs_for(weights, pace, deadline=math.inf):
    pacer = Pacer(toy(1, 1), frontier_of(weights), deadline)
    return list(iter(lambda: pacer.lend_job(pace), None))


def test_a_job_is_the_longer_the_more_others_the_client_must_serve():
    budgets = [job.budget for job in jobs_for([1] * 2000, pace_of_cluster(1000))]
    assert budgets == sorted(budgets)
    assert budgets[0] < 10**5 and budgets[-1] > 5 * 10**7


def test_a_heavy_piece_is_split_sooner():
    *_, light, heavy = jobs_for([1] * 2000 + [1000], pace_of_cluster(1000))
    assert heavy.budget * 5 < light.budget


def test_jobs_report_well_within_a_time_limit():
    jobs = jobs_for([1] * 2000, pace_of_cluster(1000), deadline=time.monotonic() + 10)
    assert max(job.budget for job in jobs) <= 10**6


def test_light_pieces_travel_together_on_a_cluster_only():
    weights = [0.001, 0.01, 0.1, 1]
    assert [len(job.units) for job in jobs_for(weights, pace_of_cluster(8))] == [3, 1]
    assert [len(job.units) for job in jobs_for(weights, pace_of_threads(8))] == [1, 1, 1, 1]


def test_the_available_weight_is_that_of_all_that_is_not_lent():
    frontier = Frontier([Piece((9,), 0.5)])
    frontier.add_roots(Roots(range(5), 1, range(5)))
    frontier.lend("job", frontier.peek(3))
    assert frontier.available_weight() == 3
    frontier.settle("job", Report(taken=2, left=[((0, 0), 0.25)]))
    assert frontier.available_weight() == 4.25 == weight_of(frontier.peek(9))


def test_a_slow_disk_lengthens_the_interval_between_saves(monkeypatch):
    clock, pauses = SimpleNamespace(monotonic=count(step=2).__next__), []
    monkeypatch.setattr(supervisor, "time", clock)
    thread = SimpleNamespace(join=pauses.append, is_alive=lambda: len(pauses) < 2)
    supervisor.Supervisor(None, [], None)._keep_saving(lambda: True, [thread])
    assert pauses == [SAVE_INTERVAL, 30 * 2]


def test_saving_takes_a_small_part_of_the_time():
    assert pause_after_save(0.01) == SAVE_INTERVAL
    assert pause_after_save(20) > 20 * 20
