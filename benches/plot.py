"""The families' times as one figure, a panel for each family."""

import math
from importlib import import_module
from pathlib import Path

from race import Result

COLUMNS = 4
COLOURS = (
    "#000000",
    "#888888",
    "#d55e00",
    "#0072b2",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
)


def write(
    path: Path, cells: dict[tuple[str, int], dict[str, Result]], solvers: list[str]
) -> None:
    """Wrong and stopped solves leave gaps. The suffix of `path` chooses the format."""
    matplotlib = import_module("matplotlib")
    matplotlib.rcParams.update(
        {"svg.fonttype": "none", "svg.hashsalt": "denseqp", "font.size": 9}
    )
    families = list(dict.fromkeys(family for family, _ in cells))
    sizes = sorted({n for _, n in cells})
    rows = math.ceil(len(families) / COLUMNS)
    figure = import_module("matplotlib.figure").Figure(
        (10, 0.5 + 2.7 * rows), layout="constrained"
    )
    for index, family in enumerate(families):
        panel = figure.add_subplot(
            rows, min(COLUMNS, len(families)), index + 1, title=family
        )
        for rank, solver in enumerate(solvers):
            seconds = [cells[family, n].get(solver, Result()).seconds for n in sizes]
            colour, width = COLOURS[rank % len(COLOURS)], 1 if rank else 2.2
            panel.loglog(
                sizes, seconds, ".-", color=colour, linewidth=width, label=solver
            )
        panel.set_xticks(sizes, map(str, sizes))
        panel.minorticks_off()
        panel.grid(alpha=0.25)
    figure.supxlabel("variables")
    figure.supylabel("CPU seconds for a cold solve")
    lines = figure.axes[0].get_lines()
    figure.legend(
        handles=lines, loc="outside upper center", ncols=len(lines), frameon=False
    )
    figure.savefig(path, metadata={"Date": None})
