"""An attitude provider from outside the package: all that we can do is to ask it.

A sequence switches in its event handlers and remembers the dates, and a GNSS provider remembers its
turns. So each is first run forward along the orbit, as a propagator would run it.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ..._core.algebra import Floats, Ints, conjugate, product, rotation_vector
from ..._core.errors import warn
from ..._jvm import java
from ..._jvm.bridge import jpype
from ..._jvm.frames import as_frame
from ..._jvm.timescales import DAY, SECOND, from_absolute_date, label, to_absolute_date
from ..geometry import Geometry, Orbit, Request, orbit_at, orbits_of
from ..model import AttitudeModel, Jumps, Values, Wrapper

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.frames import Frame
    from org.orekit.orbits import EquinoctialOrbit

    from ..._core.aliases import AnyAttitude, AnyDate, AnyPVProvider


_STEP = 0.01  # s, of the differences
_EXACT, _WRONG = 2e-8, 3e-6  # rad/s
_JUST_AFTER = 1000  # ns
_LEAD_UP_STEP = 60 * SECOND

# What a provider remembers is that of its last run, so threads take turns, and note who ran last.
_in_use, _last_run = threading.RLock(), list[object]([None])


class OutsideProvider(AttitudeModel):
    """Its rotation too comes from `getAttitude`: that of `YawCompensation` leaves the yaw out."""

    _events, _spin_was_reported = np.empty(0, dtype=np.int64), False
    _request: Request | None = None  # of a provider with events, once it is prepared

    def __init__(self, provider: AttitudeProvider, events_of: AttitudeProvider | None) -> None:
        self._provider = cast("Any", provider)  # mypy cannot choose an overload for a union
        self._events_of = events_of and as_java(events_of)

    def name(self) -> str:
        return name_of(self._provider)

    def bounds(self) -> tuple[int, int] | None:
        if hasattr(self._provider, "getMinDate"):
            first, last = self._provider.getMinDate(), self._provider.getMaxDate()
            if np.isfinite(last.durationFrom(first)):
                return from_absolute_date(first), from_absolute_date(last)
        return None

    def jumps(self) -> Jumps:
        return Jumps(events_of=self._events_of, are_all_listed=False)

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        if self._request is None:
            return self._provider.getAttitude(source, date, frame)
        with self._as_prepared():
            return self._provider.getAttitude(source, date, frame)

    def along(self, geometry: Geometry) -> Values:
        """In time order, for a provider that remembers; a little before and after, for the spin."""
        order = np.argsort(geometry.tai, kind="stable")
        with self._as_prepared() if self._request else nullcontext():
            found, back = _asked(self.name(), geometry.at(order), self._around), np.argsort(order)
        spin = self._true_spin(geometry.tai[order], *np.split(found, [4, 7, 11]))
        return Values(found[:4, back], spin[:, back])

    def knots(self, first: int, last: int) -> Ints:
        return self._events[(self._events >= first) & (self._events <= last)]

    def prepared(self, request: Request) -> AttitudeModel:
        if not self._has_events():
            return self._with(_events=self._run(request))
        with self.reserved():
            ready = _last_run[0] = self._with(_events=self._run(request), _request=request)
        return ready

    @contextmanager
    def reserved(self) -> Iterator[None]:
        if not self._has_events():
            yield
            return
        with _in_use:
            _last_run[0] = None
            yield

    def _has_events(self) -> bool:
        return bool(self._events_of and self._events_of.getEventDetectors().count())

    @contextmanager
    def _as_prepared(self) -> Iterator[None]:
        with _in_use:
            if self._request and _last_run[0] is not self:
                self._run(self._request)
                _last_run[0] = self
            yield

    def _run(self, request: Request) -> Ints:
        """Gives the dates just after its events."""
        orbit, first, last = request
        start, events = min(orbit.start, first), []
        if bounds := self.bounds():
            start, last = max(start, bounds[0]), min(last, bounds[1])
        with java.errors_about(f"{self.name()} failed on its way from {label(start)}"):
            if self._events_of is not None:
                events = _run_events(
                    self._events_of, orbit, max(start, min(orbit.start, last)), last
                )
            _lead_up(self._provider, orbit, start, first)
        return np.array(events, np.int64) + _JUST_AFTER

    def lines(self) -> list[str]:
        return [f"law: Orekit attitude provider {self.name()}"]

    def _around(self, orbit: EquinoctialOrbit) -> tuple[float, ...]:
        before = self._shifted(orbit, -_STEP)
        return quaternion_and_spin(self, orbit) + before + self._shifted(orbit, _STEP)

    def _true_spin(
        self, tai: Ints, quaternion: Floats, spin: Floats, before: Floats, after: Floats
    ) -> Floats:
        """The provider's spin, or that of its rotation where the two differ."""
        # Beside a jump, a kink or the end of a table, only one side tells the spin.
        steps = (before, after, 2.0), (before, quaternion, 1.0), (quaternion, after, 1.0)
        rates = np.array([rotation_vector(product(conjugate(a), b)) / n for a, b, n in steps])
        misses = np.nan_to_num(np.linalg.norm(rates / _STEP - spin, axis=1), nan=np.inf)
        best, rows = misses.argmin(axis=0), np.arange(len(tai))
        rate, miss = rates[best, :, rows].T / _STEP, np.nan_to_num(misses[best, rows], posinf=0.0)
        wrong = miss > _WRONG + 1e-3 * np.linalg.norm(spin, axis=0)
        # Where the two sides disagree, as when a memory changes, the neighbours must bear it out.
        disputed = np.linalg.norm(rates[1] - rates[2], axis=0) > miss * _STEP
        alone = wrong & disputed & (np.convolve(wrong, [1, 0, 1])[1:-1] == 0) & (len(tai) > 1)
        wrong, miss = wrong & ~alone, miss * ~alone
        if wrong.any() and not self._spin_was_reported:
            self._spin_was_reported = True
            warn(
                f"the spin that {self.name()} gives is not that of its rotation: at "
                f"{label(tai[wrong.argmax()])} it is {miss[wrong.argmax()]:.1e} rad/s off. "
                "The rates here come from the rotation, but in a propagator Orekit's measurements "
                "would use the provider's own"
            )
        return np.where(miss > _EXACT, rate, spin)

    def _shifted(self, orbit: EquinoctialOrbit, seconds: float) -> tuple[float, ...]:
        try:
            return quaternion_and_spin(self, orbit.shiftedBy(seconds), with_spin=False)
        except (jpype.JException, ValueError):  # beyond the end of a table
            return (np.nan,) * 4

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"cannot pickle {self.name()}; pickle the result of precompute")


