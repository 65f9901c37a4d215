"""Renews the matrices of elements and links, but only where a tangent has changed."""

from typing import NamedTuple

from fesfrc.arrays import LANES, Floats, Integers, Records
from fesfrc.compiled import inlined, loop
from fesfrc.constitutive.damping import damped_tangent
from fesfrc.constitutive.mohr import Stiffness, read_stiffness, write_stiffness
from fesfrc.fem.solid import Elements
from fesfrc.fem.threads import Turn, has_work, next_item
from fesfrc.lanes import Cursor, Lanes, lanes_in, local_lanes, numbers_in, repeated, swapped


class Assembly(NamedTuple):
    """This is what the factor is made from, and which of its fronts no longer fit that."""

    tangents: Records  # of type STIFFNESS: that of each point, as its element's matrix has it
    matrices: Floats  # of the elements
    element_front: Integers
    stiffnesses: Floats  # of the links: tangent times weight
    link_front: Integers
    stale: Integers


@inlined
def _distance(new: Stiffness, old: Stiffness) -> float:
    on_diagonal = abs(new.mean - old.mean) + abs(new.half - old.half) + abs(new.shear - old.shear)
    with_mean = abs(new.mean_half - old.mean_half) + abs(new.mean_shear - old.mean_shear)
    return on_diagonal + with_mean + abs(new.half_shear - old.half_shear)


@inlined
def _is_current(
    points: Records, assembled: Records, start: int, end: int, damping: float, allowed: float
) -> bool:
    index = start
    while index < end:
        distance = _distance(
            damped_tangent(points[index], damping), read_stiffness(assembled[index])
        )
        if not distance <= allowed:
            break
        index += 1
    return index == end


@inlined
def _add_point_matrix(
    tangent: Stiffness, volume: float, of_rows: Cursor, of_columns: Lanes, tile: Cursor
) -> None:
    """Add B' C B between two sets of four nodes, given by their gradients."""
    # The strains, and then the stresses, of a unit move of each column's dof.
    mean, half = of_columns * volume, of_columns * repeated(volume, -volume)
    shear = swapped(of_columns) * volume
    stress_mean = tangent.mean * mean + tangent.mean_half * half + tangent.mean_shear * shear
    stress_half = tangent.mean_half * mean + tangent.half * half + tangent.half_shear * shear
    xy = tangent.mean_shear * mean + tangent.half_shear * half + tangent.shear * shear
    xx, yy = stress_mean + stress_half, stress_mean - stress_half
    for node in range(LANES // 2):
        by_x, by_y = of_rows[2 * node], of_rows[2 * node + 1]
        tile[2 * node] = tile[2 * node] + by_x * xx + by_y * xy
        tile[2 * node + 1] = tile[2 * node + 1] + by_y * yy + by_x * xy


@inlined
def _renew_links(links: Records, assembly: Assembly) -> None:
    for index in range(len(links)):
        stiffness = links[index].weight * links[index].tangent
        if stiffness != assembly.stiffnesses[index]:
            assembly.stiffnesses[index] = stiffness
            assembly.stale[assembly.link_front[index]] = 1


@loop
def renew_matrices(
    elements: Elements,
    laws: Records,
    points: Records,
    links: Records,
    assembly: Assembly,
    turn: Turn,
    damping: float,
    negligible: float,
) -> None:
    """Renew the links, and the elements in which a tangent has moved by this share of E."""
    vectors, tile = 2 * elements.nodes.shape[1] // LANES, local_lanes(LANES)
    while has_work(turn):
        element = next_item(turn)
        region = elements.region[element]
        start, end = elements.first_point[element], elements.first_point[element + 1]
        if _is_current(points, assembly.tangents, start, end, damping, negligible * laws[region].E):
            continue
        assembly.stale[assembly.element_front[element]] = 1
        for index in range(start, end):
            write_stiffness(assembly.tangents[index], damped_tangent(points[index], damping), 1.0)
        matrix = lanes_in(assembly.matrices) + element * LANES * vectors * vectors
        for down in range(vectors):
            for across in range(down + 1):
                for row in range(LANES):
                    tile[row] = repeated(0.0, 0.0)
                for index in range(start, end):
                    tangent = read_stiffness(assembly.tangents[index])
                    gradients = lanes_in(elements.gradients) + index * vectors
                    rows, volume = numbers_in(gradients + down), elements.volume[index]
                    _add_point_matrix(tangent, volume, rows, gradients[across], tile)
                for row in range(LANES):
                    matrix[(LANES * down + row) * vectors + across] = tile[row]
    if turn.member == 0:
        _renew_links(links, assembly)
