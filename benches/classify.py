"""Whether a convex problem has a minimum, decided by two LPs that SciPy solves."""

from importlib import import_module
from typing import Any

import numpy as np
from problem import INF, Array, Problem, Verdict

FLAT = 1e-12  # of the largest eigenvalue: well above the rounding of a singular H
DESCENT = (
    1e-7  # of the largest cost, along a ray in the unit box: the LP solver's tolerance
)
LP_INFEASIBLE = 2


def _lp(c: Array, rows: Array, lower: Array, upper: Array) -> Any:
    """The variables' bounds come first. `milp` is the entry that takes two-sided rows."""
    optimize, n = import_module("scipy.optimize"), c.size
    lower, upper = (
        np.where(lower > -INF, lower, -np.inf),
        np.where(upper < INF, upper, np.inf),
    )
    constraints = optimize.LinearConstraint(rows, lower[n:], upper[n:])
    return optimize.milp(c, bounds=(lower[:n], upper[:n]), constraints=constraints)


def classify(problem: Problem) -> Verdict:
    n = problem.c.size
    if _lp(np.zeros(n), problem.A, problem.bl, problem.bu).status == LP_INFEASIBLE:
        return Verdict.INFEASIBLE
    # A ray of descent without curvature, which no constraint stops.
    values, vectors = np.linalg.eigh(problem.H)
    curved = vectors[:, values > FLAT * values[-1]].T
    reach, none = np.r_[np.ones(n), np.full(len(problem.A), INF)], np.zeros(len(curved))
    lower = np.r_[np.where(problem.bl > -INF, 0, -reach), none]
    upper = np.r_[np.where(problem.bu < INF, 0, reach), none]
    ray = _lp(problem.c, np.vstack([problem.A, curved]), lower, upper)
    falls = ray.success and ray.fun < -DESCENT * abs(problem.c).max()
    return Verdict.UNBOUNDED if falls else Verdict.SOLVED
