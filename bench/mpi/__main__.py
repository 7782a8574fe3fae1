"""Regenerates the table of docs/mpi.md."""

import json
import re
import subprocess
import tempfile
from pathlib import Path

from bench import command, report

PAGE = "mpi.md"
SIDE = 72
BINARY = command.BINARY.with_name("monolcp-mpi")


def on_ranks(ranks: int, problem: Path) -> tuple[float, list[int]]:
    """The seconds of the solve, and the peak bytes of each rank."""
    launch = f"mpirun --quiet --allow-run-as-root --oversubscribe --tag-output -n {ranks}".split()
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder) / "answer.json"
        solve = [
            "/usr/bin/time",
            "-f",
            "peak %M",
            str(BINARY),
            "solve",
            str(problem),
            "-o",
            str(answer),
        ]
        log = subprocess.run([*launch, *solve], capture_output=True, text=True, check=True).stderr
        seconds = json.loads(answer.read_text())["seconds"]
    peaks = sorted(re.findall(r"\[\d+,(\d+)\]<stderr>: ?peak (\d+)", log))
    return seconds, [1024 * int(kilobytes) for _, kilobytes in peaks]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        problem = command.generate(Path(folder), "obstacle3d", SIDE)
        runs = {ranks: on_ranks(ranks, problem) for ranks in (1, 2, 4)}
        serial = command.solve(problem, "--threads", "1")
    alone, (whole,) = runs[1]
    rows = [
        [ranks, report.duration(seconds), f"{alone / seconds:.2f}"]
        + [", ".join(f"{peak / 1e6:.0f}" for peak in peaks), f"{max(peaks) / whole:.0%}"]
        for ranks, (seconds, peaks) in runs.items()
    ]
    time, peak = serial.result["seconds"], serial.peak_bytes
    rows.append(
        [
            "serial, iterative",
            report.duration(time),
            f"{alone / time:.0f}",
            f"{peak / 1e6:.0f}",
            f"{peak / whole:.0%}",
        ]
    )
    header = ["Ranks", "Time", "Speed-up", "Peak MB of each rank", "Largest, of one rank's"]
    text = f"obstacle3d({SIDE}), on: {report.machine()}.\n\n{report.table(header, rows)}"
    report.publish(PAGE, "ranks", text)


if __name__ == "__main__":
    main()
