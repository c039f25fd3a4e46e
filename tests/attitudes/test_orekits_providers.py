"""Every provider class of Orekit, and what users build from them, against a propagation."""

import math
import zipfile
from contextlib import nullcontext
from pathlib import Path

import jpype
import numpy as np
import orekit_jpype
import pytest
import table_checks
from force_checks import SUN, SWOT, radiation_sum
from java.lang.reflect import Modifier
from java.util import ArrayList
from org.hipparchus.geometry.euclidean.threed import Rotation, RotationOrder, Vector3D
from org.orekit import attitudes
from org.orekit.attitudes import Attitude, AttitudesSequence, AttitudesSwitcher, LofOffset
from org.orekit.bodies import GeodeticPoint
from org.orekit.frames import LOFType
from org.orekit.gnss import attitude as gnss
from org.orekit.orbits import KeplerianOrbit, PositionAngleType
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.analytical import KeplerianPropagator
from org.orekit.propagation.events import DateDetector, EclipseDetector, NodeDetector
from org.orekit.propagation.events.handlers import ContinueOnEvent
from org.orekit.time import AbsoluteDate, TimeInterval
from org.orekit.utils import AngularDerivativesFilter
from support import (
    EARTH,
    EPOCH,
    GCRF,
    MU,
    after,
    angle,
    date,
    ephemeris,
    numerical,
    python_calls,
    s6_orbit,
    swot_orbit,
    wxyz,
    xyz,
)

import orekit_attitudes as oa

X, Y, Z = Vector3D.PLUS_I, Vector3D.PLUS_J, Vector3D.PLUS_K
LVLH, NADIR = LofOffset(GCRF, LOFType.LVLH_CCSDS), attitudes.NadirPointing(GCRF, EARTH)
ROLLED = LofOffset(GCRF, LOFType.LVLH_CCSDS, RotationOrder.XYZ, 0.5, 0.0, 0.0)
TUMBLING = Attitude(
    EPOCH, GCRF, Rotation(0.5, 0.1, -0.7, 0.3, True), Vector3D(2e-3, -1e-3, 4e-3), Vector3D.ZERO
)
RATES = AngularDerivativesFilter.USE_RR
ALWAYS = AbsoluteDate.PAST_INFINITY, AbsoluteDate.FUTURE_INFINITY, SUN, GCRF


def at(seconds):
    return date(after(seconds))


def switching(kind, detector, first=LVLH, second=ROLLED):
    made, timing = kind(), (120.0, RATES) if kind is AttitudesSequence else ()
    made.addSwitchingCondition(first, second, detector, True, True, *timing, None)
    return made


def on_a_date(kind, seconds=1000.3, **laws):
    return switching(kind, DateDetector(at(seconds)).withHandler(ContinueOnEvent()), **laws)


def in_eclipse(kind):
    made, timing = kind(), (120.0, RATES) if kind is AttitudesSequence else ()
    for laws, rising in (((LVLH, ROLLED), False), ((ROLLED, LVLH), True)):
        shadow = EclipseDetector(SUN, 6.96e8, EARTH).withHandler(ContinueOnEvent())
        made.addSwitchingCondition(*laws, shadow, rising, not rising, *timing, None)
    made.resetActiveProvider(LVLH)
    return made


def table(provider):
    dates = map(at, range(-900, 4800, 60))
    return ArrayList([provider.getAttitude(s6_orbit(), d, GCRF).getOrientation() for d in dates])


def bounded(provider, first, last):
    return attitudes.BoundedAttitudeProvider.of(provider, TimeInterval.of(at(first), at(last)))


def gps_orbit(beta_deg):
    """It passes midnight and noon within ten hours."""
    node = math.atan2(*xyz(SUN.getPosition(EPOCH, GCRF))[1::-1]) + math.radians(beta_deg)
    elements = 26560e3, 1e-3, math.radians(55), 0.0, node, math.pi - 0.6
    return KeplerianOrbit(*elements, PositionAngleType.TRUE, GCRF, EPOCH, MU)


