"""The methods that anyone can write in a few lines of NumPy. lcp_solvers.py says what is timed."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from bench.peers.case import Case, Matrix, Run, UnsuitedError, Vector

STEPS_BETWEEN_CHECKS = 10


class Scaled:
    """The problem with a unit diagonal, where it has one, and the norm of its M."""

    def __init__(self, M: Matrix, case: Case) -> None:
        diagonal = M.diagonal()
        self.unit = d = diagonal**-0.5 if (diagonal > 0).all() else np.ones(case.size)
        self.M = sp.diags(d) @ M @ sp.diags(d) if sp.issparse(M) else d[:, None] * M * d
        self.q, self.lower, self.upper = d * case.qs[0], case.lower / d, case.upper / d
        v = np.random.default_rng(0).normal(size=case.size)
        for _ in range(10):
            v = self.M.T @ (self.M @ (v / np.linalg.norm(v)))
        self.norm = 1.05 * np.linalg.norm(v) ** 0.5

    def project(self, x: Vector) -> Vector:
        return np.minimum(np.maximum(x, self.lower), self.upper)

    def is_solved(self, x: Vector, tolerance: float) -> bool:
        error = abs(x - self.project(x - self.M @ x - self.q)).max()
        return bool(error <= tolerance / 2 * min(abs(x).max(), abs(self.q).max()))


def accelerated_gradients(p: Scaled, tolerance: float) -> Vector:
    """Nesterov's method, restarted whenever a step turns against the momentum."""
    x = ahead = p.project(np.zeros(len(p.q)))
    age = 0
    while not p.is_solved(x, tolerance):
        for _ in range(STEPS_BETWEEN_CHECKS):
            new = p.project(ahead - (p.M @ ahead + p.q) / p.norm)
            move = new - x
            age = 0 if (new - ahead) @ move < 0 else age + 1
            x, ahead = new, new + age / (age + 3) * move
    return x


def extragradient(p: Scaled, tolerance: float) -> Vector:
    x, step = p.project(np.zeros(len(p.q))), 0.9 / p.norm
    while not p.is_solved(x, tolerance):
        for _ in range(STEPS_BETWEEN_CHECKS):
            ahead = p.project(x - step * (p.M @ x + p.q))
            x = p.project(x - step * (p.M @ ahead + p.q))
    return x


def first_order(case: Case) -> Run:
    """Accelerated gradients for a symmetric M, and the extragradient method for any other."""
    if case.rows is not None or len(case.qs) > 1:
        raise UnsuitedError
    M = sp.csr_matrix(case.matrices[0]) if case.is_sparse else case.matrices[0]
    method = accelerated_gradients if case.is_symmetric else extragradient

    def run(tolerance: float) -> list[Vector]:
        problem = Scaled(M, case)
        return [problem.unit * method(problem, tolerance)]

    return run


def polonsky_keer(multiply: Callable[[Vector], Vector], q: Vector, tolerance: float) -> Vector:
    """Conjugate gradients on the points in contact, reset whenever a new one overlaps.

    The approach is given, not the load, so the pressures are not rescaled.
    """
    first = np.maximum(-q, 0)
    response = multiply(first)
    size = first @ first / (first @ response)
    x: Vector = size * first
    y = size * response + q
    direction, last_square, is_reset = np.zeros(len(q)), 1.0, True
    while abs(np.minimum(x, y / 3.525)).max() > tolerance * min(x.max(), abs(q).max() / 3.525):
        force = np.where(x > 0, y, 0)
        square = force @ force
        direction = np.where(
            x > 0, force + (0 if is_reset else square / last_square) * direction, 0
        )
        step = force @ direction / (direction @ multiply(direction))
        x = np.maximum(x - step * direction, 0)
        overlaps = (x == 0) & (y < 0)
        x[overlaps] = -step * y[overlaps]
        y, last_square, is_reset = multiply(x) + q, float(square), bool(overlaps.any())
    return x


SOLVERS: dict[str, Callable[[Case], Run]] = {"NumPy": first_order}
