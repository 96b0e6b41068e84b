"""Scripts that were written for NAG's package."""

import copy
import io
import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from problems import PUBLISHED_OBJECTIVE, ctrl_c_soon, long_problem, published, stacked

from denseqp.naginterfaces.base import utils
from denseqp.naginterfaces.library import opt


def comm_for(solver, *options):
    comm = opt.nlp1_init(f"{solver}_solve")
    for option in options:
        getattr(opt, f"{solver}_option_string")(option, comm)
    return comm


def solve(*options, **changes):
    return opt.qp_dense_solve(
        **published() | changes, comm=comm_for("qp_dense", *options)
    )


def test_the_published_example(capfd):
    given, comm = published(), opt.nlp1_init("lp_solve")
    opt.lp_option_string("Check Frequency = 10", comm)
    before = copy.deepcopy(given)
    istate, x, itera, obj, ax, clamda = result = opt.qp_dense_solve(**given, comm=comm)
    assert (
        type(result).__name__ == "QpDenseSolveReturnData" and itera == result.itera > 0
    )
    assert_allclose(obj, PUBLISHED_OBJECTIVE, rtol=1e-10)
    assert istate.tolist() == [1, 0, 0, 0, 0, 0, 0, 3, 0, 2, 0, 0, 1, 1]
    assert istate.dtype == utils.EngineIntNumPyType
    assert_allclose(
        clamda[istate > 0], [0.47, -1.908, -0.3144, 1.955, 1.972], atol=5e-4
    )
    assert_allclose(ax, given["a"] @ x)
    for name, value in given.items():
        assert_array_equal(value, before[name])
    assert sorted(comm) == ["cwsav", "iwsav", "lwsav", "rwsav"]
    assert capfd.readouterr() == ("", "") and "naginterfaces" not in sys.modules
    assert solve("Warm Start", x=x, istate=istate).itera <= 1


def test_only_what_the_options_call_for_is_read():
    h = published()["h"] + np.tril(np.full((7, 7), np.nan), -1)
    assert_allclose(solve(h=h).obj, PUBLISHED_OBJECTIVE, rtol=1e-10)
    assert_allclose(solve("Problem Type = LP", h=None).obj, 0.02359648, atol=1e-8)
    assert solve("Problem Type = FP", h=[[0]], cvec=[0]).obj == 0
    block = np.diag([2.0, 2, 0, 0, 0, 0, 0])
    assert_allclose(solve("Hessian Rows = 2", h=block[:2, :2]).x, solve(h=block).x)
    bounds_only = solve(bl=[-1] * 7, bu=[1] * 7, a=None, h=np.eye(7))
    assert bounds_only.ax is None
    assert_allclose(-bounds_only.x, published()["cvec"])


def test_qphess_with_and_without_data():
    def with_data(jthcol, h, x, data):
        data.append(jthcol)
        return h[:, jthcol - 1] if jthcol else (h @ x).tolist()

    columns = []
    for result in (
        solve(qphess=with_data, data=columns),
        solve(qphess=lambda _, h, x: h @ x),
    ):
        assert_allclose(result.obj, PUBLISHED_OBJECTIVE, rtol=1e-10)
    assert max(columns) > 0
    with pytest.raises(ZeroDivisionError):
        solve(qphess=lambda *_: 1 / 0)
    with pytest.raises(ValueError, match="hx has 1 elements"):
        solve(qphess=lambda *_: [0])


def test_lp_solve():
    given = published()
    del given["h"]
    result = opt.lp_solve(**given, comm=comm_for("lp"))
    assert type(result).__name__ == "LpSolveReturnData"
    assert_allclose(result.obj, 0.02359648, atol=1e-8)
    assert result.istate.tolist() == [1, 1, 2, 2, 0, 0, 0, 3, 0, 0, 0, 0, 1, 1]


ROWS = [[1] * 8 + [4], [1, 2, 3, 4, -2, 1, 1, 1, 1], [1, -1, 1, -1, 1, 1, 1, 1, 1]]