INERTIA = attitudes.Inertia(*map(attitudes.InertiaAxis, (3.0, 4.0, 6.0), (X, Y, Z)))
TARGETS = Z, attitudes.PredefinedTarget.EARTH, X, attitudes.PredefinedTarget.SUN
LOW = {
    "AggregateBoundedAttitudeProvider": lambda: attitudes.AggregateBoundedAttitudeProvider(
        ArrayList([bounded(LVLH, -900, 1234.5), bounded(ROLLED, 1234.5, 9000)])
    ),
    "AlignedAndConstrained": lambda: attitudes.AlignedAndConstrained(*TARGETS, SUN, EARTH),
    "AttitudesSequence": lambda: on_a_date(AttitudesSequence),
    "AttitudesSwitcher": lambda: on_a_date(AttitudesSwitcher),
    "BodyCenterPointing": lambda: attitudes.BodyCenterPointing(GCRF, EARTH),
    "CelestialBodyPointed": lambda: attitudes.CelestialBodyPointed(GCRF, SUN, Z, X, Z),
    "FixedRate": lambda: attitudes.FixedRate(TUMBLING),
    "FrameAlignedProvider": lambda: attitudes.FrameAlignedProvider(EARTH.getBodyFrame()),
    "LofOffset": lambda: ROLLED,
    "LofOffsetPointing": lambda: attitudes.LofOffsetPointing(GCRF, EARTH, ROLLED, Z),
    "NadirPointing": lambda: NADIR,
    "SpinStabilized": lambda: attitudes.SpinStabilized(LVLH, EPOCH, Z, 0.02),
    "TabulatedLofOffset": lambda: attitudes.TabulatedLofOffset(
        GCRF, LOFType.QSW, table(attitudes.FixedRate(TUMBLING)), 4, RATES
    ),
    "TabulatedProvider": lambda: attitudes.TabulatedProvider(GCRF, table(NADIR), 2, RATES),
    "TargetPointing": lambda: attitudes.TargetPointing(GCRF, GeodeticPoint(0.3, 1.0, 0.0), EARTH),
    "TorqueFree": lambda: attitudes.TorqueFree(TUMBLING, INERTIA),
    "YawCompensation": lambda: attitudes.YawCompensation(GCRF, NADIR),
    "YawSteering": lambda: attitudes.YawSteering(GCRF, NADIR, SUN, X),
}
GNSS = {
    "BeidouGeo": lambda: gnss.BeidouGeo(*ALWAYS),
    "BeidouIGSO": lambda: gnss.BeidouIGSO(*ALWAYS),
    "BeidouMeo": lambda: gnss.BeidouMeo(*ALWAYS),
    "GPSBlockIIA": lambda: gnss.GPSBlockIIA(2e-3, gnss.GPSBlockIIA.DEFAULT_YAW_BIAS, *ALWAYS),
    "GPSBlockIIF": lambda: gnss.GPSBlockIIF(2e-3, gnss.GPSBlockIIF.DEFAULT_YAW_BIAS, *ALWAYS),
    "GPSBlockIIR": lambda: gnss.GPSBlockIIR(gnss.GPSBlockIIR.DEFAULT_YAW_RATE, *ALWAYS),
    "Galileo": lambda: gnss.Galileo(gnss.Galileo.DEFAULT_YAW_RATE, *ALWAYS),
    "GenericGNSS": lambda: gnss.GenericGNSS(*ALWAYS),
    "Glonass": lambda: gnss.Glonass(gnss.Glonass.DEFAULT_YAW_RATE, *ALWAYS),
}
REMEMBER_THEIR_TURNS = ("GPSBlockIIA", "GPSBlockIIF", "GPSBlockIIR", "Glonass")


def propagated(provider, orbit, seconds):
    propagator = KeplerianPropagator(orbit, provider)
    return [wxyz(propagator.propagate(at(t)).getAttitude().getRotation()) for t in seconds]


def of_arc(arc, seconds):
    return [wxyz(arc.provider.getAttitudeRotation(None, at(t), GCRF)) for t in seconds]


