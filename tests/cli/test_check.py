import json
from pathlib import Path

INFEASIBLE = {"M": [[1, -1], [-1, 1]], "q": [-2, 1]}


def save(name, content):
    Path(name).write_text(json.dumps(content))
    return name


def test_check_accepts_a_solution_file_and_a_bare_vector(monolcp):
    monolcp.run("solve", monolcp.example, "-o", "answer.mat")
    assert "verified" in monolcp.run("check", monolcp.example, "answer.mat").stdout
    verdict = monolcp.run("check", monolcp.example, save("x.json", [0, 4, 3]), "--json")
    assert json.loads(verdict.stdout)["valid"] is True


def test_check_names_the_worst_entry_of_a_wrong_answer(monolcp):
    wrong = save("x.json", {"status": "solved", "x": [0, 4.001, 3]})
    assert "x[1] = 4.001" in monolcp.run("check", monolcp.example, wrong, status=3).stdout
    monolcp.run("check", monolcp.example, wrong, "--tol", "0.01")
    assert "x has 2 entries" in monolcp.refusal("check", monolcp.example, save("x.json", [0, 4]))


def test_check_judges_a_certificate(monolcp):
    problem = save("p.json", INFEASIBLE)
    monolcp.run("solve", problem, "-o", "answer.json", status=1)
    assert "no solution" in monolcp.run("check", problem, "answer.json").stdout
    monolcp.run("check", problem, save("v.json", {"certificate": [1, 0]}), status=3)


def test_inspect_reports_for_people_and_for_programs(monolcp):
    assert "dense, symmetric, 9 nonzeros" in monolcp.run("inspect", monolcp.example).stdout
    problem = save("p.json", {"M": [[1, 5], [0, 1]], "q": [1, 1]})
    report = json.loads(monolcp.run("inspect", problem, "--json").stdout)
    assert (report["size"], report["symmetry"], report["monotone"]) == (2, "unsymmetric", False)
    a, b = report["certificate"]
    assert a * a + 5 * a * b + b * b < 0
