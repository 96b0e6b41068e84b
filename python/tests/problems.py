"""Problems for the tests, and a judge of answers that knows only their data."""

import contextlib
import signal

import numpy as np
import pytest
from numpy.testing import assert_allclose


def random_problem(n=8, m=5, seed=0):
    """Strictly convex and feasible, though not at the origin."""
    rng = np.random.default_rng(seed)
    root, A = rng.normal(size=(n, n)), rng.normal(size=(m, n))
    middle = A.sum(axis=1) / 2
    return {
        "H": root.T @ root / n + np.eye(n),
        "c": 4 * rng.normal(size=n),
        "A": A,
        "lower": np.full(n, -1.0),
        "upper": np.full(n, 1.0),
        "row_lower": middle - 0.5,
        "row_upper": middle + 0.5,
    }


def long_problem():
    """One that takes the primal method thousands of iterations."""
    return random_problem(700, 1400)


@contextlib.contextmanager
def ctrl_c_soon():
    """Requires the block to end by a signal's handler, which raises only when it runs for the
    second time. Signals that wait for a solve to return would run it once."""
    runs = []

    def handler(*_):
        runs.append(True)
        if len(runs) == 2:
            raise KeyboardInterrupt

    earlier = signal.signal(signal.SIGVTALRM, handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.1, 0.1)
            yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)


def stacked(problem):
    """The normals and bounds of all the constraints."""
    return (
        np.vstack([np.eye(len(problem["c"])), problem["A"]]),
        np.concatenate([problem["lower"], problem["row_lower"]]),
        np.concatenate([problem["upper"], problem["row_upper"]]),
    )


def assert_optimal(problem, result):
    normals, lower, upper = stacked(problem)
    x, y, values = result.x, result.multipliers, normals @ result.x
    assert result.success and result.feasible
    assert (lower - 1e-8 <= values).all() and (values <= upper + 1e-8).all()
    assert_allclose(problem["H"] @ x + problem["c"], normals.T @ y, atol=1e-8)
    assert_allclose(values[y > 1e-8], lower[y > 1e-8], atol=1e-8)
    assert_allclose(values[y < -1e-8], upper[y < -1e-8], atol=1e-8)


def published():
    """The arguments of NAG's example for qp_dense_solve."""
    h = np.diag([2.0, 2, 2, 2, 2, -2, -2])
    h[2, 3] = h[3, 2] = 2
    h[5, 6] = h[6, 5] = -2
    inf = 1e25
    return {
        "bl": [-0.01, -0.1, -0.01, -0.04, -0.1, -0.01, -0.01]
        + [-0.13, -inf, -inf, -inf, -inf, -0.0992, -0.003],
        "bu": [0.01, 0.15, 0.03, 0.02, 0.05, inf, inf]
        + [-0.13, -0.0049, -0.0064, -0.0037, -0.0012, inf, 0.002],
        "h": h,
        "x": np.array([-0.01, -0.03, 0, -0.01, -0.1, 0.02, 0.01]),
        "a": [
            [1, 1, 1, 1, 1, 1, 1],
            [0.15, 0.04, 0.02, 0.04, 0.02, 0.01, 0.03],
            [0.03, 0.05, 0.08, 0.02, 0.06, 0.01, 0],
            [0.02, 0.04, 0.01, 0.02, 0.02, 0, 0],
            [0.02, 0.03, 0, 0, 0.01, 0, 0],
            [0.70, 0.75, 0.80, 0.75, 0.80, 0.97, 0],
            [0.02, 0.06, 0.08, 0.12, 0.02, 0.01, 0.97],
        ],
        "cvec": [-0.02, -0.2, -0.2, -0.2, -0.2, 0.04, 0.04],
    }


PUBLISHED_OBJECTIVE = 0.03703164589705
