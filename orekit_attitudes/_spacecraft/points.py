"""A named point of the body: an antenna or a reflector."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import checked_vector
from .plates import Triple

IONOSPHERE_FREE = "doris_ionosphere_free"
_DORIS = {"doris_2ghz": 2036.25, "doris_400mhz": 401.25}  # MHz


class Point(NamedTuple):
    position: Triple
    source: str
    axes: tuple[Triple, Triple] | None = (
        None  # boresight and zero of azimuth; unit, at right angles
    )
    phase_centre: bool = False  # so that a pattern's offset is in it already


def triple(vector: ArrayLike, name: str) -> Triple:
    x, y, z = checked_vector(vector, name).tolist()
    return x, y, z


def axes_from(boresight: ArrayLike | None, azimuth_zero: ArrayLike | None) -> tuple[Triple, Triple]:
    """Only that part of `azimuth_zero` counts which is across the boresight."""
    if boresight is None or azimuth_zero is None:
        raise ValueError("a point's axes need both boresight and azimuth_zero")
    z, x = checked_vector(boresight, "boresight"), checked_vector(azimuth_zero, "azimuth_zero")
    across = np.cross(np.cross(z, x), z)
    if not np.linalg.norm(across) > 1e-6 * (z @ z) * np.linalg.norm(x):
        raise ValueError("boresight and azimuth_zero must be two directions, and not parallel")
    return triple(z / np.linalg.norm(z), "boresight"), triple(across / np.linalg.norm(across), "")


def with_derived(points: Mapping[str, Point]) -> Mapping[str, Point]:
    """Also the point of the ionosphere-free DORIS combination, unless that is given."""
    if IONOSPHERE_FREE in points or not all(name in points for name in _DORIS):
        return points
    first, second = (points[name] for name in _DORIS)
    high, low = np.square(list(_DORIS.values()))
    position = (high * np.array(first.position) - low * np.array(second.position)) / (high - low)
    source = "from doris_2ghz and doris_400mhz, at 2036.25 and 401.25 MHz"
    return {**points, IONOSPHERE_FREE: Point(triple(position, ""), source, first.axes, True)}
