"""Sentinel-3's tables, and the array that follows the Sun."""

import force_checks
import numpy as np
import pytest
from org.hipparchus.analysis.differentiation import GradientField
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.forces.drag import DragForce
from org.orekit.propagation import SpacecraftState
from org.orekit.utils import DerivativeStateUtils
from real_checks import degrees_between, exact_pointing
from scipy.spatial.transform import Rotation
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    ROOT,
    START,
    after,
    orbit_through,
    scipy_rotation,
    states,
    xyz,
)

import orekit_attitudes as oa

LAW, SOURCE = oa.GeodeticPointingAttitude("s3a"), oa.nominal_orbit("s3a").propagator()


def state_at(vector, frame=GCRF):
    orbit = orbit_through(vector[:3], vector[3:], frame=frame)
    return SpacecraftState(orbit, LAW.getAttitude(orbit, EPOCH, frame))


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
    assert push.getX() == pytest.approx(-5.0 * np.sqrt(1 - along_axis**2) / 1000, rel=0.02)
    for cause, content in {
        "right angles": table.replace("[2, 0, 0]", "[0, 1, 1]"),
        "either the Sun or the beta rule": f'based_on = "swot"\n{TRACKING}',
    }.items():
        path.write_text(content)
        with pytest.raises(ValueError, match=cause):
            oa.spacecraft(path)
