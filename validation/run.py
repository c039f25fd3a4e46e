"""Makes the table of docs/validation.md, from the same checks that the tests call.

python validation/run.py [--data OREKIT_DATA] [--write]

The real files are found as by the tests. The orbit fits need a full orekit-data.
"""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import orekit_attitudes as oa

ROOT = Path(__file__).parents[1]
SHARED = Path(os.environ.get("OREKIT_ATTITUDES_REAL_DATA", ROOT.parent / "shared"))
sys.path.append(str(ROOT / "examples"))
oa.init()

import field_checks
import force_checks
import law_checks
import measurement_checks
import table_checks
from real_checks import RealData
from support import FRAMES, largest

Row = tuple[str, str, str]
RAD, RPY = "{:.0e} rad", "{:.3f} / {:.3f} / {:.3f} deg"
EXACT = "Exact geodetic pointing with yaw steering"


def row(check: str, against: str, form: str, figures: Any) -> Row:
    """`form` may leave out the last of the figures."""
    return check, against, form.format(*np.ravel(figures))


def synthetic_rows() -> Iterator[Row]:
    law, forces, tables, measurements = law_checks, force_checks, table_checks, measurement_checks
    yield row(
        "The law, providers and arrays",
        "`law_vectors.csv`: the note's matrices in NumPy",
        RAD,
        largest(law.law_vector_errors, zip(law.LAW_ROWS))[:3].max(),
    )
    yield row(
        "Dated states, providers and arrays",
        "`dated_vectors.csv`: the same, with ERFA",
        RAD,
        max(map(law.dated_vector_error, ["sentinel-6", "swot"])),
    )
    yield row("Zero amplitudes", "Orekit's `LofOffset(LVLH_CCSDS)`", RAD, law.against_lvlh())
    yield row(
        "EME2000, TOD, TEME and ITRF",
        "The attitude in GCRF",
        RAD,
        largest(law.frame_errors, zip(FRAMES)),
    )
    yield row(
        "Spin and spin rate on a J2 orbit",
        "Central differences",
        "{:.0e} rad/s, {:.0e} rad/s²",
        largest(law.spin_errors, law.SPIN_CASES),
    )
    yield row(
        "Field derivatives, over 100 m or 0.1 m/s",
        "Central differences",
        "{:.0e}",
        largest(field_checks.derivative_error, field_checks.DERIVATIVE_CASES),
    )
    yield row(
        "`tabulate`, on its reference orbit",
        "The provider",
        RAD,
        largest(tables.tabulate_errors, tables.TABLE_CASES),
    )
    yield row(
        "Our AEM between its epochs, read by Orekit",
        "The provider",
        RAD,
        largest(tables.aem_errors, tables.AEM_CASES),
    )
    yield row(
        "Radiation and drag accelerations",
        "A separate flat-plate sum",
        "{:.0e}, relative",
        largest(forces.plate_error, forces.PLATE_CASES),
    )
    yield row(
        "Range-rate correction",
        "Derivative of the range correction",
        "{:.0e} m/s",
        largest(measurements.range_rate_error, measurements.RATE_CASES),
    )
    yield row(
        "State transition matrix across a jump",
        "Central differences",
        "{:.0e}, relative",
        largest(forces.matrix_errors, zip(forces.MATRIX_BETAS)),
    )
    yield row(
        "6 h across a flip and an array move",
        "The arc split there by hand",
        "{:.0e} m",
        largest(forces.split_distances, forces.SPLIT_CASES),
    )
    yield row(
        "An 8 s array command, with / without detectors",
        "The arc split there by hand",
        "{:.0%} / {:.0%} of its effect",
        forces.short_command_errors(),
    )
    yield row(
        "POD simulation: law / `LofOffset` / no lever arm",
        "The true orbit, 3D RMS",
        "{:.2f} / {:.0f} / {:.0f} mm",
        1e3 * measurements.simulation_errors(),
    )


def real_rows(real: RealData) -> Iterator[Row]:
    yield row(
        "Sentinel-6A's precise orbit: arrays / provider / beta",
        "The note's matrices in NumPy, with ERFA",
        "{:.0e} rad / {:.0e} rad / {:.0e} deg",
        real.against_reference_attitude(),
    )
    yield row("The same orbit: roll / pitch / yaw", EXACT, RPY, real.against_exact_pointing())
    yield row(
        "The same",
        "Orekit's `YawCompensation(NadirPointing)`",
        RPY,
        real.against_yaw_compensation(),
    )
    yield row(
        "Sentinel-6A, one orbit, RMS", "Star-tracker angles", RPY, real.against_star_tracker()
    )
    yield row(
        "Sentinel-6A from a CPF prediction",
        "The same from the precise .EOF",
        "{:.5f} deg",
        real.eof_against_cpf(),
    )
    yield row(
        "`fit` on Sentinel-6A",
        "The note's -0.111 / 0.138 / 4.225 deg",
        RPY,
        real.fitted_amplitudes("ssas6a30"),
    )
    yield row("`fit` on Sentinel-3A", "No published law", RPY, real.fitted_amplitudes("ssas3a20"))
    yield row(
        "SWOT from a TLE: roll / pitch / yaw",
        EXACT,
        "{:.4f} / {:.4f} / {:.3f} deg",
        real.swot_against_exact_pointing(),
    )
    yield row(
        "SWOT's flips and array moves, November 2023",
        "Dates from NumPy and ERFA on the same TLE",
        "{:.0f} s",
        real.swot_event_error(),
    )
    yield row(
        "SWOT's direction on six dates",
        "Its science products (three inferred)",
        "{:.0f} of 6",
        real.swot_directions_right(),
    )
    yield row(
        "The Sun on SWOT's +y side, over a year",
        "What yaw and roll allow",
        "{:.2f} of {:.2f} deg",
        real.sun_on_plus_y(),
    )


def real_fit_rows(data: str | None) -> list[tuple[str, str, str]]:
    """In a process of its own, because the checks have loaded the built-in data."""
    against = "The SP3: 3D RMS; along-track constant / along- / cross-track once per revolution"
    folder = SHARED / "real"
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
        *synthetic_rows(),
        *(real_rows(RealData(SHARED)) if (SHARED / "real").is_dir() else ()),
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
