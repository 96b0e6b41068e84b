"""Cold solves of the generated families, beside the fastest right peer of each cell."""

from itertools import product

import families
import plot
from race import Result
from report import cell, combined, mean, progress, speedup, table, times
from session import Session

Cell = tuple[str, int]


def _measure(session: Session, family: str, n: int) -> dict[str, Result]:
    """The geometric mean over the seeds; one wrong answer makes an entrant's cell wrong."""
    runs: dict[str, list[Result]] = {}
    entrants = session.ours + session.peers
    for seed in session.seeds_for(n):
        results = session.time(
            f"{family} {n}, seed {seed}", families.make(family, n, seed), entrants
        )
        for name, result in results.items():
            runs.setdefault(name, []).append(result)
        entrants = [
            e for e in entrants if e.name in results and not results[e.name].fault
        ]
    return {name: combined(each) for name, each in runs.items()}


def _summary(ratios: dict[Cell, float | None]) -> dict[str, str]:
    known = {key: ratio for key, ratio in ratios.items() if ratio is not None}

    def worst(cells: list[Cell]) -> str:
        key = min(cells, key=lambda key: known[key], default=None)
        return f"{times(known[key])} ({key[0]} {key[1]})" if key else "-"

    return {
        "geometric mean of all cells": times(mean(known.values())),
        "geometric mean from n = 100": times(
            mean(known[k] for k in known if k[1] >= 100)
        ),
        "worst cell from n = 30": worst([key for key in known if key[1] >= 30]),
        "worst cell below n = 30": worst([key for key in known if key[1] < 30]),
    }


def run(session: Session) -> None:
    keys = list(product(session.families, session.sizes))
    cells = {key: _measure(session, *key) for key in progress("families", keys)}
    ours, peers = ([e.name for e in group] for group in (session.ours, session.peers))

    def over_best(results: dict[str, Result], name: str) -> float | None:
        rivals = [results[peer] for peer in peers if peer in results]
        return speedup(
            results[name], min(rivals, key=lambda r: r.seconds, default=None)
        )

    ratios = {name: {key: over_best(cells[key], name) for key in keys} for name in ours}
    headline = ratios[ours[0]]
    table(
        "Families: CPU time (iterations), and speed over the fastest right peer",
        ["problem", "ratio", *ours, *peers],
        (
            [
                f"{key[0]} {key[1]}",
                times(headline[key]),
                *map(cell, map(row.get, ours + peers)),
            ]
            for key, row in cells.items()
        ),
    )
    if not peers:
        return
    table(
        f"Speed of {ours[0]} over the fastest right peer",
        ["family", *(f"n = {n}" for n in session.sizes)],
        (
            [f, *(times(headline[f, n]) for n in session.sizes)]
            for f in session.families
        ),
    )
    summaries = [_summary(ratios[name]) for name in ours]
    middle = [row for key, row in cells.items() if 30 <= key[1] <= 300]
    for name, summary in zip(ours, summaries, strict=True):
        over_qpoases = mean(speedup(row[name], row.get("qpOASES")) for row in middle)
        summary["over qpOASES alone, geometric mean for n = 30 to 300"] = times(
            over_qpoases
        )
    rows = (
        [measure, *(each[measure] for each in summaries)] for measure in summaries[0]
    )
    table("Summary", ["measure", *ours], rows)
    if session.plot:
        plot.write(session.plot, cells, ours + peers)
