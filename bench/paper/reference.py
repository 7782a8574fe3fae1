"""The barrier method with MAJ1 and the centred schedule, on SciPy's sparse solver."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve

Vector = NDArray[np.float64]
Direction = Callable[[Any, Vector, Vector, float], Vector]


def through_hessian(M: sp.spmatrix, x: Vector, y: Vector, mu: float) -> Vector:
    """Equation (5) as the paper has it."""
    H = M + M.T + sp.diags(mu / x**2) + M.T @ sp.diags(mu / y**2) @ M
    gradient = y - mu / x + M.T @ (x - mu / y)
    return np.asarray(spsolve(H.tocsc(), -gradient))


def through_augmented_system(M: sp.spmatrix, x: Vector, y: Vector, mu: float) -> Vector:
    """The system that monolcp solves; see src/barrier/newton.hpp."""
    r = 1 - x * y / mu
    K = sp.bmat([[M + M.T + sp.diags(mu / x**2), M.T], [-M, sp.diags(y**2 / mu)]], format="csc")
    return np.asarray(spsolve(K, np.concatenate([mu * r / x, -y * r]))[: len(x)])


@dataclass
class Function:
    """a·t²/2 − λ²·t + Σ weight·(t·c − ln(1 + t·c)): γ, or one of its bounds."""

    a: float
    decrement_squared: float
    weights: Vector
    c: Vector

    @property
    def t_max(self) -> float:
        return float(-1 / self.c.min()) if self.c.min() < 0 else np.inf

    def __call__(self, t: float) -> float:
        barrier = self.weights @ (t * self.c - np.log1p(t * self.c))
        return float(t * (self.a * t / 2 - self.decrement_squared) + barrier)

    def minimiser(self) -> float:
        def slope(t: float) -> float:
            barrier = self.weights @ (t * self.c**2 / (1 + t * self.c))
            return float(self.a * t - self.decrement_squared + barrier)

        return float(brentq(slope, 0, min(self.t_max * (1 - 1e-12), 1e6), xtol=1e-14))


@dataclass
class Line:
    z: Vector
    s: Vector
    a: float

    def function(self, weights: ArrayLike, c: ArrayLike) -> Function:
        decrement_squared = float(self.a + self.z @ self.z + self.s @ self.s)
        return Function(self.a, decrement_squared, np.asarray(weights), np.asarray(c))

    def gamma(self) -> Function:
        return self.function(np.ones(2 * len(self.z)), np.concatenate([self.z, self.s]))

    def quadrature(self, fixed_node: Callable[[Vector], float]) -> Function:
        """The two-point Gauss-Radau rule for z and for s, neither of which may be constant."""
        weights, c = [], []
        for w in (self.z, self.s):
            distance, variance = w.mean() - fixed_node(w), w.var()
            share = variance / (variance + distance**2)
            weights += [len(w) * share, len(w) * (1 - share)]
            c += [w.mean() - distance, w.mean() + variance / distance]
        return self.function(weights, c)

    def first_bound(self, side: int) -> Function:
        """γ1 for side 1, and γ2 for side −1."""
        return self.quadrature(lambda w: w.mean() + side * w.std() * (len(w) - 1) ** 0.5)

    def second_bound(self, side: int) -> Function:
        """γ3 for side 1, and γ4 for side −1."""
        return self.function([1, 1], [side * np.linalg.norm(w) for w in (self.z, self.s)])


def newton_line(M: sp.spmatrix, x: Vector, y: Vector, mu: float, direction: Direction) -> Line:
    d = direction(M, x, y, mu)
    Md = M @ d
    return Line(d / x, Md / y, float(2 * d @ Md / mu))


def iterate(
    M: sp.spmatrix, q: Vector, x: Vector, mu: float, epsilon: float, direction: Direction
) -> int:
    """Run to the paper's stopping rule, and return the number of iterations."""
    y = M @ x + q
    is_new_mu = True
    for iteration in range(1, 10000):
        line = newton_line(M, x, y, mu, direction)
        majorant = line.first_bound(-1)
        t = majorant.minimiser()
        gap_slope = (x * y) @ (line.z + line.s)
        x, y = x * (1 + t * line.z), y * (1 + t * line.s)
        if is_new_mu and abs(gap_slope) <= epsilon:
            return iteration
        if is_new_mu := majorant.decrement_squared <= 0.9**2:
            mu /= 2
    raise RuntimeError("the reference did not converge")
