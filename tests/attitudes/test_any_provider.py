"""Series, arcs, comparisons and gap filling with attitude providers that are not ours."""

import pickle

import numpy as np
import pytest
from force_checks import SUN
from jpype import JImplements, JOverride
from org.hipparchus.geometry.euclidean.threed import RotationOrder, Vector3D
from org.hipparchus.util import Binary64Field
from org.orekit.attitudes import (
    BoundedAttitudeProvider,
    FrameAlignedProvider,
    LofOffset,
    NadirPointing,
    SpinStabilized,
    YawCompensation,
    YawSteering,
)
from org.orekit.frames import LOFType
from org.orekit.orbits import FieldCartesianOrbit, KeplerianOrbit, PositionAngleType
from org.orekit.time import TimeInterval
from support import (
    CASES,
    EARTH,
    EPOCH,
    GCRF,
    MU,
    START,
    StepEnds,
    after,
    angle,
    burn,
    date,
    ephemeris,
    numerical,
    python_calls,
    swot_orbit,
    wxyz,
    xyz,
)

import orekit_attitudes as oa

NADIR = NadirPointing(GCRF, EARTH)
LVLH = LofOffset(GCRF, LOFType.LVLH_CCSDS)
ORBIT = ephemeris(numerical(swot_orbit(0.3), accuracy=1e-9, max_step=20.0), 7000)


def turned(size):
    return LofOffset(GCRF, LOFType.LVLH_CCSDS, RotationOrder.ZYX, size, 0.0, 0.0)


def yawing(size, rate):
    return SpinStabilized(turned(size), date(after(2001.0)), Vector3D.PLUS_K, rate)


@JImplements("org.orekit.attitudes.AttitudeProvider")
class InPython:
    """Takes one provider or another by the seconds from EPOCH."""

    def __init__(self, choose):
        self.choose = choose

    @JOverride
    def getAttitude(self, source, when, frame):
        return self.choose(when.durationFrom(EPOCH)).getAttitude(source, when, frame)


def jumping(size, seconds=1234.5):
    other = turned(size)
    return InPython(lambda t: LVLH if t < seconds else other)


PROVIDERS = {
    "LofOffset": LofOffset(GCRF, LOFType.QSW, RotationOrder.XYZ, 0.3, -0.2, 2.0),
    "YawCompensation": YawCompensation(GCRF, NADIR),
    "YawSteering": YawSteering(GCRF, NADIR, SUN, Vector3D.PLUS_I),
    "inertial": FrameAlignedProvider(GCRF),
    "a half turn": jumping(3.0),
    "a small jump": jumping(3e-7),
    "a jump in the last step": jumping(2e-7, 6995.0),
    "a ramp": InPython(
        lambda t: LVLH if t < 2001 else yawing(0.0, 1e-3) if t < 2078 else turned(0.077)
    ),
}


def asked(provider, utc, orbit=ORBIT):
    return [provider.getAttitude(orbit, date(each), GCRF) for each in utc]


def quaternions(attitudes):
    return [wxyz(each.getRotation()) for each in attitudes]


@pytest.mark.parametrize("name", PROVIDERS)
def test_sample_gives_the_providers_own_attitude(name):
    series = oa.sample(PROVIDERS[name], ORBIT, after(np.arange(50, 6900, 171)))
    expected = asked(PROVIDERS[name], series.utc)
    assert angle(series.quaternion, quaternions(expected)) < 1e-9
    assert series.rate == pytest.approx(np.array([xyz(a.getSpin()) for a in expected]), abs=2e-6)


def test_angles_names_and_files(tmp_path):
    series = oa.sample(turned(0.1), ORBIT, step=600)
    assert series.mission == "LofOffset" and set(series.direction) == {"forward"}
    assert np.array([series.roll, series.pitch, series.yaw + 0.1]) == pytest.approx(0, abs=1e-12)
    oa.write_attitude(series, path := tmp_path / "a.aem")
    assert "provider LofOffset" in path.read_text()
    assert angle(oa.read_attitude(path).quaternion, series.quaternion) < 1e-12


def test_an_equatorial_orbit_needs_no_node():
    orbit = KeplerianOrbit(4.2e7, 0.0, 0.0, 0.0, 0.0, 0.0, PositionAngleType.TRUE, GCRF, EPOCH, MU)
    series = oa.sample(LVLH, orbit, after([0, 9000]))
    assert angle(series.quaternion, quaternions(asked(LVLH, series.utc, orbit))) < 1e-12


@pytest.mark.parametrize("name", PROVIDERS)
def test_an_arc_holds_its_tolerance(name):
    provider, arc = PROVIDERS[name], oa.precompute(PROVIDERS[name], ORBIT)
    series = oa.sample(provider, ORBIT, step=20)
    fastest = (series.utc[np.abs(series.rate[:, 2]).argmax()] - START) / np.timedelta64(1, "s")
    seconds = [*np.arange(1, 7000, 23.7), *np.arange(-30, 30, 0.61) + fastest, 1234.499, 1234.5]
    utc = after(np.clip([*seconds, *np.arange(1990, 2090, 0.93), 6994.0, 6996.0], 1, 6999))
    assert angle(*(quaternions(asked(each, utc)) for each in (arc.provider, provider))) < 1e-7
    jumps = {"a half turn": 1234.5, "a small jump": 1234.5, "a jump in the last step": 6995.0}
    assert list(arc.jumps) == ([after(jumps[name])] if name in jumps else [])


