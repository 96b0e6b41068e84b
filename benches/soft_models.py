"""Seeded models with soft rows, and the same problems with slack variables."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import families
import numpy as np
from modelling import assemble, block_diagonal, monthly_returns
from numpy.random import Generator
from problem import INF, Array, Problem

FREE = (-INF, INF)
SAMPLES = 5  # for each variable


def _softened(problem: Problem, l1: float, l2: float, hard: int = 0) -> Problem:
    """All but the first `hard` rows."""
    weights = np.outer([l1, l2], np.ones(len(problem.A)))
    weights[:, :hard] = np.inf
    return replace(problem, weights=weights)


def with_slacks(problem: Problem) -> Problem:
    """A slack for each side of a soft row that has a bound; one for both where it has no l1."""
    assert problem.weights is not None
    (m, n), slacks = problem.A.shape, []
    for i in np.flatnonzero(np.isfinite(problem.weights[0])):
        signs = [
            sign
            for sign, it in ((1, problem.bl), (-1, problem.bu))
            if abs(it[n + i]) < INF
        ]
        slacks += (
            [(i, sign, 0.0) for sign in signs]
            if problem.weights[0, i]
            else [(i, 1, -INF)]
        )
    rows, signs, least = map(list, zip(*slacks, strict=True))
    l1, l2 = problem.weights[:, rows]
    return assemble(
        block_diagonal(problem.H, np.diag(l2)),
        np.r_[problem.c, l1],
        (np.r_[problem.bl[:n], least], np.r_[problem.bu[:n], np.full(len(rows), INF)]),
        (np.c_[problem.A, np.eye(m)[:, rows] * signs], problem.bl[n:], problem.bu[n:]),
    )


def _mpc(weights: tuple[float, float], rng: Generator, n: int) -> Problem:
    """A controller just after a blow."""
    return families.mpc_sequence(
        n, int(rng.integers(1000)), lambda _: np.zeros(n), 6, weights
    )[-1]


def regulator(
    n: int, seed: int, solve: Callable[[Problem], Array], weights: tuple[float, float]
) -> list[Problem]:
    """A chain of masses is held at rest, within 2n limits on its positions and speeds.

    Blows push it past them, but at most steps no constraint is active.
    """
    rng, masses, step = np.random.default_rng(seed), max(1, n // 20), 0.1
    eye, n = np.eye(masses), n - n % masses
    springs = 2 * eye - np.eye(masses, k=1) - np.eye(masses, k=-1)
    dynamics = np.block(
        [[eye, step * eye], [-step * springs * (masses > 1), 0.99 * eye]]
    )
    control = np.vstack([step**2 / 2 * eye, step * eye])
    free, forced = [np.eye(2 * masses)], [np.zeros((2 * masses, n))]
    for first in range(0, n, masses):
        free.append(dynamics @ free[-1])
        forced.append(dynamics @ forced[-1])
        forced[-1][:, first : first + masses] = control
    a, (costs, limits) = (
        np.vstack(forced[1:]),
        np.tile(np.repeat([[1, 0.1], [1, 0.8]], masses, axis=1), n // masses),
    )
    h, state, problems = (
        (a.T * costs) @ a + 0.05 * np.eye(n),
        rng.uniform(-0.9, 0.9, 2 * masses),
        [],
    )
    for k in range(120):
        if k % 40 == 10:
            state[masses:] += rng.choice([-1.5, 1.5], masses)
        drift = np.vstack(free[1:]) @ state
        problems.append(
            _softened(
                assemble(
                    h,
                    a.T @ (costs * drift),
                    (-1, 1),
                    (a, -limits - drift, limits - drift),
                ),
                *weights,
            )
        )
        state = (
            dynamics @ state
            + control @ solve(problems[-1])[:masses]
            + rng.normal(0, 0.01, 2 * masses)
        )
    return problems


def _classifier(weights: tuple[float, float], rng: Generator, n: int) -> Problem:
    """A linear support vector machine with an offset, on classes that overlap."""
    labels = rng.choice([-1.0, 1.0], (SAMPLES * n, 1))
    points = rng.standard_normal((SAMPLES * n, n)) + 0.7 * labels / np.sqrt(n)
    points[:, -1] = 1
    ridge = np.diag(np.r_[np.ones(n - 1), 0])
    return _softened(
        assemble(ridge, np.zeros(n), FREE, (labels * points, 1, INF)), *weights
    )


def _observations(rng: Generator, n: int) -> tuple[Array, Array]:
    f = rng.standard_normal((SAMPLES * n, n))
    return f, f @ rng.standard_normal(n) + rng.standard_t(2, len(f))


def _absolute_fit(rng: Generator, n: int) -> Problem:
    """Least absolute deviations, which is an LP."""
    f, b = _observations(rng, n)
    return _softened(assemble(None, np.zeros(n), FREE, (f, b, b)), 1, 0)


def _tube_fit(rng: Generator, n: int) -> Problem:
    """Least squares of what lies outside a tube, with no other objective."""
    f, b = _observations(rng, n)
    return _softened(assemble(None, np.zeros(n), FREE, (f, b - 1, b + 1)), 0, 1)


def _cvar(rng: Generator, n: int) -> Problem:
    """The long-only portfolio with the least mean loss in its worst twentieth of the scenarios."""
    returns, level = monthly_returns(rng, SAMPLES * n, n - 1), np.eye(n)[-1]
    budget, losses = (
        (1 - level[None], 1, 1),
        (np.c_[returns, np.ones(len(returns))], 0, INF),
    )
    return _softened(
        assemble(None, level, (-INF * level, INF), budget, losses),
        20 / len(returns),
        0,
        hard=1,
    )


def _turnover(rng: Generator, n: int) -> Problem:
    """Mean and variance, with a cost for each trade."""
    returns, held = monthly_returns(rng, SAMPLES * n, n), rng.dirichlet(np.ones(n))
    rows = (np.ones((1, n)), 1, 1), (np.eye(n), held, held)
    return _softened(
        assemble(4 * np.cov(returns.T), -returns.mean(axis=0), (0, 1), *rows),
        0.003,
        0,
        hard=1,
    )


def _variation(rng: Generator, n: int) -> Problem:
    """Steps in noise, recovered by their total variation."""
    signal = np.cumsum(rng.standard_normal(n) * (rng.random(n) < 0.1)) + rng.normal(
        0, 0.3, n
    )
    return _softened(
        assemble(np.eye(n), -signal, FREE, (np.diff(np.eye(n), axis=0), 0, 0)), 0.5, 0
    )


MODELS: dict[str, Callable[[Generator, int], Problem]] = {
    "mpc_l1": partial(_mpc, (100, 0)),
    "mpc_l2": partial(_mpc, (0, 1000)),
    "mpc_both": partial(_mpc, (100, 1000)),
    "hinge": partial(_classifier, (1, 0)),
    "squared_hinge": partial(_classifier, (0, 1)),
    "absolute_fit": _absolute_fit,
    "tube_fit": _tube_fit,
    "cvar": _cvar,
    "turnover": _turnover,
    "variation": _variation,
}
