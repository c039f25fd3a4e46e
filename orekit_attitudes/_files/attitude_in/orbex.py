"""The attitude records of ORBEX 0.09. The layout is that on which GROOPS, Ginan and PRIDE agree."""

import re

from ..._attitudes.measured import Samples
from ..._core.aliases import FrameLike
from ..._core.errors import warn
from ..._decoding.text import Text
from ..._jvm.timescales import READABLE_SCALES
from ..fields import inertial_frame, is_earth_fixed
from ..satellites import SatelliteChooser
from .quaternion_rows import QuaternionRows, samples_from

_EPOCH = re.compile(r"## +(\d{4}) +(\d+) +(\d+) +(\d+) +(\d+) +(\d+)(\.\d*)? +\d+")
_OTHER_RECORDS = ("PCS", "VCS", "CPC", "CVC", "POS", "VEL", "CLK", "CRT")
_RECORD = re.compile(r"(?m)^[ \t]*ATT( .*)")
_UNNAMED = "unnamed"


def recognises(text: Text) -> bool:
    return text.head.startswith("%=ORBEX")


def read(text: Text, chooser: SatelliteChooser) -> Samples:
    if not (data := re.search(r"(?m)^\s*\+EPHEMERIS/DATA", text.content)):
        raise text.error_at_end("the file is truncated: it has no EPHEMERIS/DATA block")
    if not re.search(r"(?m)^\s*-EPHEMERIS/DATA", text.content[-4000:]):
        raise text.error_at_end("the file is truncated: its EPHEMERIS/DATA block does not end")
    header = text.content[: data.end()]
    scale, line = _key(text, header, "TIME_SYSTEM", "GPS")
    if scale not in READABLE_SCALES:
        raise text.error(line, f"TIME_SYSTEM {scale} is not one of {', '.join(READABLE_SCALES)}")
    satellites = dict.fromkeys(map(_satellite, _RECORD.findall(text.content, data.end())), ())
    if not satellites:
        raise text.error_at_end("the file holds no ATT record")
    satellite = chooser.choose_if_several(text.name, "ORBEX", satellites)

    lines, stamps, rows = [], [], []
    stamp, first = None, text.line_at(data.end())
    for number, content in text.lines(comments=("*", *_OTHER_RECORDS)):
        if number <= first:
            continue
        if content.startswith("-EPHEMERIS"):
            break
        if epoch := _EPOCH.fullmatch(content):
            stamp = "{}-{}-{}T{}:{:0>2}:{:0>2}{}0".format(*epoch.groups("."))
        elif len(fields := content.split()) < 3 or fields[0] != "ATT":
            raise text.error(number, f"{content[:20]!r} is no ORBEX epoch or record")
        elif _satellite(content[3:]) == satellite:
            if stamp is None:
                raise text.error(number, "a record without an epoch line of its own")
            if fields[-1] in ("0", "4") and len(fields) < 6:  # no values follow the count
                fields += ["4", "", "", "", ""]
            if len(fields) < 6 + (satellite != _UNNAMED) or fields[-5] != "4":
                raise text.error(number, "truncated or damaged: an ATT record has 4 numbers")
            q0, q1, q2, q3 = text.numbers(number, fields[-4:], missing=True)
            lines.append(number)
            stamps.append(stamp)
            rows.append((q0, -q1, -q2, -q3))  # the file's turns frame into body coordinates
            stamp = None
    frame = _frame(text, header)
    return samples_from(text, [QuaternionRows.parsed(text, lines, stamps, rows, scale, frame)])


def _satellite(record: str) -> str:
    """From what follows ATT. PRIDE leaves the id of a low satellite blank."""
    first, *others = record.split() or [""]
    return _UNNAMED if first == "4" and len(others) == 4 else first


def _key(text: Text, header: str, key: str, default: str = "") -> tuple[str, int | None]:
    if match := re.search(rf"(?m)^[ \t]*{key}[ \t]+(\S+)", header):
        return match[1].upper(), text.line_at(match.start())
    if not default:
        raise text.error(None, f"the ORBEX header has no {key}")
    warn(f"{text.name}: the ORBEX header has no {key}; {default} is assumed")
    return default, None


def _frame(text: Text, header: str) -> FrameLike:
    kind, line = _key(text, header, "FRAME_TYPE")
    if kind == "ECEF":
        return "ITRF"
    if kind != "ECI":
        raise text.error(line, f"FRAME_TYPE is ECEF or ECI, not {kind}")
    # GROOPS keeps the label of the terrestrial frame, and PRIDE has none; both mean GCRF.
    name, line = _key(text, header, "COORD_SYSTEM") if "COORD_SYSTEM" in header else ("GCRF", None)
    if (frame := "GCRF" if is_earth_fixed(name) else inertial_frame(name)) is None:
        raise text.error(line, f"COORD_SYSTEM {name} names no inertial frame that is known here")
    return frame