def test_no_provider_class_is_left_out():
    (jar,) = (Path(orekit_jpype.__file__).parent / "jars").glob("orekit-1*.jar")
    names = [
        name.removesuffix(".class").replace("/", ".")
        for name in zipfile.ZipFile(jar).namelist()
        if name.startswith(("org/orekit/attitudes/", "org/orekit/gnss/attitude/"))
        and name.endswith(".class")
        and "$" not in name
        and "-" not in name
    ]
    classes = (jpype.JClass(name).class_ for name in names)
    assert {*LOW, *GNSS} == {
        each.getSimpleName()
        for each in classes
        if attitudes.AttitudeProvider.class_.isAssignableFrom(each)
        and not Modifier.isAbstract(each.getModifiers())
    }


@pytest.mark.filterwarnings("ignore:the spin that")
@pytest.mark.parametrize("name", [*LOW, *GNSS])
def test_each_is_right_or_is_refused_in_words(name):
    make, orbit = (LOW[name], s6_orbit()) if name in LOW else (GNSS[name], gps_orbit(0.5))
    seconds = np.arange(0.0, 3000.0, 23.7) if name in LOW else np.arange(0.0, 7200.0, 60.0)
    expected, path = propagated(make(), orbit, seconds), KeplerianPropagator(orbit)
    assert angle(oa.sample(make(), path, after(seconds)).quaternion, expected) < 1e-7
    remembers = pytest.raises(ValueError, match=r"remembers earlier calls.*attach it")
    with remembers if name in REMEMBER_THEIR_TURNS else nullcontext():
        arc = oa.precompute(make(), path, stop=after(seconds[-1]))
        assert angle(of_arc(arc, seconds), expected) < 1e-7


@pytest.mark.filterwarnings("ignore:the spin that")
def test_a_gnss_provider_remembers_the_turn_that_began_before_start():
    make, orbit, seconds = GNSS["GPSBlockIIF"], gps_orbit(0.5), np.arange(0, 27000, 60)
    late = seconds >= 26400
    series = oa.sample(make(), KeplerianPropagator(orbit), after(seconds[late][::-1]))
    expected = np.array(propagated(make(), orbit, seconds))[late][::-1]
    assert angle(propagated(make(), orbit, [26400]), expected[-1:]) > 0.01
    assert angle(series.quaternion, expected) < 1e-6


def test_away_from_its_turns_a_gnss_provider_is_held():
    make, orbit, seconds = GNSS["GPSBlockIIF"], gps_orbit(40.0), np.arange(0.0, 7200.0, 97.0)
    arc = oa.precompute(make(), KeplerianPropagator(orbit), stop=after(7200))
    assert angle(of_arc(arc, seconds), propagated(make(), orbit, seconds)) < 1e-7


@pytest.mark.parametrize("start", [0.0, 1050.0, 4000.0])
@pytest.mark.parametrize("make", [on_a_date, in_eclipse])
@pytest.mark.parametrize("kind", [AttitudesSequence, AttitudesSwitcher])
def test_switches_on_dates_and_events_also_before_start(kind, make, start):
    orbit, seconds = swot_orbit(), np.arange(0.0, 6500.0, 17.3)
    expected = np.array(propagated(make(kind), orbit, seconds))[seconds >= start]
    seconds, path, provider = seconds[seconds >= start], KeplerianPropagator(orbit), make(kind)
    assert angle(propagated(LVLH, orbit, seconds), expected) > 0.4
    series = oa.sample(provider, path, after(seconds))
    arc = oa.precompute(provider, path, start=after(start), stop=after(6500))  # a second use
    assert (
        angle(series.quaternion, expected) < 1e-7 and angle(of_arc(arc, seconds), expected) < 1e-7
    )


def test_a_detector_that_would_stop_a_propagation_only_switches():
    stopping, seconds = switching(AttitudesSequence, DateDetector(at(1000.3))), [900.0, 2000.0]
    series = oa.sample(stopping, s6_orbit(), after(seconds))
    assert (
        angle(series.quaternion, propagated(on_a_date(AttitudesSequence), s6_orbit(), seconds))
        < 1e-9
    )


