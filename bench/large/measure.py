"""The time and the memory of one solve."""

import multiprocessing
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

import monolcp
from bench.peers.case import Matrix, Vector


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = action()
    return time.perf_counter() - began, result


def memory(field: str) -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split(field)[1].split()[0])


def solve_file(folder: str, options: dict[str, Any]) -> dict[str, Any]:
    """For a process of its own, whose peak of memory is then the solve's."""
    M, q = sp.load_npz(f"{folder}/M.npz"), np.load(f"{folder}/q.npy")
    product = min(timed(lambda: M @ q)[0] for _ in range(5))
    before = memory("VmRSS:")
    seconds, result = timed(lambda: monolcp.solve(M, q, **options))
    assert result, result.message
    peak = memory("VmHWM:")
    return {"seconds": seconds, "product": product, "peak": peak, "added": peak - before}


def in_own_process(M: Matrix, q: Vector, *runs: dict[str, Any]) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        sp.save_npz(f"{folder}/M.npz", M, compressed=False)
        np.save(f"{folder}/q.npy", q)
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            return [pool.apply(solve_file, (folder, options)) for options in runs]