class Substituted(Wrapper):
    """An outside provider's value, with the jumps, axes and solar arrays of an attitude of ours.

    That provider is a user's subclass of ours, or the result of `tabulate`.
    """

    def __init__(self, inner: AttitudeModel, own: AttitudeModel, how: str) -> None:
        self.inner, self._own, self._how = inner, own, f"{how} {own.name()}"

    def bounds(self) -> tuple[int, int] | None:
        return self._own.bounds() or self.inner.bounds()

    def jumps(self) -> Jumps:
        return self.inner.jumps()._replace(
            events_of=self._own.jumps().events_of, are_all_listed=False
        )

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        return self._own.attitude(source, date, frame)

    def along(self, geometry: Geometry) -> Values:
        return self._own.along(geometry)

    def knots(self, first: int, last: int) -> Ints:
        return self._own.knots(first, last)

    def prepared(self, request: Request) -> AttitudeModel:
        return self._with(_own=self._own.prepared(request))

    def without_measured(self) -> AttitudeModel:
        return self

    def lines(self) -> list[str]:
        return [*self.inner.lines(), f"law: {self._how}"]

    def options(self) -> list[str]:
        return [*self.inner.options(), self._how]


def asked(model: AttitudeModel, geometry: Geometry) -> Values:
    """`along`, by asking for one state after another."""
    values = _asked(model.name(), geometry, partial(quaternion_and_spin, model))
    return Values(values[:4], values[4:])


def _asked(
    name: str, geometry: Geometry, ask: Callable[[EquinoctialOrbit], tuple[float, ...]]
) -> Floats:
    """A column for each state, which starts with its quaternion and spin."""
    tai, rows = geometry.tai, list[tuple[float, ...]]()
    with java.errors_about(lambda: f"{name} failed at {label(tai[len(rows)])}"):
        for orbit in orbits_of(geometry):
            rows.append(ask(orbit))
    values = np.transpose(rows)
    if not (finite := np.isfinite(values[:7].sum(axis=0))).all():
        raise ValueError(f"{name} gives NaN at {label(tai[finite.argmin()])}")
    values[:4] /= np.linalg.norm(values[:4], axis=0)
    return values


