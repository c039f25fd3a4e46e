"""Measurement modifiers from the centre of mass to a point on the body.

The one place that calls Orekit's measurement classes. Like Orekit's own antenna modifiers, these
leave the derivatives in the state alone: a lever arm changes them by about arm / range.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from .._attitudes.kinds.outside import name_of
from .._core.algebra import Vector, cross
from .._core.errors import warn
from .._core.pointing import Axes, mount
from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.timescales import origin
from .._providers.resolving import model_of
from .mass_history import MassHistory, Offsets
from .wind_up import Link, WindUp

_ASKEW = math.radians(45.0)
_ASKEW_AND_STILL = math.radians(2.0)
_STILL = 1e-5  # rad/s; a low orbit turns a hundred times faster
_OFFSET_SCALE = 2.0**-6  # m


class Antenna(NamedTuple):
    """A point on the body, and how a modifier treats it."""

    name: str
    arm: Vector
    body: Axes
    provider: Any  # of the attitude; None takes the state's
    offsets: Sequence[Any]  # three parameter drivers, or none
    axes: tuple[Vector, Vector] | None  # boresight and zero of azimuth
    pattern: Any  # an Orekit `FrequencyPattern` in those axes, or None
    history: MassHistory | None  # by which the centre of mass moves from where `arm` starts

    @property
    def body_to_own(self) -> Any:
        """Orekit counts a pattern's polar angle from +z, and its azimuth from +x toward +y."""
        vector = java.Vector3D
        assert self.axes
        return java.Rotation(*(vector(*each) for each in self.axes), vector.PLUS_K, vector.PLUS_I)


class _Model(NamedTuple):
    """For one kind of measurement. Both functions take the estimate and the arm."""

    kind: Any
    correction: Callable[[Any, Any], float]
    gradient: Callable[[Any, Any], Any]  # of the correction in the arm, in body axes


_Legs: TypeAlias = tuple[list[tuple[Any, Any]], Any]


def offset_drivers(name: str) -> list[Any]:
    limits = -math.inf, math.inf
    drivers = [
        java.ParameterDriver(f"{name} offset {a}", 0.0, _OFFSET_SCALE, *limits) for a in "xyz"
    ]
    for driver in drivers:
        driver.setSelected(True)
    return drivers


def range_modifier(antenna: Antenna) -> Any:
    def correction(estimated: Any, arm: Any) -> float:
        patterns = java.FrequencyPattern.ZERO_CORRECTION, java.FrequencyPattern(arm, None)
        orekit = java.PhaseCentersRangeModifier(*patterns)
        if estimated.getObservedMeasurement().isTwoWay():
            return orekit.twoWayDistanceModification(estimated)
        return orekit.oneWayDistanceModification(estimated)

    def gradient(estimated: Any, arm: Any) -> Any:
        legs, _ = _ground_legs(estimated)
        return _mean([position.add(arm).normalize() for position, _ in legs])

    def varied(estimated: Any, arm: Any) -> float:
        return correction(estimated, arm) + variation(_ground_legs(estimated), arm)

    if antenna.pattern is None:
        return _LeverArm(_Model(java.Range, correction, gradient), antenna)
    variation = _variation_of(antenna)
    return _LeverArm(_Model(java.Range, varied, gradient), antenna)


def range_rate_modifier(antenna: Antenna) -> Any:
    def correction(estimated: Any, arm: Any) -> float:
        legs, spin = _ground_legs(estimated)
        motion = spin.crossProduct(arm)
        changes = [_rate(p.add(arm), v.add(motion)) - _rate(p, v) for p, v in legs]
        return sum(changes) / len(changes)

    def gradient(estimated: Any, arm: Any) -> Any:
        legs, spin = _ground_legs(estimated)
        slopes = []
        for centre, speed in legs:
            position, velocity = centre.add(arm), speed.add(spin.crossProduct(arm))
            sight = position.normalize()
            across = velocity.subtract(_rate(position, velocity), sight)
            slopes.append(sight.crossProduct(spin).add(1.0 / position.getNorm(), across))
        return _mean(slopes)

    return _LeverArm(_Model(java.RangeRate, correction, gradient), antenna)


