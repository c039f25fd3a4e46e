"""What the tests of `pod` share."""

import numpy as np
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import LofOffset
from org.orekit.estimation.measurements import ObservableSatellite, Position
from org.orekit.forces.empirical import ParametricAcceleration, PolynomialAccelerationModel
from org.orekit.frames import LOFType
from support import EPOCH, GCRF, xyz

from orekit_attitudes import pod

POINT = "doris_2ghz"


def error(orbit, truth, **options):
    return pod.difference(orbit, truth, **options).largest.max()


def positions(truth, seconds, step, sigma, blunders=None, noise=True):
    random, orbit, made = np.random.default_rng(1), truth.propagator(), []
    for i, when in enumerate(EPOCH.shiftedBy(float(t)) for t in range(0, seconds + 1, step)):
        place = xyz(orbit.getPosition(when, GCRF)) + noise * random.normal(0, sigma, 3)
        place += (blunders or {}).get(i, 0.0)
        made.append(Position(when, Vector3D(*place), sigma, 1.0, ObservableSatellite(0)))
    return made


def push(value, selected=False):
    """A constant acceleration along the track, and its driver."""
    model = PolynomialAccelerationModel("push", EPOCH, 0)
    driver = model.getParametersDrivers().get(0)
    driver.setValue(value)
    driver.setSelected(selected)
    return ParametricAcceleration(Vector3D.PLUS_J, LofOffset(GCRF, LOFType.QSW), model), driver
