"""denseqp inside qpsolvers and CVXPY."""

import cvxpy as cp
import numpy as np
import pytest
import qpsolvers
import scipy.sparse
from numpy.testing import assert_allclose
from problems import random_problem

import denseqp.qpsolvers  # noqa: F401 - it registers the solver
from denseqp.cvxpy import DENSEQP


@pytest.mark.parametrize("kind", [np.asarray, scipy.sparse.csc_matrix])
@pytest.mark.parametrize("parts", range(16))
def test_qpsolvers_finds_the_duals_right(parts, kind):
    it = random_problem(seed=parts)
    G, A = it["A"][:3], it["A"][3:]
    groups = [
        {"G": kind(G), "h": it["row_upper"][:3]},
        {"A": kind(A), "b": it["row_upper"][3:]},
        {"lb": it["lower"]},
        {"ub": it["upper"]},
    ]
    given = {k: v for j in range(4) if parts >> j & 1 for k, v in groups[j].items()}
    problem = qpsolvers.Problem(kind(it["H"]), it["c"], **given)
    solution = qpsolvers.solve_problem(problem, solver="denseqp")
    assert solution.is_optimal(1e-10) and (solution.z >= 0).all()


def test_qpsolvers_other_calls_and_failures():
    eye, ones = np.eye(2), np.ones(2)
    assert "denseqp" in qpsolvers.available_solvers
    assert_allclose(qpsolvers.solve_ls(eye, ones, ub=ones / 2, solver="denseqp"), 0.5)
    assert qpsolvers.solve_qp(eye, ones, eye, -ones, lb=ones, solver="denseqp") is None
    with pytest.raises(qpsolvers.ProblemError, match=r"q\[0\] is NaN"):
        qpsolvers.solve_qp(eye, ones * np.nan, solver="denseqp")
    for option in {"max_iter": 1}, {"crash_tolerance": 2}:
        with pytest.raises(qpsolvers.ParamError):
            qpsolvers.solve_qp(eye, ones, solver="denseqp", **option)


def models():
    rng = np.random.default_rng(0)
    F, b, labels = (
        rng.normal(size=(30, 6)),
        rng.normal(size=30),
        rng.choice([-1, 1], 30),
    )
    x, boxed, X = (
        cp.Variable(6),
        cp.Variable(6, bounds=[-0.1, 0.2]),
        cp.Variable((3, 2)),
    )
    hinge = cp.sum(cp.pos(1 - cp.multiply(labels, F @ x)))
    return {
        "portfolio": (
            cp.quad_form(x, F.T @ F) - b[:6] @ x,
            [cp.sum(x) == 1, x >= 0.12],
        ),
        "hinge": (hinge + cp.sum_squares(x), []),
        "lasso": (cp.sum_squares(F @ x - b) + 3 * cp.norm1(x) + 7, [x[0] - x[1] == 1]),
        "bounded": (cp.sum(cp.huber(F @ boxed - b)), [boxed[0] <= -0.05]),
        "minimax": (cp.norm_inf(F @ x - b), [x <= 0.1]),
        "matrix": (cp.sum_squares(X - F[:3, :2]), [X >= 0, cp.sum(X, axis=0) == 1]),
    }


@pytest.mark.parametrize("name", models())
@pytest.mark.parametrize("sense", [cp.Minimize, lambda it: cp.Maximize(-it)])
def test_cvxpy_agrees_with_its_own_solver(name, sense):
    objective, constraints = models()[name]
    problem, answers = cp.Problem(sense(objective), constraints), []
    for solver in DENSEQP(), cp.CLARABEL:
        value = problem.solve(solver=solver)
        assert problem.status == "optimal"
        assert problem.solution.opt_val == pytest.approx(value, abs=1e-6)
        answers.append(
            np.hstack([value, *(np.ravel(it.dual_value) for it in constraints)])
        )
    assert_allclose(*answers, atol=1e-4)


def test_cvxpy_gets_certificates_and_limits():
    x = cp.Variable(2)
    constraints = [cp.sum(x) == 3, x <= 1]
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x)), constraints)
    assert (problem.solve(solver=DENSEQP()), problem.status) == (np.inf, "infeasible")
    y, z = (it.dual_value for it in constraints)
    assert (z > 0).all() and np.allclose(y + z, 0) and 3 * y + z.sum() < 0

    problem = cp.Problem(cp.Maximize(x[0]), [x[1] == 1])
    assert (problem.solve(solver=DENSEQP()), problem.status) == (np.inf, "unbounded")
    assert problem.solver_stats.extra_stats.ray[0] > 0

    objective, constraints = models()["lasso"]
    problem = cp.Problem(cp.Minimize(objective), constraints)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=DENSEQP(), iteration_limit=0)
    assert problem.status == "user_limit"
    problem.solve(solver=DENSEQP())
    assert problem.status == "optimal"
    with pytest.raises(cp.SolverError, match="did you mean iteration_limit"):
        problem.solve(solver=DENSEQP(), max_iter=9)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.norm2(x - 1))).solve(solver=DENSEQP())


@pytest.mark.parametrize("changing", ["c", "A", "H"])
def test_cvxpy_warm_start_is_a_resolve(changing):
    it, x, t = random_problem(40, 30), cp.Variable(40), cp.Parameter(nonneg=True)
    c, A, H = (t if name == changing else 1 for name in "cAH")
    objective = H * cp.quad_form(x, it["H"]) / 2 + c * (it["c"] @ x)
    rows = [A * (it["A"] @ x) <= it["row_upper"], x >= -1, x <= 1]
    problem, outcomes = cp.Problem(cp.Minimize(objective), rows), []
    for t.value, is_warm in (1, True), (1.001, True), (1.001, False):
        value = problem.solve(solver=DENSEQP(method="primal"), warm_start=is_warm)
        outcomes.append((value, problem.solver_stats.num_iters))
    (first, _), (warm, few), (cold, many) = outcomes
    assert warm == pytest.approx(cold, rel=1e-10) and warm != pytest.approx(first)
    assert 5 * few < many
