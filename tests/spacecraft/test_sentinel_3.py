"""Sentinel-3's tables, and the array that follows the Sun."""

from functools import partial

import force_checks
import numpy as np
import pytest
from jason_checks import jason_orbit
from org.hipparchus.analysis.differentiation import GradientField
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.forces.drag import DragForce
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.propagation import SpacecraftState
from org.orekit.utils import DerivativeStateUtils
from real_checks import degrees_between, exact_pointing
from scipy.spatial.transform import Rotation
from support import (
    EARTH,
    EPOCH,
    FRAMES,
    GCRF,
    ROOT,
    START,
    after,
    date,
    ephemeris,
    numerical,
    orbit_through,
    python_calls,
    scipy_rotation,
    states,
    xyz,
)

import orekit_attitudes as oa

LAW, SOURCE = oa.GeodeticPointingAttitude("s3a"), oa.nominal_orbit("s3a").propagator()


def state_at(vector, frame=GCRF):
    orbit = orbit_through(vector[:3], vector[3:], frame=frame)
    return SpacecraftState(orbit, LAW.getAttitude(orbit, EPOCH, frame)).withMass(1130.0)


@pytest.mark.parametrize("name", ["sentinel-3a", "S3B"])
def test_it_points_down_with_minus_x_ahead(name):
    series = oa.sample(name, oa.nominal_orbit(name), after(np.arange(0, 6000, 200)))
    exact = exact_pointing(SOURCE, series.utc) * Rotation.from_rotvec([0, 0, np.pi])
    assert np.abs(degrees_between(exact, series.rotation)).max() < 0.03
    assert series.array_angles is None


def test_figures():
    a, b = oa.spacecraft("s3a"), oa.spacecraft("sentinel-3b")
    assert a.lever_arm("doris_2ghz") == pytest.approx([0.0812, -0.1284, 1.0666])
    assert b.lever_arm("doris_400mhz") == pytest.approx([0.0812, -0.1344, 0.9006])
    assert [p.visible[0] for p in (a.plates[6], b.plates[6])] == [0.202, 0.148]
    assert a.plates[:6] == b.plates[:6] and a.plates[7].visible == (0, 0.109, 0.729)
    with pytest.raises(ValueError, match="add up to 1"):
        oa.Plate(1.0, (0, 0, 1), (0, 0.109, 0.729))


@pytest.mark.parametrize(("mission", "hours", "precomputed"), force_checks.TRACKING_CASES)
def test_the_canted_array_against_a_flat_plate_sum(mission, hours, precomputed):
    assert force_checks.tracking_error(mission, hours, precomputed) < 1e-9


def test_field_derivatives_against_finite_differences():
    force, field = (
        DragForce(force_checks.AIR, oa.spacecraft("s3a").surface_model()),
        GradientField.getField(6),
    )
    vector = states(SOURCE, [START])[:2, 0].ravel()
    state = DerivativeStateUtils.buildSpacecraftStateGradient(field, state_at(vector), LAW)
    slopes = np.array(
        [c.getGradient() for c in force.acceleration(state, force.getParameters(field)).toArray()]
    )
    for step in np.diag([0, 0, 0, 0.1, 0.1, 0.1])[3:]:
        low, high = (
            xyz(force.acceleration(state_at(vector + s), force.getParameters()))
            for s in (-step, step)
        )
        assert slopes @ step == pytest.approx(
            (high - low) / 2, abs=1e-6 * np.linalg.norm(high - low)
        )


def test_the_force_is_the_same_in_another_frame():
    surfaces, found = oa.spacecraft("s3a").surface_model(), []
    for frame in (GCRF, FRAMES["TOD"]):
        turn = GCRF.getStaticTransformTo(frame, EPOCH).getRotation()
        state = state_at(states(SOURCE, [START], frame)[:2, 0].ravel(), frame)
        push = surfaces.radiationPressureAcceleration(
            state, turn.applyTo(Vector3D(-4e-6, 0.0, 0.0)), [1.0]
        )
        found.append(xyz(turn.applyInverseTo(push)))
    assert found[1] == pytest.approx(found[0], rel=1e-7)


