"""The public providers: the laws, and those that change another attitude."""

from __future__ import annotations  # so that help shows the short names of types

import os
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._attitudes.kinds.gap_filled import DEFAULT_MAX_GAP, GapFilled
from .._attitudes.kinds.offset import Offset
from .._attitudes.measured import MeasuredAttitude, samples_of
from .._core.algebra import checked_vector
from .._core.aliases import DateLike, DatesLike, FrameLike, PhaseName
from .._core.dates import Dates
from .._core.errors import warn
from .._core.pointing import PointingLaw
from .._jvm.timescales import instant, label, ordered_span, to_tai, to_utc
from .._missions.flight_plan import ArraysLike, DirectionLike
from .provider import Provider
from .resolving import MissionLike, model_of, provider_in


class GeodeticPointingAttitude(Provider):
    """An Orekit attitude provider for any mission or law of this package, such as Jason's.

    The spin follows from the state's position, velocity and acceleration. It leaves out the motion
    of the pole, and the spin rate leaves out the jerk normal to the orbit.

    Parameters
    ----------
    law : str, path or PointingLaw
        A name like "jason-3" or "sentinel-3a", a mission table, or your own coefficients.
    orbit : str
        The mission phase whose law is used. With "auto", the date chooses it.
    direction : str, Schedule, dict or path
        "auto" for the mission's rule; "forward", "backward" or, for Jason, "steering"; or dated
        commands, as a `Schedule`, as `{date: direction}` or in a file.
    arrays_deg : float, "auto", Schedule or dict, optional
        The size of the solar array angle, 0 to 90 deg, or dated commands. Left out, it follows a
        `Schedule` given as `direction`, or else the rule.
    equator : str or Orekit Frame, optional
        The frame from whose equator the argument of latitude runs, like "EME2000". By default the
        true equator of date.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> oa.GeodeticPointingAttitude("jason-3", direction="steering")
    <GeodeticPointingAttitude: jason-3, direction=steering>
    """

    def __init__(
        self,
        law: MissionLike,
        *,
        orbit: PhaseName = "auto",
        direction: DirectionLike = "auto",
        arrays_deg: ArraysLike = None,
        equator: FrameLike | None = None,
    ) -> None:
        model = model_of(law, orbit, direction, arrays_deg, equator)
        self._set_up(model.as_law("{} is not a law of ours; use it as it is"))

    @cached_property
    def law(self) -> PointingLaw:
        """The amplitudes and biases, as a `PointingLaw` from which you can start your own.

        Where they change with the mission's orbit, as SWOT's do, they are those of the latest
        orbit, unless you chose another with `orbit`. Jason's yaw steering is not part of them.
        """
        mission = self._model.mission()
        assert mission
        return mission.phases[-1].law.a


class Sentinel6Attitude(GeodeticPointingAttitude):
    """The CNES attitude law of Sentinel-6, as an Orekit attitude provider.

    Parameters
    ----------
    direction : str, Schedule, dict or path
        "auto" or "forward", "backward", or dated commands: a `Schedule`, `{date: direction}` or a
        file.
    equator : str or Orekit Frame, optional
        The frame from whose equator the argument of latitude runs, like "EME2000". By default the
        true equator of date.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> propagator = oa.nominal_orbit("sentinel-6").propagator()
    >>> propagator.setAttitudeProvider(oa.Sentinel6Attitude())
    >>> state = propagator.propagate(propagator.getInitialState().getDate().shiftedBy(600.0))
    >>> round(state.getAttitude().getSpin().getY(), 4)
    -0.0009
    """

    def __init__(
        self, *, direction: DirectionLike = "auto", equator: FrameLike | None = None
    ) -> None:
        super().__init__("sentinel-6", direction=direction, equator=equator)


class SwotAttitude(GeodeticPointingAttitude):
    """The CNES attitude law of SWOT, as an Orekit attitude provider.

    Left alone, it flies forward for beta >= 0, else backward, and sets its arrays by the size of
    beta.

    Parameters
    ----------
    orbit : {"auto", "fast-repeat", "science"}
        The mission phase whose amplitudes are used. With "auto", the date chooses it.
    direction : str, Schedule, dict or path
        "auto", "forward", "backward", or dated commands: a `Schedule`, `{date: direction}` or a
        file.
    arrays_deg : float, "auto", Schedule or dict, optional
        The size of the solar array angle, 0 to 90 deg, or dated commands. Left out, it follows a
        `Schedule` given as `direction`, or else the rule.
    equator : str or Orekit Frame, optional
        The frame from whose equator the argument of latitude runs, like "EME2000". By default the
        true equator of date.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> oa.SwotAttitude("science", "backward", arrays_deg=12)
    <SwotAttitude: swot, orbit=science, direction=backward, arrays_deg=12>
    """

    def __init__(
        self,
        orbit: PhaseName = "auto",
        direction: DirectionLike = "auto",
        *,
        arrays_deg: ArraysLike = None,
        equator: FrameLike | None = None,
    ) -> None:
        super().__init__(
            "swot", orbit=orbit, direction=direction, arrays_deg=arrays_deg, equator=equator
        )


