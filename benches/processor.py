"""What the figures were measured on."""

import ctypes
import platform
import re
from pathlib import Path

import install


def model() -> str:
    info = Path("/proc/cpuinfo")
    name = (
        re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    )
    return name[1] if name else platform.machine()


def instruction_set() -> str:
    """AVX-512, AVX2, NEON or portable."""
    ask = ctypes.CDLL(str(install.driver("processor.c", "processor"))).instruction_set
    ask.restype = ctypes.c_char_p
    return str(ask().decode())
