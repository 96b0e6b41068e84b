"""Exceptions, warnings and files, under the names that `naginterfaces.base.utils` gives them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

EngineIntNumPyType = np.int32


class _Outcome(Exception):
    """`errno` is the routine's IFAIL or INFORM, and `return_data` its result, if there is one."""

    def __init__(
        self, msg: str = "", errno: int | None = None, return_data: Any = None
    ) -> None:
        super().__init__(msg)
        self.msg, self.errno, self.return_data = msg, errno, return_data


class NagException(_Outcome):
    """The base of the errors."""


class NagValueError(NagException, ValueError):
    """Bad input, or a limit that was reached."""


class NagTypeError(NagException, TypeError):
    """An argument of the wrong type."""


class NagWarning(_Outcome, Warning):
    """The base of the warnings."""


class NagAlgorithmicWarning(NagWarning):
    """The solution is not unique, or there is none."""


class NagAlgorithmicMajorWarning(NagAlgorithmicWarning):
    """For scripts that name it; these solvers do not issue it."""


class NagDeprecatedWarning(NagWarning, DeprecationWarning):
    """For scripts that filter it; nothing here is deprecated."""


class FileObjManager:
    """Gives file objects the unit numbers that options files and `Monitoring File` need.

    Reports go to `sys.stdout` until `register_to_advunit` says otherwise. With `locus_in_output`,
    each line begins with the name of the function that wrote it.
    """

    _FIRST_UNIT = 7  # after those of the standard streams

    def __init__(
        self, fileobjs: Iterable[Any] | None = None, locus_in_output: bool = True
    ) -> None:
        self.locus_in_output = locus_in_output
        self.advunit, self.errunit = 6, 0
        self._files: dict[int, Any] = {}
        if fileobjs is not None:
            for fileobj in [fileobjs] if hasattr(fileobjs, "fileno") else fileobjs:
                self.register(fileobj)

    def register(self, fileobj: Any) -> None:
        """Gives a file a unit, unless it has one."""
        self.unit_from_fileobj(fileobj)

    def register_to_advunit(self, fileobj: Any) -> None:
        """Sends reports to this file."""
        self.advunit = self.unit_from_fileobj(fileobj)

    def register_to_errunit(self, fileobj: Any) -> None:
        """Names the file for errors. These solvers raise or warn instead of writing to it."""
        self.errunit = self.unit_from_fileobj(fileobj)

    def unit_from_fileobj(self, fileobj: Any) -> int:
        """The file's unit; it gets one if it had none."""
        if not any(hasattr(fileobj, name) for name in ("fileno", "write", "readline")):
            raise NagTypeError(f"fileobj is {fileobj!r}, but must be an open file")
        known = (unit for unit, file in self._files.items() if file is fileobj)
        unit = next(known, self._FIRST_UNIT + len(self._files))
        self._files[unit] = fileobj
        return unit

    def fileobj_from_unit(self, unit: int) -> Any:
        """The file that was given this unit, or None."""
        return self._files.get(unit)
