"""Markdown tables on standard output, and progress on standard error."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import geometric_mean
from typing import TypeVar

from race import Result

Item = TypeVar("Item")


def progress(title: str, items: Sequence[Item]) -> Iterator[Item]:
    """Yields `items`, showing each on one line of a terminal, or about ten of them in a log."""
    live = sys.stderr.isatty()
    for done, item in enumerate(items):
        line = f"{title} {done + 1}/{len(items)}: {item}"
        if live:
            print(f"\r\033[K{line}", end="", file=sys.stderr, flush=True)
        elif done % max(5, len(items) // 10) == 0:
            print(line, file=sys.stderr, flush=True)
        yield item
    print("\r\033[K" * live, end="", file=sys.stderr, flush=True)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Aligned, so that it reads well unrendered too. A table without rows is left out."""
    lines = [header, *rows]
    if len(lines) == 1:
        return
    first, *rest = (max(3, *map(len, column)) for column in zip(*lines, strict=True))
    lines.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in rest)])
    print(f"\n### {title}\n")
    for label, *cells in lines:
        print(
            "|",
            " | ".join([label.ljust(first), *map(str.rjust, cells, rest)]),
            "|",
            flush=True,
        )


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return (
        f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}" if value > 0 else "0"
    )


def duration(seconds: float) -> str:
    unit, size = next(
        u
        for u in (("s", 1), ("ms", 1e-3), ("µs", 1e-6))
        if seconds >= u[1] or u[1] < 1e-3
    )
    return f"{figure(seconds / size)} {unit}"


def combined(runs: Sequence[Result]) -> Result:
    """The geometric mean of the times, with any fault among them."""
    return replace(
        next((run for run in runs if run.fault), runs[0]),
        seconds=geometric_mean(run.seconds for run in runs),
        iterations=round(sum(run.iterations for run in runs) / len(runs)),
    )


def cell(result: Result | None) -> str:
    """A time with its iterations, or why there is none."""
    if result is None:
        return "-"
    if result.fault:
        return "slow" if result.timed_out else "wrong"
    return f"{duration(result.seconds)} ({result.iterations})"


def speedup(ours: Result | None, theirs: Result | None) -> float | None:
    """Zero if our answer was wrong; None if there is no right answer to compare with."""
    if ours is None or theirs is None or theirs.fault:
        return None
    return theirs.seconds / ours.seconds


def mean(ratios: Iterable[float | None]) -> float | None:
    """The geometric mean of the ratios that exist."""
    known = [ratio for ratio in ratios if ratio is not None]
    return (geometric_mean(known) if all(known) else 0.0) if known else None


def times(ratio: float | None) -> str:
    return "-" if ratio is None else f"{figure(ratio)}x"
