"""Filling gaps, comparing and fitting, on synthetic measured attitude."""

import pickle

import numpy as np
import pytest
from org.hipparchus.analysis.differentiation import Gradient, GradientField
from org.orekit.bodies import AnalyticalSolarPositionProvider
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.time import FieldAbsoluteDate
from org.orekit.utils import DerivativeStateUtils
from scipy.spatial.transform import Rotation
from support import (
    EARTH,
    EPOCH,
    FRAMES,
    GCRF,
    ITRF,
    ROOT,
    StepEnds,
    after,
    angle,
    assert_follows_the_law,
    date,
    ephemeris,
    numerical,
    s6_orbit,
    scipy_rotation,
    states,
    swot_orbit,
    xyz,
)

import orekit_attitudes as oa
from orekit_attitudes._series.fit import geodetic_pointing

ORBIT = ephemeris(numerical(swot_orbit(15), accuracy=1e-8), 7200)
REAL = oa.PointingLaw.from_degrees(-0.05, 0.2, 3.9, 0.01, -0.02, 0.03)
SECONDS = np.array([*range(96, 2000, 32), *range(3008, 7000, 32)])
MEASURED = oa.MeasuredAttitude(after(SECONDS), oa.sample(REAL, ORBIT, after(SECONDS)).quaternion)


@pytest.fixture(scope="module")
def filled():
    return oa.GapFilledAttitude(MEASURED, oa.SwotAttitude())


@pytest.mark.parametrize("frame", ["GCRF", "EME2000", "ITRF"])
@pytest.mark.parametrize(
    ("seconds", "measured"),
    [
        (50, False),
        (96, True),
        (777, True),
        (1984, True),
        (1985, False),
        (5001, True),
        (7100, False),
    ],
)
def test_measured_where_there_is_some_and_the_law_elsewhere(filled, seconds, measured, frame):
    when, frame = date(after(seconds)), FRAMES[frame]
    expected = oa.GeodeticPointingAttitude(REAL if measured else "swot").getAttitude(
        ORBIT, when, frame
    )
    orbit = DerivativeStateUtils.buildOrbitGradient(
        GradientField.getField(6), ORBIT.propagate(when).getOrbit()
    )
    in_field = filled.getAttitude(orbit, orbit.getDate(), frame).toAttitude()
    for attitude in (filled.getAttitude(ORBIT, when, frame), in_field):
        assert angle(attitude, expected) < 2e-8
        assert xyz(attitude.getSpin()) == pytest.approx(xyz(expected.getSpin()), abs=1e-8)
        assert xyz(attitude.getRotationAcceleration()) == pytest.approx(
            xyz(expected.getRotationAcceleration()), abs=2e-9
        )
    assert angle(filled.getAttitudeRotation(ORBIT, when, frame), expected) < 2e-8
    assert (
        angle(filled.getAttitudeRotation(orbit, orbit.getDate(), frame).toRotation(), expected)
        < 2e-8
    )


def test_field_derivative_in_the_date(filled):
    when = date(after(777))
    rotation = filled.getAttitudeRotation(
        None, FieldAbsoluteDate(when, Gradient.variable(1, 0, 0.0)), GCRF
    )
    early, late = (filled.getAttitudeRotation(ORBIT, when.shiftedBy(t), GCRF) for t in (-0.5, 0.5))
    assert rotation.getQ2().getPartialDerivative(0) == pytest.approx(
        late.getQ2() - early.getQ2(), abs=1e-10
    )


def test_it_says_what_it_filled(filled):
    assert (filled.filled() == [after([1984, 3008])]).all()
    assert (filled.filled(after(0), after(2500)) == [after([0, 96]), after([1984, 2500])]).all()
    assert not len(oa.GapFilledAttitude(MEASURED, "swot", max_gap=1024).filled())
    with pytest.raises(ValueError, match="no two measured samples"):
        oa.GapFilledAttitude(MEASURED, "swot", max_gap=10)


