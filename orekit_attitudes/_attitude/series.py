"""Attitude at many epochs, as arrays."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core.algebra import Bools, Floats, Ints, continuous, cross, rotate
from .._core.beta import tilted
from .._core.dates import Dates
from .._core.mission import Satellite
from .._jvm.timescales import label, to_utc


@dataclass(frozen=True, eq=False, repr=False)
class AttitudeSeries:
    """The attitude at n epochs, against GCRF, in SI units and radians.

    Made by `attitude` and `sample`. Indexing with a slice, a mask or indices gives a series.
    """

    mission: str
    quaternion: Floats
    """(n, 4), scalar first. Turns body coordinates into GCRF coordinates."""
    rate: Floats
    """(n, 3): the body's angular velocity against GCRF, in body axes."""
    roll: Floats
    pitch: Floats
    yaw: Floats
    theta: Floats
    """(n,): argument of latitude, -pi to pi."""
    beta: Floats
    position: Floats
    """(n, 3): of the centre of mass, in GCRF, like `velocity`."""
    velocity: Floats
    _tai: Ints
    _forward: Bools
    _tilt: Floats | None
    _measured: Bools | None
    # Rows of labels. Where one changes, the attitude may jump or the orbit has a gap.
    _piece: NDArray[np.int32]
    _satellite: Satellite | None = None

    @property
    def utc(self) -> Dates:
        """(n,) `datetime64[ns]`."""
        return to_utc(self._tai)

    @property
    def direction(self) -> NDArray[np.str_]:
        """(n,): "forward" or "backward"."""
        return np.where(self._forward, "forward", "backward")

    @property
    def source(self) -> NDArray[np.str_]:
        """(n,): "law" or "measured"."""
        measured = np.zeros(len(self), dtype=bool) if self._measured is None else self._measured
        return np.where(measured, "measured", "law")

    @property
    def array_angles(self) -> Floats | None:
        """(n, 2): of solar arrays 1 and 2, each about its own axis. None without moving arrays."""
        return None if self._tilt is None else np.column_stack([0.0 - self._tilt, self._tilt])

    @property
    def array_normals(self) -> Floats | None:
        """(n, 2, 3): the cell normals of arrays 1 and 2 in body axes, which are equal."""
        if self._tilt is None:
            return None
        return np.stack([np.column_stack(tilted((0.0, 0.0, -1.0), self._tilt))] * 2, axis=1)

    @property
    def rotation(self) -> Any:
        """A SciPy `Rotation`, which turns body coordinates into GCRF coordinates."""
        from scipy.spatial.transform import Rotation

        return Rotation.from_quat(self.quaternion, scalar_first=True)

    def point(self, lever_arm: ArrayLike) -> tuple[Floats, Floats]:
        """GCRF position and velocity, (n, 3) each, of the body point at `lever_arm`."""
        arm, q = checked_vector(lever_arm, "lever_arm"), self.quaternion.T
        return (
            self.position + np.column_stack(rotate(q, arm)),
            self.velocity + np.column_stack(rotate(q, cross(self.rate.T, arm))),
        )

    def to_dataframe(self) -> Any:
        """A pandas `DataFrame` indexed by UTC, with the columns of the CSV format."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_dataframe needs pandas: pip install pandas") from None
        return pandas.DataFrame(columns_of(self), index=pandas.Index(self.utc, name="utc"))

    def __len__(self) -> int:
        return len(self._tai)

    def __getitem__(self, rows: Any) -> "AttitudeSeries":
        rows = [rows] if isinstance(rows, int | np.integer) else rows
        return replace(self, **{name: getattr(self, name)[rows] for name in _array_names(self)})

    def __repr__(self) -> str:
        return "\n".join(["AttitudeSeries", *(f"  {k:<10}{v}" for k, v in self._summary().items())])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{key}</th><td style='text-align:left'>{html.escape(value)}</td></tr>"
            for key, value in self._summary().items()
        )
        return f"<table><caption>AttitudeSeries</caption>{rows}</table>"

    def _summary(self) -> dict[str, str]:
        summary = {"mission": self.mission, "epochs": f"{len(self):,}"}
        if not len(self):
            return summary
        summary["UTC"] = f"{label(self._tai.min())} to {label(self._tai.max())}"
        for name in ("roll", "pitch", "yaw", "beta"):
            degrees = np.degrees(getattr(self, name))
            summary[name] = f"{degrees.min():+.3f} to {degrees.max():+.3f} deg"
        flips = np.count_nonzero(np.diff(self._forward))
        summary["direction"] = f"{self._forward.mean():.0%} forward; flips: {flips}"
        if self._tilt is not None:
            tilts = ", ".join(f"{tilt:g}" for tilt in np.degrees(np.unique(self._tilt)))
            summary["arrays"] = f"{tilts} deg; moves: {np.count_nonzero(np.diff(self._tilt))}"
        if self._measured is not None:
            summary["source"] = f"{self._measured.mean():.0%} measured"
        return summary


def checked_vector(value: ArrayLike, name: str) -> Floats:
    vector = np.array(value, dtype=float)
    if vector.shape != (3,) or not np.isfinite(vector).all():
        raise ValueError(f"{name} must be three finite numbers, not {value!r}")
    return vector


def columns_of(series: AttitudeSeries) -> dict[str, Any]:
    """The table of a series, in the order and units of the CSV format."""
    columns: dict[str, Any] = {f"q{i}": series.quaternion[:, i] for i in range(4)}
    columns |= {f"w{axis}_rad_s": series.rate[:, i] for i, axis in enumerate("xyz")}
    for name in ("roll", "pitch", "yaw", "beta"):
        columns[f"{name}_deg"] = np.degrees(getattr(series, name))
    columns["direction"] = series.direction
    if (arrays := series.array_angles) is not None:
        columns["array1_deg"], columns["array2_deg"] = np.degrees(arrays.T).round(12)
    if series._measured is not None:
        columns["source"] = series.source
    return columns


def jumps_of(series: AttitudeSeries) -> Ints:
    """The rows after which the attitude may jump or the orbit has a gap."""
    return np.flatnonzero(np.diff(series._piece, axis=0).any(axis=1))


def joined(parts: Sequence[AttitudeSeries]) -> AttitudeSeries:
    """One series, with a continuous quaternion sign."""
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in _array_names(parts[0])
    }
    arrays["quaternion"] = continuous(arrays["quaternion"])
    return replace(parts[0], **arrays)


def _array_names(series: AttitudeSeries) -> list[str]:
    return [f.name for f in fields(series) if isinstance(getattr(series, f.name), np.ndarray)]
