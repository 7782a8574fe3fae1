"""The functions, their options and their results."""

import ast
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import monolcp

M = np.array([[3.0, -2, -1], [-2, 2, 1], [-1, 1, 1]])
q = np.array([14.0, -11, -7])
x = np.array([0.0, 4, 3])


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def test_result():
    result = monolcp.solve(M, q)
    assert result.status is monolcp.Status.solved
    assert f"{result.status}" == result.status == "solved"
    assert_allclose(result.y, M @ x + q, atol=1e-12)
    assert result.residual <= 1e-8
    assert result.certificate is None
    assert "x=[0., 4., 3.]" in repr(result)
    assert len(repr(monolcp.solve(sparse.eye_array(5000), -np.ones(5000)))) < 500


def test_a_result_is_true_only_if_solved():
    assert monolcp.solve(M, q)
    assert not monolcp.solve([[0]], [-1])
    assert not monolcp.solve_qp(None, [1])


def test_a_check_takes_no_option_but_tol():
    assert monolcp.check(M, q, x + 1e-6, tol=1e-3)
    with pytest.raises(TypeError):
        monolcp.check(M, q, x, method="barrier")


def test_arrays_outlive_their_result():
    arrays = [monolcp.solve(M, scale * q).x for scale in range(1, 50)]
    assert_allclose(arrays, np.outer(range(1, 50), x))


def test_certificate():
    problem = [[1, -1], [-1, 1]], [-1, -1]
    result = monolcp.solve(*problem)
    assert result.status == "infeasible"
    assert monolcp.check_infeasible(*problem, result.certificate)
    assert not monolcp.check_infeasible(*problem, [1, 0])


def test_check():
    assert monolcp.check(M, q, x).valid
    assert not monolcp.check(M, q, x, upper=3)
    assert 1e-8 < monolcp.check(M, q, x * 1.0001).residual < 1e-2
    assert monolcp.check(M, q, x * 1.0001, tol=1e-2)


def test_options(capfd):
    result = monolcp.solve(M, q, method="barrier", max_iterations=np.int8(2), verbose=True, mu=None)
    assert (result.status, result.iterations) == ("iteration_limit", 2)
    assert "residual" in capfd.readouterr().err
    assert monolcp.solve(M, q, max_iterations=10**6, time_limit=np.inf).status == "solved"


def test_history_matches_the_callback():
    seen = []
    result = monolcp.solve(M, q, method="barrier", callback=seen.append)
    assert [it.number for it in result.history] == list(range(1, result.iterations + 1))
    assert [repr(it) for it in seen] == [repr(it) for it in result.history]
    assert result.history[0].x is None
    assert not np.allclose(seen[0].x, x)
    assert_allclose(seen[-1].x, x, atol=1e-5)


@pytest.mark.parametrize("method", ["auto", "barrier"])
def test_plot(method):
    result = monolcp.solve(M, q, method=method)
    ax = result.plot(Figure().subplots())
    assert list(ax.lines[-1].get_xdata()) == [len(result.history)]
    if result.history:
        assert list(ax.lines[0].get_ydata()) == [it.residual for it in result.history]


def test_pickling_keeps_every_field():
    result = monolcp.solve(M, q, method="barrier")
    for original in result, result.history[0], monolcp.solve_qp(M, q), monolcp.check(M, q, -x):
        copy = pickle.loads(pickle.dumps(original))
        for name in public(original) - {"plot"}:
            assert repr(getattr(copy, name)) == repr(getattr(original, name))


@pytest.mark.parametrize("convert", [np.array, sparse.csc_array])
def test_linear_program(convert):
    A = convert([[1.0, 2], [3, 1], [1, 0]])
    result = monolcp.solve_qp(None, [1, 1], A, None, [4, 6, 9], 0, constant=10, maximise=True)
    assert_allclose(result.x, [1.6, 1.2])
    assert result.objective == pytest.approx(12.8)
    assert_allclose(result.row_multipliers, [0.4, 0.2, 0], atol=1e-9)


def test_program_is_free_unless_bounded():
    assert_allclose(monolcp.solve_qp([[2]], [4]).x, [-2])
    assert_allclose(monolcp.solve_qp([[2]], [4], lower=0).bound_multipliers, [4])
    assert monolcp.solve_qp(None, [1]).status == "unbounded"
    with pytest.raises(ValueError, match="there is no A"):
        monolcp.solve_qp(M, q, row_lower=0)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "matrices", [M, M.tolist(), sparse.csr_array(M), np.array([M] * 3), [sparse.coo_array(M)] * 3]
)
@pytest.mark.parametrize("upper", [None, 2, [1, 2, 3], np.arange(9).reshape(3, 3), [None, x, 1]])
def test_batch_matches_single_solves(matrices, upper, threads):
    qs = np.asfortranarray([q, 2 * q, -q])
    is_each = isinstance(upper, np.ndarray) or (isinstance(upper, list) and upper[0] is None)
    results = monolcp.solve_batch(matrices, qs, upper=upper, threads=threads)
    for result, row, bound in zip(results, qs, upper if is_each else [upper] * 3, strict=True):
        assert_allclose(result.x, monolcp.solve(M, row, upper=bound).x, atol=1e-12)


def test_empty_batch():
    assert monolcp.solve_batch(M, np.zeros((0, 3))) == monolcp.solve_batch([], []) == []


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"q": q}, ValueError, "a row for each problem"),
        ({"M": [M]}, ValueError, "M is given for 1 problems, but q for 2"),
        ({"q": [q, q[:2]]}, ValueError, "problem 1 of the batch"),
        ({"M": [M, q]}, ValueError, "problem 1 of the batch"),
        ({"q": [q, q + 1j]}, TypeError, "problem 1 of the batch"),
        ({"callback": print}, TypeError, "takes no callback"),
    ],
)
def test_batch_refusals(arguments, error, cause):
    with pytest.raises(error, match=cause):
        monolcp.solve_batch(**{"M": M, "q": [q, q]} | arguments)


def test_stubs_match_the_extension():
    stubs = ast.parse(Path(monolcp.__file__).with_name("_core.pyi").read_text()).body
    nodes = {node.name: node for node in stubs if hasattr(node, "name")}

    def members(name):
        node = nodes[name]
        own = {part.name if hasattr(part, "name") else part.target.id for part in node.body}
        return own.union(*(members(base.id) for base in node.bases if base.id in nodes))

    assert {name for name in nodes if not name.startswith("_")} == public(monolcp._core)
    for name in public(monolcp._core):
        thing = getattr(monolcp, name)
        assert thing.__doc__
        if isinstance(thing, type):
            assert members(name) - {"__init__", "__bool__"} == public(thing)
    options = re.findall(r"^    (\w+)", monolcp.solve.__doc__.partition("Options:")[2], re.M)
    assert members("_Options") == set(options)


def test_statuses_match_the_header():
    header = (Path(__file__).parents[2] / "include/monolcp/result.hpp").read_text()
    enumerators = re.findall(r"^  (\w+),", header.partition("};")[0], re.M)
    assert_array_equal(list(monolcp.Status), enumerators)
