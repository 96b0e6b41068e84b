"""Makes solves of every kind, and prints the status and the x of each. test_dumps.py runs it."""

import json
import sys

import numpy as np

import denseqp


def any_problem(rng):
    n = int(rng.choice([1, 2, 5, 9, 20, 45, 100]))
    m = int(rng.choice([0, 1, 3, n, 2 * n]))

    def laid_out(matrix):
        return np.asarray(matrix, order=rng.choice(["C", "F"]))

    F = rng.normal(size=(rng.choice([1, n, 2 * n]), n))
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < rng.choice([1, 2 / n]))
    H = F.T @ F - rng.choice([0, 0, 1]) * np.eye(n)
    problem = [
        {},
        {"H": laid_out(H)},
        {"H": laid_out(H + np.eye(n))},
        {"H": lambda x: F.T @ (F @ x)},
        {"F": laid_out(F), "b": rng.normal(size=len(F))},
    ][rng.integers(5)]
    middle = A @ rng.random(n) + rng.choice([0, 0, 3]) * rng.normal(size=m)
    problem |= {
        "c": rng.normal(size=n),
        "A": laid_out(A),
        "row_lower": middle - rng.choice([0, 1, np.inf], size=m),
        "row_upper": middle + rng.choice([0, 1], size=m),
        "lower": rng.choice([0, -1, -np.inf]),
        "upper": rng.choice([1, np.inf]),
    }
    extras = {
        "x0": rng.normal(size=n),
        "states0": rng.integers(3, size=n + m),
        "row_l1": 2.0,
        "row_l2": rng.choice([1, np.inf], size=m),
        "method": "primal",
        "iteration_limit": 3,
        "feasibility_tolerance": 1e-6,
    }
    return problem | {name: it for name, it in extras.items() if rng.random() < 0.2}


def main(seed, count):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        problem = any_problem(rng)
        solver = denseqp.Solver(**problem)
        for result in (
            denseqp.solve(**problem),
            solver.solve(),
            solver.solve(A=problem["A"] * 1.01),
            solver.solve(A=problem["A"], x0=np.ones(len(problem["c"]))),
        ):
            print(json.dumps([result.status, result.x.tolist()]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