TRACKING = """
[spacecraft.sun_tracking]
axis = [2, 0, 0]
cells = [0, 0, -1]
"""


def test_any_table_may_have_such_an_array(tmp_path):
    table = (ROOT / "data/examples/mission.toml").read_text() + "on_array = true\n" + TRACKING
    (path := tmp_path / "a.toml").write_text(table.replace("[0.2, 0.3, 0.5]", "[0, 0, 1]"))
    state = state_at(states(SOURCE, [START])[:2, 0].ravel())
    push = (
        oa.spacecraft(path)
        .surface_model()
        .radiationPressureAcceleration(state, Vector3D(-1.0, 0.0, 0.0), [1.0])
    )
    along_axis = scipy_rotation(state).apply([1, 0, 0])[0]  # the Sun is at the equinox
    assert push.getX() == pytest.approx(
        -5.0 * np.sqrt(1 - along_axis**2) / state.getMass(), rel=0.02
    )
    for cause, content in {
        "right angles": table.replace("[2, 0, 0]", "[0, 1, 1]"),
        "either the Sun or the beta rule": f'based_on = "swot"\n{TRACKING}',
    }.items():
        path.write_text(content)
        with pytest.raises(ValueError, match=cause):
            oa.spacecraft(path)


def with_noise(mission, orbit):
    series = oa.sample(mission, orbit, after(np.arange(1000, 3000, 7.0)))
    noise = Rotation.from_rotvec(np.random.default_rng(0).normal(0, 1e-5, (len(series), 3)))
    measured = oa.MeasuredAttitude(series.utc, (series.rotation * noise).as_quat(scalar_first=True))
    return oa.GapFilledAttitude(measured, mission)


@pytest.mark.parametrize("case", ["s3a", "steering, then fixed", "a flip", "measured"])
def test_on_an_arc_the_forces_are_those_of_the_callback(case):
    mission = "s3a" if case == "s3a" else "jason-3"
    start = jason_orbit(0.1 if case == "a flip" else 30.1)
    orbit = SOURCE if case == "s3a" else ephemeris(numerical(start), 7200)
    law = with_noise(mission, orbit) if case == "measured" else mission
    craft, arc = oa.spacecraft(mission), oa.precompute(law, orbit, start=START, stop=after(7200))
    field = GradientField.getField(6)
    for force in (
        partial(SolarRadiationPressure, force_checks.SUN, EARTH),
        partial(DragForce, force_checks.AIR),
    ):
        ours, callback = force(craft.surface_model(arc)), force(craft.surface_model())
        for when in map(date, after(np.arange(3, 7200, 131.3))):
            place = orbit.propagate(when).getOrbit()
            attitude = arc.provider.getAttitude(place, when, place.getFrame())
            state = SpacecraftState(place, attitude).withMass(999.0)
            in_field = DerivativeStateUtils.buildSpacecraftStateGradient(field, state, arc.provider)
            expected = callback.acceleration(state, callback.getParameters())
            for found in (
                ours.acceleration(state, ours.getParameters()),
                ours.acceleration(in_field, ours.getParameters(field)).toVector3D(),
            ):
                assert found.distance(expected) <= 1e-5 * expected.getNorm()


def test_on_an_arc_the_array_calls_no_python_and_ends_with_the_arc():
    orbit = jason_orbit(40)
    arc = oa.precompute("jason-3", numerical(orbit), stop=after(3000))
    surfaces = oa.spacecraft("jason-3").surface_model(arc)
    forces = (
        SolarRadiationPressure(force_checks.SUN, EARTH, surfaces),
        DragForce(force_checks.AIR, surfaces),
    )
    (propagator := numerical(orbit, arc.provider, forces)).setupMatricesComputation(
        "stm", None, None
    )
    end = date(after(3000))
    with python_calls() as calls:
        state = propagator.propagate(end)
    assert calls == {"_detectors": 1}
    with pytest.raises(ValueError, match="outside the precomputed attitude"):
        surfaces.radiationPressureAcceleration(state.shiftedBy(700.0), Vector3D.PLUS_I, [1.0])
