"""One bad record costs neither the file nor passes unseen; noise and manoeuvres are none."""

import re

import numpy as np
import pytest
import writers
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import FrameAlignedProvider
from org.orekit.forces.maneuvers import ConstantThrustManeuver
from org.orekit.orbits import KeplerianOrbit, PositionAngleType
from org.orekit.propagation.analytical.tle import TLE, TLEPropagator
from org.orekit.utils import PVCoordinates
from scipy.optimize import brentq
from support import (
    CASES,
    EPOCH,
    FRAMES,
    GCRF,
    ITRF,
    MU,
    after,
    angle,
    burn,
    date,
    ephemeris,
    numerical,
    quaternions,
    read_rows,
    s6_orbit,
    states,
)

import orekit_attitudes as oa

TRUTH = ephemeris(numerical(s6_orbit(), accuracy=1e-8), 12000)
UTC = after(np.arange(0, 4801, 60))


class Edited:
    """TRUTH, with something added to position and velocity at some epochs."""

    def __init__(self, changes, utc=UTC):
        self.changes = {date(utc[row]): np.array(change, float) for row, change in changes.items()}

    def getPVCoordinates(self, when, frame):
        pv, change = TRUTH.getPVCoordinates(when, frame), self.changes.get(when, np.zeros(6))
        return PVCoordinates(
            1.0, pv, 1.0, PVCoordinates(Vector3D(*change[:3]), Vector3D(*change[3:]))
        )


@pytest.fixture
def attitude(saved):
    return lambda content, **span: oa.sample("s6", oa.read_orbit(saved([content])), **span)


def error_of(series, truth=TRUTH):
    return angle(series.quaternion, oa.sample("s6", truth, series.utc).quaternion)


def test_the_lost_sign_case_equals_its_twin():
    with pytest.warns(oa.AttitudeWarning, match="line 12: 1 bad record.*minus sign") as caught:
        mended = oa.sample("s6", oa.read_orbit(CASES / "lost-sign-refused.EOF"))
    control = oa.sample("s6", oa.read_orbit(CASES / "lost-sign-refused-control.EOF"))
    assert len(caught) == 1 and (mended.quaternion == control.quaternion).all()


@pytest.mark.parametrize("row", [0, 1, 10, 20])
@pytest.mark.parametrize("component", [-0.0036, -0.1, -0.9])  # twice the first is 1e-6 rad
def test_a_lost_sign_is_found_however_small(attitude, row, component):
    def vz(seconds):
        return states(TRUTH, [after(seconds)], ITRF)[1, 0, 2] - component

    utc = after(round(brentq(vz, 2000, 4000), 6) + 60 * (np.arange(21) - row))
    clean = writers.eof(TRUTH, utc)
    assert clean.count("-0000.") == 1
    with pytest.warns(oa.AttitudeWarning, match="minus sign"):
        series = attitude(clean.replace("-0000.", "+0000."))
    assert (series.quaternion == attitude(clean).quaternion).all()


@pytest.mark.parametrize("make", [writers.sp3, writers.eof, writers.oem])
@pytest.mark.parametrize(("row", "size"), [(0, 200.0), (1, 2.0), (40, 0.01), (40, 9000.0)])
def test_a_lone_velocity_is_mended(attitude, make, row, size):
    with pytest.warns(oa.AttitudeWarning, match=r"line \d+: 1 bad record: a velocity") as caught:
        series = attitude(make(Edited({row: [0, 0, 0, 0, size, 0]}), UTC))
    assert (len(caught), len(series)) == (1, len(UTC)) and error_of(series) < 1e-7


@pytest.mark.parametrize("make", [writers.sp3, writers.cpf, writers.oem])
@pytest.mark.parametrize(("row", "size"), [(0, 9e3), (1, 50.0), (40, 0.3), (40, -3e9), (79, 4e5)])
def test_a_lone_position_is_left_out_and_leaves_no_gap(attitude, make, row, size):
    size = max(size, -9e7) if make is writers.sp3 else size  # what its columns hold
    content = make(Edited({row: [size, 0, 0, 0, 0, 0]}), UTC)
    with pytest.warns(oa.AttitudeWarning, match="1 bad record: .*position.* left out") as caught:
        series = attitude(content)
    assert len(caught) == 1 and (series.utc == np.delete(UTC, row)).all()
    with pytest.warns(oa.AttitudeWarning):
        assert error_of(attitude(content, step=30)) < 2e-7


