"""Keeps from meshio the files that it would misread, and tidies those that it would refuse."""

import codecs
import gzip
import io
import re
from pathlib import Path

import meshio

from fesfrc.errors import InputError
from fesfrc.files.text import decode
from fesfrc.limits import MAX_DOFS, MAX_MESH_BYTES

_TEXT = ("avsucd", "mdpa", "nastran", "netgen", "obj", "off", "permas", "su2", "tecplot", "wkt")
_LAST_WORDS = {"medit": "End", "nastran": "ENDDATA", "netgen": "endmesh", "permas": "$END"}
_LAST_WORDS |= {"stl": "endsolid"}
# meshio reads only the first or the last of these.
_SINGLE = {"vtu": rb"<Piece\b", "tecplot": rb"^ZONE\b", "permas": rb"^\$COOR", "su2": rb"^NPOIN"}
_SINGLE |= {"mdpa": rb"^Begin Nodes"}
_NASTRAN_NODES = {"CROD": 2, "CBAR": 2, "CBEAM": 2, "CTRIA3": 3, "CTRIAR": 3, "CTRIA6": 6}
_NASTRAN_NODES |= {"CQUAD4": 4, "CQUADR": 4, "CQUAD8": 8, "CQUAD9": 9}


def _nastran_cards(text: str) -> list[list[str]]:
    """Split small, large and free fields, and join each card with its continuations."""
    cards: list[list[str]] = []
    bulk = re.sub(r"\$.*", "", text.upper().expandtabs(8)).rpartition("BEGIN BULK")[2]
    for line in filter(str.strip, bulk.partition("ENDDATA")[0].splitlines()):
        head, *fields = line.split(",") if "," in line else [line[:8]]
        count = 4 if "*" in head else 8
        fields = fields or [line[at : at + 64 // count] for at in range(8, 72, 64 // count)]
        if len(fields) <= count + 1:  # the last of which would name the continuation
            fields = (fields + [""] * count)[:count]
        if head.strip()[:1] not in "+*":
            cards.append([head.strip(" *")])
        cards[-1] += map(str.strip, fields)
    return cards


def _nastran(text: str, notes: list[str]) -> str:
    """meshio skips the elements that it does not know, and takes a shell's angle for a node."""
    rows, unused = ["BEGIN BULK"], set()
    for card, *fields in _nastran_cards(text):
        if card == "GRID":
            if int(fields[1] or 0):
                raise InputError(f"GRID {fields[0]} has a coordinate system; use the basic one")
            rows.append(f"GRID,{fields[0]},," + ",".join(each or "0" for each in fields[2:5]))
        elif card in _NASTRAN_NODES:
            nodes = fields[2 : 2 + _NASTRAN_NODES[card]]
            rows.append(",".join([card, fields[0], fields[1] or "0", *nodes]))
        elif re.match("C(?!ORD|ONM)|INCLUDE|GRDSET", card):
            known = ", ".join(_NASTRAN_NODES)
            raise InputError(
                f"its {card} cannot be read; give one file of a plane mesh with {known}"
            )
        else:
            unused.add(card)
    if unused:
        notes.append(f"these cards were not used: {', '.join(sorted(unused))}")
    return re.sub(r"(?<=[\d.])D", "E", "\n".join([*rows, "ENDDATA\n"]))


def _kratos(text: str, notes: list[str]) -> str:
    """meshio ignores the numbers of nodes, and knows elements only by the names of shapes."""
    text = re.sub(r" ?//.*", "", text).replace("\n\n", "\n")
    rows = text.partition("Begin Nodes\n")[2].partition("End Nodes")[0].splitlines()
    if any(row.split()[0] != str(number) for number, row in enumerate(rows, 1)):
        raise InputError("its nodes are not numbered 1, 2, 3 and so on; renumber them")
    if "Begin SubModelPart" in text:
        notes.append("its SubModelParts were not used, so give places by `at` or `line`")
    for start, shape in (
        (r"(Conditions) \w*[23]D()1N", "Point2D"),
        (r"(Conditions) \w*2D([23])N", "Line2D"),
        (r"(Elements) \w*[23]D(2)N", "Line2D"),
        (r"(Elements) \w*2D([36])N", "Triangle2D"),
        (r"(Elements) \w*2D([489])N", "Quadrilateral2D"),
    ):
        text = re.sub(f"Begin {start}", rf"Begin \1 {shape}\2", text)
    return text


def _permas(text: str, notes: list[str]) -> str:
    """meshio ignores a system of coordinates, and stops at comments and sets."""
    text = re.sub(r"^!.*\n", "", re.sub(" ?= ?", "=", text.upper()), flags=re.M)
    if re.search(r"^\$COOR.*(RSYS|CYL|SPH)", text, re.M):
        raise InputError("its nodes have a coordinate system of their own; use the global one")
    text, sets = re.subn(r"^\$[NE]SET[^$]*", "", text, flags=re.M)
    if sets:
        notes.append("its $NSET and $ESET were not used, so give places by `at` or `line`")
    return text


def _triangles(text: str, _notes: list[str]) -> str:
    """meshio's pattern for WKT would take years to find that a text does not fit it."""
    number = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?"
    text = re.sub(r"^TIN Z", "TIN", text.upper())
    layout = "".join(re.sub(number, "0", text).split())
    if not re.fullmatch(r"TIN\((\(\(0000?(,0000?){3}\)\),?)*\)", layout):
        raise InputError("it is not one whole TIN of triangles with x, y and z; export it again")
    return re.sub(number, lambda found: f"{float(found[0]):.12f}", text)


def _tidy_text(name: str, content: bytes, path: Path, notes: list[str]) -> bytes:
    text = decode(content, path) + "\n"
    if _LAST_WORDS.get(name, "").upper() not in text.upper():
        raise InputError(f"it lacks {_LAST_WORDS[name]}, so it was cut short; export it again")
    if name == "nastran":
        return _nastran(text, notes).encode()
    text = "".join(" ".join(line.split()) + "\n" for line in text.split("\n") if line.strip())
    if name == "obj" and re.search("^l ", text, re.M):
        notes.append("its lines were not used, so give bars by their `path`")
    tidy = {"mdpa": _kratos, "permas": _permas, "wkt": _triangles}.get(name)
    return (tidy(text, notes) if tidy else text).encode()


def prepared(
    name: str, files: dict[str, bytes], path: Path, folder: Path, notes: list[str]
) -> dict[Path, bytes]:
    """Return what meshio is to read, by its place in `folder`. The mesh file comes first."""
    (main, content), *others = files.items()
    if main.lower().endswith(".gz"):
        main = main[:-3]
    if content.startswith(b"\x1f\x8b"):
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_MESH_BYTES)
        if len(content) == MAX_MESH_BYTES:
            raise InputError(f"it unpacks to over {MAX_MESH_BYTES // 10**6} MB; coarsen it")
    is_text_stl = name == "stl" and b"\0" not in content[:400]
    if name in _TEXT or is_text_stl or main.lower().endswith(".mesh"):
        content = _tidy_text(name, content, path, notes)
    elif content.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = re.sub(r"^<\?xml.*?>", "", decode(content, path)).encode()
    if name in _SINGLE and len(re.findall(_SINGLE[name], content, re.M | re.I)) > 1:
        raise InputError("it has several pieces, zones or lists of nodes; merge them into one")
    declared = re.search(rb'NumberOfPoints="\s*(\d+)', content) if name == "vtu" else None
    if declared and 2 * int(declared[1]) > MAX_DOFS:
        raise InputError(f"it has more than {MAX_DOFS // 2:,} nodes; coarsen it")
    if name == "xdmf":  # meshio looks for raw binary files in the current folder
        place = f"{folder}/".encode()
        content = re.sub(rb">\s*(?=model-include-[^:<]*<)", lambda _: b">" + place, content)
    copies = {folder / main.lower(): content}
    for other, data in others:
        if name == "dolfin-xml" and not re.search(rb'dim="2"[^>]*>\s*<entity', data):
            own = other.replace(Path(main).stem, path.stem)
            notes.append(f"{own} marks no cells, and was not used")
        else:
            copies[folder / other] = data
    return copies


def check_whole(name: str, content: bytes, mesh: meshio.Mesh, printed: list[str]) -> None:
    """Refuse a mesh of which meshio has lost cells. `printed` are its warnings."""
    lost = [each for each in printed if re.search("cannot handle|know Gmf|End-of-file", each)]
    faces = re.search(rb"^element face (\d+)", content, re.M) if name == "ply" else None
    if faces and int(faces[1]) != sum(map(len, mesh.cells)):
        lost.append("it was cut short")
    if name == "hmf" and content.count(b"TopologyType") > len(mesh.cells):
        lost.append("it has two blocks of one type")
    if lost:
        raise InputError(f"it cannot be read whole ({lost[0]}); export it again, or as a .msh file")
