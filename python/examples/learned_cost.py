"""Learn what some power plants cost to run from how they were dispatched, by gradient descent.

Each plant's cost is `price * x + x**2 / 2`, and together they meet a demand at the least cost.
"""

import numpy as np

import denseqp

PLANTS, CAPACITY, RATE = 5, 4.0, 1.0


def main() -> None:
    true_prices, demands = (
        np.array([-1.5, 0.4, 1.1, -0.7, 0.7]),
        np.linspace(2.1, 17.3, 12),
    )
    solver = denseqp.Solver(
        np.eye(PLANTS), A=np.ones((1, PLANTS)), lower=0, upper=CAPACITY
    )
    observed = [
        solver.solve(c=true_prices, row_lower=it, row_upper=it).x for it in demands
    ]

    prices = np.zeros(PLANTS)
    for epoch in range(41):
        loss, gradient = 0.0, np.zeros(PLANTS)
        for demand, seen in zip(demands, observed, strict=True):
            miss = solver.solve(c=prices, row_lower=demand, row_upper=demand).x - seen
            loss += float(miss @ miss) / 2
            gradient += solver.vjp(miss)["c"]
        prices -= RATE * gradient / len(demands)
        if epoch % 10 == 0:
            print(f"epoch {epoch:2}  loss {loss:.2e}")
    # A price that is added to all changes no dispatch. These sum to zero, as the true ones do.
    print("prices", *prices.round(4))


if __name__ == "__main__":
    main()
