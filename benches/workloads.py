"""Seeded generators of problems as practitioners pose them.

A model has about the n variables that are asked for; its structure decides the exact number.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from modelling import Numbers, assemble, block_diagonal, monthly_returns, runs
from numpy.random import Generator
from problem import INF, Array, Problem, Verdict

GRAVITY = 9.81


def _cross(r: Array) -> Array:
    return np.array([[0, -r[2], r[1]], [r[2], 0, -r[0]], [-r[1], r[0], 0]])


def _pyramids(contacts: int, friction: float) -> Numbers:
    """Four rows for each force, at most zero inside its friction pyramid."""
    faces = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
    return np.kron(np.eye(contacts), np.c_[faces, np.full(4, -friction)])


def _wbc(rng: Generator, n: int) -> Problem:
    """Whole-body control: accelerations, forces and torques, tied by the dynamics.

    Only the tasks and the forces have a cost, so H is semidefinite.
    """
    contacts = max(1, n // 20)
    forces = 3 * contacts
    base = 6 if n >= 24 else 3
    dofs = (n - forces + base) // 2
    joints = dofs - base
    links = rng.standard_normal((dofs, 2 * dofs)) / np.sqrt(2 * dofs)
    scale = np.sqrt(np.r_[np.full(base, 30.0), np.logspace(0, -2, joints)])
    mass = scale[:, None] * (links @ links.T) * scale
    jacobian = np.zeros((forces, dofs))
    for k, limb in enumerate(np.array_split(np.arange(base, dofs), contacts)):
        lever = _cross(np.r_[rng.uniform(-0.3, 0.3, 2), -0.5])
        jacobian[3 * k : 3 * k + 3, :base] = np.c_[np.eye(3), -lever][:, :base]
        jacobian[3 * k : 3 * k + 3, limb] = rng.normal(0, 0.25, (3, len(limb)))
    standing = np.tile([0, 0, 30 * GRAVITY / contacts], contacts)
    holding = rng.normal(0, 5, joints)
    actuation = np.eye(dofs, joints, -base)
    bias = jacobian.T @ standing + actuation @ holding
    tasks = np.vstack([np.eye(base, dofs), rng.normal(0, 0.3, (dofs // 3, dofs))])
    posture = 1e-2 * np.eye(dofs)
    h = block_diagonal(
        tasks.T @ tasks + posture, 1e-4 * np.eye(forces), np.zeros((joints, joints))
    )
    c = np.r_[-tasks.T @ rng.normal(0, 8, len(tasks)), np.zeros(forces + joints)]
    upper = np.r_[np.full(dofs + forces, INF), abs(holding) + 10]
    cones = np.zeros((4 * contacts, len(c)))
    cones[:, dofs : dofs + forces] = _pyramids(contacts, 0.5)
    return assemble(
        h,
        c,
        (-upper, upper),
        (np.c_[mass, -jacobian.T, -actuation], -bias, -bias),
        (np.c_[jacobian, np.zeros((forces, forces + joints))], 0, 0),
        (cones, -INF, 0),
    )


def _quadruped(rng: Generator, n: int) -> Problem:
    """Convex MPC of a trotting rigid body (Di Carlo et al., 2018), condensed.

    As in their code, every limit is a row, and a swinging foot has 0 <= fz <= 0.
    """
    horizon, step, mass = max(1, n // 12), 0.03, 9.0
    feet = np.array([[x, y, -0.29] for x in (0.19, -0.19) for y in (0.11, -0.11)])
    feet += rng.normal(0, 0.02, (4, 3))
    rates = np.zeros((13, 13))
    rates[:6, 6:12], rates[11, 12] = np.eye(6), -GRAVITY
    inverse_inertia = np.diag(1 / np.array([0.07, 0.26, 0.242]))
    push = np.zeros((13, 12))
    push[6:9] = np.hstack([inverse_inertia @ _cross(foot) for foot in feet])
    push[9:12] = np.tile(np.eye(3), 4) / mass
    dynamics = np.eye(13) + step * rates + step**2 / 2 * rates @ rates
    control = step * (np.eye(13) + step / 2 * rates) @ push
    weights = np.array([0.25, 0.25, 10, 2, 2, 50, 0, 0, 0.3, 0.2, 0.2, 0.1, 0])
    state = np.r_[rng.normal(0, 0.03, 6), rng.normal(0, 0.3, 6), 1]
    forced = np.zeros((13, 12 * horizon))
    h, c = 4e-5 * np.eye(12 * horizon), np.zeros(12 * horizon)
    for k in range(horizon):
        state, forced = dynamics @ state, dynamics @ forced
        forced[:, 12 * k : 12 * k + 12] = control
        target = np.zeros(13)
        target[3], target[9] = 0.8 * step * (k + 1), 0.8
        h += forced.T @ (weights[:, None] * forced)
        c += forced.T @ (weights * (state - target))
    phase = (np.arange(horizon)[:, None] + rng.integers(10)) // 5 % 2
    stance = (phase == np.array([0, 1, 1, 0])).ravel()
    return assemble(
        h,
        c,
        (-INF, INF),
        (_pyramids(4 * horizon, 0.4), -INF, 0),
        (np.kron(np.eye(4 * horizon), [0, 0, 1]), 0, 120.0 * stance),
    )


def _chain(masses: int) -> tuple[Array, Array]:
    """The dynamics of masses on springs, each with a force, over 0.3 s."""
    step, eye = 0.3, np.eye(masses)
    springs = 2 * eye - np.eye(masses, k=1) - np.eye(masses, k=-1)
    velocity = np.hstack([-step * springs, 0.995 * eye])
    dynamics = np.vstack([np.eye(masses, 2 * masses) + step * velocity, velocity])
    return dynamics, np.vstack([step * step * eye, step * eye])


def _soft_mpc(rng: Generator, n: int) -> Problem:
    """Condensed MPC from outside its position limits, whose slacks have an L1 cost."""
    masses = max(1, round(np.sqrt(n / 30)))
    horizon = n // (2 * masses)
    inputs, (dynamics, control) = masses * horizon, _chain(masses)
    state = np.r_[rng.uniform(-1.5, 1.5, masses), rng.uniform(-1.5, 1.5, masses)]
    forced, drifts, positions = np.zeros((2 * masses, inputs)), [], []
    for k in range(horizon):
        state, forced = dynamics @ state, dynamics @ forced
        forced[:, k * masses : (k + 1) * masses] = control
        drifts.append(state[:masses])
        positions.append(forced[:masses])
    drift, position, eye = np.concatenate(drifts), np.vstack(positions), np.eye(inputs)
    target = np.tile(rng.uniform(-0.7, 0.7, masses), horizon)
    return assemble(
        block_diagonal(position.T @ position + 0.1 * eye, 0 * eye),
        np.r_[position.T @ (drift - target), np.full(inputs, 100.0)],
        (runs((inputs, -0.5), (inputs, 0)), runs((inputs, 0.5), (inputs, INF))),
        (np.c_[position, -eye], -INF, 0.5 - drift),
        (np.c_[position, eye], -0.5 - drift, INF),
    )


def _sparse_mpc(rng: Generator, n: int) -> Problem:
    """MPC with the states kept as variables: diagonal H and banded equalities."""
    masses = max(1, round(np.sqrt(n / 30)))
    horizon, (dynamics, control) = n // (3 * masses), _chain(masses)
    own = np.c_[control, -np.eye(2 * masses)]
    last = np.c_[0 * control, dynamics]
    a = np.kron(np.eye(horizon), own) + np.kron(np.eye(horizon, k=-1), last)
    b = np.zeros(len(a))
    b[: 2 * masses] = -dynamics @ rng.uniform(-1.2, 1.2, 2 * masses)
    weights = np.tile(runs((masses, 0.1), (masses, 10), (masses, 1)), horizon)
    limit = np.tile(runs((masses, 0.5), (masses, 4), (masses, INF)), horizon)
    return assemble(np.diag(weights), np.zeros(len(limit)), (-limit, limit), (a, b, b))


def _cbf(rng: Generator, n: int) -> Problem:
    """Safety filter of a planar swarm: the nearest velocities, and a row a pair.

    Each robot also has a row for each of 16 points from its range sensor.
    """
    robots = min(n // 2, 2 + n // 8)
    side = int(np.ceil(np.sqrt(robots)))
    cells = np.array([divmod(k, side) for k in range(robots)])
    place = cells + rng.uniform(-0.15, 0.15, (robots, 2))
    rows, limits = [], []
    for i in range(robots):
        angle = rng.uniform(0, 2 * np.pi, 16)
        echoes = rng.uniform(0.65, 4, (16, 1)) * np.c_[np.cos(angle), np.sin(angle)]
        others = [(j, place[j] - place[i]) for j in range(i)]
        for j, gap in [*others, *((None, echo) for echo in echoes)]:
            row = np.zeros((robots, 2))
            row[i] = 2 * gap
            if j is not None:
                row[j] = -2 * gap
            rows.append(row.ravel())
            limits.append(gap @ gap - 0.6**2)
    wish = (place.mean(axis=0) - place).ravel() / side + rng.normal(0, 0.4, 2 * robots)
    barriers = (np.array(rows), -INF, np.array(limits))
    return assemble(np.eye(2 * robots), -wish, (-1, 1), barriers)


def _turnover(rng: Generator, n: int) -> Problem:
    """Rebalancing with costs: weights, purchases and sales, and a cap on turnover."""
    assets = n // 3
    covariance = 12 * np.cov(monthly_returns(rng, 3 * assets + 20, assets).T)
    held, eye = rng.dirichlet(np.ones(assets)), np.eye(assets)
    return assemble(
        block_diagonal(5 * covariance, 0 * eye, 0 * eye),
        np.r_[-rng.normal(0.08, 0.03, assets), np.full(2 * assets, 0.002)],
        (0, INF),
        (np.c_[eye, -eye, eye], held, held),
        (runs((assets, 1), (2 * assets, 0))[None], 1, 1),
        (runs((assets, 0), (2 * assets, 1))[None], -INF, 0.3),
    )


def _short_history(rng: Generator, n: int) -> Problem:
    """Least variance from n/2 observations, with a return target and capped weights."""
    returns = monthly_returns(rng, n // 2, n)
    mean = returns.mean(axis=0)
    return assemble(
        12 * np.cov(returns.T),
        np.zeros(n),
        (0, max(0.02, 4 / n)),
        (np.ones((1, n)), 1, 1),
        (mean[None], np.quantile(mean, 0.6), INF),
    )


def _cvar(rng: Generator, n: int) -> Problem:
    """Rockafellar and Uryasev's LP: weights, value at risk, and a loss a scenario."""
    assets = max(3, n // 8)
    scenarios = n - assets - 1
    returns = monthly_returns(rng, scenarios, assets)
    mean, rest = returns.mean(axis=0), np.zeros(scenarios + 1)
    return assemble(
        None,
        runs((assets, 0), (1, 1), (scenarios, 1 / (0.1 * scenarios))),
        (runs((assets, 0), (1, -INF), (scenarios, 0)), INF),
        (np.c_[returns, np.ones(scenarios), np.eye(scenarios)], 0, INF),
        (np.r_[np.ones(assets), rest][None], 1, 1),
        (np.r_[mean, rest][None], np.median(mean), INF),
    )


def _lasso(rng: Generator, n: int) -> Problem:
    """The lasso with correlated features, split into positive and negative parts."""
    features = n // 2
    design = rng.standard_normal((n, features)) + 0.7 * rng.standard_normal((n, 1))
    truth = rng.standard_normal(features) * (np.arange(features) % 5 == 0)
    pull = design.T @ (design @ truth + rng.standard_normal(n)) / n
    h = np.kron([[1, -1], [-1, 1]], design.T @ design / n)
    return assemble(h, 0.01 * abs(pull).max() - np.r_[pull, -pull], (0, INF))


def _rbf_svm(rng: Generator, n: int) -> Problem:
    """Dual of a soft-margin classifier with a Gaussian kernel on eight features."""
    points = rng.standard_normal((n, 8))
    score = points[:, 0] * points[:, 1] + points[:, 2] + rng.normal(0, 0.4, n)
    labels = np.where(score > np.median(score), 1.0, -1.0)
    kernel = np.exp(-((points[:, None] - points) ** 2).sum(axis=2) / 8)
    h = labels[:, None] * kernel * labels
    return assemble(h, -np.ones(n), (0, 10), (labels[None], 0, 0))


def _shape_fit(rng: Generator, n: int) -> Problem:
    """A penalized linear spline that must rise and be concave: banded H and rows."""
    t, eye = rng.uniform(0, 1, 5 * n), np.eye(n)
    basis = np.maximum(0, 1 - abs((n - 1) * t[:, None] - np.arange(n)))
    data = 1 - np.exp(-5 * t) + rng.normal(0, 0.1, len(t))
    first, second = np.diff(eye, axis=0), np.diff(eye, 2, axis=0)
    h = basis.T @ basis + second.T @ second
    return assemble(h, -basis.T @ data, (-INF, INF), (first, 0, INF), (second, -INF, 0))


def _minimax(rng: Generator, n: int) -> Problem:
    """An equiripple low-pass filter as an LP: n/4 taps, and 32 rows for each."""
    taps = n // 4 + 2
    edge, width = rng.uniform(0.2, 0.4) * np.pi, min(0.5, 8 / taps)
    grid = np.linspace(0, np.pi - width, 16 * taps)
    wanted = (grid <= edge).astype(float)
    response = np.cos(np.outer(grid + width * (1 - wanted), np.arange(taps)))
    ripple = np.ones(len(grid))
    return assemble(
        None,
        runs((taps, 0), (1, 1)),
        (-INF, INF),
        (np.c_[response, -ripple], -INF, wanted),
        (np.c_[response, ripple], wanted, INF),
    )


def _flow(rng: Generator, n: int) -> Problem:
    """A standard-form LP: transportation with whole numbers, so it is degenerate."""
    sources = max(2, int(np.sqrt(n / 2)))
    sinks = n // sources
    demand = rng.integers(1, 10, sinks)
    supply = rng.multinomial(demand.sum(), np.full(sources, 1 / sources))
    return assemble(
        None,
        1.0 * rng.integers(1, 20, sources * sinks),
        (0, INF),
        (np.kron(np.eye(sources), np.ones(sinks)), supply, supply),
        (np.kron(np.ones(sources), np.eye(sinks)), demand, demand),
    )


def _loose(rng: Generator, n: int) -> Problem:
    """Damped inverse kinematics whose limits, posed as rows, hardly ever bind."""
    jacobian = rng.normal(0, 0.4, (n // 2, n))
    h = jacobian.T @ jacobian + 1e-3 * np.eye(n)
    c = -jacobian.T @ rng.normal(0, 0.01, n // 2)
    limit = np.sort(abs(np.linalg.solve(h, c)))[-2:].mean()
    speed, reach = np.full(2 * n, limit), rng.uniform(0.1, 1, 2 * n)
    signs = np.vstack([np.eye(n), -np.eye(n)])
    return assemble(h, c, (-INF, INF), (signs, -INF, speed), (signs, -INF, reach))


def _infeasible(rng: Generator, n: int) -> Problem:
    """`sparse_mpc` that must stop at the origin with inputs far too weak for it."""
    problem = _sparse_mpc(rng, n)
    size, masses = len(problem.c), max(1, round(np.sqrt(n / 30)))
    limit = problem.bu[:size].copy()
    limit[limit == 0.5] = 0.3 * masses / size
    limit[-2 * masses :] = 0
    bl, bu = np.r_[-limit, problem.bl[size:]], np.r_[limit, problem.bu[size:]]
    return replace(problem, bl=bl, bu=bu, expected=Verdict.INFEASIBLE)


def drifting(problem: Problem, seed: int, steps: int = 10) -> list[Problem]:
    """A sequence as from SQP: the nonzeros of H, A and c move by about 1% a step."""
    rng = np.random.default_rng(seed)
    problems = [problem]
    for _ in range(steps):
        last = problems[-1]
        scale = 1 + 0.005 * rng.standard_normal(len(last.c))
        problems.append(
            replace(
                last,
                H=scale[:, None] * last.H * scale,
                c=last.c * (1 + 0.01 * rng.standard_normal(last.c.shape)),
                A=last.A * (1 + 0.01 * rng.standard_normal(last.A.shape)),
            )
        )
    return problems


WORKLOADS: dict[str, Callable[[Generator, int], Problem]] = {
    "wbc": _wbc,
    "quadruped": _quadruped,
    "soft_mpc": _soft_mpc,
    "sparse_mpc": _sparse_mpc,
    "cbf": _cbf,
    "loose": _loose,
    "turnover": _turnover,
    "short_history": _short_history,
    "lasso": _lasso,
    "rbf_svm": _rbf_svm,
    "shape_fit": _shape_fit,
    "cvar": _cvar,
    "minimax": _minimax,
    "flow": _flow,
    "infeasible": _infeasible,
}


def make(name: str, n: int, seed: int) -> Problem:
    """The problem of workload `name` with about n variables."""
    return WORKLOADS[name](np.random.default_rng(seed), n)
