"""The spacecraft side of a mission table."""

from __future__ import annotations  # so that help shows the short names of types

from .._core.aliases import PathLike
from .._core.beta import tracking_of
from .._core.errors import warn
from .._core.mission import TABLE_KEYS, array_rule_of, axes_of
from .._core.table import Section, built_in_table
from .._missions.tables import find_table
from .craft import Spacecraft
from .plates import Plate


def spacecraft(mission: PathLike) -> Spacecraft:
    """Load a mission's spacecraft: its mass, centre of mass, antenna positions and plates.

    Mass and centre of mass are the initial ones; see `Spacecraft.with_mass_history`.

    Parameters
    ----------
    mission : str or path
        "sentinel-6", "swot", "sentinel-3a", "sentinel-3b", "jason-1", "jason-2", "jason-3", an
        alias like "s6b", or a mission table.

    Returns
    -------
    Spacecraft

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> oa.spacecraft("swot").mass
    2103.506
    """
    table = find_table(mission)
    table.allow(*TABLE_KEYS)
    body = table.section("spacecraft")
    if not body.values:
        raise table.error("there is no [spacecraft] with mass, centre of mass and points")
    body.allow("mass", "centre_of_mass", "points", "plates", "sun_tracking")
    satellites = table.sections("satellite")
    if len(satellites) == 1 and (caveat := satellites[0].get("caveat", str, None)):
        warn(caveat)

    plates, axes = tuple(map(_plate, body.sections("plates"))), axes_of(table)
    craft = Spacecraft(
        table.get("name", str),
        plates,
        0.0,
        (0.0, 0.0, 0.0),
        axes,
        tracking_of(table),
        _later_satellite(table),
        _arrays=array_rule_of(table),
    )
    mass = body.section("mass")
    mass.allow("kg", "source")
    kilograms, source = mass.get("kg", float), _source(mass)
    with mass.blamed():
        craft = craft.with_mass(kilograms, source)
    craft = craft.with_centre_of_mass(*_position(body.section("centre_of_mass")))
    points = body.section("points")
    for name in points.values:
        point = points.section(name)
        position, source = _position(point, "boresight", "azimuth_zero", "phase_centre")
        boresight, zero = (
            point.items(key, float, ()) or None for key in ("boresight", "azimuth_zero")
        )
        phase_centre = point.get("phase_centre", bool, None)
        with points.blamed():
            craft = craft.with_point(
                name,
                position,
                source,
                boresight=boresight,
                azimuth_zero=zero,
                phase_centre=phase_centre,
            )
    return craft


def _later_satellite(table: Section) -> str:
    """Its name, if the table is of one satellite that is not the first of its mission."""
    mission = built_in_table(table.get("name", str))
    names = [each.get("name", str) for each in table.sections("satellite")]
    later = mission and len(names) == 1 and names[0] != mission["satellite"][0]["name"]
    return names[0].lower() if later else ""


def _source(section: Section) -> str:
    return section.get("source", str, section.origin)


def _position(section: Section, *other_keys: str) -> tuple[tuple[float, ...], str]:
    section.allow("position_m", "source", *other_keys)
    if len(position := section.items("position_m", float)) != 3:
        raise section.error("position_m needs three numbers")
    return position, _source(section)


def _plate(section: Section) -> Plate:
    section.allow(
        "area_m2", "normal", "visible", "infrared", "on_array", "partial_optics", "source"
    )
    area, on_array = section.get("area_m2", float), section.get("on_array", bool, False)
    normal, visible = section.items("normal", float), section.items("visible", float)
    infrared, source = section.items("infrared", float, ()) or None, _source(section)
    partial = section.get("partial_optics", bool, False)
    with section.blamed():
        return Plate(area, normal, visible, infrared, on_array, source, partial)
