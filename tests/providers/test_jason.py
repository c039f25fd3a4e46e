"""Jason's law, through every path that takes a law."""

import jason_checks
import numpy as np
import pytest
import table_checks
from jason_checks import BETAS, ROWS, jason_orbit
from org.hipparchus.analysis.differentiation import DSFactory, Gradient
from org.hipparchus.geometry.euclidean.threed import FieldVector3D, Vector3D
from org.orekit.orbits import FieldCartesianOrbit
from org.orekit.propagation import SpacecraftState
from org.orekit.time import FieldAbsoluteDate
from org.orekit.utils import FieldPVCoordinates
from support import (
    EPOCH,
    GCRF,
    MU,
    START,
    StepEnds,
    after,
    angle,
    assert_follows_the_law,
    column,
    date,
    ephemeris,
    numerical,
    orbit_through,
    read_rows,
    states,
    wxyz,
    xyz,
)

import orekit_attitudes as oa

LAW = oa.GeodeticPointingAttitude("jason-3")


def test_reference_vectors():
    series = jason_checks.vector_series()
    assert jason_checks.vector_error() < 2e-5
    assert list(series.direction) == [row["regime"].replace("sinusoid", "steering") for row in ROWS]
    steers = series.direction == "steering"
    assert -np.degrees(series.yaw[steers]) == pytest.approx(
        column(ROWS, "yaw_deg")[steers], abs=1e-4
    )
    assert set(series.direction) == {"forward", "backward", "steering"}


def test_the_array_angle_of_the_reference_vectors():
    craft = oa.spacecraft("jason-2")
    mirror = craft.with_plates([oa.Plate(1.0, (1, 0, 0), (1, 0, 0), on_array=True)]).surface_model()
    series, law = jason_checks.vector_series(), oa.GeodeticPointingAttitude("jason-2")
    for i, expected in enumerate(np.radians(column(ROWS, "array_deg"))):
        orbit = orbit_through(series.position[i], series.velocity[i], date(series.utc[i]))
        state = SpacecraftState(orbit, law.getAttitude(orbit, orbit.getDate(), GCRF)).withMass(
            999.0
        )
        normal = series.rotation[i].apply([np.cos(expected), 0, -np.sin(expected)])
        push = xyz(mirror.radiationPressureAcceleration(state, Vector3D(*-normal), [1.0]))
        assert np.linalg.norm(push / np.linalg.norm(push) + normal) < np.radians(0.01)


@pytest.mark.parametrize(("mission", "late"), [("jason-1", 15), ("JA2", 30), ("jason-3", 30)])
def test_the_threshold_goes_by_date(mission, late):
    for start, threshold in (("2017-05-01", 15), ("2017-07-02", late)):
        stop = np.datetime64(start) + np.timedelta64(58, "D")
        found = oa.events(mission, oa.nominal_orbit(mission), start=start, stop=stop)
        assert {round(abs(np.degrees(event.beta)), 3) for event in found} == {0, threshold}


@pytest.mark.parametrize("beta", BETAS)
def test_spin_against_differences(beta):
    # The Sun's own motion is 2e-7 rad/s of the spin.
    assert (jason_checks.spin_errors(beta) < [1e-9, 2e-9, 1e-9]).all()


@pytest.mark.parametrize("beta", [-45.0, 35.0])
@pytest.mark.parametrize("kind", ["Gradient", "DerivativeStructure"])
@pytest.mark.parametrize("count", [6, 7], ids=["state", "state and date"])
def test_field_derivatives_against_differences(beta, kind, count):
    vector = np.append(states(jason_orbit(beta), [START])[:2, 0].ravel(), 0.0)
    steps, factory = np.diag([100.0] * 3 + [0.1] * 3 + [10.0]), DSFactory(7, 1)
    make = (lambda i, x: Gradient.variable(7, i, x)) if kind == "Gradient" else factory.variable
    x = [make(i, value) for i, value in enumerate(vector.tolist())]
    when = FieldAbsoluteDate(EPOCH, x[6].multiply(count - 6.0))
    pv = FieldPVCoordinates(FieldVector3D(*x[:3]), FieldVector3D(*x[3:6]))
    orbit = FieldCartesianOrbit(pv, GCRF, when, x[0].newInstance(MU))
    rotation, full = LAW.getAttitudeRotation(orbit, when, GCRF), LAW.getAttitude(orbit, when, GCRF)

    def values(shifted):
        near = orbit_through(shifted[:3], shifted[3:6], EPOCH.shiftedBy(float(shifted[6])))
        attitude = LAW.getAttitude(near, near.getDate(), GCRF)
        q = wxyz(attitude.getRotation())
        return np.append(q * np.sign(q @ wxyz(rotation.toRotation())), xyz(attitude.getSpin()))

    elements = [*wxyz(rotation), *full.getSpin().toArray()]
    assert [e.getReal() for e in elements] == pytest.approx(values(vector), abs=1e-12)
    for step in steps[:count]:
        found = [each.taylor(*step.tolist()) - each.getReal() for each in elements]
        assert found == pytest.approx(
            (values(vector + step) - values(vector - step)) / 2, abs=1e-11
        )


