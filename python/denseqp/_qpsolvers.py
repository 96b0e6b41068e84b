"""`solve_qp`, in the convention of the package qpsolvers."""

import re
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Array, Bounds, convert
from ._options import Options
from ._result import Result
from ._solve import solve

_NAMES = {"H": "P", "c": "q", "lower": "lb", "upper": "ub", "x0": "initvals"}


def solve_qp(
    P: ArrayLike | None,
    q: ArrayLike,
    G: ArrayLike | None = None,
    h: Bounds | None = None,
    A: ArrayLike | None = None,
    b: ArrayLike | None = None,
    lb: Bounds | None = None,
    ub: Bounds | None = None,
    solver: str | None = None,
    initvals: ArrayLike | None = None,
    verbose: bool = False,
    **options: Unpack[Options],
) -> Array | None:
    """Minimize `x @ P @ x / 2 + q @ x` subject to `G @ x <= h`, `A @ x == b`, `lb <= x <= ub`.

    `solver` is accepted so that a call written for qpsolvers works. Whatever it names, denseqp solves.

    Returns x, or None if there is no solution or none was found; `solve` tells why.
    """
    result = solve_split((P, q, G, h, A, b, lb, ub), initvals, verbose, options)
    return result.x if result.success else None


def solve_split(
    problem: tuple[Any, ...],
    initvals: ArrayLike | None,
    verbose: bool,
    options: Options,
) -> Result:
    """Solves for the first eight arguments of `solve_qp`. The rows of G come before those of A."""
    P, q, G, h, A, b, lb, ub = problem
    q = convert("q", q, 1)
    G, h = _rows(("G", G), ("h", h), q.size)
    A, b = _rows(("A", A), ("b", b), q.size)
    if verbose:
        options.setdefault("print_level", 10)
    try:
        return solve(
            P,
            q,
            A=np.vstack([G, A]),
            row_lower=np.concatenate([np.full(h.size, -np.inf), b]),
            row_upper=np.concatenate([h, b]),
            lower=lb,
            upper=ub,
            x0=initvals,
            **options,
        )
    except (ValueError, TypeError) as error:
        if not re.match(names := rf"\b({'|'.join(_NAMES)})\b", str(error)):
            raise
        reworded = re.sub(rf"{names}(?! bound)", lambda m: _NAMES[m[1]], str(error))
        raise type(error)(reworded) from None


def _rows(
    left: tuple[str, ArrayLike | None], right: tuple[str, Any], n: int
) -> tuple[Array, Array]:
    """Checked here, since the solver sees G and A as one matrix."""
    (name, matrix), (side_name, side) = left, right
    if matrix is None and side is None:
        return np.empty((0, n)), np.empty(0)
    if matrix is None or side is None:
        raise ValueError(f"{name} and {side_name} must be given together")
    rows = np.atleast_2d(convert(name, matrix, None))
    values = convert(side_name, side if np.ndim(side) else np.reshape(side, 1), 1)
    if rows.shape != (values.size, n):
        raise ValueError(
            f"{name} has shape {rows.shape}, but with {values.size} elements in "
            f"{side_name} and {n} in q it must have shape {(values.size, n)}"
        )
    is_no_bound = (values == np.inf) & (side_name == "h")
    for label, array, is_bad in (
        (name, rows, ~np.isfinite(rows)),
        (side_name, values, ~np.isfinite(values) & ~is_no_bound),
    ):
        for index in np.argwhere(is_bad).tolist():
            raise ValueError(
                f"{label}{index} is {array[tuple(index)]}; replace it with a finite number"
            )
    return rows, values
