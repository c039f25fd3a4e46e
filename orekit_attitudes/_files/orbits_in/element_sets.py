"""SGP4 element sets, from TLE or OMM: choosing one satellite's, and leaving out the damaged."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ..._core import earth
from ..._core.errors import warn
from ..._jvm import java
from ..._jvm.timescales import to_absolute_date
from ..._orbits.theories import ElementSets
from ..satellites import SatelliteChooser, by_satellite

ALPHA_5 = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"  # the first of five characters; no I and no O
_SGP4_XP = 4
# What stands for a satellite that is not in the catalogue: analysts' numbers, and the like.
_NO_NUMBER = frozenset((0, 1, 9999, *range(70_000, 100_000), 999_999, 999_999_999))


class Elements(NamedTuple):
    """In the units of the formats: revolutions, days and degrees."""

    tai: int
    mean_motion: float
    eccentricity: float
    inclination: float
    node: float
    perigee: float
    anomaly: float
    b_star: float
    half_acceleration: float  # of the mean motion; SGP4 uses neither this nor the next
    sixth_jerk: float
    ephemeris_type: int
    designator: tuple[int, int, str]  # launch year, number and piece
    classification: str
    set_number: int
    revolution: int


class ElementSet(NamedTuple):
    """A set as found. Most of a catalogue is never parsed."""

    place: str  # file and line
    numbers: tuple[int, ...]  # one, or the differing ones that a damaged set gives
    names: tuple[str, ...]  # the first is its name proper, or ""
    designator: str  # like 2022-173A, or ""
    parse: Callable[[], Elements]  # raises ValueError with the damage


def chosen_sets(sets: Iterable[ElementSet], chooser: SatelliteChooser, files: str) -> ElementSets:
    if not (satellites := _by_satellite(sets)):
        raise ValueError(f"{files}: there is no element set")
    names = {title: _names(*each) for title, each in satellites.items()}
    if not (named := chooser.matches(names)):
        # Nothing says which is meant, so a satellite with no sound set does not count.
        sound = [title for title in names if any(map(_is_sound, satellites[title][1]))]
        names = {title: names[title] for title in sound or list(names)[:1]}
    number, found = satellites[chosen := chooser.choose(files, "TLE", names)]
    if not named:
        found = [each for _, others in satellites.values() for each in others]

    tles, damage = [], []
    for each in dict.fromkeys(found):
        try:
            tles.append(_tle(number, _checked(each.parse())))
        except ValueError as error:
            damage.append(f"{each.place}: {error}")
    if not tles:
        raise ValueError(damage[0])
    if damage:
        count = "this set is" if len(damage) == 1 else f"{len(damage)} such sets are"
        warn(f"{damage[0]}; {count} left out")
    return ElementSets(tles, f"TLEs of {chosen} in {files}")


def _by_satellite(sets: Iterable[ElementSet]) -> dict[str, tuple[int, list[ElementSet]]]:
    """Each one's catalogue number and sets. Where the number is a stand-in, the names decide."""
    sets, by_number = list(sets), dict[int, list[ElementSet]]()
    known = {s.designator: s.numbers for s in sets if not _NO_NUMBER.intersection(s.numbers)}
    for each in sets:
        unnumbered = each.designator and _NO_NUMBER.intersection(each.numbers)
        for number in known.get(each.designator, each.numbers) if unnumbered else each.numbers:
            by_number.setdefault(number, []).append(each)
    satellites: dict[str, tuple[int, list[ElementSet]]] = {}
    for number, found in by_number.items():
        if len(found) > 1 and number in _NO_NUMBER:
            groups = by_satellite(found, lambda each: (each.names[0], each.designator))
            if len(groups) > 1:
                satellites |= {title: (number, group.items) for title, group in groups.items()}
                continue
        satellites[str(number)] = number, found
    return satellites


def _names(number: int, sets: list[ElementSet]) -> set[str]:
    names = {name for each in sets for name in each.names if name}
    if number in _NO_NUMBER:
        names |= {each.designator for each in sets}
    if 10 <= (high := number // 10_000) < len(ALPHA_5):
        names.add(f"{ALPHA_5[high]}{number % 10_000:04}")
    return names


def _is_sound(element_set: ElementSet) -> bool:
    try:
        _checked(element_set.parse())
    except ValueError:
        return False
    return True


def _checked(elements: Elements) -> Elements:
    if elements.ephemeris_type == _SGP4_XP:
        raise ValueError("the set is for SGP4-XP, which Orekit does not have")
    lowest = earth.mean_motion(earth.RADIUS) * 86400.0 / math.tau
    angles = elements.node, elements.perigee, elements.anomaly, 2.0 * elements.inclination
    shaped = 0.0 < elements.mean_motion < lowest and 0.0 <= elements.eccentricity < 1.0
    if not (shaped and all(abs(angle) <= 360.0 for angle in angles) and angles[-1] >= 0.0):
        raise ValueError("these are not the elements of an Earth orbit")
    return elements


def _tle(number: int, e: Elements) -> Any:
    per_day = math.tau / 86400.0
    return java.TLE(
        *(number, e.classification, *e.designator, e.ephemeris_type, e.set_number),
        *(to_absolute_date(e.tai), e.mean_motion * per_day),
        *(2.0 * e.half_acceleration * per_day / 86400.0, 6.0 * e.sixth_jerk * per_day / 86400.0**2),
        *(e.eccentricity, *map(math.radians, (e.inclination, e.perigee, e.node, e.anomaly))),
        *(e.revolution, e.b_star),
    )
