"""What the command line asked for, as the suites see it."""

from dataclasses import dataclass, field
from pathlib import Path

from problem import Problem
from race import Entrant, Limits, Result, race

LARGE = 500  # such problems vary little, and take most of the run


@dataclass
class Session:
    ours: list[Entrant]  # the first is the one that the summaries are about
    peers: list[Entrant]
    limits: Limits
    families: list[str]
    sizes: list[int]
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

    def entrants(self, *peers: str) -> list[Entrant]:
        """Ours, and those of the named peers that were not left out."""
        return self.ours + [peer for peer in self.peers if peer.name in peers]

    def time(
        self,
        label: str,
        problem: Problem,
        entrants: list[Entrant],
        limits: Limits | None = None,
    ) -> dict[str, Result]:
        """A race, in which a wrong answer of ours fails the run."""
        results = race(problem, entrants, limits or self.limits)
        for name in (entrant.name for entrant in entrants if not entrant.is_peer):
            if results[name].fault and not results[name].timed_out:
                self.failures.append(f"{name} on {label}: {results[name].fault}")
        return results
