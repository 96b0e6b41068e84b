"""Dumps from every interface, and their replay."""

import json
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import denseqp

HERE = Path(__file__).parent
INFEASIBLE = "denseqp.solve(A=[[1]], row_lower=2, upper=1)"


def run(*line, folder="dumps", before=None, **settings):
    variables = {f"DENSEQP_DUMP_{k.upper()}": str(v) for k, v in settings.items()}
    variables |= {"DENSEQP_DUMP": folder} if folder else {}
    done = subprocess.run(
        line,
        env=os.environ | variables,
        preexec_fn=before,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def python(code, **settings):
    return run(sys.executable, "-B", "-c", f"import denseqp\n{code}", **settings)


def dumps():
    return sorted(Path("dumps").glob("*"))


@pytest.fixture
def build(prefix, checkout):
    def compile_(source, package):
        path = {"PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}
        asked = ["pkg-config", "--cflags", "--libs", package]
        flags = subprocess.check_output(asked, env=os.environ | path, text=True)
        compiler = "cc" if source.endswith(".c") else "gfortran"
        line = [compiler, "-Wall", "-Werror", "-Wno-unused", checkout / source]
        line += ["-Wno-unused-dummy-argument"] * (compiler == "gfortran")
        subprocess.run([*line, *flags.split(), "-lm", "-o", "program"], check=True)
        return "./program"

    return compile_


def test_cold_and_warm_solves_of_any_kind_replay_to_the_bit(solve):
    line = (
        sys.executable,
        HERE / "solves.py",
        os.environ.get("DENSEQP_SEED", "0"),
        "200",
    )
    printed = run(*line, when="always", limit=999)
    assert printed == run(*line, folder=None)
    results = [json.loads(it) for it in printed.splitlines()]
    for path, result in zip(dumps(), results, strict=True):
        it = solve(path)
        assert [it["status"], it["x"]] == result and it["replay"]["same_bits"], path

    shutil.rmtree("dumps")
    run(*line, limit=999)
    solved = "optimal", "weak_minimum", "dead_point"
    failures = [status for status, _ in results if status not in solved]
    assert [
        json.loads(it.read_text())["ending"]["status"] for it in dumps()
    ] == failures
    assert {"infeasible", "unbounded", "iteration_limit"} <= set(failures)


@pytest.mark.parametrize(
    "source",
    [
        "fortran_examples/e04nff.f90",
        "fortran_examples/e04ncf.f90",
        "fortran_examples/packed_hessian.f",
        "c_examples/e04nfc.c",
    ],
)
def test_an_unchanged_legacy_program(source, build, solve):
    program = build(source, "denseqp-nag")
    assert run(program) == run(program, folder=None) and not dumps()
    assert run(program, when="always") == run(program, folder=None)
    assert dumps() and all(solve(it)["replay"]["same_bits"] for it in dumps())


def test_the_c_api_with_leading_dimensions(build, solve):
    printed = run(build("command/tests/strided.c", "denseqp"), when="always")
    for path, line in zip(dumps(), printed.splitlines(), strict=True):
        it = solve(path)
        assert it["x"] == list(map(float, line.split())) and it["replay"]["same_bits"]
    assert len(dumps()) == 6


def test_a_batch_a_resolve_and_a_refusal(solve):
    python("""
denseqp.solve_batch(c=[1], A=[[1]], row_lower=[[0], [2], [0], [3]], upper=1, threads=1)
solver = denseqp.Solver([[1]], A=[[1]], row_lower=1, upper=1)
solver.solve(), solver.solve(row_lower=2)
try:
    denseqp.solve(c=[1, float("nan")])
except ValueError:
    pass
""")
    first, second, again, refused = dumps()
    assert [denseqp.read(it)["row_lower"] for it in (first, second)] == [2, 3]
    assert denseqp.read(again)["x0"] == 1 and solve(again)["replay"]["reused_factors"]
    assert solve(again)["status"] == "infeasible"
    assert "c[1] is NaN" in solve(refused)["message"]


def test_a_callback_is_completed_and_its_failure_then_leaves_no_trace():
    script = """
import numpy as np
def H(x):
    assert x[-1] == 0 or {}
    return np.arange(1, 201) * x
print(denseqp.solve(H, [-1] + [1] * 199, lower=0).status)
"""
    for is_safe in True, False:
        assert python(script.format(is_safe), when="always") == "optimal\n"
    assert denseqp.read(dumps()[0])["H"].diagonal().tolist() == list(range(1, 201))
    with pytest.raises(ValueError, match="H is not all known"):
        denseqp.read(dumps()[1])


def test_the_folder_has_a_limit_and_nothing_is_overwritten():
    Path("dumps").mkdir()
    Path("dumps/denseqp-001.json").write_text("mine")
    Path("dumps/denseqp-002.json").symlink_to("../target")
    many = "list(denseqp.solve_many([dict(c=[1])] * 300))"
    python(many)
    contents = [it.read_text() for it in dumps()[2:]]
    python(f"{many}; {INFEASIBLE}")
    assert len(dumps()) == 100 and contents == [it.read_text() for it in dumps()[2:]]
    assert dumps()[0].read_text() == "mine" and not Path("target").exists()
    assert dumps()[2].stat().st_mode & 0o077 == 0


def test_a_dump_that_cannot_be_written_changes_nothing(build):
    Path("file").touch()
    for folder in "file/below", "/proc", "x" * 5000:
        assert python(f"print({INFEASIBLE}.status)", folder=folder) == "infeasible\n"

    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))

    program = build("command/tests/strided.c", "denseqp")
    assert run(program, when="always", before=small_files) == run(program, folder=None)
    assert Path("dumps").is_dir() and not dumps()


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_a_program_with_other_rights_ignores_it(prefix):
    if os.statvfs(".").f_flag & os.ST_NOSUID:
        pytest.skip("this file system has no such programs")
    shutil.copy(prefix / "bin/denseqp", "copy")
    line = "./copy", HERE / "frozen/plant.mps"
    os.chown("copy", 0, 65534)
    for mode, count in (0o2755, 0), (0o755, 1):
        os.chmod("copy", mode)
        run(*line, when="always")
        assert len(dumps()) == count


