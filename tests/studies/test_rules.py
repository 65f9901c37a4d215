"""From the row of a table to a model."""

import pytest
from building import write

import fesfrc
from fesfrc.studies.validation.specimens import read_specimens

ROW = {"id": "B", "bw_mm": 200, "h_mm": 300, "d_mm": 260, "a_mm": 800, "rho_pct": 1}
ROW |= {"fc_MPa": 30, "V_test_kN": 60}


def table(**cells):
    row = ROW | cells
    return write("t.csv", f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")


def specimen(**cells):
    (found,), problems = read_specimens(table(**cells))
    assert problems == []
    return found


def test_stirrups_reach_the_sectional_models():
    predictions = fesfrc.validate(table(rho_v_pct=0.2, fyv_MPa=500)).predictions
    (stirrups,) = (each.V_kN for each in predictions if each.model == "stirrups")
    assert stirrups == pytest.approx(0.002 * 200 * 0.9 * 260 * 500 / 1000)


def test_every_part_of_a_beam_reaches_its_model():
    model = specimen(
        **{"rho_h_pct": 0.3, "fyh_MPa": 400, "plate_load_mm": 150, "plate_support_mm": 80},
        **{"bf_mm": 600, "hf_mm": 60, "bfb_mm": 300, "hfb_mm": 50, "As2_mm2": 150, "d2_mm": 35},
        **{"Ap_mm2": 280, "dp_mm": 240, "sigma_p_MPa": 1100, "fpu_MPa": 1770},
        **{"fy_MPa": 480, "fu_MPa": 600},
    ).model
    beam, materials = model.beam, model.materials
    assert (beam.plate_width, beam.load_plate_width) == (80, 150)
    assert [beam.width_at(y) for y in (40, 150, 250)] == [300, 200, 600]
    assert (beam.web_steel.ratio, materials[beam.web_steel.material].fy) == (0.003, 400)
    assert [
        (bar.area, bar.depth, bar.prestress, materials[bar.material].fu) for bar in model.bars
    ] == [
        (520, 260, None, 600),
        (150, 35, None, 600),
        (280, 240, 1100, 1770),
    ]


def test_frp_bars_come_from_their_modulus():
    model = specimen(Ef_MPa=50_000, ffu_MPa=900).model
    assert model.materials[model.bars[0].material] == fesfrc.Frp(E=50_000, fu=900)


def test_a_prestressed_beam_needs_no_other_bars():
    (tendon,) = specimen(rho_pct=0, Ap_mm2=280, sigma_p_MPa=1100).model.bars
    assert (tendon.depth, tendon.prestress) == (260, 1100)


def test_zeros_mean_that_a_part_is_absent():
    absent = ("rho_v_pct", "fyv_MPa", "rho_h_pct", "bf_mm", "hf_mm", "Ap_mm2", "sigma_p_MPa")
    assert specimen(**dict.fromkeys(absent, 0)).model == specimen().model


def test_each_rule_is_noted():
    assert specimen(rho_v_pct=0.2).notes == [
        "span_mm = 1900 by rule",
        "db_mm = 15.76 by rule",
        "fy_MPa = 550 by rule",
        "fu_MPa = 594 by rule",
        "fyv_MPa = 550 by rule",
    ]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"bf_mm": 600}, "bf_mm: give hf_mm with it"),
        ({"ffu_MPa": 900}, "ffu_MPa: give Ef_MPa with it"),
        ({"Ap_mm2": 280}, "Ap_mm2: give sigma_p_MPa with it"),
        ({"Ef_MPa": 50}, "Ef_MPa: 50 is not plausible"),
        ({"rho_v_pct": 0.002}, "rho_v_pct: 0.002 is not plausible"),
        ({"As2_mm2": 150, "d2_mm": 300}, "d2_mm: it must be less than h_mm"),
        ({"rho_pct": 0}, "rho_pct: 0 needs tendons"),
        ({"fyv_MPa": 500, "rho_v_pct": ""}, "fyv_MPa: give rho_v_pct with it"),
        ({"rho_v": 0.2}, "the column rho_v is left out; convert and name it rho_v_pct"),
        ({"Asw_mm2": 100}, "the column Asw_mm2 is left out"),
    ],
)
def test_what_cannot_be_used_is_named(cells, message):
    (problem,) = read_specimens(table(**cells))[1]
    assert message in problem


def test_a_tendon_has_its_transfer_length_or_else_anchors():
    tendon = {"Ap_mm2": 280, "sigma_p_MPa": 1100}
    model = specimen(**tendon, transfer_length_mm=700, overhang_mm=90).model
    assert (model.bars[-1].transfer_length, model.beam.overhang) == (700, 90)
    assert specimen(**tendon).model.bars[-1].anchors == "both"
