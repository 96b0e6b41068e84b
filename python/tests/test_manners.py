"""Inputs of every kind, errors, callbacks, output, signals and threads."""

import contextlib
import copy
import io
import sys
import threading

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from problems import assert_optimal, ctrl_c_soon, long_problem, random_problem

import denseqp


def unaligned(array):
    moved = np.zeros(array.nbytes + 1, np.uint8)[1:].view(float).reshape(array.shape)
    moved[...] = array
    return moved


@pytest.mark.parametrize(
    "recast",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
        lambda array: np.flip(np.flip(array).copy()),
        lambda array: np.broadcast_to(array, array.shape),
        lambda array: array.astype(np.int16),
        lambda array: array.astype(np.float32),
        lambda array: array.astype(">f8"),
        lambda array: array.astype(object),
        unaligned,
    ],
)
def test_any_layout_and_type_gives_the_answer_and_is_left_alone(recast):
    problem = {name: np.round(8 * array) for name, array in random_problem().items()}
    given = {name: recast(array.copy()) for name, array in problem.items()}
    before = copy.deepcopy(given)
    assert_optimal(problem, denseqp.solve(**given))
    for name, array in given.items():
        assert_array_equal(array, before[name])


def test_none_infinities_and_scalars_as_bounds():
    result = denseqp.solve(np.eye(3), [2, 2, -2], lower=[None, 0, -np.inf], upper=1)
    assert_allclose(result.x, [-2, 0, 1])
    assert denseqp.solve(c=[1], A=np.empty((0, 1)), row_lower=[], lower=2).x == [2]


EYE = np.eye(2)
REFUSALS = [
    ({"H": [[1, 2], [0, 1]]}, ValueError, r"H\[0, 1\] is 2.0, but H\[1, 0\] is 0.0"),
    ({"H": np.array([[1.0, 0], [2, 1]], order="F")}, ValueError, r"H\[1, 0\] is 2.0"),
    ({"H": [[1, 0], [np.nan, 1]]}, ValueError, r"H\[1, 0\] is NaN; replace"),
    ({"H": [[1, np.inf], [np.inf, 1]]}, ValueError, r"H\[0, 1\] is inf"),
    ({"H": np.ones((2, 3))}, ValueError, "H is 2 by 3, but must be square"),
    ({"H": [1, 1]}, ValueError, r"H has shape \(2,\), but must be a matrix"),
    ({"H": [[1, 0], [1]]}, ValueError, "H is no array"),
    ({"H": scipy.sparse.csr_matrix(np.tri(2))}, ValueError, "H is not symmetric"),
    ({"H": [[1, 1e-6], [0, 1]]}, ValueError, "H is not symmetric"),
    ({"H": [[1, 0.5], [0.501, 1]]}, ValueError, "H is not symmetric"),
    ({"H": EYE * 1j}, TypeError, "H must hold real numbers"),
    ({"H": lambda x: x[:1], "c": [1, 1]}, ValueError, r"H\(x\) has 1 elements"),
    ({"H": lambda x: x * np.nan, "c": [1, 1]}, ValueError, r"H\(x\)\[0\] is NaN"),
    ({"H": lambda x: x}, ValueError, "number of variables"),
    ({"H": EYE, "F": EYE}, ValueError, "H and F are both given"),
    ({"H": EYE, "c": [1]}, ValueError, "c has 1 elements, but must have 2"),
    ({"c": np.ones((2, 1))}, ValueError, r"np.ravel\(c\)"),
    ({"c": ["1"]}, TypeError, "c must hold real numbers"),
    ({"c": [1, None]}, ValueError, r"c\[1\] is NaN"),
    ({"c": []}, ValueError, "no variables"),
    ({"c": np.ma.array([1.0], mask=True)}, ValueError, "masked"),
    ({"c": [1], "A": EYE}, ValueError, "A is 2 by 2"),
    ({"A": EYE, "b": [1, 1]}, ValueError, "row_lower and row_upper"),
    (
        {"A": EYE, "row_upper": [1, np.nan]},
        ValueError,
        r"row_upper\[1\] is NaN; for no",
    ),
    ({"c": [1], "row_lower": 0}, ValueError, "without A"),
    ({"F": [[np.nan]], "b": [1]}, ValueError, r"F\[0, 0\] is NaN"),
    (
        {"lower": [0, 2], "upper": 1},
        ValueError,
        r"lower\[1\] = 2.0 is above upper\[1\]",
    ),
    ({"x0": [np.inf]}, ValueError, r"x0\[0\] is inf"),
    ({"c": [1], "states0": [5]}, ValueError, r"states0\[0\] is 5"),
    ({"c": [1], "states0": [0.5]}, ValueError, r"states0\[0\] is 0.5"),
    ({"c": [1], "states0": [0, 0]}, ValueError, "states0 has 2 elements"),
    ({"c": [1], "time_limt": 1}, TypeError, "did you mean time_limit"),
    ({"c": [1], "lb": 0}, TypeError, r"did you mean lower\?"),
    ({"c": [1], "ub": 0}, TypeError, r"did you mean upper\?"),
    ({"c": [1], "max_iter": 9}, TypeError, "did you mean iteration_limit"),
    ({"c": [1], "verbose": True}, TypeError, "did you mean print_level"),
    ({"c": [1], "method": "dual"}, ValueError, "method is 'dual'"),
    ({"c": [1], "iteration_limit": 1.5}, TypeError, "iteration_limit is 1.5"),
    ({"A": np.empty((0, 2**40))}, MemoryError, "too large"),
]


