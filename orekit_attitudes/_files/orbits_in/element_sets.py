"""SGP4 element sets, from TLE or OMM: choosing one satellite's, and leaving out the damaged."""

import math
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, NamedTuple

from ..._core import earth
from ..._core.errors import warn
from ..._jvm import java
from ..._jvm.timescales import to_absolute_date
from ..._orbits.theories import ElementSets
from ..satellites import SatelliteChooser

ALPHA_5 = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"  # the first of five characters; no I and no O
_SGP4_XP = 4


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
    names: tuple[str, ...]
    parse: Callable[[], Elements]  # raises ValueError with the damage


def chosen_sets(sets: Iterable[ElementSet], chooser: SatelliteChooser, files: str) -> ElementSets:
    by_number: dict[int, list[ElementSet]] = {}
    for each in sets:
        for number in each.numbers:
            by_number.setdefault(number, []).append(each)
    if not by_number:
        raise ValueError(f"{files}: there is no element set")
    names = {str(number): _names(number, found) for number, found in by_number.items()}
    if not (named := chooser.matches(names)):
        # Nothing says which is meant, so a satellite with no sound set does not count.
        sound = [n for n in names if any(_is_sound(each) for each in by_number[int(n)])]
        names = {number: names[number] for number in sound or list(names)[:1]}
    chosen = int(chooser.choose(files, "TLE", names))

    tles, damage = [], []
    for each in dict.fromkeys(by_number[chosen] if named else chain(*by_number.values())):
        try:
            tles.append(_tle(chosen, _checked(each.parse())))
        except ValueError as error:
            damage.append(f"{each.place}: {error}")
    if not tles:
        raise ValueError(damage[0])
    if damage:
        count = "this set is" if len(damage) == 1 else f"{len(damage)} such sets are"
        warn(f"{damage[0]}; {count} left out")
    return ElementSets(tles, f"TLEs of {chosen} in {files}")


def _names(number: int, sets: list[ElementSet]) -> set[str]:
    names = {name for each in sets for name in each.names if name}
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
