"""`Solver.jvp` and `Solver.vjp`."""

import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from problems import random_problem

import denseqp

pytestmark = pytest.mark.filterwarnings("error")


def forms():
    problem, rng = random_problem(), np.random.default_rng(1)
    fit = {"H": None, "F": rng.normal(size=(12, 8)), "b": rng.normal(size=12)}
    soft = {"row_l1": np.full(5, 0.3), "row_l2": 0.5, "lower": -1.0}
    return [problem, problem | fit, problem | soft, problem | fit | soft]


@pytest.mark.parametrize("problem", forms())
def test_both_products_match_differences_in_each_argument(problem):
    rng, solver = np.random.default_rng(2), denseqp.Solver(**problem)
    w = rng.normal(size=len(solver.solve().x))
    gradients = solver.vjp(w)
    assert set(gradients) == {name for name, it in problem.items() if it is not None}
    for name, gradient in gradients.items():
        assert np.shape(gradient) == np.shape(problem[name])
        change = rng.normal(size=np.shape(gradient))
        dx = solver.jvp(**{name: change})
        assert np.vdot(gradient, change) == pytest.approx(w @ dx, abs=1e-10)
        if name == "H":
            assert_array_equal(gradient, gradient.T)
            change = (change + change.T) / 2
        ahead, behind = (
            denseqp.solve(**problem | {name: problem[name] + step * change}).x
            for step in (1e-6, -1e-6)
        )
        assert_allclose(dx, (ahead - behind) / 2e-6, atol=1e-6, err_msg=name)


def test_a_function_for_the_hessian_and_a_choice_of_gradients():
    problem = random_problem()
    solvers = [
        denseqp.Solver(**problem | {"H": H})
        for H in (problem["H"], problem["H"].__matmul__)
    ]
    by_matrix, by_function = (it.vjp(it.solve().x, wrt=["H", "c"]) for it in solvers)
    assert list(by_function) == ["H", "c"]
    assert_allclose(by_function["H"], by_matrix["H"], atol=1e-10)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, lambda it: pickle.loads(pickle.dumps(it)), None]
)
def test_the_last_answer_outlasts_a_copy_or_a_refusal(duplicate):
    solver = denseqp.Solver(**random_problem())
    x = solver.solve().x
    expected = solver.jvp(c=x)
    if duplicate:
        solver = duplicate(solver)
    else:
        with pytest.raises(ValueError):
            solver.solve(H=np.eye(8), c=x * np.nan)
    assert_allclose(solver.jvp(c=x), expected, atol=1e-12)


@pytest.mark.parametrize(
    "problem, words",
    [
        ({"H": [[1]], "c": [0], "lower": 0}, "one-sided"),
        ({"H": np.diag([1, 0])}, "not unique"),
    ],
)
def test_a_kink_draws_a_warning_at_the_callers_line(problem, words):
    solver = denseqp.Solver(**problem)
    x = solver.solve().x
    with pytest.warns(denseqp.DerivativeWarning, match=words) as caught:
        solver.jvp(c=x), solver.vjp(x)
    assert [it.filename for it in caught] == [__file__] * 2


def test_bad_input_is_named():
    solver = denseqp.Solver(**random_problem())
    with pytest.raises(
        ValueError, match="no solution to differentiate.*not been solved"
    ):
        solver.jvp(lower=1)
    x = solver.solve().x
    for error, words, call in [
        (ValueError, "w has 3 elements, but must have 8", lambda: solver.vjp(x[:3])),
        (ValueError, r"upper\[0\] is inf", lambda: solver.jvp(upper=np.inf)),
        (
            ValueError,
            "A is 8 by 8, but must be 5 by 8",
            lambda: solver.jvp(A=np.eye(8)),
        ),
        (ValueError, "by b, since the problem has no F", lambda: solver.jvp(b=x)),
        (TypeError, "no derivative by x0", lambda: solver.vjp(x, wrt="x0")),
    ]:
        with pytest.raises(error, match=words):
            call()
    solver.solve(row_lower=99, row_upper=None)
    with pytest.raises(ValueError, match='no solution to differentiate.*"infeasible"'):
        solver.vjp(x)
