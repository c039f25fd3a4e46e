"""Carrier phase wind-up, after Wu et al. (1993), with its whole cycles.

The formula gives a fraction of a cycle. Each measurement takes the whole cycles that keep it
continuous with the nearest known measurement of its pass. The first of a pass takes those that
leave less than half a cycle at the culmination, so that the order of evaluation does not matter.
"""

import math
import threading
from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from .._attitudes.model import AttitudeModel
from .._core import earth
from .._core.algebra import Quaternion, Vector, cross, difference, dot, rotate
from .._core.errors import warn
from .._core.pointing import Axes, mount
from .._jvm import java
from .._jvm.timescales import SECOND, label, origin

_STEP = 120.0  # s
_MAX_STEPS = 60  # to the culmination
_SAME_PASS = 600.0  # s; further apart, the culminations tell
_SMALL = 0.2  # cycles; after a greater change the step is halved
_HALVINGS = 9
_BACKWARD = math.cos(math.radians(170.0))  # no steering law turns so far
_AMBIGUOUS = math.cos(math.radians(150.0) / 2.0)  # of two quaternions

# The receiver's rotation, from the fraction of the way that is done and its orbit there.
_Path: TypeAlias = Callable[[float, Any], Any]


class Link:
    """One measurement. `emitter` and `receiver` are dated PV in `frame`."""

    def __init__(self, emitter: Any, receiver: Any, frame: Any, attitude: Any) -> None:
        self._ends, self._frame, self.attitude = (emitter, receiver), frame, attitude
        self.seconds: float = receiver.durationFrom(origin())
        self.rate: float = attitude.getSpin().getNorm()

    def orbits(self, seconds: float) -> list[Any]:
        """Of the emitter and the receiver, some seconds later on Keplerian orbits."""
        return [each.shiftedBy(seconds) for each in self._orbits] if seconds else self._orbits

    def against_orbit(self) -> Any:
        """The rotation and the spin from the orbital frame, as Orekit's `AngularCoordinates`."""
        pv = self._orbits[1].getPVCoordinates()
        orbital = java.LOFType.QSW.transformFromInertial(pv.getDate(), pv).getAngular()
        found = self.attitude.getOrientation().subtractOffset(orbital)
        return java.AngularCoordinates(found.getRotation(), found.getRotationRate())

    @cached_property
    def culmination(self) -> float:
        """When the emitter is highest, on a grid that all measurements share."""

        def height(seconds: float) -> float:
            return -java.Vector3D.angle(*(each.getPosition() for each in self.orbits(seconds)))

        seconds = -(self.seconds % _STEP)
        now = height(seconds)
        step = _STEP if height(seconds + _STEP) > now else -_STEP
        for _ in range(_MAX_STEPS):
            if (then := height(seconds + step)) <= now:
                break
            seconds, now = seconds + step, then
        return self.seconds + seconds

    @cached_property
    def _orbits(self) -> list[Any]:
        bare = ((java.PVCoordinates(pv.getPosition(), pv.getVelocity()), pv) for pv in self._ends)
        return [java.CartesianOrbit(pv, self._frame, at.getDate(), earth.MU) for pv, at in bare]


