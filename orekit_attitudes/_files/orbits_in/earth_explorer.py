"""Earth Explorer orbit files (.EOF)."""

import numpy as np

from ..._core.errors import warn
from ..._decoding.text import Text
from ..._jvm.frames import mean_of_date
from ..._orbits.tabulated.records import Records
from ..fields import parse_stamps
from ..satellites import SatelliteChooser
from ..xml_groups import groups_of

_UNITS = {"X": "m", "Y": "m", "Z": "m", "VX": "m/s", "VY": "m/s", "VZ": "m/s"}
_FRAMES = {"EARTH_FIXED": "ITRF", "ITRF": "ITRF", "TRUE_DATE": "TOD", "MEAN_DATE": "MOD"}
_FRAMES |= dict.fromkeys(("GEO_MEAN_2000", "GM2000", "MEAN_2000"), "EME2000")


def recognises(text: Text) -> bool:
    return text.head.startswith("<") and ("List_of_OSVs" in text.head or "OSV>" in text.head)


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    outside, *groups = groups_of(text, ("List_of_OSVs", "OSV"))
    header = {leaf.name: leaf for leaf in outside.leaves if leaf.value}
    if not (vectors := [group for group in groups if group.name == "OSV"]):
        raise text.error(None, "the Earth Explorer file holds no orbit state vector (OSV)")
    stated = header.get("Ref_Frame")
    if stated and stated.value.upper() not in _FRAMES:
        cause = f"Ref_Frame {stated.value!r} is not one of {', '.join(_FRAMES)}"
        raise text.error(stated.line, cause)
    frame = _FRAMES[stated.value.upper()] if stated else "ITRF"
    if (count := groups[0].attributes.get("count", "")).isdigit() and int(count) > len(vectors):
        warn(f"{text.name}: {count} states are announced, but {len(vectors)} follow")
    mission = header["Mission"].value if "Mission" in header else "unnamed"
    chooser.choose(text.name, "EOF", {mission: ()})

    first = {leaf.name for leaf in vectors[0].leaves}
    scale, names = "TAI" if "TAI" in first else "UTC", list(_UNITS)[: 6 if "VX" in first else 3]
    lines, stamps, rows = [], [], []
    for _, line, _, leaves in vectors:
        for name, _, where, unit in leaves:
            if unit and unit != _UNITS.get(name, unit):
                raise text.error(where, f"{name} is in {unit!r}, not {_UNITS[name]}")
        values = {leaf.name: leaf.value for leaf in leaves}
        if missing := [name for name in (scale, *names) if name not in values]:
            raise text.error(line, f"the OSV has no {missing[0]}")
        lines.append(line)
        stamps.append(values[scale].removeprefix(f"{scale}="))
        rows.append(text.numbers(line, (values[name] for name in names), missing=True))
    table, tai = np.array(rows), parse_stamps(text, lines, stamps, scale)
    velocity = table[:, 3:] if len(names) == 6 else None
    axes = mean_of_date() if frame == "MOD" else frame
    return [Records(text.name, axes, tai, table[:, :3], velocity, np.array(lines))]
