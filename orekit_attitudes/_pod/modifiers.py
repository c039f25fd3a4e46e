"""Measurement modifiers from the centre of mass to a point on the body.

The one place that calls Orekit's measurement classes. Like Orekit's own antenna modifiers, these
leave the partial derivatives alone: a lever arm changes them by about arm / range.
"""

import math
from collections.abc import Callable
from typing import Any

from .._core.algebra import Vector
from .._core.errors import warn
from .._jvm import java
from .._jvm.bridge import implements, override

_ASKEW = math.radians(45.0)
_ASKEW_AND_STILL = math.radians(2.0)
_STILL = 1e-5  # rad/s; a low orbit turns a hundred times faster

_Correction = Callable[[Any], float]


def range_modifier(arm: Vector, nadir: Vector) -> Any:
    pattern = java.FrequencyPattern(java.Vector3D(*arm), None)
    orekit = java.PhaseCentersRangeModifier(java.FrequencyPattern.ZERO_CORRECTION, pattern)

    def correction(estimated: Any) -> float:
        if estimated.getObservedMeasurement().isTwoWay():
            return orekit.twoWayDistanceModification(estimated)
        return orekit.oneWayDistanceModification(estimated)

    return _LeverArm(java.Range, correction, nadir)


def range_rate_modifier(arm: Vector, nadir: Vector) -> Any:
    lever_arm = java.Vector3D(*arm)

    def correction(estimated: Any) -> float:
        # The signal's path: (station,) satellite, station.
        *uplink, satellite, downlink = estimated.getParticipants()
        attitude = estimated.getStates()[0].getAttitude()
        attitude = attitude.shiftedBy(satellite.durationFrom(attitude))
        rotation = attitude.getRotation()
        offset = rotation.applyInverseTo(lever_arm)
        motion = rotation.applyInverseTo(java.Vector3D.crossProduct(attitude.getSpin(), lever_arm))
        legs = []
        for station in (*uplink, downlink):
            position = satellite.getPosition().subtract(station.getPosition())
            velocity = satellite.getVelocity().subtract(station.getVelocity())
            at_point = _range_rate(position.add(offset), velocity.add(motion))
            legs.append(at_point - _range_rate(position, velocity))
        return sum(legs) / len(legs)

    return _LeverArm(java.RangeRate, correction, nadir)


def _range_rate(position: Any, velocity: Any) -> float:
    return java.Vector3D.dotProduct(position, velocity) / position.getNorm()


def gnss_modifier(
    arm: Vector, nadir: Vector, emitter_offset: Vector, emitter_attitude: Any, phase: bool
) -> Any:
    if emitter_attitude is None:
        if any(emitter_offset):
            raise ValueError("emitter_offset needs emitter_attitude, the GNSS satellite's provider")
        emitter_attitude = java.FrameAlignedProvider(java.Frame.getRoot())
    orekit = java.OnBoardAntennaOneWayGNSSRangeModifier(
        java.Vector3D(*arm), java.Vector3D(*emitter_offset), emitter_attitude
    )

    def correction(estimated: Any) -> float:
        unit = estimated.getObservedMeasurement().getWavelength() if phase else 1.0
        return orekit.oneWayDistanceModification(estimated) / unit

    return _LeverArm(java.OneWayGNSSPhase if phase else java.OneWayGNSSRange, correction, nadir)


@implements("org.orekit.estimation.measurements.EstimationModifier")
class _LeverArm:
    def __init__(self, kind: Any, correction: _Correction, nadir: Vector) -> None:
        self._kind, self._correction = kind, correction
        self._nadir = java.Vector3D(*nadir)
        self._has_warned = False

    @override
    def getEffectName(self) -> str:
        return "lever arm"

    @override
    def getParametersDrivers(self) -> Any:
        return java.ArrayList()

    @override
    def modifyWithoutDerivatives(self, estimated: Any) -> None:
        if not isinstance(measurement := estimated.getObservedMeasurement(), self._kind):
            raise TypeError(
                f"this modifier is for {self._kind.class_.getSimpleName()} measurements, "
                f"not for {measurement.getMeasurementType()}"
            )
        if not self._has_warned:
            self._check_attitude(estimated.getStates()[0])
        value = estimated.getEstimatedValue()[0] + self._correction(estimated)
        estimated.modifyEstimatedValue(self, value)

    @override
    def modify(self, estimated: Any) -> None:
        self.modifyWithoutDerivatives(estimated)

    def _check_attitude(self, state: Any) -> None:
        attitude = state.getAttitude()
        up = attitude.getRotation().applyTo(state.getPosition())
        askew = math.pi - java.Vector3D.angle(up, self._nadir)
        if askew > _ASKEW or (askew > _ASKEW_AND_STILL and attitude.getSpin().getNorm() < _STILL):
            self._has_warned = True
            warn(
                f"the state at {state.getDate()} has no Earth-pointing attitude, so the lever arm "
                "points the wrong way. Orekit's default attitude is inertial: call "
                "setAttitudeProvider(provider) on the propagator builder or the propagator"
            )
