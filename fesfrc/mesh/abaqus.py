"""Makes a mesh of an Abaqus input deck, and names what else the deck holds.

meshio loses nodes of further parts and members of repeated sets without a word, so this is ours.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from fesfrc.errors import InputError
from fesfrc.mesh.groups import NO_NODE, Label
from fesfrc.mesh.inp_blocks import KeywordBlock, read_blocks
from fesfrc.mesh.inp_deck import Deck, Element, Members, Mention, Scope, SetMember
from fesfrc.mesh.mesh import CORNER_COUNTS
from fesfrc.mesh.raw import RawMesh

_WITHOUT_EFFECT = re.compile(r"HEADING|END.*|.*(PRINT|OUTPUT|FILE)|RESTART|MONITOR")
_JOINTS = ("TIE", "MPC", "EQUATION", "COUPLING", "KINEMATICCOUPLING", "RIGIDBODY", "CONTACTPAIR")
_PLAIN_TYPES = re.compile(r"(CPS|M3D|T[23]D)\d")

ScopedNumber = tuple[str, int]  # the instance in capitals, and a number in it


def _listed(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names))


class _PartAssembly:
    """This numbers the nodes and elements of all scopes as one mesh."""

    def __init__(self, scopes: dict[str, Scope]) -> None:
        self._scopes = scopes
        places = [
            scope.placement.to_global(np.array(list(scope.nodes.values())).reshape(-1, 3))
            for scope in scopes.values()
        ]
        self.raw = RawMesh(np.concatenate(places))
        nodes = ((key, number) for key, scope in scopes.items() for number in scope.nodes)
        self._node_index = {node: index for index, node in enumerate(nodes)}
        self._element_nodes: dict[ScopedNumber, list[int]] = {}
        self._plane_index: dict[ScopedNumber, int] = {}
        self.lines_in_groups: set[ScopedNumber] = set()
        for key, scope in scopes.items():
            self._add_elements(key, scope.elements)

    def _add_elements(self, key: str, elements: dict[int, Element]) -> None:
        planes: dict[int, list[ScopedNumber]] = {}
        for number, element in elements.items():
            try:
                nodes = [self._node_index[n.instance or key, n.number] for n in element.nodes]
            except KeyError as error:
                raise _undefined(element.block, "node", error.args[0][1]) from None
            if element.is_line:
                # Abaqus lists the middle node of a line second.
                nodes = [nodes[0], nodes[-1], *nodes[1:-1], NO_NODE][:3]
            else:
                planes.setdefault(len(nodes), []).append((key, number))
            self._element_nodes[key, number] = nodes
        for _, keys in sorted(planes.items()):
            indices = self.raw.add_elements([self._element_nodes[each] for each in keys])
            self._plane_index |= zip(keys, indices.tolist(), strict=True)

    def _defined(
        self, key: str, members: Members, what: str
    ) -> Iterator[tuple[ScopedNumber, str, KeywordBlock]]:
        """Yield each member, with its face and the block that names it."""
        known = self._node_index if what == "node" else self._element_nodes
        for (instance, number, face), (block, in_range) in members.items():
            if (instance or key, number) in known:
                yield (instance or key, number), face, block
            elif in_range:
                self.raw.notes.append(f"{block.where}: numbers that no {what} has were skipped")
            else:
                raise _undefined(block, what, number)

    def add_nodes(self, label: Label, key: str, members: Members) -> None:
        nodes = [self._node_index[node] for node, *_ in self._defined(key, members, "node")]
        self.raw.add_to_group(label, "nodes", nodes)

    def add_elements(self, label: Label, key: str, members: Members) -> None:
        self._add_whole(label, [each for each, *_ in self._defined(key, members, "element")])

    def _add_whole(self, label: Label, elements: list[ScopedNumber]) -> None:
        elements = list(dict.fromkeys(elements))
        planes = [self._plane_index[each] for each in elements if each in self._plane_index]
        lines = [each for each in elements if each not in self._plane_index]
        self.raw.add_to_group(label, "elements", planes)
        self.raw.add_to_group(label, "lines", [self._element_nodes[each] for each in lines])
        self.lines_in_groups.update(lines)

    def _sides(self, element: ScopedNumber) -> list[list[int]]:
        nodes = self._element_nodes[element]
        count = CORNER_COUNTS[len(nodes)]
        middles = nodes[count : 2 * count] or [NO_NODE] * count
        return [[nodes[n], nodes[(n + 1) % count], middles[n]] for n in range(count)]

    def add_surface(self, label: Label, key: str, members: Members) -> None:
        whole, sides, without_face = [], [], []
        for element, face, block in self._defined(key, members, "element"):
            kind, is_line, *_ = self._scopes[element[0]].elements[element[1]]
            if face in ("SPOS", "SNEG") or not (face or kind.startswith("CPS")):
                whole.append(element)
            elif is_line and face in ("END1", "END2"):
                end = self._element_nodes[element][face == "END2"]
                self.raw.add_to_group(label, "nodes", [end])
            elif not face:
                without_face += self._sides(element)
            else:
                own = [] if is_line else self._sides(element)
                faces = {f"{letter}{n}": side for n, side in enumerate(own, 1) for letter in "SE"}
                if face not in faces:
                    cause = f"element {element[1]} has no side {face}"
                    raise InputError(f"{block}: {cause}; correct it")
                sides.append(faces[face])
        if without_face:
            # Without a face, Abaqus takes the sides that lie on the outline of the mesh.
            all_sides = (side for each in self._plane_index for side in self._sides(each))
            uses = Counter(frozenset(side[:2]) for side in all_sides)
            sides += [side for side in without_face if uses[frozenset(side[:2])] == 1]
        self._add_whole(label, whole)
        self.raw.add_to_group(label, "lines", sides)


def _undefined(block: KeywordBlock, what: str, number: int) -> InputError:
    cure = "add it, or name the instance that has it"
    return InputError(f"{block}: {what} {number} is used but not defined; {cure}")


def _add_groups(assembly: _PartAssembly, scopes: dict[str, Scope]) -> None:
    adders = {"elset": assembly.add_elements, "surface": assembly.add_surface}
    for key, scope in scopes.items():
        if key:
            whole = {
                SetMember("", n): Mention(element.block) for n, element in scope.elements.items()
            }
            assembly.add_elements(Label(scope.name, "instance"), key, whole)
        name = scope.name or ("Assembly" if len(scopes) > 1 else "")
        for (kind, set_name), members in scope.sets.items():
            label = Label(set_name, kind.removeprefix("node "), name, scope.part)
            adders.get(kind, assembly.add_nodes)(label, key, members)


def _unused_keywords(deck: Deck) -> Iterator[str]:
    unused = [block for block in deck.unused if not _WITHOUT_EFFECT.fullmatch(block.keyword)]
    joints = _listed(f"*{b.title} ({b.where})" for b in unused if b.keyword in _JOINTS)
    if joints:
        yield f"parts are joined only where their nodes coincide, and not by {joints}"
    others = _listed(f"*{block.title}" for block in unused if block.keyword not in _JOINTS)
    if others:
        yield f"only its mesh and sets are read, so these keywords were not used: {others}"
    placed = {instance.part for instance in deck.instances.values()}
    parts = _listed(p.name for p in deck.parts.values() if p.name not in placed)
    if placed and parts:
        yield f"parts without an instance were left out: {parts}"


def _element_notes(scopes: dict[str, Scope], lines_in_groups: set[ScopedNumber]) -> Iterator[str]:
    elements = {(key, n): each for key, s in scopes.items() for n, each in s.elements.items()}
    kinds = dict.fromkeys(element.type for element in elements.values())
    changed = _listed(kind for kind in kinds if not _PLAIN_TYPES.fullmatch(kind))
    if changed:
        yield f"these were read as our own plane stress elements or trusses: {changed}"
    lines = {key for key, element in elements.items() if element.is_line}
    grouped = len(lines & lines_in_groups)
    if grouped:
        yield f"line elements carry force only where [[bars]] name their set: {grouped}"
    ungrouped = len(lines - lines_in_groups)
    if ungrouped:
        yield f"line elements in no set were left out: {ungrouped}"


def read_inp(path: Path) -> RawMesh:
    """Each set and surface is a group, and so is each instance."""
    deck = Deck(read_blocks(path))
    scopes = {"": deck.outside} | (deck.instances or deck.parts)
    assembly = _PartAssembly(scopes)
    _add_groups(assembly, scopes)
    raw = assembly.raw
    raw.notes += [*deck.notes, *_unused_keywords(deck)]
    raw.notes += _element_notes(scopes, assembly.lines_in_groups)
    return raw
