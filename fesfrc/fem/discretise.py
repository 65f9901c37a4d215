"""From a completed model to everything that the solver works on. Nothing here is compiled."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesfrc.arrays import Flags, Floats, Integers, Records
from fesfrc.errors import InputError
from fesfrc.fem import loading
from fesfrc.fem.bars import BarBuilder, BarPoints
from fesfrc.fem.clamping import clamp_rough_cracks
from fesfrc.fem.hourglass import add_bending_modes
from fesfrc.fem.links import LinkBuilder, Links
from fesfrc.fem.locate import Locator
from fesfrc.fem.neighbourhood import Neighbourhood
from fesfrc.fem.places import Places
from fesfrc.fem.restraint import check_restrained
from fesfrc.fem.solid import Solid, build_solid, smear_beside_bars
from fesfrc.limits import MAX_BARS, MAX_UNKNOWNS
from fesfrc.mesh.mesh import Mesh
from fesfrc.mesh.structured import mesh_grid
from fesfrc.model.completed import GeneralModel, Member
from fesfrc.model.grid import Grid
from fesfrc.model.template import Specimen, expand


@dataclass(frozen=True)
class Discretisation:
    """The unknowns are x and y of each node, then the slips of bars."""

    specimen: Specimen
    mesh: Mesh
    solid: Solid
    links: Links
    bars: BarPoints
    bending_modes: Records  # of the quadrilaterals with one integration point
    neighbourhood: Neighbourhood | None  # None if no crack has contact
    unknown_places: Floats
    held: Flags
    supported: Integers  # the held unknowns that supports account for, without symmetry planes
    self_weight: Floats
    patterns: list[loading.Pattern]
    gauges: dict[str, Floats]
    notices: list[str]


def _mesh_of(model: GeneralModel) -> tuple[Mesh, list[str]]:
    if isinstance(model.mesh, Grid):
        return mesh_grid(model.mesh), []
    # The file readers are slow to import, and beams do without them.
    from fesfrc.mesh.source import build_mesh

    return build_mesh(model.mesh)


def _constraints(
    held: Integers, first: loading.Pattern, links: Links, size: int
) -> sparse.csr_array:
    """The first stage's imposed displacements count as supports."""
    identity = sparse.eye_array(size, format="csr")
    rows = [identity[np.concatenate([held, first.pinned])]]
    if len(first.ties):
        unknowns, factors = links.unknowns[first.ties], links.factors[first.ties]
        rows.append(
            sparse.diags_array(factors[:, 0]) @ identity[unknowns[:, 0]]
            + sparse.diags_array(factors[:, 1]) @ identity[unknowns[:, 1]]
        )
    return sparse.csr_array(sparse.vstack(rows))


def _check_patterns(patterns: list[loading.Pattern], held: Flags) -> None:
    for index, pattern in enumerate(patterns):
        if held[pattern.driven].any() or not pattern.forces[~held].any():
            raise InputError(
                f"stages.{index}.loads: they act on a support, or cancel; move one or the other"
            )


def discretise(member: Member) -> Discretisation:
    if len(member.bars) > MAX_BARS:
        raise InputError(f"bars: there are more than {MAX_BARS:,}; smear them over a region")
    specimen = expand(member)
    general = specimen.model
    mesh, notices = _mesh_of(general)
    solid, locator = build_solid(general, mesh), Locator(mesh)
    places, builder = Places(locator), LinkBuilder(mesh.nodes)
    bars = BarBuilder(general, locator, solid, builder, halved=specimen.mirror_x is not None)
    bars.add_bars()
    bars.add_smeared()
    smear_beside_bars(solid, bars.bonded_places())
    size = builder.unknown_count
    if size > MAX_UNKNOWNS:
        raise InputError(f"mesh: {size:,} unknowns are more than {MAX_UNKNOWNS:,}; coarsen it")
    patterns = loading.stage_patterns(general, places, solid, builder)
    bending_modes = add_bending_modes(mesh, solid, builder)
    links = builder.build()

    supported = loading.supported_unknowns(general, places)
    check_restrained(mesh, _constraints(supported, patterns[0], links, 2 * len(mesh.nodes)))
    held = np.zeros(size, bool)
    held[: 2 * len(mesh.nodes)] = np.repeat(~places.in_use, 2)
    held[supported] = held[bars.points.anchors] = True
    _check_patterns(patterns, held)
    bearings = loading.supported_unknowns(general, places, with_symmetry=False)
    return Discretisation(
        specimen=specimen,
        mesh=mesh,
        solid=solid,
        links=links,
        bars=bars.points,
        bending_modes=bending_modes,
        neighbourhood=clamp_rough_cracks(general, mesh, solid, bars.points, patterns[-1], bearings),
        unknown_places=builder.unknown_places,
        held=held,
        supported=bearings,
        self_weight=loading.self_weight(general, mesh, solid, size),
        patterns=patterns,
        gauges={
            name: loading.gauge_vector(name, gauge, places, size)
            for name, gauge in general.gauges.items()
        },
        notices=notices,
    )
