#!/usr/bin/env python3
"""Start the benchmark in a Python environment of its own; try --help."""

import os
import sys
from pathlib import Path

import install

if __name__ == "__main__":
    python = str(install.environment())
    one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    program = str(Path(__file__).with_name("cli.py"))
    os.execve(python, [python, program, *sys.argv[1:]], os.environ | one_thread)
