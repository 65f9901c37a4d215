"""Builds the plane elements, with their integration points, materials and state."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fesfrc.arrays import Flags, Floats, Integers, Records, aligned_zeros, whole_lanes
from fesfrc.constitutive import records, tables
from fesfrc.errors import InputError
from fesfrc.mesh.mesh import Mesh
from fesfrc.mesh.shapes import ONE_POINT_QUAD, SHAPES, Shape, gradients
from fesfrc.model.completed import CompleteConcrete, GeneralModel, Line, MeshOutline
from fesfrc.portable import product

# A quadratic element localises in two of its three rows of points, about 13/18 of its width.
# The notched beams of docs/verification.md settle the share.
_QUADRATIC_BAND = 0.7
_MOST_CRACKING_STRAINS = 100
_SMEARED_SPACINGS = 4  # how far from a bar its cracks smear


class Elements(NamedTuple):
    """The compiled loops read these. Rows of nodes are padded to whole lanes of x and y."""

    nodes: Integers
    node_count: Integers
    first_point: Integers  # with one more entry, the number of points
    region: Integers
    outline: Floats  # (elements, 4, 2): the corners whose extent is the crack band
    gradients: Floats  # (points, nodes, 2)
    volume: Floats  # of each point


class SolidState(NamedTuple):
    points: Records  # of type POINT
    cracks: Records  # (points, most cracks a point), of type CRACK


class Solid(NamedTuple):
    elements: Elements
    laws: tables.SolidLaws
    state: SolidState
    point_xy: Floats
    point_area: Floats
    point_element: Integers


def region_of_elements(model: GeneralModel, mesh: Mesh) -> Integers:
    owner = np.full(len(mesh.elements), -1)
    for index, region in enumerate(model.regions):
        key = f"regions.{index}" + ("" if isinstance(model.mesh, MeshOutline) else ".group")
        elements = np.arange(len(owner))
        if isinstance(region.group, str):
            elements = mesh.group(region.group, key).elements
        if len(elements) == 0:
            raise InputError(f"{key}: {region.group!r} has no plane elements; name a surface")
        other = owner[elements].max()
        if other >= 0:
            raise InputError(
                f"{key}: its elements are also in regions.{other}; give each element one region"
            )
        owner[elements] = index
    left_out = np.flatnonzero(owner < 0)
    if left_out.size:
        x, y = mesh.corners()[left_out[0]].mean(axis=0)
        groups = [repr(n) for n, group in mesh.groups.items() if (owner[group.elements] < 0).any()]
        raise InputError(
            f"regions: {len(left_out)} elements are in no region, one of them near [{x:g}, {y:g}]; "
            f"add [[regions]] for them (their groups: {', '.join(groups) or 'none'})"
        )
    return owner


def _snap_back_share(outlines: Floats, laws: Records) -> Floats:
    """Divide an element's largest extent by the band that its law would snap back in."""
    widest = np.linalg.norm(outlines[:, :, None] - outlines[:, None], axis=-1).max(axis=(1, 2))
    return widest * laws["steepest"] / laws["E"]


def symmetry_planes(model: GeneralModel, mesh: Mesh) -> Iterator[tuple[Integers, str]]:
    """Yield the corner nodes on each plane, and the axis that it fixes."""
    for index, support in enumerate(model.supports):
        place = support.location
        if support.symmetry and isinstance(place, str):
            group = mesh.group(place, f"supports.{index}.group")
            yield np.union1d(group.lines[:, :2], group.nodes), support.fix
        elif support.symmetry and isinstance(place, Line):
            yield np.unique(mesh.along(place.start, place.end)[:, :2]), support.fix


def band_outlines(model: GeneralModel, mesh: Mesh, laws: Records) -> Floats:
    """An element on a symmetry plane shares its crack with its mirror image, if its law allows."""
    outlines = mesh.corners()
    outlines[mesh.node_counts > 4] *= _QUADRATIC_BAND
    for on_plane, axis in symmetry_planes(model, mesh):
        beside = np.isin(mesh.elements, on_plane).sum(axis=1) >= 2
        mirrored = outlines * ((2, 1) if axis == "x" else (1, 2))
        beside &= _snap_back_share(mirrored, laws) < 1
        outlines[beside] = mirrored[beside]
    return outlines


def point_area_band(model: GeneralModel, point_region: Integers, area: Floats) -> Floats:
    """Give the root of each point's area, or 0 where its band is projected."""
    materials = [each.material for each in model.regions]
    by_area = [
        isinstance(each, CompleteConcrete) and each.crack_band == "point_area" for each in materials
    ]
    return np.where(np.array(by_area)[point_region], np.sqrt(area), 0)


