"""What every source of states offers to the rest of the package, and the choice of its epochs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from datetime import timedelta
from numbers import Real
from typing import Any

import numpy as np

from .._attitudes.geometry import Request, States
from .._core.algebra import CHUNK, Ints
from .._core.aliases import DateLike, StepLike
from .._core.errors import warn
from .._core.mission import Satellite
from .._jvm.timescales import SECOND, instant, label, ordered_span

MAX_EPOCHS = 50_000_000
DEFAULT_STEP = 60.0  # s


class OrbitSource(ABC):
    description: str
    span: tuple[int, int]  # TAI
    bounded = True  # else `span` only gives defaults
    epochs: Ints | None = None
    gaps: Ints = np.empty((0, 2), dtype=np.int64)  # the last epoch before each and the first after
    satellite: Satellite | None = None  # if a file names one of ours

    @abstractmethod
    def states(self, tai: Ints) -> States:
        """At epochs that `covered` kept."""

    def covered(self, tai: Ints) -> Ints:
        """The epochs that are in no gap."""
        if not len(self.gaps):
            return tai
        gap = np.searchsorted(self.gaps[:, 0], tai) - 1
        return tai[(gap < 0) | (tai >= self.gaps[gap, 1])]

    @property
    def start(self) -> int:
        """TAI from which a propagation along it would run."""
        return self.span[0]

    def nearest(self, tai: Ints) -> Ints:
        """These epochs; for one in a gap, the last before that gap."""
        if not len(self.gaps):
            return tai
        before_gap = self.gaps[np.searchsorted(self.gaps[:, 0], tai) - 1, 0]
        return np.where(np.isin(tai, self.covered(tai)), tai, before_gap)

    def propellant_used(self, tai: int) -> float:
        """The kilograms that burns have taken since its start, if it knows of any."""
        return 0.0

    def gaps_between(self, first: float, last: float) -> Ints:
        """The gaps that lie at least partly between these TAI dates."""
        return self.gaps[(self.gaps[:, 1] > first) & (self.gaps[:, 0] < last)]

    def check_span(self, first: int, last: int) -> None:
        for tai in (first, last):
            if self.bounded and not self.span[0] <= tai <= self.span[1]:
                raise ValueError(
                    f"{label(tai)} is outside the orbit ({self.description}), which runs from "
                    f"{label(self.span[0])} to {label(self.span[1])} UTC"
                )

    def chosen_span(
        self, start: DateLike | None, stop: DateLike | None, open_end: int
    ) -> tuple[int, int]:
        """Without `stop`, an orbit that has no end is followed for `open_end`."""
        first = self.span[0] if start is None else instant(start)
        if stop is not None:
            last = instant(stop)
        else:
            last = self.span[1] if self.bounded else first + open_end
        self.check_span(first, last)
        return ordered_span(first, last)


class OwnSource(OrbitSource):
    """One that this package made, and can therefore also give as Orekit propagators."""

    @abstractmethod
    def propagators(self, mass: float) -> list[Any]:
        """One Orekit propagator, or several bounded ones in time order, with inertial attitude."""


class Epochs:
    """The epochs of one request on an orbit. A regular grid is never held whole."""

    def __init__(self, source: OrbitSource, tai: Ints | range) -> None:
        if len(tai) > MAX_EPOCHS:
            raise ValueError(
                f"{len(tai):,} epochs are more than the limit of {MAX_EPOCHS:,}; "
                "take a longer step or a shorter span"
            )
        self.source, self._tai = source, tai

    @classmethod
    def between(cls, source: OrbitSource, first: int, last: int, step: StepLike | None) -> "Epochs":
        """Every `step` seconds, else the orbit's own epochs, else every minute."""
        if step is None and (own := source.epochs) is not None:
            return cls(source, own[(own >= first) & (own <= last)])
        return cls(source, range(first, last + 1, round(seconds_of_step(step) * SECOND)))

    def __len__(self) -> int:
        return len(self._tai)

    @property
    def request(self) -> Request:
        if not len(tai := self._tai):
            return Request(self.source, self.source.start, self.source.start)
        first, last = (tai[0], tai[-1]) if isinstance(tai, range) else (tai.min(), tai.max())
        return Request(self.source, int(first), int(last))

    def states(self) -> Iterator[States]:
        """In chunks. Epochs in gaps are left out, and gaps are reported at the end."""
        kept, first, last = 0, math.inf, -math.inf
        for offset in range(0, len(self), CHUNK):
            part = self._tai[offset : offset + CHUNK]
            tai = np.arange(len(part)) * part.step + part.start if isinstance(part, range) else part
            first, last = min(first, tai.min()), max(last, tai.max())
            if len(tai := self.source.covered(tai)):
                kept += len(tai)
                yield self.source.states(tai)
        gaps = self.source.gaps_between(first, last)
        if not kept:
            cause = f"they fall in {describe_gaps(gaps)}" if len(gaps) else "give a step"
            raise ValueError(f"the orbit has no state at the epochs asked for: {cause}")
        if len(gaps):
            left_out = f"; {len(self) - kept:,} epochs are left out" if kept < len(self) else ""
            warn(f"the orbit has {describe_gaps(gaps)}{left_out}")


def seconds_of_step(step: StepLike | None) -> float:
    seconds: object = DEFAULT_STEP if step is None else step
    if isinstance(step, timedelta):
        seconds = step / timedelta(seconds=1)
    elif isinstance(step, np.timedelta64):  # months and years have no one length
        fixed = np.datetime_data(step.dtype)[0] not in ("Y", "M", "generic")
        seconds = step / np.timedelta64(1, "s") if fixed else None
    if not (isinstance(seconds, Real) and 1e-6 <= float(seconds) <= 1e9):
        raise ValueError(
            f"step must be a timedelta or a number of seconds, from 1e-6 to 1e9 s, not {step!r}"
        )
    return float(seconds)


def describe_gaps(gaps: Ints) -> str:
    listed = ", ".join(f"{label(before)} to {label(after)}" for before, after in gaps[:3])
    count = "a gap" if len(gaps) == 1 else f"{len(gaps)} gaps"
    return f"{count} ({listed}{', ...' if len(gaps) > 3 else ''} UTC)"
