"""Seeded problems that differ by little, and so should take about as long as each other."""

from dataclasses import replace

import numpy as np
from modelling import assemble, runs
from numpy.polynomial import chebyshev
from problem import INF, Problem

RANKS = {
    "definite": 2.0,
    "semidefinite": 0.5,
    "linear": 0.0,
}  # H's factor has so many rows a variable


def with_ridge(problem: Problem, ridge: float) -> Problem:
    return replace(problem, H=problem.H + ridge * np.eye(problem.c.size))


def inverse_kinematics(n: int, seed: int, error: float) -> Problem:
    """Undamped, with half as many tasks as joints. A larger `error` meets more speed limits."""
    rng = np.random.default_rng(seed)
    jacobian = rng.normal(0, 0.4, (n // 2, n))
    c = -jacobian.T @ rng.normal(0, error, n // 2)
    speed = rng.uniform(0.1, 0.3, n) / np.sqrt(n)
    return assemble(jacobian.T @ jacobian, c, (-speed, speed))


def with_rows(kind: str, n: int, rows: int, seed: int) -> Problem:
    """A problem in a box. The one with a row more has the same rows, and one further."""
    rng = np.random.default_rng(seed)
    factor = rng.standard_normal((int(RANKS[kind] * n), n)) / np.sqrt(n)
    c = rng.standard_normal(n)
    a = rng.standard_normal((rows, n)) / np.sqrt(n)
    limits = np.random.default_rng([seed, 1]).uniform(0.5, 1.5, rows)
    return assemble(factor.T @ factor, c, (-1, 1), (a, -INF, limits))


def minimax_fit(points: int, seed: int, terms: int = 10) -> Problem:
    """The polynomial nearest to |t - kink| in the largest error, as an LP."""
    t = np.linspace(-1, 1, points)
    y = abs(t - np.random.default_rng(seed).uniform(-0.5, 0.5))
    basis, ones = chebyshev.chebvander(t, terms - 1), np.ones(points)
    return assemble(
        None,
        runs((terms, 0), (1, 1)),
        (-INF, INF),
        (np.c_[basis, ones], y, INF),
        (np.c_[-basis, ones], -y, INF),
    )
