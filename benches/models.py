"""Further seeded models, kept apart from the workloads to show whether a gain is general.

A model has about the n variables that are asked for; its structure decides the exact number.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from modelling import assemble, block_diagonal, bounds_as_rows, monthly_returns, runs
from numpy.polynomial import polynomial
from numpy.random import Generator
from problem import INF, Array, Problem, Verdict


def _gaussian(first: Array, second: Array, width: float) -> Array:
    """The kernel between two sets of points."""
    kernel: Array = np.exp(
        -((first[:, None] - second) ** 2).sum(axis=2) / (2 * width**2)
    )
    return kernel


def _regression(rng: Generator, samples: int, features: int) -> tuple[Array, Array]:
    """A design with an intercept and correlated columns, and data with outliers."""
    design = rng.standard_normal((samples, features)) + 0.5 * rng.standard_normal(
        (samples, 1)
    )
    design[:, 0] = 1
    return design, design @ rng.standard_normal(features) + rng.standard_t(2, samples)


def _dose(rng: Generator, n: int) -> Problem:
    """Radiotherapy: even doses at a few target points, and a cap on each of many others.

    Tall and semidefinite, with equalities that fix the mean doses of the target's parts.
    """
    beams, width = n - 1, 1.2 / np.sqrt(n)
    spots = rng.uniform(-1, 1, (beams, 2))
    target = _gaussian(rng.uniform(-0.6, 0.6, (n // 3, 2)), spots, width) + 0.1 / n
    tissue = rng.uniform(-1.2, 1.2, (8 * n, 2))
    caps = np.where(abs(tissue).max(axis=1) < 0.7, 1.1, 0.4)
    parts = np.array(
        [part.mean(axis=0) for part in np.array_split(target, 2 + n // 50)]
    )
    return assemble(
        block_diagonal(target.T @ target, np.zeros((1, 1))),
        np.r_[-target.sum(axis=0), 0.05 * n],
        (0, INF),
        (np.c_[parts, np.zeros(len(parts))], 1, 1),
        (np.c_[_gaussian(tissue, spots, width), -np.ones(len(caps))], -INF, caps),
    )


def _corridor(rng: Generator, n: int) -> Problem:
    """A quintic spline of least jerk, with its position and speed limited at samples.

    Tall and semidefinite, with equalities for continuity.
    """
    pieces, t = max(2, n // 6), np.linspace(0, 1, 21)[1:]

    def derivative(order: int, at: Array) -> Array:
        return np.asarray(
            polynomial.polyval(at, polynomial.polyder(np.eye(6), order)).T
        )

    start, end = (
        np.vstack([derivative(k, np.array([at])) for k in range(3)])
        for at in (0.0, 1.0)
    )
    joins = np.kron(np.eye(pieces + 1, pieces), start) - np.kron(
        np.eye(pieces + 1, pieces, -1), end
    )
    way = np.r_[0, np.cumsum(rng.uniform(-1, 1, pieces))]
    ends = np.zeros(len(joins))
    ends[-3] = -way[-1]
    # Stopping at every waypoint is a path within these limits.
    centre = (way[:-1, None] + np.diff(way)[:, None] * t).ravel()
    jerk, each = derivative(3, t), np.eye(pieces)
    return assemble(
        np.kron(each, jerk.T @ jerk / len(t)),
        np.zeros(6 * pieces),
        (-INF, INF),
        (joins, ends, ends),
        (np.kron(each, derivative(0, t)), centre - 0.16, centre + 0.16),
        (np.kron(each, derivative(1, t)), -1.9, 1.9),
    )


def _balancing(rng: Generator, n: int) -> Problem:
    """A table brought to new margins by least chi-square: diagonal H, one redundant sum."""
    height = max(2, int(np.sqrt(n / 1.5)))
    width = n // height
    prior = rng.lognormal(0, 1, (height, width))
    actual = (
        prior * rng.lognormal(0, 1, (height, 1)) * rng.lognormal(0, 0.7, prior.shape)
    )
    across, down = actual.sum(axis=1), actual.sum(axis=0)
    return assemble(
        np.diag(1 / prior.ravel()),
        -np.ones(prior.size),
        (0, INF),
        (np.kron(np.eye(height), np.ones(width)), across, across),
        (np.kron(np.ones(height), np.eye(width)), down, down),
    )


def _network(rng: Generator, n: int) -> Problem:
    """Flows with quadratic losses: diagonal H, a redundant balance, and some pipes shut."""
    nodes = n // 3 + 1
    tails = np.r_[np.arange(nodes), rng.integers(nodes, size=n - nodes)]
    heads = (
        tails + np.r_[np.ones(nodes, int), rng.integers(1, nodes, n - nodes)]
    ) % nodes
    incidence = np.eye(nodes)[:, heads] - np.eye(nodes)[:, tails]
    capacity = rng.uniform(0.5, 2, n) * ((np.arange(n) < nodes) | (rng.random(n) > 0.1))
    demand = incidence @ (capacity * rng.uniform(-1, 1, n))
    return assemble(
        np.diag(rng.lognormal(0, 1, n)),
        rng.uniform(0, 0.5, n),
        (-capacity, capacity),
        (incidence, demand, demand),
    )


def _novelty(rng: Generator, n: int) -> Problem:
    """A one-class SVM on planar points: a nearly singular kernel, and bounds as rows."""
    points = rng.standard_normal((n, 2)) + 1.5 * rng.integers(2, size=(n, 1))
    h = _gaussian(points, points, 1.5) + 1e-10 * np.eye(n)
    return bounds_as_rows(
        assemble(h, np.zeros(n), (0, 1), (np.ones((1, n)), n / 5, n / 5))
    )


def _median_fit(rng: Generator, n: int) -> Problem:
    """L1 regression as an LP, with a variable and two rows for each residual."""
    features = max(2, n // 8)
    design, data = _regression(rng, n - features, features)
    eye = np.eye(len(data))
    return assemble(
        None,
        runs((features, 0), (len(data), 1)),
        (-INF, INF),
        (np.c_[design, -eye], -INF, data),
        (np.c_[-design, -eye], -INF, -data),
    )


def _centre(rng: Generator, n: int) -> Problem:
    """The Chebyshev centre of a polytope: n/3 coordinates, and 30 faces for each."""
    dimension = n // 3
    faces = rng.standard_normal((30 * dimension, dimension)) * rng.uniform(
        0.5, 2, dimension
    )
    lengths = np.linalg.norm(faces, axis=1)
    limits = faces @ rng.standard_normal(dimension) + lengths * rng.uniform(
        1, 2, len(faces)
    )
    return assemble(
        None,
        runs((dimension, 0), (1, -1)),
        (runs((dimension, -INF), (1, 0)), INF),
        (np.c_[faces, lengths], -INF, limits),
    )


def _allocation(rng: Generator, n: int) -> Problem:
    """Redundant thrusters on shared supplies meet a demand in many ways: a weak minimum."""
    effect = rng.standard_normal((n // 3, n)) / np.sqrt(n)
    enough = rng.beta(0.5, 0.5, n)
    supplies = 1.0 * (np.arange(n) // 5 == np.arange(n // 5)[:, None])
    h = effect.T @ effect
    return assemble(h, -h @ enough, (0, 1), (supplies, -INF, 1.05 * supplies @ enough))


def _storage(rng: Generator, n: int) -> Problem:
    """A battery under a tariff of three levels: an LP with many optima, and its end fixed."""
    hours = n // 3
    price = np.repeat(rng.choice([0.1, 0.2, 0.35], hours), 2)[:hours]
    eye, opening = np.eye(hours), runs((1, 2), (hours - 1, 0))
    load = rng.uniform(0.2, 1.5, hours)
    return assemble(
        None,
        np.r_[price, -price, np.zeros(hours)],
        (
            runs((3 * hours - 1, 0), (1, 2)),
            runs((2 * hours, 1), (hours - 1, 4), (1, 2)),
        ),
        (np.c_[-0.95 * eye, eye / 0.95, eye - np.eye(hours, k=-1)], opening, opening),
        (np.c_[eye, -eye, 0 * eye], -load, 2 - load),
    )


def _branch(rng: Generator, n: int) -> Problem:
    """A node of branch and bound for a portfolio of few assets: most switches are fixed."""
    assets = n // 2
    covariance = 12 * np.cov(monthly_returns(rng, 3 * assets + 20, assets).T)
    eye, order = np.eye(assets), rng.permutation(assets)
    held, barred = order < assets // 10, order >= assets - assets // 2
    count = max(2, assets // 4)
    return assemble(
        block_diagonal(4 * covariance, 0 * eye),
        np.r_[-rng.normal(0.08, 0.03, assets), np.zeros(assets)],
        (np.r_[np.zeros(assets), held], np.r_[np.ones(assets), ~barred]),
        (runs((assets, 1), (assets, 0))[None], 1, 1),
        (runs((assets, 0), (assets, 1))[None], -INF, count),
        (np.c_[eye, -1.5 / count * eye], -INF, 0),
        (np.c_[eye, -0.2 / count * eye], 0, INF),
    )


def _huber(rng: Generator, n: int) -> Problem:
    """Robust regression as CVXPY poses it: each residual is split into three variables."""
    samples = 3 * n // 10
    features = max(2, n - 3 * samples)
    design, data = _regression(rng, samples, features)
    eye = np.eye(samples)
    problem = assemble(
        np.diag(runs((features, 0), (samples, 2), (2 * samples, 0))),
        runs((features + samples, 0), (2 * samples, 2 * 1.345)),
        (runs((features + samples, -INF), (2 * samples, 0)), INF),
        (np.c_[design, -eye, -eye, eye], data, data),
    )
    return bounds_as_rows(problem)


def _leverage(rng: Generator, n: int) -> Problem:
    """A long-short factor portfolio as CVXPY poses it, with variables for F'w and |w|."""
    factors = max(2, n // 12)
    assets = (n - factors) // 2
    eye, unused = np.eye(assets), np.zeros((assets, factors))
    loadings = rng.normal(0, 0.2 / np.sqrt(factors), (factors, assets))
    cap = runs((assets, 3 / assets), (assets + factors, INF))
    problem = assemble(
        5
        * np.diag(
            np.r_[
                rng.uniform(0.1, 0.3, assets) ** 2, np.zeros(assets), np.ones(factors)
            ]
        ),
        np.r_[-rng.normal(0.03, 0.06, assets), np.zeros(assets + factors)],
        (-cap, cap),
        (np.c_[loadings, unused.T, -np.eye(factors)], 0, 0),
        (runs((assets, 1), (assets + factors, 0))[None], 1, 1),
        (np.c_[eye, -eye, unused], -INF, 0),
        (np.c_[-eye, -eye, unused], -INF, 0),
        (runs((assets, 0), (assets, 1), (factors, 0))[None], -INF, 1.6),
    )
    return bounds_as_rows(problem)


def _mandate(rng: Generator, n: int) -> Problem:
    """Infeasible: a return a little above what the caps on assets and sectors allow."""
    covariance = 12 * np.cov(monthly_returns(rng, 2 * n, n).T)
    mean, sectors = rng.normal(0.08, 0.03, n), 2 + n // 30
    member = np.arange(n) % sectors == np.arange(sectors)[:, None]
    # Every limit is a whole number of caps, so a greedy choice gives the greatest return.
    cap, picks = 1 / (n // 4), 1 + n // (4 * sectors)
    eligible = np.concatenate([np.sort(mean[sector])[-picks:] for sector in member])
    most = cap * np.sort(eligible)[-(n // 4) :].sum()
    problem = assemble(
        covariance,
        np.zeros(n),
        (0, cap),
        (np.ones((1, n)), 1, 1),
        (1.0 * member, -INF, picks * cap),
        (mean[None], 1.02 * most, INF),
    )
    return replace(problem, expected=Verdict.INFEASIBLE)


def _overlap(rng: Generator, n: int) -> Problem:
    """Infeasible and tall: a hard-margin classifier of classes that overlap."""
    features = n // 2
    labels = np.where(np.arange(10 * features) % 2 == 0, 1.0, -1.0)
    points = rng.standard_normal((len(labels), features)) + 0.7 * labels[
        :, None
    ] / np.sqrt(features)
    # A point inside the hull of the other class rules out a separation, whatever the seed.
    points[0] = points[labels < 0].mean(axis=0)
    problem = assemble(
        np.diag(runs((features, 1), (1, 0))),
        np.zeros(features + 1),
        (-INF, INF),
        (np.c_[labels[:, None] * points, labels], 1, INF),
    )
    return replace(problem, expected=Verdict.INFEASIBLE)


MODELS: dict[str, Callable[[Generator, int], Problem]] = {
    "dose": _dose,
    "corridor": _corridor,
    "balancing": _balancing,
    "network": _network,
    "novelty": _novelty,
    "median_fit": _median_fit,
    "centre": _centre,
    "allocation": _allocation,
    "storage": _storage,
    "branch": _branch,
    "huber": _huber,
    "leverage": _leverage,
    "mandate": _mandate,
    "overlap": _overlap,
}


def make(name: str, n: int, seed: int) -> Problem:
    """The problem of model `name` with about n variables."""
    return MODELS[name](np.random.default_rng(seed), n)
