"""Measured attitude minus the law."""

from __future__ import annotations  # so that help shows the short names of types

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._attitudes.measured import MeasuredAttitude, samples_of
from .._core.algebra import Floats, checked_vector, conjugate, product, rotation_vector
from .._core.dates import Dates
from .._core.display import data_frame, html_table
from .._core.errors import warn
from .._core.pointing import Axes
from .._orbits.epochs import Epochs
from .._orbits.trajectory import TrajectoryLike
from .._providers.resolving import MissionLike, model_of
from .nadir import axes_of, checked_source, on_orbit
from .sampling import series_at

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Measured attitude minus a law at n epochs, as `compare` gives it.

    Attributes
    ----------
    utc : ndarray of datetime64, shape (n,)
        The epochs.
    residual : ndarray, shape (n, 3)
        The turn from the law's attitude to the measured one, about body x, y and z, in radians.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
    >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
    >>> oa.compare("swot", orbit, measured).residual.shape
    (121, 3)
    """

    utc: Dates
    residual: Floats

    @property
    def mean(self) -> Floats:
        """(3,): of the residuals, in radians."""
        return self.residual.mean(axis=0)

    @property
    def rms(self) -> Floats:
        """(3,): of the residuals, in radians."""
        return np.sqrt(np.mean(self.residual**2, axis=0))

    @property
    def largest(self) -> Floats:
        """(3,): the size of the largest residual about each axis, in radians."""
        return np.abs(self.residual).max(axis=0)

    def displacement(self, lever_arm: ArrayLike) -> Floats:
        """Compute how far the measured attitude moves a point from where the law has it.

        Parameters
        ----------
        lever_arm : array_like, shape (3,)
            From the centre of mass, in metres along the body axes, as from `Spacecraft.lever_arm`.

        Returns
        -------
        ndarray, shape (n, 3)
            In metres along the body axes.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> orbit = oa.nominal_orbit("swot")
        >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
        >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
        >>> moved = oa.compare(oa.PointingLaw(0, 0, 0), orbit, measured).displacement([1, 0, 0])
        >>> float(abs(moved).max().round(2))
        0.07
        """
        from scipy.spatial.transform import Rotation

        arm = checked_vector(lever_arm, "lever_arm")
        return Rotation.from_rotvec(self.residual).apply(arm) - arm

    def to_dataframe(self) -> DataFrame:
        """Give the residuals as a pandas table.

        Returns
        -------
        pandas.DataFrame
            Indexed by UTC, in degrees.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> orbit = oa.nominal_orbit("swot")
        >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
        >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
        >>> oa.compare("swot", orbit, measured).to_dataframe().columns.tolist()
        ['about_x_deg', 'about_y_deg', 'about_z_deg']
        """
        degrees = np.degrees(self.residual)
        return data_frame(self.utc, {f"about_{a}_deg": degrees[:, i] for i, a in enumerate("xyz")})

    def __repr__(self) -> str:
        return statistics(self._title, "deg about", np.degrees(self.residual), decimals=5)

    def _repr_html_(self) -> str:
        header, *rows = _table("deg about", np.degrees(self.residual), decimals=5)
        return html_table(self._title, rows, header)

    @property
    def _title(self) -> str:
        return f"measured minus law at {len(self.utc):,} epochs"


def statistics(title: str, unit: str, values: Floats, decimals: int) -> str:
    """Mean, RMS and largest size of (n, 3) values in body axes, as a small table."""
    rows = _table(unit, values, decimals)
    return "\n".join([title, *("{:<12}{:>12}{:>12}{:>12}".format(*row) for row in rows)])


def _table(unit: str, values: Floats, decimals: int) -> list[list[str]]:
    rows = [[unit, "mean", "rms", "largest"]]
    for axis, v in zip("xyz", values.T, strict=True):
        figures = v.mean(), np.sqrt(np.mean(v**2)), np.abs(v).max()
        rows.append([f"body {axis}", *(f"{x:z.{decimals}f}" for x in figures)])
    return rows


def samples_on_orbit(
    measured: MeasuredAttitude, trajectory: TrajectoryLike, axes: Axes | None
) -> tuple[Epochs, Floats]:
    """The epochs and quaternions (n, 4) of the checked samples that the orbit covers."""
    samples = samples_of(measured)
    source = checked_source(samples, trajectory, axes)
    inside = on_orbit(samples, source)
    tai = samples.tai[inside]
    source.check_span(tai[0], tai[-1])
    if not inside.all():
        warn(f"{np.sum(~inside):,} measured epochs are off the orbit's span and are left out")
    return Epochs(source, tai), samples.quaternion[inside]


def compare(
    mission: MissionLike, trajectory: TrajectoryLike, measured: MeasuredAttitude
) -> Comparison:
    """Compare measured attitude with a law, at each measured epoch on the orbit.

    Epochs at which the two are over 90 deg apart are left out, with a warning: real flips are
    commanded, and a schedule brings those epochs back.

    Parameters
    ----------
    mission : str, path, PointingLaw, attitude provider or AttitudeArc
        A name like "swot", "sentinel-6" or "jason-3"; a mission table; or any Orekit provider, in
        Java or Python.
    trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
        The orbit. A propagator is run from its initial state and left as it was; its own attitude
        plays no part.
    measured : MeasuredAttitude
        As from `read_attitude`.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import numpy as np
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
    >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
    >>> np.degrees(oa.compare(oa.PointingLaw(0, 0, 0), orbit, measured).largest).round(1)
    array([0.1, 0.2, 4.1])
    """
    model = model_of(mission).without_measured()
    epochs, quaternion = samples_on_orbit(measured, trajectory, axes_of(model))
    law = series_at(model, epochs)
    residual = rotation_vector(product(conjugate(law.quaternion.T), quaternion.T)).T
    alike = np.linalg.norm(residual, axis=1) < np.pi / 2
    if not alike.any():
        raise ValueError(
            "the measured attitude flies the other way than the law; set the direction"
        )
    if not alike.all():
        first, last = law.utc[~alike][[0, -1]].astype("datetime64[s]")
        warn(
            f"{np.sum(~alike):,} epochs from {first} to {last} are more than 90 deg from the law "
            "and are left out; give the real flips as a schedule"
        )
    return Comparison(law.utc[alike], residual[alike])
