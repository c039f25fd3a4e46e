"""Orbits, propagators and conversions for checks and tests, made of Orekit and SciPy alone."""

import csv
import math
import sys
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from jpype import JImplements, JOverride
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.ode.nonstiff import DormandPrince853Integrator
from org.orekit.attitudes import FrameAlignedProvider
from org.orekit.bodies import OneAxisEllipsoid
from org.orekit.forces.gravity import J2OnlyPerturbation
from org.orekit.forces.maneuvers import ImpulseManeuver
from org.orekit.frames import FramesFactory
from org.orekit.orbits import CartesianOrbit, KeplerianOrbit, OrbitType, PositionAngleType
from org.orekit.propagation import SpacecraftState, ToleranceProvider
from org.orekit.propagation.events import DateDetector
from org.orekit.propagation.numerical import NumericalPropagator
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from org.orekit.utils import Constants, IERSConventions, PVCoordinates
from scipy.spatial.transform import Rotation

import orekit_attitudes as oa

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests/data/cases"
MU, RADIUS = Constants.WGS84_EARTH_MU, Constants.WGS84_EARTH_EQUATORIAL_RADIUS
J2 = -Constants.EGM96_EARTH_C20
UTC = TimeScalesFactory.getUTC()
GCRF = FramesFactory.getGCRF()
FRAMES = {
    "GCRF": GCRF,
    "EME2000": FramesFactory.getEME2000(),
    "TOD": FramesFactory.getTOD(IERSConventions.IERS_2010, True),
    "TEME": FramesFactory.getTEME(),
    "ITRF": FramesFactory.getITRF(IERSConventions.IERS_2010, False),
}
ITRF = FRAMES["ITRF"]
EARTH = OneAxisEllipsoid(RADIUS, Constants.WGS84_EARTH_FLATTENING, ITRF)
START = np.datetime64("2024-03-20T03:00:00", "ns")


def date(utc):
    return AbsoluteDate(str(utc), UTC)


def after(seconds):
    return START + (np.asarray(seconds) * 1e9).round().astype("timedelta64[ns]")


EPOCH = date(START)


def s6_orbit(anomaly=0.7, epoch=EPOCH):
    elements = 7714431.0, 1e-4, math.radians(66.04), 1.1, 2.2, anomaly
    return KeplerianOrbit(*elements, PositionAngleType.TRUE, GCRF, epoch, MU)


def swot_orbit(beta_deg=15.0, anomaly=0.7):
    """With about this beta, falling by 3 deg a day: at EPOCH the Sun is at the equinox."""
    inclination = math.radians(77.6)
    node = math.asin(math.sin(math.radians(beta_deg)) / math.sin(inclination)) - 0.0059
    elements = 7268718.9, 0.00105, inclination, 1.5, node, anomaly
    return KeplerianOrbit(*elements, PositionAngleType.TRUE, GCRF, EPOCH, MU)


def orbit_through(position, velocity, when=EPOCH, frame=GCRF):
    pv = PVCoordinates(Vector3D(*map(float, position)), Vector3D(*map(float, velocity)))
    return CartesianOrbit(pv, frame, when, MU)


def burn(seconds, metres_per_second, frame=GCRF):
    """An impulse along the axes of `frame`."""
    trigger, change = DateDetector(date(after(seconds))), Vector3D(*map(float, metres_per_second))
    return ImpulseManeuver(trigger, FrameAlignedProvider(frame), change, 300.0)


def numerical(orbit, provider=None, forces=(), accuracy=1e-6, max_step=60.0, mass=2000.0):
    """Under J2 and `forces`."""
    orbit = CartesianOrbit(orbit)
    tolerances = ToleranceProvider.getDefaultToleranceProvider(accuracy).getTolerances(
        orbit, OrbitType.CARTESIAN
    )
    propagator = NumericalPropagator(DormandPrince853Integrator(1e-6, max_step, *tolerances))
    propagator.setOrbitType(OrbitType.CARTESIAN)
    state = SpacecraftState(orbit).withMass(mass)
    if provider is not None:
        propagator.setAttitudeProvider(provider)
        state = state.withAttitude(provider.getAttitude(orbit, orbit.getDate(), orbit.getFrame()))
    propagator.setInitialState(state)
    for force in (J2OnlyPerturbation(MU, RADIUS, J2, FRAMES["TOD"]), *forces):
        propagator.addForceModel(force)
    return propagator


def ephemeris(propagator, seconds):
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(propagator.getInitialState().getDate().shiftedBy(float(seconds)))
    return generator.getGeneratedEphemeris()


def xyz(vector):
    return np.array([vector.getX(), vector.getY(), vector.getZ()])


def wxyz(rotation):
    return np.array([rotation.getQ0(), rotation.getQ1(), rotation.getQ2(), rotation.getQ3()])


def scipy_rotation(value):
    """Body to reference, from quaternions, or an Orekit rotation, attitude or state."""
    if isinstance(value, Rotation):
        return value
    for getter in ("getAttitude", "getRotation"):
        if hasattr(value, getter):
            value = getattr(value, getter)()
    if hasattr(value, "getQ0"):
        value = wxyz(value)
    return Rotation.from_quat(np.array(value), scalar_first=True)


def angle(a, b):
    """The largest angle between two attitudes, or two lists of them."""
    return np.max((scipy_rotation(a).inv() * scipy_rotation(b)).magnitude())


def turn(a, b):
    """The rotation vector from attitude `a` to `b`, in body axes."""
    return (scipy_rotation(a).inv() * scipy_rotation(b)).as_rotvec()


def states(source, utc, frame=GCRF):
    """Position, velocity and acceleration, (3, n, 3)."""
    pvs = [source.getPVCoordinates(date(when), frame) for when in utc]
    rows = [[xyz(p.getPosition()), xyz(p.getVelocity()), xyz(p.getAcceleration())] for p in pvs]
    return np.transpose(rows, (1, 0, 2))


def read_rows(path):
    with open(path) as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def column(rows, *names):
    return np.array([[float(row[name]) for name in names] for row in rows]).squeeze()


def quaternions(rows):
    return column(rows, "q0", "q1", "q2", "q3")


def assert_follows_the_law(state, mission, tolerance=1e-9):
    """A propagated state's attitude against the array path, which the reference files hold."""
    pv = state.getPVCoordinates(GCRF)
    expected = oa.attitude(mission, state.getDate(), xyz(pv.getPosition()), xyz(pv.getVelocity()))
    assert angle(state.getAttitude().withReferenceFrame(GCRF), expected.quaternion[0]) < tolerance


@JImplements("org.orekit.propagation.sampling.OrekitStepHandler")
class StepEnds:
    def __init__(self):
        self.seconds = []

    @JOverride
    def handleStep(self, step):
        self.seconds.append(step.getCurrentState().getDate().durationFrom(EPOCH))


@contextmanager
def python_calls():
    """Counts, by name, the functions that Java calls in the block."""
    calls, caller = Counter(), sys._getframe(2)  # noqa: SLF001

    def count(frame, event, _):
        # A garbage collection may fall into any callback, and runs finalizers of any module.
        ours = "orekit_attitudes" in frame.f_globals.get("__name__", "")
        if event == "call" and frame.f_back is caller and ours:
            calls[frame.f_code.co_name] += 1

    sys.setprofile(count)
    try:
        yield calls
    finally:
        sys.setprofile(None)


def largest(check, cases):
    """Of each figure that `check` returns, over its cases."""
    return np.max([check(*case) for case in cases], axis=0)
