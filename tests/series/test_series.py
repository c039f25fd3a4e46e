"""`attitude` and `sample`."""

import datetime

import numpy as np
import pandas as pd
import pytest
from org.orekit.propagation.analytical import KeplerianPropagator
from org.orekit.propagation.events import DateDetector
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    ITRF,
    START,
    after,
    angle,
    date,
    ephemeris,
    numerical,
    s6_orbit,
    states,
    swot_orbit,
    turn,
    wxyz,
    xyz,
)

import orekit_attitudes as oa
from orekit_attitudes._jvm import frames

UTC = after(np.arange(10.0, 7000.0, 173.0))


@pytest.fixture(scope="module")
def orbit():
    return ephemeris(numerical(swot_orbit(0.1), accuracy=1e-9, max_step=20.0), 7200)


@pytest.fixture(scope="module")
def expected(orbit):
    provider = oa.SwotAttitude()
    attitudes = [provider.getAttitude(orbit, date(utc), GCRF) for utc in UTC]
    return np.array([wxyz(a.getRotation()) for a in attitudes]), np.array(
        [xyz(a.getSpin()) for a in attitudes]
    )


@pytest.mark.parametrize("frame", FRAMES)
def test_arrays_in_any_frame_give_the_providers_answer(frame, orbit, expected):
    position, velocity, acceleration = states(orbit, UTC, FRAMES[frame])
    series = oa.attitude("SWOT", UTC, position, velocity, frame, acceleration=acceleration)
    assert set(series.direction) == {"forward", "backward"}
    assert angle(series.quaternion, expected[0]) < 1e-10
    # The array path leaves out ITRF's angular acceleration: 1e-8 m/s2 over 7 km/s at most.
    assert series.rate == pytest.approx(expected[1], abs=1.4e-12 if frame == "ITRF" else 1e-13)
    assert series.position == pytest.approx(states(orbit, UTC)[0], abs=1e-3)


def test_default_acceleration_is_two_body_plus_j2(orbit, expected):
    series = oa.attitude("swot", UTC, *states(orbit, UTC)[:2])
    assert series.rate == pytest.approx(expected[1], abs=1e-12)


def test_java_is_called_per_hour_and_not_per_epoch(monkeypatch):
    calls, step = [], frames._step
    monkeypatch.setattr(frames, "_step", lambda *arguments: calls.append(1) or step(*arguments))
    position, velocity, _ = np.repeat(states(s6_orbit(), [START], ITRF), 3000, axis=1)
    oa.attitude("s6", after(np.arange(3000.0)), position, velocity, "ITRF")
    assert (
        len(calls) == 2 * 3 + 2
    )  # two Earth-fixed steps at three nodes, and an inertial one at two


def test_sign_is_continuous_across_chunks():
    series = oa.sample("s6", oa.nominal_orbit("s6"), step=7)
    assert len(series) > 8192
    assert np.sum(series.quaternion[1:] * series.quaternion[:-1], axis=1).min() > 0.999


def test_scipy_rotation_turns_body_into_gcrf(orbit):
    series = oa.sample("swot", orbit, UTC)
    up = series.position / np.linalg.norm(series.position, axis=1, keepdims=True)
    assert np.sum(series.rotation.apply([0, 0, 1]) * up, axis=1).max() < -0.99999
    ahead = np.sum(series.rotation.apply([1, 0, 0]) * series.velocity, axis=1) > 0
    assert (ahead == (series.direction == "forward")).all()
    assert series.yaw == pytest.approx(np.radians(4.0807) * np.cos(series.theta))


def test_point_velocity_is_the_derivative_of_its_position(orbit):
    arm = [1.0, -2.0, 3.0]
    series = oa.sample("swot", orbit, after([499.9, 500.0, 500.1]))
    position, velocity = series.point(arm)
    offset = position - series.position
    assert offset == pytest.approx(series.rotation.apply(arm), abs=1e-8)
    assert (velocity - series.velocity)[1] == pytest.approx((offset[2] - offset[0]) / 0.2, abs=1e-8)


def test_sampling_a_numerical_propagator_leaves_it_as_it_was(expected):
    propagator = numerical(swot_orbit(0.1), accuracy=1e-9, max_step=20.0)
    initial = propagator.getInitialState()
    series = oa.sample("swot", propagator, np.append(UTC[::-1], after(-500)))
    assert angle(series[:-1].quaternion, expected[0][::-1]) < 1e-11
    assert series.position[-1] == pytest.approx(
        states(numerical(swot_orbit(0.1)), [after(-500)])[0, 0], abs=1e-3
    )
    assert propagator.getInitialState() == initial and propagator.getResetAtEnd()
    assert propagator.getMultiplexer().getHandlers().isEmpty()


