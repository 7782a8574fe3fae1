"""A solver for monotone linear complementarity problems.

>>> import monolcp
>>> monolcp.solve([[2, 1], [1, 2]], [-4, 1]).x
array([2., 0.])
"""

from . import _load as _load
from ._core import (
    Derivative,
    Iteration,
    QpDerivative,
    QpResult,
    QpSolver,
    Result,
    Solver,
    Verdict,
    check,
    check_infeasible,
    check_qp,
    least_squares,
    solve,
    solve_batch,
    solve_qp,
    solve_qp_batch,
)
from ._core import __version__ as __version__
from ._types import Factored, Friction, Gradient, QpGradient, Status

__all__ = [
    "Derivative",
    "Factored",
    "Friction",
    "Gradient",
    "Iteration",
    "QpDerivative",
    "QpGradient",
    "QpResult",
    "QpSolver",
    "Result",
    "Solver",
    "Status",
    "Verdict",
    "check",
    "check_infeasible",
    "check_qp",
    "least_squares",
    "solve",
    "solve_batch",
    "solve_qp",
    "solve_qp_batch",
]