def test_series_equals_the_provider_and_names_each_source(filled):
    series = oa.sample(pickle.loads(pickle.dumps(filled)), ORBIT, after([50, 777, 2500, 5001]))
    assert series.source.tolist() == ["law", "measured", "law", "measured"]
    assert series.yaw[1] == pytest.approx(
        REAL.yaw * np.cos(series.theta[1]) + REAL.yaw_bias, abs=1e-8
    )
    for row in series:
        attitude = filled.getAttitude(ORBIT, date(row.utc[0]), GCRF)
        assert angle(attitude, row.quaternion) < 1e-10
        assert xyz(attitude.getSpin()) == pytest.approx(row.rate[0], abs=1e-13)


def test_in_a_propagator_with_forces_and_a_matrix(filled):
    surfaces, ends = oa.spacecraft("swot").surface_model(filled), StepEnds()
    propagator = numerical(
        swot_orbit(15),
        filled,
        [SolarRadiationPressure(AnalyticalSolarPositionProvider(), EARTH, surfaces)],
    )
    propagator.setupMatricesComputation("stm", None, None)
    propagator.getMultiplexer().add(ends)
    assert_follows_the_law(propagator.propagate(date(after(4000))), REAL, tolerance=1e-6)
    for edge in (96, 1984, 3008):
        assert np.abs(np.array(ends.seconds) - edge).min() < 1e-5


def test_an_instant_flip_and_aem_segments_are_not_interpolated(tmp_path):
    commanded = oa.SwotAttitude(direction={after(1000): "backward"})
    series = oa.sample(commanded, ORBIT, after(SECONDS[:50]))
    filled = oa.GapFilledAttitude(oa.MeasuredAttitude(series.utc, series.quaternion), "swot")
    assert (filled.filled() == [after([992, 1024])]).all()
    assert oa.sample(filled, ORBIT, after([900, 1010, 1100])).direction.tolist() == [
        "forward",
        "forward",
        "backward",
    ]

    series = oa.sample(oa.GapFilledAttitude(MEASURED, "swot"), ORBIT, stop=after(600), step=60)
    oa.write_attitude(series, path := tmp_path / "a.aem")
    assert (
        oa.GapFilledAttitude(oa.read_attitude(path), "swot").filled() == [after([60, 120])]
    ).all()


def test_provider_warns_when_measured_attitude_is_not_nadir_pointing():
    inverse = oa.MeasuredAttitude(MEASURED.utc, MEASURED.quaternion * [1, -1, -1, -1])
    with pytest.warns(oa.AttitudeWarning, match="does not point to nadir"):
        oa.GapFilledAttitude(inverse, "swot").getAttitude(ORBIT, date(after(500)), GCRF)


def test_compare_gives_a_body_fixed_misalignment():
    offset, series = np.array([1e-4, -2e-4, 3e-4]), oa.sample("swot", ORBIT, after(SECONDS))
    turned = series.rotation * Rotation.from_rotvec(offset)
    comparison = oa.compare(
        "swot", ORBIT, oa.MeasuredAttitude(series.utc, turned.as_quat(scalar_first=True))
    )
    assert comparison.mean == pytest.approx(offset)
    assert comparison.rms == pytest.approx(np.abs(offset)) == comparison.largest
    assert comparison.displacement([0, 0, 3])[0] == pytest.approx([-6e-4, -3e-4, 0], abs=2e-7)


def test_compare_leaves_out_epochs_flown_the_other_way():
    late = oa.SwotAttitude(direction={after(6000): "backward"})
    with pytest.warns(oa.AttitudeWarning, match="31 epochs .* more than 90 deg"):
        assert np.degrees(oa.compare(late, ORBIT, MEASURED).largest).max() < 0.25


