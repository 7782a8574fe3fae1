"""Add to an unpacked wheel the licence notices of everything that it bundles (Debian or Ubuntu)."""

import re
import shutil
import sys
from importlib import metadata
from pathlib import Path

# Each library that may be bundled, with its Debian package and licence. Any other stops the build,
# so that GPL code, such as most of SuiteSparse, cannot slip into an MIT wheel.
ALLOWED = {
    "libamd": ("libsuitesparse-dev", "BSD-3-Clause"),
    "libcamd": ("libsuitesparse-dev", "BSD-3-Clause"),
    "libsuitesparseconfig": ("libsuitesparse-dev", "permissive"),
    "libfmt": ("libfmt-dev", "MIT"),
    "libopenblas": ("libopenblas-dev", "BSD-3-Clause"),
    "libopenblasp": ("libopenblas-dev", "BSD-3-Clause"),
    "libgfortran": ("libgfortran5", "GPL-3.0-or-later WITH GCC-exception-3.1"),
    "libgomp": ("libgomp1", "GPL-3.0-or-later WITH GCC-exception-3.1"),
    "libquadmath": ("libquadmath0", "LGPL-2.1-or-later"),
}


def add_notices(wheel: Path) -> None:
    notices = next(wheel.glob("*.dist-info")) / "licenses" / "bundled"
    notices.mkdir(parents=True)
    index = ["A package's notice also covers parts of that package that are not in this wheel.", ""]
    for library in sorted((wheel / "monolcp.libs").iterdir()):
        name = re.split(r"[-.]", library.name)[0]
        if name not in ALLOWED:
            sys.exit(f"The wheel bundles {library.name}. Check its licence; list it in {__file__}.")
        package, licence = ALLOWED[name]
        shutil.copyfile(f"/usr/share/doc/{package}/copyright", notices / f"{package}.txt")
        index.append(f"{library.name}: {licence}; see {package}.txt")
    # Debian's notices refer to these texts and do not repeat them.
    for text in ("GPL-3", "LGPL-2.1"):
        shutil.copyfile(f"/usr/share/common-licenses/{text}", notices / f"{text}.txt")

    nanobind = next(file for file in metadata.files("nanobind") or [] if file.name == "LICENSE")
    (notices / "nanobind.txt").write_text(nanobind.read_text())
    index.append("nanobind, compiled in: BSD-3-Clause; see nanobind.txt")
    # nanobind's hash map has its notice only at the top of its source.
    for file in metadata.files("nanobind") or []:
        if file.name == "robin_map.h":
            (notices / "robin-map.txt").write_text(file.read_text().partition("*/")[0] + "*/\n")
            index.append("robin-map, compiled in: MIT; see robin-map.txt")
    (notices / "README.txt").write_text("\n".join(index) + "\n")


if __name__ == "__main__":
    add_notices(Path(sys.argv[1]))