@pytest.mark.parametrize(("row", "size"), [(0, 2.0), (80, 0.1)])
def test_a_velocity_at_an_end_is_in_doubt_so_it_is_kept_and_reported(attitude, row, size):
    edited = Edited({row: [0, 0, 0, 0, size, 0]})
    with pytest.warns(oa.AttitudeWarning, match="1 bad record: .*or an impulse.*kept"):
        series = attitude(writers.oem(edited, UTC))
    assert series.velocity == pytest.approx(states(edited, UTC, FRAMES["EME2000"])[1], abs=2e-3)


def test_an_end_that_moves_with_no_change_of_velocity_is_left_out(attitude):
    with pytest.warns(oa.AttitudeWarning, match="1 bad record: .*position.* left out"):
        series = attitude(writers.sp3(Edited({80: [50, 0, 0, 0, 0, 0]}), UTC))
    assert (series.utc == UTC[:-1]).all()


@pytest.mark.parametrize("change", [[0, 500, 0, 0, 0, 0], [0, 0, 0, 0, 3, 0], [9e3, 0, 0, 0, 0, 0]])
def test_without_mending_every_record_is_as_the_file_has_it(saved, cli, change):
    edited = Edited({40: change})
    (path,) = saved([writers.oem(edited, UTC, frame="ICRF")])
    with pytest.warns(oa.AttitudeWarning, match="is kept"):
        series = oa.sample("s6", oa.read_orbit(path, mend=False))
    assert np.array([series.position, series.velocity]) == pytest.approx(
        states(edited, UTC)[:2], abs=1e-5
    )
    code, _, messages = cli("generate", "s6", path, "--no-mend", "-o", "a.csv")
    assert code == 0 and "is kept" in messages
    assert angle(quaternions(read_rows("a.csv")), series.quaternion) < 1e-13


def test_without_mending_a_wrong_unit_stays_too(saved):
    paths = saved([writers.oem(TRUTH, UTC, velocity=0.1)])
    with pytest.warns(oa.AttitudeWarning) as caught:
        series = oa.sample(oa.PointingLaw(0, 0, 0), oa.read_orbit(paths, mend=False))
    assert "kept, but need to be multiplied by 10" in str(caught[0].message)
    assert series.velocity == pytest.approx(0.1 * states(TRUTH, UTC)[1], abs=1e-5)


def test_one_warning_gives_the_count_the_first_line_and_each_cause(attitude):
    moved, turned = [50, 0, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0]
    edited = Edited({9: turned, 20: moved, 21: moved, 27: moved, 70: turned})
    content = writers.oem(edited, UTC[:41], UTC[40:])
    line = content.split("03:09:00")[0].count("\n") + 1
    with pytest.warns(oa.AttitudeWarning, match=f"line {line}: the first of 5 bad") as caught:
        assert error_of(attitude(content)) < 1e-7
    assert len(caught) == 1 and "left out (3)" in str(caught[0].message)


@pytest.mark.parametrize(("kind", "mark"), [("P", "NaN"), ("V", "NaN"), ("P", "*" * 14)])
def test_a_record_without_a_number(attitude, kind, mark):
    lines = writers.sp3(TRUTH, UTC).split("\n")
    i = [i for i, line in enumerate(lines) if line.startswith(kind)][30]
    lines[i] = f"{lines[i][:4]}{mark:>14}{lines[i][18:]}"
    with pytest.warns(oa.AttitudeWarning, match="1 bad record: .*missing"):
        series = attitude("\n".join(lines))
    assert len(series) == len(UTC) - (kind == "P") and error_of(series) < 1e-7


@pytest.mark.parametrize("make", [writers.sp3, writers.cpf])
@pytest.mark.parametrize("step", [10, 60, 240])
@pytest.mark.parametrize("size", [0.004, 0.3, 20.0])
@pytest.mark.parametrize("lasts", [0, 300])
@pytest.mark.filterwarnings("ignore:.*with no velocities")
def test_a_manoeuvre_is_no_bad_record(attitude, make, step, size, lasts):
    propagator, start = numerical(s6_orbit(), accuracy=1e-7), 20.3 * step
    if lasts:
        thrust = 2000.0 * size / lasts, 300.0, FrameAlignedProvider(GCRF), Vector3D.PLUS_I
        propagator.addForceModel(ConstantThrustManeuver(date(after(start)), float(lasts), *thrust))
    else:
        propagator.addEventDetector(burn(start, [size, 0, 0]))
    truth, utc = ephemeris(propagator, 61 * step), after(step * np.arange(60))
    series = attitude(make(truth, utc))
    assert len(series) == len(utc)
    assert make is writers.cpf or error_of(series, truth) < 1e-8