class _Known(NamedTuple):
    seconds: float
    cycles: float
    link: Link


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

    def __init__(
        self, dipoles: Vector, body: Axes, receiver: AttitudeModel | None, emitter: AttitudeModel
    ) -> None:
        self._dipoles, self._body, self._receiver, self._emitter = dipoles, body, receiver, emitter
        self._tracks: dict[tuple[str, str], list[_Known]] = {}
        self._lock, self._has_warned = threading.Lock(), False

    def cycles(self, names: tuple[str, str], link: Link) -> float:
        value = self._fraction(link.orbits(0.0), link.attitude.getRotation())
        with self._lock:
            track = self._tracks.setdefault(names, [])
            i = bisect_left(track, link.seconds, key=lambda known: known.seconds)
            beside = sorted(track[max(i - 1, 0) : i + 1], key=lambda k: abs(k[0] - link.seconds))
            if beside and abs(beside[0].seconds - link.seconds) < 1e-3:
                if abs(_wrapped(beside[0].cycles - value)) < _SMALL / 2.0:
                    return value + round(beside[0].cycles - value)
                track[:], beside, i = [], [], 0  # of another orbit or attitude
            if near := next((known for known in beside if _one_pass(known.link, link)), None):
                value += round(near.cycles - self._at_known(value, link, near, names[0]))
            else:
                value -= round(self._at_culmination(value, link))
            track.insert(i, _Known(link.seconds, value, link))
        return value

    def _at_known(self, value: float, link: Link, known: _Known, emitter: str) -> float:
        """What `value` comes to at another measurement."""
        seconds, change = known.seconds - link.seconds, _wrapped(known.cycles - value)
        rate = max(link.rate, known.link.rate)
        if abs(change) < _SMALL and abs(seconds) <= _longest_step(rate):
            return value + change
        path: _Path = self._by_provider
        if not (is_clear := self._receiver is not None):
            path, is_clear = _blend(link.against_orbit(), known.link.against_orbit(), seconds)
        value, is_smooth = self._followed(value, link, seconds, rate, path)
        if not ((is_clear and is_smooth) or self._has_warned):
            self._has_warned = True
            first, last = (label(round(t * SECOND)) for t in sorted((link.seconds, known.seconds)))
            warn(
                f"between {first} and {last} the whole cycles of {emitter}'s wind-up cannot be "
                "known, because the attitude jumps or turns unseen. Start a new ambiguity there, "
                "or give the modifier provider=... with the flip as a Slew"
            )
        return value

    def _at_culmination(self, value: float, link: Link) -> float:
        """With no provider, the satellite is taken to have no yaw there."""
        seconds = link.culmination - link.seconds
        for each in (self._receiver, self._emitter):
            if bounds := each and each.bounds():  # a second inside, for the signal's flight
                first, last = (tai / SECOND - link.seconds for tai in bounds)
                seconds = min(max(seconds, min(first + 1.0, 0.0)), max(last - 1.0, 0.0))
        if self._receiver:
            return self._followed(value, link, seconds, link.rate, self._by_provider)[0]
        now, ahead = link.against_orbit().getRotation(), mount(self._body, True).to_body((0, 1, 0))
        forward = rotate(java.quaternion(now), ahead)[1] > _BACKWARD
        level = java.Rotation(*mount(self._body, forward).body_to_pointing, False)
        path, _ = _blend(java.AngularCoordinates(now), java.AngularCoordinates(level), seconds)
        return self._followed(value, link, seconds, 0.0, path, at_least=4)[0]

    def _followed(
        self, value: float, link: Link, seconds: float, rate: float, path: _Path, at_least: int = 1
    ) -> tuple[float, bool]:
        """What `value` comes to some seconds later, and whether it did so without a jump."""
        is_smooth = True

        def stepped(value: float, start: float, stop: float, halvings: int) -> float:
            nonlocal is_smooth
            orbits = link.orbits(stop * seconds)
            change = _wrapped(self._fraction(orbits, path(stop, orbits[1])) - value)
            if abs(change) < _SMALL:
                return value + change
            if halvings:
                middle = (start + stop) / 2.0
                value = stepped(value, start, middle, halvings - 1)
                return stepped(value, middle, stop, halvings - 1)
            is_smooth = False
            if abs(change) > 0.45:  # a flip has no sense of turning; it is counted upward in time
                change = math.copysign(0.5, seconds) + _wrapped(change - 0.5)
            return value + change

        count = max(math.ceil(abs(seconds) / _longest_step(rate)), at_least)
        for i in range(count):
            value = stepped(value, i / count, (i + 1) / count, _HALVINGS)
        return value, is_smooth

    def _by_provider(self, done: float, orbit: Any) -> Any:
        assert self._receiver
        return self._receiver.rotation(orbit, orbit.getDate(), orbit.getFrame())

    def _fraction(self, orbits: list[Any], rotation: Any) -> float:
        emitter, receiver = orbits
        sight = difference(*(java.components(each.getPosition()) for each in (receiver, emitter)))
        sent = self._emitter.rotation(emitter, emitter.getDate(), emitter.getFrame())
        return fraction(sight, java.quaternion(sent), java.quaternion(rotation), self._dipoles)


def _blend(start: Any, stop: Any, seconds: float) -> tuple[_Path, bool]:
    """From one attitude against the orbital frame to another, each going on at its own spin.

    Also tells whether the two meet well enough halfway to leave no doubt about the way round.
    """

    def both(done: float) -> list[tuple[Quaternion, Quaternion]]:
        ends = start.shiftedBy(done * seconds), stop.shiftedBy((done - 1.0) * seconds)
        return list(zip(*(java.quaternion(each.getRotation()) for each in ends), strict=True))

    alignment = sum(a * b for a, b in both(0.5))

    def path(done: float, orbit: Any) -> Any:
        mixed = ((1.0 - done) * a + math.copysign(done, alignment) * b for a, b in both(done))
        orbital = java.LOFType.QSW.rotationFromInertial(orbit.getPVCoordinates())
        return java.Rotation(*mixed, True).applyTo(orbital)

    return path, abs(alignment) > _AMBIGUOUS


def _one_pass(a: Link, b: Link) -> bool:
    if abs(a.seconds - b.seconds) <= _SAME_PASS:
        return True
    return abs(a.culmination - b.culmination) <= _SAME_PASS


def _longest_step(rate: float) -> float:
    """In seconds, for a satellite that turns at this rate."""
    return min(_STEP, 1.0 / max(rate, 1e-9))


def _wrapped(cycles: float) -> float:
    return cycles - round(cycles)
