"""The solver as a differentiable function for JAX, under jit, grad and vmap."""

from typing import Any

import numpy as np

from ._layer import Layer
from ._optional import needing
from ._types import Friction

with needing("jax"):
    import jax
    import jax.numpy as jnp

__all__ = ["solve"]


def _as_array(value: Any) -> jax.Array:
    array = jnp.asarray(value.todense() if hasattr(value, "todense") else value)
    if jnp.iscomplexobj(array):
        raise TypeError("monolcp takes real numbers, not complex ones")
    return array


def solve(
    M: Any,
    q: Any,
    lower: Any = None,
    upper: Any = None,
    *,
    friction: Friction | None = None,
    **options: Any,
) -> jax.Array:
    """The x that monolcp.solve finds, with gradients for M or its factors, q, the bounds and mu.

    Leading axes are a batch, and broadcast; mu has none. x has the floating type of the inputs.
    Any outcome but a solution raises an error. See docs/integrations.md.
    """
    layer = Layer(_as_array, M, {"q": q, "lower": lower, "upper": upper}, friction, options)
    dtype = jnp.result_type(float, *layer.parts)
    if dtype != np.float64:
        layer.allow_for_single_precision()
    # The gradients need x in double precision, which JAX may not have, so its bits go along.
    outputs = (
        jax.ShapeDtypeStruct((*layer.batch, layer.size), dtype),
        jax.ShapeDtypeStruct((*layer.batch, 2 * layer.size), np.uint32),
    )

    def solve_on_host(*arrays: Any) -> Any:
        x = layer.solve(*map(np.asarray, arrays))
        return x.astype(dtype), x.view(np.uint32)

    def differentiate_on_host(*arrays: Any) -> Any:
        bits, *rest = map(np.array, arrays)
        return [g.astype(dtype) for g in layer.gradients(bits.view(np.float64), *rest)]

    def forward(*parts: Any) -> Any:
        x, bits = jax.pure_callback(solve_on_host, outputs, *parts, vmap_method="expand_dims")
        return x, (bits, parts)

    def backward(saved: Any, weight: Any) -> Any:
        bits, parts = saved
        shapes = [
            jax.ShapeDtypeStruct(layer.batch + p.shape[len(layer.batch) :], dtype) for p in parts
        ]
        found = jax.pure_callback(
            differentiate_on_host, shapes, bits, weight, *parts, vmap_method="expand_dims"
        )
        return tuple(
            g.sum([k for k, n in enumerate(p.shape) if n == 1], keepdims=True).astype(p.dtype)
            for g, p in zip(found, parts, strict=True)
        )

    function = jax.custom_vjp(lambda *parts: forward(*parts)[0])
    function.defvjp(forward, backward)
    # With as many batch axes each, they stay aligned when vmap adds one.
    return function(
        *(
            part.astype(dtype).reshape((1,) * (len(layer.batch) + core - part.ndim) + part.shape)
            for part, core in zip(layer.parts, layer.core, strict=True)
        )
    )
