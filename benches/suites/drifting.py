"""Warm starts beside cold ones through `e04nff_`, when H, A and c change at every step."""

import ctypes
from dataclasses import dataclass, replace
from itertools import pairwise, product

import families
import install
import numpy as np
import verify
import workloads
from classify import classify
from numpy.typing import NDArray
from problem import Answer, Problem, Verdict
from race import Lane, Result
from report import cell, mean, progress, table, times
from session import Session
from solvers.native import Build, Job, Posed

States = NDArray[np.intc]  # ISTATE, with a row for each step

FEW = 0.05  # changes in a step, for each variable


@dataclass(frozen=True)
class _Pass:
    """The answers to a whole sequence. The first step is always cold, and is not timed."""

    answers: list[Answer]
    states: States

    @property
    def iterations(self) -> int:
        return round(float(np.mean([it.iterations for it in self.answers[1:]])))

    @property
    def changes(self) -> float:
        """The mean number of constraints that enter or leave the working set, or change sides."""
        held = np.where(np.isin(self.states, (1, 2, 3)), self.states, 0)
        return float((held[1:] != held[:-1]).sum(axis=1).mean())


def _solve(steps: list[Posed], states: States, repeats: int) -> float:
    run_steps = ctypes.CDLL(str(install.denseqp_driver())).run_steps
    run_steps.restype = ctypes.c_double
    jobs = (ctypes.POINTER(Job) * len(steps))(*(ctypes.pointer(it.job) for it in steps))
    return float(
        run_steps(jobs, len(steps), ctypes.c_void_p(states.ctypes.data), repeats)
    )


class _Sequence:
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        self.classified: set[int] = set()
        self.passes: dict[str, _Pass] = {}

    def _fault(self, k: int, answer: Answer) -> str | None:
        # Drift can make a problem infeasible or unbounded. A minimum proves itself, so only
        # the other verdicts need a second opinion.
        if answer.verdict == Verdict.SOLVED:
            return verify.fault(
                replace(self.problems[k], expected=Verdict.SOLVED), answer, None
            )
        if k not in self.classified:
            self.classified.add(k)
            self.problems[k] = replace(
                self.problems[k], expected=classify(self.problems[k])
            )
        return verify.fault(self.problems[k], answer, None)

    def lane(self, build: Build, start: str) -> Lane[_Pass]:
        name, first = f"{build.name} {start}", self.problems[0]
        steps = [build.pose(problem) for problem in self.problems]
        if start == "warm":
            for last, step in pairwise(steps):
                step.job.x0 = last.job.x
        states = np.zeros((len(steps) + 1, first.bl.size), dtype=np.intc)
        pending = build.options_for(first, None)

        def trial(repeats: int) -> tuple[float, _Pass]:
            if pending:
                build.set_options(pending)
                pending.clear()
                _solve(steps[:1], states, 1)
                build.set_options([f"{start} Start"])
            seconds = _solve(steps[1:], states[1:], repeats) / repeats
            return seconds, _Pass([step.answer() for step in steps], states[1:])

        def judge(done: _Pass) -> str | None:
            self.passes[name] = done
            faults = (self._fault(k, answer) for k, answer in enumerate(done.answers))
            return next((f"step {k}: {it}" for k, it in enumerate(faults) if it), None)

        return Lane(build.entrant(name), trial, judge)


@dataclass(frozen=True)
class _Row:
    """One build on one sequence, with the times of a mean step."""

    cold: Result
    warm: Result
    changes: float | None
    variables: int
    without_minimum: int

    @property
    def ratio(self) -> float | None:
        failed = self.cold.fault or self.warm.fault
        return None if failed else self.warm.seconds / self.cold.seconds

    @property
    def has_few_changes(self) -> bool:
        return self.changes is not None and self.changes <= max(1, FEW * self.variables)


def _measure(session: Session, name: str, n: int) -> dict[str, _Row]:
    """One seed is enough, since the steps already average."""
    seed = session.seeds[0]
    make = workloads.make if name in workloads.WORKLOADS else families.make
    sequence = _Sequence(workloads.drifting(make(name, n, seed), seed))
    field = [sequence.lane(*pair) for pair in product(session.builds, ("cold", "warm"))]
    timed = sequence.problems[1:]
    results = {
        who: replace(result, seconds=result.seconds / len(timed))
        for who, result in session.race(f"drifting {name} {n}", field).items()
    }
    without_minimum = sum(it.expected != Verdict.SOLVED for it in sequence.problems[1:])

    def row(build: str) -> _Row:
        warm = sequence.passes.get(f"{build} warm")
        starts = (results[f"{build} cold"], results[f"{build} warm"])
        return _Row(
            *starts, warm.changes if warm else None, timed[0].c.size, without_minimum
        )

    return {build.name: row(build.name) for build in session.builds}


def _summary(rows: dict[str, _Row]) -> list[str]:
    known = {label: row.ratio for label, row in rows.items() if row.ratio is not None}
    worst = max(known, key=lambda label: known[label], default=None)
    return [
        f"{len(known)} of {len(rows)}",
        times(mean(known.values())),
        f"{times(known[worst])} ({worst})" if worst else "-",
        str(sum(ratio > 1 for ratio in known.values())),
    ]


def run(session: Session) -> None:
    convex = [family for family in session.families if family in families.CONVEX]
    keys = list(
        product(session.chosen([*workloads.WORKLOADS, *convex]), session.model_sizes)
    )
    install.denseqp_driver()  # or each trial's process would compile it
    cells = {
        f"{name} {n}": _measure(session, name, n)
        for name, n in progress("drifting", keys)
    }
    summary = []
    for build in (build.name for build in session.builds):
        rows = {label: each[build] for label, each in cells.items()}
        table(
            f"Drifting, {build}: CPU time of a step (iterations), and warm time over cold",
            [
                "sequence",
                "warm over cold",
                "warm",
                "cold",
                "changes a step",
                "steps with no minimum",
            ],
            (
                [
                    *(label, times(row.ratio), cell(row.warm), cell(row.cold)),
                    "-" if row.changes is None else f"{row.changes:.1f}",
                    str(row.without_minimum or ""),
                ]
                for label, row in rows.items()
            ),
        )
        few = {label: row for label, row in rows.items() if row.has_few_changes}
        for title, group in (("all", rows), ("with few changes", few)):
            summary += [[title, build, *_summary(group)]] if group else []
    header = ["sequences", "solver", "rated", "geometric mean", "worst", "slower warm"]
    table("Drifting: summary of warm time over cold", header, summary)
