"""Cold solves of public problem sets, each beside the peer that is best on it."""

from dataclasses import replace
from statistics import geometric_mean

from problem import read_set
from race import Result
from report import cell, progress, speedup, table, times
from session import Session

# The rival, and the shift of the geometric mean in seconds. Maros-Meszaros times span five
# decades; a shift near their median keeps the tiniest problems from deciding the mean.
SETS = {"mpc": ("DAQP", 0.0), "ik": ("DAQP", 0.0), "maros-meszaros": ("PIQP", 1e-3)}


def _shifted_mean(results: list[Result], shift: float, limit: float) -> float:
    return (
        geometric_mean(min(result.seconds, limit) + shift for result in results) - shift
    )


def run(session: Session) -> None:
    assert session.public
    limits = replace(session.limits, beaten=session.limits.solve)
    ours = [entrant.name for entrant in session.ours]
    summary = []
    for folder in session.sets:
        rival, shift = SETS[folder]
        problems = read_set(session.public / folder, session.problems)
        entrants = session.entrants(rival)
        names = [entrant.name for entrant in entrants]
        runs = {
            name: session.time(f"{folder}/{name}", problems[name], entrants, limits)
            for name in progress(folder, list(problems))
        }
        rows = (
            [name, *map(str, problems[name].A.shape[::-1])]
            + [
                times(speedup(row[ours[0]], row.get(rival))),
                *map(cell, map(row.get, names)),
            ]
            for name, row in runs.items()
        )
        table(
            f"{folder}: CPU time (iterations)",
            ["problem", "n", "rows", "ratio", *names],
            rows,
        )

        # Problems that the rival fails are left out, so its failures earn us nothing.
        rated = [row for row in runs.values() if rival in row and not row[rival].fault]
        if rated:
            means = {
                n: _shifted_mean([row[n] for row in rated], shift, limits.solve)
                for n in names
            }
            facts = [
                folder,
                rival,
                f"{len(rated)} of {len(runs)}",
                f"{1e3 * shift:g} ms",
            ]
            summary.append(facts + [times(means[rival] / means[name]) for name in ours])
    title = f"Speed by shifted geometric mean; a failure of ours counts as {limits.solve:g} s"
    table(title, ["set", "over", "which solves", "shift", *ours], summary)
