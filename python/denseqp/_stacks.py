"""Many problems of one shape, from arrays with a leading axis."""

from collections import Counter
from dataclasses import dataclass, fields
from numbers import Integral
from operator import index
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._batch import processors
from ._inputs import Array, convert, integers, to_keep
from ._keywords import ARRAYS, MATRICES, Conditions, check_rows, keyword_strings
from ._result import STATUSES, SUCCESSES, Multipliers, Result, Status


@dataclass(slots=True, eq=False, repr=False)
class BatchResult(Multipliers):
    """The fields of a `Result`, each with a leading axis. `results[i]` is one problem's `Result`.

    A problem that was refused has the status `bad_input`, the reason as its message, and NaN for
    its numbers. A row of `certificate` or `ray` is zero for a problem that has none.
    """

    status: NDArray[np.object_]
    x: Array
    ax: Array
    multipliers: Array
    states: NDArray[np.int32]
    objective: Array
    feasible: NDArray[np.bool_]
    infeasibility: Array
    primal_residual: Array
    dual_residual: Array
    iterations: NDArray[np.int64]
    certificate: Array
    ray: Array
    method: NDArray[np.object_]
    solve_time: Array
    violations: Array | None
    is_global: NDArray[np.bool_]
    _remark: NDArray[np.object_]

    @property
    def success(self) -> NDArray[np.bool_]:
        """Whether each status is optimal, a weak minimum or a dead point."""
        return np.array([status in SUCCESSES for status in self.status], dtype=bool)

    @property
    def message(self) -> list[str]:
        """Each status in words."""
        pairs = zip(self._remark, self.status, strict=True)
        return [
            remark or _native.status_text(STATUSES.index(it)) for remark, it in pairs
        ]

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, problem: int) -> Result:
        def part(stack: NDArray[Any] | None) -> Any:
            it = None if stack is None else stack[index(problem)]
            return it.item() if isinstance(it, np.generic) else it

        parts = {it.name: part(getattr(self, it.name)) for it in fields(self)}
        for proof, status in (
            ("certificate", Status.INFEASIBLE),
            ("ray", Status.UNBOUNDED),
        ):
            if parts["status"] != status:
                parts[proof] = None
        return Result(**parts)

    def __repr__(self) -> str:
        counts = ", ".join(
            f"{count} {status}" for status, count in Counter(self.status).items()
        )
        return f"BatchResult({len(self)} problems in {self.x.shape[1]} variables: {counts})"


def _count(stacks: dict[str, int]) -> int:
    """The length on which the leading axes agree. One of length 1 serves any."""
    long = [(name, count) for name, count in stacks.items() if count != 1]
    for name, count in long:
        if count != long[0][1]:
            raise ValueError(
                f"the leading axes disagree: {long[0][0]} has {long[0][1]} problems, but {name} has {count}"
            )
    return long[0][1] if long else 1


def _ready(name: str, value: object, stacks: dict[str, int]) -> Array:
    """`value` as a stack by rows, or as what all the problems share. Notes the length of its axis."""
    dimensions = 2 if name in MATRICES else 1
    if (
        isinstance(value, np.ndarray)
        and value.ndim > dimensions
        and len(value)
        and not value.strides[0]
    ):
        # A broadcast array.
        stacks[name], value = len(value), value[:1]
    array = convert(name, value, dimensions, may_stack=True)
    if array.ndim > dimensions:
        stacks.setdefault(name, len(array))
        if len(array) != 1:
            return np.ascontiguousarray(array)
        array = array[0]
    return to_keep(array)


def solve_batch(
    H: ArrayLike | None = None,
    c: ArrayLike | None = None,
    *,
    F: ArrayLike | None = None,
    b: ArrayLike | None = None,
    threads: int | None = None,
    **conditions: Unpack[Conditions],
) -> BatchResult:
    """Solve a stack of problems. Any array of `solve` may have a leading axis, over the problems.

    The others are shared. F is then factored once, and so is H if A is shared too. A bound or a weight
    of shape (k, 1) is a scalar for each problem. The answers do not depend on the number of threads.

    Args:
        threads: The most threads. The default is one for each processor.

    Returns:
        A `BatchResult`. A problem with bad data of its own has the status `bad_input` there.

    Raises:
        ValueError, TypeError: Bad shapes, bad options, or bad data that all the problems share.
    """
    given: dict[str, Any] = {"H": H, "c": c, "F": F, "b": b, **conditions}
    if threads is not None and (not isinstance(threads, Integral) or threads < 1):
        raise ValueError(f"threads is {threads!r}, but must be a positive integer")
    for name, is_python in (
        ("a function for H", callable(H)),
        ("a callback", given.pop("callback", None) is not None),
        ("print_level", given.get("print_level")),
    ):
        if is_python:
            raise TypeError(
                f"solve_batch runs no Python between problems; for {name}, use solve_many"
            )
    stacks: dict[str, int] = {}
    values = {name: given.pop(name, None) for name in (*ARRAYS, "x0")}
    arrays = {
        name: None if it is None else _ready(name, it, stacks)
        for name, it in values.items()
    }
    states0 = given.pop("states0", None)
    if states0 is not None:
        states0 = np.atleast_2d(integers("states0", states0, may_stack=True))
        stacks["states0"] = len(states0)
    count = _count(stacks)
    _widen(arrays, stacks)
    most = int(min(threads or processors(), count + 1))
    answer = _native.solve_batch(
        tuple(arrays.values()), states0, keyword_strings(given), count, most
    )

    (n, m), ((x, ax, multipliers, violations), states), (codes, iterations) = answer[:3]
    (
        (feasible, is_global),
        (objective, infeasibility, primal, dual, seconds),
        methods,
        rare,
    ) = answer[3:]
    status = np.array(STATUSES, dtype=object)[codes]
    certificate, ray, remarks = (
        np.zeros((count, n + m)),
        np.zeros((count, n)),
        np.full(count, None),
    )
    for problem, proof, remarks[problem] in rare:
        if proof is not None:
            (ray if status[problem] == Status.UNBOUNDED else certificate)[problem] = (
                proof
            )
    is_soft = arrays["row_l1"] is not None or arrays["row_l2"] is not None
    results = BatchResult(
        status=status,
        x=x.reshape(count, n),
        ax=ax.reshape(count, m),
        multipliers=multipliers.reshape(count, n + m),
        states=states.reshape(count, n + m),
        objective=objective,
        feasible=feasible,
        infeasibility=infeasibility,
        primal_residual=primal,
        dual_residual=dual,
        iterations=iterations,
        certificate=certificate,
        ray=ray,
        method=np.array(methods, dtype=object),
        solve_time=seconds,
        violations=violations.reshape(count, m) if is_soft else None,
        is_global=is_global,
        _remark=remarks,
    )
    check_rows(arrays["A"], arrays["row_lower"], arrays["row_upper"], results)
    return results


def _widen(arrays: dict[str, Array | None], stacks: dict[str, int]) -> None:
    """Spreads the bounds and weights of shape (k, 1) over their constraints."""
    given = {name: it for name, it in arrays.items() if it is not None and it.ndim}
    n = max(
        (
            given[name].shape[-1]
            for name in ("H", "F", "c", "A", "lower", "upper", "x0")
            if name in given
        ),
        default=1,
    )
    m = given["A"].shape[-2] if "A" in given else 1
    for name in ARRAYS[ARRAYS.index("lower") :]:
        if name in stacks and given[name].shape[-1] == 1:
            arrays[name] = given[name].repeat(
                m if name.startswith("row") else n, axis=-1
            )
