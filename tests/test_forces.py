"""Surface forces, against a flat-plate sum written here."""

import numpy as np
import pytest
from org.hipparchus.analysis.differentiation import GradientField
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.linear import MatrixUtils
from org.orekit.bodies import AnalyticalSolarPositionProvider
from org.orekit.forces import BoxAndSolarArraySpacecraft
from org.orekit.forces.drag import DragForce
from org.orekit.forces.radiation import (
    IsotropicRadiationSingleCoefficient,
    KnockeRediffusedForceModel,
    SolarRadiationPressure,
)
from org.orekit.models.earth.atmosphere import SimpleExponentialAtmosphere
from org.orekit.propagation import SpacecraftState
from org.orekit.utils import DerivativeStateUtils
from support import (
    EARTH,
    EPOCH,
    GCRF,
    RADIUS,
    START,
    after,
    date,
    figure,
    numerical,
    orbit_through,
    s6_orbit,
    scipy_rotation,
    states,
    swot_orbit,
    xyz,
)

import orekit_attitudes as oa

SUN = AnalyticalSolarPositionProvider()
AIR = SimpleExponentialAtmosphere(EARTH, 1e-14, 9e5, 2e5)
SWOT = oa.spacecraft("swot")
# Mission, beta or direction, array angle.
CASES = [
    ("swot", beta * sign, tilt) for beta, tilt in [(3, 0), (15, 12), (40, 30)] for sign in (1, -1)
]
CASES += [("s6a", "forward", 0), ("s6a", "backward", 0)]


def normals(craft, tilt_deg, state):
    sin, cos = np.sin(np.radians(tilt_deg)), np.cos(np.radians(tilt_deg))
    body = [p.normal[2] * np.array([0, sin, cos]) if p.on_array else p.normal for p in craft.plates]
    return scipy_rotation(state).apply(body / np.linalg.norm(body, axis=1, keepdims=True))


def radiation_sum(craft, tilt, state, flux, band="visible"):
    toward_source, force = -flux / np.linalg.norm(flux), np.zeros(3)
    for plate, normal in zip(craft.plates, normals(craft, tilt, state), strict=True):
        specular, _, absorbed = getattr(plate, band)
        diffuse, cosine = 1 - specular - absorbed, max(normal @ toward_source, 0.0)
        push = (absorbed + diffuse) * toward_source + 2 * (specular * cosine + diffuse / 3) * normal
        force -= np.linalg.norm(flux) * plate.area * cosine * push
    return force / state.getMass()


def drag_sum(craft, tilt, state, density, wind):
    areas = [plate.area for plate in craft.plates]
    return (
        0.5
        * density
        * 2.2
        * (np.maximum(normals(craft, tilt, state) @ -wind, 0) @ areas)
        * wind
        / state.getMass()
    )


def set_up(mission, how, anomaly):
    if mission == "swot":
        provider, orbit = oa.SwotAttitude(), swot_orbit(how, anomaly)
    else:
        provider, orbit = oa.Sentinel6Attitude(direction=how), s6_orbit(anomaly)
    craft = oa.spacecraft(mission)
    state = SpacecraftState(orbit, provider.getAttitude(orbit, EPOCH, GCRF)).withMass(craft.mass)
    return craft, provider, state


def assert_force(force, state, provider, expected):
    field = GradientField.getField(6)
    field_state = DerivativeStateUtils.buildSpacecraftStateGradient(field, state, provider)
    in_field = force.acceleration(field_state, force.getParameters(field)).toVector3D()
    for acceleration in (force.acceleration(state, force.getParameters()), in_field):
        error = np.linalg.norm(xyz(acceleration) - expected) / np.linalg.norm(expected)
        assert figure("plates", error) < 1e-9


@pytest.mark.parametrize("anomaly", [-2.7, -1.2, -0.3])
@pytest.mark.parametrize(("mission", "how", "tilt"), CASES)
def test_accelerations_against_a_flat_plate_sum(mission, how, tilt, anomaly):
    craft, provider, state = set_up(mission, how, anomaly + (0 if mission == "swot" else 3.0))
    surfaces, position = craft.surface_model(provider), state.getPosition()
    from_sun = xyz(position) - xyz(SUN.getPosition(EPOCH, GCRF))
    flux = 4.56e-6 * 149597870000.0**2 * from_sun / np.linalg.norm(from_sun) ** 3
    wind = xyz(AIR.getVelocity(EPOCH, position, GCRF)) - xyz(state.getPVCoordinates().getVelocity())

    assert_force(
        SolarRadiationPressure(SUN, EARTH, surfaces),
        state,
        provider,
        radiation_sum(craft, tilt, state, flux),
    )
    density = AIR.getDensity(EPOCH, position, GCRF)
    assert_force(
        DragForce(AIR, surfaces), state, provider, drag_sum(craft, tilt, state, density, wind)
    )


@pytest.mark.parametrize("band", ["visible", "infrared"])
@pytest.mark.parametrize(("mission", "how", "tilt"), CASES[2:7:2])
def test_earth_radiation(mission, how, tilt, band):
    craft, provider, state = set_up(mission, how, -1.2)
    unit_area = IsotropicRadiationSingleCoefficient(craft.mass, 1.0)  # its acceleration is the flux
    probe, force = (
        KnockeRediffusedForceModel(SUN, each, RADIUS, np.radians(15.0))
        for each in (unit_area, craft.surface_model(provider, band=band))
    )
    flux = xyz(probe.acceleration(state, probe.getParameters()))
    assert_force(force, state, provider, radiation_sum(craft, tilt, state, flux, band))