def as_provider(mission: MissionLike) -> Any:
    named = isinstance(mission, str | os.PathLike | PointingLaw)
    return GeodeticPointingAttitude(mission) if named else provider_in(mission)


class GapFilledAttitude(Provider):
    """An Orekit attitude provider that follows measured attitude, and a law in its gaps.

    The solar arrays always follow the law. It works anywhere but in DSST.

    Parameters
    ----------
    measured : MeasuredAttitude
        The measured attitude, as `read_attitude` gives it.
    law : str, path, PointingLaw, attitude provider or AttitudeArc
        The attitude to follow where nothing was measured.
    max_gap : float
        Samples up to this many seconds apart are interpolated, unless an AEM segment ends between
        them or they differ by over 60 deg.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
    >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
    >>> provider = oa.GapFilledAttitude(measured, "swot")
    >>> oa.sample(provider, orbit, ["2024-01-01T01:00", "2024-01-01T03:00"]).source.tolist()
    ['measured', 'law']
    """

    _model: GapFilled

    def __init__(
        self, measured: MeasuredAttitude, law: MissionLike, *, max_gap: float = DEFAULT_MAX_GAP
    ) -> None:
        self._set_up(GapFilled(model_of(law), samples_of(measured), max_gap))
        if self._model.is_mostly_gaps:
            warn(f"most measured samples are more than {max_gap:g} s apart, and the law fills in")

    def filled(self, start: DateLike | None = None, stop: DateLike | None = None) -> Dates:
        """List the intervals in which the law is used, because nothing was measured.

        Parameters
        ----------
        start, stop : str, datetime, datetime64 or AbsoluteDate, optional
            The span in UTC. By default it runs from the first sample to the last.

        Returns
        -------
        ndarray of datetime64, shape (m, 2)
            The UTC start and stop of each.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> orbit = oa.nominal_orbit("swot")
        >>> made = oa.sample("swot", orbit, stop="2024-01-01T02:00")
        >>> measured = oa.MeasuredAttitude(made.utc, made.quaternion)
        >>> oa.GapFilledAttitude(measured, "swot").filled(stop="2024-01-02").shape
        (1, 2)
        """
        tai = self._model.samples.tai
        first = tai[0] if start is None else instant(start)
        last = tai[-1] if stop is None else instant(stop)
        return to_utc(self._model.gaps(*ordered_span(first, last)).ravel()).reshape(-1, 2)


class OffsetAttitude(Provider):
    """An Orekit attitude provider that turns another attitude by a small rotation in body axes.

    Use it to study a bias, a thermal cycle or noise. The solar arrays and the jumps are those of
    the attitude inside it, and `compare` with that attitude gives the offset back.

    Parameters
    ----------
    mission : str, path, PointingLaw, attitude provider or AttitudeArc
        The attitude to turn.
    offset : array_like, shape (3,) or (n, 3)
        A rotation vector in radians, right-handed about body x, y and z. Give one vector for a
        constant offset, or one for each date of `utc`.
    utc : array_like of dates, shape (n,), optional
        The dates of the samples. A cubic spline runs through them, and a date outside them is
        refused. DSST refuses a sampled offset.

    Examples
    --------
    >>> import numpy as np
    >>> import orekit_attitudes as oa
    >>> biased = oa.OffsetAttitude("swot", np.radians([0.0, 0.1, 0.0]))
    >>> np.degrees(oa.compare("swot", oa.nominal_orbit("swot"), biased).largest).round(6)
    array([0. , 0.1, 0. ])
    """

    def __init__(
        self, mission: MissionLike, offset: ArrayLike, utc: DatesLike | None = None
    ) -> None:
        vectors, tai = np.array(offset, dtype=float), None if utc is None else to_tai(utc)
        if tai is None and vectors.ndim == 2:
            raise ValueError("an offset with several rows needs their dates; give utc=...")
        if tai is None:
            vectors = checked_vector(offset, "offset")[None]
        elif vectors.shape != (len(tai), 3) or len(tai) < 2:
            raise ValueError(
                "offset must have shape (n, 3), with a row for each of two dates or more; "
                f"it has shape {vectors.shape} for {len(tai)}"
            )
        else:
            vectors, tai = vectors[tai.argsort()], np.sort(tai)
            if not (finite := np.isfinite(vectors).all(axis=1)).all():
                raise ValueError(f"the offset at {label(tai[finite.argmin()])} is not finite")
            if not (steps := np.diff(tai)).all():
                raise ValueError(f"the offset is given twice at {label(tai[steps.argmin()])}")
        if np.linalg.norm(vectors, axis=1).max() > np.pi:
            raise ValueError("the offset is over a half turn; give it in radians, not degrees")
        self._set_up(Offset(model_of(mission), vectors, tai))
