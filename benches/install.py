"""Fetch the peers and compile the native drivers, once, into target/bench."""

import os
import shutil
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", BENCHES.parent / "target")).resolve()
HOME = TARGET / "bench"
PYTHON = HOME / "venv" / "bin" / "python"
PIP = [str(PYTHON), "-m", "pip", "--quiet", "--disable-pip-version-check"]

DAQP_VERSION = "0.11.0"
EIQUADPROG_VERSION = "1.3.2"
EIGEN_VERSION = "3.4.1"
QPOASES_VERSION = "3.2.2"
# With -march=native, these let gcc vectorize DAQP's sums: up to four times its wheel's speed.
DAQP_FLAGS = ["-O3", "-fassociative-math", "-fno-signed-zeros", "-fno-trapping-math"]
STRICT = ["-O2", "-Wall", "-Wextra", "-Werror"]


def _run(purpose: str, *command: str | Path) -> None:
    print(f"{purpose} ...", file=sys.stderr, flush=True)
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        sys.exit(f"{purpose} failed: {' '.join(map(str, command))}")


def _is_stale(product: Path, *sources: Path) -> bool:
    newest = max(source.stat().st_mtime for source in sources)
    return not product.exists() or product.stat().st_mtime < newest


def environment() -> Path:
    """The interpreter that has numpy and the peers from PyPI."""
    wanted, installed = BENCHES / "requirements.txt", HOME / "requirements.txt"
    if not (
        PYTHON.exists()
        and installed.exists()
        and installed.read_text() == wanted.read_text()
    ):
        _run("Making a Python environment", sys.executable, "-m", "venv", HOME / "venv")
        _run("Installing the peers from PyPI", *PIP, "install", "-r", wanted)
        shutil.copy(wanted, installed)
    return PYTHON


def driver(source: str, name: str, *arguments: str | Path) -> Path:
    path, library = BENCHES / "drivers" / source, HOME / f"{name}.so"
    if _is_stale(library, path, *path.parent.glob("*.h")):
        variable, default = ("CXX", "c++") if path.suffix == ".cpp" else ("CC", "cc")
        compiler = os.environ.get(variable, default)
        flags = [*STRICT, "-shared", "-fPIC", "-o", str(library)]
        _run(f"Compiling {library.name}", compiler, *flags, path, *arguments)
    return library


@cache
def denseqp_driver() -> Path:
    return driver("denseqp.c", "denseqp", "-ldl")


@cache
def daqp_driver(*, native: bool) -> Path:
    """DAQP from its source package, compiled for this processor or for any."""
    package = HOME / f"daqp-{DAQP_VERSION}"
    if not package.exists():
        source_only = ["--no-deps", "--no-binary", "daqp", f"daqp=={DAQP_VERSION}"]
        _run("Fetching DAQP's source", *PIP, "download", "-d", str(HOME), *source_only)
        with tarfile.open(f"{package}.tar.gz") as archive:
            archive.extractall(HOME, filter="data")
    code = package / "csrc"
    flags = [
        *DAQP_FLAGS,
        *["-march=native"] * native,
        "-fno-semantic-interposition",
        "-Wno-error",
    ]
    name = f"daqp-{DAQP_VERSION}-{'native' if native else 'portable'}"
    sources = sorted(code.glob("src/*.c"))
    return driver(
        "daqp.c", name, *flags, f"-isystem{code / 'include'}", *sources, "-lm"
    )


def other_daqp_driver(source: str, *, native: bool) -> Path:
    """Another driver for that build of DAQP."""
    daqp = daqp_driver(native=native)
    include = HOME / f"daqp-{DAQP_VERSION}" / "csrc" / "include"
    return driver(
        source, f"{daqp.stem}-{Path(source).stem}", f"-isystem{include}", daqp
    )


@cache
def qpoases_driver() -> Path | None:
    """qpOASES from conda-forge, if there is a program to fetch it with."""
    prefix = HOME / f"qpoases-{QPOASES_VERSION}"
    if not (prefix / "include").exists():
        conda = next(
            filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None
        )
        if conda is None:
            print(
                "Skipping qpOASES: it needs micromamba, mamba or conda.",
                file=sys.stderr,
            )
            return None
        package = [
            "--override-channels",
            "-c",
            "conda-forge",
            f"qpoases={QPOASES_VERSION}",
        ]
        _run(
            "Installing qpOASES",
            conda,
            "create",
            "-qy",
            "--no-deps",
            "-p",
            prefix,
            *package,
        )
    link = [f"-L{prefix / 'lib'}", f"-Wl,-rpath,{prefix / 'lib'}", "-lqpOASES"]
    return driver("qpoases.cpp", prefix.name, f"-isystem{prefix / 'include'}", *link)


@cache
def eiquadprog_driver() -> Path:
    """eiquadprog's wheel, which holds its headers and a library built for any processor."""
    folder = HOME / f"eiquadprog-{EIQUADPROG_VERSION}"
    prefix = folder / "cmeel.prefix"
    if not prefix.exists():
        wheels = [f"eiquadprog=={EIQUADPROG_VERSION}", f"cmeel-eigen=={EIGEN_VERSION}"]
        # It also asks for Boost, which the library does not link.
        _run(
            "Installing eiquadprog", *PIP, "install", "--no-deps", "-t", folder, *wheels
        )
    headers = [f"-isystem{prefix / part}" for part in ("include", "include/eigen3")]
    link = [f"-L{prefix / 'lib'}", f"-Wl,-rpath,{prefix / 'lib'}", "-leiquadprog"]
    return driver("eiquadprog.cpp", folder.name, "-DNDEBUG", *headers, *link)
