"""One attitude gives one answer: every kind, bare and in every wrapper, by every route."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from org.hipparchus.geometry.euclidean.threed import RotationOrder, Vector3D
from org.orekit.attitudes import AttitudeProvider, AttitudesSequence, LofOffset
from org.orekit.frames import LOFType
from org.orekit.propagation import FieldSpacecraftState
from org.orekit.propagation.events import DateDetector, NodeDetector
from org.orekit.propagation.events.handlers import ContinueOnEvent
from org.orekit.utils import AngularDerivativesFilter
from support import GCRF, after, angle, date, scipy_rotation, swot_orbit, wxyz, xyz

import orekit_attitudes as oa
from orekit_attitudes import pod

pytestmark = pytest.mark.filterwarnings("ignore:the spin that")

ORBIT = pod.Model("swot", surfaces=()).propagate(swot_orbit(40.0), after(0), after(1200))
LONGER = pod.Model("swot", surfaces=()).propagate(swot_orbit(40.0), after(-700), after(1900))
UTC = after([101.0, 405.0, 470.0, 650.0, 905.0, 1100.0])
BIAS, CRAFT = np.array([0.002, 0.01, -0.004]), oa.spacecraft("swot")
PLAIN = LofOffset(GCRF, LOFType.LVLH_CCSDS)


def sequence(switch=None):
    turned = LofOffset(GCRF, LOFType.LVLH_CCSDS, RotationOrder.XYZ, 0.0, 0.0, 0.3)
    made, switch = AttitudesSequence(), switch or DateDetector(date(after(400)))
    rates = AngularDerivativesFilter.USE_RR
    made.addSwitchingCondition(
        PLAIN, turned, switch.withHandler(ContinueOnEvent()), True, True, 120.0, rates, None
    )
    made.resetActiveProvider(PLAIN)
    return made


class Subclass(oa.SwotAttitude):
    def getAttitude(self, source, date, frame):
        return super().getAttitude(source, date, frame)


def measured(attitude, seconds=range(800, 1001, 5)):
    series = oa.sample(attitude, ORBIT, after(seconds))
    return oa.MeasuredAttitude(series.utc, series.quaternion)


def law(**options):
    """Its arrays are not where the beta rule would have them, and they move."""
    return oa.SwotAttitude(**{"arrays_deg": {after(-9000): 0, after(600): 12}, **options})


FLIP = {after(-9000): "forward"}
KINDS = {
    "law": law,
    "flip": lambda: law(direction=FLIP | {after(440): "backward"}),
    "slew": lambda: law(direction=FLIP | {after(300): oa.Slew("backward", 500, 1)}),
    "subclass": lambda: Subclass(arrays_deg=12),
    "tabulated": lambda: oa.tabulate(law(), LONGER),
    "Orekit's": lambda: PLAIN,
    "sequence": sequence,
}
TURNED = measured(oa.OffsetAttitude("swot", [0, 0, 0.02]))
DATES = after(np.arange(-900, 2101, 300))
WRAPPERS = {
    "bare": lambda inner: inner,
    "offset": lambda inner: oa.OffsetAttitude(inner, BIAS),
    "sampled offset": lambda inner: oa.OffsetAttitude(
        inner, np.outer(np.cos(range(11)), BIAS), DATES
    ),
    "gap-filled": lambda inner: oa.GapFilledAttitude(TURNED, inner),
    "arc": lambda inner: oa.precompute(inner, ORBIT),
    "arc's provider": lambda inner: oa.precompute(inner, ORBIT).provider,
    "offset of an arc's provider": lambda inner: oa.OffsetAttitude(
        oa.precompute(inner, ORBIT).provider, BIAS
    ),
    "back from a propagator": lambda inner: ORBIT.propagator(inner).getAttitudeProvider(),
    "cast": lambda inner: AttitudeProvider @ inner,
}


def sunlight(attitude, states):
    """The push of a fixed flux in body axes, which shows where the solar arrays are."""
    plates, flux = CRAFT.surface_model(attitude), Vector3D(0.0, 3e-6, 3e-6)
    turns = (state.getAttitude().getRotation() for state in states)
    return np.array(
        [
            xyz(r.applyTo(plates.radiationPressureAcceleration(s, r.applyInverseTo(flux), [1.0])))
            for s, r in zip(states, turns, strict=True)
        ]
    )


@pytest.mark.slow
@pytest.mark.parametrize("wrapper", WRAPPERS)
@pytest.mark.parametrize("kind", KINDS)
def test_rotation_spin_and_arrays(kind, wrapper, tmp_path):
    def make():
        return WRAPPERS[wrapper](KINDS[kind]())

    series, bare = oa.sample(make(), ORBIT, UTC), oa.sample(KINDS[kind](), ORBIT, UTC)
    if "offset" not in wrapper and wrapper != "gap-filled":
        assert angle(series.quaternion, bare.quaternion) < 2e-7
    assert np.array_equal(series.array_angles, bare.array_angles)

    # A transition's own spin is not that of its rotation, so a propagation or an arc has another.
    smooth = [0, 3, 4, 5] if kind == "sequence" else slice(None)
    model = pod.Model("swot", make(), surfaces=())
    propagator = model.builder(ORBIT).buildPropagator()
    states = [propagator.propagate(date(each)) for each in UTC]
    assert angle([wxyz(s.getAttitude().getRotation()) for s in states], series.quaternion) < 2e-7
    spins = np.array([xyz(state.getAttitude().getSpin()) for state in states])
    # Orekit's own orbital frames leave out that J2 turns the orbit's plane.
    slack = 1e-6 if kind in ("tabulated", "Orekit's", "sequence") else 1e-7
    assert np.abs(spins - series.rate)[smooth].max() < slack

    arc = oa.precompute(make(), ORBIT)
    for route in (arc, arc.provider, pickle.loads(pickle.dumps(arc))):
        again = oa.sample(route, ORBIT, UTC)
        assert angle(again.quaternion, series.quaternion) < 2e-7
        assert np.abs(again.rate - series.rate)[smooth].max() < 1e-7
        assert np.array_equal(again.array_angles, series.array_angles)

    tilts = [30] * 6 if bare.array_angles is None else np.degrees(bare.array_angles[:, 1]).round()
    with_arrays = [oa.OffsetAttitude(law(arrays_deg=tilt), BIAS) for tilt in tilts]
    expected = [sunlight(each, [state])[0] for each, state in zip(with_arrays, states, strict=True)]
    for route in (model.attitude, arc, arc.provider):
        assert sunlight(route, states) == pytest.approx(np.array(expected), abs=1e-15)

    oa.write_attitude(series, tmp_path / "a.aem")
    written = oa.read_attitude(tmp_path / "a.aem")
    assert angle(written.quaternion[np.isin(written.utc, UTC)], series.quaternion) < 1e-12


@pytest.mark.parametrize("wrapper", ["bare", "offset", "arc", "arc's provider"])
def test_a_gap_filled_attitude_is_no_law_and_stands_for_its_law_against_measurements(wrapper):
    filled = WRAPPERS[wrapper](oa.GapFilledAttitude(TURNED, "swot"))
    expected = oa.compare(WRAPPERS[wrapper](oa.SwotAttitude()), ORBIT, TURNED).residual
    assert oa.compare(filled, ORBIT, TURNED).residual == pytest.approx(expected, abs=2e-7)
    with pytest.raises(ValueError, match="not a law"):
        oa.GeodeticPointingAttitude(filled)
    with pytest.raises(ValueError, match="only a law can be tabulated"):
        oa.tabulate(filled, ORBIT)


@pytest.mark.parametrize("roll", [0.02, 0.1, 1.0])
def test_two_attitudes_that_agree_are_never_refused(roll):
    off_nadir = oa.OffsetAttitude("swot", [roll, 0.0, 0.0])
    assert oa.compare(off_nadir, ORBIT, measured(off_nadir)).largest.max() < 1e-12
    filled = oa.GapFilledAttitude(measured(off_nadir), off_nadir)
    state = ORBIT.propagator(filled).propagate(date(after(905)))
    assert angle(oa.sample(filled, ORBIT, after(905)).quaternion, scipy_rotation(state)) < 1e-8


def test_two_threads_share_a_sequence_on_two_orbits():
    model = pod.Model("swot", surfaces=())
    orbits = [model.propagate(swot_orbit(anomaly=a), stop=after(1500)) for a in (1.0, 1.3)]
    alone = [oa.sample(sequence(NodeDetector(GCRF)), each, step=5).quaternion for each in orbits]
    shared = sequence(NodeDetector(GCRF))
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda each: oa.sample(shared, each, step=5), orbits * 4))
    assert max(angle(a.quaternion, b) for a, b in zip(found, alone * 4, strict=True)) < 1e-9


def test_an_offset_of_a_sequence_in_a_field_propagation():
    from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaFieldIntegrator
    from org.hipparchus.util import Binary64, Binary64Field
    from org.orekit.propagation.numerical import FieldNumericalPropagator
    from org.orekit.time import FieldAbsoluteDate

    field, provider = Binary64Field.getInstance(), oa.OffsetAttitude(sequence(), BIAS)
    integrator = ClassicalRungeKuttaFieldIntegrator(field, Binary64(60.0))
    propagator = FieldNumericalPropagator(field, integrator, provider)
    propagator.setInitialState(
        FieldSpacecraftState(field, ORBIT.propagator(provider).getInitialState())
    )
    state = propagator.propagate(FieldAbsoluteDate(field, date(after(405)))).toSpacecraftState()
    expected = oa.sample(oa.OffsetAttitude(sequence(), BIAS), swot_orbit(40.0), after(405))
    assert angle(scipy_rotation(state), expected.quaternion) < 1e-6


def test_a_slew_to_the_direction_that_holds_gets_one_warning():
    with pytest.warns(oa.AttitudeWarning, match="flies forward already") as caught:
        oa.sample(law(direction=FLIP | {after(300): oa.Slew("forward", 500)}), ORBIT, UTC)
    by_rule = law(direction={after(300): oa.Slew("forward", 500, 1)})
    with pytest.warns(oa.AttitudeWarning, match="flies forward already") as later:
        oa.sample(by_rule, ORBIT, UTC)
    assert len(caught) == len(later) == 1


def test_in_a_slew_yaw_counts_from_the_new_direction():
    slewing, new = (
        oa.sample(a, ORBIT, after([299, 301, 550, 801]))
        for a in (KINDS["slew"](), law(direction="backward"))
    )
    assert slewing.direction.tolist() == ["forward", *["backward"] * 3]
    left = (np.degrees(slewing.yaw - new.yaw) + 1) % 360 - 1
    assert left == pytest.approx([0, 180, 90, 0], abs=0.01)