def quaternion_and_spin(
    model: AttitudeModel, orbit: EquinoctialOrbit, with_spin: bool = True
) -> tuple[float, ...]:
    """Against the orbit's frame, even if a provider answers in a frame of its own."""
    frame = orbit.getFrame()
    found = model.attitude(orbit, orbit.getDate(), frame).withReferenceFrame(frame)
    quaternion = java.quaternion(found.getRotation())
    return quaternion + java.components(found.getSpin()) if with_spin else quaternion


def as_java(provider: Any) -> AttitudeProvider:
    """As Java sees it, with the interface's default methods. Raises `TypeError` if it is none."""
    try:
        return java.AttitudeProvider @ provider
    except TypeError:
        if not hasattr(provider, "getAttitude"):
            raise
        return java.AttitudeProvider @ jpype.JProxy(java.AttitudeProvider, inst=provider)


def name_of(provider: Any) -> str:
    kind = provider.getClass().getSimpleName() if isinstance(provider, java.Object) else ""
    name = str(kind) if str(kind).isidentifier() else type(provider).__name__
    return name if name.isidentifier() else "AttitudeProvider"


def _run_events(provider: AttitudeProvider, orbit: Orbit, first: int, last: int) -> list[int]:
    """Let the provider's detectors act between two TAI dates. Gives the dates of their events."""
    detectors, dates = list(provider.getEventDetectors().toArray()), list[int]()
    if not detectors or last <= first:
        return dates

    def on_orbit(state: Any) -> Any:
        found = orbit_at(orbit, date := state.getDate())
        return java.SpacecraftState(found, provider.getAttitude(found, date, found.getFrame()))

    # Orekit looks for the events, and takes from the orbit only those states that it needs.
    start = orbit_at(orbit, to_absolute_date(first))
    orbit_at(orbit, end := to_absolute_date(last))  # a user's propagator runs now, and not inside
    propagator = java.AdapterPropagator(java.KeplerianPropagator(start))
    propagator.addEffect(on_orbit)
    for detector in detectors:
        propagator.addEventDetector(on_own_attitude(detector, provider, dates))
    propagator.propagate(start.getDate(), end)
    return dates


def _lead_up(provider: AttitudeProvider, orbit: Orbit, start: int, first: int) -> None:
    """Ask for each minute from `start` to `first`, over a day at most."""
    skipped = max(first - DAY - start, 0) // _LEAD_UP_STEP * _LEAD_UP_STEP
    if len(tai := np.arange(start + skipped, first, _LEAD_UP_STEP)):
        for each in orbits_of(orbit.states(np.unique(orbit.nearest(tai)))):
            with suppress(jpype.JException, ValueError):  # no one needs the attitude of this date
                provider.getAttitude(each, each.getDate(), as_frame("GCRF"))


def on_own_attitude(detector: Any, provider: Any, dates: list[int] | None = None) -> Any:
    """A provider's detector, double or Field, which sees that provider's attitude, not a wrapper's.

    A sequence starts a transition from the attitude of the state. With a list for the `dates` of
    its events, none of them stops the run or changes the orbit.
    """

    def own(state: Any) -> Any:
        source = java.orbit_in(state)
        return state.withAttitude(provider.getAttitude(source, state.getDate(), state.getFrame()))

    def occurred(state: Any, _: Any, increasing: bool) -> Any:
        action = detector.getHandler().eventOccurred(own(state), detector, increasing)
        if dates is None:
            return action
        dates.append(from_absolute_date(state.getDate()))
        return java.Action.RESET_DERIVATIVES  # the attitude may have changed under other detectors

    def reset(_: Any, state: Any) -> Any:
        return detector.getHandler().resetState(detector, state)

    kinds = java.DetectorModifier, java.EventHandler
    if not isinstance(detector, java.EventDetector):
        kinds = java.FieldDetectorModifier, java.FieldEventHandler
    handler = jpype.JProxy(kinds[1], {"eventOccurred": occurred, "resetState": reset})
    parts = {"getDetector": lambda: detector, "getHandler": lambda: handler}
    return jpype.JProxy(kinds[0], parts | {"g": lambda state: detector.g(own(state))})
