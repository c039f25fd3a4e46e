import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import after, swot_orbit

import orekit_attitudes as oa
from orekit_attitudes import plots
from orekit_attitudes._missions.tables import load_mission
from orekit_attitudes._spacecraft.sketch import faces_of

SERIES = oa.sample("swot", swot_orbit(-15), after(np.arange(0, 6200, 60)))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_angles_are_in_degrees_on_the_given_axes():
    given = plt.subplots(3)[1]
    assert plots.angles(SERIES, given) is given
    peaks = [ax.lines[0].get_ydata().max() for ax in given]
    assert peaks == pytest.approx([0.0704, 0.1607, 4.0807], rel=2e-3)
    assert [ax.get_ylabel() for ax in given] == ["roll (deg)", "pitch (deg)", "yaw (deg)"]
    with pytest.raises(ValueError, match="three axes"):
        plots.angles(SERIES, given[0])


def test_beta_shows_direction_and_arrays():
    ax = plots.beta(SERIES)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "beta",
        "array angle",
        "flying backward",
    ]
    assert [line.get_ydata()[0] for line in ax.lines] == pytest.approx([-15, 12], abs=0.1)


def test_residuals():
    comparison = oa.Comparison(SERIES.utc, np.tile(np.radians([1.0, 2.0, 3.0]), (len(SERIES), 1)))
    assert [ax.lines[0].get_ydata()[0] for ax in plots.residuals(comparison)] == pytest.approx(
        [1, 2, 3]
    )


def test_geometry_puts_the_sun_opposite_to_body_y():
    tips = {
        text.get_text(): np.array(text.get_position_3d()) for text in plots.geometry(SERIES).texts
    }
    assert tips["Sun"] @ tips["+y"] < 0 and tips["velocity"] @ tips["+x"] < 0 and tips["+z"][2] < -1


@pytest.mark.parametrize(("mission", "toward_sun"), [("swot", 0.0), ("jason-3", 0.8), ("s3a", 0.6)])
def test_the_sketch_has_the_arrays_at_their_angle(mission, toward_sun):
    sun, table = np.array([0.6, 0.6, -0.53]), load_mission(mission)
    cells = [corners for corners, material in faces_of(table, 0.5, sun) if material == "cells"]
    normals = np.array([np.cross(c[1] - c[0], c[2] - c[1]) for c in cells])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    if mission == "swot":
        assert normals == pytest.approx(np.tile([0, -np.sin(0.5), -np.cos(0.5)], (12, 1)))
    else:
        assert (normals @ sun > toward_sun).all() and normals[:, 0] / normals[
            :, 2
        ] == pytest.approx(-0.6 / 0.53)


def test_an_animation_plays_inline_and_leaves_no_still_figure():
    page = plots.animate(SERIES, frames=4)._repr_html_()
    frames = re.findall(r'frames\[\d+\] = "data:image/png;base64,([^"]*)', page)
    assert len(set(frames)) == 4 and not plt.get_fignums()


def test_a_name_with_dollar_signs_is_no_formula(tmp_path):
    (table := tmp_path / "a.toml").write_text('based_on = "swot"\nname = "a$^$b"\n')
    series = oa.sample(table, oa.nominal_orbit("swot"), stop="2024-01-01T00:10")
    for ax in (plots.angles(series)[0], plots.beta(series), plots.geometry(series)):
        ax.figure.canvas.draw()
        assert "a\\$^\\$b" in ax.get_title() + ax.get_title("left")
