import contextlib

import pytest
from building import example_text, write
from hypothesis import given, settings
from hypothesis import strategies as st

import fesfrc
from fesfrc.model.overrides import parse_override
from fesfrc.model.saving import model_text

MINIMAL = example_text("minimal")


def test_the_file_and_the_classes_give_the_same_model():
    built = fesfrc.Model(
        title="All that a user has to say (beam NSC3-FRC1 of Minelli 2005)",
        beam=fesfrc.Beam(span=4350, height=480, width=200, shear_span=1090, material="frc"),
        materials={
            "frc": fesfrc.Concrete(fc=38.6, fR1=3.34, fR3=2.73),
            "steel": fesfrc.Steel(fy=512),
        },
        bars=[fesfrc.Bar(material="steel", depth=435, diameter=24, count=2)],
    )
    assert model_text(built) == model_text(fesfrc.load("minimal"))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(encoding, line_end):
    text = MINIMAL.replace("All that", "Träger 20°").replace("\n", line_end)
    model = fesfrc.load(write("m.toml", text, encoding))
    assert model.title.startswith("Träger 20°")
    assert model.beam == fesfrc.load("minimal").beam


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("38.6", "38,6"),
        ('"frc"', "“frc”"),
        ("[beam]", "[Beam]"),
        ("fR1", "FR1"),
        ("shear_span", "shear-span"),
        ('type = "concrete"', 'Type = "Concrete"'),
        ("span = 4350", "span\u00a0= 4350"),
        ("format", "Format"),
    ],
)
def test_harmless_spellings_give_the_same_model(clean, typed):
    assert fesfrc.load(write("m.toml", MINIMAL.replace(clean, typed))) == fesfrc.load("minimal")


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ("height", "hieght", r"m.toml: beam.hieght: .*did you mean 'height'"),
        ("fc = 38.6", "", r"materials.frc.fc: it is missing"),
        ("4350", "4,350", r"line 5.*decimal one or group thousands"),
        ("38.6", "38.6 MPa", r"line 13.*leave the unit out"),
        ("38.6", "nan", r"materials.frc.fc: it should be a finite number"),
        ("38.6", "true", r"materials.frc.fc"),
        ("width = 200", "width = -200", r"beam.width: it should be greater than 0"),
        ("format = 1", "", r"start the file with format = 1"),
        ("format = 1", "format = 2", r"upgrade"),
        ("format = 1", "My beam\nformat = 1", r"line 1.*start a title or comment with #"),
        ("[[bars]]", "[bars]", r"bars: .*\[\[name\]\]"),
        ("depth = 435", "depth = 500", r"bars.0.depth: 500 is outside the section"),
        ('material = "steel"', 'material = "stel"', r"bars.0.material: .*frc, steel"),
        ("fy = 512", 'card = "b500"', r"materials.steel.card: .*did you mean 'b500"),
        ("fR3 = 2.73", "", r"both fR1 and fR3"),
        (
            "fR3 = 2.73",
            'fR3 = 1\ntension = {law = "points", points = [[0, 3], [2, 1], [1, 0]]}',
            r"tension: .*must rise, but 1.0 follows 2",
        ),
        ("count = 2", "count = " + "[" * 5000, r"nested"),
        ("count = 2", "a" + ".a" * 50_000 + " = 1", r"nested"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_cure(clean, typed, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.load(write("m.toml", MINIMAL.replace(clean, typed)))


def test_a_class_refuses_a_bad_value_by_name():
    with pytest.raises(fesfrc.InputError, match="Concrete: tension.Gf"):
        fesfrc.Concrete(fc=30, tension={"Gf": -1})


def test_overrides_reach_into_lists_and_new_tables():
    typed = [
        "bars.0.count=3",
        "mesh.element=quad8",
        "stages.0.target=5",
        "materials.frc.tension={Gf=0.2}",
    ]
    model = fesfrc.load("minimal", dict(map(parse_override, typed)))
    assert (model.bars[0].count, model.mesh.element, model.stages[0].target) == (3, "quad8", 5)
    assert model.materials["frc"].tension.Gf == 0.2
    with pytest.raises(fesfrc.InputError, match="bars has 1 items; count them from 0"):
        fesfrc.with_overrides(model, {"bars.5.count": 1})


@pytest.mark.slow
@given(
    st.integers(0, len(MINIMAL) - 1),
    st.integers(0, 12),
    st.text("0123456789.,-e=[]{}\"'#\n aé", max_size=6),
)
@settings(max_examples=300)
def test_a_mangled_file_is_read_or_refused(start, length, inserted):
    path = write("m.toml", MINIMAL[:start] + inserted + MINIMAL[start + length :])
    with contextlib.suppress(fesfrc.InputError):
        assert fesfrc.shear(fesfrc.load(path)).skipped