@pytest.mark.parametrize(("arguments", "kind", "message"), REFUSALS)
def test_bad_input_is_named(arguments, kind, message):
    with pytest.raises(kind, match=message):
        denseqp.solve(**arguments)


def test_rounding_is_not_asymmetry_but_a_small_block_counts():
    H = np.linalg.inv(random_problem(30)["H"])
    assert (H != H.T).any() and denseqp.solve(H).success
    with pytest.raises(ValueError, match="not symmetric"):
        denseqp.solve([[1e10, 0, 0], [0, 1, 0.5], [0, 0, 1]])


@pytest.mark.parametrize("name", ["H", "callback"])
@pytest.mark.parametrize("exception", [LookupError("mine"), KeyboardInterrupt()])
def test_an_exception_in_a_callback_reaches_the_caller(name, exception):
    calls = []

    def fail(argument):
        calls.append(argument)
        raise exception

    with pytest.raises(type(exception)) as raised:
        denseqp.solve(**random_problem() | {name: fail})
    assert raised.value is exception and len(calls) == 1


def test_a_callback_sees_progress_and_may_solve():
    problem, seen = random_problem(), []

    def watch(progress):
        seen.append(progress)
        assert denseqp.solve(**random_problem(seed=1)).success

    result = denseqp.solve(**problem, method="primal", callback=watch)
    assert_optimal(problem, result)
    assert seen[0].objective is None and seen[0].infeasibility > 0
    assert seen[-1].iteration == result.iterations
    assert_allclose(seen[-1].objective, result.objective)


def test_reports_go_to_sys_stdout_and_only_when_asked(capfd):
    denseqp.solve(**random_problem())
    with contextlib.redirect_stdout(io.StringIO()) as notebook:
        denseqp.solve(**random_problem(), print_level=10)
    assert "Optimal QP solution" in notebook.getvalue()
    assert capfd.readouterr() == ("", "")


def test_ctrl_c_stops_a_long_solve():
    solver = denseqp.Solver(**long_problem(), method="primal")
    solver.solve(iteration_limit=1)
    with ctrl_c_soon():
        solver.solve(iteration_limit=None)
    assert solver.solve(iteration_limit=1).status == "iteration_limit"


def test_other_threads_run_during_a_solve():
    """With the interpreter's switches turned off, only a release of the GIL lets them."""
    problem, go, ran = random_problem(150, 150), threading.Event(), []
    other = threading.Thread(target=lambda: go.wait() and ran.append(True))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        seen = any(denseqp.solve(**problem) and ran for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert seen
