"""The cost of one step of `mpc_sequence` through the C API, beside DAQP's re-solve."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import families
import install
import numpy as np
import verify
from problem import Answer, Problem, Verdict
from race import LEAST_ROUNDS, Result
from report import cell, combined, progress, speedup, table, times
from session import LARGE, Session

REUSE = {"re-solve": 2, "working set alone": 1, "cold": 0}


class _Sequence(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int) for name in ("n", "m", "steps")),
        *((name, ctypes.c_void_p) for name in ("h", "a", "c", "bl", "bu", "x", "y")),
        *((name, ctypes.c_void_p) for name in ("solved", "iterations")),
    )


@dataclass(frozen=True)
class _Driver:
    name: str
    library: Path
    order: Literal["C", "F"]
    variant: int = 0

    def prepare(self, steps: list[Problem]) -> Callable[[], tuple[float, list[Answer]]]:
        """A function that gives the seconds of one step, and every step's answer."""
        run = ctypes.CDLL(str(self.library)).run_sequence
        run.restype = ctypes.c_double
        count, (m, n) = len(steps), steps[0].A.shape
        x, y = np.zeros((count, n)), np.zeros((count, n + m))
        solved, iterations = np.zeros((2, count), dtype=np.intc)
        arrays = [
            *(np.array(it, order=self.order) for it in (steps[0].H, steps[0].A)),
            *(np.array([getattr(p, v) for p in steps]) for v in ("c", "bl", "bu")),
            *(x, y, solved, iterations),
        ]

        def trial() -> tuple[float, list[Answer]]:
            job = _Sequence(n, m, count, *(array.ctypes.data for array in arrays))
            seconds = run(ctypes.byref(job), self.variant) / max(1, count - 1)
            return seconds, list(map(Answer, map(Verdict.of, solved), iterations, x, y))

        return trial


def _ours(library: Path) -> list[_Driver]:
    include = install.BENCHES.parent / "include"
    # The driver finds its functions in whichever build is loaded.
    ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
    driver = install.driver("denseqp_sequence.c", "denseqp-sequence", f"-I{include}")
    return [_Driver(name, driver, "F", reuse) for name, reuse in REUSE.items()]


def _daqp(*, native: bool) -> _Driver:
    driver = install.other_daqp_driver("daqp_sequence.c", native=native)
    return _Driver("DAQP", driver, "C")


def _measure(
    steps: list[Problem], drivers: list[_Driver], budget: float
) -> dict[str, Result]:
    """The least time under each name, over interleaved rounds."""
    trials = [(driver.name, driver.prepare(steps)) for driver in drivers]
    results: dict[str, Result] = {}
    rounds, spent = 0, 0.0
    while rounds < LEAST_ROUNDS or spent < budget * len(trials):
        for name, trial in trials:
            seconds, answers = trial()
            spent += seconds * len(steps)
            iterations = round(float(np.mean([it.iterations for it in answers[1:]])))
            best = results.setdefault(name, Result(seconds, iterations))
            best.seconds = min(best.seconds, seconds)
            for step, answer in zip(steps, answers, strict=True) if not rounds else ():
                best.fault = best.fault or verify.fault(step, answer, None)
        rounds += 1
    return results


def _steps(driver: _Driver, n: int, seed: int) -> list[Problem]:
    return families.mpc_sequence(
        n,
        seed,
        lambda problem: driver.prepare([problem])()[1][0].x,
        steps=10 if n >= LARGE else 50,
    )


def run(session: Session) -> None:
    drivers = _ours(session.library)
    if any(peer.name == "DAQP" for peer in session.peers):
        drivers += [_daqp(native=True), _daqp(native=False)]
    rows = []
    for n in progress("resolve", session.sizes):
        runs = [
            _measure(_steps(drivers[0], n, seed), drivers, session.limits.budget)
            for seed in session.seeds_for(n)
        ]
        results = {name: combined([it[name] for it in runs]) for name in runs[0]}
        session.failures += [
            f"{name} on mpc_sequence {n}: {results[name].fault}"
            for name in REUSE
            if results[name].fault
        ]
        ratio = times(speedup(results["re-solve"], results.get("DAQP")))
        cells = (cell(results.get(name)) for name in (*REUSE, "DAQP"))
        rows.append([f"mpc_sequence {n}", ratio, *cells])
    title = "Re-solves: CPU time of a step (iterations), and speed over DAQP"
    table(title, ["problem", "ratio", *REUSE, "DAQP"], rows)
