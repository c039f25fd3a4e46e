"""Any Orekit attitude provider: all that we can do is to ask it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ..._core.algebra import Floats, Ints, conjugate, product, rotation_vector
from ..._core.errors import warn
from ..._jvm import java
from ..._jvm.bridge import jpype
from ..._jvm.timescales import from_absolute_date, label
from ..geometry import Geometry, Request, orbits_of
from ..model import AttitudeModel, Values
from ..running import lead_up, run_events

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.frames import Frame
    from org.orekit.orbits import EquinoctialOrbit

    from ..._core.aliases import AnyAttitude, AnyDate, AnyPVProvider


_STEP = 0.01  # s, of the differences
_EXACT, _WRONG = 2e-8, 3e-6  # rad/s
_JUST_AFTER = 1000  # ns


class OrekitLaw(AttitudeModel):
    """Its rotation too comes from `getAttitude`: that of `YawCompensation` leaves the yaw out."""

    announces_jumps = False
    _events, _spin_was_reported = np.empty(0, dtype=np.int64), False

    def __init__(self, provider: AttitudeProvider) -> None:
        self._provider = cast("Any", provider)  # mypy cannot choose an overload for a union
        self.name, self.detectors_from = name_of(provider), as_java(provider)
        if hasattr(self._provider, "getMinDate"):
            first, last = self._provider.getMinDate(), self._provider.getMaxDate()
            if np.isfinite(last.durationFrom(first)):
                self.bounds = from_absolute_date(first), from_absolute_date(last)

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        return self._provider.getAttitude(source, date, frame)

    def along(self, geometry: Geometry) -> Values:
        """In time order, for a provider that remembers; a little before and after, for the spin."""
        order = np.argsort(geometry.tai, kind="stable")
        found, back = _asked(self.name, geometry.at(order), self._around), np.argsort(order)
        spin = self._true_spin(geometry.tai[order], *np.split(found, [4, 7, 11]))
        return Values(found[:4, back], spin[:, back])

    def knots(self, first: int, last: int) -> Ints:
        return self._events[(self._events >= first) & (self._events <= last)]

    def prepared(self, request: Request) -> AttitudeModel:
        orbit, first, last = request
        start, events = min(orbit.start, first), []
        if self.bounds:
            start, last = max(start, self.bounds[0]), min(last, self.bounds[1])
        with java.errors_about(f"{self.name} failed on its way from {label(start)}"):
            if self.detectors_from is not None:
                begin = max(start, min(orbit.start, last))
                events = run_events(self.detectors_from, orbit, begin, last)
            lead_up(self._provider, orbit, start, first)
        return self._with(_events=np.array(events, np.int64) + _JUST_AFTER)

    def lines(self) -> list[str]:
        return [f"law: Orekit attitude provider {self.name}"]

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
                f"the spin that {self.name} gives is not that of its rotation: at "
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
        raise TypeError(f"cannot pickle {self.name}; pickle the result of precompute")


def asked(model: AttitudeModel, geometry: Geometry) -> Values:
    """`along`, by asking for one state after another."""
    values = _asked(model.name, geometry, partial(quaternion_and_spin, model))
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
