"""Regenerates the table of docs/mpi.md."""

import json
import subprocess
import tempfile
from pathlib import Path

from bench import command, report

PAGE = "mpi.md"
SIDE = 72
BINARY = command.BINARY.with_name("monolcp-mpi")


def on_ranks(ranks: int, problem: Path) -> tuple[float, list[int]]:
    """The seconds of the solve, and the peak bytes of each rank."""
    launch = f"mpirun --quiet --allow-run-as-root --oversubscribe -n {ranks}".split()
    # A file for each rank, as their output would interleave.
    measured = ["sh", "-c", 'exec /usr/bin/time -f %M -o "peak$OMPI_COMM_WORLD_RANK" "$@"', "sh"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        solve = [str(BINARY), "solve", str(problem), "-o", "answer.json"]
        subprocess.run([*launch, *measured, *solve], capture_output=True, check=True, cwd=folder)
        seconds = json.loads((folder / "answer.json").read_text())["seconds"]
        return seconds, [1024 * int((folder / f"peak{k}").read_text()) for k in range(ranks)]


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
