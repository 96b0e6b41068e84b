"""NAG's dense LP, QP and least-squares solvers, as `naginterfaces.library.opt` has them.

The arguments mean what they do in the Fortran routines. Sizes come from the arrays, and no input
but `comm` is changed. An exit code of 1 to 3 issues a `NagAlgorithmicWarning`, and one of 4 to 7
raises a `NagValueError`; both carry it as `errno`, and the result as `return_data`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._inputs import Array, Bounds, convert
from .. import _calls
from .._arguments import Arguments
from .._calls import Comm
from .._units import Units
from ..base.utils import FileObjManager


class QpDenseSolveReturnData(NamedTuple):
    """`ax` is None if there are no general constraints."""

    istate: NDArray[np.int32]
    x: Array
    itera: int
    obj: float
    ax: Array | None
    clamda: Array


class LpSolveReturnData(QpDenseSolveReturnData):
    """The same fields."""

    __slots__ = ()


class LsqLinconSolveReturnData(NamedTuple):
    """`a` and `b` are as the routine leaves them, or None if they were not given."""

    istate: NDArray[np.int32]
    kx: NDArray[np.int32]
    x: Array
    a: Array | None
    b: Array | None
    itera: int
    obj: float
    clamda: Array


def nlp1_init(rname: str) -> dict[str, Any]:
    """A `comm` with the default options of the solver `rname`, such as "qp_dense_solve"."""
    return _calls.initialize(rname)


def qp_dense_solve(
    bl: Bounds,
    bu: Bounds,
    h: ArrayLike | None,
    x: ArrayLike,
    comm: Comm,
    a: ArrayLike | None = None,
    cvec: ArrayLike | None = None,
    qphess: Callable[..., ArrayLike] | None = None,
    istate: ArrayLike | None = None,
    data: Any = None,
    io_manager: FileObjManager | None = None,
) -> QpDenseSolveReturnData:
    """Minimize `cvec @ x + x @ H @ x / 2` subject to `bl <= (x, a @ x) <= bu`, as E04NFA does.

    H is the upper triangle of h, or else `qphess(jthcol, h, x)` returns `H @ x`; it is passed
    `data` too if that is given. If jthcol is positive, x is that column of the identity, from 1.
    """
    units = Units("qp_dense_solve", io_manager)
    with _calls.checking(units):
        it = Arguments(bl, bu, x, ("a", a), cvec, istate)
        if qphess is None:
            it.set_matrix("h", h, f"shape {(it.x.size,) * 2}")
        elif h is not None:
            h = convert("h", h, None).copy(order="K")
    extra = () if data is None else (data,)
    product = qphess and (lambda jthcol, x: qphess(jthcol, h, x, *extra))
    return _calls.solve(QpDenseSolveReturnData, it, comm, units, product)


def lp_solve(
    bl: Bounds,
    bu: Bounds,
    x: ArrayLike,
    comm: Comm,
    a: ArrayLike | None = None,
    cvec: ArrayLike | None = None,
    istate: ArrayLike | None = None,
    io_manager: FileObjManager | None = None,
) -> LpSolveReturnData:
    """Minimize `cvec @ x` subject to `bl <= (x, a @ x) <= bu`, as E04MFA does."""
    units = Units("lp_solve", io_manager)
    with _calls.checking(units):
        it = Arguments(bl, bu, x, ("a", a), cvec, istate)
    return _calls.solve(LpSolveReturnData, it, comm, units)


def lsq_lincon_solve(
    bl: Bounds,
    bu: Bounds,
    x: ArrayLike,
    comm: Comm,
    c: ArrayLike | None = None,
    cvec: ArrayLike | None = None,
    istate: ArrayLike | None = None,
    kx: ArrayLike | None = None,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    io_manager: FileObjManager | None = None,
) -> LsqLinconSolveReturnData:
    """Minimize `norm(b - a @ x)**2 / 2` subject to `bl <= (x, c @ x) <= bu`, as E04NCA does.

    The option Problem Type chooses other convex objectives. kx defaults to the natural order.
    """
    units = Units("lsq_lincon_solve", io_manager)
    with _calls.checking(units):
        it = Arguments(bl, bu, x, ("c", c), cvec, istate)
        it.set_least_squares(a, b, kx)
    return _calls.solve(LsqLinconSolveReturnData, it, comm, units)


def qp_dense_option_string(
    optstr: str, comm: Comm, io_manager: FileObjManager | None = None
) -> None:
    """Set one option of `qp_dense_solve` in `comm`."""
    _calls.change_options("qp_dense", "string", optstr, comm, io_manager)


def qp_dense_option_file(
    ioptns: int, comm: Comm, io_manager: FileObjManager | None = None
) -> None:
    """Read options of `qp_dense_solve` from the unit `ioptns` of `io_manager`."""
    _calls.change_options("qp_dense", "file", ioptns, comm, io_manager)


def lp_option_string(
    optstr: str, comm: Comm, io_manager: FileObjManager | None = None
) -> None:
    """Set one option of `lp_solve` in `comm`."""
    _calls.change_options("lp", "string", optstr, comm, io_manager)


def lp_option_file(
    ioptns: int, comm: Comm, io_manager: FileObjManager | None = None
) -> None:
    """Read options of `lp_solve` from the unit `ioptns` of `io_manager`."""
    _calls.change_options("lp", "file", ioptns, comm, io_manager)


def lsq_lincon_option_string(
    optstr: str, comm: Comm, io_manager: FileObjManager | None = None
) -> None:
    """Set one option of `lsq_lincon_solve` in `comm`."""
    _calls.change_options("lsq_lincon", "string", optstr, comm, io_manager)


def lsq_lincon_option_file(
    ioptns: int, comm: Comm, io_manager: FileObjManager | None = None
) -> None:
    """Read options of `lsq_lincon_solve` from the unit `ioptns` of `io_manager`."""
    _calls.change_options("lsq_lincon", "file", ioptns, comm, io_manager)
