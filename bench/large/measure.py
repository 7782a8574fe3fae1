"""The time and the memory of one solve."""

import multiprocessing
import pickle
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import scipy.sparse  # noqa: F401  # Loaded before anything is measured.

import monolcp
from bench.peers.case import Matrix, Vector


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = action()
    return time.perf_counter() - began, result


def memory(field: str) -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split(field)[1].split()[0])


def solve_file(path: Path, options: dict[str, Any]) -> dict[str, Any]:
    """For a process of its own, whose peak of memory is then the solve's."""
    empty = memory("VmRSS:")
    with path.open("rb") as file:
        M, q = pickle.load(file)
    is_formed = not isinstance(M, monolcp.Factored)
    product = min(timed(lambda: M @ q)[0] for _ in range(5)) if is_formed else 0
    before = memory("VmRSS:")
    seconds, result = timed(lambda: monolcp.solve(M, q, **options))
    assert result or "time_limit" in options, result.message
    peak = memory("VmHWM:")
    sizes = {"peak": peak, "added": peak - before, "with input": peak - empty}
    return {"seconds": seconds, "product": product, "residual": result.residual} | sizes


def in_own_process(
    M: Matrix | monolcp.Factored, q: Vector, *runs: dict[str, Any]
) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "problem"
        with path.open("wb") as file:
            pickle.dump((M, q), file, protocol=5)
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            return [pool.apply(solve_file, (path, options)) for options in runs]
