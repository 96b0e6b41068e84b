"""Dense quadratic programming, convex or not:

    minimize  c @ x + x @ H @ x / 2
    subject to  lower <= x <= upper,  row_lower <= A @ x <= row_upper

`read` and `write` handle MPS files and dumps. `denseqp.qpsolvers` and `denseqp.cvxpy` serve those
packages, and `denseqp.naginterfaces` scripts that were written for NAG's `qp_dense_solve`.
"""

from ._batch import Failure, solve_many
from ._derivatives import DerivativeWarning
from ._files import Model, read, write
from ._keywords import Problem
from ._native import VERSION as __version__
from ._options import Options
from ._qpsolvers import solve_qp
from ._result import Progress, Result, State, Status
from ._solve import Solver, least_squares, solve
from ._stacks import BatchResult, solve_batch

__all__ = [
    "BatchResult",
    "DerivativeWarning",
    "Failure",
    "Model",
    "Options",
    "Problem",
    "Progress",
    "Result",
    "Solver",
    "State",
    "Status",
    "__version__",
    "least_squares",
    "read",
    "solve",
    "solve_batch",
    "solve_many",
    "solve_qp",
    "write",
]
