"""`solve_batch`."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from problems import assert_optimal, ctrl_c_soon, long_problem, random_problem
from scipy.optimize import nnls

import denseqp

COUNT = 7


def stack(problems, names):
    return problems[0] | {
        name: np.array([it[name] for it in problems]) for name in names
    }


def variants(*names, **extra):
    """Problems that differ in these arguments."""
    common, rng = random_problem() | extra, np.random.default_rng(3)
    return [
        common | {it: common[it] * rng.uniform(0.9, 1.1) for it in names}
        for _ in range(COUNT)
    ]


@pytest.mark.parametrize(
    "names", [[it] for it in random_problem()] + [list(random_problem())]
)
def test_any_argument_may_have_the_axis(names):
    problems = variants(*names)
    results = denseqp.solve_batch(**stack(problems, names))
    assert results.x.shape == (COUNT, 8) and results.multipliers.shape == (COUNT, 13)
    assert (
        (results.status == "optimal").all()
        and results.success.all()
        and results.is_global.all()
    )
    for problem, result in zip(problems, results, strict=True):
        assert_optimal(problem, result)
        assert result.objective == pytest.approx(denseqp.solve(**problem).objective)


def test_weights_and_starts_may_have_it_too():
    problems = variants("row_l1", "x0", row_l1=np.full(5, 0.2), x0=np.ones(8))
    arguments = stack(problems, ["row_l1", "x0"])
    results = denseqp.solve_batch(**arguments)
    expected = [denseqp.solve(**it).violations for it in problems]
    assert_allclose(results.violations, expected, atol=1e-9)
    warm = {
        "row_l1": arguments["row_l1"][:, :1],
        "x0": results.x,
        "states0": results.states,
    }
    again = denseqp.solve_batch(**arguments | warm)
    assert_allclose(again.x, results.x, atol=1e-9)
    assert again.iterations.max() == 0 < results.iterations.min()


@pytest.mark.parametrize("shape", [(200, 20), (20, 20), (8, 20), (300, 90)])
def test_nonnegative_fits_match_scipy_on_any_number_of_threads(shape):
    rng = np.random.default_rng(4)
    F, b = rng.normal(size=shape), rng.normal(size=(shape[0], 150)).T
    one, three = (denseqp.solve_batch(F=F, b=b, lower=0, threads=it) for it in (1, 3))
    assert_array_equal(one.x, three.x)
    assert_allclose(one.objective, [nnls(F, it)[1] ** 2 / 2 for it in b], atol=1e-10)


def test_each_problem_has_its_own_fate():
    problem = {
        "H": np.diag([1.0, 0]) + np.zeros((6, 1, 1)),
        "c": np.array([[1.0, 1]] * 6),
        "A": [[1, 0]],
        "row_lower": np.zeros((6, 1)),
        "lower": [None, 0],
        "upper": [1, None],
    }
    problem["c"][0, 1], problem["c"][2, 1], problem["row_lower"][3] = np.nan, -1, 2
    problem["H"][4, 0, 1] = 1
    results = pickle.loads(pickle.dumps(denseqp.solve_batch(**problem)))
    expected = [
        "bad_input",
        "optimal",
        "unbounded",
        "infeasible",
        "bad_input",
        "optimal",
    ]
    assert results.status.tolist() == expected
    assert (
        results.message[0].startswith("c[1] is NaN")
        and "not symmetric" in results[4].message
    )
    assert np.isnan(results.x[[0, 4]]).all() and not results[0].success
    assert results.ray.any(axis=1).tolist() == [it == "unbounded" for it in expected]
    assert results[3].certificate.any() and results[2].certificate is None
    assert "2 bad_input" in repr(results)


def test_a_batch_may_be_empty_or_have_no_axis_or_a_broadcast_one():
    problem = random_problem()
    empty = denseqp.solve_batch(
        **problem | {"lower": np.zeros((0, 8)), "H": np.zeros((0, 8, 8))}
    )
    assert empty.x.shape == (0, 8) and not list(empty)
    assert len(denseqp.solve_batch(**problem)) == 1
    views = {"H": np.broadcast_to(problem["H"], (3, 8, 8)), "c": problem["c"][None]}
    assert_allclose(
        denseqp.solve_batch(**problem | views).x, [denseqp.solve(**problem).x] * 3
    )


@pytest.mark.parametrize(
    "change, error, words",
    [
        ({"lower": np.zeros((4, 8))}, ValueError, "c has 7 problems, but lower has 4"),
        (
            {"states0": np.zeros((2, 13))},
            ValueError,
            "c has 7 problems, but states0 has 2",
        ),
        (
            {"states0": np.zeros((7, 3))},
            ValueError,
            "states0 has 3 elements, but must have 13",
        ),
        ({"c": np.zeros((7, 3))}, ValueError, "c has 3 elements, but must have 8"),
        ({"c": np.zeros((7, 2, 8))}, ValueError, "a vector, or a stack of them"),
        ({"A": np.full((5, 8), np.inf)}, ValueError, r"A\[0, 0\] is inf"),
        ({"H": np.tri(8)}, ValueError, "H is not symmetric"),
        ({"lower": 2}, ValueError, r"lower\[0\] = 2.0 is above"),
        ({"row_l2": -1}, ValueError, "row_l2 is -1.0"),
        ({"threads": 0}, ValueError, "threads is 0"),
        ({"time_limit": -1}, ValueError, "(?i)time.limit"),
        ({"H": abs}, TypeError, "use solve_many"),
        ({"callback": print}, TypeError, "use solve_many"),
    ],
)
def test_what_is_wrong_with_all_is_raised(change, error, words):
    with pytest.raises(error, match=words):
        denseqp.solve_batch(**stack(variants("c"), ["c"]) | change)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "problem, count", [(long_problem(), 2), (random_problem(150, 150), 10_000)]
)
def test_ctrl_c_stops_long_solves_and_long_batches(problem, count, threads):
    costs = {"c": np.broadcast_to(problem["c"], (count, len(problem["c"])))}
    with ctrl_c_soon():
        denseqp.solve_batch(**problem | costs, method="primal", threads=threads)
