"""The files in released/N were written in format version N. Never regenerate them."""

import json
from pathlib import Path

import numpy as np
import pytest

RELEASED = Path(__file__).parent / "released"
WHOLE, ONE_ARRAY = ["json", "mat", "npz"], ["mtx", "npy", "csv"]
M = [[2, 0.1, 0], [0, 2, 0], [0, 0, 1]]
VECTORS = {"q": [-1, 4, -9], "lower": [0, None, -1], "upper": [None, 5, 0.3], "start": [1, 2, 0]}


def as_rows(matrix):
    if isinstance(matrix, list):
        return matrix
    rows = np.zeros(matrix["shape"])
    rows[matrix["rows"], matrix["cols"]] = matrix["values"]
    return rows.tolist()


@pytest.mark.parametrize("extension", WHOLE + ONE_ARRAY)
def test_a_released_problem_and_its_solution_open_whole(monolcp, extension):
    folder = RELEASED / "1"
    parts = [f"--{name}={folder}/problem_{name}.{extension}" for name in VECTORS]
    problem = [folder / f"problem.{extension}", *(parts if extension in ONE_ARRAY else [])]
    monolcp.run("convert", *problem, "-o", "p.json")
    found = json.loads(Path("p.json").read_text())
    assert as_rows(found["M"]) == M
    assert {name: found[name] for name in VECTORS} == VECTORS
    monolcp.run("check", "p.json", folder / f"solution.{extension}")


FRICTION = {
    "J": [[1, 0], [0, 1], [1, 1], [1, -1], [0, 2]],
    "H": [[2], [3]],
    "R": [0.5],
    "q": [-1, 4, -9, 1, 2],
    "friction": [[0.5, 0.2], [0.3, 0]],
    "friction_dimension": [[3], [2]],
    "friction_first": [[2], [0]],
    "friction_law": 1,
}
FCLIB = {"q": [-1, 4], "friction": [[0.5]], "friction_dimension": [[2]]}


@pytest.mark.parametrize("extension", [*WHOLE, "hdf5"])
def test_a_released_problem_with_friction_opens_whole(monolcp, extension):
    expected = FCLIB if extension == "hdf5" else FRICTION
    monolcp.run("convert", RELEASED / f"2/problem.{extension}", "-o", "p.json")
    found = json.loads(Path("p.json").read_text())
    assert {name: found[name] for name in expected} == expected
    monolcp.run("check", "p.json", RELEASED / f"2/solution.{extension}")
