import numpy as np
import pytest

import fesfrc
from fesfrc.constitutive import records, sliding
from fesfrc.constitutive.tables import solid_laws
from fesfrc.model.defaults.complete import complete
from fesfrc.model.shear_laws.base import ShearLaw
from fesfrc.model.shear_laws.retention import ConstantRetention, FallingRetention
from fesfrc.model.shear_laws.softening import SofteningShear
from fesfrc.model.template import expand


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"law": "interlock"},
        {"law": "retention", "beta": 0.2},
        {"law": "retention", "exponent": 2},
        {"law": "softening", "tau": 1, "beta": 0.2, "Gf": 3},
    ],
)
def test_the_compiled_code_takes_the_equation_of_the_law_that_was_named(keys):
    beam = complete(fesfrc.load("minimal", {"materials.frc.shear": keys})).member
    law = solid_laws(expand(beam).model.regions).laws.view(np.recarray)[0]
    crack = np.ones(1, records.CRACK).view(np.recarray)[0]
    compiled = sliding._sliding_by_number(law.shear_law, law, crack)
    assert compiled == pytest.approx(beam.material.shear.sliding(law, crack))


def test_a_law_without_an_equation_cannot_be_made():
    with pytest.raises(TypeError, match="sliding"):
        type("Unfinished", (ShearLaw,), {"name": "unfinished"})()


@pytest.mark.parametrize(
    ("shear", "law"),
    [
        ({"law": "Retention", "beta": 0.1}, ConstantRetention(beta=0.1)),
        ({"law": "retention", "exponent": 2}, FallingRetention(exponent=2)),
        (
            {"law": "softening", "tau": 1, "beta": 0.2, "Gf": 3},
            SofteningShear(tau=1, beta=0.2, Gf=3),
        ),
    ],
)
def test_the_keys_choose_the_type(shear, law):
    beam = complete(fesfrc.load("minimal", {"materials.frc.shear": shear})).member
    assert beam.material.shear == law


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"law": "friction"}, "'rough', 'interlock', 'softening' or 'retention'"),
        ({"beta": 0.1}, 'remove beta: it belongs to law = "softening" or "retention"'),
        ({"law": "softening", "tau": 1}, "the softening law needs tau, beta and Gf"),
        ({"law": "retention"}, "exactly one of beta, exponent"),
        ({"law": "retention", "beta": 0.1, "exponent": 2}, "exactly one of beta, exponent"),
    ],
)
def test_keys_that_make_no_law_are_refused(keys, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.Shear(**keys)


@pytest.mark.parametrize("keys", [{"law": "interlock"}, {"Width": 0.05}, {"stiffness": 100}])
def test_a_model_that_means_interlock_gets_all_that_went_with_it(keys):
    changes = {"materials.concrete.shear": keys}
    model = complete(fesfrc.load("minelli-nsc0-up", changes)).model
    concrete = model.materials["concrete"]
    assert (concrete.shear.law, concrete.integration) == ("interlock", "full")
    assert (concrete.compression.weakening, model.beam.symmetry) == (0, False)
    assert model.mesh.size == 480 / 14


def test_a_completed_model_can_be_switched_to_rotating_cracks():
    model = complete(fesfrc.load("minimal")).model
    switched = complete(fesfrc.with_overrides(model, {"materials.frc.crack_model": "rotating"}))
    assert switched.member.material.integration == "full"
    assert [note.partition(":")[0] for note in switched.notes] == [
        "materials.frc.integration",
        "materials.frc.compression.weakening",
        "materials.frc.compression.zone",
    ]
