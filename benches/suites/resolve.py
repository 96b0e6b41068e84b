"""The cost of one step of `mpc_sequence` through the C API, beside DAQP's re-solve."""

import families
from report import cell, combined, progress, speedup, table, times
from session import LARGE, Session
from solvers import sequences

REUSE = {
    "re-solve": sequences.FACTORS,
    "working set alone": sequences.WORKING_SET,
    "cold": sequences.COLD,
}


def run(session: Session) -> None:
    drivers = [
        (name, sequences.ours(session.library, it)) for name, it in REUSE.items()
    ]
    if session.named("DAQP"):
        drivers += [("DAQP", it) for it in sequences.daqp()]
    rows = []
    for n in progress("resolve", session.sizes):
        runs = []
        for seed in session.seeds_for(n):
            steps = families.mpc_sequence(
                n, seed, drivers[0][1].minimizer, 10 if n >= LARGE else 50
            )
            runs.append(
                sequences.measure(
                    [(*it, steps) for it in drivers], session.limits.budget
                )
            )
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
