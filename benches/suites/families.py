"""Cold solves of the generated families, beside the fastest right peer of each cell."""

import families
import plot
from comparison import Cell, Comparison, grid_table, measure_grid
from report import mean, speedup, table, times
from session import Session


def _summary(ratios: dict[Cell, float | None]) -> dict[str, str]:
    known = {key: ratio for key, ratio in ratios.items() if ratio is not None}

    def worst(cells: list[Cell]) -> str:
        key = min(cells, key=lambda key: known[key], default=None)
        return f"{times(known[key])} ({key[0]} {key[1]})" if key else "-"

    return {
        "geometric mean of all cells": times(mean(known.values())),
        "geometric mean of the convex families": times(
            mean(known[k] for k in known if k[0] in families.CONVEX)
        ),
        "geometric mean from n = 100": times(
            mean(known[k] for k in known if k[1] >= 100)
        ),
        "worst cell from n = 30": worst([key for key in known if key[1] >= 30]),
        "worst cell below n = 30": worst([key for key in known if key[1] < 30]),
    }


def run(session: Session) -> None:
    entrants = session.ours + [peer for peer in session.peers if peer.is_rival]
    cells = measure_grid(
        session,
        "families",
        families.make,
        session.families,
        session.sizes,
        lambda _: entrants,
    )
    comparison = Comparison.of_grid(entrants, cells)
    comparison.times_table("Families")
    ours, peers = comparison.ours, comparison.rivals
    if not peers:
        return
    grid_table("Families", comparison, cells)
    ratios = {
        name: {key: comparison.ratio(row, name) for key, row in cells.items()}
        for name in ours
    }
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
    table("Families: summary", ["measure", *ours], rows)
    if session.plot:
        plot.write(session.plot, cells, ours + peers)
