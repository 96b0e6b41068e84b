"""Whole calls from Python, beside those of DAQP's and quadprog's wheels; threads, batches and derivatives."""

import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any

import families
import install
import numpy as np
from problem import INF, Answer, Problem, Verdict
from race import Entrant, Trial
from report import cell, duration, progress, speedup, table, times
from session import Session
from solvers.wrapped import quadprog_call

# The families that all three solvers can solve.
DEFINITE = ("random", "box", "portfolio", "mpc", "equality")
LARGEST = 300
THREADED_SIZE = 100
FITS, FIT_SHAPES = 2000, ((200, 20), (50, 5), (500, 80))


def _timed(call: Callable[[], Any], read: Callable[[Any], Answer]) -> list[Trial]:
    def trial(repeats: int) -> tuple[float, Answer]:
        start = time.thread_time()
        for _ in range(repeats):
            result = call()
        return (time.thread_time() - start) / repeats, read(result)

    return [trial]


def _arguments(problem: Problem) -> dict[str, Any]:
    n = problem.c.size
    lower, row_lower = np.split(problem.bl, [n])
    upper, row_upper = np.split(problem.bu, [n])
    rows = {"A": problem.A, "row_lower": row_lower, "row_upper": row_upper}
    rows = rows if row_lower.size else {}
    return {"H": problem.H, "c": problem.c, "lower": lower, "upper": upper, **rows}


def _denseqp(problem: Problem, _tolerance: float | None) -> list[Trial]:
    from denseqp import solve

    arguments = _arguments(problem)
    return _timed(
        lambda: solve(**arguments),
        lambda it: Answer(Verdict.of(it.success), it.iterations, it.x, it.multipliers),
    )


def _daqp(problem: Problem, _tolerance: float | None) -> list[Trial]:
    from daqp import solve

    n = problem.c.size
    # DAQP pays for simple bounds even if they are infinite.
    skipped = 0 if (np.minimum(-problem.bl, problem.bu)[:n] < INF).any() else n
    lower, upper = (
        np.where(abs(bound) < INF, bound, 1e10 * bound)[skipped:]
        for bound in (problem.bl, problem.bu)
    )
    sense = np.where(lower == upper, 5, 0).astype(np.intc)
    h, a = np.ascontiguousarray(problem.H), np.ascontiguousarray(problem.A)

    def read(result: Any) -> Answer:
        x, _, flag, info = result
        y = np.concatenate([np.zeros(skipped), -info["lam"]])
        return Answer(Verdict.of(flag > 0), info["iterations"], np.asarray(x), y)

    return _timed(lambda: solve(h, problem.c, a, upper, lower, sense), read)


def _quadprog(problem: Problem, _tolerance: float | None) -> list[Trial]:
    return _timed(*quadprog_call(problem))


def _threads(session: Session) -> None:
    from denseqp import solve_many

    problem = _arguments(families.make("random", THREADED_SIZE, session.seeds[0]))
    batch = [problem] * (200 if session.quick else 1000)

    def on(threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            if not all(result.success for result in solve_many(batch, pool)):
                session.failures.append(f"solve_many on {threads} threads")

    best = _least({"one": lambda: on(1), "two": lambda: on(2)}, 5)
    each = [duration(seconds / len(batch)) for seconds in best.values()]
    table(
        "Python: elapsed time for each problem of solve_many",
        ["problem", "ratio", "one thread", "two threads"],
        [[f"random {THREADED_SIZE}", times(best["one"] / best["two"]), *each]],
    )


def _least(calls: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """The least elapsed time of each call, over interleaved rounds."""
    best = dict.fromkeys(calls, np.inf)
    for name, call in [*calls.items()] * rounds:
        start = time.perf_counter()
        call()
        best[name] = min(best[name], time.perf_counter() - start)
    return best


def _batch(session: Session, rows: int, n: int) -> list[str]:
    from denseqp import least_squares, solve_batch

    rng = np.random.default_rng(session.seeds[0])
    f = rng.standard_normal((rows, n))
    b = np.maximum(rng.standard_normal((FITS, n)), 0) @ f.T + rng.standard_normal(
        (FITS, rows)
    )
    calls: dict[str, Callable[[], Any]] = {
        "loop": lambda: [least_squares(f, it, lower=0).x for it in b],
        "one": lambda: solve_batch(F=f, b=b, lower=0, threads=1).x,
        "two": lambda: solve_batch(F=f, b=b, lower=0, threads=2).x,
    }
    if not np.allclose(calls["loop"](), calls["one"](), atol=1e-9):
        session.failures.append(f"solve_batch on {rows} by {n}")
    best = _least(calls, 5)
    return [
        f"{rows} by {n}",
        times(best["loop"] / best["one"]),
        *(duration(it / FITS) for it in best.values()),
    ]


def _derivatives(session: Session, family: str, n: int) -> list[str]:
    from denseqp import DerivativeWarning, Solver, solve

    arguments = _arguments(families.make(family, n, session.seeds[0]))
    solver = Solver(**arguments)
    x = solver.solve().x
    calls: dict[str, Callable[[], object]] = {
        "solve": lambda: solve(**arguments),
        "jvp": lambda: solver.jvp(c=x),
        "vjp": lambda: solver.vjp(x),
    }
    with warnings.catch_warnings(action="ignore", category=DerivativeWarning):
        best = _least(calls, 30)
    ratios = (times(best["solve"] / best[it]) for it in ("jvp", "vjp"))
    return [f"{family} {n}", *ratios, *map(duration, best.values())]


def run(session: Session) -> None:
    script = install.BENCHES.parent / "scripts" / "wheel.sh"
    print("Building the Python package ...", file=sys.stderr, flush=True)
    peer = f"daqp=={install.DAQP_VERSION}"
    subprocess.run([script, install.HOME / "venv", peer], stdout=sys.stderr, check=True)

    wanted = {peer.name for peer in session.peers}
    peers = [Entrant("DAQP", _daqp), Entrant("quadprog", _quadprog)]
    entrants = [Entrant("denseqp", _denseqp, is_peer=False)]
    entrants += [peer for peer in peers if peer.name in wanted]
    names = [entrant.name for entrant in entrants]
    chosen = [family for family in session.families if family in DEFINITE]
    sizes = [n for n in session.sizes if n <= LARGEST]
    rows = []
    for family, n in progress("python", list(product(chosen, sizes))):
        problem = families.make(family, n, session.seeds[0])
        results = session.time(f"{family} {n} from Python", problem, entrants)
        ratio = times(speedup(results["denseqp"], results.get("DAQP")))
        rows.append([f"{family} {n}", ratio, *map(cell, map(results.get, names))])
    title = "Python: CPU time of a call (iterations), and speed over DAQP"
    table(title, ["problem", "ratio", *names], rows)
    _threads(session)
    table(
        f"Python: elapsed time for each of {FITS} nonnegative fits, and speed of solve_batch on one thread",
        ["matrix", "ratio", "loop", "one thread", "two threads"],
        [_batch(session, *shape) for shape in FIT_SHAPES],
    )
    table(
        "Python: elapsed time of jvp(c) and of vjp by all the data, and their speed over a cold solve",
        ["problem", "jvp ratio", "vjp ratio", "solve", "jvp", "vjp"],
        [_derivatives(session, *it) for it in product(chosen, sizes)],
    )
