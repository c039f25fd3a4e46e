"""Burns: read, flown, recorded and estimated."""

import numpy as np
import pytest
import writers
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import LofOffset
from org.orekit.forces.maneuvers import ConstantThrustManeuver, ImpulseManeuver
from org.orekit.frames import LOFType
from org.orekit.propagation.events import DateDetector
from pod_support import POINT, error, positions
from support import GCRF, after, date, swot_orbit

import orekit_attitudes as oa
from orekit_attitudes import pod

QSW, DELTA_V = LofOffset(GCRF, LOFType.QSW), np.array([0.3, 2.0, -1.0])
LINES = [
    writers.ids_manoeuvre("JASO3", ("2024 060 10 00 37.250", 4.0, (0.001, 0.005, -0.002))),
    writers.ids_manoeuvre("JASO3"),
    writers.ids_manoeuvre(
        "JASO3", ("2016 019 22 18 38.266", 0.0, (0, 1, 0)), ("2016 020 01 06 26.709", 9, (0, 0, 2))
    ),
]


def model(*burns, **options):
    return pod.Model("swot", surfaces=(), max_step=120, burns=burns, **options)


def thruster(second, seconds, newtons=20.0, name=""):
    return ConstantThrustManeuver(
        date(after(second)), seconds, newtons, 220.0, QSW, Vector3D.PLUS_J, name
    )


@pytest.mark.parametrize("resave", writers.RESAVINGS.values(), ids=writers.RESAVINGS)
def test_a_history_is_read_whole_in_time_order_and_in_utc(resave, saved):
    burns = pod.read_burns(*saved([resave("".join(LINES + LINES[:1]))]))
    assert [str(each.utc)[:23] for each in burns] == [
        "2016-01-19T22:18:02.266",
        "2016-01-20T01:05:50.709",
        "2024-02-29T10:00:00.250",
    ]
    assert burns[2].delta_v.tolist() == [0.001, 0.005, -0.002] and burns[2].seconds == 4.0


def test_spots_axes_are_turned(saved):
    line = writers.ids_manoeuvre("SPOT5", ("2010 001 00 00 00.000", 4.0, (1, 2, 3)), kind="005")
    assert pod.read_burns(saved([line]))[0].delta_v.tolist() == [3, 2, 1]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda line: line[:200], "expected 15 numbers for each of 2"),
        (lambda line: line.replace("2016 020 01", "2016 420 01"), "expected a burn's year"),
        (lambda line: line.replace("JASO3", "JASO2"), "this line is of JASO2"),
        (lambda line: line.replace(" 007 ", " 009 "), "the axes of type 009"),
        (lambda line: line.replace("38.266", "38.2x6"), "expected a number"),
        (lambda _: LINES[0].replace("05.0", "06.0"), "the burn of .* has two sizes"),
    ],
)
def test_a_damaged_line_gets_its_number(damage, cause, saved):
    with pytest.raises(ValueError, match=f"line 3: {cause}"):
        pod.read_burns(saved(["".join([*LINES[:2], damage(LINES[2])])]))


def test_burns_of_another_satellite_are_refused(saved):
    burns = pod.read_burns(saved([LINES[0]]))
    assert "1 burn" in repr(pod.Model("jason-3", burns=burns))
    with pytest.raises(ValueError, match="burns are of Jason-3, but the model is of Jason-2"):
        pod.Model("jason-2", burns=burns)


def test_every_real_history_gives_the_burns_that_its_lines_count(real):
    for path in (real.folder / "real/manoeuvres").glob("*man.txt"):
        count = sum(int(line[44]) for line in path.read_text().splitlines() if line.strip())
        assert len(pod.read_burns(path)) == count


@pytest.mark.parametrize("seconds", [0.0, 7.0, 400.0])
def test_a_trajectory_through_a_burn_is_that_of_orekits_own_manoeuvre(seconds):
    by_hand, size = model().builder(swot_orbit()).buildPropagator(), Vector3D(*DELTA_V)
    if seconds:
        newtons = size.getNorm() * oa.spacecraft("swot").mass / seconds
        start = date(after(500.3 - seconds / 2))
        by_hand.addForceModel(ConstantThrustManeuver(start, seconds, newtons, 1e12, QSW, size))
    else:
        by_hand.addEventDetector(ImpulseManeuver(DateDetector(date(after(500.3))), QSW, size, 1e12))
    far = pod.Burn(after(-5000), [0, 9, 0])
    flown = model(pod.Burn(after(500.3), DELTA_V, seconds), far).propagate(
        swot_orbit(), stop=after(1200)
    )
    assert error(flown, by_hand, step=0.7) < 1e-3
    assert error(flown.propagator(), by_hand, step=3.3) < 1e-3


