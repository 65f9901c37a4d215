"""Runs the code of the manual, and lists the printed lines in it that are stale.

With --write it replaces them by what the code prints now. The other benchmarks use `Page` to put
their tables and sentences into the manual.
"""

import argparse
import difflib
import io
import re
import shlex
import sys
import tempfile
import textwrap
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from unittest import mock

from PIL import Image

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.M | re.S)
COMMAND = re.compile(r"(?:\S+/)?(fesfrc|python|pip|dask|bash) ")
TOLERANCE = 0.02  # of a printed figure, unless one unit of its last digit is more
_FIGURE = r"(?<![\w.])([-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)"
_DPI, _COLOURS = 130, 256


def add_write_option(parser):
    parser.add_argument("--write", action="store_true", help="also update the manual in docs/")


def _line(cells):
    return f"| {' | '.join(map(str, cells))} |"


@dataclass(frozen=True)
class Page:
    """Stands for one page of the manual. Without `write`, tables and sentences are only printed."""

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

    def paragraph(self, opening, rest):
        """In the page, this replaces the paragraph that has the same opening."""
        text = textwrap.fill(f"{opening} {rest}", 120, break_on_hyphens=False)
        self._show(text, rf"^{re.escape(opening)}.*(\n.+)*")

    def picture(self, name, figure):
        """Without `write` it goes into the current folder."""
        content = io.BytesIO()
        figure.savefig(content, dpi=_DPI)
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


def commands(code):
    lines = re.split(r"\n|&&", code.replace("\\\n", " "))
    return list(filter(None, (shlex.split(line, comments=True) for line in lines)))


def _run(language, code, names):
    """Run a block in the current folder, and return what it printed."""
    from fesfrc.cli import run_command

    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(printed):
        if language == "python":
            exec(code, names)
        for words in commands(code) if language == "sh" else ():
            try:
                with mock.patch.object(sys, "argv", words):
                    run_command()
            except SystemExit as stopped:
                if stopped.code or words[0] != "fesfrc":
                    raise RuntimeError(f"{shlex.join(words)}:\n{printed.getvalue()}") from None
    return printed.getvalue()


def current_line(line, printed):
    """Return the line if it was printed, within the tolerance, and else what stands for it now."""
    parts = re.split(_FIGURE, line.strip())
    words, figures = parts[::2], parts[1::2]
    wording = _FIGURE.join(r"\s+".join(map(re.escape, re.split(r"\s+", each))) for each in words)

    def misfit(found):
        """Return the largest difference of a figure, as a multiple of what is allowed."""
        shares = [0.0]
        for before, old, new, after in zip(words, figures, found.groups(), words[1:], strict=False):
            if not (re.search(r"seconds\W*$", before) or re.match(r" s(econds)?\b", after)):
                old, new = (Decimal(each.replace(",", "")) for each in (old, new))
                last_digit = 10.0 ** old.as_tuple().exponent if "." in str(old) else 1e-9
                shares.append(float(abs(new - old)) / max(TOLERANCE * float(abs(old)), last_digit))
        return max(shares)

    nearest = min(re.finditer(wording, printed), key=misfit, default=None)
    if nearest is None:
        return (difflib.get_close_matches(line, printed.splitlines(), 1, 0) or [""])[0]
    indent = line[: len(line) - len(line.lstrip())]
    return line if misfit(nearest) <= 1 else indent + re.sub(r"\s*\n\s*", " ", nearest[0])


def current_page(text):
    """Run the blocks of a page in the current folder, and return it with its printed lines current.

    A TOML block names its file in its first line, and a Python block may do so. A `text` block that
    holds no commands shows lines that the last block of code printed.
    """
    names, printed = {}, ""

    def current(block):
        nonlocal printed
        language, code = block.groups()
        file = re.match(r"# (\S+\.(toml|py))\n", code)
        if language == "toml" or (language == "python" and file):
            Path(file[1]).write_text(code, "utf-8")
        if language in ("python", "sh"):
            printed = _run(language, code, names)
        elif language == "text" and not COMMAND.match(code):
            lines = re.sub(r"(?m)^(?!#).*\S.*", lambda line: current_line(line[0], printed), code)
            return block[0].replace(code, lines)
        return block[0]

    return BLOCK.sub(current, text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "pages", nargs="*", type=Path, help="by default, all that show printed lines"
    )
    add_write_option(parser)
    options, stale = parser.parse_args(), False
    for path in options.pages or PAGES:
        text = path.read_text("utf-8")
        shown = [code for language, code in BLOCK.findall(text) if language == "text"]
        if all(COMMAND.match(code) or code.startswith("#:") for code in shown):
            continue
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            current = current_page(text)
        changes = list(difflib.unified_diff(text.splitlines(), current.splitlines(), n=0))[2:]
        print(f"{path.name} {'was stale' if changes else 'is current'}", *changes, sep="\n")
        stale |= bool(changes)
        if changes and options.write:
            path.write_text(current, "utf-8", newline="\n")
    return int(stale and not options.write)


if __name__ == "__main__":
    sys.exit(main())
