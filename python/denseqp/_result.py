"""What a solve returns, and what it tells a callback."""

from dataclasses import dataclass, field
from enum import IntEnum, StrEnum, auto
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import Array


class Status(StrEnum):
    """How a solve ended. Each is equal to its name in lower case."""

    # In the order of the library's codes.
    OPTIMAL = auto()
    WEAK_MINIMUM = auto()
    DEAD_POINT = auto()
    UNBOUNDED = auto()
    INFEASIBLE = auto()
    INACCURATE = auto()
    ITERATION_LIMIT = auto()
    DEGREES_OF_FREEDOM_LIMIT = auto()
    TIME_LIMIT = auto()
    STOPPED = auto()
    # Only in a batch, where `solve` would raise. Its code is -1.
    BAD_INPUT = auto()


STATUSES = tuple(Status)
SUCCESSES = (Status.OPTIMAL, Status.WEAK_MINIMUM, Status.DEAD_POINT)


class State(IntEnum):
    """Where a bound or a row stands."""

    BELOW_LOWER = -2
    ABOVE_UPPER = -1
    INACTIVE = 0
    AT_LOWER = 1
    AT_UPPER = 2
    EQUALITY = 3
    TEMPORARILY_FIXED = 4


class Progress(NamedTuple):
    """After an iteration. `objective` is None while only the violations are being reduced."""

    iteration: int
    objective: float | None
    infeasibility: float
    violated: int


class Multipliers:
    """The two parts of `multipliers`, in one result or in a stack of them."""

    __slots__ = ()
    x: Array
    multipliers: Array

    @property
    def bound_multipliers(self) -> Array:
        """Those of the bounds on x."""
        return self.multipliers[..., : self.x.shape[-1]]

    @property
    def row_multipliers(self) -> Array:
        """Those of the rows of A."""
        return self.multipliers[..., self.x.shape[-1] :]


@dataclass(slots=True, eq=False, repr=False)
class Result(Multipliers):
    """The outcome of a solve. Every status comes with a point: without a verdict, the best known.

    `multipliers`, `states` and `certificate` have the n bounds on x first, then the rows of A.

    Attributes:
        ax: `A @ x`.
        multipliers: y with `gradient = y[:n] + A.T @ y[n:]`. At an optimum, each is at
            least 0 on a lower bound and at most 0 on an upper one. A soft row's is at most
            `l1` in magnitude, or `l1 + l2 * v` if it is violated by v. `bound_multipliers` and
            `row_multipliers` are the two parts.
        states: Values of `State`.
        objective: With the penalties of the soft rows.
        feasible: Whether x is feasible to within the tolerance. Soft rows do not count, here
            or in the next two.
        infeasibility: The sum of the violations that exceed the tolerance.
        primal_residual: The largest violation.
        dual_residual: The largest error in the equation for y, or in a multiplier's sign.
        certificate: If infeasible, y with `y[:n] + A.T @ y[n:] = 0`, although its positive
            elements times their lower bounds and its negative ones times their upper bounds
            have a positive sum. Its nonzeros are the constraints in conflict.
        ray: If unbounded, a direction from x that stays feasible while the objective falls.
        method: The methods that ran, in order, such as "dual" or "dual+primal". The others are
            "descent", "block" and "simplex". Empty if the solve was halted in its setup.
        solve_time: The seconds in the solver, with callbacks but without converting the arguments.
        violations: With `row_l1` or `row_l2`, by how much each row of A is violated.
        is_global: Whether x is known to be a global minimizer, since the solve has found the
            problem to be convex. A positive `convexity_tolerance` has that settled.
    """

    status: Status
    x: Array
    ax: Array
    multipliers: Array
    states: NDArray[np.int32]
    objective: float
    feasible: bool
    infeasibility: float
    primal_residual: float
    dual_residual: float
    iterations: int
    certificate: Array | None
    ray: Array | None
    method: str = field(default="", kw_only=True)
    solve_time: float = field(default=np.nan, kw_only=True)
    violations: Array | None = field(default=None, kw_only=True)
    is_global: bool = field(default=False, kw_only=True)
    _remark: str | None = field(default=None, kw_only=True)

    def __setstate__(self, state: tuple[dict[str, Any] | None, dict[str, Any]]) -> None:
        # Older pickles lack some of these.
        self.method, self.solve_time = "", np.nan
        self.violations, self.is_global, self._remark = None, False, None
        for name, value in ((state[0] or {}) | state[1]).items():
            setattr(self, name, value)

    @property
    def success(self) -> bool:
        """Whether the status is optimal, a weak minimum or a dead point."""
        return self.status in SUCCESSES

    @property
    def message(self) -> str:
        """The status in words, with advice if there is any."""
        return self._remark or _native.status_text(STATUSES.index(self.status))

    @property
    def active_set(self) -> NDArray[np.intp]:
        """The indices of the bounds and rows that are in the working set."""
        active = (State.AT_LOWER, State.AT_UPPER, State.EQUALITY)
        return np.flatnonzero(np.isin(self.states, active))

    def __repr__(self) -> str:
        def shown(array: NDArray[np.generic] | None) -> str | None:
            if array is None:
                return None
            return np.array2string(array, precision=6, threshold=24, prefix=" " * 17)

        rows = {
            "status": self.message,
            "objective": f"{self.objective:.10g}",
            "infeasibility": None if self.feasible else f"{self.infeasibility:.6g}",
            "x": shown(self.x),
            "multipliers": shown(self.multipliers),
            "active_set": shown(self.active_set),
            "violations": shown(self.violations),
            "certificate": shown(self.certificate),
            "ray": shown(self.ray),
            "primal_residual": f"{self.primal_residual:.1e}",
            "dual_residual": f"{self.dual_residual:.1e}",
            "iterations": str(self.iterations),
        }
        return "\n".join(f"{name:>15}: {text}" for name, text in rows.items() if text)
