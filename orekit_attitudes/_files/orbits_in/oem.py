"""CCSDS Orbit Ephemeris Messages."""

from ..._decoding.text import Text
from ..._orbits.records import Records
from .. import ccsds
from ..fields import refuse_cut_last_line
from ..satellites import SatelliteChooser

_COMPONENTS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_UNITS = {"km": 1.0, "km/s": 1.0, "m": 1e-3, "m/s": 1e-3}


def recognises(text: Text) -> bool:
    return ccsds.recognises(text, "OEM")


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    segments = ccsds.segments_of(text, "OEM", ("REF_FRAME", "INTERPOLATION"))
    objects = {each.get("OBJECT_NAME"): [each.get("OBJECT_ID", "")] for each in segments}
    chosen = chooser.choose(text.name, "OEM", objects)
    records = [_records(each) for each in segments if each.get("OBJECT_NAME") == chosen]
    refuse_cut_last_line(text)
    return records


def _records(segment: ccsds.Segment) -> Records:
    if (frame := segment.frame("REF_FRAME")) is None:
        raise segment.no_frame("REF_FRAME")
    lines, tai, kilometres = segment.rows(_COMPONENTS, (6, 9), _UNITS)
    position, velocity = 1e3 * kilometres[:, :3], 1e3 * kilometres[:, 3:]
    return Records(segment.text.name, frame, tai, position, velocity, lines, usable=segment.usable)
