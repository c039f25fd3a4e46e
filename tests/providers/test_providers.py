"""One call of a provider: conventions, frames, rates, state and bad input."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import law_checks
import numpy as np
import pytest
from law_checks import LARGE
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.frames import Frame, LOFType, Transform
from org.orekit.propagation import SpacecraftState
from org.orekit.utils import AbsolutePVCoordinates, PVCoordinates
from scipy.spatial.transform import Rotation
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    ITRF,
    START,
    after,
    angle,
    date,
    orbit_through,
    s6_orbit,
    scipy_rotation,
    states,
    swot_orbit,
    wxyz,
    xyz,
)

import orekit_attitudes as oa


def test_zero_amplitudes_are_orekits_lvlh_frame():
    assert (law_checks.against_lvlh() < [1e-14, 1e-17, 1e-19]).all()


@pytest.mark.parametrize("direction", ["forward", "backward"])
@pytest.mark.parametrize("axes", [("-z", "x", "-y"), ("x", "y", "z"), ("y", "-z", "-x")])
def test_large_angles_follow_the_notes_matrices(axes, direction):
    orbit = s6_orbit()
    theta = orbit.getPerigeeArgument() + orbit.getTrueAnomaly()
    roll = LARGE["roll"] * math.sin(theta) + LARGE["roll_bias"]
    pitch = LARGE["pitch"] * math.sin(2 * theta) + LARGE["pitch_bias"]
    yaw = LARGE["yaw"] * math.cos(theta) + LARGE["yaw_bias"]
    (c2, c3, c1), (s2, s3, s1) = (f(np.radians([roll, pitch, yaw])) for f in (np.cos, np.sin))
    r2 = np.array([[c2, 0, s2], [0, 1, 0], [-s2, 0, c2]])
    r3 = np.array([[c3, -s3, 0], [s3, c3, 0], [0, 0, 1]])
    r1 = np.array([[1, 0, 0], [0, c1, -s1], [0, s1, c1]])
    orbital = scipy_rotation(LOFType.QSW.rotationFromInertial(orbit.getPVCoordinates())).as_matrix()
    pointing = (
        orbital @ r2 @ r3 @ r1 @ np.diag([1, 1, 1] if direction == "forward" else [1, -1, -1])
    )
    body = np.zeros((3, 3))
    for name, axis in zip(axes, pointing.T, strict=True):
        body[:, "xyz".index(name[-1])] = -axis if name[0] == "-" else axis

    law = oa.PointingLaw.from_degrees(**LARGE, axes=axes)
    provider = oa.GeodeticPointingAttitude(law, direction=direction, equator=GCRF)
    assert angle(provider.getAttitude(orbit, EPOCH, GCRF), Rotation.from_matrix(body)) < 1e-14


@pytest.mark.parametrize("name", FRAMES)
def test_same_physical_attitude_in_every_frame(name):
    attitude, spin = law_checks.frame_errors(name)
    assert attitude < 1e-13 and spin < 1e-15


@pytest.mark.parametrize(("law", "direction", "frame"), law_checks.SPIN_CASES)
def test_spin_against_central_differences_on_a_j2_orbit(law, direction, frame):
    spin, spin_rate = law_checks.spin_errors(law, direction, frame)
    # What remains is the jerk of J2 along N, which no state carries.
    assert spin < 1e-10 and spin_rate < 1.5e-9


def test_spin_rate_is_exact_on_an_eccentric_keplerian_orbit():
    orbit = orbit_through([7e6, 1e6, 2e6], [-1000.0, 4000.0, 7000.0])
    provider = oa.GeodeticPointingAttitude(oa.PointingLaw.from_degrees(**LARGE), equator=GCRF)
    early, now, late = (
        provider.getAttitude(orbit, EPOCH.shiftedBy(t), GCRF) for t in (-0.1, 0.0, 0.1)
    )
    change = (xyz(late.getSpin()) - xyz(early.getSpin())) / 0.2
    assert xyz(now.getRotationAcceleration()) == pytest.approx(change, abs=1e-13)


def test_missing_earth_fixed_acceleration_is_not_taken_for_a_force():
    orbit, provider = s6_orbit(), oa.Sentinel6Attitude()
    pv = orbit.getPVCoordinates(ITRF)
    bare = AbsolutePVCoordinates(ITRF, EPOCH, PVCoordinates(pv.getPosition(), pv.getVelocity()))
    spins = [xyz(provider.getAttitude(source, EPOCH, GCRF).getSpin()) for source in (bare, orbit)]
    assert spins[0] == pytest.approx(spins[1], abs=1e-15)


def test_a_datetime_is_a_date():
    provider, when = oa.Sentinel6Attitude(), START.astype("datetime64[us]").item()
    for method in (provider.getAttitude, provider.getAttitudeRotation):
        assert angle(method(s6_orbit(), when, GCRF), method(s6_orbit(), EPOCH, GCRF)) == 0.0


def test_rotation_path_computes_no_rates(monkeypatch):
    monkeypatch.delattr("orekit_attitudes._attitudes.forms.floats.rates")
    rotation = oa.Sentinel6Attitude().getAttitudeRotation(s6_orbit(), EPOCH, GCRF)
    assert np.linalg.norm(wxyz(rotation)) == pytest.approx(1.0, abs=1e-15)


def test_results_do_not_depend_on_call_order_or_threads():
    seconds = np.random.default_rng(1).uniform(-3e6, 3e6, 60).tolist()

    def results(order, mapper):
        provider, orbit = oa.SwotAttitude(equator="TOD"), swot_orbit()
        found = mapper(lambda t: provider.getAttitude(orbit, EPOCH.shiftedBy(t), GCRF), order)
        return {t: wxyz(a.getRotation()).tolist() for t, a in zip(order, found, strict=True)}

    with ThreadPoolExecutor(4) as pool:
        assert results(seconds, map) == results(sorted(seconds), pool.map)


def test_reused_answers_belong_to_their_state():
    provider = oa.SwotAttitude()
    surfaces, flux = oa.spacecraft("swot").surface_model(provider), Vector3D(1e-6, 2e-6, 3e-6)
    orbits = [swot_orbit(beta) for beta in (3.0, -40.0)]  # at one date
    alone = [oa.SwotAttitude().getAttitude(orbit, EPOCH, GCRF) for orbit in orbits]
    state = SpacecraftState(orbits[0], alone[0]).withMass(2000.0)
    expected = oa.spacecraft("swot").surface_model(oa.SwotAttitude(arrays_deg=0))
    for i in (0, 0, 1, 1, 0, 1):
        assert angle(provider.getAttitude(orbits[i], EPOCH, GCRF), alone[i]) == 0.0
    forces = [
        each.radiationPressureAcceleration(state, flux, [1.0]) for each in (surfaces, expected)
    ]
    assert forces[0] == forces[1]


def test_pickling_keeps_class_and_options():
    schedule = oa.Schedule({after(-10): "backward"}, {after(-5): 20})
    provider = oa.SwotAttitude("fast-repeat", schedule, equator=FRAMES["EME2000"])
    copy = pickle.loads(pickle.dumps(provider))
    assert type(copy) is oa.SwotAttitude
    attitudes = [each.getAttitude(swot_orbit(), EPOCH, GCRF) for each in (copy, provider)]
    assert angle(*attitudes) == 0.0
    assert np.degrees(oa.sample(copy, swot_orbit(), START).array_angles[0]) == pytest.approx(
        [-20, 20]
    )


def test_a_users_own_frame_cannot_be_pickled():
    provider = oa.SwotAttitude(equator=Frame(GCRF, Transform.IDENTITY, "mine", True))
    with pytest.raises(TypeError, match="cannot pickle the equator mine"):
        pickle.dumps(provider)


def test_swot_changes_law_on_the_day_of_its_science_orbit():
    position, velocity, _ = states(swot_orbit(), [START])[:, 0]
    for utc, orbit in [
        ("2023-07-20T23:59:59.999", "fast-repeat"),
        ("2023-07-21T00:00:00", "science"),
    ]:
        source = orbit_through(position, velocity, date(utc))
        expected = oa.SwotAttitude(orbit).getAttitude(source, date(utc), GCRF)
        assert angle(oa.SwotAttitude().getAttitude(source, date(utc), GCRF), expected) == 0.0
        assert angle(oa.attitude("swot", utc, position, velocity).quaternion, expected) < 1e-14


@pytest.mark.parametrize(
    ("position", "velocity", "cause"),
    [
        ([math.nan, 0, 7e6], [7e3, 0, 0], "NaN"),
        ([0, 0, 0], [7e3, 0, 0], "zero"),
        ([7e6, 0, 0], [0, 0, 0], "zero"),
        ([7714, 0, 0], [0, 3e3, 6.5e3], "kilometres"),
        ([7714e3, 0, 0], [0, 3, 6.5], "kilometres per second"),
        ([7714e3, 0, 0], [0, 3e4, 6.5e4], "speed"),
        ([7714e3, 0, 0], [7e3, 0, 0], "no orbit plane"),
        ([7714e3, 0, 0], [0, 7188, 0], "equatorial"),
        ([7714e3, 0, 0], [0, -7188, 0], "equatorial"),
    ],
)
def test_bad_states_are_refused_by_name(position, velocity, cause):
    pv = PVCoordinates(Vector3D(*map(float, position)), Vector3D(*map(float, velocity)))
    provider = oa.Sentinel6Attitude()
    for method in (provider.getAttitude, provider.getAttitudeRotation):
        with pytest.raises(ValueError, match=cause):
            method(AbsolutePVCoordinates(GCRF, EPOCH, pv), EPOCH, GCRF)
    with pytest.raises(ValueError, match=cause):
        oa.attitude("s6a", START, position, velocity)


def test_another_missions_orbit_warns_once():
    provider = oa.Sentinel6Attitude()
    with pytest.warns(oa.AttitudeWarning, match="far from that of sentinel-6") as caught:
        for _ in range(3):
            provider.getAttitude(swot_orbit(), EPOCH, GCRF)
    assert len(caught) == 1


def test_earth_fixed_velocity_in_an_inertial_orbit_is_named():
    position, velocity, _ = states(s6_orbit(), [START], ITRF)[:, 0]
    with pytest.warns(oa.AttitudeWarning, match="looks Earth-fixed"):
        oa.Sentinel6Attitude().getAttitude(orbit_through(position, velocity), EPOCH, GCRF)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: oa.GeodeticPointingAttitude("envisat"), "unknown mission 'envisat'.*swot"),
        (lambda: oa.SwotAttitude("calval"), "fast-repeat, science"),
        (lambda: oa.SwotAttitude(direction="left"), "'forward', 'backward'"),
        (lambda: oa.SwotAttitude(arrays_deg=-12), "negative sign by itself"),
        (lambda: oa.SwotAttitude(equator="B1950"), "unknown frame"),
        (lambda: oa.GeodeticPointingAttitude("s6", arrays_deg=12), "no moving solar arrays"),
        (lambda: oa.PointingLaw(-0.111, 0.138, 4.225), "from_degrees"),
        (lambda: oa.PointingLaw(0, math.nan, 0), "finite"),
        (lambda: oa.PointingLaw(0, 0, 0, axes=("z", "x", "-y")), "right-handed"),
    ],
)
def test_bad_options_are_refused_by_name(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
