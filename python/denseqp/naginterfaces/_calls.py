"""Calls of the Fortran routines, with their exit codes as warnings and exceptions."""

import operator
import warnings
from collections.abc import Callable, Iterator, MutableMapping
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._inputs import Array
from ._arguments import Arguments
from ._units import Units
from .base.utils import (
    FileObjManager,
    NagAlgorithmicWarning,
    NagException,
    NagTypeError,
    NagValueError,
)

Comm: TypeAlias = MutableMapping[str, Any]
Data = TypeVar("Data")

_SAVED = ("lwsav", "iwsav", "rwsav")
_LAST_WARNING, _BAD_ARGUMENT, _OUT_OF_MEMORY = 3, 6, -999


@contextmanager
def checking(units: Units) -> Iterator[None]:
    """Turns Python's refusals of an argument into the routine's own."""
    try:
        yield
    except (ValueError, TypeError) as error:
        kind = NagTypeError if isinstance(error, TypeError) else NagValueError
        raise kind(units.explain(_BAD_ARGUMENT, str(error)), _BAD_ARGUMENT) from None


def _saved(
    comm: Comm, units: Units
) -> tuple[NDArray[np.int32], NDArray[np.int32], Array]:
    with checking(units):
        if not all(key in (comm or ()) for key in _SAVED):
            raise ValueError("comm is not initialized; make it with nlp1_init")
        return (
            np.ascontiguousarray(comm["lwsav"], np.int32),
            np.ascontiguousarray(comm["iwsav"], np.int32),
            np.ascontiguousarray(comm["rwsav"], np.float64),
        )


def initialize(rname: str) -> dict[str, Any]:
    units = Units("nlp1_init", None)
    errno, saved = _native.initialize(str(rname), units)
    if errno:
        known = "qp_dense_solve, lp_solve or lsq_lincon_solve"
        reason = f"rname is {rname!r}, but must be {known}"
        raise NagValueError(units.explain(errno, reason), errno)
    return {"cwsav": [" " * 80], **dict(zip(_SAVED, saved, strict=True))}


def set_option(
    solver: str, text: str, comm: Comm, manager: FileObjManager | None
) -> None:
    units = Units(f"{solver}_option_string", manager)
    with checking(units):
        if not isinstance(text, str):
            raise TypeError(f"optstr is {text!r}, but must be a string")
    _store(comm, units, *_native.set_option(solver, text, _saved(comm, units), units))


def read_options(
    solver: str, ioptns: int, comm: Comm, manager: FileObjManager | None
) -> None:
    units = Units(f"{solver}_option_file", manager)
    with checking(units):
        if not hasattr(ioptns, "__index__"):
            raise TypeError(f"ioptns is {ioptns!r}; take it from unit_from_fileobj")
    unit = operator.index(ioptns)
    _store(comm, units, *_native.read_options(solver, unit, _saved(comm, units), units))


def _store(comm: Comm, units: Units, errno: int, saved: tuple[Any, ...]) -> None:
    comm.update(zip(_SAVED, saved, strict=True))
    if errno:
        raise NagValueError(units.explain(errno), errno)


def solve(
    solver: str,
    arguments: Arguments,
    comm: Comm,
    units: Units,
    gather: Callable[[int, float], Data],
    qphess: Callable[[int, Array], object] | None = None,
) -> Data:
    """`gather` makes the result, from the iterations and the objective."""
    errno, iterations, objective = _native.solve_compatibly(
        solver, arguments, qphess, _saved(comm, units), units
    )
    data = gather(iterations, objective)
    if not errno:
        return data
    text = units.explain(errno, arguments.misfit("\n".join(units.messages)))
    if errno == _OUT_OF_MEMORY:
        raise MemoryError(text)
    if not 0 < errno <= _LAST_WARNING:
        raise (NagValueError if errno > 0 else NagException)(text, errno, data)
    warnings.warn(NagAlgorithmicWarning(text, errno, data), stacklevel=3)
    return data
