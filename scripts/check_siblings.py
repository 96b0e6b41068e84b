#!/usr/bin/env python3
"""Solve the LPs among a set of problem files through E04MFF, and the convex ones through E04NCF.

    python3 scripts/check_siblings.py target/release/libdenseqp.so ../shared/problems

The files are read, and the answers judged, by the modules in the folder `check` beside the problems'
folder, which do the same for E04NFF. It needs numpy.
"""

import argparse
import ctypes
import signal
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

SECONDS = 60  # for one solve; the alarm ends a run that hangs
OPTIONS = [
    "Nolist",
    "Defaults",
    "Print Level 0",
    "Feasibility Phase 100000",
    "Iters 100000",
]
SETTERS = {"e04mff_": "e04mhf_", "e04ncf_": "e04nef_"}


def routines_for(problem: Any) -> list[str]:
    if problem.type in ("FP", "LP"):
        return list(SETTERS)
    spectrum = np.linalg.eigvalsh(problem.hessian())
    return ["e04ncf_"] if spectrum[0] >= -1e-10 * abs(spectrum).max() else []


def solve(library: ctypes.CDLL, routine: str, problem: Any) -> Any:
    """Calls the routine as a Fortran program would, with NaN in all that it must not read."""
    for line in (*OPTIONS, f"Problem Type = {problem.type}", *problem.options):
        library[SETTERS[routine]](line.encode(), ctypes.c_size_t(len(line)))
    rows, n = problem.A.shape
    a = np.asfortranarray(np.vstack([problem.A, np.full(n, np.nan)]))
    h = np.asfortranarray(np.where(np.tri(n, k=-1), np.nan, problem.upper))
    x, c = problem.x0.copy(), problem.c.copy()
    obj, b, ax, clamda = (np.full(size, np.nan) for size in (1, 1, rows, n + rows))
    work = np.full(2 * n * n + 10 * n + 6 * rows, np.nan)
    istate, iwork = np.zeros(n + rows, np.int32), np.zeros(2 * n + 3, np.int32)
    kx = np.arange(1, n + 1, dtype=np.int32)
    iterations, ifail = np.ones((2, 1), np.int32)
    bounds = (problem.bl, problem.bu, c, istate)
    if routine == "e04mff_":
        first = [n, rows, a, rows + 1, *bounds, x, iterations, obj, ax]
    else:
        first = [n, n, rows, rows + 1, n, a, *bounds, kx, x, h, b, iterations, obj]
    arguments = [
        np.array([it], np.int32) if isinstance(it, int) else it
        for it in (*first, clamda, iwork, iwork.size, work, work.size, ifail)
    ]
    signal.alarm(SECONDS)
    library[routine](*(ctypes.c_void_p(it.ctypes.data) for it in arguments))
    signal.alarm(0)
    results = (int(ifail[0]), int(iterations[0]), float(obj[0]), x, ax, clamda, istate)
    answer = import_module("legacy").Answer(*results)
    return answer if routine == "e04mff_" else replace(answer, ax=problem.A @ x)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("library", type=Path)
    parser.add_argument("problems", type=Path, help="the folder of the problem sets")
    args = parser.parse_args()
    sys.path.insert(0, str(args.problems.resolve().parent / "check"))
    problems, verify = import_module("problems"), import_module("verify")
    library = ctypes.CDLL(str(args.library.resolve()))

    passed, failed = dict.fromkeys(SETTERS, 0), 0
    for problem in map(problems.load, problems.find([args.problems])):
        for routine in routines_for(problem):
            faults = verify.faults(problem, solve(library, routine, problem))
            if faults:
                print(
                    f"{problem.name} through {routine}: {'; '.join(faults)}", flush=True
                )
            passed[routine] += not faults
            failed += bool(faults)
    counts = " and ".join(f"{count} through {name}" for name, count in passed.items())
    print(f"{counts} passed, {failed} failed")
    return 1 if failed or not all(passed.values()) else 0


if __name__ == "__main__":
    sys.exit(main())
