"""A solver's arguments, as the library takes them."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._inputs import Array, convert, integers

T = TypeVar("T", bound=np.generic)


class Arguments:
    """Flat arrays, with matrices by columns. Those that a routine changes are copies.

    Which of cvec, h, b and kx are read depends on the options, and callers pass dummies for the
    others. So one that does not fit is left empty, and `misfits` has the words for it in case the
    routine asks for it.
    """

    def __init__(
        self, bl: Any, bu: Any, x: Any, rows: tuple[str, Any], cvec: Any, istate: Any
    ) -> None:
        self.misfits: dict[str, str] = {}
        self.x = convert("x", x, 1).copy()
        self.bl, self.bu = convert("bl", bl, 1), convert("bu", bu, 1)
        n, count = self.x.size, self.bl.size
        if self.bl.ndim == 0 or count < n:
            raise ValueError(f"bl must have {n} elements, and one for each constraint")
        _require("bu", self.bu, (count,))
        name, matrix = rows
        self.a = np.empty(0)
        if count > n and matrix is None:
            raise ValueError(f"{name} is None, but bl has more elements than x")
        elif count > n:
            self.a = _require(name, convert(name, matrix, 2), (count - n, n)).ravel("F")
        elif np.size(np.asarray(matrix)) > 1:
            reason = "bl and bu have no bounds for its rows"
            raise ValueError(f"{name} is given, but {reason}")
        self.cvec = self._vector("cvec", cvec, n)
        self.istate: NDArray[np.int32] = np.zeros(count, np.int32)
        if istate is not None:
            self.istate = _require("istate", integers("istate", istate), (count,))
        self.ax, self.clamda = np.zeros(count - n), np.zeros(count)
        self.h, self.h_shape, self.b = np.empty(0), (0, 0), np.empty(0)
        self.kx: NDArray[np.int32] = np.arange(1, n + 1, dtype=np.int32)
        self.kx_fits = True
        self.target: Array | None = None

    def set_matrix(self, name: str, value: object, wanted: str) -> None:
        """Takes the objective's matrix, which may be a leading block."""
        n, matrix = self.x.size, None if value is None else convert(name, value, None)
        self._note(name, matrix, wanted)
        if matrix is None or matrix.ndim != 2:
            return
        if matrix.size and matrix.shape[1] <= n:
            self.h_shape, self.h = matrix.shape, np.zeros(len(matrix) * n)
            self.h[: matrix.size].reshape(matrix.shape, order="F")[:] = matrix

    def set_least_squares(self, a: object, b: object, kx: object) -> None:
        """Takes the arguments that only e04nc has."""
        self.target = None if b is None else convert("b", b, None).copy()
        n = self.x.size
        self.set_matrix("a", a, f"a matrix with {n} columns")
        self.b = self._vector("b", self.target, self.h_shape[0])
        if kx is not None:
            order = integers("kx", kx)
            self._note("kx", order, f"shape {(n,)}")
            self.kx_fits = order.size == n
            self.kx = order if self.kx_fits else np.zeros(n, np.int32)

    def results(self) -> dict[str, object]:
        """The arrays, under the names that the routines return them by."""
        a = self.h.reshape((-1, self.x.size), order="F") if self.h.size else None
        ax = self.ax if self.ax.size else None
        return vars(self) | {"a": a, "b": self.target, "ax": ax}

    def _note(self, name: str, array: NDArray[np.generic] | None, wanted: str) -> None:
        found = "is None" if array is None else f"has shape {array.shape}"
        self.misfits[name] = f"{name} {found}, but this Problem Type needs {wanted}"

    def _vector(self, name: str, value: object, length: int) -> Array:
        vector = None if value is None else convert(name, value, None)
        if vector is not None and vector.shape == (length,):
            return vector
        self._note(name, vector, f"shape {(length,)}")
        return np.empty(0)


def _require(name: str, array: NDArray[T], shape: tuple[int, ...]) -> NDArray[T]:
    if array.shape != shape:
        raise ValueError(
            f"{name} has shape {array.shape}, but the sizes of x and bl call for {shape}"
        )
    return array
