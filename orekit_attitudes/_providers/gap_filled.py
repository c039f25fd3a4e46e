"""The provider that follows measured attitude, and the law in its gaps."""

from __future__ import annotations  # so that help shows the short names of types

from .._attitudes.kinds.gap_filled import DEFAULT_MAX_GAP, GapFilled
from .._attitudes.measured import MeasuredAttitude, samples_of
from .._core.aliases import DateLike
from .._core.dates import Dates
from .._core.errors import warn
from .._jvm.timescales import instant, ordered_span, to_utc
from .provider import Provider
from .resolving import MissionLike, model_of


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
