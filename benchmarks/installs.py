"""Installs fesfrc from a wheel and from git, and runs examples outside the checkout with each.

Each gets a fresh environment in a temporary folder. The git install is of the last commit.
"""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
# Between them they need a bundled card and a bundled mesh.
MODELS = ("minelli-nsc1-pc", "l-panel")
NOTEBOOKS = sorted(path.stem for path in (PROJECT / "examples").glob("*.ipynb"))


def call(*command, folder):
    # With the checkout on its path, a broken install would still work.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)


def try_install(name, requirement, folder):
    folder.mkdir()
    venv.create(folder / "venv", with_pip=True)
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    call(programs / "python", "-m", "pip", "install", "--quiet", requirement, folder=folder)
    for model in MODELS:
        call(programs / "fesfrc", "run", model, "--out", model, folder=folder)
        summary = json.loads((folder / model / "summary.json").read_bytes())
        print(f"{name}: {model} peaks at {summary['peak_load_kN']:.4g} kN", flush=True)
    call(programs / "fesfrc", "validate", "beams-fibre", "--model", "mc2010_een", folder=folder)
    call(programs / "fesfrc", "schema", folder=folder)
    for notebook in NOTEBOOKS:
        call(programs / "fesfrc", "example", notebook, folder=folder)
    print(f"{name}: the bundled tests, the schema and {len(NOTEBOOKS)} notebooks are there")


def main():
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        call(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", PROJECT, folder=folder)
        try_install("wheel", next(folder.glob("*.whl")), folder / "wheel")
        try_install("git", f"git+{PROJECT.as_uri()}", folder / "git")


if __name__ == "__main__":
    main()
