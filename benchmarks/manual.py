"""Prints what a benchmark measured as the manual holds it, and on request puts it there."""

import io
import re
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parents[1] / "docs"
_DPI, _COLOURS = 130, 256


def add_write_option(parser):
    parser.add_argument("--write", action="store_true", help="also update the manual in docs/")


def _line(cells):
    return f"| {' | '.join(map(str, cells))} |"


@dataclass(frozen=True)
class Page:
    """One page of the manual. Without `write`, tables and sentences are only printed."""

    name: str
    write: bool = False

    def table(self, header, rows):
        """In the page, this replaces the table that has the same header."""
        text = "\n".join([_line(header), "|---" * len(header) + "|", *map(_line, rows)])
        self._show(text, rf"^{re.escape(_line(header))}(\n\|.*)+")

    def sentence(self, template, *values):
        """Each {} stands for a figure without spaces. In the page, lines may break anywhere."""
        words = (re.escape(word).replace(r"\{\}", r"\S+") for word in template.split())
        self._show(template.format(*values), r"\s+".join(words))

    def picture(self, name, figure):
        """Without `write` it goes into the current folder."""
        figure.savefig(content := io.BytesIO(), dpi=_DPI)
        path = (DOCS / "images" if self.write else Path()) / f"{name}.png"
        # Median cut would spend the palette on shades of white, and dull the thin lines.
        small = Image.open(content).convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE)
        small.save(path, optimize=True)
        print(f"Drew {path}", flush=True)

    def _show(self, text, pattern):
        print(f"\n{text}", flush=True)
        if self.write:
            path = DOCS / f"{self.name}.md"
            page, found = re.subn(pattern, lambda _: text, path.read_text("utf-8"), flags=re.M)
            if found != 1:
                raise SystemExit(f"{path} has {found} places for the text above, and needs one.")
            path.write_text(page, "utf-8", newline="\n")
