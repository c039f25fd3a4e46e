"""Ground stations as plain data: latitude and longitude in radians, and height in metres."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

import erfa
import numpy as np

from .._core import earth
from .._core.algebra import Floats, checked_vector
from .._jvm import java
from .._spacecraft.plates import Triple
from ._environment import ellipsoid

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import GroundStation

Sites: TypeAlias = dict[str, Triple]

_GOLDEN_ANGLE = math.pi * (3.0 - math.sqrt(5.0))


def sites_of(stations: Any) -> Sites:
    if isinstance(stations, Integral):
        return _spread(int(stations))
    named = stations.items() if isinstance(stations, Mapping) else map(_named, stations)
    sites: Sites = {}
    for name, place in named:
        if name in sites:
            raise ValueError(f"two stations are called {name!r}")
        sites[str(name)] = _site(name, place)
    return sites


def ground_station(name: str, site: Triple, *displacements: Any) -> GroundStation:
    frame = java.TopocentricFrame(ellipsoid(), java.GeodeticPoint(*site), name)
    station = java.GroundStation(frame, java.FramesFactory.findEOP(frame), *displacements)
    for driver in ("PrimeMeridianOffset", "PolarOffsetX", "PolarOffsetY"):  # although they are zero
        getattr(station, f"get{driver}Driver")().setReferenceDate(java.AbsoluteDate.J2000_EPOCH)
    return station


def sine_of_elevation(site: Triple, earth_fixed: Floats) -> Floats:
    """Of positions (3, n)."""
    latitude, longitude, height = site
    place = erfa.gd2gce(earth.RADIUS, earth.FLATTENING, longitude, latitude, height)
    sight = earth_fixed - place[:, None]
    return erfa.s2c(longitude, latitude) @ sight / np.linalg.norm(sight, axis=0)


def _spread(count: int) -> Sites:
    """Evenly over the globe, oceans included."""
    return {
        f"station {i + 1}": (math.asin((2 * i + 1) / count - 1), i * _GOLDEN_ANGLE % math.tau, 0.0)
        for i in range(count)
    }


def _named(station: Any) -> tuple[str, Any]:
    frame = station.getBaseFrame() if isinstance(station, java.GroundStation) else station
    if not isinstance(frame, java.TopocentricFrame):
        raise TypeError(
            "stations is a count, a dict of sites, or a list of Orekit's GroundStation or "
            f"TopocentricFrame, not of {type(station).__name__}"
        )
    return str(frame.getName()), frame


def _site(name: str, place: Any) -> Triple:
    if isinstance(place, java.GroundStation | java.TopocentricFrame):
        point = _named(place)[1].getCartesianPoint()  # its own ellipsoid may be another
        fixed, any_date = ellipsoid().getBodyFrame(), java.AbsoluteDate.J2000_EPOCH
        place = ellipsoid().transform(point, fixed, any_date)
    if isinstance(place, java.GeodeticPoint):
        place = place.getLatitude(), place.getLongitude(), place.getAltitude()
    latitude, longitude, height = checked_vector(place, f"the site of {name}").tolist()
    if abs(latitude) > math.pi / 2 or abs(longitude) > math.tau:
        raise ValueError(f"the latitude and longitude of {name} must be in radians, not {place!r}")
    return latitude, longitude, height
