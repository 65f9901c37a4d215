"""The sectional models see one beam however its bars were entered, and name what they leave out."""

import math
import random

import pytest
from sectional.plain_beam import MAIN_BAR, beam_with, equations_kN, kN

import fesfrc

LEG_AREA = 2 * math.pi * 4**2


def on(*path, **more):
    return {"material": "steel", "area": 520, "path": path} | more


def legs(places, **more):
    return [on((x, 30), (x, 270), area=LEG_AREA, **more) for x in places]


def truss_kN(area_per_length, fy=500):
    return area_per_length * 0.9 * 260 * fy / 1000


def longitudinal_ways(bar, height, length, rng):
    y, left, right = height - bar["depth"], 20, length - 20
    hook = height - y  # to the other face
    single = bar | {"count": 1}

    def along(*path, bar=bar):
        return {key: value for key, value in bar.items() if key != "depth"} | {"path": path}

    points = sorted([length / 2, *(rng.uniform(left, right) for _ in range(3))])
    area = bar["count"] * math.pi * bar["diameter"] ** 2 / 4
    return [
        [bar],
        [single] * bar["count"],
        [single | {"area": area}],
        [along((left, y), (right, y))],
        [along((right, y), (left, y))],
        [along((left, y), *((x, y) for x in points), (right, y))],
        [along((left, hook), (left, y), (right, y), (right, hook))],
        [along((60, hook), (left, hook), (left, y), (right, y), (right, hook))],
        [along((left, y), (length / 2, y)), along((right, y), (length / 2, y))],
        [along((left, y), (right, y), bar=single)] * bar["count"],
    ]


def stirrup_ways(diameter, spacing, height, width, length, rng):
    """Each is the bars, and the keys of the beam."""
    steel, top = {"material": "steel", "diameter": diameter}, height - 30
    stirrups = steel | {"spacing": spacing}
    ratio = 2 * math.pi * diameter**2 / 4 / spacing / width
    first = rng.uniform(10, spacing)
    places = [first + n * spacing for n in range(int((length - first) / spacing) + 1)]
    one_leg = [steel | {"path": [(x, 30), (x, top)]} for x in places]
    snake = [(x, y) for n, x in enumerate(places) for y in ((30, top), (top, 30))[n % 2]]
    return [
        ([], {"stirrups": stirrups}),
        ([], {"stirrups": stirrups | {"smeared": True}}),
        ([], {"web_steel": {"material": "steel", "ratio": ratio, "angle": rng.choice([90, -90])}}),
        ([leg | {"count": 2} for leg in one_leg], {}),
        (one_leg * 2, {}),
        ([steel | {"count": 2, "path": [(x, top), (x, height / 2), (x, 30)]} for x in places], {}),
        ([steel | {"count": 2, "path": snake}], {}),
        (one_leg, {"stirrups": stirrups | {"legs": 1}}),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_one_beam_with_its_bars_entered_in_every_way_has_one_answer(seed):
    rng = random.Random(seed)
    height, width = rng.uniform(300, 700), rng.uniform(150, 300)
    span = height * rng.uniform(6, 9)
    loading = [
        {"shear_span": span * rng.uniform(0.3, 0.5)},
        {"shear_span": span * rng.uniform(0.3, 0.7), "loading": "single"},
        {"shear_span": None, "loading": "uniform"},
    ][seed % 3]
    sizes = {"span": span, "height": height, "width": width} | loading
    fibres = {"fibres": {"volume_pct": 0.5, "length": 50, "diameter": 0.8}} if seed % 2 else {}
    length = span + height
    main = {"material": "steel", "diameter": 20, "count": rng.randint(2, 4), "depth": height - 45}
    top = {"material": "steel", "diameter": 10, "count": 2, "depth": 40}
    mains, tops = (longitudinal_ways(bar, height, length, rng) for bar in (main, top))
    webs = stirrup_ways(rng.choice([6, 8]), rng.uniform(100, 250), height, width, length, rng)
    expected = kN(beam_with([main, top], fibres, **sizes, **webs[0][1]))
    assert {"stirrups", "reineck_1991"} <= set(expected)
    for ways in (mains, tops, webs):
        rng.shuffle(ways)
    for index, (lower, upper) in enumerate(zip(mains, tops, strict=True)):
        web_bars, web_keys = webs[index % len(webs)]
        bars = [*lower, *upper, *web_bars]
        rng.shuffle(bars)
        assert kN(beam_with(bars, fibres, **sizes, **web_keys)) == pytest.approx(expected, rel=1e-5)


@pytest.mark.slow
def test_hooks_change_neither_the_depth_nor_the_moment():
    hooked = beam_with([on((30, 200), (30, 40), (2670, 40), (2670, 200))])
    assert kN(hooked)["ec2_2004"] == pytest.approx(54.6, abs=0.05)
    assert fesfrc.shear(hooked).notices == ()
    straight = fesfrc.moment_curvature(beam_with()).capacity
    assert fesfrc.moment_curvature(hooked).capacity == pytest.approx(straight)


def test_a_loop_counts_in_both_of_its_layers():
    loop = on((30, 40), (2670, 40), (2670, 90), (30, 90))
    assert kN(beam_with([loop])) == pytest.approx(
        kN(beam_with([MAIN_BAR, MAIN_BAR | {"depth": 210}]))
    )


def test_vertical_bars_are_stirrups():
    model = beam_with([MAIN_BAR, *legs(range(225, 1350, 150))], span=1200, shear_span=600)
    assert kN(model)["stirrups"] == pytest.approx(78.4, abs=0.05)
    assert fesfrc.shear(model).notices == ()


def test_stirrups_are_not_needed_between_the_loads():
    model = beam_with(
        [MAIN_BAR, *legs([300, 450, 600, 750, 1950, 2100, 2250, 2400])], shear_span=750
    )
    assert kN(model)["stirrups"] == pytest.approx(truss_kN(LEG_AREA / 150))


@pytest.mark.slow
def test_uneven_stirrups_count_where_they_are_fewest():
    left = [150, 250, 350, 450, 650, 850, 1050, 1250]
    model = beam_with([MAIN_BAR, *legs([*left, *(2700 - x for x in left)])])
    assert kN(model)["stirrups"] == pytest.approx(truss_kN(LEG_AREA / 200))
    assert "uneven stirrups" in fesfrc.shear(model).notices[0]


def test_stirrups_of_two_steels_add_their_forces():
    stirrups = {"material": "steel", "diameter": 8, "spacing": 200}
    model = beam_with([MAIN_BAR, *legs(range(50, 2700, 100), material="mild")], stirrups=stirrups)
    expected = truss_kN(LEG_AREA / 200) + truss_kN(LEG_AREA / 100, fy=250)
    assert kN(model)["stirrups"] == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    "bars",
    [
        [on((400, 30), (640, 270))],
        [on((200, 40), (900, 40))],
        [on((600, 30), (600, 100))],
        [MAIN_BAR | {"material": "frp", "depth": 40}],
        legs(range(200, 1350, 100)),
    ],
    ids=["inclined", "off the section", "short", "top FRP", "one shear span only"],
)
def test_bars_that_do_not_count_are_named(bars):
    model = beam_with([MAIN_BAR, *bars])
    (note,) = fesfrc.shear(model).notices
    assert note.startswith("bars.1")
    assert "not counted" in note
    assert equations_kN(model) == pytest.approx(equations_kN(beam_with()))


