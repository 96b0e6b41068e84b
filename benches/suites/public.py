"""Cold solves of public problem sets, beside the fastest right peer on each problem."""

import sys
from fnmatch import fnmatch

from comparison import Comparison, lineup, summary_table
from problem import read_set
from report import progress
from session import Session

# With the further peers that each shows: presolve pays on sparse LPs, and robotics uses eiquadprog.
SETS: dict[str, list[str]] = {
    "maros-meszaros": [],
    "netlib": ["HiGHS-presolve"],
    "netlib-infeasible": ["HiGHS-presolve"],
    "mpc": ["eiquadprog"],
    "ik": ["eiquadprog"],
    "users": [],
}
# Further lines of the summary, by the patterns of the problems that they take from the sets.
GROUPS = {"mpc and ik": ["mpc/*", "ik/*"], "users/qpoases-*": ["users/qpoases-*"]}


def _compare(session: Session, folder: str) -> Comparison:
    assert session.public
    if not (session.public / folder).is_dir():
        print(f"Skipping {folder}: it is not in {session.public}.", file=sys.stderr)
    problems = read_set(session.public / folder, session.problems)
    rows = {
        name: session.time(
            f"{folder}/{name}",
            problems[name],
            lineup(session, problems[name], *SETS[folder]),
        )
        for name in progress(folder, list(problems))
    }
    comparison = Comparison(lineup(session, None, *SETS[folder]), rows)
    shapes = {name: f"{it.c.size}, {len(it.A)}" for name, it in problems.items()}
    comparison.times_table(folder, shapes)
    comparison.losses_table(folder)
    return comparison


def run(session: Session) -> None:
    sets = {folder: _compare(session, folder) for folder in session.sets}
    groups = {
        group: Comparison(
            lineup(session, None, "eiquadprog"),
            {
                name: row
                for folder, comparison in sets.items()
                for name, row in comparison.rows.items()
                if any(fnmatch(f"{folder}/{name}", pattern) for pattern in patterns)
            },
        )
        for group, patterns in GROUPS.items()
    }
    summary_table("Public sets", sets | groups)
