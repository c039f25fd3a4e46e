"""The short frame labels of SP3, ORBEX and netCDF headers."""

import re

from .._core.aliases import FrameLike
from .._jvm.frames import mean_of_date

_INERTIAL = {
    "GCRF": r"GCR[FS]|ICR[FS]\d?",
    "EME2000": r"J2000|J2K|EME(2K|00|20|2000)?",
    "TEME": "TEME",
    "TOD": "TOD",
    "MOD": "MOD",
}
_EARTH_FIXED = (
    r"(ITR[FS]?|IER|IG[SBC]|SLRF?|DPOD?|WGS|PZ|GTRF|CGCS?|BDCS|JGS)[-_]?\d*R?\d?|ECE?F|CTR?S"
)


def inertial_frame(label: str) -> FrameLike | None:
    name = next((n for n, form in _INERTIAL.items() if re.fullmatch(form, label.upper())), None)
    return mean_of_date() if name == "MOD" else name


def is_earth_fixed(label: str) -> bool:
    return bool(re.fullmatch(_EARTH_FIXED, label.upper()))