def test_lsq_lincon_solve():
    a = np.loadtxt(
        io.StringIO(
            """1 1 1 1 1 1 1 1 1; 1 2 1 1 1 1 2 0 0; 1 1 3 1 1 1 -1 -1 -3; 1 1 1 4 1 1 1 1 1
        1 1 1 3 1 1 1 1 1; 1 1 2 1 1 0 0 0 -1; 1 1 1 1 0 1 1 1 1; 1 1 1 0 1 1 1 1 1
        1 1 0 1 1 1 2 2 3; 1 0 1 1 1 1 0 2 2""".replace(";", "\n")
        )
    )
    before = a.copy()
    arguments = {
        "bl": [0, 0, -np.inf, 0, 0, 0, 0, 0, 0, 2, -np.inf, 1],
        "bu": [2] * 9 + [np.inf, 2, 4],
        "x": 1 / np.arange(1, 10),
        "c": ROWS,
    }
    comm = comm_for("lsq_lincon", "Hessian = Yes")
    result = opt.lsq_lincon_solve(**arguments, comm=comm, a=a, b=np.ones(10))
    assert_allclose(result.obj, 0.08134082, atol=1e-8)
    assert result.istate.tolist() == [1, 0, 0, 1, 0, 1, 0, 1, 0, 1, 2, 1]
    assert_array_equal(a, before)
    factor, ordered = np.triu(result.a), a[:, result.kx - 1]
    assert_allclose(factor.T @ factor, ordered.T @ ordered, atol=1e-10)
    with pytest.raises(utils.NagValueError, match="b is None"):
        opt.lsq_lincon_solve(**arguments, comm=comm, a=a)


def test_lsq_lincon_solve_for_a_qp():
    result = opt.lsq_lincon_solve(
        [-2] * 12,
        [2] * 9 + [1.5, 1.5, 4],
        np.zeros(9),
        comm_for("lsq_lincon", "Problem Type = QP2"),
        c=ROWS,
        cvec=[-4, -1, -1, -1, -1, -1, -1, -0.1, -0.3],
        a=np.pad(np.eye(5) + 1, (0, 4)),
    )
    assert_allclose(result.obj, -8.067778, atol=1e-6)


def test_lsq_lincon_solve_needs_only_what_its_type_reads():
    def fit(kind, *options, **given):
        comm = comm_for("lsq_lincon", kind, *options)
        return opt.lsq_lincon_solve([1] * 3, [2] * 3, [0] * 3, comm, **given)

    dummies = {"b": [7], "kx": [0], "cvec": [1] * 3}
    result = fit("QP2", "Hessian = Yes", a=np.diag([1, 4]), **dummies)
    assert result.kx.tolist() == [2, 1, 3] and result.b.tolist() == [7]
    assert_allclose(result.a, [[2, 0, 0], [0, 1, 0]])
    for words, a in (r"kx has shape \(1,\)", np.eye(3)), ("with 3 columns", np.eye(2)):
        with pytest.raises(utils.NagValueError, match=words):
            fit("QP4", a=a, **dummies)


@pytest.mark.parametrize(
    ("errno", "words", "changes"),
    [
        (1, "not unique", {"h": np.zeros((7, 7)), "cvec": np.zeros(7)}),
        (2, "unbounded", {"bl": [-1e25] * 14, "bu": [1e25] * 14}),
        (3, "No feasible point", {"a": np.zeros((7, 7))}),
    ],
)
def test_warnings_carry_the_code_and_the_result(errno, words, changes):
    with pytest.warns(utils.NagAlgorithmicWarning, match=words) as caught:
        result = solve(**changes)
    assert caught[0].filename == __file__
    with (
        warnings.catch_warnings(),
        pytest.raises(utils.NagAlgorithmicWarning) as raised,
    ):
        warnings.simplefilter("error", utils.NagAlgorithmicWarning)
        solve(**changes)
    warning = pickle.loads(pickle.dumps(raised.value))
    heading = (
        f"(NAG Python function naginterfaces.base.opt.qp_dense_solve, code {errno}:"
    )
    assert warning.errno == errno and str(warning).startswith(heading)
    assert_array_equal(warning.return_data.x, result.x)


@pytest.mark.parametrize(
    ("errno", "message", "options", "changes"),
    [
        (4, "Too many iterations", ["Iters 0", "Feasibility Phase Iter 0"], {}),
        (5, "Reduced Hessian", ["Max Degrees 1", "Method Primal"], {}),
        (6, r"X\(2\) = NaN", [], {"x": [0, np.nan, 0, 0, 0, 0, 0]}),
        (6, "inconsistent", [], {"bl": [9] * 14}),
        (6, "cvec is None", [], {"cvec": None}),
        (6, r"cvec has shape \(8,\)", [], {"cvec": [0] * 8}),
        (6, r"h has shape \(2, 2\)", [], {"h": np.eye(2)}),
        (6, "h is None", [], {"h": None}),
        (6, r"a has shape \(2, 2\)", [], {"a": np.eye(2)}),
        (6, "a is None", [], {"a": None}),
        (6, r"bu has shape \(3,\)", [], {"bu": [1] * 3}),
        (6, r"ISTATE\(1\) = 9", ["Warm Start"], {"istate": [9] * 14}),
        (7, "not recognized", ["Problem Type = QP9"], {}),
    ],
)
def test_errors_carry_the_code_and_print_nothing(
    errno, message, options, changes, capfd
):
    with pytest.raises(utils.NagValueError, match=message) as raised:
        solve(*options, **changes)
    assert raised.value.errno == errno and capfd.readouterr() == ("", "")
    assert errno == 6 or raised.value.return_data.x.shape == (7,)


