"""Whole calls from Python, beside those of DAQP's and quadprog's wheels; and two threads over one."""

import subprocess
import sys
import time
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
    best = {1: np.inf, 2: np.inf}
    for threads in [*best] * 5:
        with ThreadPoolExecutor(threads) as pool:
            start = time.perf_counter()
            solved = [result.success for result in solve_many(batch, pool)]
            best[threads] = min(best[threads], time.perf_counter() - start)
        if not all(solved):
            session.failures.append(f"solve_many on {threads} threads")
    each = [duration(seconds / len(batch)) for seconds in best.values()]
    table(
        "Python: elapsed time for each problem of solve_many",
        ["problem", "ratio", "one thread", "two threads"],
        [[f"random {THREADED_SIZE}", times(best[1] / best[2]), *each]],
    )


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
