"""The tables of astropy-iers-data, in the layouts that Orekit reads."""

from pathlib import Path

import astropy_iers_data
import erfa
import numpy as np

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
