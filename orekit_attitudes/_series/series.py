"""Attitude at many epochs, as arrays."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._attitudes.model import Configuration, may_jump
from .._core.algebra import Floats, Ints, checked_vector, continuous, cross, rotate
from .._core.beta import tilted
from .._core.dates import Dates
from .._core.display import data_frame, html_table
from .._core.laws.interface import DIRECTIONS
from .._core.mission import Mission, Satellite
from .._jvm.timescales import label, to_utc

if TYPE_CHECKING:
    from pandas import DataFrame
    from scipy.spatial.transform import Rotation


class Origin(NamedTuple):
    """What a series was made from."""

    mission: Mission | None
    satellite: Satellite | None
    notes: tuple[str, ...]  # for the headers of files


class Timeline(NamedTuple):
    """What the package knows of a series' epochs, beyond what users see."""

    tai: Ints
    configuration: Configuration
    origin: Origin

    @property
    def jumps(self) -> Ints:
        """The rows after which the attitude may jump or the orbit has a gap."""
        labels = self.configuration.labels
        return np.flatnonzero(may_jump(labels[:-1], labels[1:]))


@dataclass(frozen=True, eq=False, repr=False)
class AttitudeSeries:
    """The attitude at n epochs, as NumPy arrays against GCRF, in SI units and radians.

    Made by `attitude` and `sample`. Indexing with a slice, a mask or indices gives a series.

    Attributes
    ----------
    mission : str
        The name of the mission, or of the provider's class.
    quaternion : ndarray, shape (n, 4)
        Each has its scalar first, and turns body coordinates into GCRF coordinates.
    rate : ndarray, shape (n, 3)
        The body's angular velocity against GCRF, in body axes, in rad/s.
    roll, pitch, yaw : ndarray, shape (n,)
        The three angles of the CNES note, from the orbital frame. Yaw counts from flight in the
        `direction` of its epoch, which in a slew is the new one.
    theta, beta : ndarray, shape (n,)
        The argument of latitude, -pi to pi, and the Sun's elevation over the orbit plane.
    position, velocity : ndarray, shape (n, 3)
        The state of the centre of mass, in GCRF.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    >>> len(series), len(series[series.yaw > 0.0]) < len(series)
    (121, True)
    """

    mission: str
    quaternion: Floats
    rate: Floats
    roll: Floats
    pitch: Floats
    yaw: Floats
    theta: Floats
    beta: Floats
    position: Floats
    velocity: Floats
    _timeline: Timeline

    @property
    def utc(self) -> Dates:
        """The epochs (n,), as `datetime64[ns]` in UTC."""
        return to_utc(self._timeline.tai)

    @property
    def direction(self) -> NDArray[np.str_]:
        """The flight direction (n,) at each epoch, which is "forward", "backward" or "steering"."""
        return np.array(DIRECTIONS)[self._timeline.configuration.direction]

    @property
    def source(self) -> NDArray[np.str_]:
        """Whether each attitude (n,) is from the "law" or "measured"."""
        measured = self._timeline.configuration.measured
        return np.where(
            np.zeros(len(self), bool) if measured is None else measured, "measured", "law"
        )

    @property
    def array_angles(self) -> Floats | None:
        """The angles (n, 2) of solar arrays 1 and 2 about their axes, or None if none moves."""
        tilt = self._timeline.configuration.tilt
        return None if tilt is None else np.column_stack([0.0 - tilt, tilt])

    @property
    def array_normals(self) -> Floats | None:
        """The cell normals (n, 2, 3) of arrays 1 and 2 in body axes, which are equal."""
        if (tilt := self._timeline.configuration.tilt) is None:
            return None
        return np.stack([np.column_stack(tilted((0.0, 0.0, -1.0), tilt))] * 2, axis=1)

    @property
    def rotation(self) -> Rotation:
        """A SciPy `Rotation`, which turns body coordinates into GCRF coordinates."""
        from scipy.spatial.transform import Rotation

        return Rotation.from_quat(self.quaternion, scalar_first=True)

    def point(self, lever_arm: ArrayLike) -> tuple[Floats, Floats]:
        """Compute the position and velocity of a point on the body, such as an antenna.

        Parameters
        ----------
        lever_arm : array_like, shape (3,)
            The vector from the centre of mass to the point, in metres along the body axes, as
            `Spacecraft.lever_arm` gives it.

        Returns
        -------
        position, velocity : ndarray, shape (n, 3)
            The position and the velocity in GCRF, in m and m/s.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
        >>> position, velocity = series.point(oa.spacecraft("swot").lever_arm("doris_2ghz"))
        >>> position.shape
        (121, 3)
        """
        arm, q = checked_vector(lever_arm, "lever_arm"), self.quaternion.T
        return (
            self.position + np.column_stack(rotate(q, arm)),
            self.velocity + np.column_stack(rotate(q, cross(self.rate.T, arm))),
        )

    def to_dataframe(self) -> DataFrame:
        """Give the series as a pandas table.

        Returns
        -------
        pandas.DataFrame
            Indexed by UTC, with the columns of the CSV format, `theta_deg`, and the GCRF state from
            `x_m` to `vz_m_s`.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
        >>> series.to_dataframe().columns[-4:].tolist()
        ['z_m', 'vx_m_s', 'vy_m_s', 'vz_m_s']
        """
        columns = columns_of(self) | {"theta_deg": np.degrees(self.theta)}
        columns |= {f"{axis}_m": self.position[:, i] for i, axis in enumerate("xyz")}
        columns |= {f"v{axis}_m_s": self.velocity[:, i] for i, axis in enumerate("xyz")}
        return data_frame(self.utc, columns)

    def __len__(self) -> int:
        return len(self._timeline.tai)

    def __getitem__(self, rows: int | np.integer | slice | ArrayLike) -> AttitudeSeries:
        index: Any = [rows] if isinstance(rows, int | np.integer) else rows
        return _with_arrays(self, {name: array[index] for name, array in _arrays(self).items()})

    def __repr__(self) -> str:
        return "\n".join(["AttitudeSeries", *(f"  {k:<10}{v}" for k, v in self._summary().items())])

    def _repr_html_(self) -> str:
        return html_table("AttitudeSeries", self._summary().items())

    def _summary(self) -> dict[str, str]:
        summary = {"mission": self.mission, "epochs": f"{len(self):,}"}
        if not len(self):
            return summary
        summary["UTC"] = f"{label(self._timeline.tai.min())} to {label(self._timeline.tai.max())}"
        for name in ("roll", "pitch", "yaw", "beta"):
            degrees = np.degrees(getattr(self, name))
            summary[name] = f"{degrees.min():+.3f} to {degrees.max():+.3f} deg"
        direction, *_, tilt, measured = self._timeline.configuration
        forward, _, steering = np.bincount(direction, minlength=3) / len(self)
        flips = np.count_nonzero(np.diff(direction))
        steers = f", {steering:.0%} steering" if steering else ""
        summary["direction"] = f"{forward:.0%} forward{steers}; flips: {flips}"
        if tilt is not None:
            tilts = ", ".join(f"{each:g}" for each in np.degrees(np.unique(tilt)))
            summary["arrays"] = f"{tilts} deg; moves: {np.count_nonzero(np.diff(tilt))}"
        if measured is not None:
            summary["source"] = f"{measured.mean():.0%} measured"
        return summary


