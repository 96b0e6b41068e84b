"""Copies and pickles of a Solver and of a Result."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from problems import assert_optimal, random_problem

import denseqp
from denseqp import Status

# Written under numpy 2, those named "first" by the first release, and never to be written again.
FROZEN = Path(__file__).with_name("frozen")


def pickled(solver):
    return pickle.loads(pickle.dumps(solver))


@pytest.fixture(params=[copy.copy, copy.deepcopy, pickled])
def duplicate(request):
    return request.param


@pytest.fixture
def problem():
    return random_problem(30, 20) | {"method": "primal"}


@pytest.fixture
def solver(problem):
    solver = denseqp.Solver(**problem)
    result = solver.solve()
    assert result.iterations > 1
    # A result is the caller's to change.
    result.x[:], result.states[:] = np.nan, 0
    return solver


def test_neither_solver_disturbs_the_other(duplicate, problem, solver):
    twin, other = duplicate(solver), random_problem(30, 20) | {"H": 9 * np.eye(30)}
    assert_optimal(other, twin.solve(**other))
    again = solver.solve()
    assert_optimal(problem, again)
    assert again.iterations <= 1
    assert_optimal(other, twin.solve())


def test_a_copy_of_a_copy_keeps_the_warm_start(duplicate, problem, solver):
    result = duplicate(duplicate(solver)).solve()
    assert_optimal(problem, result)
    assert result.iterations <= 1


def test_a_copy_keeps_the_warm_start_through_a_refusal(duplicate, solver):
    twin = duplicate(solver)
    with pytest.raises(ValueError):
        twin.solve(c=[np.nan] * 30)
    assert twin.solve().iterations <= 1


def test_a_copy_takes_other_sizes(duplicate, solver):
    for other in random_problem(5, 45), random_problem(30, 3):
        assert_optimal(other, duplicate(solver).solve(**other))


@pytest.mark.parametrize("name", ["x0", "states0"])
def test_a_copy_takes_another_start_as_the_original_does(duplicate, solver, name):
    start = {name: np.zeros(30 if name == "x0" else 50), "iteration_limit": 0}
    assert_allclose(duplicate(solver).solve(**start).x, solver.solve(**start).x)


def test_a_copy_keeps_a_start_that_is_yet_to_be_used(duplicate):
    solver = denseqp.Solver(lower=0, x0=[3, 4])
    assert_array_equal(duplicate(solver).solve().x, [3, 4])
    assert_array_equal(solver.solve().x, [3, 4])


def test_a_solve_adds_only_x_and_the_states_to_a_pickle(problem, solver):
    added = len(pickle.dumps(solver)) - len(pickle.dumps(denseqp.Solver(**problem)))
    assert added < 16 * (30 + 50)


def test_the_first_releases_pickle_of_a_new_solver():
    solver = pickle.loads((FROZEN / "first_unsolved.pickle").read_bytes())
    start = solver.solve()
    assert start.status is Status.ITERATION_LIMIT
    assert_array_equal(start.x, [0, 2])
    assert_allclose(solver.solve(iteration_limit=50).x, [0.5, 1.5])


def test_the_first_releases_pickle_of_a_used_solver():
    solver = pickle.loads((FROZEN / "first_solved.pickle").read_bytes())
    assert_allclose(solver.solve().x, [0.25, 1.25])
    assert_allclose(copy.copy(solver).solve(c=[2, -4]).x, [0, 1.5])
    assert_allclose(solver.solve(row_l2=2).violations, [0.5])


def test_a_copy_of_a_result_keeps_its_method_and_time(duplicate, problem):
    result = denseqp.solve(**problem)
    twin = duplicate(result)
    assert (twin.method, twin.solve_time) == ("primal", result.solve_time)
    assert_optimal(problem, twin)


def test_the_first_releases_pickle_of_a_result():
    result = pickle.loads((FROZEN / "first_result.pickle").read_bytes())
    assert result.status is Status.OPTIMAL
    assert_allclose(result.x, [0.5, 1.5])
    assert result.method == "" and np.isnan(result.solve_time)
    assert (
        result.violations is None
        and not result.is_global
        and result.message == "optimal"
    )
    assert_allclose(pickled(result).multipliers, [0, 0, -1])


def test_stored_weights_and_batches():
    solver, results = pickle.loads((FROZEN / "soft_and_batch.pickle").read_bytes())
    assert_allclose(solver.jvp(row_upper=1), [1 / 3, 1 / 3])
    assert_allclose(solver.solve().violations, [1 / 3])
    assert (
        results.status.tolist() == ["optimal", "bad_input"]
        and "c[0] is NaN" in results[1].message
    )
    assert_allclose(results[0].x, [1, 2])
