from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .naginterfaces._arguments import Arguments
from .naginterfaces._units import Units

_Reals: TypeAlias = NDArray[np.float64]
_Integers: TypeAlias = NDArray[np.int32]
_Saved: TypeAlias = tuple[_Integers, _Integers, _Reals]

VERSION: str

class Workspace: ...

def status_text(code: int) -> str: ...
def solve(
    arrays: tuple[object, ...],
    x0: object,
    states0: list[int] | None,
    callback: Callable[[int, float | None, float, int], object] | None,
    options: str,
    workspace: Workspace | None,
    keep_factors: bool,
) -> tuple[
    int,
    tuple[
        *tuple[_Reals, _Reals, _Reals, _Integers],
        *tuple[float, bool, float, float, float, int],
        *tuple[_Reals | None, _Reals | None],
    ],
    str,
    float,
]: ...
def initialize(name: str, saved: _Saved) -> bool: ...
def change_options(solver: str, source: object, saved: _Saved, units: Units) -> int: ...
def solve_compatibly(
    solver: str,
    arguments: Arguments,
    qphess: Callable[[int, _Reals], object] | None,
    saved: _Saved,
    units: Units,
) -> tuple[tuple[int, float], tuple[int, str, str | None] | None]: ...
