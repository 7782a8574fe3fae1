"""Loads the extension, and keeps its OpenBLAS from starting threads that could hang.

We never use those threads. Each wants 128 MB as it starts, and under a limit on memory may wait for
ever, which keeps the process from exiting.
"""

import importlib
import os
import sys

import numpy  # noqa: F401  NumPy's own BLAS is to load with the caller's setting.

_SETTING = "OPENBLAS_NUM_THREADS"


def _is_memory_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    limits = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(limit)[0] != resource.RLIM_INFINITY for limit in limits)


if _SETTING not in os.environ and _is_memory_limited():
    os.environ[_SETTING] = "1"
    try:
        importlib.import_module("._core", __package__)
    finally:
        del os.environ[_SETTING]