def test_a_change_of_regime_is_an_event_and_an_edge(tmp_path):
    orbit, ends = ephemeris(numerical(jason_orbit(30.1), accuracy=1e-8), 7200), StepEnds()
    (event,) = oa.events(LAW, orbit)
    assert (event.kind, event.direction) == ("flip", "forward")
    (propagator := numerical(jason_orbit(30.1), LAW, accuracy=1e-8)).getMultiplexer().add(ends)
    assert_follows_the_law(propagator.propagate(date(after(7200))), LAW)
    assert np.abs(after(ends.seconds) - event.utc).min() < np.timedelta64(10, "ms")

    arc, series = oa.precompute(LAW, orbit), oa.sample(LAW, orbit, step=7.3)
    served = oa.sample(arc, orbit, series.utc)
    assert np.abs(arc.jumps - event.utc) < np.timedelta64(2, "us")
    assert angle(served.quaternion, series.quaternion) < 1e-7
    assert served.rate == pytest.approx(series.rate, abs=1e-8)
    assert (served.direction == series.direction).all() and "steering" in repr(series)
    for each in (series, served):
        oa.write_attitude(each, tmp_path / "a.aem")
        assert len(table_checks.orekit_segments(tmp_path / "a.aem")) == 2


def test_steering_as_a_command(cli, tmp_path):
    (tmp_path / "a.txt").write_text(
        "2024-01-01T00:10 direction steering\n2024-01-01T00:20 direction backward\n"
    )
    assert (
        cli(
            "generate",
            "jason-3",
            "--schedule",
            "a.txt",
            "--stop",
            "2024-01-01T00:30",
            "-o",
            "a.csv",
        )[0]
        == 0
    )
    assert [row["direction"] for row in read_rows("a.csv")][10::10] == [
        "steering",
        "backward",
        "backward",
    ]
    assert len(oa.read_attitude("a.csv")) == 31

    always = oa.GeodeticPointingAttitude("jason-3", direction="steering")
    orbit = ephemeris(numerical(jason_orbit(0.1)), 7200)
    series = oa.sample(always, orbit, step=30)
    assert (
        set(series.direction) == {"steering"}
        and (np.sign(series.yaw) == -np.sign(series.beta)).all()
    )
    assert len(oa.precompute(always, orbit).jumps) == 1  # the yaw changes sides with the Sun
    with pytest.raises(ValueError, match="swot has no direction 'steering'"):
        oa.SwotAttitude(direction="steering")


def test_measured_attitude_and_tables_while_steering():
    orbit, utc = ephemeris(numerical(jason_orbit(-40)), 7000), after(np.arange(0, 7000, 10))
    series = oa.sample(LAW, orbit, utc)
    filled = oa.sample(
        oa.GapFilledAttitude(oa.MeasuredAttitude(utc, series.quaternion), LAW), orbit, utc
    )
    assert set(filled.direction) == {"steering"} and filled.yaw == pytest.approx(
        series.yaw, abs=1e-9
    )
    assert (
        angle(oa.sample(oa.tabulate(LAW, orbit), orbit, utc).quaternion, series.quaternion) < 1e-7
    )


def test_figures():
    one, two, three = (oa.spacecraft(f"jason-{n}") for n in (1, 2, 3))
    assert [each.mass for each in (one, two, three)] == [489.1, 505.9, 509.6]
    assert three.lever_arm("doris_2ghz") == pytest.approx([1.4105, -0.1325, 0.9256])
    assert two.plates == three.plates and sum(p.area for p in two.plates) == pytest.approx(31.456)
    with pytest.raises(ValueError, match="jason-1 has no plates"):
        one.surface_model()
