"""denseqp as a solver for CVXPY: `problem.solve(solver=DENSEQP())`."""

from typing import Any, Unpack

import numpy as np

from ._inputs import Array
from ._options import Options
from ._result import Result, Status
from ._solve import Solver

try:
    from cvxpy import settings
    from cvxpy.error import SolverError
    from cvxpy.reductions.solution import Solution
    from cvxpy.reductions.solvers import utilities
    from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver
except ModuleNotFoundError as error:
    error.add_note("denseqp.cvxpy needs it: pip install cvxpy")
    raise

__all__ = ["DENSEQP"]

# Any other is an error: CVXPY's users take "optimal_inaccurate" for an answer, and there is none.
_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.WEAK_MINIMUM: settings.OPTIMAL,
    # CVXPY has made sure of convexity.
    Status.DEAD_POINT: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.ITERATION_LIMIT: settings.USER_LIMIT,
    Status.DEGREES_OF_FREEDOM_LIMIT: settings.USER_LIMIT,
    Status.TIME_LIMIT: settings.USER_LIMIT,
    Status.STOPPED: settings.USER_LIMIT,
}


class DENSEQP(QpSolver):  # type: ignore[misc]
    """Solves linear and quadratic programs.

    `Options` go here or to `problem.solve`; `method` only here, since CVXPY has one of its own.
    For an infeasible problem, the dual values are a certificate. `solver_stats.extra_stats` is
    denseqp's own `Result`, which has the ray of an unbounded one.
    """

    # Bounds arrive as rows, which have duals. With this set, CVXPY 1.9.4 infers wrong bounds.
    BOUNDED_VARIABLES = False

    def __init__(self, **options: Unpack[Options]) -> None:
        super().__init__()
        self._options = options

    # CVXPY forgets its compiled problem and the last solve whenever the solver compares unequal.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, DENSEQP) and other._options == self._options

    def __hash__(self) -> int:
        return hash(self.name())

    def name(self) -> str:
        return "DENSEQP"

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: object) -> str:
        return "@misc{denseqp, title = {denseqp: dense quadratic programming}}"

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        """With `warm_start`, goes on from the last answer, and from the factors of any same matrices."""
        cache = {} if solver_cache is None else solver_cache
        last = cache.pop(self.name(), {})
        before: dict[str, Any] = last if warm_start else {}
        solver: Solver = before.get("solver") or Solver()
        options = {"print_level": 10 * verbose, **self._options, **solver_opts}
        options.pop("use_quad_obj", None)
        # A Solver would keep the options of the last call.
        changes = dict.fromkeys(before.get("options", ())) | options

        def is_new(*keys: str) -> bool:
            return not before or any((data[it] != before[it]).nnz for it in keys)

        if is_new(settings.P):
            P = data[settings.P]
            changes["H"] = (P + P.T) / 2 if P.count_nonzero() else None
        if is_new(settings.A, settings.F):
            rows = data[settings.A].toarray(), data[settings.F].toarray()
            changes["A"] = np.vstack(rows)
        b, g = data[settings.B], data[settings.G]
        try:
            result = solver.solve(
                c=data[settings.Q],
                row_lower=np.concatenate([b, np.full(g.size, -np.inf)]),
                row_upper=np.concatenate([b, g]),
                **changes,
            )
        except (TypeError, ValueError, MemoryError) as error:
            raise SolverError(f"{self.name()}: {error}") from error
        matrices = {it: data[it].copy() for it in (settings.P, settings.A, settings.F)}
        cache[self.name()] = matrices | {"solver": solver, "options": options}
        return result

    def invert(self, result: Result, inverse_data: Any) -> Solution:
        status = _STATUSES.get(result.status, settings.SOLVER_ERROR)
        statistics = {
            settings.SOLVE_TIME: result.solve_time,
            settings.NUM_ITERS: result.iterations,
            settings.EXTRA_STATS: result,
        }
        if status in settings.SOLUTION_PRESENT:
            value = result.objective + inverse_data[settings.OFFSET]
            duals = self._duals(result.row_multipliers, inverse_data)
            primal = {inverse_data[self.VAR_ID]: result.x.copy()}
            return Solution(status, value, primal, duals, statistics)
        if result.certificate is not None:
            duals = self._duals(result.certificate[result.x.size :], inverse_data)
            return Solution(status, np.inf, {}, duals, statistics)
        bound = -np.inf if status == settings.UNBOUNDED else None
        return Solution(status, bound, {}, {}, statistics)

    def _duals(self, multipliers: Array, inverse_data: Any) -> dict[int, Any]:
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        extract = utilities.extract_dual_value
        return dict(utilities.get_dual_values(0.0 - multipliers, extract, constraints))
