"""The peers that come as Python wheels. Their data are converted before the clock starts.

Each wheel is imported on first use, so that a run without it starts at once.
"""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from time import thread_time
from typing import Any

import numpy as np
from problem import INF, Answer, Array, Curvature, Problem, Verdict
from race import Trial
from verify import REQUESTED


def _least(once: Callable[[], tuple[float, Answer]]) -> Trial:
    return lambda repeats: min((once() for _ in range(repeats)), key=lambda run: run[0])


def cpu_time(*steps: Callable[[], object]) -> float:
    start = thread_time()
    for step in steps:
        step()
    return thread_time() - start


class _Split:
    """The constraints as equalities, inequalities and a box, with IEEE infinities."""

    def __init__(self, problem: Problem) -> None:
        self.n = n = problem.c.size
        self.lower = np.where(problem.bl > -INF, problem.bl, -np.inf)
        self.upper = np.where(problem.bu < INF, problem.bu, np.inf)
        lower, upper = self.lower[n:], self.upper[n:]
        self.equal = lower == upper
        self.unequal = ~self.equal & (np.isfinite(lower) | np.isfinite(upper))
        self.equalities = (np.asfortranarray(problem.A[self.equal]), lower[self.equal])
        rows = np.asfortranarray(problem.A[self.unequal])
        self.inequalities = (rows, lower[self.unequal], upper[self.unequal])
        box = (self.lower[:n], self.upper[:n])
        self.box = box if np.isfinite(box).any() else ()

    def multipliers(
        self, box: Array | float, equalities: Array, inequalities: Array
    ) -> Array:
        y = np.zeros(self.lower.size)
        y[: self.n] = box
        y[self.n :][self.equal], y[self.n :][self.unequal] = equalities, inequalities
        return y


def _ask(settings: Any, tolerance: float | None) -> None:
    """PIQP and ProxQP name their tolerances alike. When timed, they may stop at a relative one."""
    settings.compute_timings = settings.check_duality_gap = True
    settings.eps_abs = settings.eps_duality_gap_abs = tolerance or REQUESTED
    settings.eps_rel = settings.eps_duality_gap_rel = 0.0 if tolerance else REQUESTED


def piqp(
    problem: Problem, tolerance: float | None, *, sparse: bool = False
) -> list[Trial]:
    """Its own timer, or CPU time if that is less: the timer runs on while the process waits."""
    module, split = import_module("piqp"), _Split(problem)
    data: tuple[Any, ...] = (
        np.asfortranarray(problem.H),
        problem.c,
        *split.equalities,
        *split.inequalities,
    )
    if sparse:
        compress = import_module("scipy.sparse").csc_matrix
        data = tuple(compress(part) if part.ndim == 2 else part for part in data)
    verdicts = {
        module.PIQP_SOLVED: Verdict.SOLVED,
        module.PIQP_PRIMAL_INFEASIBLE: Verdict.INFEASIBLE,
        module.PIQP_DUAL_INFEASIBLE: Verdict.UNBOUNDED,
    }

    def once() -> tuple[float, Answer]:
        solver = module.SparseSolver() if sparse else module.DenseSolver()
        _ask(solver.settings, tolerance)
        seconds = cpu_time(partial(solver.setup, *data, *split.box), solver.solve)
        out, info = solver.result, solver.result.info
        y = split.multipliers(out.z_bl - out.z_bu, -out.y, out.z_l - out.z_u)
        verdict = verdicts.get(info.status, Verdict.FAILED)
        answer = Answer(verdict, info.iter, out.x.copy(), y)
        return min(seconds, info.run_time), answer

    return [_least(once)]


def proxqp(problem: Problem, tolerance: float | None) -> list[Trial]:
    """Timed as PIQP is, with each dense backend, and told the least eigenvalue if negative."""
    module, split = import_module("proxsuite").proxqp, _Split(problem)
    parts = (problem.H, problem.c, *split.equalities, *split.inequalities, *split.box)
    data = [np.ascontiguousarray(np.clip(part, -INF, INF)) for part in parts]
    sizes = (split.n, int(split.equal.sum()), rows := int(split.unequal.sum()))
    kinds = module.dense.HessianType
    kind = kinds.Zero if problem.curvature == Curvature.ZERO else kinds.Dense
    least = problem.spectrum[0] if problem.curvature == Curvature.INDEFINITE else None

    def once(backend: Any) -> tuple[float, Answer]:
        solver = module.dense.QP(*sizes, bool(split.box), kind, backend)
        _ask(solver.settings, tolerance)
        # At their default of 1e-4, these tests call feasible problems infeasible.
        solver.settings.eps_primal_inf = solver.settings.eps_dual_inf = 1e-14
        init = partial(solver.init, *data, manual_minimal_H_eigenvalue=least)
        seconds = cpu_time(init, solver.solve)
        out, info = solver.results, solver.results.info
        y = -split.multipliers(out.z[rows:] if split.box else 0.0, out.y, out.z[:rows])
        verdict = Verdict.of(info.status == module.PROXQP_SOLVED)
        answer = Answer(verdict, info.iter, out.x.copy(), y)
        return min(seconds, 1e-6 * info.run_time), answer

    backends = module.dense.DenseBackend
    return [
        _least(partial(once, b)) for b in (backends.PrimalDualLDLT, backends.PrimalLDLT)
    ]


