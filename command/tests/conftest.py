"""The command, as `make install` leaves it outside the checkout."""

import json
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def prefix(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    variables = f"PREFIX={folder}", "DESTDIR=", "LIBRARIES=denseqp"
    environment = os.environ | {"MAKEFLAGS": ""}
    subprocess.run(
        ["make", "install", *variables], cwd=checkout, env=environment, check=True
    )
    return folder


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(prefix):
    def run(*arguments, **options):
        line = [prefix / "bin/denseqp", *arguments]
        return subprocess.run(
            line, capture_output=True, text=True, timeout=120, check=False, **options
        )

    return run


@pytest.fixture
def solve(command):
    """The JSON for a file, with its exit status, its warnings and any x."""

    def run(path, *arguments):
        done = command(path, "--json", "--solution", *arguments)
        it = json.loads(done.stdout) | {"exit": done.returncode, "said": done.stderr}
        return it | {"x": [each["value"] for each in it.get("variables", ())]}

    return run


@pytest.fixture
def solve_text(solve):
    def run(text, *arguments):
        Path("model.mps").write_bytes(
            text if isinstance(text, bytes) else text.encode()
        )
        return solve("model.mps", *arguments)

    return run


@pytest.fixture
def plant(checkout):
    """Its maximum is 32.5, at (2.5, 2, -1)."""
    return (checkout / "command/tests/frozen/plant.mps").read_text()
