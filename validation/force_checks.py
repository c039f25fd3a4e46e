"""Surface forces against a flat-plate sum written here, and propagation across their jumps."""

import erfa
import numpy as np
from org.hipparchus.analysis.differentiation import GradientField
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.linear import MatrixUtils
from org.orekit.bodies import AnalyticalSolarPositionProvider
from org.orekit.forces.drag import DragForce
from org.orekit.forces.radiation import (
    IsotropicRadiationSingleCoefficient,
    KnockeRediffusedForceModel,
    SolarRadiationPressure,
)
from org.orekit.models.earth.atmosphere import SimpleExponentialAtmosphere
from org.orekit.propagation import SpacecraftState
from org.orekit.time import AbsoluteDate
from org.orekit.utils import DerivativeStateUtils
from support import (
    EARTH,
    EPOCH,
    GCRF,
    RADIUS,
    START,
    StepEnds,
    after,
    date,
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
PLATE_CASES = [(*case, anomaly) for case in CASES for anomaly in (-2.7, -1.2, -0.3)]
SPLIT_CASES = [  # By rule alone the two events are days apart, so each comes by rule once.
    (
        6.1,
        oa.Schedule({after(4500): "backward"}),
        [("forward", 12), ("forward", 0), ("backward", 0)],
    ),
    (
        0.1,
        oa.Schedule(arrays_deg={after(4500): 30}),
        [("forward", 0), ("backward", 0), ("backward", 30)],
    ),
]
TRACKING_CASES = [("s3a", 0, False), ("s3a", 5, True), ("s3b", 2, False), ("s3b", 7, True)]
MATRIX_BETAS = [0.1, 6.1, 15]


def tracking_normal(state, cant_deg=24.0):
    """Of Sentinel-3's cells in body axes: toward the Sun about y, and canted toward +y."""
    days = state.getDate().durationFrom(AbsoluteDate.J2000_EPOCH) / 86400
    sun = -erfa.epv00(2451545.0, days)[0]["p"]
    x, _, z = scipy_rotation(state.getAttitude().withReferenceFrame(GCRF)).inv().apply(sun)
    sin, cos = np.sin(np.radians(cant_deg)), np.cos(np.radians(cant_deg))
    return np.array([cos * x / np.hypot(x, z), sin, cos * z / np.hypot(x, z)])


def normals(craft, tilt_deg, state):
    """`tilt_deg` is None for an array that follows the Sun."""
    sin, cos = np.sin(np.radians(tilt_deg or 0)), np.cos(np.radians(tilt_deg or 0))
    back = -tracking_normal(state) if tilt_deg is None else np.array([0, sin, cos])
    body = [p.normal[2] * back if p.on_array else p.normal for p in craft.plates]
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


def force_error(force, state, provider, expected):
    """Relative, in double and in Field."""
    field = GradientField.getField(6)
    field_state = DerivativeStateUtils.buildSpacecraftStateGradient(field, state, provider)
    in_field = force.acceleration(field_state, force.getParameters(field)).toVector3D()
    found = xyz(force.acceleration(state, force.getParameters())), xyz(in_field)
    return np.linalg.norm(found - expected, axis=1).max() / np.linalg.norm(expected)


def plate_error(mission, how, tilt, anomaly):
    craft, provider, state = set_up(mission, how, anomaly + (0 if mission == "swot" else 3.0))
    return sun_and_air_error(craft, craft.surface_model(provider), tilt, state, provider)


def tracking_error(mission, hours, precomputed):
    """At a whole hour of TAI, where our Sun is ERFA's own and not interpolated."""
    craft, orbit = oa.spacecraft(mission), oa.nominal_orbit(mission)
    when = date(after(3600 * hours - 37))
    arrays = oa.precompute(mission, orbit, start=when, stop=when) if precomputed else None
    provider = arrays.provider if arrays else oa.GeodeticPointingAttitude(mission)
    pv = orbit.propagator().getPVCoordinates(when, GCRF)
    place = orbit_through(xyz(pv.getPosition()), xyz(pv.getVelocity()), when)
    state = SpacecraftState(place, provider.getAttitude(place, when, GCRF)).withMass(craft.mass)
    surfaces, flux = craft.surface_model(arrays), np.array([1e-6, -2e-6, 3e-6]) * (-1) ** hours
    any_light = xyz(surfaces.radiationPressureAcceleration(state, Vector3D(*flux), [1.0]))
    expected = radiation_sum(craft, None, state, flux)
    error = np.linalg.norm(any_light - expected) / np.linalg.norm(expected)
    return max(error, sun_and_air_error(craft, surfaces, None, state, provider))


def sun_and_air_error(craft, surfaces, tilt, state, provider):
    position, when = state.getPosition(), state.getDate()
    from_sun = xyz(position) - xyz(SUN.getPosition(when, GCRF))
    flux = 4.56e-6 * 149597870000.0**2 * from_sun / np.linalg.norm(from_sun) ** 3
    wind = xyz(AIR.getVelocity(when, position, GCRF)) - xyz(state.getPVCoordinates().getVelocity())
    light = radiation_sum(craft, tilt, state, flux)
    drag = drag_sum(craft, tilt, state, AIR.getDensity(when, position, GCRF), wind)
    return max(
        force_error(SolarRadiationPressure(SUN, EARTH, surfaces), state, provider, light),
        force_error(DragForce(AIR, surfaces), state, provider, drag),
    )


def earth_radiation_error(mission, how, tilt, band):
    craft, provider, state = set_up(mission, how, -1.2)
    unit_area = IsotropicRadiationSingleCoefficient(craft.mass, 1.0)  # its acceleration is the flux
    probe, force = (
        KnockeRediffusedForceModel(SUN, each, RADIUS, np.radians(15.0))
        for each in (unit_area, craft.surface_model(provider, band=band))
    )
    flux = xyz(probe.acceleration(state, probe.getParameters()))
    return force_error(force, state, provider, radiation_sum(craft, tilt, state, flux, band))


def propagator(orbit, provider):
    surfaces = SWOT.surface_model(provider)
    forces = SolarRadiationPressure(SUN, EARTH, surfaces), DragForce(AIR, surfaces)
    # Longer steps would measure the noise of Orekit's eclipse crossings: 2 mm in 4 h at 60 s.
    return numerical(orbit, provider, forces, 1e-8, max_step=10.0, mass=SWOT.mass), forces


def split_distances(beta, commands, configurations):
    """From a run split by hand at its events: one run through them, and one that ignores them."""
    orbit, stop = swot_orbit(beta), after(10800)
    provider = oa.SwotAttitude(direction=commands)
    whole = propagator(orbit, provider)[0]
    events = oa.events(provider, propagator(orbit, provider)[0], stop=stop)
    assert sorted(event.kind for event in events) == ["arrays", "flip"]

    ends = events[0].utc, events[1].utc, stop
    for end, (direction, tilt) in zip(ends, configurations, strict=True):
        leg = propagator(orbit, oa.SwotAttitude("science", direction, arrays_deg=tilt))[0]
        orbit = leg.propagate(date(end)).getOrbit()
    frozen = propagator(swot_orbit(beta), oa.SwotAttitude("science", "forward", arrays_deg=12))[0]
    return [
        each.propagate(date(stop)).getPosition().distance(orbit.getPosition())
        for each in (whole, frozen)
    ]


def matrix_errors(beta):
    """Relative, by column: of the state transition matrix, and of the two factors' Jacobian."""
    commands = oa.Schedule({after(500): "backward"}, {after(1200): 30})
    provider = oa.SwotAttitude(direction=commands if beta == 15 else "auto")
    orbit = swot_orbit(beta, anomaly=2.0)  # it leaves the Earth's shadow after about 700 s
    initial, end = states(orbit, [START])[:2, 0].ravel(), date(after(2400))
    assert oa.events(provider, numerical(orbit), stop=end)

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
    # Orekit's estimators use size 7, which differentiates the detectors.
    error = np.max([np.linalg.norm(harvested(size) - expected, axis=0) for size in (6, 7)], axis=0)
    error /= np.linalg.norm(expected, axis=0)
    return error[:6].max(), error[6:].max()


def short_command_errors(lasts=8.0):
    """What detectors are for: the share of a short command's effect that a run gets wrong.

    With them, and without. The command falls between two evaluations of an undisturbed step.
    """
    orbit, stop, law = (
        swot_orbit(40, -1.2),
        date(after(1800)),
        oa.SwotAttitude("science", "forward", arrays_deg=0),
    )

    def run(provider, arrays, start=orbit, end=stop, ends=None):
        force = SolarRadiationPressure(SUN, EARTH, SWOT.surface_model(arrays))
        propagator = numerical(start, provider, [force], accuracy=1e-9, mass=SWOT.mass)
        if ends:
            propagator.getMultiplexer().add(ends)
        return propagator.propagate(end).getOrbit()

    undisturbed = run(law, law, ends=(ends := StepEnds()))
    first, last = after(ends.seconds[10] + 0.345 * np.diff(ends.seconds)[10] + np.array([0, lasts]))
    commanded = oa.SwotAttitude("science", "forward", arrays_deg={after(-1): 0, first: 90, last: 0})
    turned = oa.SwotAttitude("science", "forward", arrays_deg=90)
    by_hand = run(law, law, run(law, turned, run(law, law, end=date(first)), date(last)))
    effect = by_hand.getPosition().distance(undisturbed.getPosition())
    runs = run(commanded, commanded), run(law, commanded)  # `law` has no detectors
    return [each.getPosition().distance(by_hand.getPosition()) / effect for each in runs]
