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


def convert(name: str, value: Any, dimensions: int | None) -> Array:
    """`value` as doubles without gaps, copied only if need be. A bound may be a scalar."""
    if hasattr(value, "toarray"):
        raise TypeError(f"{name} is sparse; pass {name}.toarray()")
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked elements; pass {name}.filled(...)")
    is_bound = name in _NO_BOUND and dimensions == 1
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
    if dimensions and array.ndim != dimensions and (array.ndim or not is_bound):
        kind, advice = [
            ("a vector", f"np.ravel({name})"),
            ("a matrix", f"np.reshape({name}, (-1, n))"),
        ][dimensions - 1]
        raise ValueError(
            f"{name} has shape {array.shape}, but must be {kind}; perhaps pass {advice}"
        )
    return array if array.flags.forc and array.flags.aligned else array.copy()


def integers(name: str, value: object) -> NDArray[np.int32]:
    """A new vector of the whole numbers in `value`."""
    reals = convert(name, value, 1)
    for index in np.flatnonzero((reals != np.round(reals)) | (abs(reals) >= 2**31)):
        raise ValueError(f"{name}[{index}] is {reals[index]}, but must be an integer")
    return reals.astype(np.int32)