def test_orekits_own_model_is_handed_over_when_nothing_moves():
    assert isinstance(
        oa.spacecraft("s6").surface_model(oa.Sentinel6Attitude()), BoxAndSolarArraySpacecraft
    )
    assert isinstance(
        SWOT.surface_model(oa.SwotAttitude(arrays_deg=12)), BoxAndSolarArraySpacecraft
    )


def test_arrays_follow_a_schedule():
    surfaces = SWOT.surface_model(oa.SwotAttitude(arrays_deg={after(10): 47.0}))
    flux, state = np.array([1e-6, 2e-6, 3e-6]), set_up("swot", 15, 0.0)[2]
    for seconds, tilt in [(9.0, 12), (10.0, 47), (0.0, 12)]:
        later = state.shiftedBy(seconds)
        acceleration = surfaces.radiationPressureAcceleration(later, Vector3D(*flux), [1.0])
        assert xyz(acceleration) == pytest.approx(
            radiation_sum(SWOT, tilt, later, flux), rel=1e-9, abs=0
        )


def propagator(orbit, provider):
    surfaces = SWOT.surface_model(provider)
    forces = SolarRadiationPressure(SUN, EARTH, surfaces), DragForce(AIR, surfaces)
    # Longer steps would measure the noise of Orekit's eclipse crossings: 2 mm in 4 h at 60 s.
    return numerical(orbit, provider, forces, 1e-8, max_step=10.0, mass=SWOT.mass), forces


@pytest.mark.parametrize(
    ("beta", "commands", "configurations"),
    [  # By rule alone the two events are days apart, so each comes by rule once.
        (
            6.1,
            oa.Schedule({after(9000): "backward"}),
            [("forward", 12), ("forward", 0), ("backward", 0)],
        ),
        (
            0.1,
            oa.Schedule(arrays_deg={after(9000): 30}),
            [("forward", 0), ("backward", 0), ("backward", 30)],
        ),
    ],
)
def test_crossing_a_move_and_a_flip_equals_splitting_there_by_hand(beta, commands, configurations):
    orbit, stop = swot_orbit(beta), after(21600)
    provider = oa.SwotAttitude(direction=commands)
    whole = propagator(orbit, provider)[0]
    events = oa.events(provider, propagator(orbit, provider)[0], stop=stop)
    assert sorted(event.kind for event in events) == ["arrays", "flip"]

    ends = events[0].utc, events[1].utc, stop
    for end, (direction, tilt) in zip(ends, configurations, strict=True):
        leg = propagator(orbit, oa.SwotAttitude("science", direction, arrays_deg=tilt))[0]
        orbit = leg.propagate(date(end)).getOrbit()
    frozen = propagator(swot_orbit(beta), oa.SwotAttitude("science", "forward", arrays_deg=12))[0]
    distance = whole.propagate(date(stop)).getPosition().distance(orbit.getPosition())
    assert figure("split", distance) < 1e-3
    assert frozen.propagate(date(stop)).getPosition().distance(orbit.getPosition()) > 0.01


@pytest.mark.parametrize("beta", [0.1, 6.1, 15], ids=["flip", "array move", "commands"])
def test_state_transition_matrix_and_factors_against_finite_differences(beta):
    commands = oa.Schedule({after(1500): "backward"}, {after(3000): 30})
    provider = oa.SwotAttitude(direction=commands if beta == 15 else "auto")
    initial, end = states(swot_orbit(beta), [START])[:2, 0].ravel(), date(after(4800))
    assert oa.events(provider, numerical(swot_orbit(beta)), stop=end)

    def final(shift):
        start = initial + shift[:6]
        shifted, forces = propagator(orbit_through(start[:3], start[3:]), provider)
        for force, change in zip(forces, shift[6:], strict=True):
            force.getParametersDrivers().get(0).setValue(1.0 + change)
        pv = shifted.propagate(end).getPVCoordinates()
        return np.append(xyz(pv.getPosition()), 1e3 * xyz(pv.getVelocity()))

    def harvested(size):
        nominal, forces = propagator(orbit_through(initial[:3], initial[3:]), provider)
        for force in forces:
            (driver,) = force.getParametersDrivers()
            driver.setSelected(True)
        identity = MatrixUtils.createRealIdentityMatrix(size)
        harvester = nominal.setupMatricesComputation("stm", identity, None)
        state = nominal.propagate(end)
        assert len(harvester.getJacobiansColumnsNames()) == 2  # drag, then radiation
        factors = np.array(harvester.getParametersJacobian(state).getData())[:6, ::-1]
        matrix = np.array(harvester.getStateTransitionMatrix(state).getData())[:6, :6]
        return np.hstack([matrix, factors]) * np.repeat([1.0, 1e3], 3)[:, None]

    steps = np.diag([100.0] * 3 + [0.1] * 3 + [0.9] * 2)
    expected = np.transpose([(final(step) - final(-step)) / (2 * step.sum()) for step in steps])
    for size in (6, 7):  # Orekit's estimators use 7, which differentiates the detectors
        error = np.linalg.norm(harvested(size) - expected, axis=0) / np.linalg.norm(
            expected, axis=0
        )
        assert figure("matrix", error[:6].max()) < 1e-6 and error[6:].max() < 1e-3
