"""E04NCA on bounded least squares beside SciPy, and on a long series of small QPs beside DAQP."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path

import install
import numpy as np
import verify
from problem import INF, Answer, Array, Problem, Verdict
from race import Entrant, Result, Trial
from report import cell, duration, mean, progress, speedup, table, times
from session import Session
from solvers.wrapped import cpu_time

OURS = "denseqp"
LARGEST = 300  # lsq_linear takes minutes beyond this
ROWS_PER_VARIABLE = (2, 10)
SERIES_LENGTH, SERIES_SIZE, SERIES_RANK = 26_000, 27, 5
SERIES_PASSES = 3

Solver = Callable[[Array, Array], tuple[Array, int]]


class _Job(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int) for name in ("count", "m", "n")),
        *((name, ctypes.c_void_p) for name in ("matrices", "vectors", "bl", "bu")),
        *((name, ctypes.c_char_p) for name in ("library", "options")),
        *((name, ctypes.c_void_p) for name in ("x", "y")),
        *((name, ctypes.c_int) for name in ("solved", "iterations")),
    )


@dataclass(frozen=True)
class Series:
    """Problems with the same bounds. Each matrix is stored column after column."""

    matrices: Array
    vectors: Array
    bl: Array
    bu: Array

    def solve(
        self, session: Session, driver: Path, kind: str, repeats: int
    ) -> tuple[float, Answer]:
        """The CPU seconds of one pass, and an answer with a row for each problem."""
        count, n, m = self.matrices.shape
        x, y = np.zeros((count, n)), np.zeros((count, n))
        text = "".join(
            f"{line}\n" for line in (kind, "Iters 1000000", *session.options)
        )
        job = _Job(
            *(count, m, n),
            *(a.ctypes.data for a in (self.matrices, self.vectors, self.bl, self.bu)),
            *(bytes(session.library), text.encode(), x.ctypes.data, y.ctypes.data),
        )
        run_series = ctypes.CDLL(str(driver)).run_series
        run_series.restype = ctypes.c_double
        seconds = run_series(ctypes.byref(job), repeats) / repeats
        return seconds, Answer(Verdict.of(job.solved == count), job.iterations, x, y)


def _our_driver() -> Path:
    return install.driver("series_denseqp.c", "series-denseqp", "-ldl")


def _ours(
    session: Session, a: Array, b: Array, problem: Problem, _: float | None
) -> list[Trial]:
    series = Series(a.T[None].copy(), b[None], problem.bl, problem.bu)
    driver = _our_driver()

    def trial(repeats: int) -> tuple[float, Answer]:
        seconds, answer = series.solve(session, driver, "LS1", repeats)
        return seconds, Answer(
            answer.verdict, answer.iterations, answer.x[0], answer.y[0]
        )

    return [trial]


def _scipy_solvers(name: str, upper: float) -> list[Solver]:
    optimize = import_module("scipy.optimize")

    def lsq_linear(method: str, a: Array, b: Array) -> tuple[Array, int]:
        result = optimize.lsq_linear(a, b, (0, upper), method)
        return result.x, result.nit

    if name == "lsq_linear":
        return [partial(lsq_linear, method) for method in ("bvls", "trf")]
    return [lambda a, b: (optimize.nnls(a, b)[0], 0)] if upper == np.inf else []


def _scipy(
    name: str, a: Array, b: Array, problem: Problem, _: float | None
) -> list[Trial]:
    """The CPU time of a call, less that of a call with one variable, which is mostly Python's."""

    def least(solver: Solver, a: Array, b: Array, repeats: int) -> float:
        return min(cpu_time(partial(solver, a, b)) for _ in range(repeats))

    def trial(solver: Solver, overhead: float, repeats: int) -> tuple[float, Answer]:
        x, iterations = solver(a, b)
        seconds = least(solver, a, b, repeats)
        answer = Answer(Verdict.SOLVED, iterations, x, a.T @ (a @ x - b))
        return max(seconds - overhead, seconds / 10), answer

    upper = problem.bu[0] if problem.bu[0] < INF else np.inf
    return [
        partial(trial, solver, least(solver, np.ones((1, 1)), np.full(1, 0.5), 20))
        for solver in _scipy_solvers(name, upper)
    ]


