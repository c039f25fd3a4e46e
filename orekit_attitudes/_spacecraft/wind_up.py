"""Carrier phase wind-up, after Wu et al. (1993), with its whole cycles.

The formula gives a fraction of a cycle. The whole cycles are those that keep it continuous from the
culmination of the pass, so they do not depend on the order in which measurements are evaluated. To
count them, both satellites are moved there on Keplerian orbits. What was counted is remembered, and
a date near a remembered one needs no such walk.
"""

import math
import threading
from bisect import bisect_left
from collections.abc import Callable
from typing import Any, NamedTuple

from .._core import earth
from .._core.algebra import Quaternion, Vector, cross, difference, dot, rotate
from .._core.pointing import NOT_EARTH_POINTING, Axes, mount
from .._jvm import java
from .._jvm.timescales import origin

_STEP = 120.0  # s
_MAX_STEPS = 60  # to the culmination
_NEAR = 600.0  # s
_SMALL = 0.2  # cycles; after a greater change the step is halved
_FINEST = 0.5  # s
_SPINNING = 1.5e-3  # rad/s about the vertical; no steering law turns so fast
_BACKWARD = math.cos(math.radians(170.0))  # nor so far


class Link(NamedTuple):
    """One measurement. Emitter and receiver are dated PV in `frame`."""

    names: tuple[str, str]
    emitter: Any
    receiver: Any
    frame: Any
    attitude: Any  # of the receiver, at its date


def fraction(sight: Vector, emitter: Quaternion, receiver: Quaternion, dipoles: Vector) -> float:
    """In cycles. `sight` leads to the receiver, whose two dipoles are in its body axes."""
    k = [c / math.hypot(*sight) for c in sight]

    def effective(body_to_frame: Quaternion, x: Vector, y: Vector, sign: float) -> Vector:
        x, turned = rotate(body_to_frame, x), cross(k, rotate(body_to_frame, y))
        return [a - dot(k, x) * b + sign * c for a, b, c in zip(x, k, turned, strict=True)]

    sent = effective(emitter, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), -1.0)
    received = effective(receiver, dipoles[0], dipoles[1], 1.0)
    return math.atan2(dot(k, cross(sent, received)), dot(sent, received)) / math.tau


class WindUp:
    """For one antenna, with any number of emitters and threads."""

    def __init__(self, dipoles: Vector, body: Axes, provider: Any, emitter_attitude: Any) -> None:
        self._dipoles, self._body = dipoles, body
        self._provider, self._emitter_attitude = provider, emitter_attitude
        self._tracks: dict[tuple[str, str], tuple[list[float], list[float]]] = {}
        self._lock = threading.Lock()

    def cycles(self, link: Link) -> float:
        walk = _Walk(link, self._dipoles, self._emitter_attitude)
        now, value = walk.seconds, walk.fraction(0.0, link.attitude.getRotation())
        with self._lock:
            dates, values = self._tracks.setdefault(link.names, ([], []))
            i = bisect_left(dates, now)
            beside = range(max(i - 1, 0), min(i + 1, len(dates)))
            near = min(beside, key=lambda j: abs(dates[j] - now), default=None)
            if near is not None and abs(dates[near] - now) < 1e-3:
                if abs(_wrapped(values[near] - value)) < _SMALL / 2.0:
                    return value + round(values[near] - value)
                # Another orbit or attitude: what is remembered no longer holds.
                dates[:], values[:], i, near = [], [], 0, None
            rotation_at = self._receiver(link, walk)
            if near is not None and abs(dates[near] - now) <= _NEAR:
                value += round(values[near] - walk.followed(value, dates[near] - now, rotation_at))
            else:
                value -= round(
                    walk.followed(value, walk.to_culmination(self._provider), rotation_at)
                )
            dates.insert(i, now)
            values.insert(i, value)
        return value

    def _receiver(self, link: Link, walk: "_Walk") -> Callable[[float], Any]:
        """The receiver's rotation some seconds later, as far as that can be known."""
        if self._provider is not None:
            return lambda seconds: _rotation(self._provider, walk.receiver.shiftedBy(seconds))
        rotation, spin = link.attitude.getRotation(), link.attitude.getSpin()
        forward, q = mount(self._body, True), java.quaternion(rotation)
        tilted = forward.off_nadir(q, java.components(link.receiver.getPosition()))
        if (
            tilted > NOT_EARTH_POINTING
            or abs(dot(java.components(spin), forward.nadir)) > _SPINNING
        ):
            spinning = java.AngularCoordinates(rotation, spin)
            return lambda seconds: spinning.shiftedBy(seconds).getRotation()
        # Without any yaw, which is then less than half a cycle off.
        ahead = rotate(q, forward.to_body((0.0, 1.0, 0.0)))
        velocity = java.components(link.receiver.getVelocity().normalize())
        offset = java.Rotation(
            *mount(self._body, dot(ahead, velocity) > _BACKWARD).body_to_pointing, False
        )

        def nominal(seconds: float) -> Any:
            pv = walk.receiver.shiftedBy(seconds).getPVCoordinates()
            return offset.applyTo(java.LOFType.QSW.rotationFromInertial(pv))

        return nominal


