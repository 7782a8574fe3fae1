import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import loadmat, mmread


@pytest.fixture
def generate(monolcp):
    def generated(*arguments):
        monolcp.run("generate", *arguments, "-o", "p.mat")
        data = loadmat("p.mat")
        return data["M"], data["q"].ravel()

    return generated


@pytest.mark.parametrize(
    ("arguments", "x"),
    [(["paper1"], [0, 4, 3]), (["paper2"], [0, 0.5, 0, 0, 0]), (["paper3", 4], [0.25, 0, 0, 0.25])],
)
def test_the_papers_problems_have_the_papers_solutions(monolcp, arguments, x):
    monolcp.run("generate", *arguments, "-o", "p.json")
    assert monolcp.solve("p.json")["x"] == pytest.approx(x, abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "frequencies", "wind"),
    [(["obstacle", 4, "--wind", 3], [3.3, 3.2], 3), (["obstacle3d", 4], [3.3, 3.2, 3.1], 0)],
)
def test_obstacles_match_their_definition(generate, arguments, frequencies, wind):
    M, q = generate(*arguments)
    h, below = 1 / 5, np.eye(4, k=-1)
    line = 2 * np.eye(4) - below - below.T + wind * h * (np.eye(4) - below)
    expected, height = np.zeros((1, 1)), np.ones(1)
    for frequency in frequencies:
        expected = np.kron(expected, np.eye(4)) + np.kron(np.eye(len(expected)), line)
        height = np.kron(height, np.sin(frequency * h * np.arange(1, 5)))
    assert sp.issparse(M)
    assert_allclose(M.toarray(), expected)
    assert_allclose(q, expected @ height - h * h, atol=1e-13)


def test_fathi_is_murty_times_its_transpose(generate):
    L, q = generate("murty", 3)
    assert (L.tolist(), q.tolist()) == ([[1, 0, 0], [2, 1, 0], [2, 2, 1]], [-1, -1, -1])
    assert_array_equal(generate("fathi", 3)[0], L @ L.T)


@pytest.mark.parametrize(
    ("family", "symmetric", "rank", "mean_diagonal"),
    [
        ("dense-definite", True, 200, 1),
        ("dense-unsymmetric", False, 200, 200 * 25 / 3),
        ("redundant_contact", True, 100, 100 * 99.99 / np.log(1e4)),
    ],
)
def test_random_families(generate, family, symmetric, rank, mean_diagonal):
    M, q = generate(family, 200)
    eigenvalues = np.linalg.eigvalsh(M + M.T)
    assert eigenvalues[0] > -1e-12 * eigenvalues[-1]
    assert (np.array_equal(M, M.T), np.linalg.matrix_rank(M)) == (symmetric, rank)
    assert M.diagonal().mean() == pytest.approx(mean_diagonal, rel=0.4)
    assert_array_equal(generate(family, 200, "--seed", 0)[1], q)
    assert not np.array_equal(generate(family, 200, "--seed", 1)[1], q)


def test_matrix_market_takes_a_file_for_each_part(monolcp, generate):
    done = monolcp.run("generate", "obstacle", 3, "--wind", 1, "-o", "p.mtx.gz")
    assert done.stdout.split() == ["wrote", "p.mtx.gz", "wrote", "p_q.mtx.gz"]
    M, q = generate("obstacle", 3, "--wind", 1)
    assert_array_equal(mmread("p.mtx.gz").toarray(), M.toarray())
    assert_array_equal(mmread("p_q.mtx.gz").ravel(), q)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["hilbert", 3], "the families are paper1"),
        (["murty"], "needs a SIZE"),
        (["murty", 0], "the size is 0"),
        (["obstacle3d", 2000], "it must be 1 to 464"),
        (["paper1", 4], "always has size 3"),
        (["murty", 3, "--seed", 1], "takes no --seed"),
        (["murty", 3, "--wind", 1], "takes no --wind"),
        (["dense-definite", 3, "--seed", -1], "--seed is '-1'"),
        (["obstacle", 3, "--wind", "nan"], "the wind is nan"),
    ],
)
def test_bad_requests_are_explained(monolcp, arguments, cause):
    assert cause in monolcp.refusal("generate", *arguments, "-o", "p.json")
