"""Runs the monolcp command: MONOLCP_BINARY, or else the one that scripts/run builds."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Command:
    binary = Path(os.environ.get("MONOLCP_BINARY", ROOT / "build/release/monolcp")).resolve()
    root = ROOT
    example = ROOT / "examples/first.json"

    def run(self, *arguments, status=0, **popen):
        command = [self.binary, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, **popen)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def solve(self, *arguments, **keywords):
        return json.loads(self.run("solve", "--json", *arguments, **keywords).stdout)

    def refusal(self, *arguments, **popen):
        done = self.run(*arguments, status=2, **popen)
        assert done.stdout == ""
        return done.stderr


@pytest.fixture
def monolcp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command()
