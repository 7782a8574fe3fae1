import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import monolcp

ROOT = Path(__file__).parents[2]
J, Q = np.array([[1.0, 0, 1], [0, 2, 0], [1, 1, 0]]), np.array([-1.0, 2, -3])
PROBLEMS = [
    {"M": J @ J.T, "q": Q, "upper": 0.5},
    {"M": sp.csr_array(J @ J.T), "q": Q, "start": 1},
    {"M": monolcp.Factored(J, [1, 2, 3], 0.1), "q": Q, "lower": -1},
    {
        "M": monolcp.Factored(sp.csc_array(J)),
        "q": Q,
        "friction": monolcp.Friction([[0.1, 0.3]], law="box"),
    },
    {"M": J @ J.T, "q": Q, "friction": monolcp.Friction(0.2, [2, 1])},
]


@pytest.mark.parametrize("extension", ["json", "mat", "npz"])
def test_what_is_written_is_read(tmp_path, extension):
    path = tmp_path / f"p.{extension}"
    for problem in PROBLEMS:
        monolcp.write(path, **problem)
        np.testing.assert_allclose(
            monolcp.solve(**monolcp.read(path)).x, monolcp.solve(**problem).x, atol=1e-9
        )
    monolcp.write(path, **monolcp.read(ROOT / "examples/diet.mps"))
    assert monolcp.solve_qp(**monolcp.read(path)).objective == pytest.approx(9)


def test_results_and_options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monolcp.write("x.npy", monolcp.solve([[2]], [-1]))
    monolcp.write("s.npz", monolcp.solve_qp([[2]], [-1]))
    assert [*np.load("x.npy"), *np.load("s.npz")["x"]] == pytest.approx([0.5, 0.5])
    np.savez("w.npz", A=J, b=Q)
    assert (monolcp.read("w.npz", variables={"M": "A", "q": "b"})["M"] == J).all()
    monolcp.write("p.mtx", J, Q)
    assert (monolcp.read("p.mtx", "p_q.mtx")["q"] == Q).all()
    Path("p.mps").write_text("*SENSE:Maximize\n" + (ROOT / "examples/diet.mps").read_text())
    with pytest.warns(UserWarning, match="maximising"):
        assert monolcp.read("p.mps")["maximise"]


def test_faults(tmp_path):
    with pytest.raises(FileNotFoundError):
        monolcp.read(tmp_path / "p.json")
    with pytest.raises(FileNotFoundError):
        monolcp.write(tmp_path / "no/p.json", J, Q)
    with pytest.raises(ValueError, match="q has 2"):
        monolcp.write(tmp_path / "p.json", J, Q[:2])
    assert list(tmp_path.iterdir()) == []


def test_inspect():
    found = monolcp.inspect(**monolcp.read(ROOT / "examples/first.json"))
    assert (found.size, found.symmetry, found.monotone, found.lower_only) == (
        3,
        "symmetric",
        True,
        3,
    )
    v = monolcp.inspect([[1, 3], [0, 1]], [0, 0]).certificate
    assert v @ [[1, 3], [0, 1]] @ v < 0


@pytest.mark.parametrize("package", ["jax", "torch", "cvxpy"])
def test_an_integration_is_optional_and_names_its_package(package):
    code = f"import sys, monolcp; assert '{package}' not in sys.modules"
    code += f"; sys.modules['{package}'] = None; monolcp.{package}"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert f"pip install {package}" in done.stderr
