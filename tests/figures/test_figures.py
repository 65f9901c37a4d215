from pathlib import Path

import pytest
from building import write
from PIL import Image


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_pictures(small_result, suffix, start):
    small_result.plot_cracks(f"a.{suffix}", load_kN=150, colour="status")
    small_result.plot_crack_width(f"b.{suffix}")
    assert all(Path(f"{name}.{suffix}").read_bytes().startswith(start) for name in "ab")


def test_a_test_curve_is_overlaid_from_a_file(small_result):
    write("test.csv", "Deflection [mm];Force [N]\n0;0\n2,5;200000\n")
    lines = small_result.plot_curve(tests={"P0-1": "test.csv"}).axes[0].lines
    assert next(line for line in lines if line.get_label() == "P0-1").get_xydata().tolist() == [
        [0, 0],
        [2.5, 200],
    ]


def test_an_animation_has_a_picture_for_each_step(small_result):
    small_result.animate("a.gif", frames=3)
    with Image.open("a.gif") as animation:
        assert animation.n_frames == len(small_result.spread_steps(3))
