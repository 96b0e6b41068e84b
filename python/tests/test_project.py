"""The manual, the examples, and both ways to install."""

import doctest
import importlib.metadata
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from problems import PUBLISHED_OBJECTIVE, published

import denseqp

ROOT = Path(__file__).parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()


def run(*command, **options):
    done = subprocess.run(
        command, capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.filterwarnings("ignore")
def test_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/python.md").read_text().replace("```", "")
    test = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.DocTestRunner(optionflags=flags).run(test)
    assert failed == 0 < attempted


def test_the_frontier_is_convex_and_cheap_to_trace(tmp_path, capsys):
    runpy.run_path(ROOT / "python/examples/frontier.py")["main"](tmp_path / "plot.png")
    _, risk, iterations = np.loadtxt(
        capsys.readouterr().out.splitlines(), usecols=(1, 3, 5)
    ).T
    assert (np.diff(risk) > 0).all() and (np.diff(risk, 2) > -2e-6).all()
    assert np.median(iterations) <= 4
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_unmixing_recovers_the_shares(tmp_path, capsys):
    runpy.run_path(ROOT / "python/examples/unmixing.py")["main"](tmp_path / "plot.png")
    solved, error = capsys.readouterr().out.splitlines()
    assert solved == "solved 9216 of 9216" and float(error.split()[1]) < 0.03
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_gradient_descent_recovers_the_prices(capsys):
    runpy.run_path(ROOT / "python/examples/learned_cost.py")["main"]()
    prices = capsys.readouterr().out.splitlines()[-1].split()[1:]
    assert list(map(float, prices)) == pytest.approx(
        [-1.5, 0.4, 1.1, -0.7, 0.7], abs=1e-3
    )


def test_the_package_is_typed_and_needs_numpy_alone():
    needs = [it for it in importlib.metadata.requires("denseqp") if "extra" not in it]
    assert len(needs) == 1 and needs[0].startswith("numpy")
    assert importlib.metadata.version("denseqp") == denseqp.__version__
    assert (Path(denseqp.__file__).parent / "py.typed").exists()


def wheel(_folder, _monkeypatch):
    (path,) = TARGET.glob("wheels/*abi3*.whl")
    return path


def git_url(folder, monkeypatch):
    """Of a repository that holds this checkout's files as they are now."""
    repository, ignored = folder / "repository", ("target", ".*", "corpus")
    shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(*ignored))
    author = ("-c", "user.name=test", "-c", "user.email=test@localhost")
    for command in ("init",), ("add", "."), (*author, "commit", "-m", "copy"):
        run("git", *command, cwd=repository)
    # pip compiles the checkout's own code, unoptimized, on a copy of the built dependencies.
    shutil.copytree(TARGET / "release", folder / "target/release")
    monkeypatch.setenv("CARGO_TARGET_DIR", str(folder / "target"))
    packages = "denseqp", "denseqp-files", "denseqp-python", "numpy", "pyo3"
    settings = (f"--config profile.release.package.{it}.opt-level=0" for it in packages)
    monkeypatch.setenv("MATURIN_PEP517_ARGS", " ".join(settings))
    return f"git+{repository.as_uri()}"


def new_environment(folder, requirement):
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv/bin/python"
    pip = sys.executable, "-m", "pip", "--python", python
    run(*pip, "install", "--no-compile", requirement)
    return python


EXTRAS = {
    "qpsolvers": "import denseqp.qpsolvers, qpsolvers, numpy as np;"
    "print(*qpsolvers.solve_qp(np.eye(1), np.ones(1), solver='denseqp'))",
    "cvxpy": "from denseqp.cvxpy import DENSEQP; import cvxpy as cp; x = cp.Variable();"
    "print(cp.Problem(cp.Minimize(x), [x >= -1]).solve(solver=DENSEQP()))",
}


@pytest.mark.parametrize("extra", EXTRAS)
def test_a_new_environment_with_an_extra(extra, tmp_path):
    python = new_environment(tmp_path, f"{wheel(None, None)}[{extra}]")
    assert (
        run(python, "-W", "error::UserWarning", "-c", EXTRAS[extra], cwd=tmp_path)
        == "-1.0\n"
    )
    shutil.rmtree(tmp_path / "venv")


@pytest.mark.parametrize("source", [wheel, git_url])
def test_a_new_environment_solves_the_published_example(source, tmp_path, monkeypatch):
    python = new_environment(tmp_path, source(tmp_path, monkeypatch))
    shutil.rmtree(tmp_path / "target", ignore_errors=True)
    arguments = {
        name: np.asarray(value).tolist() for name, value in published().items()
    }
    script = (
        "from denseqp.naginterfaces.library import opt;"
        f"print(opt.qp_dense_solve(**{arguments}, comm=opt.nlp1_init('qp_dense_solve')).obj)"
    )
    assert float(run(python, "-c", script, cwd=tmp_path)) == pytest.approx(
        PUBLISHED_OBJECTIVE
    )
