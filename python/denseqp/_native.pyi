from collections.abc import Callable
from os import PathLike
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .naginterfaces._arguments import Arguments
from .naginterfaces._units import Units

_Reals: TypeAlias = NDArray[np.float64]
_Integers: TypeAlias = NDArray[np.int32]
_Saved: TypeAlias = tuple[_Integers, _Integers, _Reals]
_Labels: TypeAlias = tuple[str, list[str], list[str], bool, float]

VERSION: str

class Workspace:
    @property
    def is_stale(self) -> bool: ...
    @property
    def sizes(self) -> tuple[int, int]: ...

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
    tuple[str, float, _Reals | None, bool, str | None],
]: ...
def solve_batch(
    arrays: tuple[_Reals | None, ...],
    states0: _Integers | None,
    options: str,
    count: int,
    threads: int,
) -> tuple[
    tuple[int, int],
    tuple[list[_Reals], _Integers],
    tuple[_Integers, NDArray[np.int64]],
    list[NDArray[np.bool_]],
    list[_Reals],
    list[str],
    list[tuple[int, _Reals | None, str | None]],
]: ...
def jvp(
    arrays: tuple[object, ...], changes: tuple[object, ...], workspace: Workspace
) -> tuple[_Reals, str | None]: ...
def vjp(
    arrays: tuple[object, ...],
    w: object,
    wanted: list[bool] | None,
    workspace: Workspace,
) -> tuple[dict[str, _Reals], str | None]: ...
def read(
    path: str | PathLike[str], relax: bool, maximize: bool, memory_limit: float | None
) -> tuple[dict[str, object], list[tuple[str, float | None]], _Labels, list[str]]: ...
def write(
    path: str | PathLike[str],
    arrays: tuple[object, ...],
    x0: object,
    states0: list[int] | None,
    options: str,
    labels: _Labels,
) -> None: ...
def initialize(name: str, saved: _Saved) -> bool: ...
def change_options(solver: str, source: object, saved: _Saved, units: Units) -> int: ...
def solve_compatibly(
    solver: str,
    arguments: Arguments,
    qphess: Callable[[int, _Reals], object] | None,
    saved: _Saved,
    units: Units,
) -> tuple[tuple[int, float], tuple[int, str, str | None] | None]: ...
