"""Where the bundled examples, cards and meshes are, installed or in a checkout."""

from pathlib import Path
from typing import Literal


def bundled_folder(name: Literal["examples", "materials", "meshes"]) -> Path:
    package = Path(__file__).resolve().parent
    installed = package / "_bundled" / name
    return installed if installed.is_dir() else package.parent / name