def test_bad_names_options_and_comm():
    with pytest.raises(utils.NagValueError, match="rname is 'nlp1_solve'"):
        opt.nlp1_init("nlp1_solve")
    with pytest.raises(utils.NagValueError, match="Nonsense %s"):
        comm_for("qp_dense", "Nonsense %s")
    zeros = {name: np.zeros(len(array)) for name, array in comm_for("lp").items()}
    for comm in {}, None, zeros, zeros | {"iwsav": [0]}:
        with pytest.raises(ValueError, match="initialized|damaged"):
            opt.qp_dense_solve(**published(), comm=comm)


@pytest.mark.parametrize("mode", ["", "b"])
@pytest.mark.parametrize("solver", ["qp_dense", "lp", "lsq_lincon"])
def test_an_options_file_is_read_up_to_its_end(solver, mode, tmp_path):
    path, comm = tmp_path / "options", comm_for(solver)
    path.write_text("Begin\n Crash Tolerance = 0.5\nEnd\ndata\n")
    read = getattr(opt, f"{solver}_option_file")
    with path.open(f"r{mode}") as file:
        manager = utils.FileObjManager([file])
        unit = manager.unit_from_fileobj(file)
        read(unit, comm, io_manager=manager)
        assert file.read(4) in ("data", b"data")
        for errno, known in (3, manager), (1, None):
            with pytest.raises(utils.NagValueError) as raised:
                read(unit, comm, known)
            assert raised.value.errno == errno
    assert_array_equal(comm["rwsav"], comm_for(solver, "Crash Tolerance 0.5")["rwsav"])


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("code_page", ["UTF-8", "cp1252"])
def test_an_options_file_in_any_encoding_may_be_opened_plainly(
    encoding, code_page, tmp_path, monkeypatch
):
    monkeypatch.setattr("locale.getencoding", lambda: code_page)
    path, comm = tmp_path / "options", comm_for("lp")
    path.write_text("Begin * réglages\n Crash Tolerance\xa00.5 * ±\nEnd\n", encoding)
    with open(path, encoding=code_page) as file:
        manager = utils.FileObjManager()
        opt.lp_option_file(manager.unit_from_fileobj(file), comm, manager)
    assert_array_equal(comm["rwsav"], comm_for("lp", "Crash Tolerance 0.5")["rwsav"])


def test_the_opening_of_nags_examples():
    warnings.simplefilter("ignore", utils.NagDeprecatedWarning)
    comm = opt.nlp1_init("opt.lp_solve")
    assert opt.qp_dense_solve(**published(), comm=comm).obj == pytest.approx(
        PUBLISHED_OBJECTIVE
    )
    with pytest.raises(utils.NagValueError, match="opt.nlp1_solve"):
        opt.nlp1_init("opt.nlp1_solve")


def test_reports_go_where_the_manager_says(capsys):
    solve("Print Level = 1")
    lines = capsys.readouterr().out.splitlines()
    assert {line.split(":")[0] for line in lines} == {
        "naginterfaces.base.opt.qp_dense_solve"
    }
    report, log = io.StringIO(), io.BytesIO()
    manager = utils.FileObjManager(locus_in_output=False)
    manager.register_to_advunit(report)
    monitor = f"Monitoring File = {manager.unit_from_fileobj(log)}"
    solve("Print Level = 10", monitor, io_manager=manager)
    assert "\n Final QP objective value =   0.3703165E-01\n" in report.getvalue()
    assert b"Jdel" in log.getvalue() and capsys.readouterr().out == ""


def test_threads_share_a_comm_but_not_their_reports():
    comm = comm_for("qp_dense", "Print Level = 1")

    def report(_):
        manager, text = utils.FileObjManager(), io.StringIO()
        manager.register_to_advunit(text)
        opt.qp_dense_solve(**published(), comm=comm, io_manager=manager)
        return text.getvalue()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(report, range(40))) == {report(0)}


@pytest.mark.parametrize("level", [0, 1])
def test_ctrl_c_stops_a_long_solve(level):
    problem = long_problem()
    _, bl, bu = stacked(problem)
    given = {"a": problem["A"], "cvec": problem["c"]}
    comm = comm_for("qp_dense", "Method = Primal", f"Print Level = {level}")
    with ctrl_c_soon():
        opt.qp_dense_solve(bl, bu, problem["H"], 0 * problem["c"], comm, **given)
    assert_allclose(solve().obj, PUBLISHED_OBJECTIVE, rtol=1e-10)
