"""The plain API: one solve, and a solver that re-solves."""

from collections.abc import Mapping
from typing import Any, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._inputs import Bounds, convert, integers
from ._keywords import Callback, Conditions, Hessian, Options, Problem, keyword_strings
from ._result import STATUSES, Progress, Result

_BOUNDS = ("lower", "upper", "row_lower", "row_upper")
_DIMENSIONS = dict.fromkeys("HFA", 2) | dict.fromkeys(("c", "b", "x0", *_BOUNDS), 1)


def _run(
    H: object,
    c: object,
    F: object,
    b: object,
    A: object,
    bounds: tuple[object, ...],
    x0: object,
    states0: object,
    callback: Callback | None,
    options: Mapping[str, object],
    workspace: _native.Workspace | None = None,
    keep_factors: bool = False,
) -> Result:
    status, fields = _native.solve(
        H,
        c,
        F,
        b,
        A,
        bounds,
        x0,
        None if states0 is None else integers("states0", states0).tolist(),
        None if callback is None else lambda *state: callback(Progress(*state)),
        keyword_strings(options) if options else "",
        workspace,
        keep_factors,
    )
    return Result(STATUSES[status], *fields)


def solve(
    H: Hessian | None = None,
    c: ArrayLike | None = None,
    *,
    A: ArrayLike | None = None,
    row_lower: Bounds | None = None,
    row_upper: Bounds | None = None,
    lower: Bounds | None = None,
    upper: Bounds | None = None,
    F: ArrayLike | None = None,
    b: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    states0: ArrayLike | None = None,
    callback: Callback | None = None,
    **options: Unpack[Options],
) -> Result:
    """Minimize `c @ x + x @ H @ x / 2` subject to bounds on `x` and on `A @ x`.

    Every argument is optional, and none is changed. If H is not positive semidefinite, the
    answer is a local minimizer.

    Args:
        H: A symmetric matrix, or a function that returns `H @ x`.
        c: The linear term.
        A: The constraint matrix.
        row_lower, row_upper: Bounds on `A @ x`. Equal ones make an equality.
        lower, upper: Bounds on x. Any bound may be a scalar; None or an infinity is no bound.
        F, b: In place of H, the term `norm(b - F @ x)**2 / 2`. Without b, F is a factor of H.
        x0: The starting point, feasible or not. The default is the origin.
        states0: The first working set, such as the `states` of an earlier result.
        callback: Called with a `Progress` after each iteration; a true value stops the solve.
        options: Those of `Options`, such as `time_limit=0.1` or `print_level=10`.

    Returns:
        A `Result`, also for an infeasible or unbounded problem: see its `success` and `status`.

    Raises:
        ValueError, TypeError: Bad input, which the message names.
    """
    bounds = (lower, upper, row_lower, row_upper)
    return _run(H, c, F, b, A, bounds, x0, states0, callback, options)


def least_squares(
    F: ArrayLike,
    b: ArrayLike,
    c: ArrayLike | None = None,
    **conditions: Unpack[Conditions],
) -> Result:
    """Minimize `norm(b - F @ x)**2 / 2 + c @ x`, without forming `F.T @ F`.

    F may have any number of rows, and any rank. The other arguments are those of `solve`.
    """
    return solve(None, c, F=F, b=b, **conditions)


class Solver:
    """A problem that is solved again and again, each time from the last answer.

    It takes the arguments of `solve`, and keeps copies of the arrays. Use one in each thread.
    """

    def __init__(
        self,
        H: Hessian | None = None,
        c: ArrayLike | None = None,
        *,
        F: ArrayLike | None = None,
        b: ArrayLike | None = None,
        **conditions: Unpack[Conditions],
    ) -> None:
        self._problem = _copied(
            {"H": H, "c": c, "F": F, "b": b, "A": None, **conditions}
        )
        self._workspace = _native.Workspace()
        self._has_factors = False

    def solve(self, **changes: Unpack[Problem]) -> Result:
        """Solve with these arguments replaced, from now on; `x0` and `states0` count only once.

        The working set is reused while the sizes stay the same, and the factorizations too
        unless H, F or A is passed. If this raises, the problem stays as it was.
        """
        problem = self._problem | _copied(changes)
        start = problem.pop("x0", None), problem.pop("states0", None)
        options = problem.copy()
        H, c, F, b, A = (options.pop(name) for name in "HcFbA")
        bounds = tuple(options.pop(name, None) for name in _BOUNDS)
        callback = options.pop("callback", None)
        # After an exception, the workspace may hold the factors of matrices that were refused.
        self._has_factors &= changes.keys().isdisjoint("HFA")
        memory = self._workspace, self._has_factors
        result = _run(H, c, F, b, A, bounds, *start, callback, options, *memory)
        self._problem, self._has_factors = problem, True
        return result


def _copied(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: convert(name, value, _DIMENSIONS[name]).copy(order="K")
        if name in _DIMENSIONS and value is not None and not callable(value)
        else value
        for name, value in arguments.items()
    }
