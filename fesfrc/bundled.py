"""Finds where the bundled examples, cards and meshes are, installed or in a checkout."""

from pathlib import Path
from typing import Literal

VERSION = "0.2.0"
PACKAGE = Path(__file__).resolve().parent


def bundled_folder(name: Literal["examples", "materials", "meshes"]) -> Path:
    installed = PACKAGE / "_bundled" / name
    return installed if installed.is_dir() else PACKAGE.parent / name
