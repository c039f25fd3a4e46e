"""Earth Explorer orbit files (.EOF)."""

import numpy as np

from ..._decoding.text import Text
from ..._jvm.frames import mean_of_date
from ..._orbits.tabulated.records import Records
from ..earth_explorer import product_of
from ..fields import parse_stamps
from ..satellites import SatelliteChooser

_UNITS = {"X": "m", "Y": "m", "Z": "m", "VX": "m/s", "VY": "m/s", "VZ": "m/s"}
_FRAMES = {"EARTH_FIXED": "ITRF", "ITRF": "ITRF", "TRUE_DATE": "TOD", "MEAN_DATE": "MOD"}
_FRAMES |= dict.fromkeys(("GEO_MEAN_2000", "GM2000", "MEAN_2000"), "EME2000")


def recognises(text: Text) -> bool:
    return text.head.startswith("<") and ("List_of_OSVs" in text.head or "OSV>" in text.head)


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    product = product_of(text, "List_of_OSVs", "OSV", "states")
    frame = _FRAMES[product.choice("Ref_Frame", list(_FRAMES), "EARTH_FIXED")]
    chooser.choose(text.name, "EOF", product.satellite)
    first = {leaf.name for leaf in product.records[0].leaves}
    scale, names = "TAI" if "TAI" in first else "UTC", list(_UNITS)[: 6 if "VX" in first else 3]
    lines, stamps, rows = [], [], []
    for record in product.records:
        for name, _, where, unit in record.leaves:
            if unit and unit != _UNITS.get(name, unit):
                raise text.error(where, f"{name} is in {unit!r}, not {_UNITS[name]}")
        stamp, *values = product.values(record, (scale, *names))
        lines.append(record.line)
        stamps.append(stamp.removeprefix(f"{scale}="))
        rows.append(text.numbers(record.line, values, missing=True))
    table, tai = np.array(rows), parse_stamps(text, lines, stamps, scale)
    velocity = table[:, 3:] if len(names) == 6 else None
    axes = mean_of_date() if frame == "MOD" else frame
    return [Records(text.name, axes, tai, table[:, :3], velocity, np.array(lines))]
