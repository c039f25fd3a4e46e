"""ANTEX by its own definition: an offset north, east and up, and azimuth from north to east."""

import numpy as np
import pytest
from antenna_checks import mounted, own_axes, sightings
from measurement_checks import correction
from org.hipparchus.geometry.euclidean.threed import Vector3D
from support import ROOT, scipy_rotation, xyz

import orekit_attitudes as oa

AZIMUTHS, ZENITHS = np.radians(np.arange(0, 361, 2)), np.radians(np.arange(0, 181, 2))
EXAMPLE = ROOT / "data/examples/antenna.atx"


def entry(name, offset, variation):
    """`variation` is the offset, in mm, whose projection on the line of sight is tabulated."""
    a, z = np.meshgrid(AZIMUTHS, ZENITHS, indexing="ij")
    grid = np.stack([np.sin(z) * np.cos(a), np.sin(z) * np.sin(a), np.cos(z)], -1) @ variation
    labelled = "{:<60}{}\n".format
    return "".join(
        [
            labelled("", "START OF ANTENNA"),
            labelled(f"{name:<16}NONE", "TYPE / SERIAL NO"),
            labelled("     2.0", "DAZI"),
            labelled("     0.0 180.0   2.0", "ZEN1 / ZEN2 / DZEN"),
            labelled("     1", "# OF FREQUENCIES"),
            labelled("   G01", "START OF FREQUENCY"),
            labelled("".join(f"{x:10.2f}" for x in offset), "NORTH / EAST / UP"),
            "   NOAZI" + "    0.00" * len(ZENITHS) + "\n",
            *("".join(f"{x:8.2f}" for x in (2 * i, *row)) + "\n" for i, row in enumerate(grid)),
            labelled("   G01", "END OF FREQUENCY"),
            labelled("", "END OF ANTENNA"),
        ]
    )


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    header, offset = EXAMPLE.read_text().partition("END OF HEADER\n"), np.array([11.0, -17.0, 40.0])
    entries = entry("OFFSET", offset, 0 * offset), entry("NOTHING", offset, offset)
    (path := tmp_path_factory.mktemp("antex") / "two.atx").write_text(
        "".join((*header[:2], *entries))
    )
    return path


@pytest.mark.parametrize("mounting", ["-z", "tilted"])
def test_the_definition(path, mounting):
    north, west, up = own_axes(mounting)
    shift, craft = (11.0 * north + 17.0 * west + 40.0 * up) / 1e3, mounted(mounting)
    offset, nothing = (oa.read_pattern(path, name) for name in ("offset", "NOTHING NONE"))
    for state, make in sightings("GNSS range"):
        plain, moved, cancelled = (
            correction(make()[0], craft.gnss_range_modifier("antenna", pattern=each), state)
            for each in (None, offset, nothing)
        )
        emitter, receiver = make()[0].estimateWithoutDerivatives([state]).getParticipants()
        sight = xyz(emitter.getPosition().subtract(receiver.getPosition()).normalize())
        assert moved - plain == pytest.approx(-scipy_rotation(state).apply(shift) @ sight, abs=1e-5)
        assert cancelled == pytest.approx(plain, abs=3e-5)  # the grid has two decimals of a mm


def test_the_ionosphere_free_pair():
    pattern, ratio = oa.read_pattern(EXAMPLE, signal=("G01", "G02")), (154 / 120) ** 2
    first, second = np.array([1.0, 2.0, 90.0, 3.0]), np.array([0.5, 1.0, 110.0, 2.0])
    variation = pattern.getPhaseCenterVariationFunction().value(np.pi / 4, 1.0)
    found = 1e3 * np.array([*xyz(pattern.getEccentricities()), variation])
    assert found == pytest.approx((ratio * first - second) / (ratio - 1))


def test_errors_list_the_choices(path):
    for name in (None, "other"):
        with pytest.raises(ValueError, match="'OFFSET NONE', 'NOTHING NONE'"):
            oa.read_pattern(path, name)
    with pytest.raises(ValueError, match="no signal 'E05'; choose from G01, G02"):
        oa.read_pattern(EXAMPLE, signal="E05")


def gridded(step, code="G01", kind="A"):
    """The variation at a zenith angle of 90 deg is 10 cos(azimuth - 70 deg) mm."""
    rows = [f"{a:8.1f}{0:8.2f}{10 * np.cos(np.radians(a - 70)):8.2f}" for a in range(0, 361, step)]
    lines = [
        *(("     1.4", "ANTEX VERSION / SYST"), (kind, "PCV TYPE / REFANT"), ("", "END OF HEADER")),
        *(("", "START OF ANTENNA"), ("TEST", "TYPE / SERIAL NO"), (f"{step:8.1f}", "DAZI")),
        *(("     0.0  90.0  90.0", "ZEN1 / ZEN2 / DZEN"), (f"   {code}", "START OF FREQUENCY")),
        *(
            ("      1.00      2.00    400.00", "NORTH / EAST / UP"),
            ("   NOAZI    0.00    0.00", ""),
        ),
        *((row, "") for row in rows),
        *((f"   {code}", "END OF FREQUENCY"), ("", "END OF ANTENNA")),
    ]
    return "".join(f"{text:<60}{label}\n" for text, label in lines)


@pytest.mark.parametrize("step", [4, 8, 30, 60, 120])
def test_any_azimuth_step_keeps_the_files_own_nodes(step, saved):
    pattern = oa.read_pattern(*saved([gridded(step)]))
    for azimuth in np.radians(np.arange(0, 360, step)):
        found = pattern.getPhaseCenterVariation(Vector3D(np.cos(azimuth), -np.sin(azimuth), 0.0))
        assert 1e3 * found == pytest.approx(10 * np.cos(azimuth - np.radians(70)), abs=0.006)


def test_doris_and_its_ionosphere_free_pair(saved):
    text = EXAMPLE.read_text().replace("G0", "D0")
    pattern, ratio = oa.read_pattern(*saved([text]), signal=("D01", "D02")), (2036.25 / 401.25) ** 2
    assert 1e3 * pattern.getEccentricities().getZ() == pytest.approx(
        (90 * ratio - 110) / (ratio - 1)
    )


def test_numbers_out_of_their_columns_are_read_and_damage_gets_its_line(saved):
    text = EXAMPLE.read_text()
    squeezed = oa.read_pattern(
        *saved([text.replace("      1.00     -2.00     90.00", "1 -2 90.0")])
    )
    assert xyz(squeezed.getEccentricities()) == pytest.approx([0.001, 0.002, 0.09])
    for cause, damaged in {
        "line 11: expected 3 numbers": text.replace("-2.00", "-2,00"),
        "line 12: expected 8 numbers": text.replace("    3.00", ""),
        "G01 lacks .* a row": gridded(120).replace("   120.0    0.00    6.43", ""),
        "relative to another antenna": gridded(30, kind="R"),
    }.items():
        with pytest.raises(ValueError, match=cause):
            oa.read_pattern(*saved([damaged]))
