"""Runs the monolcp command."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.report import ROOT

BINARY = ROOT / "build/release/monolcp"


@dataclass
class Run:
    result: dict[str, Any]
    residuals: list[float]  # One for each iteration, if --verbose was given.
    peak_bytes: int  # Of the whole process, file reading included.


def generate(folder: Path, family: str, *arguments: int | str) -> Path:
    path = folder / f"{family}{''.join(map(str, arguments))}.mat"
    command = [str(BINARY), "generate", family, *map(str, arguments), "-o", str(path)]
    subprocess.run(command, check=True, capture_output=True)
    return path


def solve(path: Path, *flags: str) -> Run:
    # GNU time starts the solver from a small process, whose size the peak would otherwise inherit.
    command = ["/usr/bin/time", "-qf", "%M", str(BINARY), "solve", str(path), "--json", *flags]
    process = subprocess.run(command, capture_output=True, text=True)
    if not process.stdout:
        raise RuntimeError(process.stderr)
    *log, kilobytes = process.stderr.splitlines()
    residuals = [float(line.split()[2]) for line in log if line.split()[0].isdigit()]
    return Run(json.loads(process.stdout), residuals, 1024 * int(kilobytes))


def fastest(path: Path, *flags: str, repeats: int = 5) -> Run:
    return min((solve(path, *flags) for _ in range(repeats)), key=lambda r: r.result["seconds"])
