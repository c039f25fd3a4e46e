"""Makes the table of docs/validation.md from the figures that the tests measure.

python validation/run.py [--data OREKIT_DATA] [--write]

The real files are found as by the tests. The real-orbit fit needs a full orekit-data.
"""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]
TESTS = "reference providers field propagators forces measurements attitude_files real_data"
RPY = "{:.3f} / {:.3f} / {:.3f} deg"
# The figure's name in the tests, the check, what it is held against, and the result's format.
CHECKS = (
    ("law", "The law, providers and arrays", "`law_vectors.csv`: the note's matrices in NumPy", "{:.0e} rad"),
    ("dated", "Dated states, providers and arrays", "`dated_vectors.csv`: the same, with ERFA", "{:.0e} rad"),
    ("lvlh", "Zero amplitudes", "Orekit's `LofOffset(LVLH_CCSDS)`", "{:.0e} rad"),
    ("frames", "EME2000, TOD, TEME and ITRF", "The attitude in GCRF", "{:.0e} rad"),
    ("spin", "Spin on a J2 orbit", "Central differences", "{:.0e} rad/s"),
    ("spin rate", "Spin rate on a J2 orbit", "Central differences", "{:.0e} rad/s²"),
    ("field", "Field derivatives, over 100 m or 0.1 m/s", "Central differences", "{:.0e}"),
    ("table", "`tabulate`, on its reference orbit", "The provider", "{:.0e} rad"),
    ("aem", "Our AEM between its epochs, read by Orekit", "The provider", "{:.0e} rad"),
    ("plates", "Radiation and drag accelerations", "A separate flat-plate sum", "{:.0e}, relative"),
    ("range rate", "Range-rate correction", "Derivative of the range correction", "{:.0e} m/s"),
    ("matrix", "State transition matrix across a jump", "Central differences", "{:.0e}, relative"),
    ("split", "6 h across a flip and an array move", "The arc split there by hand", "{:.0e} m"),
    ("simulation", "POD simulation: law / `LofOffset` / no lever arm", "The true orbit, 3D RMS", "{:.2f} / {:.0f} / {:.0f} mm"),
    ("precise", "Real Sentinel-6A SP3: arrays / provider / beta", "The note's matrices in NumPy, with ERFA", "{:.0e} rad / {:.0e} rad / {:.0e} deg"),
    ("exact", "The same orbit: roll / pitch / yaw", "Exact geodetic pointing with yaw steering", RPY),
    ("peer", "The same orbit: roll / pitch / yaw", "Orekit's `YawCompensation(NadirPointing)`", RPY),
    ("tracker", "Sentinel-6A, one orbit, RMS", "Star-tracker angles (see the caveat)", RPY),
    ("cpf", "Sentinel-6A from a CPF prediction", "The same from the precise .EOF", "{:.5f} deg"),
    ("fit 6", "`fit` on Sentinel-6A", "The note's -0.111 / 0.138 / 4.225 deg", RPY),
    ("fit 3", "`fit` on Sentinel-3A", "No published law", RPY),
    ("swot exact", "SWOT from a TLE: roll / pitch / yaw", "Exact geodetic pointing with yaw steering", "{:.4f} / {:.4f} / {:.3f} deg"),
    ("events", "SWOT's flips and array moves, November 2023", "Dates from NumPy and ERFA on the same TLE", "{:.0f} s"),
    ("directions", "SWOT's direction on six dates", "Its science products (three inferred)", "{:.0f} of 6"),
    ("sun", "The Sun on SWOT's +y side, over a year", "What yaw and roll allow", "{:.2f} of {:.2f} deg"),
)  # fmt: skip


def measured_rows() -> list[tuple[str, str, str]]:
    files = [str(ROOT / "tests" / f"test_{name}.py") for name in TESTS.split()]
    if pytest.main(["-q", "-k", "not monte_carlo", *files]) != 0:
        raise SystemExit("the tests fail, so there is no table")
    figures = sys.modules["support"].FIGURES
    return [
        (check, against, form.format(*np.ravel(figures[name])) if name in figures else "not run")
        for name, check, against, form in CHECKS
    ]


def real_fit_rows(data: str | None) -> list[tuple[str, str, str]]:
    """In a process of its own, because the tests have loaded the built-in data."""
    against = "The SP3: 3D RMS; along-track constant / along- / cross-track once per revolution"
    folder = Path(os.environ.get("OREKIT_ATTITUDES_REAL_DATA", ROOT.parent / "shared"), "real")
    if not data or not (sp3 := next(folder.glob("ssas6a30*"), None)):
        return [("One-day fit of Sentinel-6A", against, "not run")]
    script = ROOT / "validation" / "real_orbit_fit.py"
    lines = subprocess.check_output([sys.executable, script, data, sp3], text=True).splitlines()
    return [
        (
            f"One-day fit of Sentinel-6A: {case}",
            "The same" if i else against,
            f"{rms} cm; {' / '.join(terms)} nm/s²",
        )
        for i, (case, rms, *terms) in enumerate(map(str.split, lines[2:]))
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Make the validation table.")
    parser.add_argument("--data", help="a full orekit-data folder or zip")
    parser.add_argument("--write", action="store_true", help="put the table in docs/validation.md")
    options = parser.parse_args()
    rows = [
        ("Check", "Held against", "Result"),
        ("---",) * 3,
        *measured_rows(),
        *real_fit_rows(options.data),
    ]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    print(table)
    if options.write:
        if "not run" in table:
            raise SystemExit("some checks lack their data, so the page is left as it is")
        page = ROOT / "docs" / "validation.md"
        page.write_text(
            re.sub(r"(?m)(^\|.*\n)+", lambda _: table, page.read_text("utf-8"), count=1), "utf-8"
        )
