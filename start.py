"""Sets fesfrc up in .venv beside this file, then runs it. It needs nothing but Python.

python start.py run hong-amiii         any fesfrc command
python start.py test                   the tests; further arguments go to pytest
"""

import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
ENVIRONMENT = PROJECT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def install(extra: str) -> None:
    """Once, and again when the dependencies change."""
    mark, wanted = ENVIRONMENT / f"installed{extra}", (PROJECT / "pyproject.toml").read_bytes()
    if mark.exists() and mark.read_bytes() == wanted:
        return
    print(f"Installing fesfrc and its dependencies into {ENVIRONMENT}", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".{extra}"]
    if subprocess.call(command, cwd=PROJECT):
        sys.exit("The installation failed; pip says why above.")
    # pip does this only for the packages that it copies, and some set-ups keep Python from it.
    subprocess.call([PYTHON, "-m", "compileall", "-q", PROJECT / "fesfrc"])
    mark.write_bytes(wanted)


def main() -> int:
    arguments = sys.argv[1:]
    if arguments[:1] == ["test"]:
        install("[test]")
        options = arguments[1:] or ["-n", "2"]  # the whole suite takes two processes
        return subprocess.call([PYTHON, "-m", "pytest", *options], cwd=PROJECT)
    install("")
    process = subprocess.Popen([PYTHON, "-m", "fesfrc", *arguments])
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # fesfrc got it too, and is saving its steps


if __name__ == "__main__":
    sys.exit(main())
