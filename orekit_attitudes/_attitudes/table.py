"""An attitude tabulated along a reference orbit: its nodes, and where they end."""

from typing import Any, NamedTuple, Self

from .._core.algebra import Floats, Ints
from .._jvm import java
from .._jvm.callers import for_this_thread, integrator_is_sizing_its_first_step
from .._jvm.timescales import SECOND, from_absolute_date, label
from .geometry import States
from .model import Configuration

MAX_DAYS = 200  # making them peaks at about 3 GB
MARGIN = 600 * SECOND  # for signal times, and for an orbit that starts a little early


class Validity(NamedTuple):
    """TAI of an arc's start and stop, and of the ends of its margins."""

    start: int
    stop: int
    served: tuple[int, int]

    @classmethod
    def of(cls, start: int, stop: int, bounds: tuple[int, int] | None) -> Self:
        """A second more than is declared, for rounding; but within a provider's own `bounds`."""
        first, last = start - MARGIN - SECOND, stop + MARGIN + SECOND
        if bounds and not bounds[0] <= start <= stop <= bounds[1]:
            span = " to ".join(map(label, bounds))
            raise ValueError(
                f"the provider holds from {span} UTC only; give a start and stop in it"
            )
        return cls(
            start, stop, (max(first, bounds[0]), min(last, bounds[1])) if bounds else (first, last)
        )

    @property
    def declared(self) -> tuple[int, int]:
        return max(self.start - MARGIN, self.served[0]), min(self.stop + MARGIN, self.served[1])

    def refuse(self, date: Any) -> None:
        """For a date beyond, double or Field. An integrator's mere trial is let off."""
        if not integrator_is_sizing_its_first_step():
            real = date if type(date) is java.AbsoluteDate else date.toAbsoluteDate()
            message = (
                f"{label(from_absolute_date(real))} is outside the precomputed attitude "
                f"({label(self.start)} to {label(self.stop)} UTC, and up to "
                f"{MARGIN // SECOND} s beyond); call precompute with a start and stop that cover "
                "the initial state and every date asked for"
            )
            raise for_this_thread(ValueError(message))


class Nodes(NamedTuple):
    """Arrays have a row for each."""

    tai: Ints
    quaternion: Floats
    spin: Floats
    spin_rate: Floats


class Piece(NamedTuple):
    """Continuous attitude from `first` until the next piece."""

    first: int  # TAI
    jumps: bool  # at `first`; else it only goes on with other nodes
    tilt: float  # of the solar arrays
    uneven: bool  # its nodes
    nodes: Nodes


class ArcTable(NamedTuple):
    name: str  # of the attitude that was tabulated
    validity: Validity
    pieces: list[Piece]
    configuration: Configuration  # of each piece
    reference: States  # of the reference orbit, each minute
