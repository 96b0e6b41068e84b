"""The pieces that generated models are put together from."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from problem import INF, Array, Problem

Numbers = NDArray[np.number[Any]]
Limit = Numbers | float
Rows = tuple[Numbers, Limit, Limit]


def assemble(
    h: Numbers | None, c: Numbers, box: tuple[Limit, Limit], *rows: Rows
) -> Problem:
    """Stack blocks of (matrix, lower, upper); no `h` makes an LP."""
    n = len(c)
    blocks = [(np.eye(n), *box), *rows]
    a = np.vstack([matrix for matrix, _, _ in blocks])[n:]
    bl = np.concatenate([np.broadcast_to(low, len(m)) for m, low, _ in blocks])
    bu = np.concatenate([np.broadcast_to(up, len(m)) for m, _, up in blocks])
    hessian = np.zeros((n, n)) if h is None else (h + h.T) / 2
    hessian, c, a, bl, bu = (it.astype(np.float64) for it in (hessian, c, a, bl, bu))
    return Problem(hessian, c, a, bl, bu, np.zeros(n))


def bounds_as_rows(problem: Problem) -> Problem:
    """Free variables, and a row Gx <= h for each finite bound, as CVXPY passes them."""
    n = problem.c.size
    signs = np.vstack([-np.eye(n), np.eye(n)])
    limits = np.r_[-problem.bl[:n], problem.bu[:n]]
    posed = assemble(
        problem.H,
        problem.c,
        (-INF, INF),
        (problem.A, problem.bl[n:], problem.bu[n:]),
        (signs[limits < INF], -INF, limits[limits < INF]),
    )
    return replace(problem, A=posed.A, bl=posed.bl, bu=posed.bu)


def block_diagonal(*blocks: Array) -> Array:
    """The block-diagonal matrix of `blocks`."""
    matrix = np.zeros(np.sum([block.shape for block in blocks], axis=0))
    row = column = 0
    for block in blocks:
        height, width = block.shape
        matrix[row : row + height, column : column + width] = block
        row, column = row + height, column + width
    return matrix


def runs(*runs: tuple[int, float]) -> Array:
    """A vector of (count, value) runs."""
    return np.concatenate([np.full(count, float(value)) for count, value in runs])


def monthly_returns(rng: Generator, periods: int, assets: int) -> Array:
    """Monthly returns from a market and four other factors, with heavy tails."""
    loadings = np.c_[rng.normal(1, 0.3, assets), rng.normal(0, 0.4, (assets, 4))]
    common = 0.03 * rng.standard_t(5, (periods, 5)) @ loadings.T
    own = rng.uniform(0.03, 0.08, assets) * rng.standard_t(5, (periods, assets))
    returns: Array = rng.normal(0.008, 0.003, assets) + common + own
    return returns
