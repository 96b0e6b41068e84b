"""The arguments and the results of `Solver.jvp` and `Solver.vjp`."""

import warnings
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._inputs import Array, convert
from ._keywords import ARRAYS, MATRICES


class DerivativeWarning(RuntimeWarning):
    """The derivative is one-sided, at a degenerate point; or not unique, at a weak minimum."""


def _check_names(names: Iterable[str], arrays: Mapping[str, Any]) -> None:
    is_fit = arrays["F"] is not None
    for name in names:
        if name not in ARRAYS:
            raise TypeError(
                f"there is no derivative by {name}; the arrays are {', '.join(ARRAYS)}"
            )
        if name in (("H",) if is_fit else ("F", "b")):
            raise ValueError(
                f"there is no derivative by {name}, since the problem has {'F' if is_fit else 'no F'}"
            )


def _warn(caveat: str | None) -> None:
    if caveat:
        warnings.warn(caveat, DerivativeWarning, stacklevel=4)


def jvp(
    arrays: Mapping[str, Any],
    changes: Mapping[str, ArrayLike | None],
    workspace: _native.Workspace,
) -> Array:
    given = {name: value for name, value in changes.items() if value is not None}
    _check_names(given, arrays)
    converted = dict.fromkeys(ARRAYS)
    for name, value in given.items():
        change: Any = convert(name, value, 2 if name in MATRICES else 1)
        if change.ndim == 0:
            n, m = workspace.sizes
            # Before any solve there are no sizes, and the library says what is wrong.
            change = np.full(m if name.startswith("row") else n, change) if n else None
        elif name == "H" and change.shape == change.T.shape:
            # The objective sees no more of it.
            change = (change + change.T) / 2
        converted[name] = change
    dx, caveat = _native.jvp(
        tuple(arrays.values()), tuple(converted.values()), workspace
    )
    _warn(caveat)
    return dx


def vjp(
    arrays: Mapping[str, Any],
    w: ArrayLike,
    names: Collection[str] | None,
    workspace: _native.Workspace,
) -> dict[str, Array]:
    wanted = None
    if names is not None:
        names = [names] if isinstance(names, str) else list(names)
        _check_names(names, arrays)
        wanted = [name in names for name in ARRAYS]
    gradients, caveat = _native.vjp(tuple(arrays.values()), w, wanted, workspace)
    _warn(caveat)
    return gradients
