"""The plain API's answers."""

import pickle
import time

import numpy as np
import pytest
import scipy.optimize
from numpy.testing import assert_allclose, assert_array_equal
from problems import assert_optimal, random_problem, stacked

import denseqp
from denseqp import State, Status


@pytest.mark.parametrize("method", ["auto", "primal"])
@pytest.mark.parametrize("n", [1, 8, 60])
def test_each_form_of_the_hessian(n, method):
    problem = random_problem(n, n // 2)
    H = problem["H"]
    for form in {}, {"H": lambda x: H @ x}, {"H": None, "F": np.linalg.cholesky(H).T}:
        result = denseqp.solve(**problem | form, method=method)
        assert_optimal(problem, result)
        assert result.status == "optimal" and result.certificate is result.ray is None
        assert_allclose(result.ax, problem["A"] @ result.x, atol=1e-12)
        assert_allclose(result.objective, result.x @ (H @ result.x / 2 + problem["c"]))
        assert_array_equal(result.active_set, np.flatnonzero(result.multipliers))


@pytest.mark.parametrize("rows", [4, 300])
def test_least_squares_agrees_with_nnls(rows):
    rng = np.random.default_rng(rows)
    F, b = rng.normal(size=(rows, 9)), rng.normal(size=rows)
    result = denseqp.least_squares(F, b, lower=0)
    x, norm = scipy.optimize.nnls(F, b)
    assert_allclose(F @ result.x, F @ x, atol=1e-10)
    assert_allclose(result.objective, norm**2 / 2, atol=1e-10)


def test_a_certificate_proves_infeasibility():
    problem = random_problem()
    problem["row_lower"][2] = problem["row_upper"][2] = 50
    result = denseqp.solve(**problem)
    (normals, lower, upper), y = stacked(problem), result.certificate
    assert result.status is Status.INFEASIBLE and not (
        result.success or result.feasible
    )
    assert_allclose(normals.T @ y, 0, atol=1e-10)
    assert y @ np.where(y > 0, lower, upper) > 1e-6
    assert "certificate" in repr(result) and "infeasibility" in repr(result)


def test_a_ray_proves_unboundedness():
    result = denseqp.solve(np.diag([1, 0, 0]), [1, -1, 0], A=[[0, 1, -1]], row_upper=0)
    first, second, third = result.ray
    assert result.status is Status.UNBOUNDED and first == 0 < second <= third + 1e-12


def test_each_other_status():
    box = {"lower": 0, "upper": 1}
    for status, words, arguments in [
        (Status.WEAK_MINIMUM, "not unique", {"H": [[1, 0], [0, 0]], **box}),
        (Status.DEAD_POINT, "dead point", {"H": [[0, 1], [1, 0]], **box}),
        (Status.TIME_LIMIT, "time", {**random_problem(), "time_limit": 0}),
        (Status.ITERATION_LIMIT, "iter", {**random_problem(), "iteration_limit": 0}),
        (Status.STOPPED, "stopped", {**random_problem(), "callback": lambda _: True}),
    ]:
        result = denseqp.solve(**arguments)
        assert result.status is status and words in result.message


def test_a_result_prints_briefly_and_pickles():
    result = denseqp.solve(np.eye(200), np.ones(200), lower=-0.5)
    assert repr(result).splitlines()[0].split() == ["status:", "optimal"]
    assert len(repr(result)) < 600
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result) and (copy.states == State.AT_LOWER).all()


def test_a_warm_start_saves_the_primal_methods_iterations():
    problem = random_problem(30, 20) | {"method": "primal"}
    solver = denseqp.Solver(**problem)
    assert solver.solve().iterations > 1 >= solver.solve().iterations
    cold = denseqp.solve(**problem)
    warm = denseqp.solve(**problem, x0=cold.x, states0=cold.states)
    assert_optimal(problem, warm)
    assert warm.iterations <= 1 < cold.iterations


