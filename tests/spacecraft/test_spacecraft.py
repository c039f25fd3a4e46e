import pickle

import pytest

import orekit_attitudes as oa

HISTORY = """\
C invented values
/-----
27000 00000.000  -1.500  0.001  0.000 -0.002
27010 43200.000  -2.000  0.003  0.000 -0.002
"""


def test_published_figures():
    s6, swot = oa.spacecraft("sentinel-6"), oa.spacecraft("SWOT")
    assert (s6.mass, len(s6.plates), swot.mass, len(swot.plates)) == (1191.831, 12, 2103.506, 8)
    assert s6.lever_arm("doris_2ghz") == pytest.approx([0.0977, 0.4066, 0.9599])
    assert s6.lever_arm("gnss_1") == pytest.approx([0.94743, 0.00742, -1.11761])
    offset = s6.lever_arm("gnss_1_phase_centre") - s6.lever_arm("gnss_1")
    assert offset == pytest.approx([0.00058, -0.0005, -0.0884])
    assert swot.lever_arm("doris_400mhz") == pytest.approx([-0.0013, 0.5355, 3.2038])
    assert s6.plates[10].normal == (0.469, 0.0, -0.833)
    for craft in (s6, swot):
        assert set(craft.sources) == {"mass", "centre_of_mass", *craft.points}
        published = [s for name, s in craft.sources.items() if name != "doris_ionosphere_free"]
        assert all("transcription" in s for s in (*published, *(p.source for p in craft.plates)))


def test_sentinel_6b_says_whose_figures_it_uses():
    with pytest.warns(oa.AttitudeWarning, match="those of Sentinel-6A"):
        assert oa.spacecraft("sentinel-6b").mass == 1191.831


def test_a_missing_point_lists_the_known_ones():
    with pytest.raises(ValueError, match="no point 'lrr'; it has doris_2ghz, doris_400mhz"):
        oa.spacecraft("swot").range_modifier("lrr")


def test_overrides_make_copies():
    craft, plate = oa.spacecraft("swot"), oa.Plate(1.0, (0, 0, 1), (0, 0, 1))
    mine = craft.with_point("lrr", [1, 2, 3], "survey").with_centre_of_mass([1, 1, 1])
    mine = pickle.loads(pickle.dumps(mine.with_mass(2000).with_plates([plate])))
    assert mine.lever_arm("lrr") == pytest.approx([0, 1, 2])
    assert (mine.mass, mine.plates) == (2000, (plate,))
    assert (mine.sources["lrr"], mine.sources["mass"]) == ("survey", "user")
    assert craft == oa.spacecraft("swot")


def test_a_table_based_on_a_mission(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(
        'based_on = "swot"\n[spacecraft]\nmass.kg = 2050\npoints.lrr.position_m = [0, 0, 1]\n'
    )
    craft = oa.spacecraft(path)
    assert list(craft.points) == ["doris_2ghz", "doris_400mhz", "lrr", "doris_ionosphere_free"]
    assert (craft.mass, craft.sources["mass"]) == (2050, str(path))


@pytest.mark.parametrize(
    ("utc", "mass", "x"),
    [
        ("2023-12-03", 0, 0),
        ("2023-12-04", -1.5, 0.001),
        ("2023-12-14T11:59:59", -1.5, 0.001),
        ("2023-12-14T12:00", -2, 0.003),
    ],
)
def test_mass_history_offsets_hold_and_do_not_add_up(tmp_path, utc, mass, x):
    (path := tmp_path / "swomass.txt").write_text(HISTORY)
    initial = oa.spacecraft("swot")
    craft = initial.with_mass_history(path, "2024-06-01").with_mass_history(path, utc)
    assert craft.mass == pytest.approx(initial.mass + mass)
    assert craft.lever_arm("doris_2ghz")[0] == pytest.approx(initial.lever_arm("doris_2ghz")[0] - x)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("27020 0 -3.0 0.0", "found 4 fields"),
        ("27005 0 -3 0 0 0", "earlier"),
        ("60300 0 -3 0 0 0", "days from 1950"),
    ],
)
def test_bad_mass_history_names_its_line(tmp_path, line, cause):
    (path := tmp_path / "m.txt").write_text(HISTORY + line)
    with pytest.raises(ValueError, match=f"line 5: .*{cause}"):
        oa.spacecraft("swot").with_mass_history(path, "2024-01-01")


def test_bad_figures_are_refused():
    craft = oa.spacecraft("swot")
    for cause, call in {
        "three finite": lambda: craft.with_point("lrr", [1, 2]),
        "cannot name a point": lambda: craft.with_point("a,b", [1, 2, 3]),
        "positive": lambda: craft.with_mass(0),
        "add up to 1": lambda: oa.Plate(1.0, (0, 0, 1), (50, 30, 20)),
        "must not be zero": lambda: oa.Plate(1.0, (0, 0, 0), (0, 0, 1)),
        "must know their angle": lambda: craft.surface_model(),
        "band is": lambda: craft.surface_model(oa.SwotAttitude(), band="uv"),
        "needs emitter_attitude": lambda: craft.gnss_range_modifier(
            "doris_2ghz", emitter_offset=[0, 0, 1]
        ),
    }.items():
        with pytest.raises(ValueError, match=cause):
            call()
