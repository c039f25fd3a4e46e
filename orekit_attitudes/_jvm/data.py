"""Orekit's data: the user's own, and astropy-iers-data for what that lacks."""

import zipfile
from pathlib import Path
from typing import Any

import astropy_iers_data

from .._core.aliases import PathLike
from .._core.errors import warn
from .bridge import implements, jpype, override

_LEAP_SECOND_FILES = r"tai-utc\.dat|UTC-TAI\.history|LeapSecond\.dat"
_EOP_FILES = r"(finals|eopc04|bulletin[ab]).*"

_added: dict[Path, Any] = {}
_fallback: "_Fallback | None" = None


def checked_data(data: PathLike) -> Path:
    path = Path(data).expanduser().resolve()
    if not path.exists():
        raise FileNotFoundError(f"there is no orekit-data folder or zip at {data}")
    if not path.is_dir() and not zipfile.is_zipfile(path):
        raise ValueError(f"{data} is neither an orekit-data folder nor a zip")
    return path


def keep_default_providers() -> None:
    """Honour `orekit.data.path`, which Orekit reads only while it has no provider."""
    if _manager().getProviders().isEmpty():
        _manager().addDefaultProviders()


def add(path: Path) -> None:
    if path in _added and _manager().getProviders().contains(_added[path]):
        return
    crawler = "DirectoryCrawler" if path.is_dir() else "ZipJarCrawler"
    _added[path] = jpype.JClass(f"org.orekit.data.{crawler}")(jpype.java.io.File(str(path)))
    _manager().addProvider(_added[path])
    if _fallback is not None and _fallback.served_eop and _user_has(_EOP_FILES):
        warn(
            f"Orekit keeps the Earth orientation already loaded, and ignores that in {path}; "
            "call init(data=...) before anything else"
        )


def add_fallback() -> None:
    global _fallback
    if not (_user_has(_LEAP_SECOND_FILES) and _user_has(_EOP_FILES)):
        _fallback = _Fallback()
        _manager().addProvider(_fallback)


@implements("org.orekit.data.DataProvider")
class _Fallback:
    """Serves a kind of file only if no other provider has it at that moment.

    Two sources of one kind would be mixed or read in the wrong order, and the user may add theirs
    after this provider.
    """

    def __init__(self) -> None:
        self.served_eop = False

    @override
    def feed(self, supported: Any, loader: Any, manager: Any) -> bool:
        if supported.matcher("LeapSecond.dat").matches() and not _user_has(_LEAP_SECOND_FILES):
            stream = jpype.java.io.ByteArrayInputStream(_leap_second_table().encode())
            loader.loadData(stream, astropy_iers_data.IERS_LEAP_SECOND_FILE)
            return True
        if supported.matcher("finals2000A.all").matches() and not _user_has(_EOP_FILES):
            self.served_eop = True
            with jpype.java.io.FileInputStream(astropy_iers_data.IERS_A_FILE) as stream:
                loader.loadData(stream, astropy_iers_data.IERS_A_FILE)
            return True
        return False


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


def _user_has(names: str) -> bool:
    probe = _Probe()
    for provider in _manager().getProviders():
        if not isinstance(provider, _Fallback):
            provider.feed(jpype.java.util.regex.Pattern.compile(names), probe, _manager())
    return probe.found


def _leap_second_table() -> str:
    """The IERS table in the layout of `LeapSecond.dat`, the last name that Orekit tries."""
    months = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
    rows = []
    for line in Path(astropy_iers_data.IERS_LEAP_SECOND_FILE).read_text().splitlines():
        if line.strip() and not line.startswith("#"):
            mjd, day, month, year, offset = line.split()
            julian_day = float(mjd) + 2400000.5
            rows.append(f"{year} {months[int(month) - 1]} {day} {julian_day} {offset} 41317 0\n")
    return "".join(rows)
