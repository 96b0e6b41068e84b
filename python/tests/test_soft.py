"""Soft rows, and Hessians that are convex but for rounding."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from problems import random_problem

import denseqp


def test_the_penalties_are_those_of_slack_variables():
    problem = random_problem(6, 9)
    problem["row_lower"][-1] = problem["row_upper"][-1] = 99
    l1, l2 = np.array([np.inf] * 3 + [0.5] * 6), 2.0
    assert denseqp.solve(**problem).status == "infeasible"
    soft = denseqp.solve(**problem, row_l1=l1, row_l2=l2)

    slacks = np.eye(9)[:, 3:]
    lifted = denseqp.solve(
        np.block(
            [[problem["H"], np.zeros((6, 12))], [np.zeros((12, 6)), l2 * np.eye(12)]]
        ),
        np.r_[problem["c"], [0.5] * 12],
        A=np.hstack([problem["A"], slacks, -slacks]),
        row_lower=problem["row_lower"],
        row_upper=problem["row_upper"],
        lower=np.r_[problem["lower"], [0] * 12],
        upper=[1] * 6 + [None] * 12,
    )
    assert soft.status == "optimal" and soft.feasible and soft.is_global
    assert soft.objective == pytest.approx(lifted.objective)
    assert_allclose(soft.x, lifted.x[:6], atol=1e-9)
    assert_allclose(
        soft.violations, slacks @ (lifted.x[6:12] + lifted.x[12:]), atol=1e-9
    )
    assert "violations" in repr(soft) and lifted.violations is None


def test_a_weight_that_is_left_out_is_zero_and_weights_may_change():
    numbers = [1, 2, 9]
    solver = denseqp.Solver(A=np.ones((3, 1)), row_lower=numbers, row_upper=numbers)
    assert solver.solve().status == "infeasible"
    for weights, x in [
        ({"row_l1": 1}, 2),
        ({"row_l1": [1, 1, 3]}, 9),
        ({"row_l1": None, "row_l2": 1}, 4),
        ({"row_l2": [np.inf, 1, 1]}, 1),
    ]:
        assert_allclose(solver.solve(**weights).x, [x])
    assert solver.solve(row_l2=None).status == "infeasible"


@pytest.mark.parametrize(
    "change, words",
    [
        ({"row_l1": -1}, "row_l1 is -1.0"),
        ({"row_l2": [1, 1, np.nan, 1, 1]}, r"row_l2\[2\] is NaN"),
        ({"row_l1": [1, 2]}, "row_l1 has 2 elements, but must have 5"),
        ({"row_l1": np.ones((5, 1))}, r"row_l1 has shape \(5, 1\)"),
        ({"A": None, "row_lower": None, "row_upper": None, "row_l2": 1}, "without A"),
    ],
)
def test_a_bad_weight_is_named(change, words):
    with pytest.raises(ValueError, match=words):
        denseqp.solve(**random_problem() | change)


def test_a_covariance_in_single_precision():
    returns = np.random.default_rng(0).normal(size=(20, 50)).astype(np.float32)
    budget = {"A": np.ones((1, 50)), "row_lower": 1, "row_upper": 1}
    plain = denseqp.solve(returns.T @ returns, **budget)
    assert plain.status == "unbounded" and not plain.is_global
    assert "convexity_tolerance" in plain.message
    tolerant = denseqp.solve(returns.T @ returns, **budget, convexity_tolerance=1e-6)
    assert tolerant.status == "weak_minimum" and tolerant.is_global
    assert_allclose(returns @ tolerant.x, 0, atol=1e-4)


def test_a_local_minimum_is_not_called_global():
    result = denseqp.solve([[-1]], [0.1], lower=-1, upper=1, x0=[1])
    assert result.status == "optimal" and result.x == 1 and not result.is_global
