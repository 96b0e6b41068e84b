"""Problems in files: MPS, QPS and dumps."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from . import _native
from ._inputs import integers
from ._keywords import ARRAYS, PHASE_LIMITS, keyword_strings
from ._options import Options
from ._result import Result


class Model(dict[str, Any]):
    """A dict of the arguments of `solve`, with what a file tells beyond them.

    Attributes:
        name: The model's own.
        variable_names, row_names: Empty if it has none.
        maximize: Whether the file maximizes. The arguments are then those of the negated objective.
        constant: The term of the file's objective that `solve` leaves out.
    """

    name: str = ""
    variable_names: Sequence[str] = ()
    row_names: Sequence[str] = ()
    maximize: bool = False
    constant: float = 0.0

    def objective(self, result: Result) -> float:
        """The file's own objective at that result, with its sense and its constant."""
        return self.constant + (-1 if self.maximize else 1) * result.objective


def read(
    path: str | os.PathLike[str],
    *,
    relax: bool = False,
    maximize: bool = False,
    memory_limit: float | None = None,
) -> Model:
    """Read an MPS or QPS file or a dump, gzipped or not, for `solve(**model)`.

    Args:
        relax: Whether to treat integer variables as continuous, and not as an error.
        maximize: Whether to maximize, if an MPS file has no OBJSENSE.
        memory_limit: The GiB that the problem and its solve may need. The default is 8.

    Warns:
        UserWarning: Programs read this file in different ways.

    Raises:
        OSError: It cannot be opened.
        ValueError: It is malformed; the message has the line and the cause.
        MemoryError: It is past the limit.
    """
    if memory_limit is not None and not memory_limit > 0:
        raise ValueError(f"memory_limit is {memory_limit}, but must be positive")
    arrays, settings, labels, notes = _native.read(path, relax, maximize, memory_limit)
    for note in notes:
        warnings.warn(f"{os.fspath(path)}: {note}", stacklevel=2)
    it = Model(arrays | _options(dict(settings)))
    it.name, it.variable_names, it.row_names, it.maximize, it.constant = labels
    return it


def _options(numbers: dict[str, Any]) -> dict[str, object]:
    """A dump's options as keywords, but for those that only say what to print or to measure."""
    if (total := numbers.pop("total_iteration_limit", None)) is not None:
        numbers |= {name: min(numbers.get(name, total), total) for name in PHASE_LIMITS}
    kinds = {int | None: int, bool | None: bool, float | None: float}
    return {
        name: "primal" if name == "method" else kinds[kind](numbers[name])
        for name, kind in Options.__annotations__.items()
        if name in numbers and name != "print_level"
    }


def write(path: str | os.PathLike[str], problem: Mapping[str, Any]) -> None:
    """Write a `Model`, or any dict of the arguments of `solve`.

    A name that ends in .mps or .qps gives free MPS, and one in .json a dump; .gz may follow. Only
    a dump has soft rows, the start, the working set and the options. Neither has `callback`.

    Raises:
        OSError: It cannot be written.
        ValueError, TypeError: Bad input, or a problem that MPS cannot hold.
    """
    given, it = dict(problem), problem if isinstance(problem, Model) else Model()
    arrays = tuple(given.pop(name, None) for name in ARRAYS)
    x0, states0, _ = (given.pop(name, None) for name in ("x0", "states0", "callback"))
    states = None if states0 is None else integers("states0", states0).tolist()
    labels = it.name, [*it.variable_names], [*it.row_names], it.maximize, it.constant
    _native.write(path, arrays, x0, states, keyword_strings(given), labels)
