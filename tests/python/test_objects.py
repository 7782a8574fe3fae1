"""Solver and Derivative, which outlive the arrays that they were given."""

import gc
import weakref

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import monolcp

M = np.array([[4.0, 1, 0], [3, 5, 2], [0, 1, 6]])
q = np.array([-6.0, -13, 1])
x = np.array([1.0, 2, 0])
STORAGE = [np.array, np.asfortranarray, sparse.csr_array, sparse.csc_array]


def spoil(matrix):
    (matrix.data if sparse.issparse(matrix) else matrix)[:] = np.nan
    if sparse.issparse(matrix):
        matrix.indices[:] = 0


@pytest.mark.parametrize("convert", STORAGE)
def test_solver_keeps_its_own_matrix(convert):
    matrix = convert(M.copy())
    solver = monolcp.Solver(matrix, q)
    for values in (2 * M, M.T, np.eye(3), M):
        spoil(matrix)
        solver.solve()
        matrix = convert(values.copy())
        solver.set_matrix(matrix)
        spoil(matrix)
        assert_allclose(solver.solve().x, monolcp.solve(values, q).x)


def test_updates_leave_earlier_results_alone():
    solver = monolcp.Solver(M, q)
    first = solver.solve()
    solver.set_q(2 * q)
    solver.set_start(1)
    assert_allclose(solver.solve().x, 2 * x)
    solver.set_bounds(None, 1)
    assert_allclose(solver.solve().x, [1, 1, 0])
    assert_allclose(first.x, x)


def test_a_refused_update_changes_nothing():
    solver = monolcp.Solver(M, q)
    with pytest.raises(ValueError, match="q"):
        solver.set_q([1, 2])
    with pytest.raises(ValueError, match="2 by 2"):
        solver.set_matrix(np.eye(2))
    with pytest.raises(ValueError, match="lower"):
        solver.set_bounds(3, 2)
    assert_allclose(solver.solve().x, x)


def test_each_result_has_its_own_history():
    solver = monolcp.Solver(M, q, method="barrier")
    for scale in (1, None, 1000):
        if scale:
            solver.set_q(scale * q)
        result = solver.solve()
        assert len(result.history) == result.iterations > 0


def test_solver_survives_a_callback_that_uses_it():
    actions = [lambda: solver.set_q(-q)]
    solver = monolcp.Solver(M, q, method="barrier", callback=lambda _: actions and actions.pop()())
    with pytest.raises(RuntimeError, match="middle of a call"):
        solver.solve()
    assert_allclose(solver.solve().x, x, atol=1e-6)


def test_a_cycle_through_the_callback_is_collected():
    class Owner:
        def watch(self, iteration):
            return False

    owner = Owner()
    owner.solver = monolcp.Solver(M, q, callback=owner.watch)
    reference = weakref.ref(owner)
    del owner
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize("convert", STORAGE)
def test_derivatives_match_differences(convert):
    data = {"M": M, "q": q, "lower": np.zeros(3), "upper": np.array([9, 1.5, 9])}
    random = np.random.default_rng(1)
    change = {name: random.standard_normal(part.shape) for name, part in data.items()}
    change["M"] *= M != 0

    def solution(t):
        return monolcp.solve(**{name: data[name] + t * change[name] for name in data}).x

    matrix = convert(M.copy())
    derivative = monolcp.Derivative(**data | {"M": matrix}, x=solution(0))
    spoil(matrix)
    dx = derivative.forward(**change | {"M": convert(change["M"])})
    assert_allclose(dx, (solution(1e-6) - solution(-1e-6)) / 2e-6, atol=1e-7)

    weight = random.standard_normal(3)
    gradient = derivative.reverse(weight)
    assert type(gradient.M) is type(matrix)
    total = sum((getattr(gradient, name) * part).sum() for name, part in change.items())
    assert total == pytest.approx(weight @ dx)
    assert (derivative.is_degenerate, derivative.is_singular) == (False, False)


def test_derivative_reports_special_solutions():
    assert monolcp.Derivative([[1]], [0], [0]).is_degenerate
    assert monolcp.Derivative(np.ones((2, 2)), [-2, -2], [1, 1]).is_singular
    with pytest.raises(ValueError, match="needs a solution"):
        monolcp.Derivative(M, q, x + 1)
