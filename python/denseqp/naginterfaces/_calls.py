"""Calls of the library's routines, with their exit codes as warnings and exceptions."""

import warnings
from collections.abc import Iterator, MutableMapping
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


def change_options(
    solver: str, form: str, source: object, comm: Comm, manager: FileObjManager | None
) -> None:
    """`form` is "string" or "file". The valid options hold, even if others are refused."""
    units = Units(f"{solver}_option_{form}", manager)
    with checking(units):
        if form == "string" and not isinstance(source, str):
            raise TypeError(f"optstr is {source!r}, but must be a string")
        if form == "file" and not hasattr(source, "__index__"):
            raise TypeError(f"ioptns is {source!r}; take it from unit_from_fileobj")
    saved = _saved(comm, units)
    errno = _native.change_options(f"{solver}_solve", source, saved, units)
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