def _fit(
    session: Session, upper: float, m: int, n: int, seed: int
) -> dict[str, Result]:
    """Noisy measurements of coefficients of which many lie outside the bounds."""
    rng = np.random.default_rng([seed, m, n])
    a = rng.standard_normal((m, n))
    b = a @ rng.standard_normal(n) + rng.standard_normal(m)
    zeros = np.zeros(n)
    problem = Problem(a.T @ a, -a.T @ b, np.zeros((0, n)), zeros, zeros + upper, zeros)
    entrants = [Entrant(OURS, partial(_ours, session, a, b), is_peer=False)]
    entrants += [Entrant(p, partial(_scipy, p, a, b)) for p in ("nnls", "lsq_linear")]
    return session.time(f"least squares {m} by {n}", problem, entrants)


def _fits(session: Session) -> None:
    sizes = [n for n in session.sizes if n <= LARGEST]
    cases = list(product(("x >= 0", "0 <= x <= 1"), ROWS_PER_VARIABLE, sizes))
    lines = []
    for bounds, ratio, n in progress("least squares", cases):
        upper = INF if bounds == "x >= 0" else 1.0
        runs = [_fit(session, upper, ratio * n, n, seed) for seed in session.seeds]
        line = [bounds, f"{ratio * n} by {n}", cell(runs[0][OURS])]
        for peer in ("nnls", "lsq_linear"):
            gain = mean(speedup(results[OURS], results.get(peer)) for results in runs)
            line += [cell(runs[0].get(peer)).removesuffix(" (0)"), times(gain)]
        lines.append(line)
    table(
        "Bounded least squares: CPU time for the first seed, and speed-up over all",
        ["bounds", "A", OURS, "nnls", "speed-up", "lsq_linear", "speed-up"],
        lines,
    )


def _wrong(series: Series, answer: Answer) -> int:
    """The problems whose answer fails the optimality conditions."""
    no_rows = np.zeros((0, SERIES_SIZE))
    problems = zip(series.matrices, series.vectors, answer.x, answer.y, strict=True)
    return sum(
        verify.fault(
            Problem(h, c, no_rows, series.bl, series.bu, series.bl),
            Answer(Verdict.SOLVED, 0, x, y),
            None,
        )
        is not None
        for h, c, x, y in problems
    )


def _series(session: Session, title: str, noise: float) -> list[str]:
    count = SERIES_LENGTH // (10 if session.quick else 1)
    rng = np.random.default_rng(session.seeds[0])
    f = rng.standard_normal((count, SERIES_RANK, SERIES_SIZE))
    c = -np.einsum("kij,ki->kj", f, 3 * rng.standard_normal((count, SERIES_RANK)))
    c += noise * rng.standard_normal(c.shape)
    h = np.ascontiguousarray(f.transpose(0, 2, 1) @ f)
    series = Series(h, c, np.zeros(SERIES_SIZE), np.ones(SERIES_SIZE))
    drivers = [_our_driver()]
    drivers += [
        install.other_daqp_driver("series_daqp.c", native=it) for it in (True, False)
    ]
    passes = [
        [series.solve(session, d, "QP2", 1) for d in drivers]
        for _ in range(SERIES_PASSES)
    ]
    ours, *builds = (min(runs, key=lambda run: run[0]) for runs in zip(*passes))
    daqp = min(builds, key=lambda run: run[0])
    wrong = [_wrong(series, answer) for _, answer in (ours, daqp)]
    if wrong[0] or ours[1].verdict != Verdict.SOLVED:
        session.failures.append(f"{OURS} on the series with {title}")
    cells = [
        f"{duration(seconds)} ({answer.iterations / count:.1f})"
        + f", {misses} wrong" * bool(misses)
        for (seconds, answer), misses in zip((ours, daqp), wrong, strict=True)
    ]
    return [title, str(count), *cells, times(daqp[0] / ours[0])]


def run(session: Session) -> None:
    _fits(session)
    if any(peer.name == "DAQP" for peer in session.peers):
        table(
            f"A series of different QPs: n = {SERIES_SIZE}, bounds only, H of rank {SERIES_RANK}",
            ["linear term", "solves", f"{OURS} (mean iterations)", "DAQP", "speed-up"],
            [_series(session, "any c", 1.0), _series(session, "c in H's range", 0.0)],
        )
