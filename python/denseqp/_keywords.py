"""The keyword arguments of a solve, and the options as the library's keyword strings."""

import difflib
import math
import numbers
import sys
import traceback
import warnings
from collections.abc import Callable, Mapping
from itertools import takewhile
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from ._inputs import Array, Bounds
from ._options import Options
from ._result import Progress

Hessian: TypeAlias = ArrayLike | Callable[[Array], ArrayLike]
Callback: TypeAlias = Callable[[Progress], object]

# In the order in which the library takes them.
ARRAYS = (
    "H",
    "c",
    "F",
    "b",
    "A",
    "lower",
    "upper",
    "row_lower",
    "row_upper",
    "row_l1",
    "row_l2",
)
MATRICES = frozenset("HFA")
PHASE_LIMITS = ("feasibility_iteration_limit", "optimality_iteration_limit")

# What other solvers' keywords are called here. The likeness of the spellings would mislead.
_TRANSLATIONS = {
    foreign: own
    for own, names in {
        "lower": "lb l xmin",
        "upper": "ub u xmax",
        "lower and upper": "bounds bl bu",
        "A and row_upper, or solve_qp": "G h A_ub b_ub",
        "A with equal row_lower and row_upper": "A_eq b_eq Aeq beq",
        "H": "P Q",
        "c": "q",
        "x0": "initvals",
        "iteration_limit": "max_iter maxiter max_iters max_iterations iter_limit",
        "feasibility_tolerance or optimality_tolerance": "tol eps eps_abs eps_rel",
        "print_level=10": "verbose disp",
    }.items()
    for foreign in names.split()
}


class Conditions(Options, total=False):
    """The arguments of `solve` other than the objective."""

    A: ArrayLike | None
    row_lower: Bounds | None
    row_upper: Bounds | None
    lower: Bounds | None
    upper: Bounds | None
    row_l1: ArrayLike | None
    row_l2: ArrayLike | None
    x0: ArrayLike | None
    states0: ArrayLike | None
    callback: Callback | None


class Problem(Conditions, total=False):
    """All the arguments of `solve`."""

    H: Hessian | None
    c: ArrayLike | None
    F: ArrayLike | None
    b: ArrayLike | None


def check_rows(A: object, row_lower: object, row_upper: object, result: Any) -> None:
    """Warns the code that has called this package, if the rows of that result had no bounds."""
    if (
        A is None
        or row_lower is not None
        or row_upper is not None
        or not result.ax.size
    ):
        return
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    own = takewhile(lambda it: it.f_globals.get("__package__") == __package__, frames)
    warnings.warn(
        "A has neither row_lower nor row_upper, so it constrains nothing",
        stacklevel=len(list(own)) + 1,
    )


def keyword_strings(options: Mapping[str, object]) -> str:
    """One option a line. The library checks the ranges."""
    given = {name: _text(name, value) for name, value in options.items()}
    if limit := given.pop("iteration_limit", None):
        for name in PHASE_LIMITS:
            given[name] = given.get(name) or limit
    lines = (f"{name} = {text}" for name, text in given.items() if text)
    return "\n".join(lines).replace("_", " ")


def _text(name: str, value: object) -> str | None:
    kind = Options.__annotations__.get(name)
    if kind is None:
        near = difflib.get_close_matches(name, Problem.__annotations__, n=1)
        meant = _TRANSLATIONS.get(name, near[0] if near and near != [name] else None)
        advice = f"did you mean {meant}?" if meant else "see help(denseqp.solve)"
        raise TypeError(f"there is no argument or option {name}; {advice}")
    if value is None or (name == "time_limit" and value == math.inf):
        return None
    if name == "method":
        if str(value).lower() not in ("auto", "primal"):
            raise ValueError(f"method is {value!r}, but must be 'auto' or 'primal'")
        return str(value)
    if kind == bool | None and value in (False, True):
        return "Yes" if value else "No"
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
        if kind == float | None or (kind == int | None and number.is_integer()):
            return repr(number)
    raise TypeError(f"{name} is {value!r}, but must be of type {kind}")
