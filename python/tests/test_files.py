"""`read` and `write`. command/tests has what the formats mean."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from problems import random_problem

import denseqp


def test_a_dump_holds_every_argument(tmp_path):
    problem = random_problem() | {"x0": np.ones(8), "states0": np.ones(13)}
    problem |= {"row_l1": np.full(5, 2.0), "method": "primal", "time_limit": 9.5}
    denseqp.write(tmp_path / "it.json.gz", problem)
    again = denseqp.read(tmp_path / "it.json.gz")
    assert_equal(dict(again), problem)
    assert_equal(denseqp.solve(**again).x, denseqp.solve(**problem).x)


@pytest.mark.parametrize("name", ["it.json", "it.qps"])
def test_any_objective_and_any_names(name, tmp_path):
    F, b = np.array([[1, 0, 2], [1, 1, 0], [0, 3, 1], [1, 1, 1.0]]), np.arange(4.0)
    for objective in {"F": F, "b": b}, {"H": lambda x: F.T @ F @ x, "c": -b @ F}:
        model = denseqp.Model(objective, A=np.ones((2, 3)), row_upper=[1, np.inf])
        model.variable_names, model.row_names = ["a b", "a_b", "$"], ["obj", ""]
        model.maximize, model.constant = True, 3
        denseqp.write(tmp_path / name, model)
        again = denseqp.read(str(tmp_path / name))
        ours, theirs = denseqp.solve(**model), denseqp.solve(**again)
        assert_allclose([*ours.x, *ours.ax], [*theirs.x, *theirs.ax], atol=1e-12)
        assert model.objective(ours) == pytest.approx(again.objective(theirs))
        assert len(set(again.variable_names)) == 3


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ({"A": [[1]], "row_upper": 0, "row_l1": 1}, "MPS has no soft rows"),
        ({"c": [np.nan]}, "MPS cannot hold NaN for x1"),
        ({"A": [[1]], "row_lower": 1, "row_upper": 0}, "bounds 1.0 and 0.0 of r1"),
        ({"H": [[1]], "c": [1, 2]}, "c has 2 elements"),
        ({"H": np.tri(2)}, "not symmetric"),
    ],
)
def test_a_refusal_leaves_the_file_as_it_was(problem, message, tmp_path):
    (tmp_path / "it.mps").write_text("mine")
    with pytest.raises(ValueError, match=message):
        denseqp.write(tmp_path / "it.mps", problem)
    assert (tmp_path / "it.mps").read_text() == "mine"


def test_the_kinds_of_exception(tmp_path):
    with pytest.raises(FileNotFoundError, match="it.mps"):
        denseqp.read(tmp_path / "it.mps")
    denseqp.write(tmp_path / "it.mps", {"c": np.ones(2000)})
    with pytest.raises(MemoryError, match="2000 variables"):
        denseqp.read(tmp_path / "it.mps", memory_limit=0.1)
