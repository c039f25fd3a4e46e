"""The derivatives of the Field overloads against finite differences."""

from itertools import product

import numpy as np
from org.hipparchus.analysis.differentiation import (
    DSFactory,
    Gradient,
    UnivariateDerivative1,
    UnivariateDerivative2,
)
from org.hipparchus.geometry.euclidean.threed import FieldVector3D
from org.hipparchus.util import Binary64
from org.orekit.orbits import FieldCartesianOrbit
from org.orekit.time import FieldAbsoluteDate
from org.orekit.utils import FieldPVCoordinates
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    MU,
    START,
    orbit_through,
    states,
    swot_orbit,
)

import orekit_attitudes as oa

STATE = states(swot_orbit(-15.0), [START])[:2, 0].ravel() + np.array([0, 0, 0, 30.0, 20.0, 10.0])
STEPS = np.array([100.0] * 3 + [0.1] * 3)
FACTORY = DSFactory(6, 2)
VARIABLES = {
    "Gradient": lambda i, x: Gradient.variable(6, i, x),
    "UnivariateDerivative1": lambda i, x: UnivariateDerivative1(x, float(i == 4)),
    "UnivariateDerivative2": lambda i, x: UnivariateDerivative2(x, float(i == 4), 0.0),
    "DerivativeStructure": FACTORY.variable,
    "Binary64": lambda i, x: Binary64(x),
}
DERIVATIVE_CASES = list(product(list(VARIABLES)[:4], ["GCRF", "ITRF"]))
LAW = oa.PointingLaw.from_degrees(11, -17, 23, 3, 5, -7)


def field_orbit(kind):
    values = [VARIABLES[kind](i, x) for i, x in enumerate(STATE.tolist())]
    pv = FieldPVCoordinates(FieldVector3D(*values[:3]), FieldVector3D(*values[3:]))
    when = FieldAbsoluteDate(values[0].getField(), EPOCH)
    return FieldCartesianOrbit(pv, GCRF, when, values[0].newInstance(MU))


def rotation_numbers(rotation):
    return [rotation.getQ0(), rotation.getQ1(), rotation.getQ2(), rotation.getQ3()]


def numbers(attitude):
    vectors = attitude.getSpin(), attitude.getRotationAcceleration()
    return rotation_numbers(attitude.getRotation()) + [c for v in vectors for c in v.toArray()]


def aligned(values, reference):
    """Doubles, with the quaternion on the side of a Field result."""
    values = np.array(values)
    values[:4] *= np.sign(values[:4] @ [each.getReal() for each in reference[:4]])
    return values


def slope(element, i):
    if isinstance(element, Gradient):
        return element.getPartialDerivative(i)
    if hasattr(element, "getFirstDerivative"):
        return element.getFirstDerivative()
    return element.getPartialDerivative(*np.eye(6, dtype=int)[i].tolist())


def derivative_error(kind, frame):
    errors = []
    provider = oa.GeodeticPointingAttitude(LAW, direction="backward")
    orbit, frame = field_orbit(kind), FRAMES[frame]
    full = numbers(provider.getAttitude(orbit, orbit.getDate(), frame))
    alone = rotation_numbers(provider.getAttitudeRotation(orbit, orbit.getDate(), frame))
    scale = np.array([1.0] * 4 + [1e-3] * 3 + [1e-6] * 3)
    for i in [4] if kind.startswith("Univariate") else range(6):
        ends = [STATE + sign * STEPS[i] * np.eye(6)[i] for sign in (-1, 1)]
        ends = [
            numbers(provider.getAttitude(orbit_through(s[:3], s[3:]), EPOCH, frame)) for s in ends
        ]
        for result in (full, alone):
            change = (aligned(ends[1], result) - aligned(ends[0], result)) / 2
            predicted = np.array([slope(element, i) for element in result]) * STEPS[i]
            error = (predicted - change[: len(result)]) / scale[: len(result)]
            assert np.abs(change[:4]).max() > 1e-7
            errors.append(np.abs(error).max())
    return max(errors)
