"""denseqp alone on neighbouring problems: a small change should not cost much time."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product, starmap

import families
import neighbours
import numpy as np
import workloads
from modelling import bounds_as_rows
from problem import Problem
from race import Result, lanes
from report import cell, table, times
from session import Session
from solvers.native import Build

BOUNDED_FAMILIES = ("box", "portfolio", "mpc", "svm", "equality", "lp")
BOUNDED_WORKLOADS = ("turnover", "short_history", "rbf_svm")
ROWS_PER_VARIABLE = 2 ** np.arange(-2, 5.1, 0.5)
LARGEST_TALL = 130  # with 32 rows a variable, larger ones would take most of the run
SUSPECTS = 2  # steps of the ladder that are searched for a cliff
FIT_POINTS = (2000, 20_000)


@dataclass(frozen=True)
class _Pair:
    label: str
    changed: Result
    neighbour: Result

    @property
    def ratio(self) -> float | None:
        failed = self.changed.fault or self.neighbour.fault
        return None if failed else self.changed.seconds / self.neighbour.seconds


@dataclass(frozen=True)
class _Bench:
    session: Session
    build: Build

    @property
    def seed(self) -> int:
        return self.session.seeds[0]

    def time(
        self, label: str, problems: dict[str, Problem], share: float = 1
    ) -> list[Result]:
        """Interleaved, each with a `share` of the usual budget."""
        field = [
            lane
            for name, problem in problems.items()
            for lane in lanes(
                problem, [self.build.entrant(f"{self.build.name} with {name}")]
            )
        ]
        limits = replace(self.session.limits, budget=share * self.session.limits.budget)
        return list(self.session.race(label, field, limits).values())


def _singular(n: int, seed: int) -> dict[str, Problem]:
    """Packages for inverse kinematics pass the limits as rows."""
    tight, loose = (
        neighbours.inverse_kinematics(n, seed, error) for error in (0.05, 0.005)
    )
    return {
        "J'J, tight bounds": tight,
        "J'J, loose bounds": loose,
        "J'J, tight rows": bounds_as_rows(tight),
        "J'J, loose rows": bounds_as_rows(loose),
        "lp": families.make("lp", n, seed),
    }


def _ridge(bench: _Bench) -> Iterator[_Pair]:
    problems = (
        (name, n, plain)
        for n in bench.session.model_sizes
        for name, plain in _singular(n, bench.seed).items()
    )
    for name, n, plain in problems:
        ridges = {
            f"a ridge of {r}": neighbours.with_ridge(plain, r) for r in (1e-12, 0, 1e-3)
        }
        tiny, none, large = bench.time(f"{name} {n}", ridges)
        yield _Pair(f"{name} {n}, over none", tiny, none)
        yield _Pair(f"{name} {n}, over 1e-3", tiny, large)


def _bounds(bench: _Bench) -> Iterator[_Pair]:
    for name, n in product(
        BOUNDED_FAMILIES + BOUNDED_WORKLOADS, bench.session.model_sizes
    ):
        make = families.make if name in BOUNDED_FAMILIES else workloads.make
        problem, label = make(name, n, bench.seed), f"{name} {n}"
        forms = {"bounds as rows": bounds_as_rows(problem), "bounds": problem}
        yield _Pair(label, *bench.time(label, forms))


def _jump(first: Result, second: Result) -> float:
    """A fault is the greatest jump, so that the search ends on it."""
    if first.fault or second.fault:
        return 0.0 if first.fault and second.fault else math.inf
    return abs(math.log(first.seconds / second.seconds))


def _steepest_row(bench: _Bench, kind: str, n: int) -> Iterator[_Pair]:
    """Pairs at fixed counts would miss a threshold, so the steepest steps are bisected."""

    def time(*counts: int, share: float = 0.1) -> list[Result]:
        problems = {
            f"{m} rows": neighbours.with_rows(kind, n, m, bench.seed) for m in counts
        }
        return bench.time(f"{kind} {n}", problems, share)

    ladder = sorted({round(n * rows) for rows in ROWS_PER_VARIABLE})
    jumps = dict(
        zip(pairwise(ladder), starmap(_jump, pairwise(time(*ladder))), strict=True)
    )
    for low, high in sorted(sorted(jumps, key=lambda step: jumps[step])[-SUSPECTS:]):
        while high - low > 1:
            middle = (low + high) // 2
            below, above = starmap(_jump, pairwise(time(low, middle, high)))
            low, high = (low, middle) if below > above else (middle, high)
        results = dict(zip((low, high), time(low, high, share=1), strict=True))
        fast, slow = sorted(results, key=lambda m: results[m].seconds)
        yield _Pair(
            f"{kind} {n}, {slow} rows over {fast}", results[slow], results[fast]
        )


def _rows(bench: _Bench) -> Iterator[_Pair]:
    sizes = [n for n in bench.session.model_sizes if n <= LARGEST_TALL]
    for kind, n in product(neighbours.RANKS, sizes):
        yield from _steepest_row(bench, kind, n)


def _points(bench: _Bench) -> Iterator[_Pair]:
    few, many = (points // (10 if bench.session.quick else 1) for points in FIT_POINTS)
    fits = {f"{k} points": neighbours.minimax_fit(k, bench.seed) for k in (many, few)}
    yield _Pair(f"{many} points over {few}", *bench.time("minimax_fit", fits))


CLIFFS: dict[str, tuple[str, Callable[[_Bench], Iterator[_Pair]]]] = {
    "ridge": ("a ridge of 1e-12", _ridge),
    "bounds_as_rows": ("bounds written as rows", _bounds),
    "one_row": ("one row more or less", _rows),
    "minimax_fit": ("ten times the points of a minimax fit", _points),
}


def run(session: Session) -> None:
    summary = []
    for name, build in product(session.chosen(CLIFFS), session.builds):
        title, measure = CLIFFS[name]
        print(f"cliffs: {name}", file=sys.stderr, flush=True)
        pairs = list(measure(_Bench(session, build)))
        table(
            f"Cliffs, {build.name}: CPU time (iterations) with {title}, over its neighbour's",
            ["pair", "ratio", "changed", "neighbour"],
            (
                [it.label, times(it.ratio), cell(it.changed), cell(it.neighbour)]
                for it in pairs
            ),
        )
        if pairs:
            worst = max(pairs, key=lambda pair: pair.ratio or math.inf)
            summary.append([title, build.name, times(worst.ratio), worst.label])
    table("Cliffs: the worst ratios", ["change", "solver", "ratio", "pair"], summary)