def test_a_switch_on_arrays_of_states_and_in_the_gaps_of_measured_attitude():
    def make():
        return switching(AttitudesSwitcher, NodeDetector(GCRF).withHandler(ContinueOnEvent()))

    seconds = np.arange(0.0, 6000.0, 60.0)
    plain, expected = (
        oa.sample(LVLH, s6_orbit(), after(seconds)),
        propagated(make(), s6_orbit(), seconds),
    )
    on_arrays = oa.attitude(make(), plain.utc, plain.position, plain.velocity)
    measured = oa.MeasuredAttitude(plain.utc[:5], plain.quaternion[:5])
    filled = oa.sample(oa.GapFilledAttitude(measured, make()), s6_orbit(), after(seconds))
    assert angle(plain.quaternion, expected) > 0.4
    assert (
        angle(on_arrays.quaternion, expected) < 1e-9 and angle(filled.quaternion, expected) < 1e-9
    )


def test_an_excursion_between_two_nodes_is_seen_by_its_events():
    made = on_a_date(AttitudesSwitcher, 1003.0)
    back = DateDetector(at(1005.0)).withHandler(ContinueOnEvent())
    made.addSwitchingCondition(ROLLED, LVLH, back, True, True, None)
    assert list(oa.precompute(made, s6_orbit(), stop=after(2000)).jumps) == list(
        after([1003, 1005])
    )


def test_our_provider_keeps_its_flip_inside_a_sequence(tmp_path):
    def make():
        return on_a_date(AttitudesSequence, 300.0, second=oa.SwotAttitude())

    path = table_checks.flipping()
    (flip,) = oa.events("swot", path)
    (jump,) = oa.precompute(make(), path, stop=after(7000)).jumps
    assert abs(jump - flip.utc) < np.timedelta64(1, "ms")
    oa.write_attitude(oa.sample(make(), path, step=30), file := tmp_path / "a.aem")
    before, later = table_checks.orekit_segments(file)
    assert before.getStop().isBefore(date(flip.utc)) and later.getStart().isAfter(date(flip.utc))


class Pitched(oa.SwotAttitude):
    def __init__(self, size):
        super().__init__()
        self.size = size

    def getAttitude(self, source, when, frame):
        turn = Rotation(math.cos(self.size / 2), 0.0, math.sin(self.size / 2), 0.0, False)
        plain = super().getAttitude(source, when, frame)
        spins = turn.applyTo(plain.getSpin()), turn.applyTo(plain.getRotationAcceleration())
        return Attitude(when, frame, turn.applyTo(plain.getRotation()), *spins)


@pytest.mark.parametrize("how", ["subclass", "JProxy"])
def test_a_subclass_and_a_proxy_are_taken_at_their_word(how):
    provider, orbit, seconds = Pitched(0.02), swot_orbit(), [0.0, 333.3, 600.0]
    expected = propagated(provider, orbit, seconds)
    if how == "JProxy":
        provider = jpype.JProxy(attitudes.AttitudeProvider, {"getAttitude": provider.getAttitude})
    series, arc = (
        oa.sample(provider, orbit, after(seconds)),
        oa.precompute(provider, orbit, stop=after(600)),
    )
    assert (
        angle(series.quaternion, expected) < 1e-12 and angle(of_arc(arc, seconds), expected) < 1e-7
    )
    assert (series.array_angles is not None) == (how == "subclass")
    state = oa.nominal_orbit("swot").propagator(provider).propagate(EPOCH)
    assert angle(state, oa.SwotAttitude().getAttitude(state.getOrbit(), EPOCH, GCRF)) != 0.0


def test_a_subclass_keeps_its_attributes_in_a_pickle():
    import pickle

    assert pickle.loads(pickle.dumps(Pitched(0.02))).size == 0.02


