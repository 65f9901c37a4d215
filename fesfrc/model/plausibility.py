"""Catches slips of unit: refuses what no specimen can have, and questions what few do."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fesfrc.errors import InputError
from fesfrc.model.base import Part
from fesfrc.model.beam import Beam
from fesfrc.model.materials import Concrete, Elastic, Frp, Steel, Strand
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar


class Range(NamedTuple):
    """Values outside `usual` are questioned, and outside `possible` refused."""

    unit: str
    usual: tuple[float, float]
    possible: tuple[float, float]


_MPA, _MODULUS = "MPa", "MPa (30 GPa is 30000)"
_STRAIN = "as a plain number (0.35% is 0.0035)"
LENGTH = Range("mm, not m", (20, 1e5), (5, 1e6))
STRENGTH = Range(_MPA, (8, 250), (1, 1000))
TENSILE_STRENGTH = Range(_MPA, (0.3, 20), (0, 100))
RESIDUAL_STRENGTH = Range(_MPA, (0, 40), (0, 200))
CONCRETE_MODULUS = Range(_MODULUS, (5000, 80_000), (500, 1e6))
AGGREGATE_SIZE = Range("mm", (1, 64), (0.05, 300))
FIBRE_VOLUME = Range("per cent (1% is 1, not 0.01)", (0.1, 4), (0.04, 15))
FIBRE_LENGTH = Range("mm", (5, 120), (1, 500))
FIBRE_DIAMETER = Range("mm", (0.1, 2), (0.005, 10))
BAR_STRENGTH = Range(_MPA, (150, 4500), (10, 20_000))
BAR_MODULUS = Range(_MODULUS, (20_000, 700_000), (1000, 5e6))
BAR_AREA = Range("mm2, not cm2 or m2", (10, 1e6), (0.1, 1e8))
_RUPTURE_STRAIN = Range(_STRAIN, (0.005, 0.4), (0, 1))

_CONCRETE = {
    "fc": STRENGTH,
    "ft": TENSILE_STRENGTH,
    "E": CONCRETE_MODULUS,
    "aggregate": AGGREGATE_SIZE,
    "shrinkage": Range("as a plain number (0.3 mm/m is 0.0003)", (0, 0.001), (0, 0.005)),
    **dict.fromkeys(("fR1", "fR2", "fR3", "fR4"), RESIDUAL_STRENGTH),
    "orientation_factor": Range("as a share", (0.2, 1.6), (0, 5)),
    "tension.Gf": Range("N/mm (100 N/m is 0.1)", (0.01, 15), (0.001, 60)),
    "shear.Gf": Range("N/mm (100 N/m is 0.1)", (0.001, 30), (0, 1e4)),
    "compression.Gf": Range("N/mm", (2, 500), (0, 4000)),
    "compression.peak_strain": Range(_STRAIN, (0.001, 0.01), (0, 0.05)),
    "fibres.volume_pct": FIBRE_VOLUME,
    "fibres.dosage_kg_m3": Range("kg/m3 (1% of the volume is 78.5)", (8, 314), (3, 1200)),
    "fibres.length": FIBRE_LENGTH,
    "fibres.diameter": FIBRE_DIAMETER,
}
_SCATTER = {"length": Range("mm, not m", (10, math.inf), (2, math.inf))}
_BAR = {
    "fy": BAR_STRENGTH,
    "fu": BAR_STRENGTH,
    "E": BAR_MODULUS,
    "ultimate_strain": _RUPTURE_STRAIN,
}
_BY_TYPE = {
    Steel: _BAR,
    Strand: _BAR,
    Frp: _BAR,
    Elastic: {"E": Range(_MODULUS, (500, 1e6), (0, 1e8))},
}
_BEAM = {
    "span": LENGTH,
    "length": LENGTH,
    "height": LENGTH,
    "width": Range("mm, not m", (8, 1e4), (1, 1e6)),
    "shear_span": LENGTH,
    "plate_width": Range("mm, not m", (2, 2000), (0.5, 1e5)),
    "load_plate_width": Range("mm, not m", (2, 2000), (0.5, 1e5)),
    "web_steel.ratio": Range("as a share (0.2% is 0.002)", (0, 0.06), (0, 1)),
    "notch": Range("mm, not m", (2, 1e4), (0.5, 1e6)),
}
_STIRRUPS = {"diameter": Range("mm", (2, 32), (0.5, 100))}
_FITTINGS = dict.fromkeys(("plate_width", "diameter", "width", "height"), _BEAM["plate_width"])
_LEAST_AXIAL_STRESS = 0.02  # MPa; a force that gives less was probably typed in kN
_BAR_SIZES = {
    "diameter": Range("mm", (2, 80), (0.2, 500)),
    "area": BAR_AREA,
    "depth": Range("mm, not m", (5, 1e5), (2, 1e6)),
    "prestress": Range("MPa, as a stress", (-3000, 3000), (-1e4, 1e4)),
    "transfer_length": Range("mm, not m", (20, 1e4), (0, 1e15)),
    "release_strength": STRENGTH,
    "profile.end_depth": Range("mm, not m", (5, 1e5), (2, 1e6)),
    "profile.hold_down": Range("mm, not m or a share", (50, 1e5), (10, 1e6)),
    "losses": Range("as the share that is lost, not that which is left", (0, 0.5), (0, 1)),
}
# These may also be 0, which no slip of the unit explains.
_UNLESS_ZERO = {
    "debonded": _BAR_SIZES["transfer_length"],
    "wobble_per_m": Range("radians per m, not per mm", (1e-4, 0.05), (0, 1)),
}
_LEAST_PRESTRESS = 10  # MPa
_ALONG_BEAM = Range("mm, not m", (40, 1e6), (0, 1e15))


def check_range(key: str, value: float, limits: Range) -> list[str]:
    """Give a note on an unusual value. An impossible one raises an InputError."""
    unit = limits.unit if limits.unit.startswith("as ") else f"in {limits.unit}"
    if not limits.possible[0] <= value <= limits.possible[1]:
        raise InputError(f"{key}: {value:g} is not plausible; give it {unit}")
    is_usual = limits.usual[0] <= value <= limits.usual[1]
    return [] if is_usual else [f"{key}: {value:g} is unusual; is it {unit}?"]


def _notes(key: str, table: Part, ranges: dict[str, Range]) -> Iterator[str]:
    for name, limits in ranges.items():
        value = table._at(name)
        if isinstance(value, int | float):
            yield from check_range(f"{key}.{name}".lstrip("."), value, limits)


def _concrete_notes(key: str, concrete: Concrete) -> Iterator[str]:
    points = concrete.tension.points if concrete.tension else None
    ft = points[0][1] if points else concrete.ft
    if ft is not None and ft >= concrete.fc:
        raise InputError(f"{key}.ft: {ft:g} is not below fc; give both in MPa, as [width, stress]")
    if points:
        widths = Range("mm", (0.01, 60), (0.002, 1e6))
        yield from check_range(f"{key}.tension.points, last width", points[-1][0], widths)
        if concrete.ft is not None and not math.isclose(concrete.ft, points[0][1], rel_tol=1e-3):
            yield f"{key}.ft: the first point of the law wins: {ft:g}, not {concrete.ft:g}"
    if concrete.tension and concrete.tension.law in ("linear", "hordijk") and not concrete.fibres:
        of_matrix = _CONCRETE["tension.Gf"]._replace(usual=(0, 8))
        yield from _notes(key, concrete, {"tension.Gf": of_matrix})


def check_concrete(key: str, concrete: Concrete) -> list[str]:
    return [*_notes(key, concrete, _CONCRETE), *_concrete_notes(key, concrete)]


def _beam_notes(beam: Beam) -> Iterator[str]:
    yield from _notes("beam", beam, _BEAM)
    for key, zone in beam.stirrup_zones.items():
        yield from _notes(key, zone, _STIRRUPS)
    for name in ("supports", "loads", "webs", "openings"):
        for index, fitting in enumerate(getattr(beam, name) or ()):
            yield from _notes(f"beam.{name}.{index}", fitting, _FITTINGS)
    for index, web in enumerate(beam.webs or ()):
        if web.to is not None:
            yield from check_range(f"beam.webs.{index}.to", web.to, _ALONG_BEAM)
        elif web.from_:
            yield from check_range(f"beam.webs.{index}.from", web.from_, _ALONG_BEAM)
    if 0 < abs(beam.axial_load or 0) < _LEAST_AXIAL_STRESS * beam.section.area:
        yield f"beam.axial_load: {beam.axial_load:g} is unusual; is it in N, not kN?"


def _bar_notes(key: str, bar: Bar, strongest: float) -> Iterator[str]:
    given = {name: limits for name, limits in _UNLESS_ZERO.items() if getattr(bar, name)}
    yield from _notes(key, bar, _BAR_SIZES | given)
    if 0 < abs(bar.prestress or 0) < _LEAST_PRESTRESS:
        yield f"{key}.prestress: {bar.prestress:g} is unusual; is it in MPa, not a share or GPa?"
    if (bar.release_strength or 0) > strongest:
        yield f"{key}.release_strength: it is above fc; is it a cylinder strength, as that is?"


def check_plausible(model: Model) -> list[str]:
    notes = list(_beam_notes(model.beam)) if model.beam else []
    for name, material in model.materials.items():
        key = f"materials.{name}"
        if isinstance(material, Concrete):
            notes += check_concrete(key, material)
        else:
            notes += _notes(key, material, _BY_TYPE[type(material)])
        if isinstance(material, Steel) and material.points:
            (strain, stress), _, (last_strain, _) = material.points
            moduli = BAR_MODULUS._replace(unit="MPa, with strains as plain numbers")
            subject = f"{key}.points, stress/strain at yield"
            notes += check_range(subject, stress / strain, moduli)
            notes += check_range(f"{key}.points, last strain", last_strain, _RUPTURE_STRAIN)
    concretes = (each for each in model.materials.values() if isinstance(each, Concrete))
    strongest = max((each.fc for each in concretes), default=math.inf)
    for index, bar in enumerate(model.bars):
        notes += _bar_notes(f"bars.{index}", bar, strongest)
    for index, region in enumerate(model.regions):
        thickness = {"thickness": Range("mm, not m", (1, 1e4), (0, 1e6))}
        notes += _notes(f"regions.{index}", region, thickness)
    notes += _notes("scatter", model.scatter, _SCATTER) if model.scatter else []
    used = {name for _, name, _ in model.material_uses()}
    notes += [f"materials.{name}: nothing uses it" for name in model.materials if name not in used]
    return list(dict.fromkeys(notes))
