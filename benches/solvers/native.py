"""The solvers that a driver in drivers/ repeats and times."""

import ctypes
from pathlib import Path
from typing import Literal

import install
import numpy as np
from problem import Answer, Curvature, Problem
from race import Entrant, Trial

# Above this size, DAQP's build for this processor always beats its portable build.
DAQP_PORTABLE_SIZE = 50


class _Job(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int) for name in ("n", "m", "curvature")),
        *((name, ctypes.c_void_p) for name in ("h", "c", "a", "bl", "bu", "x0")),
        ("tolerance", ctypes.c_double),
        ("variant", ctypes.c_char_p),
        *((name, ctypes.c_void_p) for name in ("x", "y")),
        *((name, ctypes.c_int) for name in ("solved", "iterations")),
    )


def _trial(
    driver: Path,
    problem: Problem,
    *,
    curvature: Curvature = Curvature.INDEFINITE,
    tolerance: float | None = None,
    variant: str = "",
    order: Literal["C", "F"] = "C",
) -> Trial:
    run = ctypes.CDLL(str(driver)).run
    run.restype = ctypes.c_double
    m, n = problem.A.shape
    data = (problem.H, problem.c, problem.A, problem.bl, problem.bu, problem.x0)
    inputs = [np.array(array, dtype=np.float64, order=order) for array in data]

    def trial(repeats: int) -> tuple[float, Answer]:
        x, y = np.zeros(n), np.zeros(n + m)
        pointers = [array.ctypes.data for array in inputs]
        settings = (tolerance or 0.0, variant.encode())
        job = _Job(n, m, curvature, *pointers, *settings, x.ctypes.data, y.ctypes.data)
        seconds = run(ctypes.byref(job), repeats)
        return seconds / repeats, Answer(bool(job.solved), job.iterations, x, y)

    return trial


def denseqp(name: str, library: Path, options: list[str]) -> Entrant:
    """`e04nff_` in `library`, silent and with its iteration limits raised."""
    set_option = ctypes.CDLL(str(library)).e04nhf_

    def prepare(problem: Problem, tolerance: float | None) -> list[Trial]:
        lines = [
            "Nolist",
            "Print Level = 0",
            f"Problem Type = {'QP2' if problem.H.any() else 'LP'}",
        ]
        for kind in ("Feasibility", "Optimality"):
            lines += [f"{kind} Phase Iteration Limit = 1000000"]
            lines += [f"{kind} Tolerance = {tolerance}"] if tolerance else []
        solve = _trial(
            install.denseqp_driver(), problem, variant=str(library), order="F"
        )
        pending = lines + options

        def trial(repeats: int) -> tuple[float, Answer]:
            # Options are global, so they are set only in the trial's own process.
            while pending:
                line = pending.pop(0).encode()
                set_option(line, ctypes.c_size_t(len(line)))
            return solve(repeats)

        return [trial]

    return Entrant(name, prepare, is_peer=False)


def daqp(problem: Problem, tolerance: float | None) -> list[Trial]:
    builds = [True, False] if problem.c.size <= DAQP_PORTABLE_SIZE else [True]
    curvature = Curvature.INDEFINITE if problem.H.any() else Curvature.ZERO
    drivers = [install.daqp_driver(native=native) for native in builds]
    return [
        _trial(d, problem, curvature=curvature, tolerance=tolerance) for d in drivers
    ]


def qpoases(problem: Problem, _tolerance: float | None) -> list[Trial]:
    if (driver := install.qpoases_driver()) is None:
        return []
    variants = ("default", "mpc")
    return [
        _trial(driver, problem, curvature=problem.curvature, variant=v)
        for v in variants
    ]