def test_a_trajectory_carries_the_mass_that_is_left():
    burning = pod.Model("swot", extra_forces=[thruster(300.0, 200.0, 200.0)])
    flown, left = burning.propagate(swot_orbit(), stop=after(1800)), 2103.506 - 4e4 / 220 / 9.80665
    assert flown.propagator().propagate(date(after(900))).getMass() == pytest.approx(left)
    assert error(burning.propagate(flown, after(600), after(1800)), flown) < 2e-4
    fit = pod.fit(burning, flown, start=after(600), step=60)
    assert fit.model.craft.mass == pytest.approx(left)


@pytest.mark.parametrize(("seconds", "listed"), [(0.0, 0.0), (0.0, 1.12), (30.0, 1.12)])
def test_a_burn_is_recovered_from_exact_tracking(seconds, listed):
    true = model(pod.Burn(after(1500), DELTA_V, seconds))
    truth = true.propagate(swot_orbit(), stop=after(3000))
    assumed = model(
        pod.Burn(after(-9000), DELTA_V), pod.Burn(after(1500), listed * DELTA_V, seconds)
    )
    fit = pod.fit(assumed, pod.simulate(true, truth, POINT), swot_orbit(), estimate="burns")
    found = [fit.parameters[f"burn 1 {axis}"][0] for axis in ("radial", "along", "cross")]
    assert (
        found == pytest.approx(DELTA_V, abs=1e-5) and fit.model.burns[1].delta_v.tolist() == found
    )
    assert error(fit.trajectory, truth, step=1.5) < 2e-3
    assert error(fit.model.propagate(fit.trajectory, stop=after(3000)), fit.trajectory) < 2e-3


@pytest.mark.parametrize("second", [100, 2900])
def test_a_burn_that_the_data_cannot_determine_is_named_or_held(second):
    burning = model(pod.Burn(after(second), [0, 0.01, 0], 2))
    truth = burning.propagate(swot_orbit(), stop=after(3000))
    data, span = positions(truth, 2700, 100, 0.01)[3:], {"start": after(0), "stop": after(3000)}
    with pytest.raises(ValueError, match=r"cannot determine .*'burn 1 along'.*prior="):
        pod.fit(burning, data, truth, estimate="burns", **span)
    fit = pod.fit(burning, data, truth, estimate="burns", prior={"burn 1": 1e-3}, **span)
    assert fit.parameters["burn 1 along"] == pytest.approx((0.01, 1e-3), rel=0.01)
    assert error(fit.trajectory, truth) < 0.05


@pytest.mark.parametrize(
    ("name", "wrong", "right"), [("_MEDIAN", (1502, 60), -2.0), ("_DURATION", (1499, 62), 60.0)]
)
def test_a_users_manoeuvre_with_a_date_estimated(name, wrong, right):
    truth = model(extra_forces=[thruster(1500.0, 60.0)]).propagate(swot_orbit(), stop=after(3000))
    force = thruster(*map(float, wrong))
    (driver,) = (each for each in force.getParametersDrivers() if str(each.getName()) == name)
    driver.setSelected(True)
    fit = pod.fit(model(extra_forces=[force]), truth, step=120)
    assert driver.getValue() == fit.parameters[name][0] == pytest.approx(right, abs=1e-3)
    assert error(fit.model.propagate(fit.trajectory, stop=after(3000)), truth) < 2e-3


@pytest.mark.parametrize("options", [{}, {"reject": 4.0}])
def test_a_burn_that_the_model_lacks_is_named_with_its_date(options):
    truth = model(pod.Burn(after(2101), [0, 0.02, 0], 4)).propagate(swot_orbit(), stop=after(6000))
    with pytest.warns(oa.AttitudeWarning, match=r"Near 2024-03-20T03:35:0\d UTC .* by 20.* mm/s"):
        pod.fit(model(), truth, **options)
    with pytest.raises(ValueError, match="cannot estimate 'burns'"):
        pod.fit(model(), truth, estimate="burns")
