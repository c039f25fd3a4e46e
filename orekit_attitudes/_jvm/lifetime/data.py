"""Orekit's data: the user's own, and astropy-iers-data for what that lacks."""

import zipfile
from pathlib import Path
from typing import Any

import astropy_iers_data
import erfa
import numpy as np

from ..._core.aliases import PathLike
from ..._core.errors import warn
from ..bridge import implements, jpype, override

_LEAP_SECONDS = r"tai-utc\.dat|UTC-TAI\.history|LeapSecond\.dat"
_BOTH = r"bulletin[ab][-.].*|eopc04\..*|eopc04.*\.csv"
_EOP_2000 = rf"{_BOTH}|finals2000A\..*|\w+_IAU2000[-.].*"
_EOP_1980 = rf"{_BOTH}|finals\..*|eopc04_\d\d\..*|\w+_IAU1980[-.].*"
_PROPERTY = "orekit.data.path"

_added: dict[Path, Any] = {}
_fallback: "_Fallback | None" = None
_MAS = np.radians(1.0 / 3.6e6)
# Columns of finals2000A.all and finals.all: the two pole corrections of Bulletins A and B.
_CORRECTIONS = ((slice(97, 106), slice(116, 125)), (slice(165, 175), slice(175, 185)))


def leap_seconds() -> list[tuple[int, int]]:
    """Each modified Julian day from which TAI - UTC has a new value, and that value."""
    lines = Path(astropy_iers_data.IERS_LEAP_SECOND_FILE).read_text().splitlines()
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    return [(int(float(row[0])), int(row[4])) for row in rows]


def leap_second_dat() -> bytes:
    """As `LeapSecond.dat`, the last name that Orekit tries."""
    months = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
    rows = []
    for mjd, offset in leap_seconds():
        year, month, day, _ = erfa.jd2cal(erfa.DJM0, mjd)
        rows.append(f"{year} {months[month - 1]} {day} {erfa.DJM0 + mjd} {offset} 41317 0\n")
    return "".join(rows).encode()


def finals_2000() -> bytes:
    return Path(astropy_iers_data.IERS_A_FILE).read_bytes()


def finals_1980() -> bytes:
    """As `finals.all`, whose corrections are to the nutation of 1980: some 0.1 arcsec, or 2 m."""
    lines = [line for line in finals_2000().decode().splitlines() if line[18:27].strip()]
    mjd = np.array([float(line[7:15]) for line in lines])
    pole = erfa.pnm00a(erfa.DJM0, mjd)[:, 2]
    to_ecliptic = erfa.rx(obliquity := erfa.obl80(erfa.DJM0, mjd), erfa.pmat76(erfa.DJM0, mjd))
    longitude_1980, obliquity_1980 = erfa.nut80(erfa.DJM0, mjd)
    rows = [list(line.ljust(185)) for line in lines]
    for columns in _CORRECTIONS:
        offsets = [[float(line[c].strip() or 0.0) for c in columns] + [0.0] for line in lines]
        x, y, z = erfa.rxp(to_ecliptic, pole + _MAS * np.array(offsets)).T
        corrections = (
            (np.arctan2(x, y) - longitude_1980) / _MAS,
            (np.arctan2(np.hypot(x, y), z) - obliquity - obliquity_1980) / _MAS,
        )
        for row, line, *values in zip(rows, lines, *corrections, strict=True):
            if columns is _CORRECTIONS[0] and not line[95:125].strip():  # far predictions
                row[95:134] = f"P {0:9.3f}{0:9.3f} {0:9.3f}{0:9.3f}"
            if columns is _CORRECTIONS[0] or line[columns[0]].strip():
                for column, value in zip(columns, values, strict=True):
                    row[column] = f"{value:{column.stop - column.start}.3f}"
    return "".join("".join(row) + "  \n" for row in rows).encode()


