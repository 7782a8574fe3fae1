"""The QP solvers, on the best QP form of the problem. lcp_solvers.py says what is timed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from bench.peers.case import Case, Matrix, Run, UnsuitedError, Vector, dense


@dataclass
class Program:
    """min xᵀPx/2 + cᵀx with row_lower ≤ Ax ≤ row_upper, and the case's bounds."""

    P: Matrix
    c: Vector
    A: Matrix
    row_lower: Vector
    row_upper: Vector


def programs(case: Case) -> list[Program]:
    """A symmetric LCP is a QP with bounds alone. Any other minimises xᵀy over x, y ≥ 0."""
    n = case.size
    if case.rows is not None:
        return [Program(case.matrices[0], case.qs[0], case.rows, *case.row_bounds)]
    pairs = [(case.matrices[k % len(case.matrices)], np.array(q)) for k, q in enumerate(case.qs)]
    if case.is_symmetric:
        return [Program(M, q, sp.csc_matrix((0, n)), np.zeros(0), np.zeros(0)) for M, q in pairs]
    if not case.is_standard:
        raise UnsuitedError
    return [Program(M + M.T, q, M, -q, np.full(n, np.inf)) for M, q in pairs]


def triangle(P: Matrix) -> Matrix:
    """The upper one, with any stored zeros, so that a sequence keeps its pattern."""
    return sp.triu(sp.csc_matrix(P), format="csc")


def answer(case: Case, x: Vector, multipliers: Callable[[], Vector]) -> Vector:
    return np.array(x) if case.rows is None else np.concatenate([x, multipliers()])


def piqp_solver(case: Case) -> Run:
    import piqp

    def form(A: Matrix) -> Matrix:
        if A.shape[0] == 0:
            return None
        return sp.csc_matrix(A) if case.is_sparse else np.asfortranarray(dense(A))

    steps: list[dict[str, Any]] = []
    for p in programs(case):
        equal, rows = p.row_lower == p.row_upper, sp.csr_matrix(p.A)
        step = {"P": triangle(p.P) if case.is_sparse else form(p.P), "c": p.c}
        if equal.any():
            step |= {"A": form(rows[equal]), "b": p.row_lower[equal]}
        if not equal.all():
            step |= {
                "G": form(rows[~equal]),
                "h_l": p.row_lower[~equal],
                "h_u": p.row_upper[~equal],
            }
        if steps and len(case.matrices) == 1:
            step = {name: part for name, part in step.items() if name not in "PAG"}
        steps.append(step)

    def run(tolerance: float) -> list[Vector]:
        solver = piqp.SparseSolver() if case.is_sparse else piqp.DenseSolver()
        settings, answers = solver.settings, list[Vector]()
        settings.eps_abs = settings.eps_rel = tolerance
        settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = tolerance
        settings.max_iter = 1000

        def multipliers() -> Vector:
            both = np.zeros(len(equal))
            both[equal], both[~equal] = -solver.result.y, solver.result.z_l - solver.result.z_u
            return both

        for step in steps:
            if answers:
                solver.update(**step)
            else:
                solver.setup(**step, x_l=case.lower, x_u=case.upper)
            solver.solve()
            answers.append(answer(case, solver.result.x, multipliers))
        return answers

    return run


def stacked(case: Case, p: Program) -> tuple[Matrix, Vector, Vector]:
    """The rows, then the bounds as more rows."""
    A = sp.vstack([sp.csr_matrix(p.A), sp.identity(case.size)], format="csr")
    return A, np.r_[p.row_lower, case.lower], np.r_[p.row_upper, case.upper]


def clarabel_solver(case: Case) -> Run:
    import clarabel

    steps = []
    for p in programs(case):
        A, lower, upper = stacked(case, p)
        equal = lower == upper
        below, above = np.isfinite(lower) & ~equal, np.isfinite(upper) & ~equal
        identity = sp.identity(len(equal), format="csr")
        pick = sp.vstack([identity[equal], -identity[below], identity[above]])
        b = np.r_[upper[equal], -lower[below], upper[above]]
        cones = [clarabel.ZeroConeT(equal.sum()), clarabel.NonnegativeConeT(len(b) - equal.sum())]
        steps.append((triangle(p.P), p.c, sp.csc_matrix(pick @ A), b, cones))

    def run(tolerance: float) -> list[Vector]:
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads, settings.max_iter = False, 1, 1000
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
        solutions = [clarabel.DefaultSolver(*step, settings).solve() for step in steps]
        rows = len(p.row_lower)
        return [answer(case, s.x, lambda: -(pick.T @ solutions[0].z)[:rows]) for s in solutions]

    return run


def osqp_solver(case: Case) -> Run:
    import osqp

    steps = []
    for p in programs(case):
        A, lower, upper = stacked(case, p)
        steps.append((triangle(p.P), p.c, sp.csc_matrix(A), lower, upper))

    def run(tolerance: float) -> list[Vector]:
        # Polishing often makes a rough answer exact, so the first tolerance is a loose one.
        eps = 1e-5 if tolerance >= 1e-8 else 10 * tolerance
        solver, results = osqp.OSQP(), list[Any]()
        solver.setup(
            *steps[0], eps_abs=eps, eps_rel=eps, max_iter=10**5, polishing=True, verbose=False
        )
        for P, c, A, lower, _ in steps:
            if results and len(case.matrices) > 1:
                solver.update(Px=P.data, **({} if case.is_symmetric else {"Ax": A.data}))
            if results:
                solver.update(q=c, **({} if case.is_symmetric else {"l": lower}))
            results.append(solver.solve(raise_error=False))
        return [answer(case, r.x, lambda: -results[0].y[: len(p.row_lower)]) for r in results]

    return run


def daqp_solver(case: Case) -> Run:
    """DAQP takes an unsymmetric LCP directly, as a variational inequality."""
    import daqp

    steps = case.steps(lambda M: np.ascontiguousarray(dense(M)))
    n, is_avi = case.size, not case.is_symmetric
    rows, bounds = (np.zeros((0, n)), np.zeros((2, 0)))
    if case.rows is not None:
        rows, bounds = np.ascontiguousarray(dense(case.rows)), case.row_bounds
    lower, upper = np.clip(np.c_[[case.lower, case.upper], bounds], -1e30, 1e30)
    sense = np.where(lower == upper, 5, 0).astype(np.intc)  # 5 marks an equation.

    def run(tolerance: float) -> list[Vector]:
        settings = {"primal_tol": tolerance, "dual_tol": 1e-4 * tolerance, "iter_limit": 10**5}
        if len(steps) == 1:
            x, _, _, info = daqp.solve(
                *steps[0], rows, upper, lower, sense, is_avi=is_avi, **settings
            )
            return [answer(case, x, lambda: -info["lam"][n:])]
        model = daqp.Model()
        model.setup(*steps[0], rows, upper, lower, sense, is_avi=is_avi)
        model.settings = settings
        answers = [np.array(model.solve()[0])]
        for M, q in steps[1:]:
            model.update(H=M, f=q)
            answers.append(np.array(model.solve()[0]))
        return answers

    return run


SOLVERS: dict[str, Callable[[Case], Run]] = {
    "PIQP": piqp_solver,
    "Clarabel": clarabel_solver,
    "OSQP": osqp_solver,
    "DAQP": daqp_solver,
}
