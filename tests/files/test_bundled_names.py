"""A bundled name means the bundled thing, whatever folders have been made beside it."""

from pathlib import Path

import pytest
from building import write

import fesfrc
from fesfrc.model.loading import model_path


def test_a_results_folder_hides_no_example():
    expected = fesfrc.load("minimal")
    Path("minimal").mkdir()
    assert fesfrc.load("minimal") == expected


def test_a_results_folder_does_not_hide_the_model_of_a_study():
    Path("minimal").mkdir()
    write("s.toml", 'format = 1\nmodel = "minimal"\n[vary]\n"beam.span" = [-1]')
    with pytest.raises(fesfrc.InputError, match=r"no case can run: minimal.toml.*beam.span"):
        fesfrc.study("s.toml")


@pytest.mark.slow
def test_a_results_folder_hides_no_table_of_tests():
    Path("beams-fibre").mkdir()
    assert len(fesfrc.validate("beams-fibre", models="ec2_2004").predictions) == 27


@pytest.mark.filterwarnings("error")
def test_an_edited_copy_is_not_passed_over_in_silence():
    (copy,) = fesfrc.copy_example("minimal")
    bundled = model_path("minimal")
    write(copy, copy.read_text(encoding="utf-8") + "# mine\n")
    with pytest.warns(UserWarning, match="not your file; for that, name minimal.toml"):
        assert model_path("minimal") == bundled
    assert model_path("minimal.toml") == copy
