"""Calls of the library's routines, with their exit codes as warnings and exceptions."""

import operator
import warnings
from collections.abc import Callable, Iterator, MutableMapping
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias, TypeVar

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
Data = TypeVar("Data", bound=NamedTuple)
Saved: TypeAlias = tuple[NDArray[np.int32], NDArray[np.int32], Array]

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


def _saved(comm: Comm, units: Units) -> Saved:
    """Copies, so that threads may share a `comm`."""
    with checking(units):
        if not all(key in (comm or ()) for key in _SAVED):
            raise ValueError("comm is not initialized; make it with nlp1_init")
        lwsav, iwsav = (np.array(comm[key], np.int32, ndmin=1) for key in _SAVED[:2])
        return lwsav, iwsav, np.array(comm["rwsav"], np.float64, ndmin=1)


def initialize(rname: str) -> dict[str, Any]:
    saved = np.zeros(120, np.int32), np.zeros(610, np.int32), np.zeros(475)
    if not _native.initialize(str(rname), saved):
        known = "qp_dense_solve, lp_solve or lsq_lincon_solve"
        reason = f"rname is {rname!r}, but must be {known}"
        raise NagValueError(Units("nlp1_init", None).explain(1, reason), 1)
    return {"cwsav": [" " * 80], **dict(zip(_SAVED, saved, strict=True))}


def set_option(
    solver: str, text: str, comm: Comm, manager: FileObjManager | None
) -> None:
    units = Units(f"{solver}_option_string", manager)
    with checking(units):
        if not isinstance(text, str):
            raise TypeError(f"optstr is {text!r}, but must be a string")
    saved = _saved(comm, units)
    _keep(comm, saved, units, _native.set_option(f"{solver}_solve", text, saved, units))


def read_options(
    solver: str, ioptns: int, comm: Comm, manager: FileObjManager | None
) -> None:
    units = Units(f"{solver}_option_file", manager)
    with checking(units):
        if not hasattr(ioptns, "__index__"):
            raise TypeError(f"ioptns is {ioptns!r}; take it from unit_from_fileobj")
    unit, saved = operator.index(ioptns), _saved(comm, units)
    errno = _native.read_options(f"{solver}_solve", unit, saved, units)
    _keep(comm, saved, units, errno)


def _keep(comm: Comm, saved: Saved, units: Units, errno: int) -> None:
    """The valid options hold, even if others were refused."""
    comm.update(zip(_SAVED, saved, strict=True))
    if errno:
        raise NagValueError(units.explain(errno, "\n".join(units.refusals)), errno)


def solve(
    kind: type[Data], arguments: Arguments, comm: Comm, units: Units, qphess: Any = None
) -> Data:
    """Calls the solver that `units` names, and returns the fields that `kind` has."""
    solver, saved = units.function, _saved(comm, units)
    scalars, fault = _native.solve_compatibly(solver, arguments, qphess, saved, units)
    results = arguments.results() | {"itera": scalars[0], "obj": scalars[1]}
    data = kind._make(results[name] for name in kind._fields)
    if fault is None:
        return data
    errno, message, absent = fault
    reason = arguments.misfits[absent.lower()] if absent else message
    text = units.explain(errno, reason)
    if errno == _OUT_OF_MEMORY:
        raise MemoryError(text)
    if not 0 < errno <= _LAST_WARNING:
        raise (NagValueError if errno > 0 else NagException)(text, errno, data)
    warnings.warn(NagAlgorithmicWarning(text, errno, data), stacklevel=3)
    return data
