"""Structs, numbers as bounds, Octave's text and SciPy's blocks."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.io import savemat

M, Q = np.array([[2.0, 1], [0, 2]]), np.array([-5.0, -2])
CORPUS = Path(__file__).parents[1] / "fuzz/corpus"


def test_a_struct_is_opened_if_it_is_the_only_one_or_chosen(monolcp):
    savemat("p.mat", {"all": {"lcp": {"M": M, "q": Q, "upper": 1}}, "options": {"upper": 0}})
    assert monolcp.solve("p.mat")["x"] == [1, 1]
    savemat("p.mat", {"a": {"M": M, "q": Q}, "b": {"M": M, "q": Q, "upper": 1}})
    assert "'b.M'" in monolcp.refusal("solve", "p.mat")
    assert monolcp.solve("p.mat", "--variable", "M=b.M")["x"] == [1, 1]
    savemat("p.mat", {"a": {"M": M, "q": Q, "ub": 1}})
    assert "'ub' would be ignored" in monolcp.refusal("solve", "p.mat")


def test_a_number_is_a_bound_and_null_is_none_but_a_short_list_is_a_fault(monolcp):
    np.savez("p.npz", M=M, q=Q, upper=1, lower=None)
    Path("p.json").write_text(json.dumps({"M": M.tolist(), "q": [*Q], "upper": 1, "lower": None}))
    assert monolcp.solve("p.npz")["x"] == monolcp.solve("p.json")["x"] == [1, 1]
    np.savez("p.npz", M=M, q=Q, upper=[1])
    assert "upper has 1 entries" in monolcp.refusal("solve", "p.npz")
    np.savez("p.npz", M=M, q=Q, upper={"x": None})
    assert "never loaded" in monolcp.refusal("solve", "p.npz")


@pytest.mark.parametrize("blocks", [(1, 1), (2, 3), (6, 2)])
def test_block_sparse(monolcp, blocks):
    matrix = np.triu(np.arange(36.0).reshape(6, 6))
    sp.save_npz("M.npz", sp.bsr_array(matrix, blocksize=blocks))
    np.save("q.npy", np.zeros(6))
    monolcp.run("convert", "M.npz", "q.npy", "-o", "p.npz")
    assert (sp.load_npz("p.npz") == matrix).all()


@pytest.mark.parametrize("name", ["p.mat", "p.txt", "p.csv", "p.dat", "p"])
def test_octave_text_is_known_under_any_name(monolcp, name):
    Path(name).write_bytes((CORPUS / "octave/workspace").read_bytes())
    assert monolcp.solve(name)["x"] == pytest.approx([2, 3, 0.5])
    Path(name).write_text("# name: M\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3\n")
    assert "line 1: it has 3 numbers" in monolcp.refusal("solve", name)


@pytest.mark.parametrize("name", ["p.mat", "p.txt"])
def test_octave_binary_is_refused_by_name(monolcp, name):
    Path(name).write_bytes(b"Octave-1-L\0\1\0\0\0M")
    assert "Octave's binary format; save it with -v7" in monolcp.refusal("solve", name)


def test_a_program_under_other_names_can_be_chosen(monolcp):
    savemat("p.mat", {"H": np.eye(2), "f": Q, "ub": 3})
    assert "c=NAME and P=NAME for a program" in monolcp.refusal("solve", "p.mat")
    found = monolcp.solve("p.mat", "--variable", "c=f", "--variable", "P=H")
    assert found["x"] == pytest.approx([3, 2])