@pytest.mark.slow
@pytest.mark.parametrize(
    "bar",
    [
        on((700, 40), (2000, 40)),
        on((30, 150), (1350, 40), (2670, 150)),
        on((30, 260), (300, 260), (520, 40), (2180, 40), (2400, 260), (2670, 260)),
        on((200, 250), (200, 40), (2500, 40), (2500, 250)),
        MAIN_BAR | {"bond": {"law": "none"}},
    ],
    ids=["curtailed", "draped", "bent up", "hooked within the span", "unbonded"],
)
def test_bars_that_are_simplified_are_named(bar):
    (note,) = fesfrc.shear(beam_with([bar])).notices
    assert note.startswith("bars.0: taken by the sectional models as")
    elsewhere = {"mc2010_flexure": 0}  # It alone looks at the other sections.
    if "bond" in bar:  # The layered section reads the tension law, whose default follows the bond.
        elsewhere["layered_mcft"] = 0
    assert kN(beam_with([bar])) | elsewhere == pytest.approx(kN(beam_with()) | elsewhere)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"web_steel": {"material": "steel", "ratio": 0.003}}, "beam.web_steel"),
        ({"web_steel": {"material": "steel", "ratio": 0.003, "angle": 45}}, "beam.web_steel"),
        ({"notch": 20}, "beam.notch"),
        ({"tables": {"stages": [{"loads": [{"at": (900, 300), "fy": -1}]}]}}, "stages.0.loads"),
        ({"concrete": {"orientation_factor": 0.6}}, "materials.concrete.orientation_factor"),
    ],
)
def test_other_things_that_do_not_count_are_named(changes, key):
    model = beam_with(**changes)
    assert [note.split(":")[0] for note in fesfrc.shear(model).notices] == [key]
    assert equations_kN(model) == equations_kN(beam_with())


@pytest.mark.parametrize(
    ("columns", "cells", "model", "expected"),
    [
        ("rho_pct,rho_v_pct,fyv_MPa", "1,0.2,500", "stirrups", 46.8),
        ("rho_pct,h_mm,fR1_MPa,fR3_MPa,bf_mm,hf_mm", "1,300,3,3,600,80", "rilem_2003", 105.1),
        (
            "rho_pct,h_mm,fy_MPa,Vf_pct,lf_mm,df_mm,As2_mm2,d2_mm",
            "4,300,500,1,60,0.75,600,30",
            "lim_oh_1999",
            161.5,
        ),
    ],
    ids=["stirrups", "flange", "top steel"],
)
def test_the_columns_of_a_table_reach_the_equations(tmp_path, columns, cells, model, expected):
    table = tmp_path / "beams.csv"
    table.write_text(
        f"id,bw_mm,d_mm,a_mm,fc_MPa,V_test_kN,{columns}\nB1,200,260,800,30,60,{cells}\n"
    )
    found = {each.model: each.V_kN for each in fesfrc.validate(table).predictions}
    assert found[model] == pytest.approx(expected, abs=0.05)