@pytest.mark.parametrize("rpm", [3.0, 5.99])
def test_a_spin_in_step_with_the_nodes(rpm):
    spinning = attitudes.SpinStabilized(LVLH, EPOCH, Z, rpm * math.tau / 60)
    arc, seconds = (
        oa.precompute(bounded(spinning, 0, 300), s6_orbit(), stop=after(300)),
        np.arange(0, 300, 1.7),
    )
    assert angle(of_arc(arc, seconds), propagated(spinning, s6_orbit(), seconds)) < 1e-7


def in_python(attitude_at):
    def get(source, when, frame):
        return attitude_at(when.durationFrom(EPOCH)).getAttitude(source, when, frame)

    return jpype.JProxy(attitudes.AttitudeProvider, {"getAttitude": get})


def test_a_swing_that_rests_at_every_node():
    def swinging(t):
        size, rate = (
            1e-4 * (1 - math.cos(math.tau * t / 20)),
            1e-4 * math.tau / 20 * math.sin(math.tau * t / 20),
        )
        base = LofOffset(GCRF, LOFType.LVLH_CCSDS, RotationOrder.ZYX, size, 0.0, 0.0)
        return attitudes.SpinStabilized(base, at(t), Z, rate)

    provider, seconds = bounded(in_python(swinging), 0, 400), np.arange(0, 400, 1.7)
    arc = oa.precompute(provider, s6_orbit(), stop=after(400))
    assert angle(of_arc(arc, seconds), propagated(provider, s6_orbit(), seconds)) < 1e-7


def test_our_own_aem_1_is_held(tmp_path):
    series = oa.sample("s6a", s6_orbit(), stop=after(3000), step=32)
    oa.write_attitude(series, path := tmp_path / "a.aem", aem_version=1)
    linear, seconds = (
        table_checks.orekit_segments(path)[0].getAttitudeProvider(),
        np.arange(0, 2900, 0.83),
    )
    arc = oa.precompute(linear, s6_orbit(), stop=after(2900))
    assert angle(of_arc(arc, seconds), propagated(linear, s6_orbit(), seconds)) < 1e-7
    assert not len(arc.jumps)


def test_a_spin_that_is_not_the_rotations_is_reported_once_and_replaced():
    def make():
        frozen = attitudes.AttitudeProviderModifier.getFrozenAttitudeProvider
        return on_a_date(AttitudesSwitcher, 600.0, first=frozen(LVLH), second=frozen(ROLLED))

    true = oa.sample(on_a_date(AttitudesSwitcher, 600.0), s6_orbit(), stop=after(1200))
    with pytest.warns(oa.AttitudeWarning, match="is not that of its rotation") as caught:
        series = oa.sample(make(), s6_orbit(), stop=after(1200))
    with pytest.warns(oa.AttitudeWarning) as again:
        arc = oa.precompute(make(), s6_orbit(), stop=after(1200))
    assert len(caught) == len(again) == 1
    for found in (series, oa.sample(arc, s6_orbit())):
        assert found.rate == pytest.approx(true.rate, abs=1e-8)


@pytest.mark.parametrize("on_arc", [False, True])
def test_swots_arrays_follow_their_rule_under_any_attitude(on_arc):
    path, flux = ephemeris(numerical(swot_orbit(6.1)), 7200), np.array([1e-6, 2e-6, 3e-6])
    (move,) = oa.events("swot", path)
    surfaces = SWOT.surface_model(oa.precompute(LVLH, path) if on_arc else LVLH)
    for seconds, tilt in ((-0.1, 12), (0.1, 0)):
        orbit = path.propagate(date(move.utc).shiftedBy(seconds)).getOrbit()
        state = SpacecraftState(orbit, LVLH.getAttitude(orbit, orbit.getDate(), GCRF), 2000.0)
        with python_calls() as calls:
            found = surfaces.radiationPressureAcceleration(state, Vector3D(*flux), [1.0])
        assert xyz(found) == pytest.approx(radiation_sum(SWOT, tilt, state, flux), rel=1e-9, abs=0)
        assert not (on_arc and calls)