class _Walk:
    """The wind-up of one link at other times, which are in seconds from its own."""

    def __init__(self, link: Link, dipoles: Vector, emitter_attitude: Any) -> None:
        self._dipoles, self._emitter_attitude = dipoles, emitter_attitude
        self.emitter, self.receiver = (
            java.CartesianOrbit(
                java.PVCoordinates(pv.getPosition(), pv.getVelocity()),
                link.frame,
                pv.getDate(),
                earth.MU,
            )
            for pv in (link.emitter, link.receiver)
        )
        self.seconds: float = link.receiver.durationFrom(origin())
        self._step = min(_STEP, 1.0 / max(link.attitude.getSpin().getNorm(), 1e-9))

    def fraction(self, seconds: float, rotation: Any) -> float:
        emitter, receiver = self._orbits(seconds)
        sight = difference(*(java.components(each.getPosition()) for each in (receiver, emitter)))
        sent = java.quaternion(_rotation(self._emitter_attitude, emitter))
        return fraction(sight, sent, java.quaternion(rotation), self._dipoles)

    def followed(self, value: float, seconds: float, rotation_at: Callable[[float], Any]) -> float:
        """What `value` comes to by then."""

        def stepped(value: float, start: float, stop: float) -> float:
            change = _wrapped(self.fraction(stop, rotation_at(stop)) - value)
            if abs(change) < _SMALL:
                return value + change
            if abs(stop - start) > _FINEST:
                return stepped(
                    stepped(value, start, (start + stop) / 2.0), (start + stop) / 2.0, stop
                )
            # A flip has no sense of turning; it is counted upward in time.
            if abs(change) > 0.45:
                change = math.copysign(0.5, stop - start) + _wrapped(change - 0.5)
            return value + change

        value += _wrapped(self.fraction(0.0, rotation_at(0.0)) - value)
        count = max(math.ceil(abs(seconds) / self._step), 1)
        for i in range(count):
            value = stepped(value, seconds * i / count, seconds * (i + 1) / count)
        return value

    def to_culmination(self, provider: Any) -> float:
        """Where the emitter is highest, on a grid that all measurements share."""

        def height(seconds: float) -> float:
            return -java.Vector3D.angle(*(each.getPosition() for each in self._orbits(seconds)))

        seconds = -(self.seconds % _STEP)
        step = _STEP if height(seconds + _STEP) > height(seconds) else -_STEP
        for _ in range(_MAX_STEPS):
            if height(seconds + step) <= height(seconds):
                break
            seconds += step
        for each in (provider, self._emitter_attitude):
            if hasattr(each, "getMinDate"):  # a second inside, for the signal's flight
                first, last = (
                    d.durationFrom(self.receiver) for d in (each.getMinDate(), each.getMaxDate())
                )
                seconds = min(max(seconds, min(first + 1.0, 0.0)), max(last - 1.0, 0.0))
        return seconds

    def _orbits(self, seconds: float) -> tuple[Any, Any]:
        if not seconds:
            return self.emitter, self.receiver
        return self.emitter.shiftedBy(seconds), self.receiver.shiftedBy(seconds)


def _rotation(provider: Any, orbit: Any) -> Any:
    return provider.getAttitude(orbit, orbit.getDate(), orbit.getFrame()).getRotation()


def _wrapped(cycles: float) -> float:
    return cycles - round(cycles)
