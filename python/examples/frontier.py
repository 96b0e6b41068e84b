"""Trace the efficient frontier of a long-only portfolio by re-solving, and plot it.

python frontier.py [frontier.png]
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import denseqp

ASSETS = 60


def main(path: str) -> None:
    rng = np.random.default_rng(1)
    loadings = rng.normal([0.14, 0, 0], 0.05, (ASSETS, 3))
    covariance = loadings @ loadings.T + np.diag(rng.uniform(0.1, 0.25, ASSETS) ** 2)
    returns = 0.02 + 0.3 * loadings[:, 0] + rng.normal(0, 0.01, ASSETS)

    # The weights sum to one; the second row is the expected return.
    rows = np.vstack([np.ones(ASSETS), returns])
    solver = denseqp.Solver(covariance, A=rows, lower=0, row_upper=[1, None])
    safest = solver.solve(row_lower=[1, None])
    targets, risks = np.linspace(safest.ax[1], returns.max(), 50), []
    for target in targets:
        result = solver.solve(row_lower=[1, target])
        if not result.success:
            sys.exit(f"a return of {target:.4f}: {result.message}")
        risks.append(np.sqrt(2 * result.objective))
        print(
            f"return {target:.6f}  risk {risks[-1]:.6f}  iterations {result.iterations}"
        )

    figure = Figure(layout="tight")
    axes = figure.subplots()
    axes.plot(risks, targets, label="efficient frontier")
    axes.scatter(
        np.sqrt(covariance.diagonal()), returns, s=12, c="gray", label="assets"
    )
    axes.set(xlabel="standard deviation", ylabel="expected return")
    axes.legend()
    figure.savefig(path)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "frontier.png")
