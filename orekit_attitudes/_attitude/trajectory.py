"""What every source of states offers, and the choice of epochs on one."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.algebra import Ints
from .._core.dates import DateLike, Dates
from .._core.errors import warn
from .._core.mission import Satellite
from .._jvm import java
from .._jvm.timescales import DAY, SECOND, instant, label, to_utc, utc_of
from .evaluate import CHUNK, States
from .providers import as_provider
from .steering import MissionLike

if TYPE_CHECKING:
    from org.orekit.propagation import Propagator

MAX_EPOCHS = 50_000_000
DEFAULT_STEP = 60.0  # s


class Trajectory(ABC):
    """An orbit that can be sampled. Made by `read_orbit` and `nominal_orbit`."""

    description: str
    _mission: MissionLike = None
    _satellite: Satellite | None = None  # as its file names it
    _span: tuple[int, int]  # TAI
    _bounded = True  # else `_span` only gives defaults
    _epochs: Ints | None = None
    _gaps: Ints = np.empty((0, 2), dtype=np.int64)  # the last epoch before each and the first after

    @property
    def start(self) -> np.datetime64:
        """The first UTC epoch; for TLEs, that of the first set."""
        return utc_of(self._span[0])

    @property
    def stop(self) -> np.datetime64:
        """The last UTC epoch; for TLEs, that of the last set."""
        return utc_of(self._span[1])

    @property
    def gaps(self) -> Dates:
        """(m, 2): the UTC epochs on both sides of each gap."""
        return to_utc(self._gaps.ravel()).reshape(-1, 2)

    def propagator(self, provider: MissionLike = None) -> "Propagator":
        """A new Orekit propagator along this orbit, with an attitude provider attached.

        By default that is the provider of the orbit's mission.
        """
        if provider is None and self._mission is None:
            raise ValueError(f"{self.description} is of no known mission; give a provider")
        provider = as_provider(self._mission if provider is None else provider)
        parts = self._propagators(provider)
        if len(parts) == 1:
            return parts[0]
        aggregate = java.AggregateBoundedPropagator(parts)
        aggregate.setAttitudeProvider(provider)
        return aggregate

    def __repr__(self) -> str:
        span = " to ".join(map(label, self._span))
        return f"<Trajectory: {self.description}, {span} UTC, gaps: {len(self._gaps)}>"

    @abstractmethod
    def _states(self, tai: Ints) -> States:
        """At epochs that `_covered` kept."""

    @abstractmethod
    def _propagators(self, provider: Any) -> list[Any]:
        """One Orekit propagator, or several bounded ones in time order."""

    def _covered(self, tai: Ints) -> Ints:
        """The epochs that are in no gap."""
        if not len(self._gaps):
            return tai
        gap = np.searchsorted(self._gaps[:, 0], tai) - 1
        return tai[(gap < 0) | (tai >= self._gaps[gap, 1])]

    def _check_span(self, first: int, last: int) -> None:
        for tai in (first, last):
            if self._bounded and not self._span[0] <= tai <= self._span[1]:
                raise ValueError(
                    f"{label(tai)} is outside the orbit ({self.description}), which runs from "
                    f"{label(self._span[0])} to {label(self._span[1])} UTC"
                )

    def _chosen_span(self, start: DateLike, stop: DateLike, open_end: int) -> tuple[int, int]:
        """Without `stop`, an orbit that has no end is followed for `open_end`."""
        first = self._span[0] if start is None else instant(start)
        if stop is not None:
            last = instant(stop)
        else:
            last = self._span[1] if self._bounded else first + open_end
        self._check_span(first, last)
        return ordered_span(first, last)


def ordered_span(first: int, last: int) -> tuple[int, int]:
    if last < first:
        raise ValueError(f"stop ({label(last)}) is before start ({label(first)})")
    return first, last


class Epochs:
    """The epochs of one request on a trajectory. A regular grid is never held whole."""

    def __init__(self, trajectory: Trajectory, tai: Ints | range) -> None:
        if len(tai) > MAX_EPOCHS:
            raise ValueError(
                f"{len(tai):,} epochs are more than the limit of {MAX_EPOCHS:,}; "
                "take a longer step or a shorter span"
            )
        self._trajectory, self._tai = trajectory, tai

    @classmethod
    def between(
        cls, trajectory: Trajectory, start: DateLike, stop: DateLike, step: float | None
    ) -> "Epochs":
        """Every `step` seconds, else the trajectory's own epochs, else every minute."""
        first, last = trajectory._chosen_span(start, stop, DAY)
        if step is None and (own := trajectory._epochs) is not None:
            return cls(trajectory, own[(own >= first) & (own <= last)])
        step = DEFAULT_STEP if step is None else step
        if isinstance(step, np.timedelta64) or not (isinstance(step, Real) and 1e-6 <= step <= 1e9):
            raise ValueError(f"step must be a number of seconds from 1e-6 to 1e9, not {step!r}")
        return cls(trajectory, range(first, last + 1, round(step * SECOND)))

    def __len__(self) -> int:
        return len(self._tai)

    def states(self) -> Iterator[States]:
        """In chunks. Epochs in gaps are left out, and gaps are reported at the end."""
        kept, first, last = 0, math.inf, -math.inf
        for offset in range(0, len(self), CHUNK):
            part = self._tai[offset : offset + CHUNK]
            tai = np.arange(len(part)) * part.step + part.start if isinstance(part, range) else part
            first, last = min(first, tai.min()), max(last, tai.max())
            if len(tai := self._trajectory._covered(tai)):
                kept += len(tai)
                yield self._trajectory._states(tai)
        gaps = self._trajectory._gaps
        gaps = gaps[(gaps[:, 1] > first) & (gaps[:, 0] < last)]
        if not kept:
            cause = f"they fall in {describe_gaps(gaps)}" if len(gaps) else "give a step"
            raise ValueError(f"the orbit has no state at the epochs asked for: {cause}")
        if len(gaps):
            left_out = f"; {len(self) - kept:,} epochs are left out" if kept < len(self) else ""
            warn(f"the orbit has {describe_gaps(gaps)}{left_out}")


def describe_gaps(gaps: Ints) -> str:
    listed = ", ".join(f"{label(before)} to {label(after)}" for before, after in gaps[:3])
    count = "a gap" if len(gaps) == 1 else f"{len(gaps)} gaps"
    return f"{count} ({listed}{', ...' if len(gaps) > 3 else ''} UTC)"
