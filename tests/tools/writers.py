"""`writers.py TOOL` writes random models here, and prints the tool's own optimum for each file.

Each tool gets a process of its own, as OR-Tools and highspy bring two versions of one library.
"""

import json
import subprocess
import sys

import numpy as np
import scipy.sparse as sp

INF = np.inf
NAMES = ["x{}", "a_rather_long_name_{}", "e{}", "flow({},2)", "X.{}", "end{}"]


class Model:
    """Feasible and bounded, with every kind of bound, and with empty rows and columns."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.n, self.m = n, m = int(rng.integers(2, 30)), int(rng.integers(0, 12))
        self.A = rng.integers(-40, 40, (m, n)) / 8 * (rng.random((m, n)) < 0.3)
        x = rng.integers(-3, 4, n).astype(float)

        def around(values):
            lower = values - rng.choice([0, 1, 3, INF], len(values))
            upper = values + rng.choice([0, 2, INF, INF], len(values))
            pull = rng.integers(0, 3, (2, len(values))) * np.isfinite([lower, upper])
            return lower, upper, pull[0] - pull[1]

        self.lower, self.upper, z = around(x)
        self.row_lower, self.row_upper, y = around(self.A @ x)
        self.maximise, self.is_integer = seed % 2 == 1, seed % 10 == 9
        self.c = (self.A.T @ y + z) * (-1 if self.maximise else 1)
        self.constant = float(seed % 3)
        root = rng.integers(-2, 3, (n, n)) * (rng.random((n, n)) < 0.2)
        self.P = (root @ root.T + np.eye(n)) * (-1 if self.maximise else 1) * (seed % 4 < 2)
        self.names = [NAMES[seed % len(NAMES)].format(j) for j in range(n)]

    def rows(self):
        return zip(self.A, self.row_lower, self.row_upper, strict=True)


def with_pulp(model, stem):
    import pulp

    problem = pulp.LpProblem("a_model", pulp.LpMaximize if model.maximise else pulp.LpMinimize)
    x = [
        problem.add_variable(name, *(b if abs(b) < INF else None for b in bounds))
        for name, *bounds in zip(model.names, model.lower, model.upper, strict=True)
    ]
    x[0].cat = "Integer" if model.is_integer else "Continuous"
    problem += pulp.LpAffineExpression(zip(x, model.c, strict=True))  # It writes no constant.
    for row, lower, upper in model.rows():
        value = pulp.lpDot(row, x)
        for sense, bound in [(0, lower)] if lower == upper else [(1, lower), (-1, upper)]:
            if abs(bound) < INF:
                problem += pulp.LpConstraint(value, sense, rhs=bound)
    problem.writeLP(f"{stem}.lp")
    problem.writeMPS(f"{stem}.mps")
    problem.writeMPS(f"{stem}-renamed.mps", rename=True)
    problem.writeMPS(f"{stem}-sense.mps", with_objsense=True)
    problem.solve(pulp.HiGHS(msg=False))
    return pulp.value(problem.objective) or 0


def with_highs(model, stem):
    import highspy

    highs = highspy.Highs()
    highs.silent()
    highs.addVars(model.n, model.lower, model.upper)
    highs.changeColsCost(model.n, np.arange(model.n), model.c)
    A, P = sp.csr_array(model.A), sp.csc_array(np.tril(model.P))
    highs.addRows(model.m, model.row_lower, model.row_upper, A.nnz, A.indptr, A.indices, A.data)
    highs.changeObjectiveOffset(model.constant)
    if model.maximise:
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    if model.is_integer:
        highs.changeColIntegrality(0, highspy.HighsVarType.kInteger)
    elif P.nnz:
        highs.passHessian(model.n, P.nnz, 1, P.indptr, P.indices, P.data)
    for j, name in enumerate(model.names * (model.n % 2)):
        highs.passColName(j, name)
    highs.writeModel(f"{stem}.lp")
    highs.writeModel(f"{stem}.mps")
    highs.run()
    return highs.getObjectiveValue()


def with_glpk(model, stem):
    """It rewrites HiGHS's file in its own three dialects, none of which keeps a constant alike."""
    model.P, model.constant = 0 * model.P, 0
    model.c, model.maximise = model.c * (-1 if model.maximise else 1), False
    optimum = with_highs(model, "_model")
    files = ["--wlp", f"{stem}.lp", "--wmps", f"{stem}.mps", "--wfreemps", f"{stem}-free.mps"]
    if np.isfinite(
        [model.row_lower, model.row_upper]
    ).any():  # It cannot write a model with no rows.
        subprocess.run(["glpsol", "--freemps", "_model.mps", "--check", *files], check=True)
    return optimum


def with_ortools(model, stem):
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("GLOP")
    x = [solver.NumVar(*parts) for parts in zip(model.lower, model.upper, model.names, strict=True)]
    x[0].SetInteger(model.is_integer)
    for row, lower, upper in model.rows():
        constraint = solver.Constraint(lower, upper)
        for j in np.flatnonzero(row):
            constraint.SetCoefficient(x[j], row[j])
    objective = solver.Sum(c * v for c, v in zip(model.c, x, strict=True)) + model.constant
    (solver.Maximize if model.maximise else solver.Minimize)(objective)
    for ending, text in {
        ".lp": solver.ExportModelAsLpFormat(False),
        ".mps": solver.ExportModelAsMpsFormat(False, False),
        "-fixed.mps": solver.ExportModelAsMpsFormat(True, True),
    }.items():
        with open(stem + ending, "w") as file:
            file.write(text)
    solver.Solve()
    return solver.Objective().Value()


if __name__ == "__main__":
    write, optima = globals()[f"with_{sys.argv[1]}"], {}
    for seed in range(int(sys.argv[2])):
        optimum = write(model := Model(seed), f"m{seed:04}")
        optima[f"m{seed:04}"] = None if model.is_integer else optimum
    with open("optima.json", "w") as file:
        json.dump(optima, file)
