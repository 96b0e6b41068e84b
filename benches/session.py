"""What the command line asked for, as the suites see it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from problem import Problem
from race import Entrant, Lane, Limits, Outcome, Result, lanes, race
from solvers.native import Build

LARGE = 500  # such problems vary little, and take most of the run


@dataclass
class Session:
    ours: list[Entrant]  # the first is the one that the summaries are about
    builds: list[Build]  # that one, and the baseline if there is one
    peers: list[Entrant]
    limits: Limits
    families: list[str]
    sizes: list[int]
    model_sizes: list[int]
    seeds: list[int]
    quick: bool
    public: Path | None
    sets: list[str]
    problems: list[str] | None
    plot: Path | None
    library: Path
    options: list[str]
    failures: list[str] = field(default_factory=list)

    def seeds_for(self, n: int) -> list[int]:
        return self.seeds[: 1 if n >= LARGE else None]

    def chosen(self, names: Iterable[str]) -> list[str]:
        """Those of `names` that --problems does not leave out."""
        return [name for name in names if not self.problems or name in self.problems]

    def named(self, *peers: str) -> list[Entrant]:
        """Those of the named peers that were not left out."""
        return [peer for peer in self.peers if peer.name in peers]

    def entrants(self, *peers: str) -> list[Entrant]:
        return self.ours + self.named(*peers)

    def time(
        self,
        label: str,
        problem: Problem,
        entrants: list[Entrant],
        limits: Limits | None = None,
    ) -> dict[str, Result]:
        return self.race(label, lanes(problem, entrants), limits)

    def race(
        self, label: str, field: list[Lane[Outcome]], limits: Limits | None = None
    ) -> dict[str, Result]:
        """A race, in which a wrong answer of ours fails the run."""
        results = race(field, limits or self.limits)
        for name in (lane.entrant.name for lane in field if not lane.entrant.is_peer):
            if results[name].fault and not results[name].timed_out:
                self.failures.append(f"{name} on {label}: {results[name].fault}")
        return results
