"""Time several solvers on one problem, interleaved, and verify every answer.

Each solver runs in a child process, so that a crash or a hang costs only its own result.
"""

import ctypes
import math
import multiprocessing
import os
import random
import resource
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Generic, Protocol, TypeVar

import verify
from problem import Answer, Problem

# Solves a prepared problem so many times; returns the CPU seconds of one solve, and its answer.
Trial = Callable[[int], tuple[float, Answer]]

BATCH_SECONDS = (
    3e-4  # long enough for reading the clock, and cold caches, not to matter
)
LEAST_ROUNDS = 3
FAR_BEHIND = 3  # a peer this many times slower than another cannot catch up


@dataclass(frozen=True)
class Entrant:
    """A solver. `prepare` gives a trial for each of its configurations; the best one counts.

    Its second argument is the absolute tolerance to ask for, or None when only time matters.
    """

    name: str
    prepare: Callable[[Problem, float | None], list[Trial]]
    is_peer: bool = True
    is_aside: bool = False  # a peer that is shown, but never counts as the best one

    @property
    def is_rival(self) -> bool:
        return self.is_peer and not self.is_aside


class _Counted(Protocol):
    @property
    def iterations(self) -> int: ...


Outcome = TypeVar("Outcome", bound=_Counted)


@dataclass(frozen=True)
class Lane(Generic[Outcome]):
    """A trial, and the judge who says what is wrong with its outcome."""

    entrant: Entrant
    trial: Callable[[int], tuple[float, Outcome]]
    judge: Callable[[Outcome], str | None]


@dataclass(frozen=True)
class Limits:
    """In CPU seconds."""

    budget: float  # of repeated solves, for each entrant
    solve: float  # of one solve
    beaten: float  # of one solve by a peer, once another peer has been right


@dataclass
class Result:
    seconds: float = math.inf
    iterations: int = 0
    peak_bytes: int = 0
    fault: str | None = None
    timed_out: bool = False


def _peak_bytes() -> int:
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _serve(lane: Lane[Any], pipe: Connection, parents_end: Connection) -> None:
    parents_end.close()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    before = _peak_bytes()
    while True:
        repeats, limit = pipe.recv()
        signal.setitimer(signal.ITIMER_PROF, limit)
        pipe.send((*lane.trial(repeats), _peak_bytes() - before))


class _Runner:
    """One configuration of one entrant, in its own process."""

    def __init__(self, lane: Lane[Any]):
        self.entrant, self.judge = lane.entrant, lane.judge
        self.result, self.rounds, self.spent = Result(), 0, 0.0
        self.pipe, other = multiprocessing.Pipe()
        fork = multiprocessing.get_context("fork")
        self.child = fork.Process(
            target=_serve, args=(lane, other, self.pipe), daemon=True
        )
        self.child.start()
        other.close()

    def sample(self, limit: float) -> None:
        result = self.result
        repeats = max(1, int(BATCH_SECONDS / result.seconds))
        self.pipe.send((repeats, limit))
        try:
            seconds, answer, peak = self.pipe.recv()
        except EOFError:
            self.child.join()
            timed_out = self.child.exitcode == -signal.SIGPROF
            reason = f"stopped after {limit:.2g} s" if timed_out else "crashed"
            self.result = Result(fault=reason, timed_out=timed_out)
            return
        if fault := self.judge(answer):
            self.result = Result(iterations=answer.iterations, fault=fault)
            return
        if seconds <= 0:  # in a virtual machine, the thread's clock can stand still
            self.spent += BATCH_SECONDS
            return
        peak = result.peak_bytes if self.rounds else peak
        self.result = Result(min(result.seconds, seconds), answer.iterations, peak)
        self.rounds += 1
        self.spent += max(seconds * repeats, BATCH_SECONDS)

    def wants_more(self, budget: float, best_peer: float) -> bool:
        if self.result.fault or budget == 0:
            return False
        if self.entrant.is_peer and self.result.seconds > FAR_BEHIND * best_peer:
            budget /= 5
        return self.spent < budget or (
            self.rounds < LEAST_ROUNDS and self.spent < 30 * budget
        )


@contextmanager
def _on_one_processor() -> Iterator[None]:
    """Processors differ in load and clock rate, so all the entrants share the current one."""
    if sys.platform != "linux":
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {ctypes.CDLL(None).sched_getcpu()})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def lanes(
    problem: Problem, entrants: list[Entrant], tolerance: float | None = None
) -> list[Lane[Answer]]:
    """One for each configuration of each entrant that applies to `problem`."""
    judge = partial(verify.fault, problem, tolerance=tolerance)
    return [
        Lane(entrant, trial, judge)
        for entrant in entrants
        for trial in entrant.prepare(problem, tolerance)
    ]


@_on_one_processor()
def race(field: list[Lane[Outcome]], limits: Limits) -> dict[str, Result]:
    """The least time under each entrant's name; infinite if it was wrong."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)  # or a child could reuse free pages unseen by its peak memory
    runners: list[_Runner] = []
    shuffler = random.Random(0)

    def best_peer() -> float:
        return min(
            (r.result.seconds for r in runners if r.entrant.is_rival), default=math.inf
        )

    try:
        for lane in field:
            beaten = (
                max(limits.beaten, FAR_BEHIND * best_peer())
                if lane.entrant.is_peer
                else math.inf
            )
            runners.append(_Runner(lane))
            runners[-1].sample(min(limits.solve, beaten))
        while pending := [
            r for r in runners if r.wants_more(limits.budget, best_peer())
        ]:
            # In a fixed order, whoever follows the heaviest peer always meets cold caches.
            shuffler.shuffle(pending)
            for runner in pending:
                runner.sample(2 * limits.solve)
    finally:
        for runner in runners:
            runner.child.kill()
            runner.child.join()

    results: dict[str, Result] = {}
    for runner in runners:
        name = runner.entrant.name
        if name not in results or runner.result.seconds < results[name].seconds:
            results[name] = runner.result
    return results
