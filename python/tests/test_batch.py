"""solve_many, on threads, processes and a Dask cluster on this machine."""

import functools
import itertools
import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster
from problems import assert_optimal, random_problem

import denseqp
from denseqp import Failure


def batch(count):
    return [random_problem(3 + k % 9, seed=k) for k in range(count)]


def assert_all_but(failures, problems, outcomes):
    for index, (problem, outcome) in enumerate(zip(problems, outcomes, strict=True)):
        if index in failures:
            assert isinstance(outcome, Failure) and not outcome.success
            assert outcome.index == index and failures[index] in outcome.message
        else:
            assert_optimal(problem, outcome)
            assert outcome.method and outcome.solve_time > 0


@pytest.mark.parametrize("chunk_size", [None, 1, 7])
def test_order_is_kept_and_a_bad_problem_costs_only_itself(chunk_size):
    problems = batch(150)
    problems[3]["c"][0], problems[70] = float("nan"), "no dict"
    outcomes = denseqp.solve_many(iter(problems), chunk_size=chunk_size)
    assert_all_but({3: "c[0] is NaN", 70: "TypeError"}, problems, outcomes)
    assert list(denseqp.solve_many([])) == []


def test_endless_input_is_read_lazily_and_sent_in_chunks():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, task):
            self.tasks += 1
            return super().submit(task)

    counter = itertools.count()
    problems = ({"c": [1], "lower": k} for k in counter)
    with Counting() as pool:
        outcomes = denseqp.solve_many(problems, pool, chunk_size=10, chunks_ahead=3)
        assert [it.x[0] for it in itertools.islice(outcomes, 15)] == list(range(15))
    assert (pool.tasks, next(counter)) == (4, 40)


def test_the_default_is_other_threads():
    threads = set()
    problem = random_problem() | {
        "callback": lambda _: threads.add(threading.get_ident())
    }
    assert all(it.success for it in denseqp.solve_many([problem] * 4))
    assert threads and threading.get_ident() not in threads


def test_a_problem_that_cannot_be_sent_to_a_process_fails_alone():
    problems = batch(20)
    problems[5]["callback"] = lambda _: None
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_all_but({5: "pickle"}, problems, denseqp.solve_many(problems, pool))


def test_a_progress_bar(capsys):
    assert len(list(denseqp.solve_many(batch(12), progress=True))) == 12
    assert "12/12" in capsys.readouterr().err


def test_bad_arguments_are_refused_at_once():
    with pytest.raises(ValueError, match="chunk_size is 0"):
        denseqp.solve_many([], chunk_size=0)
    with pytest.raises(TypeError, match="one dict"):
        denseqp.solve_many(random_problem())


def kill_this_worker_once(marker, _progress):
    if not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture
def cluster(tmp_path, request):
    workers, threads = request.param
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=threads,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={
                "dashboard_address": "127.0.0.1:0",
                "dashboard": False,
                "allowed_failures": workers - 1,
            },
            local_directory=tmp_path,
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client.get_executor()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("cluster", [(2, 1)], indirect=True)
def test_a_dask_cluster_that_loses_a_worker_midway(cluster, tmp_path):
    problems, marker = batch(120), tmp_path / "killed"
    problems[9]["c"][0] = float("inf")
    problems[60]["callback"] = functools.partial(kill_this_worker_once, marker)
    outcomes = denseqp.solve_many(problems, cluster, chunk_size=8)
    assert_all_but({9: "c[0] is inf"}, problems, outcomes)
    assert marker.exists()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("cluster", [(1, 2)], indirect=True)
@pytest.mark.parametrize("chunk_size", [1, 3])
def test_a_problem_that_always_kills_its_worker_fails_alone(cluster, chunk_size):
    problems = batch(12)
    for problem in problems:
        problem["callback"] = lambda _: time.sleep(0.02)
    for index in 1, 7:
        problems[index]["callback"] = lambda _: os._exit(1)
    outcomes = denseqp.solve_many(problems, cluster, chunk_size=chunk_size)
    assert_all_but({1: "KilledWorker", 7: "KilledWorker"}, problems, outcomes)
