"""Other threads run during a solve, may share an object, and Ctrl-C gets through."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose

import monolcp

n = 60
M = np.eye(n) + 1
q = -np.arange(1.0, n + 1)
# With μ all but fixed, the barrier method goes on until it is stopped.
ENDLESS = {"method": "barrier", "rho": 1 - 1e-9, "max_iterations": 10**9}


def interrupt_an_endless(kind):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can run only if the solve releases the GIL.
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    try:
        if kind == "solve":
            monolcp.solve(M, q, **ENDLESS)
        elif kind == "Solver":
            monolcp.Solver(M, q, **ENDLESS).solve()
        else:
            monolcp.solve_batch(M, [q, q], threads=2, **ENDLESS)
    except KeyboardInterrupt:
        print("interrupted")


@pytest.mark.parametrize("kind", ["solve", "Solver", "solve_batch"])
def test_ctrl_c_ends_the_solve(kind):
    # In a process of its own, so that a failure cannot hang the tests.
    run = subprocess.run([sys.executable, __file__, kind], capture_output=True, timeout=120)
    assert run.stdout == b"interrupted\n", run.stderr


def test_a_program_can_exit_while_daemon_threads_solve():
    script = f"""
import threading, time, numpy as np, monolcp
M, q = np.eye({n}) + 1, -np.arange(1.0, {n + 1})
def repeat(**options):
    while True:
        monolcp.solve(M, q, **options)
for options in {{}}, {ENDLESS}:
    threading.Thread(target=repeat, kwargs=options, daemon=True).start()
time.sleep(0.1)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (run.returncode, run.stderr) == (0, b"")


def test_threads_share_a_solver():
    solver = monolcp.Solver(M, q)
    x = solver.solve().x

    def update_and_solve(scale):
        solver.set_matrix(M)
        solver.set_q(scale * q)
        return solver.solve().x

    # Another thread's q may slip in, but every answer must be a whole answer to one of them.
    with ThreadPoolExecutor(4) as pool:
        for answer in pool.map(update_and_solve, range(1, 300)):
            assert_allclose(answer, round(answer[-1] / x[-1]) * x, atol=1e-8)


def test_threads_share_a_derivative():
    x = monolcp.solve(M, q).x
    derivative = monolcp.Derivative(M, q, x)
    with ThreadPoolExecutor(4) as pool:
        changes = list(pool.map(lambda scale: derivative.forward(q=scale * q), range(200)))
    assert_allclose(changes, np.outer(range(200), x), atol=1e-7)


def in_a_forked_child(action):
    context = multiprocessing.get_context("fork")
    answers = context.SimpleQueue()
    child = context.Process(target=lambda: answers.put(action()), daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0
    return answers.get()


def test_objects_that_have_used_threads_work_in_a_forked_child():
    size = 900
    big, ones = np.eye(size) + 1, np.ones(size)
    solver = monolcp.Solver(big, -ones, threads=2, method="path-following")
    objects = [solver, monolcp.Derivative(big, -ones, solver.solve().x, threads=2)]
    del solver

    def use_and_destroy():
        objects[0].set_q(-2 * ones)
        answer = objects[0].solve().x[0], objects[1].reverse(ones).q[0]
        objects.clear()
        return answer

    assert_allclose(in_a_forked_child(use_and_destroy), np.array([2, -1]) / (size + 1))


def test_a_solver_that_was_busy_at_a_fork_says_so():
    has_begun, may_end = threading.Event(), threading.Event()
    solver = monolcp.Solver(
        M, q, method="barrier", callback=lambda _: has_begun.set() or may_end.wait()
    )

    def refusal():
        with pytest.raises(RuntimeError) as error:
            solver.set_q(q)
        return str(error.value)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(solver.solve)
        has_begun.wait()
        try:
            assert "when the process forked" in in_a_forked_child(refusal)
        finally:
            may_end.set()


if __name__ == "__main__":
    interrupt_an_endless(sys.argv[1])
