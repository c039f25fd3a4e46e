"""CCSDS Orbit Ephemeris Messages."""

from ..._decoding.text import Text
from ..._orbits.tabulated.records import Records
from .. import ccsds
from ..satellites import SatelliteChooser, by_satellite

_COMPONENTS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_UNITS = {"km": 1.0, "km/s": 1.0, "m": 1e-3, "m/s": 1e-3}


def recognises(text: Text) -> bool:
    return ccsds.recognises(text, "OEM")


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    segments = ccsds.segments_of(text, "OEM", ("REF_FRAME", "INTERPOLATION"))
    objects = by_satellite(segments, lambda s: (s.get("OBJECT_NAME"), s.get("OBJECT_ID", "")))
    chosen = chooser.choose(text.name, "OEM", {name: each.names for name, each in objects.items()})
    records = list(map(_records, objects[chosen].items))
    text.check_last_number()
    return records


def _records(segment: ccsds.Segment) -> Records:
    if (frame := segment.frame("REF_FRAME")) is None:
        raise segment.no_frame("REF_FRAME")
    lines, tai, kilometres = segment.rows(_COMPONENTS, (6, 9), _UNITS)
    position, velocity = 1e3 * kilometres[:, :3], 1e3 * kilometres[:, 3:]
    name, usable = segment.text.name, segment.usable
    return Records(name, frame, tai, position, velocity, lines, usable=usable, regular=False)
