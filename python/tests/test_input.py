"""Input as people really have it."""

import pydoc

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from problems import assert_optimal, random_problem

import denseqp
from denseqp.naginterfaces.base.utils import NagValueError
from denseqp.naginterfaces.library import opt

WAYS = [
    denseqp.solve,
    lambda **it: denseqp.Solver(**it).solve(),
    lambda **it: denseqp.solve_batch(**it)[0],
]


@pytest.mark.parametrize("solve", WAYS)
@pytest.mark.parametrize("kind", ["csr_matrix", "csc_array", "coo_array", "lil_matrix"])
def test_sparse_matrices(kind, solve):
    problem, sparse = random_problem(), getattr(scipy.sparse, kind)
    given = {name: sparse(problem[name]) for name in "HA"}
    assert_optimal(problem, solve(**problem | given))
    assert solve(F=sparse(np.eye(2)), b=[1, -1], lower=0).x.tolist() == [1, 0]


def test_solve_qp_takes_sparse_data_and_a_solver():
    eye, q = scipy.sparse.eye(2), scipy.sparse.csc_matrix([[-1.0], [-3]])
    for x in (
        denseqp.solve_qp(eye, q, eye, [2, 2], solver="denseqp"),
        denseqp.solve_qp(eye, q, eye, [2, 2], None, None, None, None, "osqp"),
    ):
        assert_allclose(x, [1, 2])


def rounded_hessians(rng):
    J, weights = rng.normal(size=(90, 30)).astype("f4"), rng.uniform(0.5, 2, 90)
    Q = np.linalg.qr(rng.normal(size=(30, 30)))[0]
    yield (J.T * weights.astype("f4")) @ J
    yield (J.T * (weights - 1.25).astype("f4")) @ J
    covariance = Q * np.logspace(0, -10, 30) @ Q.T
    yield np.linalg.inv((covariance + covariance.T) / 2)


@pytest.mark.parametrize("solve", WAYS)
@pytest.mark.parametrize("seed", range(5))
def test_a_rounded_hessian_is_its_symmetric_part(seed, solve):
    box = {"c": np.arange(30.0), "lower": -1, "upper": 1}
    for H in rounded_hessians(np.random.default_rng(seed)):
        before, mean = H.copy(), (H.astype(float) + H.T) / 2
        result = solve(H=H, **box)
        assert result.success and (H != H.T).any() and (H == before).all()
        assert result.objective == pytest.approx(solve(H=mean, **box).objective)


def test_that_part_serves_stacks_resolves_and_derivatives():
    H, c = np.array([[2, 1 + 1e-5], [1 - 1e-5, 2]]), np.array([-3.0, 0])
    assert_allclose(denseqp.solve_batch([H, H.T], c).x, [[2, -1]] * 2, rtol=1e-13)
    solver = denseqp.Solver(H, c)
    assert_allclose(solver.solve().x, [2, -1], rtol=1e-13)
    assert_allclose(solver.solve(c=2 * c).x, [4, -2], rtol=1e-13)
    assert_allclose(solver.jvp(c=c), [2, -1], rtol=1e-13)
    assert_allclose(solver.vjp(c)["c"], [2, -1], rtol=1e-13)
    assert_allclose(solver.solve(H=np.eye(2)).x, -2 * c)


def test_bounds_that_barely_cross_are_an_equality_for_new_code_alone():
    result = denseqp.solve(c=[1, 1], A=[[1, 1]], row_lower=0.1 + 0.2, row_upper=0.3)
    assert result.success and result.states[-1] == denseqp.State.EQUALITY
    assert denseqp.solve(c=[1], lower=0.1 + 0.2 - 0.3, upper=0).success
    with pytest.raises(NagValueError) as raised:
        opt.qp_dense_solve(
            [0.1 + 0.2], [0.3], [[1]], [0], opt.nlp1_init("qp_dense_solve"), cvec=[1]
        )
    assert raised.value.errno == 6


@pytest.mark.parametrize("solve", WAYS)
def test_rows_without_bounds_draw_a_warning_at_the_callers_line(solve):
    with pytest.warns(UserWarning, match="neither row_lower nor row_upper") as caught:
        assert solve(H=[[1]], A=[[1]]).success
    assert [it.filename for it in caught] == [__file__]
    assert solve(H=[[1]], A=[[1]], row_upper=np.inf).success
    assert solve(H=[[1]], A=np.empty((0, 1))).success


def test_a_solver_may_get_its_bounds_later_and_shows_what_it_has():
    solver = denseqp.Solver(lambda x: x, A=np.ones((3, 2)), lower=0, time_limit=9)
    assert solver.solve(row_lower=[1, 1, 1]).success
    shown = "Solver(H=<function>, A=<3 x 2>, lower=0, row_lower=<3>, time_limit=9)"
    assert repr(solver) == shown


def test_the_multipliers_apart():
    problem = random_problem()
    one, many = denseqp.solve(**problem), denseqp.solve_batch(**problem)
    balance = one.bound_multipliers + problem["A"].T @ one.row_multipliers
    assert_allclose(balance, problem["H"] @ one.x + problem["c"], atol=1e-12)
    assert_array_equal(many.row_multipliers, many.multipliers[:, 8:])
    assert_array_equal(many.bound_multipliers, many.multipliers[:, :8])


@pytest.mark.parametrize("subject", [denseqp.solve, denseqp.Options])
def test_help_explains_each_option(subject):
    text = pydoc.render_doc(subject)
    for name in denseqp.Options.__annotations__:
        assert len(text.split(f" {name}: ")[1].splitlines()[0].split()) >= 4