def test_every_option_reaches_the_library():
    for name in denseqp.Options.__annotations__.keys() - {"method"}:
        if name != "minimum_sum_of_infeasibilities":
            with pytest.raises(ValueError, match="is -1.0, but must be"):
                denseqp.solve(c=[1], **{name: -1})
        assert denseqp.solve(c=[1], lower=0, **{name: None}).success
    result = denseqp.solve(
        A=[[1], [1], [1]],
        row_lower=[3, 3, None],
        row_upper=[None, None, 0],
        minimum_sum_of_infeasibilities=True,
    )
    assert_allclose([*result.x, result.infeasibility], [3, 3])


def test_a_solver_follows_every_kind_of_change():
    problem = random_problem(20, 12)
    solver = denseqp.Solver(**problem)
    assert_optimal(problem, solver.solve())
    for seed, names in enumerate([["c"], ["H"], ["A", "row_lower", "row_upper"]], 1):
        changes = {name: random_problem(20, 12, seed)[name] for name in names}
        problem |= changes
        assert_optimal(problem, solver.solve(**changes))
    assert solver.solve(lower=0.99).status is Status.INFEASIBLE
    assert_optimal(problem, solver.solve(lower=-1))
    for n in 5, 40:
        assert_optimal(random_problem(n), solver.solve(**random_problem(n)))


def test_a_solver_owns_its_data_and_survives_a_refusal():
    problem, lent = random_problem(), random_problem()
    solver = denseqp.Solver(**lent)
    first = solver.solve()
    lent["c"][:] = lent["H"][:] = np.nan
    for changes, kind in [
        ({"c": lent["c"]}, ValueError),
        ({"H": 3 * problem["H"], "callback": lambda _: 1 / 0}, ZeroDivisionError),
        ({**random_problem(3, 2), "c": [np.nan] * 3}, ValueError),
    ]:
        with pytest.raises(kind):
            solver.solve(**changes)
        assert_optimal(problem, solver.solve())
    solver.solve(c=-problem["c"])
    assert_optimal(problem, first)


def test_a_solver_takes_a_new_right_hand_side():
    solver = denseqp.Solver(F=np.eye(2), b=[1, -1], lower=0)
    assert_allclose(solver.solve().x, [1, 0])
    assert_allclose(solver.solve(b=[-1, 2]).x, [0, 2])


def test_solve_qp():
    P, q = np.eye(3), np.array([-3.0, -3, 3])
    x = denseqp.solve_qp(
        P, q, [[1, 0, 0]], [1], np.array([0, 1, 1]), 2, lb=[None, 0, 0]
    )
    assert_allclose(x, [1, 2, 0], atol=1e-12)
    assert_allclose(denseqp.solve_qp(P, q, P, [np.inf, 1, None]), [3, 1, -3])
    assert denseqp.solve_qp(P, q, [[1, 0, 0]], [-1], lb=0) is None
    assert denseqp.solve_qp(None, q) is None
    for arguments, message in [
        ({"G": P}, "G and h must be given together"),
        ({"G": P, "h": [1, 2]}, r"G has shape \(3, 3\)"),
        ({"G": P, "h": q, "A": [1, np.nan, 0], "b": [1]}, r"A\[0, 1\] is nan"),
        ({"lb": 1, "ub": 0}, r"lb\[0\] = 1.0 is above ub\[0\]"),
        ({"P": np.triu(np.ones((3, 3)))}, r"P is not symmetric: P\[0, 1\]"),
    ]:
        with pytest.raises(ValueError, match=message):
            denseqp.solve_qp(**{"P": P, "q": q} | arguments)


def test_a_result_names_its_methods_and_its_time():
    problem, before = random_problem(20, 15), time.monotonic()
    result = denseqp.solve(**problem, callback=lambda _: time.sleep(0.001))
    assert 0.001 <= result.solve_time <= time.monotonic() - before
    assert result.method == "dual"
    assert denseqp.Solver(**problem).solve(method="primal").method == "primal"
