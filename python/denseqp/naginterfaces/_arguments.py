"""A solver's arguments, as the Fortran routines take them."""

import re
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .._inputs import Array, convert, integers

T = TypeVar("T", bound=np.generic)


class Arguments:
    """Flat arrays, with matrices by columns. Those that a routine changes are copies.

    Which of cvec, h, b and kx are read depends on the options, and callers pass dummies for the
    others. So what is missing from one is filled with values that the routine refuses if it reads
    them, and `misfit` then tells the true cause.
    """

    def __init__(
        self,
        *,
        bl: object,
        bu: object,
        x: object,
        rows: tuple[str, object],
        cvec: object,
        istate: object,
    ) -> None:
        self._misfits: dict[str, str] = {}
        self.x = convert("x", x, 1).copy()
        self.bl, self.bu = convert("bl", bl, 1), convert("bu", bu, 1)
        n, count = self.x.size, self.bl.size
        if self.bl.ndim == 0 or count < n:
            raise ValueError(f"bl must have {n} elements, and one for each constraint")
        _require("bu", self.bu, (count,))
        name, matrix = rows
        if count > n and matrix is None:
            raise ValueError(f"{name} is None, but bl has more elements than x")
        self.a = np.empty(0)
        if count > n:
            self.a = _require(name, convert(name, matrix, 2), (count - n, n)).ravel("F")
        elif np.size(np.asarray(matrix)) > 1:
            raise ValueError(
                f"{name} is given, but bl and bu have no bounds for its rows"
            )
        self.cvec = self._vector("cvec", cvec, n)
        self.istate: NDArray[np.int32] = np.zeros(count, np.int32)
        if istate is not None:
            self.istate = _require("istate", integers("istate", istate), (count,))
        self.ax, self.clamda = np.zeros(count - n), np.zeros(count)
        self.h_rows, self.b = n, np.zeros(n)
        self.h: Array | None = None
        self.kx: NDArray[np.int32] = np.arange(1, n + 1, dtype=np.int32)

    def set_hessian(self, h: object) -> None:
        """For e04nf."""
        self._set_matrix("h", h, self.x.size)

    def set_least_squares(self, a: object, b: object, kx: object) -> None:
        """For e04nc."""
        self._set_matrix("a", a, None)
        self.b = self._vector("b", b, self.h_rows).copy()
        if kx is not None:
            self.kx, n = integers("kx", kx), self.x.size
            if self.kx.size != n:
                self._note("kx", self.kx, f"shape {(n,)}")
                self.kx = np.zeros(n, np.int32)

    def misfit(self, message: str) -> str | None:
        """The cause of a refusal, if it is about an argument that did not fit."""
        named = re.match(r"On entry, (\w+)", message)
        return self._misfits.get(named[1].lower()) if named else None

    def _note(self, name: str, array: NDArray[np.generic] | None, wanted: str) -> None:
        found = "is None" if array is None else f"has shape {array.shape}"
        self._misfits[name] = f"{name} {found}, but this Problem Type needs {wanted}"

    def _vector(self, name: str, value: object, length: int) -> Array:
        vector = None if value is None else convert(name, value, None)
        if vector is not None and vector.shape == (length,):
            return vector
        self._note(name, vector, f"shape {(length,)}")
        return np.full(length, np.nan)

    def _set_matrix(self, name: str, value: object, rows: int | None) -> None:
        n, matrix = self.x.size, None if value is None else convert(name, value, None)
        wanted = f"shape {(n, n)}" if rows else f"a matrix with {n} columns"
        if matrix is None or matrix.ndim != 2 or matrix.shape[1] > n or not matrix.size:
            self._note(name, matrix, wanted)
            return
        self.h_rows = rows or len(matrix)
        padded = np.full((self.h_rows, n), np.nan, order="F")
        padded[: len(matrix), : matrix.shape[1]] = matrix[: self.h_rows]
        if len(matrix) < self.h_rows or matrix.shape[1] < n:
            self._note(name, matrix, wanted)
        self.h = padded.ravel("F")


def _require(name: str, array: NDArray[T], shape: tuple[int, ...]) -> NDArray[T]:
    if array.shape != shape:
        raise ValueError(
            f"{name} has shape {array.shape}, but the sizes of x and bl call for {shape}"
        )
    return array