def _by_columns(matrix: Array) -> tuple[Any, Any, Array]:
    columns, rows = np.nonzero(matrix.T)
    starts = np.searchsorted(columns, np.arange(matrix.shape[1] + 1))
    return starts.astype(np.int32), rows.astype(np.int32), matrix[rows, columns]


def highs(
    problem: Problem, tolerance: float | None, *, presolve: str = "off"
) -> list[Trial]:
    """The CPU time of `run` alone, on a model passed beforehand."""
    module, split, (m, n) = import_module("highspy"), _Split(problem), problem.A.shape
    a, h = _by_columns(problem.A), _by_columns(np.tril(problem.H))
    shape = (
        n,
        m,
        a[2].size,
        h[2].size,
        1,
        1,
        1,
        0.0,
    )  # by columns, triangular, minimize
    bounds = (split.lower[:n], split.upper[:n], split.lower[n:], split.upper[n:])
    options: dict[str, object] = {
        "output_flag": False,
        "threads": 1,
        "presolve": presolve,
    }
    if tolerance:
        options |= {
            f"{side}_feasibility_tolerance": tolerance for side in ("primal", "dual")
        }

    verdicts = {
        module.HighsModelStatus.kOptimal: Verdict.SOLVED,
        module.HighsModelStatus.kInfeasible: Verdict.INFEASIBLE,
        module.HighsModelStatus.kUnbounded: Verdict.UNBOUNDED,
    }

    def once(extra: dict[str, object]) -> tuple[float, Answer]:
        solver = module.Highs()
        for option in (options | extra).items():
            solver.setOptionValue(*option)
        solver.passModel(
            *shape, problem.c, *bounds, *a, *h, np.zeros(n, dtype=np.int32)
        )
        seconds = cpu_time(solver.run)
        out, info = solver.getSolution(), solver.getInfo()
        verdict = verdicts.get(solver.getModelStatus(), Verdict.FAILED)
        iterations = max(info.qp_iteration_count, info.simplex_iteration_count)
        y = np.array([*out.col_dual, *out.row_dual])
        return seconds, Answer(verdict, iterations, np.array(out.col_value), y)

    extras: list[dict[str, object]] = [{}]
    if tolerance:
        # Its default regularization of 1e-7 alone would miss a tight tolerance.
        extras.append({"qp_regularization_value": 0.0})
    return [_least(partial(once, extra)) for extra in extras]


@cache
def _quadprog_overhead() -> float:
    call = partial(
        import_module("quadprog").solve_qp,
        np.eye(1),
        np.ones(1),
        np.eye(1),
        np.zeros(1),
    )
    return min(cpu_time(call) for _ in range(1000))


def quadprog_call(
    problem: Problem,
) -> tuple[Callable[[], Any], Callable[[Any], Answer]]:
    """A call of quadprog with its data converted, and the reader of what it returns."""
    equal = problem.bl == problem.bu
    sides = [equal, ~equal & (problem.bl > -INF), ~equal & (problem.bu < INF)]
    index = np.concatenate([np.flatnonzero(side) for side in sides])
    sign = np.repeat([1.0, 1.0, -1.0], [side.sum() for side in sides])
    normals = np.vstack([np.eye(problem.c.size), problem.A])[index] * sign[:, None]
    limits = np.where(sign > 0, problem.bl[index], -problem.bu[index])
    data = (problem.H, -problem.c, normals.T, limits, int(equal.sum()))

    def read(result: Any) -> Answer:
        x, _, _, iterations, multipliers, _ = result
        y = np.zeros(equal.size)
        np.add.at(y, index, sign * multipliers)
        return Answer(Verdict.SOLVED, int(iterations[0]), x, y)

    return partial(import_module("quadprog").solve_qp, *data), read


def quadprog(problem: Problem, _tolerance: float | None) -> list[Trial]:
    """The CPU time of one call, less that of a call with one variable. H must be definite."""
    if problem.curvature != Curvature.DEFINITE:
        return []
    (solve, read), overhead = quadprog_call(problem), _quadprog_overhead()

    def once() -> tuple[float, Answer]:
        start = thread_time()
        try:
            result = solve()
        except ValueError:
            return thread_time() - start, Answer(
                Verdict.FAILED, 0, problem.x0, np.zeros_like(problem.bl)
            )
        seconds = thread_time() - start
        return max(seconds - overhead, seconds / 10), read(result)

    return [_least(once)]
