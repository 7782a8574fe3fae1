"""monolcp solve on MPS and QPS files."""

import gzip
from pathlib import Path

import pytest
import scipy.io

# Maximise 3 + 4x - x^2 with x <= 1.
CONCAVE = """OBJSENSE MAX
ROWS
 N gain
 L cap
COLUMNS
 x gain 4 cap 1
RHS
 b gain -3 cap 1
QUADOBJ
 x x -2
ENDATA
"""


@pytest.fixture
def diet(monolcp):
    return monolcp.root / "examples/diet.mps"


def test_diet(monolcp, diet):
    result = monolcp.solve(diet)
    assert result["objective"] == pytest.approx(9)
    assert result["column_names"] == ["oats", "milk", "beans"]
    assert result["x"] == pytest.approx([4, 2, 1])
    assert result["row_names"] == ["protein", "calcium", "energy"]
    assert result["row_multipliers"] == pytest.approx([7 / 34, 1 / 850, 0], abs=1e-7)
    assert result["bound_multipliers"] == pytest.approx([-11 / 34, 0, 0], abs=1e-7)
    assert max(result[name] for name in ("primal_residual", "dual_residual", "gap")) <= 1e-8


def test_summary_has_the_objective_and_names(monolcp, diet):
    lines = dict(line.split(maxsplit=1) for line in monolcp.run("solve", diet).stdout.splitlines())
    assert float(lines["objective"]) == pytest.approx(9)
    assert lines["x"] == "oats = 4, milk = 2, beans = 1"


def test_gzip_and_standard_input(monolcp):
    Path("p.QPS.gz").write_bytes(gzip.compress(CONCAVE.encode()))
    for result in monolcp.solve("p.QPS.gz"), monolcp.solve("-", "--format", "mps", input=CONCAVE):
        assert result["x"] == pytest.approx([1])
        assert result["objective"] == pytest.approx(6)


@pytest.mark.parametrize(
    ("status", "row", "name"), [("infeasible", "L", "limit"), ("unbounded", "G", "x")]
)
def test_no_optimum(monolcp, status, row, name):
    Path("p.mps").write_text(
        f"ROWS\n N cost\n {row} limit\nCOLUMNS\n x cost -1 limit 1\nRHS\n b limit -1\nENDATA\n"
    )
    assert monolcp.solve("p.mps", status=1)["status"] == status
    assert f"certificate {name} = " in monolcp.run("solve", "p.mps", status=1).stdout


@pytest.mark.parametrize(
    ("raw", "name"),
    [("é€".encode(), "é€"), (b'"\\\x01', '"\\\x01'), (b"\xe9\xc0\x80", r"\xe9\xc0\x80")],
)
def test_names_survive_in_json_and_matlab(monolcp, raw, name):
    Path("p.mps").write_bytes(CONCAVE.encode().replace(b"cap", raw))
    assert monolcp.solve("p.mps", "-o", "result.mat")["row_names"] == [name]
    saved = scipy.io.loadmat("result.mat", simplify_cells=True)
    assert saved["row_names"] == name
    assert saved["objective"] == pytest.approx(6)


def test_matrix_market_result_is_x(monolcp, diet):
    monolcp.run("solve", diet, "-o", "x.mtx")
    assert scipy.io.mmread("x.mtx").ravel() == pytest.approx([4, 2, 1])


@pytest.mark.parametrize("flag", [[], ["--lower"], ["--upper"], ["--start"]])
def test_parts_of_an_lcp_are_refused(monolcp, diet, flag):
    argument = flag[0] if flag else "Q_FILE"
    assert f"{argument} applies only to an LCP" in monolcp.refusal("solve", diet, *flag, "v.json")


def test_other_uses_of_a_program_are_refused(monolcp, diet):
    assert "inspect takes an LCP" in monolcp.refusal("inspect", diet)
    assert "check takes an LCP" in monolcp.refusal("check", diet, "x.json")
    assert "x.mps: MPS holds a linear" in monolcp.refusal("solve", diet, "-o", "x.mps")
