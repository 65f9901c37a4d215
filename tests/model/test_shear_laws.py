import pytest

import fesfrc
from fesfrc.model import shear_laws
from fesfrc.model.defaults.complete import complete


def test_the_laws_have_the_keys_of_the_model_file():
    keys = {key for kind in shear_laws.SHEAR_LAWS for key in kind.all_keys()}
    assert keys | {"law"} == set(fesfrc.Shear.model_fields)


@pytest.mark.parametrize(
    ("shear", "law"),
    [
        ({"law": "Retention", "beta": 0.1}, shear_laws.ConstantRetention(beta=0.1)),
        ({"law": "retention", "exponent": 2}, shear_laws.FallingRetention(exponent=2)),
        (
            {"law": "softening", "tau": 1, "beta": 0.2, "Gf": 3},
            shear_laws.Softening(tau=1, beta=0.2, Gf=3),
        ),
    ],
)
def test_the_keys_choose_the_type(shear, law):
    beam = complete(fesfrc.load("minimal", {"materials.frc.shear": shear})).member
    assert beam.material.shear == law


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"law": "friction"}, "'interlock', 'softening' or 'retention'"),
        ({"beta": 0.1}, 'remove beta: it belongs to law = "softening" or "retention"'),
        ({"law": "softening", "tau": 1}, "the softening law needs tau, beta and Gf"),
        ({"law": "retention"}, "exactly one of beta, exponent"),
        ({"law": "retention", "beta": 0.1, "exponent": 2}, "exactly one of beta, exponent"),
    ],
)
def test_keys_that_make_no_law_are_refused(keys, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.Shear(**keys)
