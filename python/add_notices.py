"""Add to an unpacked wheel the licence notices of everything that it bundles."""

import sys
from importlib import metadata
from pathlib import Path

# For each, its package on PyPI and the file there that opens with its notice.
BUNDLED = {
    "OpenBLAS": ("scipy-openblas32", "LICENSE.txt"),
    "fmt": ("cmeel-fmt", "format.h"),
    "zlib": ("cmeel-zlib", "LICENSE"),
    "nlohmann-json": ("nlohmann-json", "LICENSE"),
    "nanobind": ("nanobind", "LICENSE"),
}


def add_notices(wheel: Path) -> None:
    # So that GPL code cannot slip into an MIT wheel.
    libraries = sorted(path.name for path in wheel.rglob("*.so*"))
    if libraries != ["_core.abi3.so", "libscipy_openblas.so", "libz.so.1"]:
        sys.exit(f"The wheel holds {libraries}. Check their licences, and list them in {__file__}.")
    notices = next(wheel.glob("*.dist-info")) / "licenses" / "bundled"
    notices.mkdir(parents=True)
    for name, (package, source) in BUNDLED.items():
        text = next(
            file for file in metadata.files(package) or [] if file.name == source
        ).read_text()
        (notices / f"{name}.txt").write_text(
            text.partition("*/")[0] if source.endswith(".h") else text
        )


if __name__ == "__main__":
    add_notices(Path(sys.argv[1]))
