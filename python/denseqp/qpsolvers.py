"""Importing this adds `solver="denseqp"` to the package qpsolvers, and so to Pink and mink."""

import sys
import warnings
from typing import Unpack

from numpy.typing import ArrayLike

from ._keywords import keyword_strings
from ._options import Options
from ._qpsolvers import solve_split

try:
    with warnings.catch_warnings():
        # It is about to have one.
        warnings.filterwarnings("ignore", "no QP solver found")
        import qpsolvers
except ModuleNotFoundError as error:
    error.add_note("denseqp.qpsolvers needs it: pip install qpsolvers")
    raise

__all__ = ["solve_problem"]

_NAME = "denseqp"


def solve_problem(
    problem: qpsolvers.Problem,
    initvals: ArrayLike | None = None,
    verbose: bool = False,
    **options: Unpack[Options],
) -> qpsolvers.Solution:
    """Solve, with the duals in qpsolvers' signs. `extras["result"]` is denseqp's own `Result`.

    Raises:
        qpsolvers.ParamError: A bad option.
        qpsolvers.ProblemError: Bad data.
    """
    try:
        keyword_strings(options)
    except (TypeError, ValueError) as error:
        raise qpsolvers.ParamError(str(error)) from None
    try:
        result = solve_split(problem.unpack(), initvals, verbose, options)
    except (TypeError, ValueError) as error:
        is_option = str(error).startswith("invalid option")
        kind = qpsolvers.ParamError if is_option else qpsolvers.ProblemError
        raise kind(str(error)) from None
    it = qpsolvers.Solution(problem, {"result": result}, found=result.success)
    it.x, it.obj, it.solve_time = result.x, result.objective, result.solve_time
    duals, n = 0.0 - result.multipliers, result.x.size
    split = n + (0 if problem.h is None else problem.h.size)
    it.z, it.y = duals[n:split], duals[split:]
    it.z_box = duals[: 0 if problem.lb is None and problem.ub is None else n]
    return it


# The table that it looks in has had several homes.
sys.modules[qpsolvers.solve_problem.__module__].solve_function[_NAME] = solve_problem
for _solvers in (qpsolvers.available_solvers, qpsolvers.dense_solvers):
    if _NAME not in _solvers:
        _solvers.append(_NAME)
