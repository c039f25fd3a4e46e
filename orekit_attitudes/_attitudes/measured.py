"""Measured attitude: dated quaternions, cleaned and against GCRF."""

from __future__ import annotations  # so that help shows the short names of types

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import CHUNK, Bools, Floats, Ints, continuous, product
from .._core.aliases import DatesLike, FrameLike
from .._core.dates import Dates
from .._core.errors import warn
from .._jvm.frames import FrameMotion, as_frame
from .._jvm.timescales import label, to_tai, to_utc

NORM_TOLERANCE = 1e-3
_DISAGREEMENT = np.radians(0.01)


class Samples(NamedTuple):
    """Measured attitude inside the package. Made by `cleaned`."""

    tai: Ints
    quaternion: Floats  # (n, 4), body to GCRF
    opens: Bools  # the sample opens a segment: nothing is interpolated up to it
    source: str = "arrays"


class MeasuredAttitude:
    """Measured attitude: dated quaternions, from arrays or from `read_attitude`.

    The samples are sorted, normalised, turned to GCRF and made continuous in sign. Of samples at
    one epoch the last is kept.

    Parameters
    ----------
    utc : array_like of dates, shape (n,)
        The epochs.
    quaternion : array_like, shape (n, 4)
        Each has its scalar first, and turns body coordinates into `frame` coordinates. A row with
        NaN is a gap.
    frame : str or Orekit Frame
        "GCRF", "EME2000", "TOD", "TEME" or "ITRF".

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
    >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
    >>> measured
    <MeasuredAttitude: 121 epochs, 2024-01-01T00:00:00 to 2024-01-01T02:00:00 UTC>
    """

    def __init__(self, utc: DatesLike, quaternion: ArrayLike, frame: FrameLike = "GCRF") -> None:
        tai, quaternion = to_tai(utc), np.asarray(quaternion, dtype=float)
        if quaternion.shape != (len(tai), 4) or not len(tai):
            raise ValueError(
                f"quaternion must have shape ({len(tai) or 'n'}, 4) to match utc, "
                f"not {quaternion.shape}"
            )
        missing = np.isnan(quaternion).any(axis=1)
        rows = np.flatnonzero(~missing | missing.all())
        if (row := first_not_unit(quaternion[rows])) is not None:
            row = int(rows[row])
            raise ValueError(f"quaternion[{row}] is not of unit length: {quaternion[row]}")
        if missing.any():
            first = f"the first is quaternion[{missing.argmax()}]"
            warn(f"{missing.sum():,} rows have NaN components and are left as a gap; {first}")
        tai, quaternion = tai[rows], quaternion[rows]
        opens = np.zeros(len(tai), dtype=bool)
        self._samples = cleaned(tai, in_gcrf(tai, quaternion, frame), opens)

    @property
    def utc(self) -> Dates:
        """The epochs (n,) in time order, as `datetime64[ns]` in UTC."""
        return to_utc(self._samples.tai)

    @property
    def quaternion(self) -> Floats:
        """The quaternions (n, 4), scalar first, which turn body into GCRF coordinates."""
        return self._samples.quaternion

    def __len__(self) -> int:
        return len(self._samples.tai)

    def __repr__(self) -> str:
        span = f"{label(self._samples.tai[0])} to {label(self._samples.tai[-1])}"
        return f"<MeasuredAttitude: {len(self):,} epochs, {span} UTC>"


def samples_of(measured: MeasuredAttitude) -> Samples:
    if not isinstance(measured, MeasuredAttitude):
        raise TypeError("measured must be a MeasuredAttitude; read files with read_attitude")
    return measured._samples  # noqa: SLF001


def measured_with(samples: Samples) -> MeasuredAttitude:
    measured = MeasuredAttitude.__new__(MeasuredAttitude)
    measured._samples = samples  # noqa: SLF001
    return measured


def cleaned(tai: Ints, body_to_gcrf: Floats, opens: Bools) -> Samples:
    order = np.argsort(tai, kind="stable")
    tai, quaternion, opens = tai[order], body_to_gcrf[order], opens[order]
    quaternion /= np.linalg.norm(quaternion, axis=1, keepdims=True)
    repeated = np.diff(tai) == 0
    differs = repeated & (turn_between(quaternion) > _DISAGREEMENT) & ~opens[1:]
    if differs.any():
        warn(
            f"measured attitude is given twice with different values at {differs.sum()} "
            f"epochs, first at {label(tai[differs.argmax()])}; the later value is kept"
        )
    keep = np.append(~repeated, True)
    quaternion = continuous(quaternion[keep])
    quaternion.flags.writeable = False
    return Samples(tai[keep], quaternion, np.isin(tai[keep], tai[opens]))


def first_not_unit(quaternion: Floats) -> int | None:
    unit = np.abs(np.linalg.norm(quaternion, axis=1) - 1.0) <= NORM_TOLERANCE
    return None if unit.all() else int(unit.argmin())


def turn_between(quaternion: Floats) -> Floats:
    """The angle from each unit quaternion of (n, 4) to the next."""
    alignment = np.abs(np.einsum("ni,ni->n", quaternion[1:], quaternion[:-1]))
    return 2.0 * np.arccos(np.minimum(alignment, 1.0))


def in_gcrf(tai: Ints, body_to_frame: Floats, frame: FrameLike) -> Floats:
    if as_frame(frame) == as_frame("GCRF"):
        return body_to_frame
    turned = np.empty_like(body_to_frame)
    for start in range(0, len(tai), CHUNK):
        rows = slice(start, start + CHUNK)
        to_gcrf = FrameMotion.of(frame, tai[rows]).quaternion
        turned[rows] = np.column_stack(product(to_gcrf, body_to_frame[rows].T))
    return turned
