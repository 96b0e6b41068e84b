"""Whatever a caller passes, as arrays that the solver can read."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Bounds: TypeAlias = ArrayLike | Sequence[float | None]

# What None stands for, in each argument that holds bounds.
_NO_BOUND = dict.fromkeys(("lower", "row_lower", "lb", "bl"), -np.inf)
_NO_BOUND |= dict.fromkeys(("upper", "row_upper", "ub", "bu", "h"), np.inf)
_DOUBLE = np.dtype(float)
_WEIGHTS = ("row_l1", "row_l2")


def convert(
    name: str, value: Any, dimensions: int | None, may_stack: bool = False
) -> Array:
    """`value` as doubles without gaps, copied only if need be. A bound or a weight may be a scalar."""
    if (
        type(value) is np.ndarray
        and value.dtype is _DOUBLE
        and value.ndim == dimensions
        and value.flags.carray
    ):
        return value
    if hasattr(value, "toarray"):
        value = value.toarray()
        # A sparse vector most often has two dimensions.
        if dimensions == 1 and value.ndim == 2 and 1 in value.shape and not may_stack:
            value = value.ravel()
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked elements; pass {name}.filled(...)")
    is_bound = name in _NO_BOUND and dimensions == 1
    least = 0 if is_bound or name in _WEIGHTS else dimensions
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its dtype is {array.dtype}")
        if array.dtype == object and is_bound:
            array = np.where(np.equal(array, np.array(None)), _NO_BOUND[name], array)
        array = array.astype(np.float64, copy=False)
    except TypeError as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{name} is no array of real numbers: {error}") from None
    if dimensions and array.ndim not in (least, dimensions, dimensions + may_stack):
        kind, advice = [
            ("a vector", f"np.ravel({name})"),
            ("a matrix", f"np.reshape({name}, (-1, n))"),
        ][dimensions - 1]
        ending = ", or a stack of them" if may_stack else f"; perhaps pass {advice}"
        raise ValueError(f"{name} has shape {array.shape}, but must be {kind}{ending}")
    return array if array.flags.forc and array.flags.aligned else array.copy()


def to_keep(array: Array) -> Array:
    """A copy for many solves. Each checks its answer against a matrix, fastest along its longer side."""
    return array.copy("F" if array.ndim == 2 and len(array) >= array.shape[1] else "C")


def integers(name: str, value: object, may_stack: bool = False) -> NDArray[np.int32]:
    """A new vector of the whole numbers in `value`."""
    reals = convert(name, value, 1, may_stack)
    for index in np.argwhere((reals != np.round(reals)) | (abs(reals) >= 2**31)):
        raise ValueError(
            f"{name}{index.tolist()} is {reals[*index]}, but must be an integer"
        )
    return reals.astype(np.int32, order="C")
