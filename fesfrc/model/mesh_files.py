"""Gathers a mesh file with the files that it includes, so that it can be copied anywhere."""

import re
from collections.abc import Callable
from html import unescape
from pathlib import Path
from typing import NamedTuple

from fesfrc.files.text import decode, read_bytes
from fesfrc.limits import MAX_MESH_BYTES

# Comments and strings come first, so that no command is found inside them.
_GEO_REFERENCE = re.compile(
    r'//[^\n]*|/\*.*?\*/|"[^"]*"'
    r"|\b(?P<command>Include|Merge\w*|ShapeFromFile|ListFromFile|FileExists)\b"
    r"""(?:\s*\(?\s*(?P<quote>["'])(?P<name>[^\n]*?)(?P=quote))?""",
    re.S,
)
_INP_REFERENCE = re.compile(
    r"^[ \t]*\*[ \t]*(?:INCLUDE|NODE|ELEMENT|NSET|ELSET)[ \t]*,(?:[^,\n*]*,|[ \t]*\n)*?"
    r'[ \t]*INPUT[ \t]*=[ \t]*(?P<name>"[^"\n]*"|[^,\n]*)',
    re.I | re.M,
)
_XDMF_REFERENCE = re.compile(
    r"""<DataItem\b[^>]*\bFormat\s*=\s*["'](?:HDF|Binary)["'][^>]*>\s*"""
    r"(?P<name>[^<\s][^<]*?)(?::[^:<\\]*|\s*)<"
)


class MeshFiles(NamedTuple):
    """This has the contents by name, the mesh file first. They use these names for each other."""

    contents: dict[str, bytes]
    complete: bool  # False if a script works out the name of a file as it runs
    missing: list[Path]  # the data files that an XDMF file names in vain


def full_suffix(path: Path) -> str:
    """Return the suffix, with the one before it where both tell the format, as in .vol.gz."""
    return "".join(path.suffixes[-2:]) if path.suffix.lower() in (".gz", ".ugrid") else path.suffix


def included_deck(name: str, deck: Path, including: Path) -> Path:
    """Abaqus looks beside the deck of the job; failing that, it is beside the including file."""
    places = [each.parent / name.replace("\\", "/") for each in (deck, including)]
    return next((place for place in places if place.is_file()), places[0]).resolve()


def _renaming(new_name: Callable[[re.Match[str]], str | None]) -> Callable[[re.Match[str]], str]:
    def renamed(found: re.Match[str]) -> str:
        name = new_name(found)
        if name is None:
            return found[0]
        start, end = (at - found.start() for at in found.span("name"))
        return found[0][:start] + name + found[0][end:]

    return renamed


class _Gatherer:
    def __init__(self, main: Path, name: str) -> None:
        self.contents: dict[str, bytes] = {}
        self.complete, self.missing = True, list[Path]()
        self._main, self._name, self._names = main, name, dict[Path, str]()

    def add(self, path: Path, syntax: str) -> str:
        """Return the name of the copy. `syntax` is the suffix of files that read like this one."""
        if path.resolve() in self._names:
            return self._names[path.resolve()]
        name = f"model-include-{len(self._names)}{path.suffix}" if self._names else self._name
        self._names[path.resolve()] = name
        self.contents[name] = content = read_bytes(path, MAX_MESH_BYTES)
        if syntax == ".geo":
            # Gmsh reads bytes, and Latin-1 gives each of them back.
            renamed = _renaming(lambda found: self._add_for_script(found, path))
            script = _GEO_REFERENCE.sub(renamed, content.decode("latin-1"))
            self.contents[name] = script.encode("latin-1")
        elif syntax in (".xdmf", ".xmf"):
            renamed = _renaming(lambda found: self._add_data(found, path))
            text = re.sub(r"^<\?xml.*?>", '<?xml version="1.0"?>', decode(content, path))
            self.contents[name] = _XDMF_REFERENCE.sub(renamed, text).encode()
        elif syntax == ".inp":
            renamed = _renaming(lambda found: self._add_for_deck(found, path))
            deck, count = _INP_REFERENCE.subn(renamed, decode(content, path))
            self.contents[name] = deck.encode() if count else content
        return name

    def _add_for_script(self, found: re.Match[str], script: Path) -> str | None:
        if found["name"] is None:
            self.complete &= found["command"] is None
            return None
        name = found["name"].encode("latin-1").decode(errors="replace")
        path = script.parent / name
        if not path.is_file():
            return None
        return self.add(path, ".geo" if found["command"] == "Include" else path.suffix.lower())

    def _add_data(self, found: re.Match[str], xdmf: Path) -> str | None:
        path = xdmf.parent / unescape(found["name"])
        if path.is_file():
            return self.add(path, "")
        self.complete = False
        self.missing.append(path)
        return None

    def _add_for_deck(self, found: re.Match[str], including: Path) -> str | None:
        path = included_deck(found["name"].strip().strip('"'), self._main, including)
        return self.add(path, ".inp") if path.is_file() else None


def mesh_files(path: Path, name: str = "") -> MeshFiles:
    """Gather the files. `name` is that of the copy of the mesh file itself."""
    gatherer = _Gatherer(path, name or f"model-mesh{full_suffix(path)}")
    name = gatherer.add(path, path.suffix.lower())
    # Gmsh reads the options that it saved beside a script.
    options = Path(f"{path}.opt")
    if path.suffix.lower() == ".geo" and options.is_file():
        gatherer.contents[f"{name}.opt"] = read_bytes(options, MAX_MESH_BYTES)
    # DOLFIN keeps the markers of NAME.xml in NAME_MARKER.xml.
    for other in sorted(path.parent.glob("*_*.xml")) if path.suffix.lower() == ".xml" else ():
        marker = other.name.removeprefix(f"{path.stem}_")
        content = read_bytes(other, MAX_MESH_BYTES) if marker != other.name else b""
        if b"<mesh_function" in content:
            gatherer.contents[f"{Path(name).stem}_{marker}"] = content
    return MeshFiles(gatherer.contents, gatherer.complete, gatherer.missing)
