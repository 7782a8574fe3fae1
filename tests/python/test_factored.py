"""Factored problems, a Solver that changes size, and least_squares."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.sparse.linalg import aslinearoperator

import monolcp
from monolcp import Factored

rng = np.random.default_rng(0)
J, q, R = rng.normal(size=(9, 5)), rng.normal(size=9), rng.uniform(0.1, 1, 9)
H = np.eye(5) + np.full((5, 5), 0.3)


def formed(J, H, R):
    H = np.eye(J.shape[1]) if H is None else H.toarray() if sp.issparse(H) else H
    return J @ np.linalg.inv(np.diag(H) if H.ndim == 1 else H) @ J.T + np.eye(len(J)) * R


@pytest.mark.parametrize("storage", [np.array, np.asfortranarray, sp.csr_array, sp.coo_matrix])
@pytest.mark.parametrize(
    "mass", [None, np.arange(1, 6), H, sp.csc_array(H), H + np.eye(5, k=1) / 3]
)
def test_every_form(storage, mass):
    M = Factored(storage(J), mass, R)
    result = monolcp.solve(M, q)
    assert_allclose(result.x, monolcp.solve(formed(J, mass, R), q).x, atol=1e-10)
    assert_allclose(J @ result.v + R * result.x + q, result.y, atol=1e-12)
    assert monolcp.check(M, q, result.x)
    assert not monolcp.check(M, q, 1.001 * result.x)
    assert_allclose(pickle.loads(pickle.dumps(result)).v, result.v)


def test_batches():
    M = Factored(J, H, 0.5)
    expected = [monolcp.solve(M, q).x, monolcp.solve(M, -q).x]
    for matrices in (M, [M, formed(J, H, 0.5)]):
        assert_allclose([r.x for r in monolcp.solve_batch(matrices, [q, -q])], expected, atol=1e-10)


@pytest.mark.parametrize(
    ("M", "words"),
    [
        (Factored(J, 2.0), "H has the shape"),
        (Factored(J, []), "H is empty"),
        (Factored(J, np.ones(4)), "J has 5 columns"),
        (Factored(J, -H), "H is not positive definite"),
        (Factored(J, H, [1.0]), "R has 1 entries"),
        (Factored(J[0]), "J has the shape"),
        (Factored(J[:4]), "q has 9 entries"),
    ],
)
def test_errors(M, words):
    with pytest.raises(ValueError, match=words):
        monolcp.solve(M, q)


@pytest.mark.parametrize(
    ("mass", "compliance"), [(H + np.eye(5, k=1) / 3, R), (np.arange(1.0, 6), 0.4)]
)
def test_derivatives_agree_with_differences(mass, compliance):
    parts = [J, mass, compliance]
    changes = [rng.normal(size=np.shape(part)) for part in parts]
    x = monolcp.solve(Factored(*parts), q).x
    moved = [
        monolcp.solve(Factored(*(p + h * c for p, c in zip(parts, changes, strict=True))), q).x
        for h in (1e-6, -1e-6)
    ]
    derivative = monolcp.Derivative(Factored(*parts), q, x)
    dx = derivative.forward(M=Factored(*changes))
    assert_allclose(dx, (moved[0] - moved[1]) / 2e-6, atol=1e-6)
    gradient = derivative.reverse(q).M
    pairs = zip((gradient.J, gradient.H, gradient.R), changes, strict=True)
    assert_allclose(sum(np.sum(g * c) for g, c in pairs), q @ dx)
    assert np.shape(gradient.H) == mass.shape
    assert np.shape(gradient.R) == np.shape(compliance)
    only_r = derivative.forward(M=Factored(None, R=changes[2]))
    assert_allclose(q @ only_r, np.sum(gradient.R * changes[2]))


def test_a_solver_takes_new_problems_and_options():
    M, seen = formed(J, H, R), []
    solver = monolcp.Solver(M, q, ids=np.arange(9), tol=1e-9)
    x = solver.solve().x
    order = np.flatnonzero(x)[::-1]
    solver.set_problem(M[np.ix_(order, order)], q[order], ids=order)
    solver.set_options(time_limit=0)
    assert_allclose(solver.solve().x, x[order])
    with pytest.raises(ValueError, match="ids has 2 entries"):
        solver.set_problem(M, q, ids=[1, 2])
    with pytest.raises(TypeError, match="integers"):
        solver.set_problem(M, q, ids=q)
    with pytest.raises(ValueError, match="tol"):
        solver.set_options(tol=-1, time_limit=None)
    solver.set_problem(M, -q)
    assert solver.solve().status == "time_limit"
    solver.set_options(time_limit=None, callback=seen.append)
    solver.set_options(method="path-following")
    assert solver.solve().method == "path-following"
    assert seen


@pytest.mark.parametrize("form", [np.array, sp.csr_array, aslinearoperator])
@pytest.mark.parametrize(("rows", "columns", "rank"), [(80, 40, 40), (30, 70, 30), (90, 50, 12)])
def test_least_squares(form, rows, columns, rank):
    A = rng.normal(size=(rows, rank)) @ rng.normal(size=(rank, columns))
    A[:, 1], A[:, 2] = A[:, 0], 0
    b = rng.normal(size=rows)
    for lower, upper in ((0, np.inf), (-0.01, 0.02), (-np.inf, np.inf)):
        result = monolcp.least_squares(form(A), b, lower, upper)
        assert result
        assert lower <= result.x.min() <= result.x.max() <= min(upper, 1e3)
        assert_allclose(result.v, A @ result.x, atol=1e-12)
        slope = np.clip(A.T @ (A @ result.x - b), result.x - upper, result.x - lower)
        assert abs(slope).max() < 1e-9


@pytest.mark.parametrize("form", [np.array, aslinearoperator])
def test_an_ill_conditioned_fit_is_as_accurate_as_scipys(form):
    A, x = np.vander(np.linspace(0, 1, 200), 12), np.linspace(1, 2, 12)
    theirs = abs(optimize.nnls(A, A @ x)[0] - x).max()
    assert abs(monolcp.least_squares(form(A), A @ x).x - x).max() < max(10 * theirs, 1e-7)


def test_least_squares_errors():
    with pytest.raises(ValueError, match="b has 3 entries, but A has 9 rows"):
        monolcp.least_squares(J, [1, 2, 3])
    with pytest.raises(ValueError, match="upper has 9 entries, but A has 5 columns"):
        monolcp.least_squares(J, q, upper=R)
    with pytest.raises(ValueError, match="rmatvec"):
        monolcp.least_squares(sp.linalg.LinearOperator((9, 5), J.dot), q)
