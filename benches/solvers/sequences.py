"""Problems with the same matrices, solved one after another by a C driver."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import install
import numpy as np
import verify
from problem import Answer, Array, Problem, Verdict
from race import LEAST_ROUNDS, Result

COLD, WORKING_SET, FACTORS = range(3)


class _Sequence(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int) for name in ("n", "m", "steps", "first")),
        *((name, ctypes.c_void_p) for name in ("h", "a", "c", "bl", "bu", "l1", "l2")),
        *((name, ctypes.c_void_p) for name in ("x", "y", "solved", "iterations")),
    )


@dataclass(frozen=True)
class Driver:
    library: Path
    order: Literal["C", "F"]
    variant: int = 0

    def prepare(
        self, steps: list[Problem], first: int = 1
    ) -> Callable[[], tuple[float, list[Answer]]]:
        """A function that gives the seconds of one step from the `first` on, and every step's answer."""
        run = ctypes.CDLL(str(self.library)).run_sequence
        run.restype = ctypes.c_double
        count, (m, n), h, weights = (
            len(steps),
            steps[0].A.shape,
            steps[0].H,
            steps[0].weights,
        )
        x, y = np.zeros((count, n)), np.zeros((count, n + m))
        solved, iterations = np.zeros((2, count), dtype=np.intc)
        arrays = [
            np.array(h, order=self.order) if h.any() else None,
            np.array(steps[0].A, order=self.order),
            *(np.array([getattr(p, v) for p in steps]) for v in ("c", "bl", "bu")),
            *((None, None) if weights is None else np.ascontiguousarray(weights)),
            *(x, y, solved, iterations),
        ]

        def trial() -> tuple[float, list[Answer]]:
            job = _Sequence(
                n,
                m,
                count,
                first,
                *(None if it is None else it.ctypes.data for it in arrays),
            )
            seconds = run(ctypes.byref(job), self.variant) / max(1, count - first)
            return seconds, list(map(Answer, map(Verdict.of, solved), iterations, x, y))

        return trial

    def minimizer(self, problem: Problem) -> Array:
        return self.prepare([problem])()[1][0].x


def ours(library: Path, reuse: int) -> Driver:
    include = install.BENCHES.parent / "include"
    # The driver finds its functions in whichever build is loaded.
    ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
    return Driver(
        install.driver("denseqp_sequence.c", "denseqp-sequence", f"-I{include}"),
        "F",
        reuse,
    )


def daqp() -> list[Driver]:
    """Its two builds."""
    return [
        Driver(install.other_daqp_driver("daqp_sequence.c", native=it), "C")
        for it in (True, False)
    ]


def measure(
    field: list[tuple[str, Driver, list[Problem]]], budget: float
) -> dict[str, Result]:
    """The least time of a step under each name, over interleaved rounds."""
    trials = [(name, driver.prepare(steps), steps) for name, driver, steps in field]
    results: dict[str, Result] = {}
    rounds, spent = 0, 0.0
    while rounds < LEAST_ROUNDS or spent < budget * len(trials):
        for name, trial, steps in trials:
            seconds, answers = trial()
            spent += seconds * len(steps)
            iterations = round(float(np.mean([it.iterations for it in answers[1:]])))
            best = results.setdefault(name, Result(seconds, iterations))
            best.seconds = min(best.seconds, seconds)
            for step, answer in zip(steps, answers, strict=True) if not rounds else ():
                best.fault = best.fault or verify.fault(step, answer, None)
        rounds += 1
    return results
