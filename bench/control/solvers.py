"""Each solver on a sequence of programs with one P, G and A, in its own form."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import daqp
import numpy as np
import osqp
import piqp
import scipy.sparse as sp

import monolcp
from bench.peers.case import Matrix, Vector

Run = Callable[[], list[Vector]]
TOLERANCE = 1e-8


@dataclass
class Step:
    """min xᵀPx/2 + qᵀx with Gx ≤ h, Ax = b and lb ≤ x ≤ ub. The last two may be None."""

    P: Vector
    q: Vector
    G: Vector
    h: Vector
    A: Vector
    b: Vector
    lb: Any = None
    ub: Any = None

    @property
    def rows(self) -> Vector:
        return np.vstack([self.G, self.A])

    @property
    def row_bounds(self) -> tuple[Vector, Vector]:
        return np.r_[np.full(len(self.h), -np.inf), self.b], np.r_[self.h, self.b]


def ours(form: Callable[[Vector], Matrix], steps: list[Step]) -> Run:
    first, later = steps[0], [(s.q, *s.row_bounds) for s in steps[1:]]
    data = form(first.P), first.q, form(first.rows), *first.row_bounds, first.lb, first.ub
    moves_rows = any((s.row_bounds[1] != first.row_bounds[1]).any() for s in steps)

    def run() -> list[Vector]:
        solver = monolcp.QpSolver(*data, threads=1)
        answers = [solver.solve().x]
        for q, lower, upper in later:
            solver.set_c(q)
            if moves_rows:
                solver.set_row_bounds(lower, upper)
            answers.append(solver.solve().x)
        return answers

    return run if later else lambda: [monolcp.solve_qp(*data, threads=1).x]


def with_daqp(steps: list[Step]) -> Run:
    def bounds(s: Step) -> Matrix:
        own = np.zeros((2, 0)) if s.lb is None else np.array([s.lb, s.ub])
        return np.clip(np.c_[own, s.row_bounds], -1e30, 1e30)

    first, later = steps[0], [(s.q, *bounds(s)) for s in steps[1:]]
    lower, upper = bounds(first)
    data = first.P, first.q, first.rows, upper, lower, np.where(lower == upper, 5, 0).astype("i")
    moves_rows = any((step[2] != upper).any() for step in later)

    def run() -> list[Vector]:
        model = daqp.Model()
        model.setup(*data)
        answers = [model.solve()[0].copy()]
        for q, lower, upper in later:
            if moves_rows:
                model.update(f=q, bupper=upper, blower=lower)
            else:
                model.update(f=q)
            answers.append(model.solve()[0].copy())
        return answers

    return run if later else lambda: [daqp.solve(*data, primal_tol=TOLERANCE)[0]]


def with_piqp(is_sparse: bool, steps: list[Step]) -> Run:
    form, first = sp.csc_matrix if is_sparse else np.asfortranarray, steps[0]
    data = {"P": form(np.triu(first.P)), "c": first.q, "G": form(first.G), "h_u": first.h}
    data |= {"x_l": first.lb, "x_u": first.ub}
    data |= {"A": form(first.A), "b": first.b} if len(first.b) else {}
    later = [{"c": s.q, "h_u": s.h} | ({"b": s.b} if len(s.b) else {}) for s in steps[1:]]

    def run() -> list[Vector]:
        solver = piqp.SparseSolver() if is_sparse else piqp.DenseSolver()
        solver.setup(**data)
        solver.solve()
        answers = [solver.result.x.copy()]
        for change in later:
            solver.update(**change)
            solver.solve()
            answers.append(solver.result.x.copy())
        return answers

    return run


def with_osqp(steps: list[Step]) -> Run:
    def bounds(s: Step) -> Matrix:
        return s.row_bounds if s.lb is None else np.c_[s.row_bounds, [s.lb, s.ub]]

    first, later = steps[0], [(s.q, *bounds(s)) for s in steps[1:]]
    rows = first.rows if first.lb is None else np.vstack([first.rows, np.eye(len(first.q))])
    data = sp.csc_matrix(np.triu(first.P)), first.q, sp.csc_matrix(rows), *bounds(first)

    def run() -> list[Vector]:
        solver = osqp.OSQP()
        solver.setup(*data, eps_abs=1e-5, eps_rel=1e-5, polishing=True, verbose=False)
        answers = [solver.solve(raise_error=False).x]
        for q, lower, upper in later:
            solver.update(q=q, l=lower, u=upper)
            answers.append(solver.solve(raise_error=False).x)
        return answers

    return run


# The fastest form of each counts.
SOLVERS: dict[str, list[Callable[[list[Step]], Run]]] = {
    "monolcp": [partial(ours, np.asarray), partial(ours, sp.csc_matrix)],
    "DAQP": [with_daqp],
    "PIQP": [partial(with_piqp, False), partial(with_piqp, True)],
    "OSQP": [with_osqp],
}