# The name that Orekit asks for, the user's files that make ours needless, and ours.
_OURS = (
    ("LeapSecond.dat", _LEAP_SECONDS, leap_second_dat),
    ("finals2000A.all", _EOP_2000, finals_2000),
    ("finals.all", _EOP_1980, finals_1980),
)


def checked_data(data: PathLike) -> Path:
    path = Path(data).expanduser().resolve()
    if not path.exists():
        raise FileNotFoundError(f"there is no orekit-data folder or zip at {data}")
    if not path.is_dir() and not zipfile.is_zipfile(path):
        raise ValueError(f"{data} is neither an orekit-data folder nor a zip")
    return path


def add(path: Path) -> None:
    if path in _added and _manager().getProviders().contains(_added[path]):
        return
    crawler = "DirectoryCrawler" if path.is_dir() else "ZipJarCrawler"
    _added[path] = jpype.JClass(f"org.orekit.data.{crawler}")(jpype.java.io.File(str(path)))
    _manager().addProvider(_added[path])
    if _fallback is not None:
        _fallback.warn_if_late(path)


def keep_fallback() -> None:
    """Install it, also again after `setup_orekit_data` has removed all providers."""
    global _fallback
    if _fallback is None:
        if _manager().getProviders().isEmpty():
            _manager().addDefaultProviders()
        _fallback = _Fallback()
    if not any(isinstance(provider, _Fallback) for provider in _manager().getProviders()):
        _manager().addProvider(_fallback)
    _fallback.follow_property()


@implements("org.orekit.data.DataProvider")
class _Fallback:
    """Serves a kind of file only if no other provider has it at that moment.

    Two sources of one kind would be mixed or read in the wrong order, and the user may add theirs
    after this provider. It also serves an `orekit.data.path` that is set later, since Orekit reads
    that only while it has no provider.
    """

    def __init__(self) -> None:
        self._served: set[str] = set()
        self._path = jpype.java.lang.System.getProperty(_PROPERTY)
        self._of_path: list[Any] = []

    @override
    def feed(self, supported: Any, loader: Any, manager: Any) -> bool:
        self.follow_property()
        fed = [bool(provider.feed(supported, loader, manager)) for provider in self._of_path]
        for name, theirs, ours in _OURS:
            if supported.matcher(name).matches() and not self._user_has(theirs):
                self._served.add(theirs)
                loader.loadData(jpype.java.io.ByteArrayInputStream(ours()), f"built-in {name}")
                return True
        return any(fed)

    def follow_property(self) -> None:
        if (path := jpype.java.lang.System.getProperty(_PROPERTY)) != self._path:
            reader = jpype.JClass("org.orekit.data.DataProvidersManager")()
            try:
                reader.addDefaultProviders()
            except jpype.JException:
                raise ValueError(
                    f"{_PROPERTY} ({path}) names no orekit-data folder or zip"
                ) from None
            self._path, self._of_path = path, list(reader.getProviders())
            self.warn_if_late(path)

    def warn_if_late(self, path: object) -> None:
        if any(map(self._user_has, self._served - {_LEAP_SECONDS})):
            warn(
                f"Orekit keeps the Earth orientation already loaded, and ignores that in {path}; "
                "set your data up before anything else"
            )

    def _user_has(self, names: str) -> bool:
        probe = _Probe()
        for provider in (*_manager().getProviders(), *self._of_path):
            if not isinstance(provider, _Fallback):
                provider.feed(jpype.java.util.regex.Pattern.compile(names), probe, _manager())
        return probe.found


@implements("org.orekit.data.DataLoader")
class _Probe:
    def __init__(self) -> None:
        self.found = False

    @override
    def stillAcceptsData(self) -> bool:
        return not self.found

    @override
    def loadData(self, stream: Any, name: Any) -> None:
        self.found = True


def _manager() -> Any:
    return jpype.JClass("org.orekit.data.DataContext").getDefault().getDataProvidersManager()
