"""Reads what the keywords of an Abaqus deck define: parts, instances, nodes, elements and sets."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fesfrc.errors import InputError, naming
from fesfrc.limits import MAX_DOFS
from fesfrc.mesh.inp_blocks import FLAGS, KeywordBlock, integer, real
from fesfrc.mesh.inp_coordinates import CoordinateSystem, cartesian, instance_axes, system_axes

_PLANE = re.compile(r"(?:CPS|M3D)([34689])[RIMT]*|S([3489])R?5?")
_LINE = re.compile(r"T[23]D([23])H?|B[23]([12])H?|(B[23]3)H?")
_GENERATORS = {"NGEN", "ELGEN", "NFILL", "NCOPY", "ELCOPY", "NMAP", "IMPORT"}
_GENERATORS |= {"SYMMETRICMODELGENERATION"}


class SetMember(NamedTuple):
    """This stands for a node or an element, or a face of an element."""

    instance: str  # in capitals; empty for the scope that refers to it
    number: int
    face: str = ""


class Element(NamedTuple):
    type: str
    is_line: bool
    nodes: list[SetMember]
    block: KeywordBlock


class Mention(NamedTuple):
    block: KeywordBlock
    in_range: bool = False  # a generated range may pass over numbers that are not in use


Members = dict[SetMember, Mention]


@dataclass
class Scope:
    """This holds a part, an instance of one, or what stands outside them all."""

    name: str = ""
    part: str = ""
    nodes: dict[int, list[float]] = field(default_factory=dict)
    elements: dict[int, Element] = field(default_factory=dict)
    # By kind and name. The kinds are nset, elset, surface and node surface.
    sets: dict[tuple[str, str], Members] = field(default_factory=dict)
    system: CoordinateSystem = CoordinateSystem()
    placement: CoordinateSystem = CoordinateSystem()


def _element_layout(kind: str) -> tuple[int, bool]:
    """Return the number of nodes, and whether it is a line."""
    plane = _PLANE.fullmatch(kind)
    if plane:
        return int(plane[1] or plane[2]), False
    line = _LINE.fullmatch(kind)
    if line:
        return int(line[1] or int(line[2] or 1) + 1), True
    reason = "is plane strain" if kind.startswith("CPE") else "is not supported"
    raise InputError(f"element type {kind} {reason}; use plane stress (CPS) and trusses (T2D)")


class Deck:
    """This reads the blocks in turn. Parts and instances are kept by their names in capitals."""

    def __init__(self, blocks: list[KeywordBlock]) -> None:
        self.parts: dict[str, Scope] = {}
        self.instances: dict[str, Scope] = {}
        self.outside = self._scope = Scope()
        self.unused: list[KeywordBlock] = []
        self.notes: list[str] = []
        self._spellings: dict[str, str] = {}
        readers = {
            "NODE": self._read_nodes,
            "ELEMENT": self._read_elements,
            "NSET": self._read_set,
            "ELSET": self._read_set,
            "SURFACE": self._read_surface,
            "SYSTEM": self._read_system,
            "PART": self._start_part,
            "ASSEMBLY": self._start_assembly,
            "INSTANCE": self._start_instance,
        } | dict.fromkeys(("ENDPART", "ENDINSTANCE", "ENDASSEMBLY"), self._end_scope)
        for block in blocks:
            with naming(block):
                if block.keyword in _GENERATORS:
                    raise InputError("it is not supported; write out all nodes and elements")
                readers.get(block.keyword, self.unused.append)(block)
        if self._scope is not self.outside and self._scope.name.upper() in self.instances:
            raise InputError(f"it ends inside instance {self._scope.name}; add *End Instance")

    def _spelt(self, name: str) -> str:
        """Abaqus ignores the case of names, so each keeps its first spelling."""
        return self._spellings.setdefault(name.upper(), name)

    def _start_scope(self, scope: Scope, among: dict[str, Scope]) -> None:
        if among.setdefault(scope.name.upper(), scope) is not scope:
            raise InputError(f"the name {scope.name} comes twice; rename one")
        self._scope = scope

    def _start_part(self, block: KeywordBlock) -> None:
        block.allow("NAME")
        name = self._spelt(block.required("NAME"))
        self._start_scope(Scope(name, name), self.parts)

    def _start_assembly(self, block: KeywordBlock) -> None:
        self.outside.name = block.options.get("NAME", "")
        self._scope = self.outside

    def _start_instance(self, block: KeywordBlock) -> None:
        block.allow("NAME", "PART")
        part = self.parts.get(block.required("PART").upper())
        if part is None:
            raise InputError(f"there is no part {block.options['PART']} yet; define it first")
        sets = {name: dict(members) for name, members in part.sets.items()}
        name = self._spelt(block.required("NAME"))
        instance = Scope(name, part.name, dict(part.nodes), dict(part.elements), sets)
        instance.placement = instance_axes(block.rows)
        self._start_scope(instance, self.instances)

    def _end_scope(self, _: KeywordBlock) -> None:
        self._scope = self.outside

    def _read_system(self, block: KeywordBlock) -> None:
        block.allow()
        self._scope.system = system_axes(block.rows)

    def _set(self, kind: str, name: str) -> Members:
        """A repeated set adds to itself."""
        return self._scope.sets.setdefault((kind, self._spelt(name)), {})

    def _in_instance(self, cell: str) -> tuple[str, str]:
        """Split `Beam-1.7` or `Assembly.Beam-1.top` into the instance and the rest."""
        for start in (0, len(self.outside.name) + 1):
            if start == 0 or cell.upper().startswith(f"{self.outside.name.upper()}."):
                for dot in re.finditer(r"\.", cell):
                    instance = cell[start : dot.start()].upper()
                    if instance in self.instances:
                        return instance, cell[dot.end() :]
        return "", cell

    def _named(self, kind: str, cell: str, block: KeywordBlock, instance: str = "") -> Members:
        """Return what a number or the name of a set stands for."""
        if not instance and (kind, self._spellings.get(cell.upper())) not in self._scope.sets:
            instance, cell = self._in_instance(cell)
        if cell.isdecimal():
            return {SetMember(instance, integer(cell)): Mention(block)}
        scope = self.instances[instance] if instance else self._scope
        members = scope.sets.get((kind, self._spellings.get(cell.upper(), cell)))
        if members is None:
            raise InputError(f"there is no set {cell!r} yet; define it first")
        return {m._replace(instance=m.instance or instance): how for m, how in members.items()}

    def _read_nodes(self, block: KeywordBlock) -> None:
        block.allow("NSET", "SYSTEM", "INPUT")
        places = np.zeros((len(block.rows), 3))
        for place, (label, *coordinates) in zip(places, block.rows, strict=True):
            if len(coordinates) > 3:
                raise InputError(f"node {label} has over three coordinates; use decimal points")
            place[: len(coordinates)] = [real(each) for each in coordinates]
        places = cartesian(places, block.options.get("SYSTEM", "R").upper())
        numbers = [integer(row[0]) for row in block.rows]
        for number, at in zip(numbers, self._scope.system.to_global(places).tolist(), strict=True):
            if self._scope.nodes.setdefault(number, at) is not at:
                raise InputError(f"node {number} comes twice; renumber one")
        self._add_to_own_set("NSET", block, numbers)

    def _add_to_own_set(self, kind: str, block: KeywordBlock, numbers: list[int]) -> None:
        if kind in block.options:
            members = dict.fromkeys((SetMember("", number) for number in numbers), Mention(block))
            self._set(kind.lower(), block.required(kind)).update(members)

    def _node(self, cell: str) -> SetMember:
        instance, number = self._in_instance(cell) if "." in cell else ("", cell)
        return SetMember(instance, integer(number))

    def _read_elements(self, block: KeywordBlock) -> None:
        block.allow("TYPE", "ELSET", "INPUT")
        kind = block.required("TYPE").upper()
        count, is_line = _element_layout(kind)
        # A beam in space may end with a node that only orients its section.
        longest, numbers, cells = count + 1 + kind.startswith("B3"), [], []
        for row in block.rows:
            cells += row
            if len(cells) > longest:
                break
            if len(cells) > count:
                number = integer(cells[0])
                numbers.append(number)
                if number in self._scope.elements:
                    raise InputError(f"element {number} comes twice; renumber one")
                nodes = [self._node(cell) for cell in cells[1 : count + 1]]
                self._scope.elements[number], cells = Element(kind, is_line, nodes, block), []
        if cells:
            raise InputError(f"element {cells[0]} needs {count} nodes as a {kind}; correct it")
        self._add_to_own_set("ELSET", block, numbers)

    def _read_set(self, block: KeywordBlock) -> None:
        block.allow(*{block.keyword, "ELSET"}, "INSTANCE", "INPUT", *FLAGS)
        kind, instance = block.keyword.lower(), block.options.get("INSTANCE", "").upper()
        if instance and instance not in self.instances:
            raise InputError(f"there is no instance {block.options['INSTANCE']}; define it first")
        found: Members = {}
        for row in block.rows:
            if "GENERATE" in block.options:
                members = (SetMember(instance, number) for number in _generated(row))
                found |= dict.fromkeys(members, Mention(block, in_range=True))
            else:
                for cell in filter(None, row):
                    found |= self._named(kind, cell, block, instance)
        if kind == "nset" and "ELSET" in block.options:
            found |= self._nodes_of(self._named("elset", block.required("ELSET"), block, instance))
        self._set(kind, block.required(block.keyword)).update(found)

    def _nodes_of(self, elements: Members) -> Members:
        nodes: Members = {}
        for (instance, number, _), mention in elements.items():
            scope = self.instances[instance] if instance else self._scope
            if number in scope.elements:
                for node in scope.elements[number].nodes:
                    nodes[node._replace(instance=node.instance or instance)] = mention
            elif not mention.in_range:
                raise InputError(f"element {number} is not defined yet; define it first")
        return nodes

    def _read_surface(self, block: KeywordBlock) -> None:
        """Only lists of element faces and of nodes are groups. Other surfaces are not used."""
        kind = block.options.get("TYPE", "ELEMENT").upper()
        if kind not in ("ELEMENT", "NODE") or block.options.keys() & {"COMBINE", "CROP"}:
            name = block.options.get("NAME", "")
            self.notes.append(f"{block.where}: the surface {name} is of a kind that is not read")
            return
        own_kind = "surface" if kind == "ELEMENT" else "node surface"
        members = self._set(own_kind, block.required("NAME"))
        for cell, face, *_ in ([*row, ""] for row in block.rows):
            if kind == "NODE":
                members |= self._named("nset", cell, block)
                if face and real(face) != 1:
                    self.notes.append(f"{block.where}: the areas of its nodes were not used")
                continue
            named = self._named("elset", cell, block) if cell else self._all_elements(block)
            for each, mention in named.items():
                members[each._replace(face=face.upper())] = mention._replace(block=block)

    def _all_elements(self, block: KeywordBlock) -> Members:
        scopes = {"": self._scope} | (self.instances if self._scope is self.outside else {})
        return {SetMember(key, n): Mention(block) for key, s in scopes.items() for n in s.elements}


def _generated(row: list[str]) -> range:
    if not 2 <= len(row) <= 3:
        raise InputError("a range is its first number, its last and any step; correct it")
    first, last, step = (integer(cell) for cell in [*row, "1"][:3])
    if step == 0 or last < first:
        raise InputError(
            f"the range from {first} to {last} in steps of {step} is empty; correct it"
        )
    if (last - first) // step > 10 * MAX_DOFS:
        raise InputError("the range of this set is too long; shorten it")
    return range(first, last + 1, step)