def columns_of(series: AttitudeSeries) -> dict[str, Any]:
    """The table of a series, in the order and units of the CSV format."""
    columns: dict[str, Any] = {f"q{i}": series.quaternion[:, i] for i in range(4)}
    columns |= {f"w{axis}_rad_s": series.rate[:, i] for i, axis in enumerate("xyz")}
    for name in ("roll", "pitch", "yaw", "beta"):
        columns[f"{name}_deg"] = np.degrees(getattr(series, name))
    columns["direction"] = series.direction
    if (arrays := series.array_angles) is not None:
        columns["array1_deg"], columns["array2_deg"] = np.degrees(arrays.T).round(12)
    if timeline_of(series).configuration.measured is not None:
        columns["source"] = series.source
    return columns


def timeline_of(series: AttitudeSeries) -> Timeline:
    return series._timeline  # noqa: SLF001


def continued(parts: Iterable[AttitudeSeries]) -> Iterator[AttitudeSeries]:
    """The parts, with a quaternion sign that is continuous within and across them."""
    previous = None
    for part in parts:
        quaternion = continuous(part.quaternion, previous)
        previous = quaternion[-1]
        yield replace(part, quaternion=quaternion)


def joined(parts: Iterable[AttitudeSeries], at_most: int) -> AttitudeSeries:
    """One series, with a continuous sign. Each part is copied as it comes, so only one is held."""
    whole: dict[str, Any] = {}
    count = 0
    for part in continued(parts):
        for name, array in _arrays(part).items():
            if not count:
                whole[name] = np.empty_like(array, shape=(at_most, *array.shape[1:]))
            whole[name][count : count + len(array)] = array
        count += len(part)
    return _with_arrays(part, {name: array[:count] for name, array in whole.items()})


def _arrays(series: AttitudeSeries) -> dict[str, Any]:
    tai, configuration, _ = timeline_of(series)
    members = vars(series) | configuration._asdict() | {"tai": tai}
    return {name: value for name, value in members.items() if isinstance(value, np.ndarray)}


def _with_arrays(series: AttitudeSeries, arrays: dict[str, Any]) -> AttitudeSeries:
    configuration = Configuration._make(arrays.pop(name, None) for name in Configuration._fields)
    timeline = Timeline(arrays.pop("tai"), configuration, timeline_of(series).origin)
    return replace(series, _timeline=timeline, **arrays)
