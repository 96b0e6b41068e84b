"""What an MPS file means, however it is written or saved."""

import gzip
import re
from pathlib import Path

import highspy
import numpy as np
import pytest
from numpy import inf

import denseqp


def assert_plant(it):
    assert (it["exit"], it["status"], it["said"]) == (0, "optimal", "")
    assert it["objective"] == pytest.approx(32.5, abs=1e-12)
    assert it["x"] == pytest.approx([2.5, 2, -1], abs=1e-12)


def with_blanks(text):
    return text.replace("CHAIRS", "CH A 1").replace("LABOUR", "LAB UR")


def late_quadratic(text):
    return text.replace("QUADOBJ", "ENDATA\nNAME PLANT\nQUADOBJ")


SAVED = {
    "clean": lambda it: it,
    "Windows": lambda it: "\ufeff" + it.replace("\n", "\r\n") + "\x1a",
    "old Mac": lambda it: it.replace("\n", "\r"),
    "UTF-16": lambda it: it.encode("utf-16"),
    "gzip of UTF-16": lambda it: gzip.compress(it.encode("utf-16")),
    "two gzip members": lambda it: (
        gzip.compress(it[:99].encode()) + gzip.compress(it[99:].encode())
    ),
    "Latin-1": lambda it: (
        it.replace("CHAIRS", "X\xe4").replace("TABLES", "X\xf6").encode("latin-1")
    ),
    "tabs": lambda it: re.sub(" +", "\t", it),
    "no-break spaces": lambda it: it.replace(" ", "\xa0"),
    "unindented": lambda it: re.sub("(?m)^ +", "", it),
    "indented": lambda it: re.sub("(?m)^", "  ", it),
    "blank lines": lambda it: "\n" + it.replace("\n", "  \n\n").rstrip(),
    "lower case": str.lower,
    "long names": lambda it: it.replace("CHAIRS", "chairs[oak,1]" * 30),
    "names like sections": lambda it: (
        it.replace("CHAIRS", "RHS").replace("TABLES", "NAME").replace("STOCK", "BOUNDS")
    ),
    "names like numbers": lambda it: it.replace("STOCK", "7").replace("LABOUR", "1"),
    "names like comments": lambda it: it.replace("LABOUR", "$L").replace(
        "PROFIT", "*P"
    ),
    "comments": lambda it: re.sub(r"(?m)(\.0|STOCK)$", r"\1 $ so", it) + "The end.\n",
    "no set names": lambda it: re.sub("(?<= )(RHS|RNG|BND)", "   ", it),
    "D exponents": lambda it: it.replace("11.0", "1.1D+1").replace("-1.6", "\u22121.6"),
    "sense on one line": lambda it: it.replace(
        "OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"
    ),
    "OBJNAME": lambda it: it.replace(
        "ROWS\n", "OBJNAME\n    PROFIT\nROWS\n N  OTHER\n"
    ),
    "a second N row": lambda it: it.replace(
        "COLUMNS\n", " N  X\nCOLUMNS\n CHAIRS X 9\n"
    ),
    "QSECTION": lambda it: it.replace("QUADOBJ", "QSECTION      PROFIT"),
    "the other triangle": lambda it: it.replace("CHAIRS    TABLES", "TABLES CHAIRS"),
    "summed": lambda it: it.replace("-0.5", "-0.125\n TABLES CHAIRS -0.375"),
    "QMATRIX": lambda it: it.replace("QUADOBJ", "QMATRIX\n TABLES CHAIRS -.5"),
    "quadratic after ENDATA": late_quadratic,
    "fixed": with_blanks,
    "fixed, numbered": lambda it: "".join(
        f"{line:72}{k:08}\n" for k, line in enumerate(with_blanks(it).splitlines())
    ),
    "fixed, continued": lambda it: it.replace("CHAIRS    ORDERS", "          ORDERS"),
}


@pytest.mark.parametrize("way", SAVED)
def test_each_way_to_save_it_has_the_same_answer(way, plant, solve_text):
    assert_plant(solve_text(SAVED[way](plant)))


