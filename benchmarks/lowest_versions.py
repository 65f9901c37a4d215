"""Runs the tests on the lowest version of each dependency that pyproject.toml allows.

It makes a fresh environment in a temporary folder. Further arguments go to pytest.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]


def main():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pinned = [each.replace(">=", "==") for each in project["dependencies"] if ">=" in each]
    print("Pinned:", ", ".join(each.partition(";")[0] for each in pinned), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        python = Path(folder) / ("Scripts" if os.name == "nt" else "bin") / "python"
        install = [python, "-m", "pip", "install", "--quiet", *pinned, "-e", f"{PROJECT}[test]"]
        subprocess.run(install, check=True)
        tests = subprocess.run([python, "-m", "pytest", "-q", *sys.argv[1:]], cwd=PROJECT)
    return tests.returncode


if __name__ == "__main__":
    sys.exit(main())
