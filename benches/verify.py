"""Judge an answer from the problem's data alone."""

from typing import NamedTuple

import numpy as np
from problem import INF, Answer, Array, Problem, Verdict

# What the peers are asked for when they are timed, and what every timed answer must meet.
REQUESTED = 1e-6
ACCEPTED = 2e-6


class Residuals(NamedTuple):
    primal: float
    dual: float
    gap: float


def _largest(*vectors: Array) -> float:
    return float(np.max(np.concatenate(vectors), initial=0.0))


def residuals(problem: Problem, answer: Answer) -> tuple[Residuals, Residuals]:
    """qpbenchmark's absolute residuals, and the sizes of their terms.

    A multiplier that points at a missing bound is dropped, so it shows in the dual residual.
    """
    x, n = answer.x, answer.x.size
    bound = np.where(answer.y > 0, problem.bl, problem.bu)
    y = np.where(abs(bound) < INF, answer.y, 0.0)
    value, hx = np.concatenate([x, problem.A @ x]), problem.H @ x
    force = y[:n] + problem.A.T @ y[n:]
    violation = np.maximum(np.maximum(problem.bl - value, value - problem.bu), 0)
    terms, excess = np.array([x @ hx, problem.c @ x, -bound @ y]), np.zeros(0)
    if problem.weights is not None:
        soft = np.flatnonzero(np.isfinite(problem.weights).all(axis=0))
        (l1, l2), v = problem.weights[:, soft], violation[n + soft]
        # The dual pays for a multiplier above l1, and without l2 admits none.
        beyond = np.maximum(abs(y[n + soft]) - l1, 0)
        conjugate = (beyond[l2 > 0] ** 2 / l2[l2 > 0]).sum() / 2
        terms, excess = np.r_[terms, l1 @ v + l2 @ v**2 / 2, conjugate], beyond[l2 == 0]
        violation[n + soft] = 0
    errors = Residuals(
        _largest(violation),
        _largest(abs(hx + problem.c - force), excess),
        abs(float(terms.sum())),
    )
    gradient = _largest(abs(hx), abs(problem.c), abs(force))
    return errors, Residuals(_largest(abs(value)), gradient, _largest(abs(terms)))


def fault(problem: Problem, answer: Answer, tolerance: float | None) -> str | None:
    """What is wrong at an absolute `tolerance`, or with none, at ACCEPTED of 1 + the terms."""
    if answer.verdict != problem.expected:
        return f"reported {answer.verdict.name}, not {problem.expected.name}".lower()
    if problem.expected != Verdict.SOLVED:
        return None
    if not (np.isfinite(answer.x).all() and np.isfinite(answer.y).all()):
        return "not finite"
    errors, sizes = residuals(problem, answer)
    misses = [
        f"{name} {error:.1e} (terms {size:.0e})"
        for name, error, size in zip(Residuals._fields, errors, sizes, strict=True)
        if not error <= (tolerance or ACCEPTED * (1 + size))
    ]
    return ", ".join(misses) or None
