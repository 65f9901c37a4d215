"""The beams of benchmarks/curves.py, which takes too long to run here."""

import curves
import pytest

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.sectional.service.codes import CODES
from fesfrc.sectional.service.member import BeamByCode
from fesfrc.studies.validation.specimens import bundled_table, read_specimens


@pytest.mark.slow
def test_every_beam_takes_a_change_of_its_concrete_steel_and_main_bars():
    beams = [*map(curves.minelli, curves.MINELLI), *map(curves.soltanzadeh, curves.SOLTANZADEH)]
    beams += [*map(fesfrc.load, curves.CURVES), *map(curves.in_service, curves.SECTIONS)]
    changes = {"materials.concrete.nu": 0.1, "materials.steel.thermal_expansion": 2e-5}
    changed = [curves.changed(each, changes | {"bars.0.bond": "eligehausen"}) for each in beams]
    assert [each.materials["concrete"].nu for each in changed] == [0.1] * 31
    assert sum(not each.bars[0].bonded for each in changed) == 2


@pytest.mark.slow
def test_its_deflections_are_those_of_the_bundled_tables():
    tables = (read_specimens(bundled_table(name))[0] for name in ("beams-plain", "beams-fibre"))
    cells = [each.cells for table in tables for each in table if "deflection_mm" in each.cells]
    assert len(cells) == 11
    for each in cells:
        assert each["deflection_mm"] == curves.MINELLI[each["id"]].deflection_mm


@pytest.mark.slow
@pytest.mark.parametrize("section", curves.SECTIONS, ids=lambda section: section.name)
def test_its_service_loads_and_code_values_agree_with_the_sectional_model(section):
    model = curves.in_service(section)
    load = 1000 * curves.service_load_kN(section, model)
    found = BeamByCode(complete(model), CODES["ec2_2023"], load).outcome()
    assert found.bar_stress_MPa == pytest.approx(curves.BAR_STRESS, rel=0.005)
    assert found.spacing_mm == pytest.approx(section.spacing_mm, rel=0.02)
    assert found.width_mm == pytest.approx(section.crack_mm, rel=0.04)
