"""Fills in every value that the user left out, and remembers where each came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from fesfrc.errors import InputError
from fesfrc.model import curves, recipe
from fesfrc.model.base import Part, filled
from fesfrc.model.beam import Beam
from fesfrc.model.laws import Compression, Cracks, Shear, Tension
from fesfrc.model.materials import Concrete, Elastic, Frp, Steel, Strand
from fesfrc.model.model import Model
from fesfrc.model.parts import Bar, MeshSettings, Stage
from fesfrc.model.plausibility import check_plausible

GIVEN, _FIXED = "given", "default"
Table = TypeVar("Table", bound=Part)


@dataclass(frozen=True)
class Completed:
    """`default_recipe` tells whether the validated crack model and band rule are in use."""

    model: Model
    origins: dict[str, str]
    notices: tuple[str, ...]
    default_recipe: bool


@dataclass
class _Record:
    origins: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def fill(self, key: str, table: Table, **defaults: tuple[Any, str]) -> Table:
        """Give each named value of the table that is missing its (value, origin)."""
        missing = {name: pair for name, pair in defaults.items() if getattr(table, name) is None}
        self.origins |= {f"{key}.{name}": origin for name, (_, origin) in missing.items()}
        return table.model_copy(update={name: value for name, (value, _) in missing.items()})


class _Bars(NamedTuple):
    exist: bool
    bonded: bool
    crack_spacing: float


def _bars_of(model: Model) -> _Bars:
    others = any(region.reinforcement for region in model.regions)
    others |= model.beam is not None and model.beam.stirrups is not None
    bonded = any(bar.bonded for bar in model.bars)
    spacing = model.beam.height / recipe.ELEMENTS_OVER_HEIGHT if model.beam else 0.0
    return _Bars(others or bool(model.bars), others or bonded, spacing)


def _with_tension(record: _Record, key: str, concrete: Concrete, bars: _Bars) -> Concrete:
    fc, ft = concrete.fc, filled(concrete.ft)
    if concrete.tension is None and concrete.fR1 is None and concrete.fibres is not None:
        fR1, _, fR3, _ = recipe.rough_residual_strengths(concrete.fibres.index)
        origin = "rough: from the fibre dosage, Moraes-Neto 2013"
        concrete = record.fill(key, concrete, fR1=(fR1, origin), fR3=(fR3, origin))
        record.notices.append(
            f"{key}: fR1 and fR3 are estimated from the fibre dosage, which is rough; "
            "give measured values if you have them"
        )
    if concrete.tension is None and (concrete.fR1 or concrete.fR3):
        points = curves.fibre_law(fc, ft, filled(concrete.fR1), filled(concrete.fR3))
        law = Tension(law="points", points=tuple(points))
        concrete = record.fill(key, concrete, tension=(law, "from fR1 and fR3"))
    concrete = record.fill(key, concrete, tension=(Tension(), "Hordijk's curve"))
    tension = filled(concrete.tension)
    if tension.law != "points":
        energy = recipe.fracture_energy(fc), "from fc, Model Code 2010"
        tension = record.fill(f"{key}.tension", tension, Gf=energy)
    concrete = concrete.model_copy(update={"tension": tension})
    factor = 1.0, "the tension law holds as it stands"
    by_recipe = concrete.crack_model == "fixed" and filled(concrete.shear).law == "interlock"
    if bars.exist and by_recipe and curves.has_fibres(concrete):
        factor = recipe.ORIENTATION_FACTOR, "from prism to member, fitted to beam tests"
    return record.fill(key, concrete, orientation_factor=factor)


def _with_compression(record: _Record, key: str, concrete: Concrete) -> Concrete:
    compression, fc, modulus = (
        concrete.compression or Compression(),
        concrete.fc,
        filled(concrete.E),
    )
    if compression.law != "elastic":
        compression = record.fill(
            f"{key}.compression",
            compression,
            alpha0=(recipe.ALPHA0, "linear up to this share of fc"),
            peak_strain=(recipe.peak_strain(fc, modulus), "from fc, EN 1992-1-1"),
            Gf=(recipe.crushing_energy(fc), "from fc, Nakamura and Higai 2001"),
        )
        if filled(compression.peak_strain) <= 1.01 * fc / modulus:
            raise InputError(
                f"{key}.compression.peak_strain: {compression.peak_strain:g} is no more than the "
                f"elastic strain at fc; give more than {1.01 * fc / modulus:.5f}, or leave it out"
            )
    return concrete.model_copy(update={"compression": compression})


def _interlock(concrete: Concrete, bars: _Bars) -> dict[str, tuple[float, str]]:
    stiffness = recipe.interlock_stiffness(concrete.fc), "from fc, fitted to beam tests"
    width = recipe.interlock_width(concrete.fc, filled(concrete.aggregate), bars.bonded)
    bond = "" if bars.bonded else ", with no bonded bar to split the concrete"
    return {
        "stiffness": stiffness if bars.exist else (0.0, "no bars hold the crack faces together"),
        "width": (width, f"from fc and the aggregate{bond}, fitted to beam tests"),
        "bridging": (recipe.BRIDGING_SHARE, "fitted to beam tests"),
        "spacing": (bars.crack_spacing, "in a beam, the elements that the recipe was fitted with"),
    }


def _follows_recipe(concrete: Concrete, bars: _Bars) -> bool:
    shear = all(
        getattr(concrete.shear, name) == pair[0]
        for name, pair in _interlock(concrete, bars).items()
    )
    cracks = concrete.crack_model, concrete.crack_band, concrete.cracks
    return shear and cracks == ("fixed", "projected", Cracks())


def _complete_concrete(record: _Record, key: str, concrete: Concrete, bars: _Bars) -> Concrete:
    ft = recipe.tensile_strength(concrete.fc), "from fc, after Model Code 2010"
    if concrete.tension is not None and concrete.tension.points is not None:
        ft = concrete.tension.points[0][1], "the first point of the tension law"
    concrete = record.fill(
        key,
        concrete,
        ft=ft,
        E=(recipe.elastic_modulus(concrete.fc), "from fc, Model Code 2010"),
        aggregate=(recipe.AGGREGATE, "a common size"),
        shear=(Shear(), "the default recipe"),
        cracks=(Cracks(), "the default recipe"),
    )
    if filled(concrete.shear).law == "interlock":
        shear = record.fill(f"{key}.shear", filled(concrete.shear), **_interlock(concrete, bars))
        concrete = concrete.model_copy(update={"shear": shear})
    return _with_compression(record, key, _with_tension(record, key, concrete, bars))


def _complete_steel(record: _Record, key: str, steel: Steel) -> Steel:
    if steel.fy is None:
        return steel
    steel = record.fill(
        key,
        steel,
        E=(200_000.0, "EN 1992-1-1"),
        fu=(1.15 * steel.fy, "1.15 fy, ductility class C of EN 1992-1-1"),
        ultimate_strain=(0.075, "ductility class C of EN 1992-1-1"),
    )
    if filled(steel.ultimate_strain) <= filled(steel.fy) / filled(steel.E):
        raise InputError(f"{key}.ultimate_strain: it must exceed the yield strain fy/E")
    return steel


def _complete_material(record: _Record, key: str, material: Part, bars: _Bars) -> Part:
    match material:
        case Concrete():
            return _complete_concrete(record, key, material, bars)
        case Steel():
            return _complete_steel(record, key, material)
        case Strand():
            return record.fill(key, material, fy=(0.88 * material.fu, "0.88 fu, as is usual"))
    return material


def _is_symmetric(model: Model, beam: Beam) -> bool:
    bars = all(bar.depth is not None and bar.anchors in ("both", "none") for bar in model.bars)
    own_loads = any(stage.loads for stage in model.stages)
    return beam.loading != "single" and bars and not own_loads


def _complete_beam(record: _Record, model: Model, beam: Beam) -> Beam:
    symmetric = _is_symmetric(model, beam)
    if beam.symmetry and not symmetric:
        raise InputError(
            "beam.symmetry: a half model cannot have bars on a path, one-sided anchors or loads "
            "of its own; set symmetry = false"
        )
    # The few cracks of an unbonded beam need not be symmetric, and a half model forces one hinge.
    unbonded = bool(model.bars) and not _bars_of(model).bonded
    halved = symmetric and not model.gauges and not unbonded
    gaps = (beam.shear_span or beam.span, beam.span - (beam.shear_span or 0))
    plate = min(beam.height / 5, *gaps, 2 * (beam.overhang or beam.height))
    beam = record.fill("beam", beam, plate_width=(plate, "a fifth of the height"))
    plate = filled(beam.plate_width)
    beam = record.fill(
        "beam",
        beam,
        overhang=(max(beam.height / 2, plate / 2), "half the height"),
        plate_thickness=(0.3 * plate, "0.3 of the plate width"),
        symmetry=(halved, "half the beam wherever that is the same"),
    )
    if filled(beam.overhang) < plate / 2 * (1 - 1e-9):
        raise InputError(
            f"beam.overhang: {beam.overhang:g} leaves the support plate beyond the end of the "
            f"beam; give at least half the plate_width, {plate / 2:g}"
        )
    if plate >= beam.span:
        raise InputError("beam.plate_width: the plates would touch; give less than the span")
    if beam.stirrups is not None:
        cover = min(30.0, beam.height / 10), "to the axis: 30, or a tenth of the height if less"
        stirrups = record.fill("beam.stirrups", beam.stirrups, cover=cover)
        if 2 * filled(stirrups.cover) >= beam.height:
            raise InputError("beam.stirrups.cover: give less than half the height")
        beam = beam.model_copy(update={"stirrups": stirrups})
    return beam


def _beam_mesh(record: _Record, mesh: MeshSettings, beam: Beam, material: Part) -> MeshSettings:
    size = (beam.height - (beam.notch or 0)) / recipe.ELEMENTS_OVER_HEIGHT
    origin = f"{recipe.ELEMENTS_OVER_HEIGHT} elements over the height"
    if isinstance(material, Concrete):
        steepest = curves.steepest_softening(curves.tension_points(material))
        if 2.5 * size * steepest > filled(material.E):
            size, origin = filled(material.E) / (2.5 * steepest), "what the softening law allows"
    return record.fill("mesh", mesh, element=("quad4", "the default recipe"), size=(size, origin))


def _complete_stages(record: _Record, model: Model) -> tuple[Stage, ...]:
    stages = model.stages
    if not stages:
        stages = (Stage(),)
        record.origins["stages.0"] = "to failure, in automatic steps"
    first_gauge = next(iter(model.gauge_names), None)
    if first_gauge is None:
        return stages
    return tuple(
        record.fill(f"stages.{index}", stage, gauge=(first_gauge, "the first gauge"))
        for index, stage in enumerate(stages)
    )


def _check_prestress(key: str, bar: Bar, material: Elastic | Steel | Frp | Strand) -> None:
    curve = curves.bar_curve(material)
    if abs(curves.initial_strain(bar, material)) >= curve.rupture_strain * (1 - 1e-9):
        name = "prestress" if bar.prestress else "temperature_change"
        raise InputError(f"{key}.{name}: it would break the bar before any load; give less")


def _leaves(key: str, value: object, given: bool = True) -> Iterator[tuple[str, object, bool]]:
    """Each dotted key and value, and whether it is more than the fixed default of its class."""
    if isinstance(value, Part):
        for name, inner in value:
            if inner not in (None, (), {}, "") and name != "format":
                is_set = name in value.model_fields_set or name == "type"
                yield from _leaves(f"{key}{name}.", inner, is_set)
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves(f"{key}{name}.", inner)
    elif isinstance(value, tuple) and isinstance(value[0], Part):
        yield from _leaves(key, dict(enumerate(value)))
    else:
        yield key[:-1], value, given


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value[:12]))}{', ...' * (len(value) > 12)}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def listed_values(model: Model, origins: dict[str, str]) -> list[tuple[str, str, str]]:
    """Key, value and origin of everything in a completed model."""
    rows = []
    for key, value, _ in _leaves("", model):
        table = key.rpartition(".")[0]
        own = origins.get(key, GIVEN)
        origin = origins.get(table, own) if own in (GIVEN, _FIXED) else own
        rows.append((key, _shown(value), origin))
    return rows


def complete(model: Model) -> Completed:
    """The same model with no value left open."""
    record = _Record(notices=check_plausible(model))
    bars = _bars_of(model)
    materials: dict[str, Any] = {
        name: _complete_material(record, f"materials.{name}", material, bars)
        for name, material in model.materials.items()
    }
    for index, bar in enumerate(model.bars):
        _check_prestress(f"bars.{index}", bar, materials[bar.material])
    update: dict[str, Any] = {"materials": materials, "stages": _complete_stages(record, model)}
    if model.beam is not None:
        beam = update["beam"] = _complete_beam(record, model, model.beam)
        update["mesh"] = _beam_mesh(record, model.mesh, beam, materials[beam.material])
    concretes = [material for material in materials.values() if isinstance(material, Concrete)]
    default_recipe = bool(concretes) and all(_follows_recipe(each, bars) for each in concretes)
    completed = model.model_copy(update=update)
    origins = {
        key: _FIXED for key, _, given in _leaves("", completed) if not given
    } | record.origins
    return Completed(completed, origins, tuple(record.notices), default_recipe)
