"""Cold solves beside the fastest right peer: the races and tables that several suites share."""

from collections.abc import Callable, Sequence
from itertools import product

from problem import Problem
from race import Entrant, Result
from report import cell, combined, mean, progress, speedup, table, times
from session import Session

Cell = tuple[str, int]  # the name of a generator, and a size
Row = dict[str, Result]  # by entrant
Maker = Callable[[str, int, int], Problem]  # from a name, a size and a seed


def lineup(session: Session, problem: Problem | None, *asides: str) -> list[Entrant]:
    """Who runs on real work: on `problem`, or with None, on any. HiGHS takes only LPs."""
    is_lp = problem is None or not problem.H.any()
    names = ("DAQP", "PIQP", "HiGHS", "PIQP-sparse", *asides)
    peers = session.named(*(name for name in names if is_lp or "HiGHS" not in name))
    return [build.entrant() for build in session.builds] + peers


class Comparison:
    """The results of `entrants` on labelled problems."""

    def __init__(self, entrants: list[Entrant], rows: dict[str, Row]) -> None:
        self.rows = rows
        ran = [e for e in entrants if any(e.name in row for row in rows.values())]
        self.ours = [e.name for e in entrants if not e.is_peer]
        self.rivals = [e.name for e in ran if e.is_rival]
        self.asides = [e.name for e in ran if e.is_aside]

    @classmethod
    def of_grid(cls, entrants: list[Entrant], cells: dict[Cell, Row]) -> "Comparison":
        return cls(entrants, {f"{name} {n}": row for (name, n), row in cells.items()})

    def best(self, row: Row) -> str | None:
        right = [name for name in self.rivals if name in row and not row[name].fault]
        return min(right, key=lambda name: row[name].seconds, default=None)

    def ratio(self, row: Row, ours: str) -> float | None:
        """None if no peer is right, so that their failures earn us nothing."""
        best = self.best(row)
        return speedup(row[ours], row[best]) if best else None

    def ratios(self, ours: str) -> dict[str, float]:
        """Those that exist, from the worst to the best."""
        every = ((label, self.ratio(row, ours)) for label, row in self.rows.items())
        known = ((label, ratio) for label, ratio in every if ratio is not None)
        return dict(sorted(known, key=lambda pair: pair[1]))

    def times_table(self, title: str, shapes: dict[str, str] | None = None) -> None:
        names = self.ours + self.rivals + self.asides
        table(
            f"{title}: CPU time (iterations), and speed over the fastest right peer",
            ["problem", *["n, rows"] * bool(shapes), "ratio", *names],
            (
                [
                    label,
                    *([shapes[label]] if shapes else []),
                    times(self.ratio(row, self.ours[0])),
                    *(cell(row.get(name)) for name in names),
                ]
                for label, row in self.rows.items()
            ),
        )

    def losses_table(self, title: str) -> None:
        ours = self.ours[0]

        def line(label: str, ratio: float) -> list[str]:
            row = self.rows[label]
            best = str(self.best(row))
            return [label, times(ratio), cell(row[ours]), best, cell(row[best])]

        table(
            f"{title}: where {ours} loses",
            ["problem", "ratio", ours, "to", "in"],
            (line(*pair) for pair in self.ratios(ours).items() if pair[1] < 1),
        )

    def summary(self, ours: str) -> dict[str, str]:
        ratios = self.ratios(ours)
        worst = next(iter(ratios), None)
        facts = {
            "rated": f"{len(ratios)} of {len(self.rows)}",
            "geometric mean": times(mean(ratios.values())),
            "worst": f"{times(ratios[worst])} ({worst})" if worst else "-",
            "losses": str(sum(ratio < 1 for ratio in ratios.values())),
        }
        for aside in self.asides:
            over = [speedup(row[ours], row.get(aside)) for row in self.rows.values()]
            count = len(over) - over.count(None)
            facts[f"over {aside} (where right)"] = f"{times(mean(over))} ({count})"
        return facts


def summary_table(title: str, comparisons: dict[str, Comparison]) -> None:
    lines = [
        {"set": name, "solver": ours, **comparison.summary(ours)}
        for name, comparison in comparisons.items()
        if comparison.rows
        for ours in comparison.ours
    ]
    header = list(dict.fromkeys(key for line in lines for key in line))
    table(
        f"{title}: summary of the speed over the fastest right peer",
        header,
        ([line.get(key, "-") for key in header] for line in lines),
    )


def grid_table(title: str, comparison: Comparison, cells: dict[Cell, Row]) -> None:
    ours = comparison.ours[0]
    names = dict.fromkeys(name for name, _ in cells)
    sizes = dict.fromkeys(n for _, n in cells)
    table(
        f"{title}: speed of {ours} over the fastest right peer",
        ["problem", *(f"n = {n}" for n in sizes)],
        (
            [name, *(times(comparison.ratio(cells[name, n], ours)) for n in sizes)]
            for name in names
        ),
    )


def measure_grid(
    session: Session,
    title: str,
    make: Maker,
    names: Sequence[str],
    sizes: Sequence[int],
    entrants_for: Callable[[Problem], list[Entrant]],
) -> dict[Cell, Row]:
    """Geometric means over the seeds; one wrong answer makes an entrant's cell wrong."""

    def measure(name: str, n: int) -> Row:
        runs: dict[str, list[Result]] = {}
        for seed in session.seeds_for(n):
            problem = make(name, n, seed)
            out = {who for who, each in runs.items() if each[-1].fault}
            entrants = [e for e in entrants_for(problem) if e.name not in out]
            label = f"{name} {n}, seed {seed}"
            for who, result in session.time(label, problem, entrants).items():
                runs.setdefault(who, []).append(result)
        return {who: combined(each) for who, each in runs.items()}

    return {key: measure(*key) for key in progress(title, list(product(names, sizes)))}


def compare_models(session: Session, title: str, make: Maker, names: list[str]) -> None:
    """A whole suite of generated models."""
    cells = measure_grid(
        session,
        title.lower(),
        make,
        session.chosen(names),
        session.model_sizes,
        lambda problem: lineup(session, problem),
    )
    comparison = Comparison.of_grid(lineup(session, None), cells)
    comparison.times_table(title)
    if comparison.rivals:
        grid_table(title, comparison, cells)
        comparison.losses_table(title)
        summary_table(title, {title.lower(): comparison})