def test_an_arc_of_a_python_provider_runs_in_java_and_can_be_pickled():
    arc = pickle.loads(pickle.dumps(oa.precompute(jumping(1.0), ORBIT)))
    propagator, end = numerical(swot_orbit(0.3), arc.provider), date(after(2000))
    with python_calls() as calls:
        state = propagator.propagate(end)
    assert calls == {"_detectors": 1, "eventOccurred": 1}
    assert angle(state, turned(1.0).getAttitude(ORBIT, end, GCRF)) < 1e-7
    with pytest.raises(ValueError, match="does not keep the InPython"):
        arc.displacement(ORBIT, [1, 0, 0])


@pytest.mark.filterwarnings("ignore:the spin that")
def test_what_cannot_be_held_is_refused_with_the_date():
    random = np.random.default_rng(0)
    noisy = InPython(lambda t: turned(random.normal(0, 1e-5)) if 1800 < t < 2400 else LVLH)
    with pytest.raises(ValueError, match=r"near 2024-03-20T03:[23]\d:\d\d .* too rough"):
        oa.precompute(noisy, ORBIT, start=after(1700), stop=after(2500))


def test_a_bounded_provider_is_not_asked_beyond_its_ends():
    inner = oa.precompute(LVLH, ORBIT, start=after(1000), stop=after(2000)).provider
    bounded = BoundedAttitudeProvider.of(inner, TimeInterval.of(*map(date, after([400, 2600]))))
    arc = oa.precompute(bounded, ORBIT, start=after(400), stop=after(2500))
    assert (arc.provider.getMinDate(), arc.provider.getMaxDate()) == tuple(
        map(date, after([400, 2600]))
    )
    assert angle(*(quaternions(asked(p, after([400, 2600]))) for p in (arc.provider, LVLH))) < 1e-7
    with pytest.raises(ValueError, match="holds from 2024-03-20T03:06:40 to"):
        oa.precompute(bounded, ORBIT)


def test_an_arc_of_our_law_follows_an_impulse_of_the_orbit():
    (propagator := numerical(swot_orbit())).addEventDetector(burn(1234.5, [0, 0.5, 0]))
    in_a_file = oa.read_orbit(CASES / "oem-impulse-1ms.oem")
    for orbit, middle in (
        (propagator, after(1234.5)),
        (in_a_file, np.datetime64("2024-03-01T00:15")),
    ):
        arc = oa.precompute("swot", orbit, stop=middle + np.timedelta64(800, "s"))
        utc = middle + np.arange(-90_000, 90_000, 1777).astype("m8[ms]")
        assert angle(*(oa.sample(each, orbit, utc).quaternion for each in (arc, "swot"))) < 1e-7


def test_compare_and_gap_filling():
    utc, provider = (
        after([*range(0, 1000, 20), *range(2000, 3000, 20)]),
        PROVIDERS["YawCompensation"],
    )
    measured = oa.MeasuredAttitude(utc, oa.sample(turned(0.01), ORBIT, utc).quaternion)
    assert oa.compare(LVLH, ORBIT, measured).mean == pytest.approx([0, 0, 0.01], abs=1e-12)

    filled, ends = oa.GapFilledAttitude(measured, provider), StepEnds()
    (propagator := numerical(swot_orbit(0.3), filled)).getMultiplexer().add(ends)
    state = propagator.propagate(date(after(1500)))
    (expected,) = asked(provider, [after(1500)])
    in_field = FieldCartesianOrbit(Binary64Field.getInstance(), state.getOrbit())
    for found in (
        state,
        filled.getAttitudeRotation(state.getOrbit(), state.getDate(), GCRF),
        filled.getAttitudeRotation(in_field, in_field.getDate(), GCRF).toRotation(),
        oa.sample(filled, ORBIT, after([1500, 500])).quaternion[0],
        *asked(oa.precompute(filled, ORBIT).provider, [after(1500)]),
    ):
        assert angle(found, expected) < 1e-7
    assert min(np.abs(np.subtract(ends.seconds, 980))) < 1e-6
    assert list(oa.sample(filled, ORBIT, after([1500, 500])).source) == ["law", "measured"]


def test_measured_attitude_need_not_point_down_beside_such_a_provider():
    inertial, utc = PROVIDERS["inertial"], after(np.arange(0, 3000, 20))
    measured = oa.MeasuredAttitude(utc, np.tile([1.0, 0, 0, 0], (len(utc), 1)))
    assert oa.compare(inertial, ORBIT, measured).largest.max() == 0
    filled = oa.GapFilledAttitude(measured, inertial)
    assert angle(numerical(swot_orbit(), filled).propagate(date(after(3500))), [1, 0, 0, 0]) == 0


def test_what_needs_a_law_of_ours_says_so():
    for call in (oa.events, oa.tabulate):
        with pytest.raises(ValueError, match="precompute"):
            call(LVLH, ORBIT)
    with pytest.raises(ValueError, match="LofOffset is not a law of ours"):
        oa.GeodeticPointingAttitude(LVLH)
    with pytest.raises(TypeError, match="an attitude provider or a precomputed attitude, not int"):
        oa.sample(3, ORBIT)


def test_a_fast_spin_that_slowly_swings():
    swinging = InPython(lambda t: turned(0.05 * t + 2.0 * np.sin(t / 300.0)))
    with pytest.warns(oa.AttitudeWarning, match="spin that InPython gives"):
        arc = oa.precompute(swinging, ORBIT, stop=after(600))
    utc = after(np.arange(0.0, 600.0, 3.7))
    assert max(map(angle, asked(arc.provider, utc), asked(swinging, utc))) < 1e-7
