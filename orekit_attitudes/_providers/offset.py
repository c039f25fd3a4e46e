"""The provider that turns another attitude by a small rotation."""

from __future__ import annotations  # so that help shows the short names of types

import numpy as np
from numpy.typing import ArrayLike

from .._attitudes.kinds.offset import Offset
from .._core.algebra import checked_vector
from .._core.aliases import DatesLike
from .._jvm.timescales import label, to_tai
from .provider import Provider
from .resolving import MissionLike, model_of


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