def test_a_jump_is_reported_or_refused_by_its_size(attitude):
    def jumped(size):
        return writers.sp3(Edited(dict.fromkeys(range(40, 81), (size, 0, 0, 0, 0, 0))), UTC)

    assert len(attitude(jumped(0.05))) == len(UTC)
    with pytest.warns(oa.AttitudeWarning, match="the orbit jumps"):
        attitude(jumped(30))
    with pytest.raises(ValueError, match=r"line \d+: the positions near here"):
        attitude(jumped(7000))


@pytest.mark.parametrize("size", [[900, 900, 900, 0, 0, 0], [0, 0, 0, 9, 9, 9]])
def test_a_file_that_is_wrong_throughout_is_refused(attitude, size):
    errors = np.random.default_rng(0).normal(size=(len(UTC), 6)) * size
    with pytest.raises(ValueError, match=r"file0, line \d+"):
        attitude(writers.sp3(Edited(dict(enumerate(errors))), UTC))


@pytest.mark.parametrize(("step", "count"), [(1, 600), (10, 20), (10, 300), (60, 80)])
def test_a_kinematic_orbit_is_read(attitude, step, count):
    utc, noise = (
        after(step * np.arange(count)),
        np.random.default_rng(1).normal(0, 0.02, (count, 6)),
    )
    series = attitude(writers.sp3(Edited(dict(enumerate(noise)), utc), utc, velocity=None))
    assert len(series) == count and error_of(series[3:-3]) < 5e-7


def test_the_kinematic_case():
    series = oa.sample("s6", oa.read_orbit(CASES / "kinematic-10s.sp3"))
    smooth = oa.sample("s6", oa.read_orbit(CASES / "gps.sp3"), series.utc)
    assert len(series) == 20 and angle(series.quaternion, smooth.quaternion) < 5e-6


def test_epochs_rounded_to_a_millisecond():
    rounded, control = (
        oa.sample("s6", oa.read_orbit(CASES / f"ms-epochs{end}.oem")) for end in ("", "-control")
    )
    assert np.abs(rounded.utc - control.utc).max() <= np.timedelta64(500, "us")
    assert angle(rounded.quaternion, control.quaternion) < 1e-9


def test_one_rounded_epoch_among_exact_ones(attitude):
    utc = np.insert(UTC, 41, after(2427.1234))
    assert len(attitude(writers.oem(TRUTH, utc).replace("27.123400", "27.123"))) == len(utc)


@pytest.mark.parametrize("start", [2410.3217, 2403.0004, 2555.9996])
def test_coarse_steps_with_a_finely_sampled_burn(attitude, start):
    """As in NASA's ISS files: 240 s, then 2 s from an ignition that is printed to a millisecond."""
    propagator, thrust = (
        numerical(s6_orbit(), accuracy=1e-7),
        (4.0, 300.0, FrameAlignedProvider(GCRF)),
    )
    propagator.addForceModel(
        ConstantThrustManeuver(date(after(start)), 300.0, *thrust, Vector3D.PLUS_I)
    )
    seconds = [
        *range(0, 2401, 240),
        *(start + np.arange(0, 301, 2)),
        *(start + np.arange(540, 5000, 240)),
    ]
    content = writers.oem(ephemeris(propagator, 8000), after(seconds))
    rounded = re.sub(r":(\d\d\.\d{6})", lambda m: f":{float(m[1]):06.3f}", content)
    assert len(attitude(rounded)) == len(seconds)


@pytest.mark.parametrize(("eccentricity", "step"), [(0.7, 60), (0.7, 300), (0.1, 600), (0.0, 1)])
@pytest.mark.filterwarnings("ignore:.*with no velocities")
def test_other_orbits_and_steps_show_no_bad_record(saved, eccentricity, step):
    elements = 7.2e6 / (1 - eccentricity), eccentricity, 1.1, 2.0, 3.0, -1.0, PositionAngleType.MEAN
    truth = ephemeris(numerical(KeplerianOrbit(*elements, GCRF, EPOCH, MU)), 150 * step)
    for make in (writers.sp3, writers.cpf):
        assert not len(oa.read_orbit(saved([make(truth, after(step * np.arange(150)))])).gaps)


def test_an_ephemeris_from_sgp4_raises_no_warning(saved):
    truth = TLEPropagator.selectExtrapolator(TLE(*writers.tle().splitlines()))
    assert not len(oa.read_orbit(saved([writers.oem(truth, UTC)])).gaps)


def test_a_force_that_no_thruster_has_through_most_of_a_file_is_refused(attitude):
    seconds = {row: 60.0 * (row - 6) for row in range(6, 20)}
    pushed = Edited({row: [0, 0, 0.5 * t**2, 0, 0, t] for row, t in seconds.items()})
    with pytest.raises(ValueError, match="no Earth orbit"):
        attitude(writers.sp3(pushed, UTC[:20], frame="GCRF"))
