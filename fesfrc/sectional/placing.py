"""Writes the symbols that a user gives into the beam model, so that all else follows from them.

A symbol for which a model file has no key stays unplaced, and only the equations see it.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from fesfrc.errors import InputError, naming
from fesfrc.model.defaults.complete import Completed, complete
from fesfrc.model.fibre_classes import CHARACTERISTIC_SHARE, KG_M3_PER_PCT, mean_strengths
from fesfrc.model.loading import model_from_tables
from fesfrc.model.saving import model_tables
from fesfrc.sectional.cross_section import BarLayer, CrossSection, judged_in
from fesfrc.sectional.description import describe, section_symbols
from fesfrc.sectional.scope import concrete_beam
from fesfrc.sectional.symbols import RESIDUALS, SectionalBeam
from fesfrc.sectional.web import is_vertical

Keys = dict[str, Any]

_FIBRE_KEYS = {
    "Vf": "volume_pct",
    "lf": "length",
    "df": "diameter",
    "sigma_fu": "fu",
    "shape": "shape",
}
_STIRRUP_DIAMETER = 8.0  # mm, of smeared stirrups, where only their amount counts


class _BarGroup(NamedTuple):
    """These symbols describe some layers of the critical section."""

    layers: Callable[[CrossSection], list[BarLayer]]
    depth: str
    areas: tuple[str, ...]
    strength: str = ""
    modulus: str = ""


def _tension(yielding: bool) -> Callable[[CrossSection], list[BarLayer]]:
    return lambda section: [each for each in section.tension_layers if each.yields == yielding]


_BAR_GROUPS = (
    _BarGroup(_tension(yielding=True), "ds", ("As_steel",), "fy", "Es"),
    _BarGroup(_tension(yielding=False), "d_frp", ("A_frp",), "f_frp_u", "E_frp"),
    _BarGroup(lambda section: section.tension_layers, "d", ("As", "rho")),
    _BarGroup(lambda section: section.compression_steel, "d2", ("As2",)),
)


class _Editor:
    """It changes the tables of a model, and completes them again after each change."""

    def __init__(self, completed: Completed, inputs: Mapping[str, Any], design: bool) -> None:
        self.completed, self.design, self.left = completed, design, dict(inputs)
        self.beam = concrete_beam(completed.member)[0]
        self.tables = model_tables(completed.given, given_only=True)
        self.stays_in_span = False

    @property
    def now(self) -> SectionalBeam:
        return SectionalBeam(section_symbols(self.beam))

    @contextmanager
    def placing(self, *names: str) -> Iterator[None]:
        """The block writes these symbols into the tables."""
        label = ", ".join(f"{name} = {self.left[name]}" for name in names if name in self.left)
        with naming(label):
            yield
            self.completed = complete(model_from_tables(self.tables, label, Path()))
            member: Any = self.completed.member
            self.beam = (
                judged_in(member, self.beam.statics, self.beam.span, self.beam.spans)
                if self.stays_in_span
                else concrete_beam(member)[0]
            )
        for name in names:
            self.left.pop(name, None)

    def _mean(self, strength: float) -> float:
        """A file has mean strengths, but the inputs of the design level are characteristic."""
        return float(strength / CHARACTERISTIC_SHARE if self.design else strength)

    def place_concrete(self) -> None:
        """Write all its symbols at once, since some of them are valid only together."""
        left, table = self.left, self.tables["materials"][self.tables["beam"]["material"]]
        entries: dict[str, tuple[str, Any]] = {}  # the key and the value for each symbol
        if "fc" in left:
            entries["fc"] = "fc", float(left["fc"] + (min(left["fc"], 8) if self.design else 0))
        if "class" in table and left.keys() & RESIDUALS:
            table |= mean_strengths(table.pop("class"))
        if "dosage_kg_m3" in table.get("fibres", ()):
            table["fibres"]["volume_pct"] = table["fibres"].pop("dosage_kg_m3") / KG_M3_PER_PCT
        if {"fR1", "fR3"} <= {*table, *left}:
            entries |= {name: (name, self._mean(left[name])) for name in RESIDUALS if name in left}
        for name in filter(left.get, ("fctk", "fct") if self.design else ("fct",)):
            entries[name] = "ft", self._mean(left[name])
        if left.get("dg"):
            entries["dg"] = "aggregate", float(left["dg"])
        if "tension_law" in left:
            points = [[float(width), self._mean(stress)] for width, stress in left["tension_law"]]
            entries["tension_law"] = "tension", {"law": "points", "points": points}
        given = {name: left[name] for name in _FIBRE_KEYS if name in left}
        fibres = table.get("fibres", {}) | {
            _FIBRE_KEYS[name]: value
            if name == "shape"
            else float(value) * (100 if name == "Vf" else 1)
            for name, value in given.items()
        }
        if given.get("Vf") == 0 or {"volume_pct", "length", "diameter"} <= fibres.keys():
            entries |= dict.fromkeys(given, ("fibres", fibres if fibres["volume_pct"] else None))
        if entries:
            with self.placing(*entries):
                table.update(entries.values())

    def place_sizes(self) -> None:
        beam, left = self.tables["beam"], self.left
        if "bw" in left:
            judged = self.now.bw
            with self.placing("bw"):
                # Each web that is as thin as the one that the equations judge takes the new width.
                for web in (beam, *beam.get("webs", ())):
                    web["width"] = float(left["bw"]) if web["width"] == judged else web["width"]
        if "h" in left:
            with self.placing("h"):
                # With d given too, the lower bars keep their cover until d places them.
                for bar in self.tables.get("bars", ()) if "d" in left else ():
                    if bar.get("depth", 0) > beam["height"] / 2:
                        bar["depth"] += float(left["h"]) - beam["height"]
                beam["height"] = float(left["h"])
        if left.get("a") == 0:
            raise InputError("a = 0: give a shear span above 0, in mm")
        symmetric = "shear_span" in beam and beam.get("loading") != "single"
        if "a" in left and symmetric and left["a"] <= beam["span"] / 2:
            with self.placing("a"):
                beam["shear_span"] = float(left["a"])

    def place_flange(self) -> None:
        key = "bottom_flange" if self.beam.span.hogging else "top_flange"
        keys = {"bf": "width", "hf": "thickness"}
        given = {keys[name]: float(self.left[name]) for name in keys if name in self.left}
        flange = self.tables["beam"].get(key, {}) | given
        if given and {"width", "thickness"} <= flange.keys():
            with self.placing(*keys):
                self.tables["beam"][key] = flange

    def _new_material(self, table: Keys) -> str:
        name = f"input {len(self.tables['materials'])}"
        self.tables["materials"][name] = table
        return name

    def _rescale_material(self, user: Keys, strength: float = 1, modulus: float = 1) -> None:
        """Other bars may share the material, so those of the table `user` get a copy."""
        given = self.tables["materials"][user["material"]]
        filled = model_tables(self.completed.model)["materials"].get(user["material"], given)
        if "points" in given:
            (strain, fy), _, (last, fu) = given["points"]
            filled = {
                "type": "steel",
                "fy": fy,
                "fu": fu,
                "E": fy / strain,
                "ultimate_strain": last,
            }
            given = filled
        table = dict(given)
        if modulus != 1:
            table["E"] = modulus * filled["E"]
        if "fy" in filled:
            table["fy"] = strength * filled["fy"]
        keeps_fu = "fy" in filled and table["fy"] < filled["fu"]
        if "fu" in filled and not keeps_fu:
            table["fu"] = strength * filled["fu"]
        user["material"] = self._new_material(table)

    def _bars(self, layers: list[BarLayer]) -> Iterator[tuple[Keys, BarLayer]]:
        by_number = {layer.number: layer for layer in layers}
        return ((self.tables["bars"][number], layer) for number, layer in by_number.items())

    def _add_layer(self, area: float, depth: float, material: str) -> None:
        depth = self.beam.height - depth if self.beam.span.hogging else depth
        bar = {"material": material, "area": float(area), "depth": float(depth)}
        self.tables.setdefault("bars", []).append(bar)

    def add_bars(self) -> None:
        """Add the layers that the file lacks, where the inputs say all of them."""
        left = self.left
        area = left.get("As", left.get("rho", 0) * self.now.bw * left.get("d", 0))
        if area and {"d", "fy"} <= left.keys() and not self.beam.shear_section.tension_layers:
            with self.placing("As" if "As" in left else "rho", "d", "fy"):
                self._check_half("d", left["d"])
                steel = self._new_material({"type": "steel", "fy": float(left["fy"])})
                self._add_layer(area, left["d"], steel)
        section = self.beam.shear_section
        steel_layers = _tension(yielding=True)(section)
        if left.get("As2") and "d2" in left and steel_layers and not section.compression_steel:
            with self.placing("As2", "d2"):
                self._check_half("d2", left["d2"])
                material = self.tables["bars"][steel_layers[0].number]["material"]
                self._add_layer(left["As2"], left["d2"], material)

    def _check_half(self, name: str, depth: float) -> None:
        height = self.beam.height
        low, high = (0, height / 2) if name == "d2" else (height / 2, height)
        if not (low < depth <= high and depth < height):
            raise InputError(f"give a depth between {low:g} and {high:g}, or give h too")

    def _move(self, layers: list[BarLayer], deeper: float) -> None:
        down = -deeper if self.beam.span.hogging else deeper
        for bar, _ in self._bars(layers):
            if "depth" in bar:
                bar["depth"] += down
            else:
                bar["path"] = [[x, y - down] for x, y in bar["path"]]

    def _resize(self, layers: list[BarLayer], factor: float) -> None:
        for bar, layer in self._bars(layers):
            bar["area"] = factor * layer.area
        self.tables["bars"] = [bar for bar in self.tables["bars"] if bar.get("area") != 0]

    def place_bars(self, group: _BarGroup) -> None:
        areas = [name for name in group.areas if name in self.left][:1]
        for name in (group.strength, group.modulus, group.depth, *areas):
            if name not in self.left or (name == "d2" and not self.left[name]):
                continue
            value, before = float(self.left[name]), self.now.get(name, 0)
            layers = group.layers(self.beam.shear_section)
            if not (before and layers):
                continue
            with self.placing(name):
                if name == group.depth:
                    self._check_half(name, value)
                    self._move(layers, value - before)
                elif name in areas:
                    self._resize(layers, value / before)
                else:
                    factor = {"strength" if name == group.strength else "modulus": value / before}
                    for bar, _ in self._bars(layers):
                        self._rescale_material(bar, **factor)

    def _stirrup_tables(self) -> list[Keys]:
        zones = self.tables["beam"].get("stirrups", [])
        smeared = [self.tables["beam"]["web_steel"] for s in self.beam.web_steel if is_vertical(s)]
        pairs = zip(self.tables.get("bars", ()), self.beam.shaped_bars, strict=True)
        on_paths = [bar for bar, shaped in pairs if shaped.legs]
        return [*([zones] if isinstance(zones, dict) else zones), *smeared, *on_paths]

    def place_stirrups(self) -> None:
        """An amount of stirrups replaces those of the file, along the whole beam."""
        beam, left, old = self.tables["beam"], self.left, self._stirrup_tables()
        if "Asw_s" in left and (old or "fyw" in left or not left["Asw_s"]):
            with self.placing("Asw_s", *(() if old else ("fyw",))):
                beam.pop("stirrups", None)
                if beam.get("web_steel") in old:
                    del beam["web_steel"]
                self.tables["bars"] = [bar for bar in self.tables.get("bars", ()) if bar not in old]
                if left["Asw_s"]:
                    steel = {"type": "steel", "fy": float(left.get("fyw", 0))}
                    beam["stirrups"] = {
                        "material": old[0]["material"] if old else self._new_material(steel),
                        "diameter": _STIRRUP_DIAMETER,
                        "spacing": math.pi * _STIRRUP_DIAMETER**2 / 2 / float(left["Asw_s"]),
                        "smeared": True,
                    }
        if "fyw" in left and self.now.has("fyw"):
            with self.placing("fyw"):
                for table in self._stirrup_tables():
                    self._rescale_material(table, strength=float(left["fyw"]) / self.now.fyw)

    def _resolve_axial_stress(self) -> None:
        """sigma_cp changes the prestress of a prestressed beam, and else the axial load."""
        left, now = self.left, self.now
        force = left.pop("sigma_cp") * left.get("Ac", now.Ac)
        if "N" in left or ("P" not in left and now.P and force + now.N >= 0):
            left["P"] = round(force + left.get("N", now.N), 6)
        else:
            left["N"] = round(left.setdefault("P", 0) - force, 6)

    def place_axial_forces(self) -> None:
        left, section = self.left, self.beam.shear_section
        if "sigma_cp" in left and not {"P", "N"} <= left.keys():
            self._resolve_axial_stress()
        if "N" in left:
            with self.placing("N"):
                self.tables["beam"]["axial_load"] = -float(left["N"])
        if "P" not in left:
            return
        before, force = section.prestress_force, float(left["P"])
        layers = [each for each in section.layers if each.prestrain] or section.tension_layers
        if not (before or abs(force) < sum(each.area * each.strength for each in layers)):
            return  # The file lacks the tendons, so their force acts from outside.
        with self.placing("P"):
            for bar, layer in self._bars(layers):
                bar.pop("temperature_change", None)
                bar.pop("losses", None)
                bar["prestress"] = (
                    layer.curve.stress_at(layer.bar.initial_strain) * force / before
                    if before
                    else force / sum(each.area for each in layers)
                )


class Placed(NamedTuple):
    completed: Completed
    beam: SectionalBeam
    notes: list[str]


def with_inputs(completed: Completed, design: bool, inputs: Mapping[str, Any]) -> Placed:
    """Change the model by these symbols. Those of bars refer to the critical section."""
    editor = _Editor(completed, inputs, design)
    editor.place_concrete()
    of_concrete = {name: inputs[name] for name in inputs.keys() - editor.left.keys()}
    editor.place_sizes()
    editor.stays_in_span = True
    editor.place_flange()
    editor.add_bars()
    for group in _BAR_GROUPS:
        editor.place_bars(group)
    editor.place_stirrups()
    editor.place_axial_forces()
    changed = editor.completed
    beam = describe(changed, design, of_concrete | editor.left, tuple(editor.left))
    # A material that was copied may have lost its last user, which is none of the user's doing.
    notes = [
        note for note in changed.notes if note in completed.notes or "nothing uses" not in note
    ]
    if beam.member and beam.member.span[:2] != editor.beam.span[:2]:
        notes.append(
            f"the inputs have changed the section at x = {editor.beam.span.section_x:.0f}, "
            "and another shear span is now the critical one"
        )
    return Placed(changed, beam, notes)
