"""The public types that need no C++."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Status(StrEnum):
    """How a solve ended. Each member equals its name: `result.status == "solved"`."""

    solved = "solved"
    infeasible = "infeasible"
    unbounded = "unbounded"
    iteration_limit = "iteration_limit"
    time_limit = "time_limit"
    interrupted = "interrupted"
    stalled = "stalled"
    not_monotone = "not_monotone"
    no_interior = "no_interior"

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, eq=False)
class Gradient:
    """A gradient with respect to a problem's data.

    M is a NumPy array or, for a sparse problem, a SciPy sparse array with the same pattern.
    """

    M: Any
    q: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
