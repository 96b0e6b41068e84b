"""The plain API: one solve, and a solver that re-solves."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import Any, Self, Unpack

from numpy.typing import ArrayLike

from . import _derivatives, _native
from ._inputs import Array, Bounds, convert, integers, to_keep
from ._keywords import (
    ARRAYS,
    MATRICES,
    Callback,
    Conditions,
    Hessian,
    Problem,
    check_rows,
    keyword_strings,
)
from ._options import Options
from ._result import STATUSES, Progress, Result

_START = ("x0", "states0")


def _run(
    arrays: tuple[object, ...],
    x0: object,
    states0: object,
    callback: Callback | None,
    options: str,
    workspace: _native.Workspace | None = None,
    keep_factors: bool = False,
) -> Result:
    states = None if states0 is None else integers("states0", states0).tolist()
    relay = None if callback is None else partial(_tell, callback)
    status, fields, rest = _native.solve(
        arrays, x0, states, relay, options, workspace, keep_factors
    )
    # Keywords would take a tenth of a small solve's time.
    it = Result(STATUSES[status], *fields)
    it.method, it.solve_time, it.violations, it.is_global, it._remark = rest
    return it


def _tell(callback: Callback, *state: Any) -> object:
    return callback(Progress(*state))


def solve(
    H: Hessian | None = None,
    c: ArrayLike | None = None,
    *,
    A: ArrayLike | None = None,
    row_lower: Bounds | None = None,
    row_upper: Bounds | None = None,
    lower: Bounds | None = None,
    upper: Bounds | None = None,
    row_l1: ArrayLike | None = None,
    row_l2: ArrayLike | None = None,
    F: ArrayLike | None = None,
    b: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    states0: ArrayLike | None = None,
    callback: Callback | None = None,
    **options: Unpack[Options],
) -> Result:
    """Minimize `c @ x + x @ H @ x / 2` subject to bounds on `x` and on `A @ x`.

    Every argument is optional, and none is changed. A matrix may be sparse, and is then made
    dense. If H is not positive semidefinite, the answer is a local minimizer.

    Args:
        H: A matrix that is symmetric to within its rounding, or a function that returns `H @ x`.
        c: The linear term.
        A: The constraint matrix.
        row_lower, row_upper: Bounds on `A @ x`. Equal ones make an equality.
        lower, upper: Bounds on x. Any bound may be a scalar; None or an infinity is no bound.
        row_l1, row_l2: Weights, scalars or vectors, that make rows soft: one may be violated by v
            at a cost of `l1 * v + l2 * v**2 / 2`. An infinite weight keeps a row hard. Where only
            one of the two is given, the other is 0.
        F, b: In place of H, the term `norm(b - F @ x)**2 / 2`. Without b, F is a factor of H.
        x0: The starting point, feasible or not. The default is the origin.
        states0: The first working set, such as the `states` of an earlier result.
        callback: Called with a `Progress` after each iteration; a true value stops the solve.
        options: Those below, such as `time_limit=0.1` or `print_level=10`.

    Returns:
        A `Result`, also for an infeasible or unbounded problem: see its `success` and `status`.

    Warns:
        UserWarning: A has no bounds.

    Raises:
        ValueError, TypeError: Bad input, which the message names.
    """
    arrays = (H, c, F, b, A, lower, upper, row_lower, row_upper, row_l1, row_l2)
    result = _run(
        arrays, x0, states0, callback, keyword_strings(options) if options else ""
    )
    if A is not None and row_upper is None:
        check_rows(A, row_lower, row_upper, result)
    return result


# So that `help` explains them here too.
if solve.__doc__ and Options.__doc__:
    solve.__doc__ += "\n    " + Options.__doc__.replace("Attributes:", "Options:")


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
    A copy or a pickle is independent, and starts from the same answer.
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
        given = {"H": H, "c": c, "F": F, "b": b, **conditions}
        self._setup = _Setup(dict.fromkeys(ARRAYS), {}, "", None).changed(given)
        self._start = {name: copy(given.get(name)) for name in _START}
        self._workspace = _native.Workspace()
        self._has_factors = False

    def __repr__(self) -> str:
        def shown(name: str, value: Any) -> str:
            if callable(value):
                return f"{name}=<function>"
            shape = " x ".join(map(str, value.shape))
            return f"{name}=<{shape}>" if shape else f"{name}={value:g}"

        arrays, options = self._setup.arrays.items(), self._setup.options.items()
        parts = [shown(name, value) for name, value in arrays if value is not None]
        parts += [f"{name}={value!r}" for name, value in options]
        return f"{type(self).__name__}({', '.join(parts)})"

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        # All else is replaced, never changed in place, and so can be shared.
        vars(twin).update(vars(self), _workspace=copy(self._workspace))
        return twin

    def solve(self, **changes: Unpack[Problem]) -> Result:
        """Solve with these arguments replaced, from now on; `x0` and `states0` count only once.

        The working set is reused while the sizes stay the same, and the factorizations too
        unless H, F or A is passed. If this raises, the problem stays as it was.
        """
        setup, start = self._setup.changed(changes), self._start | changes
        # After an exception, the workspace may hold the factors of matrices that were refused.
        self._has_factors &= MATRICES.isdisjoint(changes)
        result = _run(
            tuple(setup.arrays.values()),
            start.get("x0"),
            start.get("states0"),
            setup.callback,
            setup.keywords,
            self._workspace,
            self._has_factors,
        )
        self._setup, self._start, self._has_factors = setup, {}, True
        arrays = setup.arrays
        check_rows(arrays["A"], arrays["row_lower"], arrays["row_upper"], result)
        return result

    def jvp(self, **changes: ArrayLike | None) -> Array:
        """The change in the last solve's x for a change in its data, such as `jvp(c=dc)`.

        The keywords are the names of the arrays. To move an equality, change both its bounds.

        Warns:
            DerivativeWarning: The derivative is one-sided, or not unique.

        Raises:
            ValueError, TypeError: Bad input, or the last solve has found no solution.
        """
        return _derivatives.jvp(self._solved(), changes, self._workspace)

    def vjp(self, w: ArrayLike, wrt: Collection[str] | None = None) -> dict[str, Array]:
        """The gradients of `w @ x` by the last solve's data, by name and in the data's shapes.

        That for H is symmetric. An equality's goes to the bound that holds it, and the other's is
        zero. It warns and raises as `jvp` does.

        Args:
            w: Such as the gradient of a loss by x.
            wrt: The names that are wanted. The default is c, and every array that was given.
        """
        return _derivatives.vjp(self._solved(), w, wrt, self._workspace)

    def _solved(self) -> dict[str, object]:
        """The arrays of the last answer, with the solve that a copy or an exception has lost."""
        if self._workspace.is_stale:
            self.solve()
        return self._setup.arrays


@dataclass(slots=True)
class _Setup:
    """The arguments that last from one solve to the next."""

    arrays: dict[str, object]
    options: dict[str, object]
    keywords: str
    callback: Callback | None

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        for name, value in state[1].items():
            setattr(self, name, value)
        # Older pickles lack the weights.
        self.arrays = dict.fromkeys(ARRAYS) | self.arrays

    def changed(self, changes: Mapping[str, Any]) -> "_Setup":
        new = _Setup(self.arrays.copy(), self.options, self.keywords, self.callback)
        for name, value in changes.items():
            if name in new.arrays:
                if value is not None and not callable(value):
                    value = to_keep(convert(name, value, 2 if name in MATRICES else 1))
                new.arrays[name] = value
            elif name == "callback":
                new.callback = value
            elif name not in _START:
                new.options = new.options | {name: value}
                new.keywords = keyword_strings(new.options)
        return new