MALFORMED = [
    ("ROWS", "ROW", 5, "must be MIN or MAX"),
    ("NAME ", "Title", 2, "expected a section"),
    (" G  ORDERS", " X  ORDERS", 8, '"X" is no kind of row'),
    (" G  ORDERS", " G  LABOUR", 8, 'already a row "LABOUR"'),
    ("CHAIRS    ORDERS", "CHAIRS    ORDER ", 12, '"ORDER" is not named in ROWS'),
    ("CHAIRS    ORDERS", "CHAIRS    LABOUR", 12, 'in "LABOUR", on line 11'),
    ("   6.0", "   6,5", 11, "decimal point"),
    ("   6.0", "   nan", 11, '"nan" is not a number'),
    ("   6.0", " 1e999", 11, "not finite"),
    ("   6.0", "      ", 11, "each with a value"),
    ("ORDERS             5.0", "ORDERS", 20, 'no value for "ORDERS"'),
    ("RHS       ORDERS", "RHS       LABOUR", 18, "another value"),
    ("RANGES", "RANGE", 19, '"RANGE" is no section'),
    (" UP BND", " UB BND", 22, "no kind of bound"),
    ("TABLES             2.0", "TABLES", 22, "no value for the bound"),
    (" FR BND       STOCK", " LO BND TABLES 3", 23, "no value of TABLES"),
    (" FR BND       STOCK", " FR BND STOK", 23, '"STOK" is not named in COLUMNS'),
    ("QUADOBJ", "QMATRIX", 26, "name the section QUADOBJ"),
    ("QUADOBJ", "QSECTION LABOUR", 24, "is not the objective"),
    ("QUADOBJ", "QCMATRIX LABOUR", 25, "quadratic constraints"),
    ("ENDATA\n", "", 27, "without ENDATA"),
]


@pytest.mark.parametrize(("old", "new", "line", "cause"), MALFORMED)
def test_a_fault_has_its_line_and_its_cause(old, new, line, cause, plant, solve_text):
    it = solve_text(plant.replace(old, new))
    assert (it["exit"], it["status"], it["objective"]) == (2, "bad_input", None)
    assert f"model.mps: line {line}: " in it["said"] and cause in it["said"]


def test_a_fault_in_a_fixed_file_is_found_beyond_its_blanks(plant, solve_text):
    said = solve_text(with_blanks(plant).replace(" 11.0", " 1l.0"))["said"]
    assert 'line 17: "1l.0" is not a number' in said


def test_no_part_of_a_file_passes_for_the_whole(plant):
    for whole in plant.rstrip().encode(), gzip.compress(plant.encode()):
        for length in range(len(whole)):
            Path("cut.mps").write_bytes(whole[:length])
            with pytest.raises(ValueError, match=r"line \d+: |gzip"):
                denseqp.read("cut.mps")


def read(rows="", sections="", **options):
    entries = "".join(f" x {row.split()[1]} 1\n" for row in rows.splitlines())
    text = f"ROWS\n N c\n{rows}\nCOLUMNS\n x c 1\n{entries}{sections}\nENDATA\n"
    Path("one.mps").write_text(text)
    return denseqp.read("one.mps", **options)


@pytest.mark.parametrize(
    ("kind", "extent", "bounds"),
    [
        ("L", -2, (3, 5)),
        ("G", -2, (5, 7)),
        ("E", 2, (5, 7)),
        ("E", -2, (3, 5)),
        ("L", 0, (5, 5)),
        ("E", 1e30, (5, inf)),
    ],
)
def test_ranges(kind, extent, bounds):
    it = read(f" {kind} r", f"RANGES\n R r {extent}\nRHS\n B r 5")
    assert (*it["row_lower"], *it["row_upper"]) == bounds


@pytest.mark.parametrize(
    ("lines", "bounds"),
    [
        ("LO B x -2", (-2, inf)),
        ("UP B x 0", (0, 0)),
        ("UP B x -1;LO B x -3", (-3, -1)),
        ("FX B x -4", (-4, -4)),
        ("UP B x 3;MI B x", (-inf, 3)),
        ("UP B x 3;PL B x 0", (0, inf)),
        ("FR x;UP x 2", (-inf, 2)),
        ("LO B x -Infinity;UP B x 1e+30", (-inf, inf)),
    ],
)
def test_bounds(lines, bounds):
    it = read(sections="BOUNDS\n " + lines.replace(";", "\n "))
    assert (*it["lower"], *it["upper"]) == bounds


