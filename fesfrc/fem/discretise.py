"""Turns a completed model into everything that the solver works on. Nothing here is compiled."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesfrc.arrays import Flags, Floats, Integers, Records
from fesfrc.errors import InputError
from fesfrc.fem import loading
from fesfrc.fem.bars import BarBuilder, BarPoints
from fesfrc.fem.clamping import clamp_rough_cracks
from fesfrc.fem.disturbed import DisturbedField, disturbed_field, guessed_diameters
from fesfrc.fem.hourglass import add_bending_modes
from fesfrc.fem.links import LinkBuilder, Links
from fesfrc.fem.locate import Locator
from fesfrc.fem.nonlocal_average import NonlocalAverage, concrete_depth
from fesfrc.fem.notes import point_forces_on_concrete, unused_lines
from fesfrc.fem.patterns import Pattern, main_pattern, stage_patterns
from fesfrc.fem.places import Places
from fesfrc.fem.restraint import check_restrained
from fesfrc.fem.solid import Solid, build_solid, smear_beside_bars
from fesfrc.fem.straight_ties import keep_tie_straight
from fesfrc.fem.twin import notes_on_twin, with_local_laws
from fesfrc.limits import MAX_BARS, MAX_DOFS
from fesfrc.mesh.mesh import Mesh
from fesfrc.mesh.structured import mesh_grid
from fesfrc.model.completed import GeneralModel, Member, MeshOutline
from fesfrc.model.grid import BoxGrid
from fesfrc.model.template import MeshedPart, expand


@dataclass(frozen=True)
class Discretisation:
    """The dofs are x and y of each node, then the slips of bars."""

    specimen: MeshedPart
    mesh: Mesh
    solid: Solid  # with the regions of the model
    local_solid: Solid  # the one that is solved: in a twin, each element is a region of its own
    links: Links
    bars: BarPoints
    bending_modes: Records  # of the quadrilaterals with one integration point
    crushing_lengths: Floats  # mm, of the crushing zone of each point; empty if none has one
    average: NonlocalAverage | None  # None if no crack has aggregate interlock
    disturbed_field: DisturbedField | None  # None if no concrete has that crack model
    dof_places: Floats
    fixed: Flags
    supported: Integers  # the fixed dofs that supports account for, without symmetry planes
    support_of: Integers  # for each nodal dof, the number of its support or plane, or -1
    self_weight: Floats
    permanent_forces: Floats  # which act from stage 0 on, like self-weight
    patterns: list[Pattern]
    gauges: dict[str, Floats]
    notes: list[str]

    @property
    def force_nodes(self) -> Integers:
        """These are the nodes that a support fixes, or that any stage loads."""
        acted_on = (self.support_of >= 0) | (self.permanent_forces[: len(self.support_of)] != 0)
        for pattern in self.patterns:
            acted_on |= pattern.forces[: len(acted_on)] != 0
            acted_on[pattern.pinned] = True
        return np.unique(np.flatnonzero(acted_on) // 2)


def _mesh_of(model: GeneralModel) -> tuple[Mesh, list[str]]:
    if isinstance(model.mesh, BoxGrid):
        return mesh_grid(model.mesh), []
    if isinstance(model.mesh, MeshOutline):
        from fesfrc.mesh.outline import mesh_outline

        return mesh_outline(model.mesh), []
    # The file readers are slow to import, and beams do without them.
    from fesfrc.mesh.source import build_mesh

    return build_mesh(model.mesh)


def _constraints(fixed: Integers, first: Pattern, links: Links, size: int) -> sparse.csr_array:
    """The first stage's imposed displacements count as supports."""
    identity = sparse.eye_array(size, format="csr")
    rows = [identity[np.concatenate([fixed, first.pinned])]]
    if len(first.ties):
        dofs, factors = links.dofs[first.ties], links.factors[first.ties]
        rows.append(
            sparse.diags_array(factors[:, 0]) @ identity[dofs[:, 0]]
            + sparse.diags_array(factors[:, 1]) @ identity[dofs[:, 1]]
        )
    return sparse.csr_array(sparse.vstack(rows))


def _crushing_lengths(model: GeneralModel, mesh: Mesh, solid: Solid) -> Floats:
    zones = solid.laws.laws["crushing_zone"][solid.elements.region][solid.point_element]
    return zones * concrete_depth(model, mesh, solid) if zones.any() else np.zeros(0)


def discretise(member: Member) -> Discretisation:
    if len(member.bars) > MAX_BARS:
        raise InputError(f"bars: there are more than {MAX_BARS:,}; smear them over a region")
    specimen = expand(member)
    general = specimen.model
    mesh, notes = _mesh_of(general)
    solid, locator = build_solid(general, mesh), Locator(mesh)
    places, builder = Places(locator), LinkBuilder(mesh.nodes)
    bars = BarBuilder(general, locator, solid, builder, specimen.mirror_x)
    support_of = loading.support_numbers(general, places)
    bars.add_bars(support_of.reshape(-1, 2) >= 0)
    bars.add_smeared()
    smear_beside_bars(solid, bars.bonded_places())
    size = builder.dof_count
    if size > MAX_DOFS:
        raise InputError(
            f"mesh: {size:,} degrees of freedom are more than {MAX_DOFS:,}; coarsen it"
        )
    supported = np.flatnonzero(support_of >= 0)
    fixed = np.zeros(size, bool)
    fixed[: 2 * len(mesh.nodes)] = np.repeat(~places.in_use, 2)
    fixed[supported] = fixed[bars.points.anchors] = True
    patterns, notes_on_loads = stage_patterns(general, places, solid, builder, fixed)
    self_weight = loading.self_weight(general, mesh, solid, size)
    permanent_forces = loading.permanent_forces(general, places, size)
    all_forces = [self_weight, permanent_forces, *(each.forces for each in patterns)]
    keep_tie_straight(bars, all_forces, fixed, builder)
    bending_modes = add_bending_modes(mesh, solid, builder)
    links = builder.build()

    check_restrained(mesh, _constraints(supported, patterns[0], links, 2 * len(mesh.nodes)))
    gauges = {
        name: loading.gauge_vector(name, gauge, places, size)
        for name, gauge in general.gauges.items()
    }
    notes_on_loads += point_forces_on_concrete(general, places, solid, patterns)
    notes_on_loads += guessed_diameters(general, solid)
    supports = loading.support_dofs(general, places)
    main = main_pattern(patterns, general.stages)
    return Discretisation(
        specimen=specimen,
        mesh=mesh,
        solid=solid,
        local_solid=with_local_laws(general, solid, bending_modes),
        links=links,
        bars=bars.points,
        bending_modes=bending_modes,
        crushing_lengths=_crushing_lengths(general, mesh, solid),
        average=clamp_rough_cracks(general, mesh, solid, bars.points, main, supports),
        disturbed_field=disturbed_field(general, mesh, solid, bars.points, main),
        dof_places=builder.dof_places,
        fixed=fixed,
        supported=supports,
        support_of=support_of,
        self_weight=self_weight,
        permanent_forces=permanent_forces,
        patterns=patterns,
        gauges=gauges,
        notes=[
            *notes,
            *notes_on_loads,
            *unused_lines(general, mesh),
            *notes_on_twin(general, solid),
        ],
    )
