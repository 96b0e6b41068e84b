"""Soft rows beside slack variables in cold solves, and beside DAQP's soft constraints in a control loop."""

from collections.abc import Callable
from functools import partial
from itertools import product

import families
import numpy as np
import verify
from problem import Answer, Problem
from race import Entrant, Lane, Result
from report import cell, combined, mean, progress, speedup, table, times
from session import Session
from soft_models import MODELS, regulator, with_slacks
from solvers import sequences

LARGEST = 130  # with its slacks, a model has up to eleven times as many variables
# DAQP needs a positive l2.
WEIGHTS = {"l2": (0.0, 1e3), "both": (1e2, 1e3), "heavy": (0.0, 1e6)}
LOOPS: dict[str, Callable[..., list[Problem]]] = {
    "tracker": families.mpc_sequence,
    "regulator": regulator,
}


def _lane(name: str, driver: sequences.Driver, problem: Problem) -> Lane[Answer]:
    def trial(repeats: int) -> tuple[float, Answer]:
        seconds, answers = driver.prepare([problem] * repeats, first=0)()
        return seconds, answers[-1]

    judge = partial(verify.fault, problem, tolerance=None)
    return Lane(Entrant(name, lambda *_: [], is_peer=False), trial, judge)


def _table(
    title: str, others: list[str], runs: dict[str, list[dict[str, Result]]]
) -> None:
    rows, ratios = [], []
    for label, seeds in runs.items():
        results = {name: combined([it[name] for it in seeds]) for name in seeds[0]}
        ratios.append([speedup(results["soft"], results.get(name)) for name in others])
        rows.append(
            [
                label,
                *map(times, ratios[-1]),
                *(cell(results.get(it)) for it in ("soft", *others)),
            ]
        )
    means = [
        [
            "mean",
            *(times(mean(it)) for it in zip(*ratios, strict=True)),
            "",
            *[""] * len(others),
        ]
    ]
    table(
        title,
        ["problem", *(f"over {it}" for it in others), "soft", *others],
        rows + means * bool(rows),
    )


def _cold(session: Session) -> None:
    driver, runs = sequences.ours(session.library, sequences.COLD), {}
    sizes = [n for n in session.model_sizes if n <= LARGEST]
    for name, n in progress("soft", list(product(session.chosen(MODELS), sizes))):
        problems = [
            MODELS[name](np.random.default_rng(seed), n) for seed in session.seeds
        ]
        runs[f"{name} {n}"] = [
            session.race(
                f"{name} {n}",
                [_lane("soft", driver, it), _lane("slacks", driver, with_slacks(it))],
            )
            for it in problems
        ]
    _table(
        "Soft rows: CPU time of a cold solve (iterations), and speed", ["slacks"], runs
    )


def _loop(session: Session, loop: str) -> None:
    driver = sequences.ours(session.library, sequences.FACTORS)
    peers = sequences.daqp() if session.named("DAQP") else []
    runs: dict[str, list[dict[str, Result]]] = {}
    sizes = [n for n in session.sizes if n <= LARGEST]
    for name, n, seed in progress(loop, list(product(WEIGHTS, sizes, session.seeds))):
        steps = LOOPS[loop](n, seed, driver.minimizer, weights=WEIGHTS[name])
        field = [
            ("soft", driver, steps),
            ("slacks", driver, list(map(with_slacks, steps))),
        ]
        results = sequences.measure(
            field + [("DAQP", it, steps) for it in peers], session.limits.budget
        )
        runs.setdefault(f"{name} {n}", []).append(results)
        session.failures += [
            f"{it} on {name} {n}: {results[it].fault}"
            for it, _, _ in field
            if results[it].fault
        ]
    _table(
        f"Soft limits in the {loop}: CPU time of a control step (iterations), and speed",
        ["DAQP", "slacks"],
        runs,
    )


def run(session: Session) -> None:
    _cold(session)
    for loop in session.chosen(LOOPS):
        _loop(session, loop)
