"""The attitude side of a mission table: laws, nominal orbits, rules and identifiers."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from . import earth
from .beta import ArrayRule, SunTracking, tracking_of
from .dates import as_date
from .laws.cnes import CnesLaw
from .laws.interface import DIRECTIONS, Law
from .laws.jason import JasonLaw
from .pointing import CNES_AXES, COEFFICIENTS, Axes, PointingLaw
from .table import Section, built_in_tables, plain

TABLE_KEYS = (
    *("format", "based_on", "name", "aliases"),
    *("satellite", "attitude", "orbit", "arrays", "spacecraft"),
)

# By the `form` of an [orbit.law]: the law, and the angles that it takes after the coefficients.
_FORMS: dict[str, tuple[Callable[..., Law], tuple[str, ...]]] = {
    "cnes": (CnesLaw, ()),
    "jason": (JasonLaw, ("steering_above_beta",)),
}


class Elements(NamedTuple):
    """Mean elements of a nominal orbit."""

    semi_major_axis: float
    eccentricity: float
    inclination: float


class Phase(NamedTuple):
    """One of a mission's orbits, with the law flown on it."""

    name: str
    start: np.datetime64 | None
    law: Law
    elements: Elements | None


class Satellite(NamedTuple):
    name: str
    cospar: str | None
    sp3: str | None
    identifiers: frozenset[str]  # what files call it, in `plain` form


@dataclass(frozen=True)
class Mission:
    name: str
    phases: tuple[Phase, ...]
    direction: str = "forward"  # or another direction, or "beta" for the rule of its law
    arrays: ArrayRule | None = None
    satellites: tuple[Satellite, ...] = ()
    tracking: SunTracking | None = None
    mass: float | None = None  # kg, at launch

    @property
    def axes(self) -> Axes:
        """The body axes, which all phases share."""
        return self.phases[0].law.axes

    def satellite(self, seen: Satellite | None = None) -> Satellite | None:
        """The only one, or else the one `seen` in an orbit file if it is of this mission."""
        if len(self.satellites) == 1:
            return self.satellites[0]
        return seen if seen in self.satellites else None

    def phases_of(self, orbit: str) -> tuple[Phase, ...]:
        """The named phase alone, or all of them for "auto"."""
        chosen = tuple(p for p in self.phases if plain(str(orbit)) in ("auto", plain(p.name)))
        if not chosen:
            names = ", ".join(phase.name for phase in self.phases)
            raise ValueError(f"{self.name} has no orbit {orbit!r}; choose from auto, {names}")
        return chosen


def mission_of_law(law: PointingLaw) -> Mission:
    return Mission("custom law", (Phase("any", None, CnesLaw(law), None),))


def built_in_missions() -> list[Mission]:
    return [mission_of(Section(table["name"], "", table)) for table in built_in_tables()]


def mission_of(table: Section) -> Mission:
    table.allow(*TABLE_KEYS)
    attitude = table.section("attitude")
    attitude.allow("direction", "axes", "source")
    direction = attitude.get("direction", str, "forward")
    if direction not in ("beta", *DIRECTIONS):
        raise attitude.error(f"direction is steering, forward, backward or beta, not {direction!r}")
    phases = tuple(_phase(orbit, axes_of(table)) for orbit in table.sections("orbit"))
    if not phases:
        raise table.error("there is no [[orbit]] with a law")
    starts = [phase.start for phase in phases[1:] if phase.start is not None]
    if sorted(set(starts)) != starts or len(starts) != len(phases) - 1:
        raise table.error("each [[orbit]] after the first needs a start later than the one before")
    return Mission(
        table.get("name", str),
        phases,
        direction,
        array_rule_of(table),
        tuple(map(_satellite, table.sections("satellite"))),
        tracking_of(table),
        table.section("spacecraft").section("mass").get("kg", float, None),
    )


def axes_of(table: Section) -> Axes:
    attitude = table.section("attitude")
    axes = attitude.items("axes", str, CNES_AXES)
    with attitude.blamed():
        return PointingLaw(0.0, 0.0, 0.0, axes=axes).axes


def _phase(orbit: Section, axes: Axes) -> Phase:
    orbit.allow("name", "start", "source", "law", "elements")
    law = orbit.section("law")
    if (form := law.get("form", str, "cnes")) not in _FORMS:
        raise law.error(f"form is {' or '.join(_FORMS)}, not {form!r}")
    make, more = _FORMS[form]
    law.allow("form", *(f"{name}_deg" for name in (*COEFFICIENTS, *more)), "source")
    angles = [math.radians(law.get(f"{name}_deg", float)) for name in more]
    degrees = {name: law.get(f"{name}_deg", float) for name in COEFFICIENTS[:3]}
    degrees |= {name: law.get(f"{name}_deg", float, 0.0) for name in COEFFICIENTS[3:]}
    name, elements = orbit.get("name", str, "nominal"), _elements(orbit.section("elements"))
    with orbit.blamed():
        start = as_date(orbit.values["start"]) if "start" in orbit.values else None
        return Phase(
            name, start, make(PointingLaw.from_degrees(**degrees, axes=axes), *angles), elements
        )


def _elements(section: Section) -> Elements | None:
    if not section.values:
        return None
    keys = ("semi_major_axis_m", "eccentricity", "inclination_deg")
    section.allow(*keys, "source")
    axis, eccentricity, inclination = (section.get(key, float) for key in keys)
    perigee = axis * (1.0 - eccentricity)
    if not (0.0 <= eccentricity < 1.0 and perigee > earth.RADIUS and 0.0 < inclination < 180.0):
        raise section.error("these are not the elements of an orbit above the Earth")
    return Elements(axis, eccentricity, math.radians(inclination))


def array_rule_of(table: Section) -> ArrayRule | None:
    if not (section := table.section("arrays")).values:
        return None
    section.allow("beta_limits_deg", "angles_deg", "source")
    limits, tilts = section.items("beta_limits_deg", float), section.items("angles_deg", float)
    if len(tilts) != len(limits) + 1 or any(np.diff([0.0, *limits]) <= 0):
        raise section.error("needs positive, rising beta limits, and one angle more than limits")
    return ArrayRule(tuple(map(math.radians, limits)), tuple(map(math.radians, tilts)))


def _satellite(section: Section) -> Satellite:
    section.allow("name", "aliases", "norad", "cospar", "sp3", "source", "caveat")
    name, cospar = section.get("name", str), section.get("cospar", str, None)
    known = [name, *section.items("aliases", str, ())]
    known += [
        str(section.values[key]) for key in ("norad", "cospar", "sp3") if key in section.values
    ]
    sp3 = str(section.values["sp3"]) if "sp3" in section.values else None
    return Satellite(name, cospar, sp3, frozenset(map(plain, known)))
