"""The solvers that a driver in drivers/ repeats and times."""

import ctypes
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import install
import numpy as np
from problem import Answer, Curvature, Problem, Verdict
from race import Entrant, Trial

# Above this size, DAQP's build for this processor always beats its portable build.
DAQP_PORTABLE_SIZE = 50


class Job(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int) for name in ("n", "m", "curvature")),
        *((name, ctypes.c_void_p) for name in ("h", "c", "a", "bl", "bu", "x0")),
        ("tolerance", ctypes.c_double),
        ("variant", ctypes.c_char_p),
        *((name, ctypes.c_void_p) for name in ("x", "y")),
        *((name, ctypes.c_int) for name in ("verdict", "iterations")),
    )


class Posed:
    """A problem laid out for a driver. It owns the arrays that its job points into."""

    def __init__(
        self,
        problem: Problem,
        *,
        curvature: Curvature = Curvature.INDEFINITE,
        tolerance: float | None = None,
        variant: str = "",
        order: Literal["C", "F"] = "C",
    ) -> None:
        m, n = problem.A.shape
        data = (problem.H, problem.c, problem.A, problem.bl, problem.bu, problem.x0)
        self.inputs = [np.array(array, dtype=np.float64, order=order) for array in data]
        self.x, self.y = np.zeros(n), np.zeros(n + m)
        self.job = Job(
            *(n, m, curvature),
            *(array.ctypes.data for array in self.inputs),
            *(
                tolerance or 0.0,
                variant.encode(),
                self.x.ctypes.data,
                self.y.ctypes.data,
            ),
        )

    def answer(self) -> Answer:
        verdict = Verdict(self.job.verdict)
        return Answer(verdict, self.job.iterations, self.x.copy(), self.y.copy())


def _trial(driver: Path, posed: Posed) -> Trial:
    run = ctypes.CDLL(str(driver)).run
    run.restype = ctypes.c_double

    def trial(repeats: int) -> tuple[float, Answer]:
        posed.x[:], posed.y[:] = 0, 0
        seconds = run(ctypes.byref(posed.job), repeats)
        return seconds / repeats, posed.answer()

    return trial


@dataclass(frozen=True)
class Build:
    """`e04nff_` in a library of denseqp."""

    name: str
    library: Path
    options: list[str]

    def pose(self, problem: Problem) -> Posed:
        return Posed(problem, variant=str(self.library), order="F")

    def options_for(self, problem: Problem, tolerance: float | None) -> list[str]:
        """It is silent, and has its iteration limits raised."""
        lines = [
            "Nolist",
            "Print Level = 0",
            f"Problem Type = {'QP2' if problem.H.any() else 'LP'}",
        ]
        for kind in ("Feasibility", "Optimality"):
            lines += [f"{kind} Phase Iteration Limit = 1000000"]
            lines += [f"{kind} Tolerance = {tolerance}"] if tolerance else []
        return lines + self.options

    def set_options(self, lines: list[str]) -> None:
        """Options are global, so this belongs in a trial's own process."""
        for line in map(str.encode, lines):
            ctypes.CDLL(str(self.library)).e04nhf_(line, ctypes.c_size_t(len(line)))

    def _prepare(self, problem: Problem, tolerance: float | None) -> list[Trial]:
        solve = _trial(install.denseqp_driver(), self.pose(problem))
        pending = self.options_for(problem, tolerance)

        def trial(repeats: int) -> tuple[float, Answer]:
            self.set_options(pending)
            pending.clear()
            return solve(repeats)

        return [trial]

    def entrant(self, name: str | None = None) -> Entrant:
        ctypes.CDLL(
            str(self.library)
        )  # or loading it would count in a trial's peak memory
        return Entrant(name or self.name, self._prepare, is_peer=False)


def daqp(problem: Problem, tolerance: float | None) -> list[Trial]:
    builds = [True, False] if problem.c.size <= DAQP_PORTABLE_SIZE else [True]
    curvature = Curvature.INDEFINITE if problem.H.any() else Curvature.ZERO
    drivers = [install.daqp_driver(native=native) for native in builds]
    return [
        _trial(d, Posed(problem, curvature=curvature, tolerance=tolerance))
        for d in drivers
    ]


def qpoases(problem: Problem, _tolerance: float | None) -> list[Trial]:
    if (driver := install.qpoases_driver()) is None:
        return []
    variants = ("default", "mpc")
    return [
        _trial(driver, Posed(problem, curvature=problem.curvature, variant=v))
        for v in variants
    ]


def eiquadprog(problem: Problem, _tolerance: float | None) -> list[Trial]:
    """It needs a definite H, but is given any other too: a tiny ridge may be enough."""
    return (
        [_trial(install.eiquadprog_driver(), Posed(problem))] if problem.H.any() else []
    )
