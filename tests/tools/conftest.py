"""Files that other tools write, against those tools' own answers. .ci/run installs the tools."""

import runpy
from pathlib import Path

monolcp = runpy.run_path(str(Path(__file__).parents[1] / "cli/conftest.py"))["monolcp"]
