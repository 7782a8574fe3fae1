"""Regenerates the tables of docs/operators.md. Name some to run only those."""

import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy import fft
from scipy.sparse.linalg import LinearOperator

import monolcp
from bench import report
from bench.peers import applications, problems, textbook
from bench.peers.case import Matrix, Vector

PAGE = "operators.md"


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = action()
    return time.perf_counter() - began, result


def packing() -> str:
    case = applications.packing(24)
    ours, result = timed(lambda: monolcp.solve(case.matrices[0], case.qs[0], tol=1e-4, threads=1))
    theirs, answers = timed(lambda: textbook.first_order(case)(2e-4))
    errors = [f"{case.error(x):.1e}" for x in ([result.x], answers)]
    row = [case.size, report.duration(ours), errors[0], report.duration(theirs), errors[1]]
    header = ["Unknowns", "monolcp", "Its residual", "NumPy", "Its residual", "Our lead"]
    return report.table(header, [[*row, f"{theirs / ours:.1f}"]])


def surface(side: int = 512) -> str:
    offset = np.minimum(np.arange(2 * side), np.arange(2 * side, 0, -1))
    spectrum = fft.rfft2(1 / np.maximum(np.hypot(*np.ix_(offset, offset)), 1 / 3.525))
    products = 0

    def multiply(x: Vector) -> Vector:
        nonlocal products
        products += 1
        padded = fft.rfft2(x.reshape(side, side), (2 * side, 2 * side))
        return np.ravel(fft.irfft2(spectrum * padded)[:side, :side])

    M, q = LinearOperator((side**2, side**2), multiply, dtype=float), applications.rough_gaps(side)
    rows = []
    for name, run in (
        ("monolcp", lambda: monolcp.solve(M, q, threads=1).x),
        ("Polonsky and Keer's method", lambda: textbook.polonsky_keer(multiply, q, 1e-8)),
    ):
        products = 0
        seconds, x = timed(run)
        rows.append(
            [name, products, report.duration(seconds), f"{monolcp.check(M, q, x).residual:.1e}"]
        )
    return report.table(["Solver", "Products", "Time", "Residual"], rows)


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


def ten_million(side: int = 3163) -> str:
    line, place = problems.second_difference(side), np.arange(1, side + 1) / (side + 1)
    M = sp.kronsum(line, line, format="csc")
    q = M @ np.outer(np.sin(3.3 * place), np.sin(3.2 * place)).ravel() - (side + 1) ** -2
    runs = in_own_process(M, q, {"threads": 1}, {"threads": 2})
    rows = [
        [
            threads,
            report.duration(run["seconds"]),
            f"{run['seconds'] / run['product']:.0f}",
            f"{run['peak'] / 1e9:.2f} GB",
            f"{runs[0]['seconds'] / run['seconds']:.2f}",
        ]
        for threads, run in enumerate(runs, 1)
    ]
    return report.table(["Threads", "Time", "In SciPy's products", "Peak memory", "Speed-up"], rows)


def growth() -> str:
    rows = []
    for make, sizes in (
        (applications.packing, (23, 50)),
        (applications.network_game, (10**5, 10**6)),
    ):
        figures = []
        for case in map(make, sizes):
            M, q = case.matrices[0], case.qs[0]
            options: dict[str, Any] = {"method": "first-order", "threads": 1}
            history = monolcp.solve(M, q, callback=lambda it: it.number == 8, **options).history
            per_round = np.diff([it.seconds for it in history])[-4:].min()
            added = in_own_process(M, q, options | {"tol": 0.1})[0]["added"]
            figures.append(np.array([M.nnz, per_round, added]))
        rows.append(
            [
                f"{make.__name__.replace('_', '-')}{sizes}",
                *(f"{ratio:.1f}" for ratio in figures[1] / figures[0]),
            ]
        )
    return report.table(
        ["Problem and sizes", "Entries", "Time for a round of steps", "Memory"], rows
    )


TABLES: dict[str, Callable[[], str]] = {
    "packing": packing,
    "surface": surface,
    "ten-million": ten_million,
    "growth": growth,
}

if __name__ == "__main__":
    report.publish(PAGE, "machine", f"Measured on: {report.machine()}.")
    for name in sys.argv[1:] or TABLES:
        report.publish(PAGE, name, TABLES[name]())
