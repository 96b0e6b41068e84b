"""How time and peak memory grow with ten times the variables, or ten times the rows."""

from dataclasses import replace
from math import log10

import families
from problem import Problem
from report import cell, figure, progress, table
from session import Session

TALL = "tall"  # 20 variables and many rows
SOLVE_SECONDS = 300


def _make(family: str, size: int, seed: int) -> Problem:
    return (
        families.tall(20, size, seed)
        if family == TALL
        else families.make(family, size, seed)
    )


def run(session: Session) -> None:
    variables, rows = (50, 1000) if session.quick else (300, 10_000)
    limits = replace(session.limits, solve=SOLVE_SECONDS)
    lines = []
    for family in progress("growth", [*session.families, TALL]):
        small, runs = rows if family == TALL else variables, []
        for size in (small, 10 * small):
            problem = _make(family, size, session.seeds[0])
            results = session.time(f"{family} {size}", problem, session.ours, limits)
            runs.append((problem.A.shape, results))
        for name, first in runs[0][1].items():
            for (m, n), results in runs:
                result = results[name]
                grew = result is not first and not (first.fault or result.fault)
                power = f"{log10(result.seconds / first.seconds):.1f}" if grew else ""
                memory = (result.peak_bytes, 8 * (4 * n * n + 2 * n * m))
                facts = [family, name, str(n), str(m), cell(result), power]
                lines.append(facts + [figure(size / 1e6) for size in memory])
    header = [
        "family",
        "solver",
        "n",
        "rows",
        "CPU time (iterations)",
        "as size to the",
    ]
    table("Growth", [*header, "peak MB added", "MB in 4n² + 2n·rows doubles"], lines)