def gnss_modifier(
    antenna: Antenna, emitter_offset: Vector, emitter_attitude: Any, phase: bool, wind_up: bool
) -> Any:
    if emitter_attitude is None:
        if wind_up:
            raise ValueError("wind_up needs emitter_attitude, the GNSS satellite's provider")
        if any(emitter_offset):
            raise ValueError("emitter_offset needs emitter_attitude, the GNSS satellite's provider")
        emitter_attitude = java.FrameAlignedProvider(java.Frame.getRoot())
    emitter = java.Vector3D(*emitter_offset), emitter_attitude
    variation, turns = None if antenna.pattern is None else _variation_of(antenna), None
    if wind_up and antenna.axes:
        dipoles = antenna.axes[1], cross(*antenna.axes)  # right-handed about the boresight
        receiver = None if antenna.provider is None else model_of(antenna.provider)
        turns = WindUp(dipoles, antenna.body, receiver, model_of(emitter_attitude))

    def per_metre(estimated: Any) -> float:
        return 1.0 / estimated.getObservedMeasurement().getWavelength() if phase else 1.0

    def correction(estimated: Any, arm: Any) -> float:
        orekit = java.OnBoardAntennaOneWayGNSSRangeModifier(arm, *emitter)
        metres = orekit.oneWayDistanceModification(estimated)
        if variation:
            metres += variation(_gnss_legs(estimated), arm)
        return metres * per_metre(estimated) + (turns.cycles(*_link(estimated)) if turns else 0.0)

    def gradient(estimated: Any, arm: Any) -> Any:
        ((position, _),), _ = _gnss_legs(estimated)
        return position.add(arm).normalize().scalarMultiply(per_metre(estimated))

    kind = java.OneWayGNSSPhase if phase else java.OneWayGNSSRange
    return _LeverArm(
        _Model(kind, correction, gradient), antenna, *(["with wind-up"] if turns else [])
    )


def _variation_of(antenna: Antenna) -> Callable[[_Legs, Any], float]:
    """The pattern's variation in metres, as the mean over the legs. Its offset is in the arm."""
    to_own, toward = antenna.body_to_own.applyTo, antenna.pattern.getPhaseCenterVariation

    def variation(legs: _Legs, arm: Any) -> float:
        each = [toward(to_own(position.add(arm).negate())) for position, _ in legs[0]]
        return sum(each) / len(each)

    return variation


def _link(estimated: Any) -> tuple[tuple[str, str], Link]:
    emitter, receiver = estimated.getParticipants()
    state, ambiguity = (
        estimated.getStates()[0],
        estimated.getObservedMeasurement().getAmbiguityDriver(),
    )
    attitude = state.getAttitude().shiftedBy(receiver.durationFrom(state))
    names = str(ambiguity.getEmitter()), str(ambiguity.getReceiver())
    return names, Link(emitter, receiver, state.getFrame(), attitude)


def _gnss_legs(estimated: Any) -> _Legs:
    remote, satellite = estimated.getParticipants()
    return _legs(estimated, satellite, [remote])


def _ground_legs(estimated: Any) -> _Legs:
    *uplink, satellite, downlink = estimated.getParticipants()  # along the signal's path
    return _legs(estimated, satellite, [*uplink, downlink])


def _legs(estimated: Any, satellite: Any, others: list[Any]) -> _Legs:
    """In body axes: the satellite's position and velocity from each other end, and its spin."""
    attitude = estimated.getStates()[0].getAttitude()
    attitude = attitude.shiftedBy(satellite.durationFrom(attitude))
    to_body = attitude.getRotation().applyTo
    position, velocity = satellite.getPosition(), satellite.getVelocity()
    legs = [
        (
            to_body(position.subtract(end.getPosition())),
            to_body(velocity.subtract(end.getVelocity())),
        )
        for end in others
    ]
    return legs, attitude.getSpin()


def _rate(position: Any, velocity: Any) -> float:
    return java.Vector3D.dotProduct(position, velocity) / position.getNorm()


def _mean(vectors: list[Any]) -> Any:
    """Of one leg or two."""
    return java.Vector3D(0.5, vectors[0], 0.5, vectors[-1])


