"""What every source of states offers to the rest of the package."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from .._attitudes.geometry import States
from .._core.algebra import Ints
from .._core.aliases import DateLike
from .._core.mission import Satellite
from .._jvm.timescales import instant, label, ordered_span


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
