"""Conversions for the inputs that the extension cannot read in place."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def real_array(value: Any, name: str) -> NDArray[np.float64]:
    """An aligned float64 array in C or Fortran order. Nothing is dropped silently."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if isinstance(value, np.ndarray) and hasattr(value, "mask") and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array: {error}") from None
    if array.dtype.kind == "O":
        for entry in array.flat:
            if isinstance(entry, str | np.complexfloating) or not hasattr(entry, "__float__"):
                raise TypeError(f"{name} must hold real numbers, not {type(entry).__name__}")
    elif array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype.name}")
    if array.dtype == np.float64 and array.flags.aligned and array.flags.forc:
        return array
    return array.astype(np.float64, order="A")


def index_array(value: Any, name: str) -> NDArray[np.int32]:
    """The indices of a sparse matrix, in the solver's 32 bits."""
    array = np.asarray(value)
    if array.size and not 0 <= array.min() <= array.max() < 2**31:
        raise ValueError(f"{name} has a sparse index outside the range from 0 to {2**31 - 1}")
    return array.astype(np.int32, order="C")


def batch_vectors(q: Any) -> list[Any]:
    """The q of each problem in a batch."""
    if isinstance(q, list | tuple) and not q:
        return []
    if _dimensions(q) < 2:
        raise ValueError("the q of a batch must have a row for each problem")
    return _rows(q, "q")


def split_batch(value: Any, name: str, dimensions: int, count: int) -> list[Any] | None:
    """The value for each problem, or None if it has only the `dimensions` of a shared value."""
    is_empty_batch = count == 0 and isinstance(value, list | tuple) and not value
    if _dimensions(value) <= dimensions and not is_empty_batch:
        return None
    each = _rows(value, name)
    if len(each) != count:
        raise ValueError(f"{name} is given for {len(each)} problems, but q for {count}")
    return each


def _dimensions(value: Any) -> int:
    """Like numpy.ndim, but the problems in a list may differ in size, and a bound may be None."""
    if isinstance(value, list | tuple):
        return 1 + next((_dimensions(entry) for entry in value if entry is not None), 1)
    return int(np.ndim(value))


def _rows(value: Any, name: str) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    return list(np.ascontiguousarray(real_array(value, name)))
