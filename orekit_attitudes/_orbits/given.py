"""States that the user gives as arrays."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._attitudes.geometry import Request, States
from .._core.algebra import CHUNK, Floats, Ints
from .._core.checks import MIN_SPEED
from .._jvm.frames import FrameMotion, as_frame
from .._jvm.timescales import label

if TYPE_CHECKING:
    from org.orekit.frames import Frame


class GivenStates:
    """Vectors are (n, 3), as seen in `frame`."""

    def __init__(
        self,
        tai: Ints,
        frame: "Frame",
        position: ArrayLike,
        velocity: ArrayLike,
        acceleration: ArrayLike | None,
    ) -> None:
        self.tai, self.start, self._frame = tai, int(tai.min()), frame
        self._vectors = [_vectors(position, "position", tai), _vectors(velocity, "velocity", tai)]
        _refuse_slow(self._vectors[1], tai)
        if acceleration is not None:
            self._vectors.append(_vectors(acceleration, "acceleration", tai))
        self.request = Request(self, self.start, int(tai.max()))

    def chunks(self) -> Iterator[States]:
        return (self._in_gcrf(slice(i, i + CHUNK)) for i in range(0, len(self.tai), CHUNK))

    def nearest(self, tai: Ints) -> Ints:
        own = self._sorted[0]
        return own[np.searchsorted(own[:-1] + np.diff(own) // 2, tai)]

    def states(self, tai: Ints) -> States:
        own, rows = self._sorted
        return self._in_gcrf(rows[own.searchsorted(tai)])

    @cached_property
    def _sorted(self) -> tuple[Ints, Ints]:
        return np.unique(self.tai, return_index=True)

    def _in_gcrf(self, rows: Any) -> States:
        tai = self.tai[rows]
        position, velocity, *given = (np.ascontiguousarray(x[rows].T) for x in self._vectors)
        if self._frame != as_frame("GCRF"):
            motion = FrameMotion.of(self._frame, tai)
            position, velocity = motion.to_gcrf(position, velocity)
            given = [motion.acceleration_to_gcrf(each, position, velocity) for each in given]
        return States(tai, position, velocity, given[0] if given else None)


def _vectors(values: ArrayLike, name: str, tai: Ints) -> Floats:
    array = np.asarray(values, dtype=float)
    if np.atleast_2d(array).shape != (len(tai), 3):
        raise ValueError(f"{name} must have shape ({len(tai)}, 3) to match utc, not {array.shape}")
    array = np.atleast_2d(array)
    if not np.isfinite(array).all():
        row = np.isfinite(array).all(axis=1).argmin()
        raise ValueError(f"{name}[{row}], at {label(tai[row])}, holds NaN or infinity")
    return array


def _refuse_slow(velocity: Floats, tai: Ints) -> None:
    """Checked before a frame change can disguise it as the Earth's own rotation."""
    if (slow := np.einsum("ni,ni->n", velocity, velocity) < MIN_SPEED**2).any():
        row = slow.argmax()
        cause = "is in kilometres per second; give metres" if velocity[row].any() else "is zero"
        raise ValueError(f"velocity[{row}], at {label(tai[row])}, {cause}")
