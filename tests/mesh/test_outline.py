import numpy as np
import pytest
import shapely

import fesfrc
from fesfrc.mesh.triangles import corner_angles

SQUARE = [(0, 0), (400, 0), (400, 400), (0, 400)]
TRAPEZIUM = [(0, 0), (400, 0), (400, 400), (130, 400), (0, 170)]


def circle(x, y, radius, corners=16):
    angles = 2 * np.pi * np.arange(corners) / corners
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


def plate(outline=SQUARE, mesh=None, **tables):
    """Held along its first edge, and pressed at its third corner."""
    defaults = {
        "materials": {"solid": fesfrc.Elastic(E=1000, nu=0)},
        "regions": [{"material": "solid", "thickness": 10}],
        "supports": [{"line": [tuple(outline[0]), tuple(outline[1])], "fix": "xy"}],
        "stages": [{"loads": [{"at": tuple(outline[2]), "fy": -1}], "target": 0.1, "steps": 1}],
    }
    return fesfrc.Model(mesh={"outline": outline} | (mesh or {}), **defaults | tables)


def angles(mesh):
    return np.degrees(corner_angles(mesh.corners()))


def star(seed):
    draw = np.random.default_rng(seed)
    count = draw.integers(4, 12)
    turns = 2 * np.pi * (np.arange(count) + draw.uniform(-0.3, 0.3, count)) / count
    return draw.uniform(300, 600, (count, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_any_outline_is_filled_with_good_quadrilaterals(seed):
    outline, holes = star(seed), [circle(20, 0, 60, 4 + 4 * seed)] if seed % 2 else []
    geometry = fesfrc.check(plate(outline, {"holes": holes, "size": 30})).geometry
    assert geometry.point_area.sum() == pytest.approx(shapely.Polygon(outline, holes).area)
    assert (geometry.mesh.node_counts == 4).all()
    assert 20 < angles(geometry.mesh).min() < angles(geometry.mesh).max() < 160
    assert np.mean(np.abs(angles(geometry.mesh) - 90).max(axis=1) < 45) > 0.95


def test_level_and_upright_edges_give_rectangles():
    outline = [(0, 0), (400, 0), (400, 130), (170, 130), (170, 400), (0, 400)]
    holes = [[(50, 50), (110, 50), (110, 200), (50, 200)]]
    assert angles(fesfrc.check(plate(outline, {"holes": holes})).geometry.mesh) == pytest.approx(90)


@pytest.mark.slow
@pytest.mark.parametrize("element", ["tri3", "tri6", "quad4", "quad8", "quad9"])
def test_an_even_pressure_on_a_slanted_edge_is_carried_exactly(element):
    """Forces of t dx on each edge give a stress of 1 in y alone."""
    edges = [{"line": TRAPEZIUM[2:4], "fy": -2700}, {"line": TRAPEZIUM[3:5], "fy": -1300}]
    stages = [{"control": "load", "loads": edges, "target": 4000, "steps": 1}]
    model = plate(TRAPEZIUM, {"element": element, "size": 60}, stages=stages)
    assert np.abs(fesfrc.run(model).fields().stress - [0, -1, 0]).max() < 1e-4


def test_supports_and_loads_get_their_nodes():
    supports = [{"at": (37, 0), "fix": "xy"}, {"line": [(301.5, 0), (333, 0)], "fix": "y"}]
    stages = [{"loads": [{"at": (65, 285), "uy": -0.1}], "steps": 1}]
    result = fesfrc.run(plate(TRAPEZIUM, supports=supports, stages=stages))
    assert result.travel[-1] == pytest.approx(0.1)


def test_a_region_takes_the_part_within_its_outline():
    part = [(0, 0), (400, 0), (400, 100), (0, 150)]
    regions = [
        {"material": "solid", "thickness": 10},
        {"material": "solid", "thickness": 30, "outline": part},
    ]
    geometry = fesfrc.check(plate(regions=regions)).geometry
    volume = geometry.element_thickness[geometry.point_element] @ geometry.point_area
    assert volume == pytest.approx(10 * 400 * 400 + 20 * 400 * 125)


def test_a_line_may_end_within_the_elements_of_a_mesh():
    mesh = {"nodes": SQUARE, "elements": [[0, 1, 2, 3]]}
    stages = [
        {"control": "load", "loads": [{"line": [(300, 400), (400, 400)], "fy": -1}], "target": 8}
    ]
    supports = [{"at": (0, 0), "fix": "xy"}, {"at": (400, 0), "fix": "y"}]
    tables = plate(stages=stages, supports=supports).model_dump(exclude_none=True) | {"mesh": mesh}
    assert fesfrc.run(fesfrc.Model(**tables)).fields().reactions[:2, 1] == pytest.approx(
        [1, 7], rel=1e-3
    )
    tables["supports"] = [{"line": [(0, 0), (300, 0)], "fix": "xy"}]
    with pytest.raises(fesfrc.InputError, match=r"supports.0.line: .* \[0, 0\] and \[400, 0\]"):
        fesfrc.check(fesfrc.Model(**tables))


BAR = {"material": "solid", "area": 50, "path": [(20, 200), (380, 200)]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"outline": [(0, 0), (400, 0), (0, 400), (400, 400)]},
            r"outline: it crosses .* \[200, 200\]",
        ),
        ({"outline": [(0, 0), (200, 0), (400, 0)]}, "mesh.outline: it encloses no area"),
        ({"outline": [(0, 0), (0.4, 0), (0.4, 0.4)]}, "in mm, not m"),
        ({"mesh": {"holes": [circle(390, 200, 50)]}}, "mesh.holes.0: it crosses or touches"),
        ({"mesh": {"holes": [circle(200, 200, 50), circle(230, 200, 50)]}}, "holes.1: it meets"),
        (
            {"mesh": {"holes": [circle(200, 200, 50)]}, "bars": [BAR]},
            "mesh.holes.0: it cuts bars.0",
        ),
        ({"mesh": {"size": 0.01}}, "mesh.size: 0.01 mm gives about"),
        (
            {"supports": [{"line": [(0, 0), (500, 0)], "fix": "xy"}]},
            "supports.0.line: part of it is off",
        ),
        (
            {"supports": [{"group": "base", "fix": "xy"}]},
            "supports.0.group: an outline has no groups",
        ),
        ({"supports": [{"at": (0, 0), "fix": "xy"}]}, "free to move by rotating"),
        ({"stages": [{"loads": [{"at": (200, 450), "fy": -1}]}]}, "stages.0.loads.0.at: it is off"),
    ],
)
def test_a_fault_is_refused_by_name(changes, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.check(plate(**changes))


@pytest.mark.slow
@pytest.mark.parametrize("element", ["quad4", "quad9"])
@pytest.mark.parametrize("seed", range(8))
def test_openings_in_a_beam_leave_good_elements(seed, element):
    draw = np.random.default_rng(seed)
    sizes = draw.uniform(30, 260, 3)
    places = 500 + np.cumsum(sizes + draw.uniform(10, 200, 3)) - sizes / 2
    levels = 200 + draw.uniform(-1, 1, 3) * (135 - sizes / 2)
    openings = [
        {"x": x, "y": y, "diameter": d} for x, y, d in zip(places, levels, sizes, strict=True)
    ]
    openings[1] |= {"diameter": None, "width": sizes[1], "height": sizes[1] / 2}
    model = fesfrc.load("opening", {"beam.openings": openings, "mesh.element": element})
    geometry = fesfrc.check(model).geometry
    concrete = ~geometry.element_is_plate[geometry.point_element]
    removed = np.pi / 4 * (sizes[0] ** 2 + sizes[2] ** 2) + sizes[1] ** 2 / 2
    assert 2800 * 400 - geometry.point_area[concrete].sum() == pytest.approx(removed, rel=0.02)
    assert 20 < angles(geometry.mesh).min() < angles(geometry.mesh).max() < 160
