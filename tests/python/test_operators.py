"""M as an object with shape and matvec."""

import gc
import subprocess
import sys
import weakref

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import monolcp

N = 300
M = sparse.diags_array([-1.5, 3.0, -0.5], offsets=[-1, 0, 1], shape=(N, N)).tocsr()
Q = np.sin(np.arange(N) / 5)


class Plain:
    shape = (N, N)

    def __init__(self, matvec=M.dot):
        self.matvec = matvec


@pytest.mark.parametrize("operator", [Plain(), aslinearoperator(M), LinearOperator((N, N), M.dot)])
def test_every_call_takes_one(operator):
    x = monolcp.solve(M, Q).x
    result = monolcp.solve(operator, Q)
    assert (result.status, result.method) == ("solved", "first-order")
    assert np.allclose(result.x, x, atol=1e-7)
    assert monolcp.check(operator, Q, x)
    assert not monolcp.check(operator, Q, x + 1e-3)
    assert np.allclose(monolcp.solve_batch(operator, [Q, 2 * Q], threads=2)[1].x, 2 * x, atol=1e-7)
    dx = [monolcp.Derivative(A, Q, x).forward(q=Q) for A in (operator, M)]
    assert np.allclose(*dx)


def test_infeasible_comes_with_a_proof():
    ring = sparse.eye_array(N, k=1) + sparse.eye_array(N, k=1 - N)
    laplacian = (2 * sparse.eye_array(N) - ring - ring.T).tocsr()
    result = monolcp.solve(aslinearoperator(laplacian), Q - 1)
    assert result.status == "infeasible"
    assert monolcp.check_infeasible(laplacian, Q - 1, result.certificate)


@pytest.mark.parametrize(
    ("matvec", "error", "words"),
    [
        (lambda x: x[1:], ValueError, r"matvec returned the shape \(299,\)"),
        (lambda x: x * np.nan, ValueError, "entry 0 of a product with M is"),
        (lambda x: x * 1j, TypeError, "must hold real numbers"),
        (lambda x: None, TypeError, "must hold real numbers"),
        (lambda x: M @ x + Q, ValueError, "not linear"),
        (lambda x: {}["mine"], KeyError, "mine"),
    ],
)
def test_bad_products(matvec, error, words):
    with pytest.raises(error, match=words):
        monolcp.solve(Plain(matvec), Q)


def test_a_solver_outlives_an_exception_and_is_collected():
    calls = []

    def matvec(x):
        calls.append(None)
        if len(calls) == 20:
            raise KeyboardInterrupt
        return M @ x

    operator = Plain(matvec)
    operator.solver = monolcp.Solver(operator, Q)
    with pytest.raises(KeyboardInterrupt):
        operator.solver.solve()
    assert monolcp.check(M, Q, operator.solver.solve().x, tol=1e-7)
    reference = weakref.ref(operator)
    del operator
    gc.collect()
    assert reference() is None


SHORT_OF_MEMORY = """
import resource, numpy as np, monolcp
from scipy import sparse
n, rng = 9000, np.random.default_rng(0)
G = sparse.coo_array((rng.normal(size=5 * n), rng.integers(n, size=(2, 5 * n))), (n, n))
M, q = (G - G.T).tolil(), rng.normal(size=n)
M[:2, :], M[:, :2] = 0, 0
M[:2, :2], q[:2] = [[1, -1], [-1, 1]], -1  # No solution, which only factors could prove.
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 250_000_000,) * 2)
result = monolcp.solve(M.tocsr(), q, threads=1)
print(result.status, result.message)
"""


def test_factors_that_do_not_fit_are_not_tried():
    run = subprocess.run(
        [sys.executable, "-c", SHORT_OF_MEMORY], capture_output=True, text=True, check=True
    )
    assert run.stdout.startswith("stalled The first-order method")
    assert "GB of memory" in run.stdout
