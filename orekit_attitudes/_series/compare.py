"""The turn from one attitude to another."""

from __future__ import annotations  # so that help shows the short names of types

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._attitudes.measured import MeasuredAttitude, samples_of
from .._attitudes.model import AttitudeModel
from .._core.algebra import Floats, checked_vector, conjugate, product, rotation_vector
from .._core.aliases import DateLike, StepLike
from .._core.dates import Dates
from .._core.display import Statistics, data_frame, statistics_rows
from .._core.errors import warn
from .._orbits.source import Epochs
from .._orbits.trajectory import TrajectoryLike, source_over
from .._providers.resolving import MissionLike, model_of
from .nadir import axis_at_nadir, checked_source, on_orbit
from .sampling import chosen_epochs, series_at
from .series import AttitudeSeries, timeline_of

if TYPE_CHECKING:
    from pandas import DataFrame

BODY_AXES = "body x", "body y", "body z"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Statistics):
    """One attitude minus another at n epochs, as `compare` gives it.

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
    _what: str = "measured minus law"

    def displacement(self, lever_arm: ArrayLike) -> Floats:
        """Compute how far the measured attitude moves a point from where the law has it.

        Parameters
        ----------
        lever_arm : array_like, shape (3,)
            The vector from the centre of mass to the point, in metres along the body axes, as
            `Spacecraft.lever_arm` gives it.

        Returns
        -------
        ndarray, shape (n, 3)
            The vector is in metres along the body axes.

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

    @property
    def _values(self) -> Floats:
        return self.residual

    def _table(self) -> tuple[str, list[list[str]]]:
        rows = statistics_rows("deg about", BODY_AXES, np.degrees(self.residual), 5)
        return f"{self._what} at {len(self.utc):,} epochs", rows


def samples_on_orbit(
    measured: MeasuredAttitude, trajectory: TrajectoryLike, against: AttitudeModel | None = None
) -> tuple[Epochs, Floats]:
    """The epochs and quaternions (n, 4) of the checked samples that the orbit covers."""
    samples = samples_of(measured)
    source = checked_source(samples, trajectory, against)
    inside = on_orbit(samples, source)
    tai = samples.tai[inside]
    source.check_span(tai[0], tai[-1])
    if not inside.all():
        warn(f"{np.sum(~inside):,} measured epochs are off the orbit's span and are left out")
    return Epochs(source, tai), samples.quaternion[inside]


def compare(
    mission: MissionLike,
    trajectory: TrajectoryLike,
    other: MeasuredAttitude | AttitudeSeries | MissionLike | None = None,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
    step: StepLike | None = None,
    measured: MeasuredAttitude | None = None,
) -> Comparison:
    """Compute the turn from one attitude to another along an orbit.

    Measured attitude and a series are compared at their own epochs, and any other attitude at the
    epochs that `sample` would choose. Measured epochs that are over 90 deg from the law are left
    out with a warning, because real flips are commanded; a schedule brings those epochs back.

    Parameters
    ----------
    mission : str, path, PointingLaw, attitude provider or AttitudeArc
        The attitude to start from. Against measured attitude, a `GapFilledAttitude` stands for the
        law in its gaps.
    trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
        The orbit. A propagator is run from its initial state and then restored; its own attitude
        plays no part.
    other : MeasuredAttitude, AttitudeSeries, or anything that `mission` can be
        The attitude to compare with it.
    start, stop, step : optional
        They choose the epochs as in `sample`, if `other` has none of its own.
    measured : MeasuredAttitude, optional
        Another name for `other`.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import numpy as np
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> np.degrees(oa.compare(oa.PointingLaw(0, 0, 0), orbit, "swot").largest).round(1)
    array([0.1, 0.2, 4.1])
    """
    if (other is None) == (measured is None):
        raise TypeError("compare needs one other attitude: measured, a series or a provider")
    model, given = model_of(mission), measured if other is None else other
    has_epochs = isinstance(given, MeasuredAttitude | AttitudeSeries)
    if has_epochs and (start is not None or stop is not None or step is not None):
        raise ValueError("the other attitude has its own epochs; leave start, stop and step out")
    if isinstance(given, MeasuredAttitude):
        return _with_measured(model.without_measured(), trajectory, given)
    if isinstance(given, AttitudeSeries):
        tai, second = timeline_of(given).tai, given
        if not len(tai):
            raise ValueError("the series is empty")
        (source := source_over(trajectory, int(tai.min()), int(tai.max()))).check_span(
            tai.min(), tai.max()
        )
        first, second = (
            series_at(model, Epochs(source, tai)),
            given[np.isin(tai, source.covered(tai))],
        )
    else:
        assert given is not None
        spanned = other_model if (other_model := model_of(given)).default_span() else model
        epochs = chosen_epochs(spanned, trajectory, None, start, stop, step)
        first, second = series_at(model, epochs), series_at(other_model, epochs)
    return Comparison(
        first.utc, _turns(first, second.quaternion), "the other attitude minus the first"
    )


def _turns(series: AttitudeSeries, quaternion: Floats) -> Floats:
    return rotation_vector(product(conjugate(series.quaternion.T), quaternion.T)).T


def _with_measured(
    model: AttitudeModel, trajectory: TrajectoryLike, measured: MeasuredAttitude
) -> Comparison:
    epochs, quaternion = samples_on_orbit(measured, trajectory, model)
    law = series_at(model, epochs)
    ours, theirs = (axis_at_nadir(q.T, law.position.T) for q in (law.quaternion, quaternion))
    if ours and theirs and ours != theirs:
        raise ValueError(
            f"the measured attitude has other body axes than {model.name()}: its {theirs} points "
            f"to nadir, and not its {ours}. OffsetAttitude can turn one set of axes into the other"
        )
    residual = _turns(law, quaternion)
    alike = np.linalg.norm(residual, axis=1) < np.pi / 2
    if not alike.any():
        turn = np.degrees(np.median(np.linalg.norm(residual, axis=1)))
        if ours and theirs and turn > 135.0:
            raise ValueError(
                "the measured attitude flies the other way than the law; set the direction"
            )
        raise ValueError(
            f"the measured attitude is typically {turn:.0f} deg from {model.name()}; check that "
            "the two have the same body axes and the same reference frame"
        )
    if not alike.all():
        first, last = law.utc[~alike][[0, -1]].astype("datetime64[s]")
        warn(
            f"{np.sum(~alike):,} epochs from {first} to {last} are more than 90 deg from the law "
            "and are left out; give the real flips as a schedule"
        )
    return Comparison(law.utc[alike], residual[alike])
