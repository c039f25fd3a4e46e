"""SWOT's precise and medium orbits (`SWOT_VOR`, `SWOT_POR`), in netCDF-4."""

import io
import re
from typing import Any

import numpy as np

from ..._core.algebra import Floats, Ints
from ..._core.errors import warn
from ..._decoding.text import Text
from ..._decoding.unpacking import check_size
from ..._jvm.timescales import SECOND, label
from ..._orbits.tabulated.records import Records
from ..fields import is_earth_fixed
from ..satellites import SatelliteChooser

_UNITS = {
    "time_tai": r"s(econds?)? since 2000-01-01([ T]00:00:00(\.0*)?)?( ?TAI)?",
    "position": r"m|met(re|er)s?",
    "velocity": r"m/s|m[ .]?s-1",
}
_QUALITIES = {
    "in a manoeuvre": (4,),
    "interpolated over a data gap": (5,),
    "extrapolated": (6, 7, 8),
}
_DEFAULT_FILL = 9.9e36
_SECONDS = -8.8e8, 6.3e9  # 1972 to 2199


def recognises(text: Text) -> bool:
    return text.hdf5 is not None


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    import h5py

    try:
        with h5py.File(io.BytesIO(text.hdf5 or b""), "r") as file:
            seconds, position, velocity = (_variable(text, file, name) for name in _UNITS)
            quality = _variable(text, file, "orbit_qual") if "orbit_qual" in file else 0 * seconds
            frame, platform = (_attribute(file, key) for key in ("reference_frame", "platform"))
    except (OSError, KeyError, RuntimeError, TypeError):
        raise text.error(None, "the netCDF file is truncated or damaged") from None
    shapes = seconds.shape, quality.shape, position.shape, velocity.shape
    if shapes != ((seconds.size,),) * 2 + ((seconds.size, 3),) * 2:
        raise text.error(None, "position and velocity must have shape (n, 3), and time_tai (n,)")
    if frame and not is_earth_fixed(frame):
        raise text.error(None, f"reference_frame {frame!r} is no Earth-fixed frame known here")
    chooser.choose(text.name, "netCDF", {platform or "unnamed": ()})

    # Without a time a record is simply absent, and the long step makes the gap.
    dated = np.isfinite(seconds)
    seconds, position, velocity, quality = (
        x[dated] for x in (seconds, position, velocity, quality)
    )
    if not len(seconds) or seconds.min() < _SECONDS[0] or seconds.max() > _SECONDS[1]:
        raise text.error(None, "time_tai holds no dates between 1972 and 2199")
    tai = np.round(seconds * 1e6).astype(np.int64) * (SECOND // 10**6)
    filled = np.isnan(position + velocity).any(axis=1)
    position[filled] = velocity[filled] = 0.0
    _report_quality(text, tai[~filled], quality[~filled])
    return [Records(text.name, "ITRF", tai, position, velocity)]


def _variable(text: Text, file: Any, name: str) -> Floats:
    """Scaled, and with NaN for fill values."""
    if not hasattr(variable := file.get(name), "shape"):
        raise text.error(None, f"this netCDF file is no SWOT orbit: it has no variable {name}")
    check_size(text.name, 8 * variable.size)
    if (unit := _attribute(variable, "units")) and not re.fullmatch(_UNITS.get(name, ".*"), unit):
        raise text.error(None, f"{name} is in {unit!r}, unlike that of a SWOT orbit")
    values, stated = np.array(variable[()], dtype=float, ndmin=1), variable.attrs
    values[(values == stated.get("_FillValue", np.nan)) | (values > _DEFAULT_FILL)] = np.nan
    return values * stated.get("scale_factor", 1.0) + stated.get("add_offset", 0.0)


def _attribute(node: Any, name: str) -> str:
    value = node.attrs.get(name, "")
    value = value.flat[0] if isinstance(value, np.ndarray) and value.size else value
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()


def _report_quality(text: Text, tai: Ints, quality: Floats) -> None:
    marked = {what: tai[np.isin(quality, flags)] for what, flags in _QUALITIES.items()}
    found = [f"{len(t):,} {what}, from {label(t[0])}" for what, t in marked.items() if len(t)]
    if found:
        warn(f"{text.name}: some records are marked, and used as they are: {'; '.join(found)}")