@pytest.mark.parametrize(("beta", "rule"), [(15, "forward"), (-15, "backward"), (0.1, "beta")])
def test_fit_recovers_a_law_from_noisy_quaternions(tmp_path, beta, rule):
    orbit, utc, sigma = (
        ephemeris(numerical(swot_orbit(beta)), 12400),
        after(np.arange(0, 12400, 8)),
        0.005,
    )
    signs = oa.sample("swot", orbit, utc).direction
    flips = {utc[i]: str(signs[i]) for i in [0, *np.flatnonzero(signs[1:] != signs[:-1]) + 1]}
    true = oa.sample(oa.GeodeticPointingAttitude(REAL, direction=flips), orbit, utc).rotation
    noise = Rotation.from_rotvec(
        np.random.default_rng(3).normal(0, sigma, (len(utc), 3)), degrees=True
    )
    fit = oa.fit_law(orbit, oa.MeasuredAttitude(utc, (true * noise).as_quat(scalar_first=True)))

    three_sigma = 3 * sigma * np.sqrt(2 / len(utc))
    assert fit.law.to_degrees() == pytest.approx(REAL.to_degrees(), abs=three_sigma)
    assert np.degrees(fit.rms) == pytest.approx([sigma] * 3, rel=0.06)
    assert fit.direction == rule
    (path := tmp_path / "fit.toml").write_text(fit.to_toml('odd "name"\n[x]\\'))
    assert np.degrees(angle(oa.sample(path, orbit, utc).rotation, true)) < 3 * three_sigma


def test_fit_leaves_out_a_slew_and_refuses_a_short_arc():
    rotation = scipy_rotation(MEASURED.quaternion)
    slew = Rotation.from_rotvec(np.outer((SECONDS > 4000) & (SECONDS < 4500), [0.3, 0, 0]))
    with pytest.warns(oa.AttitudeWarning, match="15 epochs"):
        fit = oa.fit_law(
            ORBIT, oa.MeasuredAttitude(MEASURED.utc, (rotation * slew).as_quat(scalar_first=True))
        )
    assert fit.law.to_degrees() == pytest.approx(REAL.to_degrees(), abs=1e-9)
    with pytest.raises(ValueError, match="too little of a revolution"):
        oa.fit_law(ORBIT, oa.MeasuredAttitude(MEASURED.utc[:20], MEASURED.quaternion[:20]))


def test_geodetic_pointing_against_orekits_ellipsoid():
    utc = after(np.arange(0, 6000, 500))
    position, velocity, _ = states(s6_orbit(), utc, FRAMES["TOD"])
    pole = np.tile([[0.0], [0.0], [1.0]], len(utc))
    for when, q in zip(
        map(date, utc), geodetic_pointing(position.T, velocity.T, pole).T, strict=True
    ):
        pv = s6_orbit().getPVCoordinates(when, ITRF)
        body = scipy_rotation(ITRF.getStaticTransformTo(FRAMES["TOD"], when)) * scipy_rotation(q)
        nadir = xyz(EARTH.transform(pv.getPosition(), ITRF, when).getNadir())
        assert body.apply([0, 0, 1]) == pytest.approx(nadir, abs=2e-8)
        assert body.inv().apply(xyz(pv.getVelocity().normalize()))[:2] == pytest.approx(
            [1, 0], abs=1e-4
        )
        assert abs(body.inv().apply(xyz(pv.getVelocity().normalize()))[1]) < 3e-7  # polar motion


def test_bad_arrays_are_refused():
    with pytest.raises(ValueError, match=r"shape \(1, 4\)"):
        oa.MeasuredAttitude(EPOCH, [[1, 0, 0]])
    with pytest.raises(ValueError, match=r"quaternion\[0\] is not of unit length"):
        oa.MeasuredAttitude(EPOCH, [[np.nan, 0, 0, 0]])
    with pytest.raises(ValueError, match="no epoch on the orbit"):
        oa.compare("swot", ORBIT, oa.MeasuredAttitude(after([9000]), [[1, 0, 0, 0]]))


def test_a_propagator_can_be_sampled_between_the_measured_epochs(filled):
    assert oa.sample(filled, ORBIT, after(777)).source.tolist() == ["measured"]
    assert set(oa.sample(filled, ORBIT, start=after(2100), stop=after(2900)).source) == {"law"}
    elsewhere = oa.read_orbit(ROOT / "data/examples/orbit.sp3")
    with pytest.raises(ValueError, match="no epoch on the orbit"):
        oa.sample(filled, elsewhere)