# Written by the first release that had dumps, and never to be written again.
@pytest.mark.parametrize(
    ("name", "objective", "x"),
    [
        ("plant", 32.5, [2.5, 2, -1]),
        ("callback", -4.5, [0.5, 1.5]),
        ("soft_fit", 2.25, [1.5, 0]),
        ("factor", 0.1, [0.6, -0.4]),
        ("resolve", -1.5, [1]),
    ],
)
def test_version_1_still_opens(name, objective, x, solve):
    path = HERE / f"frozen/{name}_1.json"
    it, model = solve(path), denseqp.read(path)
    assert (it["objective"], *it["x"]) == pytest.approx((objective, *x))
    assert model.objective(denseqp.solve(**model)) == pytest.approx(objective)


def test_version_1_keeps_the_start_and_the_options():
    it = denseqp.read(HERE / "frozen/resolve_1.json")
    assert (it["x0"].tolist(), it["states0"].tolist()) == ([-1], [1])
    it = denseqp.read(HERE / "frozen/callback_1.json")
    assert (it["x0"].tolist(), it["states0"].tolist()) == ([1, 1], [0, 0, 2])
    assert (it["method"], it["time_limit"], it["check_frequency"]) == ("primal", 60, 7)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 2}, "has version 2, and this denseqp reads version 1"),
        ({"format": "other"}, "no dump"),
        ({"Upper": [1]}, "line 1: unknown field `Upper`"),
        ({"c": [1]}, "c has 1 elements, but must have 3"),
        ({"m": 2}, "A has 3 elements, but must have 2"),
        ({"n": 10**9}, "GiB of memory"),
        ({"n": 0}, "no variables"),
        ({"states0": [9] * 6}, "states0[0] is 9"),
        ({"options": {"speed": 1}}, "no option speed"),
        ({"options": {"crash_tolerance": 2}}, "crash_tolerance is 2.0"),
    ],
)
def test_a_damaged_dump_is_refused(changes, cause, solve_text):
    dump = json.loads((HERE / "frozen/plant_1.json").read_text())
    it = solve_text(json.dumps(dump | changes))
    assert it["exit"] == 2 and cause in it["said"]


@pytest.mark.parametrize("order", ["rows", "columns", "neither"])
def test_a_replay_has_the_memory_order_of_its_dump(order, prefix):
    text = (HERE / "frozen/plant_1.json").read_text().replace("columns", order)
    Path("given.json").write_text(text)
    run(prefix / "bin/denseqp", "given.json", when="always")
    given, again = json.loads(text), json.loads(dumps()[0].read_text())
    assert (again["H"], again["A"]) == (given["H"], given["A"])
