"""Seeded generators of dense problems."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from problem import INF, Array, Problem


def _with_spectrum(rng: Generator, eigenvalues: Array) -> Array:
    n = len(eigenvalues)
    q, _ = np.linalg.qr(rng.standard_normal((n, n)))
    h: Array = (q * eigenvalues) @ q.T
    return (h + h.T) / 2


def _definite(rng: Generator, n: int) -> Array:
    """A positive definite matrix with condition number 1e4."""
    return _with_spectrum(rng, np.logspace(-2, 2, n))


def _rows(rng: Generator, m: int, n: int) -> tuple[Array, Array, Array]:
    """Rows of about unit length, with limits around a point of the unit box."""
    a = rng.standard_normal((m, n)) / np.sqrt(n)
    centre = a @ rng.uniform(-0.5, 0.5, n)
    return a, centre - rng.uniform(0.1, 1, m), centre + rng.uniform(0.1, 1, m)


def _problem(
    h: Array, c: Array, a: Array, lower: Array, upper: Array, box: tuple[float, float]
) -> Problem:
    n = len(c)
    bl = np.concatenate([np.full(n, box[0]), lower])
    bu = np.concatenate([np.full(n, box[1]), upper])
    return Problem(h, c, a, bl, bu, np.zeros(n))


def _random(rng: Generator, n: int, rows: int | None = None) -> Problem:
    """Strictly convex, free variables, 2n two-sided rows; about 0.6n active."""
    h = _definite(rng, n)
    c = -h @ rng.standard_normal(n) * 0.6
    return _problem(h, c, *_rows(rng, rows or 2 * n, n), box=(-INF, INF))


def _box(rng: Generator, n: int) -> Problem:
    """Strictly convex, bounds only; about half of them active."""
    h = _definite(rng, n)
    c = -h @ rng.standard_normal(n) * 1.3
    return _problem(h, c, *_rows(rng, 0, n), box=(-1, 1))


def _portfolio(rng: Generator, n: int) -> Problem:
    """Long-only mean-variance with a factor covariance, a budget and sector caps."""
    factors = max(2, n // 20)
    loadings = rng.standard_normal((n, factors)) * 0.2 / np.sqrt(factors)
    loadings[:, 0] = rng.normal(0.15, 0.04, n)
    covariance = loadings @ loadings.T + np.diag(rng.uniform(0.1, 0.3, n) ** 2)
    sectors = min(10, max(2, n // 5))
    member = np.arange(n) % sectors == np.arange(sectors)[:, None]
    a = np.vstack([np.ones(n), member])
    lower = np.concatenate([[1.0], np.full(sectors, -INF)])
    upper = np.concatenate([[1.0], np.full(sectors, 1.2 / sectors)])
    returns = rng.normal(0.06, 0.03, n)
    return _problem(10 * covariance, -returns, a, lower, upper, box=(0, INF))


def _svm(rng: Generator, n: int) -> Problem:
    """Dual of a soft-margin classifier with a linear kernel of rank n/5."""
    features = max(2, n // 5)
    labels = np.where(np.arange(n) % 2 == 0, 1.0, -1.0)
    points = rng.standard_normal((n, features)) + labels[:, None] / np.sqrt(features)
    signed = labels[:, None] * points / np.sqrt(features)
    zero = np.zeros(1)
    return _problem(
        signed @ signed.T, -np.ones(n), labels[None, :], zero, zero, box=(0, 10)
    )


def _equality(rng: Generator, n: int) -> Problem:
    """Strictly convex, n/2 equalities and bounds."""
    h = _definite(rng, n)
    c = -h @ rng.standard_normal(n)
    a = rng.standard_normal((n // 2, n)) / np.sqrt(n)
    b = a @ rng.uniform(-0.5, 0.5, n)
    return _problem(h, c, a, b, b, box=(-1, 1))


def _lp(rng: Generator, n: int) -> Problem:
    """Linear objective, n two-sided rows and bounds."""
    c = rng.standard_normal(n)
    return _problem(np.zeros((n, n)), c, *_rows(rng, n, n), box=(-1, 1))


def _nonconvex(rng: Generator, n: int) -> Problem:
    """A quarter of the eigenvalues negative, n/2 two-sided rows and bounds."""
    h = _with_spectrum(rng, np.linspace(-1, 3, n))
    return _problem(h, rng.standard_normal(n), *_rows(rng, n // 2, n), box=(-1, 1))


class _Controller:
    """Condensed MPC of a chain of masses: n inputs, limits on n predicted positions."""

    def __init__(self, rng: Generator, n: int) -> None:
        masses = max(
            k for k in (1, 2, 3, 5, 10, 20) if n % k == 0 and 2 * k * k <= max(n, 2)
        )
        horizon, step, eye = n // masses, 0.3, np.eye(masses)
        springs = 2 * eye - np.eye(masses, k=1) - np.eye(masses, k=-1)
        velocity = np.hstack([-step * springs, 0.995 * eye])
        self.dynamics = np.vstack(
            [np.eye(masses, 2 * masses) + step * velocity, velocity]
        )
        self.control = np.vstack([step * step * eye, step * eye])
        free, forced = [np.eye(2 * masses)], [np.zeros((2 * masses, n))]
        for k in range(horizon):
            free.append(self.dynamics @ free[-1])
            forced.append(self.dynamics @ forced[-1])
            forced[-1][:, k * masses : (k + 1) * masses] = self.control
        self.free_position = np.vstack([f[:masses] for f in free[1:]])
        self.position = np.vstack([f[:masses] for f in forced[1:]])
        self.hessian = self.position.T @ self.position + 0.01 * np.eye(n)
        self.phase = rng.uniform(0, 2 * np.pi, masses)
        self.times = step * np.arange(1, horizon + 1)[:, None]
        self.step = step
        self.start = rng.uniform(-0.2, 0.2, 2 * masses)

    def problem(self, state: Array, k: int) -> Problem:
        """Track a wave that leaves the position limits, from `state` at step k."""
        target = 1.3 * np.sin(0.7 * (self.times + k * self.step) + self.phase).ravel()
        drift = self.free_position @ state
        c = self.position.T @ (drift - target)
        return _problem(
            self.hessian, c, self.position, -1 - drift, 1 - drift, box=(-1, 1)
        )


def _mpc(rng: Generator, n: int) -> Problem:
    controller = _Controller(rng, n)
    return controller.problem(controller.start, 0)


def mpc_sequence(
    n: int,
    seed: int,
    solve: Callable[[Problem], Array],
    steps: int = 50,
    weights: tuple[float, float] | None = None,
) -> list[Problem]:
    """Closed-loop problems sharing H and A; `solve` returns a problem's minimizer.

    With `weights` the limits are soft, and now and then a blow makes them impossible to keep.
    """
    rng = np.random.default_rng(seed)
    controller = _Controller(rng, n)
    state, inputs = controller.start, controller.control.shape[1]
    problems = []
    for k in range(steps):
        if weights and k % 20 == 5:
            state[inputs:] += rng.choice([-2, 2], inputs)
        problems.append(controller.problem(state, k))
        if weights:
            problems[-1] = replace(problems[-1], weights=np.outer(weights, np.ones(n)))
        move = solve(problems[-1])[:inputs]
        state = controller.dynamics @ state + controller.control @ move
    return problems


FAMILIES: dict[str, Callable[[Generator, int], Problem]] = {
    "random": _random,
    "box": _box,
    "portfolio": _portfolio,
    "mpc": _mpc,
    "svm": _svm,
    "equality": _equality,
    "lp": _lp,
    "nonconvex": _nonconvex,
}
CONVEX = [family for family in FAMILIES if family != "nonconvex"]


def make(family: str, n: int, seed: int) -> Problem:
    """The problem of `family` with n variables."""
    return FAMILIES[family](np.random.default_rng(seed), n)


def tall(n: int, rows: int, seed: int) -> Problem:
    """As the family "random", but with any number of rows."""
    return _random(np.random.default_rng(seed), n, rows)
