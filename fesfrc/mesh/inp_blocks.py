"""Splits an Abaqus input deck into keywords, each with its parameters and data lines."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from fesfrc.errors import InputError, naming
from fesfrc.files.text import read_text
from fesfrc.limits import MAX_MESH_BYTES, MAX_NESTING
from fesfrc.model.mesh_files import included_deck

_COMMA_OUTSIDE_QUOTES = re.compile(r',(?=(?:[^"]*"[^"]*")*[^"]*$)')
FLAGS = ("GENERATE", "INTERNAL", "UNSORTED")
_WITH_DATA_FILE = ("NODE", "ELEMENT", "NSET", "ELSET")


@dataclass
class KeywordBlock:
    where: str  # the line, and the file if that is an included one
    title: str  # the keyword in capitals
    options: dict[str, str]
    rows: list[list[str]] = field(default_factory=list)

    @property
    def keyword(self) -> str:
        """Abaqus ignores blanks in keywords."""
        return self.title.replace(" ", "")

    def __str__(self) -> str:
        return f"{self.where}, *{self.title}"

    def allow(self, *known: str) -> None:
        """Write out abbreviated parameters, and refuse any that is not known."""
        for given in list(self.options):
            fitting = [given] if given in known else [n for n in known if n.startswith(given)]
            if len(fitting) != 1:
                raise InputError(f"the parameter {given} is not supported; write the mesh without")
            self.options[fitting[0]] = self.options.pop(given)

    def required(self, name: str) -> str:
        if not self.options.get(name):
            raise InputError(f"the parameter {name} is missing; add {name}=...")
        return self.options[name]


def integer(cell: str) -> int:
    if not re.fullmatch(r"\+?[0-9]{1,18}", cell):
        raise InputError(f"{cell!r} is not a whole number; put commas between the numbers")
    return int(cell)


def real(cell: str) -> float:
    """An empty cell is zero, and an exponent may be Fortran's D."""
    try:
        return float(cell.upper().replace("D", "E") or 0)
    except ValueError:
        raise InputError(f"{cell!r} is not a number; write numbers, with commas between") from None


def _cells(line: str) -> list[str]:
    line = line.rstrip(", \t")
    if '"' not in line:
        return [cell.strip() for cell in line.split(",")]
    return [cell.replace('"', "").strip() for cell in _COMMA_OUTSIDE_QUOTES.split(line)]


def _has_parameters(line: str) -> bool:
    """Many programs end a keyword line with a comma, and then go on with data."""
    first = _cells(line)[0].upper()
    is_flag = len(first) > 2 and any(flag.startswith(first) for flag in FLAGS)
    return not line.startswith("*") and ("=" in line or is_flag)


def _statements(path: Path) -> list[tuple[int, str]]:
    """Yield numbered lines without comments, with a continued keyword line as one."""
    statements, continued = list[tuple[int, str]](), False
    for number, line in enumerate(map(str.strip, read_text(path, MAX_MESH_BYTES).split("\n")), 1):
        if line.startswith("**") or not line.strip(", \t"):
            continue
        if continued and _has_parameters(line):
            number, start = statements.pop()
            line = start + line
        statements.append((number, line))
        continued = line.startswith("*") and line.endswith(",")
    return statements


def _keyword_block(line: str, where: str) -> KeywordBlock:
    keyword, *options = _cells(line[1:])
    pairs = (option.partition("=") for option in options if option)
    named = {"".join(name.upper().split()): value.strip() for name, _, value in pairs}
    return KeywordBlock(where, " ".join(keyword.upper().split()), named)


def _add_file(blocks: list[KeywordBlock], files: list[Path]) -> None:
    """Add the last of `files`, each of which includes the next."""
    for number, line in _statements(files[-1]):
        if not line.startswith("*"):
            blocks[-1].rows.append(_cells(line))
            continue
        where = f"line {number}" + (f" of {files[-1].name}" if len(files) > 1 else "")
        block = _keyword_block(line, where)
        if block.keyword != "INCLUDE":
            blocks.append(block)
        has_data_file = block.keyword in _WITH_DATA_FILE and "INPUT" in block.options
        if block.keyword == "INCLUDE" or has_data_file:
            with naming(block):
                included = included_deck(block.required("INPUT"), files[0], files[-1])
                if included in files or len(files) > MAX_NESTING:
                    raise InputError(f"{included.name} includes itself; remove this line")
                if not included.is_file():
                    raise InputError(f"there is no file {included}; put it there")
            _add_file(blocks, [*files, included])


def read_blocks(path: Path) -> list[KeywordBlock]:
    """Read a deck, with the included files in their places."""
    blocks = [KeywordBlock("line 1", "HEADING", {})]
    _add_file(blocks, [path.resolve()])
    return blocks