def _check_sizes(model: GeneralModel, mesh: Mesh, solid: Solid) -> None:
    """A band over which the steepest softening outruns E would snap back by itself."""
    element, own_band = solid.point_element, solid.state.points["fixed_band"]
    law = solid.laws.laws[solid.elements.region]
    projected = _snap_back_share(solid.elements.outline, law)[element]
    excess = np.where(own_band > 0, own_band * (law["steepest"] / law["E"])[element], projected)
    # The default law of a member makes way for any mesh that the law of a prism allows.
    concretes = [each.material for each in model.regions]
    shares = [c.traits.energy_share if isinstance(c, CompleteConcrete) else 1 for c in concretes]
    relief = np.where(solid.laws.laws["widest_band"] < np.inf, shares, 1)
    excess *= relief[solid.elements.region][element]
    worst = int(np.argmax(excess))
    if excess[worst] >= 1:
        corners = mesh.corners()[element[worst]]
        size = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1).max()
        x, y = corners.mean(axis=0)
        name = model.regions[solid.elements.region[element[worst]]].material.name
        raise InputError(
            f"mesh: the element near [{x:g}, {y:g}] is {size:.3g} mm wide, too large for the "
            f"softening law of materials.{name}: it would snap back by itself. "
            f"Use elements of at most {0.98 * size / excess[worst]:.3g} mm, or a gentler law"
        )


def smear_beside_bars(solid: Solid, bonded: Floats) -> None:
    """Tell the interlock law the true crack spacing near these places on bonded bars.

    A bonded bar cracks every element beside it, so on a fine mesh cracks there look too narrow.
    """
    spacing = solid.laws.laws["shear"]["spacing"]
    band = np.sqrt(np.bincount(solid.point_element, solid.point_area))
    band[solid.elements.node_count > 4] *= _QUADRATIC_BAND
    spacing, band = spacing[solid.elements.region][solid.point_element], band[solid.point_element]
    if len(bonded) and (spacing > band).any():
        near = KDTree(bonded).query(solid.point_xy)[0] < _SMEARED_SPACINGS * spacing
        solid.state.points["smearing"][near] = np.maximum(spacing / band, 1)[near]


def _shapes(model: GeneralModel, region: Integers, counts: Integers) -> list[tuple[Shape, Flags]]:
    """List each shape with its integration rule, and the elements that have it."""
    materials = [each.material for each in model.regions]
    reduced = [
        isinstance(each, CompleteConcrete) and each.integration == "reduced" for each in materials
    ]
    one_point = np.array(reduced)[region] & (counts == 4)
    shapes = [(shape, (counts == count) & ~one_point) for count, shape in SHAPES.items()]
    return [pair for pair in (*shapes, (ONE_POINT_QUAD, one_point)) if pair[1].any()]


def set_strain_scales(points: Records, laws: Records, bands: Floats) -> None:
    """A law that hardly softens takes a multiple of its cracking strain instead."""
    slopes = np.maximum(laws["steepest"] * bands, laws["E"] / _MOST_CRACKING_STRAINS)
    points["softening_strain"] = laws["ft"] / slopes
    cracks = laws["ft"] > 0
    points["per_strain"][cracks] = 1 / points["softening_strain"][cracks]
    points["viscosity"] = 0.5 * slopes * cracks


def build_solid(model: GeneralModel, mesh: Mesh) -> Solid:
    region, counts = region_of_elements(model, mesh), mesh.node_counts
    shapes, point_counts = _shapes(model, region, counts), np.zeros(len(counts), np.int64)
    for shape, of_shape in shapes:
        point_counts[of_shape] = len(shape.weights)
    element = np.repeat(np.arange(len(counts)), point_counts)
    nodes = np.full((len(counts), whole_lanes(2 * mesh.elements.shape[1]) // 2), -1, np.int64)
    nodes[:, : mesh.elements.shape[1]] = mesh.elements
    by_xy = aligned_zeros(len(element), nodes.shape[1], 2)
    area, xy = np.empty(len(element)), np.empty((len(element), 2))
    for shape, of_shape in shapes:
        count, chosen = len(shape.nodes), of_shape[element]
        coordinates = mesh.nodes[mesh.elements[of_shape, :count]]
        of_kind, jacobians = gradients(shape.derivatives(shape.points), coordinates[:, None])
        by_xy[chosen, :count] = of_kind.reshape(-1, count, 2)
        area[chosen] = (jacobians * shape.weights).ravel()
        xy[chosen] = product(shape.values(shape.points), coordinates).reshape(-1, 2)

    laws = tables.solid_laws(model.regions)
    points = np.zeros(len(element), records.POINT)
    cracks = np.zeros((len(element), max(laws.laws["max_cracks"].max(), 1)), records.CRACK)
    points["fixed_band"] = point_area_band(model, region[element], area)
    points["smearing"] = 1.0
    set_strain_scales(points, laws.laws[region[element]], np.sqrt(area))
    thickness = np.array([each.thickness for each in model.regions])[region]
    elements = Elements(
        nodes=nodes,
        node_count=counts.astype(np.int64),
        first_point=np.concatenate([[0], np.cumsum(point_counts)]).astype(np.int64),
        region=region.astype(np.int64),
        outline=np.ascontiguousarray(band_outlines(model, mesh, laws.laws[region]), float),
        gradients=by_xy,
        volume=area * thickness[element],
    )
    solid = Solid(elements, laws, SolidState(points, cracks), xy, area, element)
    _check_sizes(model, mesh, solid)
    return solid