@implements("org.orekit.estimation.measurements.EstimationModifier")
class _LeverArm:
    def __init__(self, model: _Model, antenna: Antenna, *options: str) -> None:
        self._model, self._provider, self._offsets = model, antenna.provider, antenna.offsets
        self._arm, self._nadir = (
            java.Vector3D(*antenna.arm),
            java.Vector3D(*mount(antenna.body, True).nadir),
        )
        if antenna.pattern is not None:
            offset = antenna.body_to_own.applyInverseTo(antenna.pattern.getEccentricities())
            self._arm = self._arm.add(offset)
        self._has_warned, self._name = False, antenna.name
        self._history, self._origin = antenna.history, origin()
        self._options = [
            *(["estimated"] if antenna.offsets else []),
            *([] if antenna.pattern is None else ["with a pattern"]),
            *options,
            *([f"following {antenna.history.name}"] if antenna.history else []),
            *([] if antenna.provider is None else [f"attitude of {name_of(antenna.provider)}"]),
        ]

    def __repr__(self) -> str:
        arm = ", ".join(f"{x:.4f}" for x in java.components(self._arm))
        what = f"{self._name} at ({arm}) m", *self._options
        return f"<{self._model.kind.class_.getSimpleName()} modifier: {', '.join(what)}>"

    @override
    def getEffectName(self) -> str:
        return "lever arm"

    @override
    def getParametersDrivers(self) -> Any:
        return java.ArrayList(list(self._offsets))

    @override
    def modifyWithoutDerivatives(self, estimated: Any) -> None:
        self._correct(estimated)

    @override
    def modify(self, estimated: Any) -> None:
        oriented, arm = self._correct(estimated)
        if any(driver.isSelected() for driver in self._offsets):
            slopes = java.components(self._model.gradient(oriented, arm))
            # A driver's other time spans keep the zero that the measurement has given them.
            date = estimated.getObservedMeasurement().getDate()
            for driver, slope in zip(self._offsets, slopes, strict=True):
                estimated.setParameterDerivatives(driver, date, slope)

    def _correct(self, estimated: Any) -> tuple[Any, Any]:
        """Gives the estimate with the attitude that was used, and the arm."""
        kind, measurement = self._model.kind, estimated.getObservedMeasurement()
        if not isinstance(measurement, kind):
            raise TypeError(
                f"this modifier is for {kind.class_.getSimpleName()} measurements, "
                f"not for {measurement.getMeasurementType()}"
            )
        oriented, arm = self._oriented(estimated), self._arm
        if self._history:
            arm = self._arm_after(self._history.at_seconds(measurement.durationFrom(self._origin)))
        if not self._has_warned:
            self._check_attitude(oriented.getStates()[0])
        if self._offsets:
            arm = arm.add(
                java.Vector3D(*(d.getValue(measurement.getDate()) for d in self._offsets))
            )
        value = estimated.getEstimatedValue()[0] + self._model.correction(oriented, arm)
        estimated.modifyEstimatedValue(self, value)
        return oriented, arm

    def _arm_after(self, offsets: Offsets) -> Any:
        return self._arm.subtract(java.Vector3D(*offsets[1:]))

    def _oriented(self, estimated: Any) -> Any:
        if self._provider is None:
            return estimated
        state, *others = estimated.getStates()
        source = java.orbit_in(state)
        state = state.withAttitude(
            self._provider.getAttitude(source, state.getDate(), state.getFrame())
        )
        return java.EstimatedMeasurementBase(
            estimated.getObservedMeasurement(), 0, 0, [state, *others], estimated.getParticipants()
        )

    def _check_attitude(self, state: Any) -> None:
        attitude = state.getAttitude()
        up = attitude.getRotation().applyTo(state.getPosition())
        askew = math.pi - java.Vector3D.angle(up, self._nadir)
        if askew > _ASKEW or (askew > _ASKEW_AND_STILL and attitude.getSpin().getNorm() < _STILL):
            self._has_warned = True
            advice = (
                "Give the modifier provider=..., since some estimators drop the attitude even "
                "after setAttitudeProvider on their builder"
                if self._provider is None
                else "Check the provider that the modifier was given"
            )
            warn(
                f"the state at {state.getDate()} has no Earth-pointing attitude, so the lever arm "
                f"points the wrong way. {advice}"
            )
