"""The input and output of one call of a routine, and the exception that it may end in."""

import io
import locale
import sys
from contextlib import suppress
from typing import Any

from .base.utils import FileObjManager, NagValueError

_STDIN = 5


class Units:
    """Passes reports to the caller's files, and keeps the refusals of options."""

    def __init__(self, function: str, manager: FileObjManager | None) -> None:
        self.function, self.locus = function, f"naginterfaces.base.opt.{function}"
        self.manager = manager or FileObjManager()
        self.refusals: list[str] = []
        self.refuse = self.refusals.append

    def write(self, unit: int, line: str) -> None:
        if self.manager.locus_in_output:
            line = f"{self.locus}: {line}"
        files = map(self.manager.fileobj_from_unit, (unit, self.manager.advunit))
        file = next((file for file in files if file is not None), sys.stdout)
        if file is not None:
            file = _with_method("write", file)
            mode = "b" if isinstance(file, io.BytesIO) else getattr(file, "mode", "")
            file.write(f"{line}\n".encode() if "b" in str(mode) else f"{line}\n")
            getattr(file, "flush", lambda: None)()

    def read(self, unit: int, limit: int) -> bytes | None:
        """The next record, or None at the end."""
        file = sys.stdin if unit == _STDIN else self.manager.fileobj_from_unit(unit)
        if file is None:
            advice = "take it from unit_from_fileobj, and pass that io_manager too"
            raise NagValueError(self.explain(1, f"ioptns is {unit}; {advice}"), 1)
        if isinstance(file, io.TextIOWrapper) and file.errors == "strict":
            # The library takes bytes in any encoding. Python refuses this once reading has begun.
            with suppress(io.UnsupportedOperation):
                file.reconfigure(errors="surrogateescape")
        record: str | bytes = _with_method("readline", file).readline(limit)
        if isinstance(record, str):
            # A plain `open` has only assumed the system's code page, so that is undone.
            assumed = locale.getencoding()
            is_plain = getattr(file, "encoding", None) == assumed
            record = record.encode(assumed if is_plain else "utf-8", "surrogateescape")
        return record.removesuffix(b"\n") if record else None

    def explain(self, errno: int, reason: str) -> str:
        """The text of an exception or a warning."""
        lines = (f"** {line}" for line in reason.split("\n"))
        heading = f"(NAG Python function {self.locus}, code {errno}:0)"
        return "\n".join([heading, *lines])


def _with_method(name: str, file: Any) -> Any:
    """`file` itself, or a view of its descriptor if that is all it has."""
    if hasattr(file, name):
        return file
    return io.FileIO(file.fileno(), "w" if name == "write" else "r", closefd=False)
