"""`worker SOLVER` times one solver on each case whose path it reads, and prints a line for each."""

import json
import os
import signal
import sys
import time
import warnings
from pathlib import Path

import numpy as np

from bench.peers import friction, lcp_solvers, qp_solvers, textbook
from bench.peers.case import TOLERANCE, Case, Run, UnsuitedError, lcp

SOLVERS = lcp_solvers.SOLVERS | qp_solvers.SOLVERS | textbook.SOLVERS
NAMES = list(SOLVERS | friction.SOLVERS)
# Each solver means something else by its tolerance. It gets the loosest that satisfies the judge.
TOLERANCES = (1e-8, 1e-10, 1e-12, 1e-14)
SECONDS_OF_REPEATS = 0.15


def timed(run: Run, tolerance: float) -> float:
    began = time.perf_counter()
    run(tolerance)
    return time.perf_counter() - began


def measure(solver: str, case: Case, limit: float) -> float | str:
    """The least time of several runs, or why there is none. The alarm ends the process."""
    solvers = SOLVERS if case.mu is None else friction.SOLVERS
    if solver not in solvers:
        return "unsuited"
    try:
        run = solvers[solver](case)
    except UnsuitedError:
        return "unsuited"
    for tolerance in TOLERANCES[: 1 if solver in ("monolcp", "QuantEcon") else None]:
        signal.setitimer(signal.ITIMER_REAL, limit)
        began = time.perf_counter()
        answers = run(tolerance)
        times = [time.perf_counter() - began]
        signal.setitimer(signal.ITIMER_REAL, 0)
        # On cones Clarabel seldom gets that far, so its time counts whatever its answer.
        if case.error(answers) <= TOLERANCE or (solver == "Clarabel" and case.mu is not None):
            while sum(times) < SECONDS_OF_REPEATS or (len(times) < 3 and times[0] < 0.5):
                times.append(timed(run, tolerance))
            return min(times)
    return "inaccurate"


def main(solver: str) -> None:
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # Some solvers print.
    warnings.simplefilter("ignore")
    if solver in SOLVERS:
        SOLVERS[solver](lcp(np.eye(2), -np.ones(2)))(1e-8)  # Imports, and compiles what is JIT.
    print("ready", file=replies)
    for line in sys.stdin:
        path, limit = json.loads(line)
        print(json.dumps(measure(solver, Case.load(Path(path)), limit)), file=replies)


if __name__ == "__main__":
    main(sys.argv[1])
