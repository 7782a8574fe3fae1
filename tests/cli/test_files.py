"""SciPy is the independent reader and writer."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.io import loadmat, mmread, mmwrite, savemat

# M is unsymmetric, so that reading it transposed changes the solution.
M = np.array([[4, 1, 0], [3, 5, 0], [0, 2, 6]])
Q = np.array([-6.0, -13.0, 1.0])
X = pytest.approx([1, 2, 0], abs=1e-5)
MAT_VERSIONS = [{"format": "4"}, {"format": "5"}, {"do_compression": True}]


@pytest.mark.parametrize("version", MAT_VERSIONS)
@pytest.mark.parametrize("kind", ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"])
def test_reads_dense_mat(monolcp, version, kind):
    savemat("p.mat", {"M": M.astype(kind), "q": Q, "note": "other variables may stay"}, **version)
    assert monolcp.solve("p.mat")["x"] == X


@pytest.mark.parametrize("version", MAT_VERSIONS)
def test_reads_sparse_mat(monolcp, version):
    savemat("p.mat", {"M": sp.csc_array(M * 1.0), "q": sp.csc_array(Q[:, None])}, **version)
    assert monolcp.solve("p.mat")["x"] == X


def test_reads_a_lone_variable_of_any_name(monolcp):
    savemat("A.mat", {"A": sp.csc_array(np.eye(3, dtype=bool))})
    savemat("b.mat", {"b": Q})
    assert monolcp.solve("A.mat", "b.mat")["x"] == pytest.approx([6, 13, 0], abs=1e-5)


@pytest.mark.parametrize("store", [np.array, sp.coo_array])
def test_reads_matrix_market(monolcp, store):
    mmwrite("M.mtx", store(M))
    mmwrite("q.mtx", store(Q[:, None]))
    assert monolcp.solve("M.mtx", "q.mtx")["x"] == X


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"M": M * 1j}, "'M': it is complex"),
        ({"M": sp.csc_array(M * 1j)}, "'M': it is complex"),
        ({"M": M[:2]}, "M is 2 by 3; it must be square"),
        ({"M": np.ones((3, 3, 3))}, "3 dimensions"),
        ({"M": {"field": 1}}, "a struct"),
        ({"q": [1, np.nan, 3]}, "q[1] is nan"),
        ({"q": [1, 2]}, "q has 2 entries"),
        ({"uper": Q}, "rename it to 'upper'"),
        ({"LB": Q}, "rename it to 'lower'"),
        ({"u": Q}, "--variable upper=u"),
        ({"lo": -1}, "--variable lower=lo"),
        ({"format_version": 3}, "use a newer monolcp"),
    ],
)
def test_names_the_fault_in_a_mat_file(monolcp, change, cause):
    savemat("p.mat", {"M": M, "q": Q} | change)
    message = monolcp.refusal("solve", "p.mat")
    assert "p.mat: " in message
    assert cause in message


def test_solution_files_hold_the_printed_result_exactly(monolcp):
    printed = monolcp.solve(monolcp.example, "-o", "s.json")
    assert json.loads(Path("s.json").read_text()) == printed

    printed = monolcp.solve(monolcp.example, "-o", "s.mat")
    saved = loadmat("s.mat", squeeze_me=True)
    assert {name: np.asarray(saved[name]).tolist() for name in printed} == printed

    printed = monolcp.solve(monolcp.example, "-o", "s.mtx")
    assert mmread("s.mtx").ravel().tolist() == printed["x"]


@pytest.mark.parametrize("name", ["s.json", "s.mat", "s.mtx"])
def test_a_solution_file_is_a_start(monolcp, name):
    monolcp.solve(monolcp.example, "-o", name)
    result = monolcp.solve(monolcp.example, "--start", name)
    assert result["x"] == pytest.approx([0, 4, 3], abs=1e-5)


@pytest.mark.parametrize(("kind", "order"), [("<f8", "C"), (">f8", "F"), (">i2", "C"), ("f4", "F")])
def test_reads_npy(monolcp, kind, order):
    np.save("M.npy", M.astype(kind, order=order))
    np.save("q.npy", Q.astype(kind))
    assert monolcp.solve("M.npy", "q.npy")["x"] == X


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia"])
def test_reads_sparse_npz(monolcp, layout):
    sp.save_npz("M.npz", sp.csr_array(M).asformat(layout))
    np.savez("q.npz", Q)
    assert monolcp.solve("M.npz", "q.npz")["x"] == X


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"M": M.astype(object)}, "Python objects"),
        ({"M": M * 1j}, "complex"),
        ({"M": np.ones((3, 3, 3))}, "3 dimensions"),
        ({"uper": Q}, "rename it to 'upper'"),
    ],
)
def test_names_the_fault_in_an_npz_file(monolcp, change, cause):
    np.savez_compressed("p.npz", **({"M": M, "q": Q} | change))
    assert cause in monolcp.refusal("solve", "p.npz")


@pytest.mark.parametrize("name", ["p.npz", "p.mat", "p.json"])
def test_other_names_are_listed_and_can_be_chosen(monolcp, name):
    np.savez("p.npz", A=M, b=Q)
    savemat("p.mat", {"A": M, "b": Q})
    Path("p.json").write_text(json.dumps({"A": M.tolist(), "b": Q.tolist()}))
    assert "it holds 'A', 'b'. Choose with --variable M=NAME" in monolcp.refusal("solve", name)
    assert monolcp.solve("--variable", "M=A", "--variable", "q=b", name)["x"] == X
    assert "no 'B' to take as M" in monolcp.refusal("solve", name, "--variable", "M=B")


def test_numpy_reads_what_is_written(monolcp):
    savemat("p.mat", {"M": sp.csc_array(M / 3), "q": Q / 7})
    monolcp.run("convert", "p.mat", "-o", "p.npz")
    monolcp.run("convert", "p.npz", "-o", "p.npy")
    for read in (sp.load_npz("p.npz").toarray(), np.load("p.npy")):
        assert read.tolist() == (M / 3).tolist()
    assert np.load("p_q.npy").tolist() == (Q / 7).tolist()
    printed = monolcp.solve("p.npz", "-o", "s.npz")
    with np.load("s.npz") as saved:
        assert {name: saved[name].tolist() for name in printed} == printed


@pytest.mark.parametrize("extension", ["csv", "tsv", "txt", "npy"])
def test_conversion_keeps_every_bit(monolcp, extension):
    values = np.array([[-0.0, 5e-324, 1.234], [1.7976931348623157e308, 0.1, 1e23], [1 / 3, 0, 1]])
    np.savez("p.npz", M=values, q=values[0])
    monolcp.run("convert", "p.npz", "-o", f"p.{extension}")
    monolcp.run("convert", f"p.{extension}", f"p_q.{extension}", "-o", "back.npz")
    with np.load("back.npz") as back:
        assert (back["M"].tobytes(), back["q"].tobytes()) == (values.tobytes(), values[0].tobytes())


def test_sorts_shuffled_entries_of_a_wide_matrix(monolcp):
    n = 70_001  # Enough for the columns to be sorted in blocks.
    random = np.random.default_rng(0)
    places = np.c_[random.integers(n, size=(2, 5000)), [[0, 0], [n - 1, n - 1]]]
    wide = sp.coo_array((random.standard_normal(5002), tuple(places)), (n, n))
    mmwrite("M.mtx", wide)
    np.save("q.npy", np.zeros(n))
    monolcp.run("convert", "M.mtx", "q.npy", "-o", "p.npz")
    assert (sp.load_npz("p.npz") != wide.tocsc()).nnz == 0


@pytest.mark.parametrize("extension", ["json", "mat", "npz"])
def test_factors_stand_in_place_of_m(monolcp, extension):
    J = {"shape": [2, 2], "rows": [0, 1, 1], "cols": [0, 0, 1], "values": [1, -1, 1]}
    for H in ([2, 3], {"shape": [2, 2], "rows": [0, 1], "cols": [0, 1], "values": [2, 3]}):
        Path("p.json").write_text(json.dumps({"J": J, "H": H, "R": 0, "q": [-1, 0]}))
        monolcp.run("convert", "p.json", "-o", f"copy.{extension}")
        result = monolcp.solve(f"copy.{extension}")
        assert result["x"] == pytest.approx([5, 3])
        assert result["v"] == pytest.approx([1, 1])
    assert "cannot hold J, H and R" in monolcp.refusal("convert", "p.json", "-o", "p.mtx")
    np.savez("w.npz", J=np.eye(2), mass=[2, 3], q=[-1, -1])
    assert "--variable H=mass" in monolcp.refusal("solve", "w.npz")
    assert monolcp.solve("w.npz", "--variable", "H=mass")["x"] == pytest.approx([2, 3])
