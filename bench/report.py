"""Puts measured figures into the docs."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def duration(seconds: float) -> str:
    for unit, size in (("µs", 1e-6), ("ms", 1e-3)):
        if seconds < 999.5 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.3g} s" if seconds < 999.5 else f"{seconds:.0f} s"


def machine() -> str:
    cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{cpu[1] if cpu else platform.machine()}, {os.cpu_count()} cores"


def has_place(page: str, name: str) -> bool:
    return f"<!-- {name} -->" in (DOCS / page).read_text()


def publish(page: str, name: str, text: str) -> None:
    """Print the text, and put it between the page's `<!-- name -->` and `<!-- /name -->`."""
    print(f"\n{text}\n", flush=True)
    path = DOCS / page
    before, rest = path.read_text().split(f"<!-- {name} -->")
    _, after = rest.split(f"<!-- /{name} -->")
    path.write_text(f"{before}<!-- {name} -->\n{text}\n<!-- /{name} -->{after}")


def save(figure: Figure, name: str) -> None:
    with matplotlib.rc_context({"savefig.dpi": 110}):
        figure.savefig(DOCS / "figures" / f"{name}.png", metadata={"Software": None})