@pytest.mark.parametrize(
    ("sections", "bounds"),
    [
        ("BOUNDS\n BV B x", (0, 1)),
        ("BOUNDS\n LI B x 2\n UI B x 7", (2, 7)),
        ("BOUNDS\n LO B x 2\n SC B x 7", (0, 7)),
    ],
)
def test_bounds_that_need_relaxing(sections, bounds):
    with pytest.raises(ValueError, match='variables: "x"; relax=True'):
        read(sections=sections)
    it = read(sections=sections, relax=True)
    assert (*it["lower"], *it["upper"]) == bounds


def test_integers_are_named_unless_relaxed(plant, solve_text):
    text = plant.replace("    TABLES    PROFIT", " M 'MARKER' 'INTORG'\n TABLES PROFIT")
    text = text.replace("    STOCK     BAL", " M 'MARKER' 'INTEND'\n STOCK BAL")
    refused = solve_text(text)
    assert refused["exit"] == 2 and 'variables: "TABLES"; --relax' in refused["said"]
    assert_plant(solve_text(text, "--relax"))


@pytest.mark.parametrize(
    ("sections", "warning", "name", "value"),
    [
        ("BOUNDS\n UP B x -1", "negative upper", "lower", [-inf]),
        ("BOUNDS\n UP B x 1\n UP C x 2", "only the first set", "upper", [1]),
        (" M 'MARKER' 'INTORG'\n y c 1", "from 0 to 1", "upper", [inf, 1]),
        (" y c 1\nQUADOBJ\n x y 1\n y x 1", "are added", "H", [[0, 2], [2, 0]]),
        ("*SENSE:Maximize", "only a comment", "c", [1]),
        ("ENDATA\nROWS\n N d\nCOLUMNS\n z d 1", "another problem", "c", [1]),
    ],
)
def test_where_programs_differ_it_says_what_it_took(sections, warning, name, value):
    with pytest.warns(UserWarning, match=rf"one.mps: line \d+: .*{warning}"):
        assert read(sections=sections, relax=True)[name].tolist() == value


def test_the_sense_may_come_from_the_command_line(plant, solve_text):
    assert_plant(solve_text(plant.replace("OBJSENSE\n    MAX\n", ""), "--maximize"))


def test_what_is_past_the_limit_is_refused_with_its_need(solve_text, solve, plant):
    columns = "".join(f" x{j} c 1\n" for j in range(200_000))
    said = solve_text(f"ROWS\n N c\nCOLUMNS\n{columns}ENDATA\n")["said"]
    assert re.search(r"200000 variables and 0 rows would need 11\d\d.\d GiB", said)
    columns = "".join(f" x{j} c 1\n" for j in range(1_100_000))
    said = solve_text(f"ROWS\n N c\nCOLUMNS\n{columns}never read")["said"]
    assert re.search(r"by line 1048576 already, .* GiB", said)
    with open("huge.mps", "wb") as file:
        file.truncate(3 << 30)
    assert "3.0 GiB of text may need 24.0 GiB" in solve("huge.mps")["said"]
    bomb = gzip.compress(b"\n" * 2**21 + plant.encode())
    assert "over 1.3 MiB of text" in solve_text(bomb, "--memory-limit=.01")["said"]
    assert "over 1.3 MiB of text" in solve("/dev/zero", "--memory-limit=.01")["said"]
    assert_plant(solve_text(bomb))


@pytest.mark.parametrize("seed", range(12))
def test_highs_reads_what_is_written_and_the_reverse(seed, solve):
    rng, n, m = np.random.default_rng(seed), 3 + seed, seed
    F, A, x = rng.normal(size=(2 * n, n)), rng.normal(size=(m, n)), rng.normal(size=n)

    def around(values):
        below, above = rng.choice([0, 0.3, 2, inf], size=(2, len(values)))
        return values - below, values + above

    problem = denseqp.Model(F=F, b=rng.normal(size=2 * n), A=A)
    problem["lower"], problem["upper"] = around(x)
    problem["row_lower"], problem["row_upper"] = around(A @ x)
    problem.maximize, problem.constant = bool(seed % 2), 2.5
    expected = pytest.approx(problem.objective(denseqp.solve(**problem)), rel=1e-6)
    denseqp.write("ours.mps", problem)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("ours.mps")
    highs.run()
    assert highs.getObjectiveValue() == expected
    highs.writeModel("theirs.mps")
    assert solve("theirs.mps")["objective"] == expected
