"""The reference page agrees with --help, which is made from the tables of options and families."""

import re


def table_under(monolcp, heading):
    page = (monolcp.root / "docs/command-line.md").read_text()
    section = page.split(f"# {heading}\n")[1].split("\n#")[0]
    rows = [line for line in section.splitlines() if line.startswith("| `")]
    return [row[2:-2].replace("`", "").replace("\\|", "|").split(" | ") for row in rows]


def test_solver_options(monolcp):
    shown = monolcp.run("solve", "--help").stdout.split("Solver options:")[1].split("Examples:")[0]
    documented = " ".join(
        f"{flag} {meaning} Default: {default}."
        for flag, default, meaning in table_under(monolcp, "Solver options")
    )
    assert documented.split() == shown.split()


def test_families(monolcp):
    shown = monolcp.run("generate", "--help").stdout.split("Families:")[1].split("Examples:")[0]
    documented = [row[0] for row in table_under(monolcp, "monolcp generate")]
    assert documented == re.findall(r"^  (\S+)", shown, re.MULTILINE)
