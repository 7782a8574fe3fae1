"""monolcp.jax and monolcp.torch, against finite differences."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import scipy.sparse as sp
import torch
from jax.test_util import check_grads

import monolcp

rng = np.random.default_rng(0)
J, Q, ROOT = rng.normal(size=(6, 7)), 3 * rng.normal(size=(4, 6)), rng.normal(size=(7, 7))
M = J @ J.T + np.eye(6)

# Each is a function of the solver and its differentiable inputs, and those inputs.
CASES = {
    "bounds": (
        lambda solve, *parts: solve(*parts),
        [M + np.triu(M) / 5, Q[0], -rng.random(6), 0.3],
    ),
    "broadcast": (
        lambda solve, *parts: solve(*parts),
        [np.array([[M], [2 * M]]), Q, -np.ones((4, 1)) * rng.random(6)],
    ),
    "masses": (
        lambda solve, J, H, R, q: solve(monolcp.Factored(J, H, R), q),
        [J, 1 + rng.random(7), 0.1, Q],
    ),
    "mass matrix": (
        lambda solve, L, R, q: solve(monolcp.Factored(J, L @ L.T, R), q),
        [ROOT + 4 * np.eye(7), rng.random(6), Q[1]],
    ),
    "friction": (
        lambda solve, M, q, mu: solve(M, q, friction=monolcp.Friction(mu), tol=1e-12),
        [M, Q, [0.3, 0.6]],
    ),
    "sparse": (lambda solve, q: solve(sp.csr_array(M), q), [Q]),
}


@pytest.mark.parametrize("case", CASES)
def test_torch_gradients(case):
    function, inputs = CASES[case]
    tensors = [torch.tensor(np.array(part), requires_grad=True) for part in inputs]
    assert torch.autograd.gradcheck(lambda *parts: function(monolcp.torch.solve, *parts), tensors)


@pytest.mark.parametrize("case", CASES)
def test_jax_gradients(case):
    function, inputs = CASES[case]
    with jax.enable_x64():
        compiled = jax.jit(lambda *parts: function(monolcp.jax.solve, *parts))
        check_grads(compiled, [jnp.array(part) for part in inputs], 1, ["rev"], eps=1e-6)


def test_single_precision_and_vmap():
    def loss(M, q):
        return (monolcp.jax.solve(M, q) ** 2).sum()

    each = jax.jit(jax.vmap(jax.grad(loss), (None, 0)))(M, Q)
    assert each.dtype == np.float32
    for q, gradient in zip(Q, each, strict=True):
        tensor = torch.tensor(M, dtype=torch.float32, requires_grad=True)
        x = monolcp.torch.solve(tensor, q)
        assert x.dtype == torch.float32
        np.testing.assert_allclose(x.detach(), monolcp.solve(M, q).x, atol=1e-5)
        (x**2).sum().backward()
        np.testing.assert_allclose(gradient, tensor.grad, atol=1e-5)
    nested = jax.vmap(monolcp.jax.solve, (0, None))(np.array([M, 2 * M]), Q)
    np.testing.assert_allclose(nested[0], 2 * nested[1], atol=1e-5)
    jacobian = jax.jacrev(monolcp.jax.solve, 1)(np.eye(2), np.array([-1.0, 1]))
    np.testing.assert_allclose(jacobian, [[-1, 0], [0, 0]], atol=1e-6)


@pytest.mark.parametrize(
    "solve", [monolcp.torch.solve, monolcp.jax.solve, jax.jit(monolcp.jax.solve)]
)
def test_a_failure_is_an_error(solve):
    with pytest.raises(RuntimeError, match=r"problem \[1\] of the batch ended infeasible"):
        np.asarray(solve(np.zeros((1, 1)), np.array([[1.0], [-1]])))
    with pytest.raises(ValueError, match="batch shapes"):
        solve(np.array([M, M]), Q)


def test_a_second_derivative_is_an_error_and_not_zero():
    with pytest.raises(RuntimeError, match="second derivatives"):
        torch.autograd.functional.hessian(
            lambda q: (monolcp.torch.solve(M, q) ** 2).sum(), torch.tensor(Q[0])
        )
