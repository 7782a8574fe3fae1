import json
import subprocess
import sys
from pathlib import Path

import hdf5storage
import numpy as np
import pytest

MODELS = 150


@pytest.mark.parametrize("tool", ["pulp", "highs", "glpk", "ortools"])
def test_modelling_tools(monolcp, tool):
    writers = Path(__file__).with_name("writers.py")
    subprocess.run([sys.executable, writers, tool, str(MODELS)], check=True)
    optima, files = json.loads(Path("optima.json").read_text()), sorted(Path().glob("m0*"))
    assert len(files) >= 2 * MODELS
    for file in files:
        optimum = optima[file.name[:5]]
        done = subprocess.run(
            [monolcp.binary, "solve", "--json", file], capture_output=True, text=True
        )
        if optimum is None and done.returncode != 0:
            assert "integer variables" in done.stderr, file
        elif optimum is not None:
            assert done.returncode == 0, f"{file}: {done.stderr}"
            assert json.loads(done.stdout)["objective"] == pytest.approx(optimum, abs=1e-5), file


MATRICES = [
    "[2 1 0; 0 3 1; 1 0 4]", "sparse([2 1 0; 0 3 1; 1 0 4])", "single([2 1 0; 0 3 1; 1 0 4])",
    "int16([2 1 0; 0 3 1; 1 0 4])", "eye(3)", "diag([1 2 3])", "single(diag([1 2 3]))",
    "logical([1 1 0; 0 1 0; 0 0 1])", "speye(3) > 0", "eye(3)(:, [2 3 1])", "eye(3)([2 3 1], :)",
    "sparse(3, 3)",
]  # fmt: skip
VECTORS = ["[-1; pi; 1e-300]", "-4:-2", "0.1:0.1:0.3", "-(1:3) / 7", "3:-1.1:0", "0 * (1:3)"]
CLUTTER = r"""
a = 2; f = @(x) a * x; g = @sin; z = [1i 2]; cube = ones(2, 2, 2); none = []; global wide; wide = 1;
text = sprintf('x\n# name: M\n# type: scalar\n1\n'); lines = ['ab'; 'cd']; empty = '';
cells = {1, 'a'; struct('M', 5), {}}; many = struct('M', {1, 2}); other.inner.upper = 0;
"""


@pytest.mark.parametrize("flag", ["-text", "-text -zip", "-v6", "-v7"])
def test_octave(monolcp, flag):
    script = CLUTTER + ("" if "text" in flag else "clear f g;")
    for k, M in enumerate(MATRICES):
        parts = f"M = {M}; q = {VECTORS[k % len(VECTORS)]}; upper = 9; lower = [];"
        parts += "want = [full(double(M)); q(:)'];" + ("" if "text" in flag else "M = M + 0;")
        if k % 2:
            parts += "s = struct('M', M, 'q', q, 'upper', upper); clear M q upper;"
        script += f"clear s; {parts} save -ascii -double want{k}.txt want; save {flag} p{k}.mat;"
    subprocess.run(["octave-cli", "--eval", script], check=True)
    for k in range(len(MATRICES)):
        monolcp.run("convert", f"p{k}.mat", "-o", "p.npy")
        read = np.vstack([np.load("p.npy"), np.load("p_q.npy")])
        np.testing.assert_allclose(read, np.loadtxt(f"want{k}.txt"), rtol=1e-15, err_msg=str(k))
        assert np.load("p_upper.npy").tolist() == [9] * 3


@pytest.mark.parametrize("dtype", ["f8", "f4", "i2", "u1", "?"])
@pytest.mark.parametrize("n", [2, 150])  # The larger is compressed, in chunks.
@pytest.mark.parametrize("in_struct", [False, True])
def test_hdf5storage(monolcp, dtype, n, in_struct):
    rng = np.random.default_rng(n)
    parts = {"M": rng.integers(0, 9, (n, n)).astype(dtype), "q": rng.random(n), "upper": 2.0}
    parts |= {"lower": None, "note": "text", "cells": [1, "a"], "z": np.array([1j])}
    hdf5storage.savemat("p.mat", {"s": parts} if in_struct else parts)
    monolcp.run("convert", "p.mat", "-o", "p.npz")
    with np.load("p.npz") as read:
        assert (read["M"] == parts["M"]).all()
        assert (read["q"] == parts["q"]).all()
        assert read["upper"].tolist() == [2] * n
