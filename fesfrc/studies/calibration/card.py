"""Writes a calibrated concrete as a card, and never over a file of the user's."""

import hashlib
import textwrap
from pathlib import Path

from fesfrc.errors import InputError
from fesfrc.files.output import write_atomic
from fesfrc.files.text import read_bytes
from fesfrc.files.toml import toml_text
from fesfrc.limits import MAX_TOML_BYTES
from fesfrc.model.materials import Concrete

_COMMENT_WIDTH = 96
_STAMP = "# Written by fesfrc calibrate, which replaces it only while it is unedited: "


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def check_card_path(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: end the name of a card with .toml")
    ours = False
    if path.is_file():
        text = read_bytes(path, MAX_TOML_BYTES).decode(errors="replace")
        card, _, stamp = text.rpartition(f"\n{_STAMP}")
        ours = stamp.strip() == _digest(card)
    for each in (path, path.with_suffix(".png")):
        if each.exists() and not ours:
            raise InputError(
                f"{each}: it would be overwritten; move it away, or choose another name"
            )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written ({error.strerror}); choose another"
        ) from None


def write_card(material: Concrete, comments: list[str], path: Path) -> None:
    card = toml_text({"type": "concrete"} | material.model_dump(mode="json", exclude_unset=True))
    lines = [line for comment in comments for line in textwrap.wrap(comment, _COMMENT_WIDTH)]
    card += "\n" + "".join(f"# {line}\n" for line in lines)
    write_atomic(path, f"{card}\n{_STAMP}{_digest(card)}\n")
