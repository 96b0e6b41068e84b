"""The Maros-Meszaros problems that each solver solves to an absolute tolerance.

As in qpbenchmark, a solver is asked for the tolerance, and succeeds if it says so and its primal
residual, dual residual and duality gap are all within it.
"""

from itertools import product

from problem import read_set
from race import Limits, lanes, race
from report import progress, table
from session import Session

TOLERANCES = (1e-6, 1e-9)


def run(session: Session) -> None:
    assert session.public
    problems = read_set(session.public / "maros-meszaros", session.problems)
    entrants = session.entrants("PIQP", "ProxQP", "DAQP", "HiGHS")
    limits = Limits(budget=0, solve=session.limits.solve, beaten=session.limits.solve)
    runs = {
        (name, tolerance): race(lanes(problems[name], entrants, tolerance), limits)
        for name, tolerance in progress("accuracy", list(product(problems, TOLERANCES)))
    }

    def score(solver: str, tolerance: float) -> str:
        results = [runs[name, tolerance][solver] for name in problems]
        solved, slow = (
            sum(not r.fault for r in results),
            sum(r.timed_out for r in results),
        )
        return (
            f"{solved} ({solved / len(results):.0%})"
            + f", {slow} out of time" * bool(slow)
        )

    table(
        f"Maros-Meszaros problems solved, of {len(problems)}, within {limits.solve:g} s each",
        ["solver", *(f"at {tolerance:.0e}" for tolerance in TOLERANCES)],
        (
            [e.name, *(score(e.name, t) for t in TOLERANCES)]
            for e in entrants
            if problems
        ),
    )
    for solver in (entrant.name for entrant in session.ours):
        rows = (
            [
                name,
                f"{tolerance:.0e}",
                fault,
                ", ".join(s for s in row if not row[s].fault) or "none",
            ]
            for (name, tolerance), row in runs.items()
            if (fault := row[solver].fault)
        )
        table(f"What {solver} misses", ["problem", "at", "by", "solved by"], rows)