@pytest.mark.parametrize("make", [numerical, KeplerianPropagator, lambda orbit: orbit])
def test_sampling_by_start_stop_and_step(make):
    series = oa.sample("s6", make(s6_orbit()), stop=EPOCH.shiftedBy(100.0), step=30)
    assert (series.utc == after([0, 30, 60, 90])).all()
    assert turn(series.quaternion[1], series.quaternion[2]) / 30 == pytest.approx(
        series.rate[1:3].mean(0), abs=1e-8
    )
    assert len(oa.sample("s6", make(s6_orbit()), START)) == 1


def test_a_propagation_stopped_by_an_event_is_not_extrapolated():
    propagator = numerical(s6_orbit())
    propagator.addEventDetector(DateDetector(date(after(100))))
    with pytest.raises(ValueError, match="an event stopped"):
        oa.sample("s6", propagator, stop=after(600))


def test_every_way_to_write_a_date():
    zone = datetime.timezone(datetime.timedelta(hours=2))
    forms = [
        "2024-03-20T03:00:00Z",
        "2024-03-20 05:00+02:00",
        datetime.datetime(2024, 3, 20, 3),
        EPOCH,
        datetime.datetime(2024, 3, 20, 5, tzinfo=zone),
        pd.Timestamp(START),
        START.astype("datetime64[h]"),
    ]
    assert (oa.sample("s6", s6_orbit(), forms).utc == START).all()
    assert (
        oa.sample("s6", s6_orbit(), pd.DatetimeIndex([START], tz="UTC").tz_convert(zone)).utc
        == START
    )


def test_steps_are_uniform_across_a_leap_second():
    orbit = s6_orbit(epoch=date("2016-12-31T23:59:58"))
    series = oa.sample("s6", orbit, stop="2017-01-01T00:00:01", step=1)
    assert len(series) == 5
    assert str(series.utc[2]) == "2016-12-31T23:59:59.999999999"
    assert np.ptp(np.linalg.norm(np.diff(series.position, axis=0), axis=1)) < 1e-2


@pytest.mark.parametrize(
    ("name", "revolutions", "days"), [("s6", 127, 9.9156428), ("swot", 292, 20.86455)]
)
def test_nominal_orbits_have_the_published_repeat_cycle(name, revolutions, days):
    theta = np.unwrap(oa.sample(name, oa.nominal_orbit(name), stop="2024-01-11", step=600).theta)
    assert (theta[-1] - theta[0]) / (2 * np.pi) / 10 == pytest.approx(revolutions / days, rel=2e-5)


def test_summary_and_dataframe(orbit):
    series = oa.sample("swot", orbit, UTC)
    assert "flips: 1" in repr(series) and "flips: 1" in series._repr_html_()
    frame = series.to_dataframe()
    assert (frame.index == UTC).all()
    assert frame["yaw_deg"].to_numpy() == pytest.approx(np.degrees(series.yaw))
    assert list(frame)[11:14] == ["direction", "array1_deg", "array2_deg"]


@pytest.mark.parametrize(
    ("true", "stated", "looks"), [("ITRF", "GCRF", "Earth-fixed"), ("TOD", "ITRF", "inertial")]
)
def test_velocity_of_the_wrong_kind_warns_for_any_law(orbit, true, stated, looks):
    with pytest.warns(oa.AttitudeWarning, match=f"velocity looks {looks}"):
        oa.attitude(oa.PointingLaw(0, 0, 0), UTC, *states(orbit, UTC, FRAMES[true])[:2], stated)


def test_bad_input_is_refused_by_name(orbit):
    position, velocity, _ = states(orbit, UTC)
    cases = {
        r"position must have shape \(41, 3\)": lambda: oa.attitude(
            "swot", UTC, position.T, velocity
        ),
        "not a date": lambda: oa.attitude("swot", np.arange(41.0), position, velocity),
        "NaT is not a date": lambda: oa.attitude(
            "swot", np.datetime64("NaT", "s"), position[0], velocity[0]
        ),
        "between 1972": lambda: oa.attitude("swot", "2924-01-01", position[0], velocity[0]),
        "kilometres": lambda: oa.attitude("swot", UTC, position / 1e3, velocity / 1e3, "ITRF"),
        "unknown frame": lambda: oa.attitude("swot", UTC, position, velocity, "ECEF"),
        "own options": lambda: oa.attitude(
            oa.SwotAttitude(), UTC, position, velocity, direction="forward"
        ),
        "outside the orbit": lambda: oa.sample("swot", orbit, stop=after(9000)),
        "is outside the orbit": lambda: oa.sample("swot", orbit, after([-5, 10])),
        "before start": lambda: oa.sample("swot", swot_orbit(), stop=after(-1)),
        "step must be": lambda: oa.sample("swot", orbit, step=0),
        "number of seconds": lambda: oa.sample("swot", orbit, step=np.timedelta64(1, "M")),
        "limit of 50,000,000": lambda: oa.sample("swot", orbit, step=1e-5),
    }
    for cause, call in cases.items():
        with pytest.raises(ValueError, match=cause):
            call()
