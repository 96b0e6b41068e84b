"""What the command prints, takes and returns."""

import itertools
import json
import os
import pty
import re
import shlex
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

import denseqp


@pytest.fixture(autouse=True)
def plant_file(elsewhere, plant):
    Path("plant.mps").write_text(plant)


def words(text):
    """Without the time, and with numbers as numbers."""
    found = re.sub(r"in \S+ s", "", text).split()
    return [float(it) if re.fullmatch(r"-?\d[-.e\d]*", it) else it for it in found]


def test_the_manual(checkout, command, plant):
    Path("short.mps").write_text(plant.replace("11.0", " 1.0"))
    page = (checkout / "docs/command.md").read_text()
    examples = re.findall(r"(?ms)^\$ denseqp (.*?)\n(.*?)(?=^\$|^```)", page)
    for line, shown in examples:
        printed = command(*shlex.split(line)).stdout
        assert words(printed) == pytest.approx(words(shown), abs=1e-9)
    assert len(examples) >= 2


def test_multipliers_are_rates_of_the_files_own_objective(solve, solve_text, plant):
    first, second = solve("plant.mps"), solve_text(plant.replace("11.0", "11.00001"))
    rate = (second["objective"] - first["objective"]) / 1e-5
    (labour,) = (it for it in first["rows"] if it["name"] == "LABOUR")
    assert labour["state"] == "at_upper" and rate > 0.1
    assert labour["multiplier"] == pytest.approx(rate, abs=1e-4)


def test_only_a_solution_succeeds(solve, solve_text, plant):
    infeasible = solve_text(plant.replace("11.0", "1.0"), "--conflict")
    assert (infeasible["exit"], infeasible["status"]) == (1, "infeasible")
    assert infeasible["objective"] is None
    conflict = infeasible["conflict"]
    assert {"LABOUR", "ORDERS"} <= {it["name"] for it in conflict}
    assert sum(it["weight"] * it["bound"] for it in conflict) > 0

    unbounded = solve_text("ROWS\n N c\nCOLUMNS\n x c -1\nENDATA")
    assert (unbounded["exit"], unbounded["status"]) == (1, "unbounded")
    assert unbounded["variables"][0]["ray"] > 0
    limited = solve("plant.mps", "--iteration-limit=0")
    assert (limited["exit"], limited["status"]) == (1, "iteration_limit")
    assert solve("missing.mps")["exit"] == solve(".")["exit"] == 2


def test_options_by_flag_string_and_file(solve):
    text = "Title\r\nBegin\r\n Nolist\r\n Problem Type = QP2\r\n Method = Primal\r\nEnd"
    Path("options.txt").write_text(text, encoding="utf-16")
    for way in "--method=primal", "-oMethod = Primal", "--options-file=options.txt":
        assert solve("plant.mps", way)["method"] == "primal"
    both = solve("plant.mps", "--options-file=options.txt", "--method=auto")
    assert both["method"] != "primal"
    reported = solve("plant.mps", "--print-level=10")
    assert reported["exit"] == 0 and "Varbl" in reported["said"]

    Path("bad.txt").write_text("Begin\nCrash Tolerance = 2\nEnd\n")
    for way, cause in [
        ("--time-limit=-1", "Time Limit is -1.0"),
        ("--options-file=bad.txt", "Crash Tolerance is 2.0"),
        ("--options-file=plant.mps", "there is no Begin"),
        ("--options-file=/dev/zero", "1 MiB at most"),
    ]:
        assert cause in solve("plant.mps", way)["said"]


def test_every_flag_of_the_solver_reaches_its_option(command):
    values = {"method": "primal", "minimum_sum_of_infeasibilities": True}
    for name, kind in denseqp.Options.__annotations__.items():
        if name not in ("iteration_limit", "print_level"):
            values.setdefault(name, 7 if kind == int | None else 0.25)
    flags = (
        f"--{k.replace('_', '-')}={v}".removesuffix("=True") for k, v in values.items()
    )
    assert command("plant.mps", *flags, "--convert=set.json").returncode == 0
    assert values.items() <= denseqp.read("set.json").items()


def test_conversion_keeps_the_names_the_sense_and_the_constant(command, solve):
    names = "plant.mps", "a.json.gz", "b.QPS.gz", "c.json", "d.mps"
    for source, target in itertools.pairwise(names):
        assert command(source, "--convert", target).returncode == 0
        assert solve(target) | {"solve_time": 0} == solve(source) | {"solve_time": 0}
    refused = command("plant.mps", "--convert", "e.lp")
    assert "must end in .mps" in refused.stderr and not Path("e.lp").exists()


def test_standard_input_and_a_closed_or_full_output(command, prefix, plant):
    assert json.loads(command("-", "--json", input=plant).stdout)["name"] == "PLANT"
    line, (reader, writer) = [prefix / "bin/denseqp", "plant.mps"], os.pipe()
    os.close(reader)
    with open(writer, "w") as closed, open("/dev/full", "w") as full:
        codes = [subprocess.call(line, stdout=out) for out in (closed, full)]
    assert codes == [0, 2]


def test_a_files_text_cannot_steer_the_terminal(command, plant):
    Path("odd.mps").write_text(plant.replace("STOCK", '\x1b[2J%s{}"'))
    done = command("odd.mps", "--solution")
    assert '[2J%s{}"' in done.stdout and "\x1b" not in done.stdout


def test_a_long_solve_shows_progress_and_stops_at_ctrl_c(prefix):
    rng = np.random.default_rng(0)
    A = rng.integers(-9, 10, size=(3000, 1500))
    problem = {"c": A[0], "A": A, "row_upper": 50, "lower": -1, "upper": 1}
    denseqp.write("long.json", problem | {"method": "primal"})
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [prefix / "bin/denseqp", "long.json", "--json", "--solution"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ) as child:
        os.close(terminal)
        shown = b""
        while not re.search(rb"iteration [1-9]\d+, objective -", shown):
            shown += os.read(screen, 1000)
        child.send_signal(signal.SIGINT)
        it = json.loads(child.communicate()[0])
    os.close(screen)
    x = np.array([each["value"] for each in it["variables"]])
    assert (child.returncode, it["status"]) == (130, "stopped")
    assert (A @ x).max() <= 50 + 1e-6 and it["objective"] == pytest.approx(A[0] @ x)
    assert it["objective"] < 0


def test_it_can_be_removed(checkout, tmp_path):
    for action, remains in ("install", True), ("uninstall", False):
        line = ["make", action, f"DESTDIR={tmp_path}", "PREFIX=/p", "LIBRARIES=denseqp"]
        subprocess.run(line, cwd=checkout, check=True)
        assert (tmp_path / "p/bin/denseqp").exists() == remains
