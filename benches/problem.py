"""A problem, a solver's answer to it, and the reader of problem files."""

import gzip
import json
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

INF = 1e20


class Curvature(IntEnum):
    ZERO = 0
    DEFINITE = 1
    SEMIDEFINITE = 2
    INDEFINITE = 3


class Verdict(IntEnum):
    """What a solver reports. drivers/driver.h has the same numbers."""

    FAILED = 0
    SOLVED = 1
    INFEASIBLE = 2
    UNBOUNDED = 3

    @classmethod
    def of(cls, success: object) -> "Verdict":
        return cls.SOLVED if success else cls.FAILED


# A local minimum is held to the same first-order conditions as a global one.
STATUSES = {
    "optimal": Verdict.SOLVED,
    "local": Verdict.SOLVED,
    "infeasible": Verdict.INFEASIBLE,
    "unbounded": Verdict.UNBOUNDED,
}


@dataclass(frozen=True)
class Problem:
    """Minimize c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, where +-INF is no bound."""

    H: Array
    c: Array
    A: Array
    bl: Array
    bu: Array
    x0: Array
    expected: Verdict = Verdict.SOLVED
    # l1 and l2 for each row, which is hard if they are infinite. Only `solvers.sequences` takes them.
    weights: Array | None = None

    @cached_property
    def spectrum(self) -> Array:
        return np.linalg.eigvalsh(self.H).astype(np.float64)

    @cached_property
    def curvature(self) -> Curvature:
        """Peers that can use this are told it for free; denseqp learns only that H is zero."""
        if not self.H.any():
            return Curvature.ZERO
        least, noise = self.spectrum[0], 1e-13 * abs(self.spectrum).max()
        if abs(least) <= noise:
            return Curvature.SEMIDEFINITE
        return Curvature.DEFINITE if least > 0 else Curvature.INDEFINITE


@dataclass(frozen=True)
class Answer:
    """A solver's claim. The multipliers satisfy Hx + c = (I, A')y."""

    verdict: Verdict
    iterations: int
    x: Array
    y: Array


def read(path: Path) -> Problem:
    """A JSON file, perhaps gzipped, in the format that README.md describes."""
    raw = path.read_bytes()
    data = json.loads(gzip.decompress(raw) if path.suffix == ".gz" else raw)
    n, m = data["n"], data["m"]

    def matrix(key: str, rows: int) -> Array:
        dense = np.zeros((rows, n))
        if (entries := data.get(key)) and entries["v"]:
            np.add.at(dense, (entries["i"], entries["j"]), entries["v"])
        return dense

    def vector(key: str) -> Array:
        return np.array(data.get(key) or np.zeros(n), dtype=np.float64)

    upper = matrix("H", n)
    h = (
        upper.T @ upper
        if data["type"] in ("QP3", "QP4")
        else upper + np.triu(upper, 1).T
    )
    expected = STATUSES[data.get("expect", {}).get("status", "optimal")]
    return Problem(
        h,
        vector("c"),
        matrix("A", m),
        vector("bl"),
        vector("bu"),
        vector("x0"),
        expected,
    )


def read_set(folder: Path, names: list[str] | None) -> dict[str, Problem]:
    """The problems in `folder` by name: all of them, or those among `names`."""
    files = {
        path.name.split(".json")[0]: path for path in sorted(folder.glob("*.json*"))
    }
    return {
        name: read(path) for name, path in files.items() if not names or name in names
    }
