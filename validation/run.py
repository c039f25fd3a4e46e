"""Makes the tables and pictures of docs/validation.md, from the same checks that the tests call.

python validation/run.py [--data OREKIT_DATA] [--write]

The real files are found as by the tests. The orbit fits need a full orekit-data.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import orekit_attitudes as oa

ROOT = Path(__file__).parents[1]
SHARED = Path(os.environ.get("OREKIT_ATTITUDES_REAL_DATA", ROOT.parent / "shared"))
sys.path.append(str(ROOT / "examples"))
oa.init()

import antenna_checks
import field_checks
import flight_checks
import force_checks
import jason_checks
import law_checks
import measurement_checks
import phase_checks
import picture
import table_checks
from pseudorange_checks import Pseudoranges, rms
from real_checks import RealData
from support import FRAMES, largest

Row = tuple[str, str, str]
RAD, RPY = "{:.0e} rad", "{:.3f} / {:.3f} / {:.3f} deg"
EXACT = "Exact geodetic pointing with yaw steering"

# The tables of orbit_fits.py, by the key of their rows, in the order of the page.
FIT_HEADERS = {
    "laser": ("Attitude, stations, gravity", "RMS, cm", "Estimated y, cm", "Estimated z, cm"),
    "floor": ("Gravity field and mean pole", "Mean 3D RMS, cm", "Best day", "Worst day"),
    "pole": ("Orbit", "The pole of IERS 2010", "The secular pole"),
    "burn": ("Model", "3D RMS, cm", "Delta-v along the track, mm/s"),
    "name": (
        "Orbit and model",
        "3D RMS, cm",
        "Along, constant",
        "Along, 1/rev",
        "Cross, 1/rev",
        "Cross, constant",
    ),
}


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
    yield row(
        "Jason's law, providers and arrays",
        "`jason_vectors.csv`: its formula in NumPy, with ERFA",
        RAD,
        jason_checks.vector_error(),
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
        "The same for Jason",
        "Central differences",
        "{:.0e} rad/s, {:.0e} rad/s²",
        largest(jason_checks.spin_errors, zip(jason_checks.BETAS)),
    )
    yield row(
        "Field derivatives, over 100 m or 0.1 m/s",
        "Central differences",
        "{:.0e}",
        largest(field_checks.derivative_error, field_checks.DERIVATIVE_CASES),
    )
    yield row(
        "`precompute`, on its reference orbit",
        "The provider: attitude, spin",
        "{:.0e} rad, {:.0e} rad/s",
        largest(tables.arc_errors, zip(tables.ARC_CASES)),
    )
    yield row(
        "Radiation and drag accelerations",
        "A separate flat-plate sum",
        "{:.0e}, relative",
        largest(forces.plate_error, forces.PLATE_CASES),
    )
    yield row(
        "The same with the array that follows the Sun",
        "A separate flat-plate sum",
        "{:.0e}, relative",
        largest(forces.tracking_error, forces.TRACKING_CASES),
    )
    yield row(
        "Partial derivatives in an antenna's offset",
        "Central differences",
        "{:.0e}, relative",
        max(map(measurements.partial_error, measurements.KINDS)),
    )
    yield row(
        "Range-rate correction",
        "Derivative of the range correction",
        "{:.0e} m/s",
        largest(measurements.range_rate_error, measurements.RATE_CASES),
    )
    yield from antenna_rows()
    yield row(
        "State transition matrix across a jump",
        "Central differences",
        "{:.0e}, relative",
        largest(forces.matrix_errors, zip(forces.MATRIX_BETAS)),
    )
    yield row(
        "3 h across a flip and an array move",
        "The propagation split there by hand",
        "{:.0e} m",
        largest(forces.split_distances, forces.SPLIT_CASES),
    )
    yield row(
        "An 8 s array command, with / without detectors",
        "The propagation split there by hand",
        "{:.0%} / {:.0%} of its effect",
        forces.short_command_errors(),
    )


def antenna_rows() -> Iterator[Row]:
    checks = antenna_checks
    yield row(
        "A pattern on an antenna along +z",
        "Orekit's own modifiers",
        "{:.0e} m",
        max(map(checks.against_orekit, checks.KINDS)),
    )
    yield row(
        "The same along +z, along -z and tilted",
        "NumPy",
        "{:.0e} m",
        largest(checks.against_numpy, product(checks.KINDS, checks.MOUNTINGS)),
    )
    yield row(
        "Wind-up",
        "Wu's formula in NumPy",
        "{:.0e} cycles",
        max(map(checks.against_wu, checks.MOUNTINGS)),
    )
    yield row(
        "A fit of phase that has wind-up: modelled / not",
        "The true orbit, 3D RMS",
        "{:.3f} / {:.0f} mm",
        np.multiply(1e3, checks.fit_errors()),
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
        "`propagator()` in Orekit's ITRF with tides: RMS / largest",
        "The records of Sentinel-6A's precise orbit",
        "{:.2f} / {:.2f} mm",
        np.multiply(1e3, real.against_own_records()),
    )
    for step in (60, 120, 240):
        yield row(
            f"SWOT's precise orbit thinned to {step} s: RMS",
            "The records taken out",
            "{:.2f} mm, {:.3f} mm/s",
            1e3 * real.thinned_swot(step),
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
    yield row(
        "SWOT's precise orbit: attitude / beta",
        "The note's matrices in NumPy, with ERFA",
        "{:.0e} rad / {:.0e} deg",
        real.swot_against_reference_attitude(),
    )
    yield row(
        "The same orbit: roll / pitch / yaw",
        EXACT,
        "{:.4f} / {:.4f} / {:.3f} deg",
        real.precise_swot_against_exact_pointing(),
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


def flight_rows(
    days: dict[str, Any], swot: Any, ranges: Pseudoranges, codes: dict[str, Any]
) -> Iterator[Row]:
    for day, (_, degrees) in days.items():
        yield row(
            f"Sentinel-6A, {day}: RMS about x / y / z",
            "Star-tracker angles",
            f"{RPY}; {{:.3f}} at most",
            [*rms(degrees), np.abs(degrees).max()],
        )
    yield row(
        "SWOT, five points: mean about x / y / z",
        "Its measured roll, pitch and yaw",
        RPY,
        swot.mean(axis=0),
    )
    yield row(
        f"Sentinel-6A: {' / '.join(codes)}",
        f"{len(ranges.rows):,} pseudoranges, RMS",
        "{:.3f} / {:.3f} / {:.3f} m",
        list(map(rms, codes.values())),
    )
    table = ", ".join(f"{x:.2f}" for x in oa.spacecraft("s6a").lever_arm("gnss_1_phase_centre"))
    yield row(
        "Its GNSS lever arm, estimated from them",
        f"The table's {table} m",
        ", ".join(["{:.2f} ± {:.2f}"] * 3) + " m",
        np.transpose(ranges.free_arm()),
    )


def phase_rows(real: RealData) -> Iterator[Row]:
    count, *metres = phase_checks.phase_residuals(real)
    yield row(
        "Sentinel-6A: law / with wind-up / no lever arm / `LofOffset`",
        f"{count} carrier phases, RMS",
        "{:.1f} / {:.1f} / {:.1f} / {:.1f} mm",
        np.multiply(1e3, metres),
    )
    errors = np.reshape(phase_checks.turned_arm_errors(real), (2, 2))
    for frame, each in zip(("J2000", "mean of date"), errors, strict=True):
        yield row(
            "Sentinel-6A's lever arm: law / `LofOffset`",
            f"The arm turned by real quaternions, read as {frame}; 3D RMS",
            "{:.1f} / {:.1f} mm",
            1e3 * each,
        )


def quaternion_table(comparisons: dict[str, Any]) -> str:
    header = "Model", "RMS about x / y / z", "Largest angle", "At the DORIS antenna: RMS / largest"
    rows = [
        (
            name,
            "{:.4f} / {:.4f} / {:.4f} deg".format(*np.degrees(each.rms)),
            f"{np.degrees(each.largest).max():.3f} deg",
            "{:.2f} / {:.2f} mm".format(*np.multiply(1e3, flight_checks.antenna_error(each))),
        )
        for name, each in comparisons.items()
    ]
    return table_of(rows, header)


def doris_table(real: RealData) -> str:
    header = "Pass", "Beta, deg", "The law", "No arm", "Ideal steering", "Forward", "Backward"
    rows = [
        (name, f"{beta:.0f}", *(f"{x:.2f}" for x in figures))
        for name, (beta, *figures) in jason_checks.doris_passes(real).items()
    ]
    return table_of(rows, header)


def orbit_fits(data: str) -> list[dict[str, Any]]:
    """In a process of its own, because the checks have loaded the built-in data."""
    command = [sys.executable, ROOT / "validation/orbit_fits.py", data, SHARED / "real"]
    return list(map(json.loads, subprocess.check_output(command, text=True).splitlines()))


def figures_of(fit: dict[str, Any]) -> list[str]:
    name, *figures = fit.values()
    return [name, *(f"{x:.2f}".replace("nan", "") for x in figures)]


def table_of(
    rows: Iterable[Sequence[str]], header: Sequence[str] = ("Check", "Held against", "Result")
) -> str:
    text = "".join(f"| {' | '.join(each)} |\n" for each in (header, ["---"] * len(header), *rows))
    print(text, flush=True)
    return text


def main(data: str | None, write: bool) -> None:
    has_files = (SHARED / "real").is_dir()
    if write and not (data and has_files):
        raise SystemExit("--write needs the real files and --data, so the page is left as it is")
    synthetic = table_of(synthetic_rows())
    if not has_files:
        return
    real = RealData(SHARED)
    comparisons = flight_checks.real_quaternions(real)
    eight_minutes = {"The law, on the other day": flight_checks.earth_explorer_quaternions(real)}
    quaternions = quaternion_table(comparisons | eight_minutes)
    days = {
        "2021-06-22": real.star_tracker_day(),
        "2021-04-03": flight_checks.second_star_tracker_day(real),
    }
    swot, ranges = flight_checks.swot_angles(real), Pseudoranges(real)
    codes = ranges.cases()
    flight = table_of([*flight_rows(days, swot, ranges, codes), *phase_rows(real)])
    doris, orbits = doris_table(real), table_of(real_rows(real))
    if not data:
        return
    results = orbit_fits(data)
    fits = [
        table_of((figures_of(each) for each in results if key in each), header)
        for key, header in FIT_HEADERS.items()
    ]
    tables = iter([quaternions, flight, doris, *fits, orbits, synthetic])  # as on the page
    if write:
        page = ROOT / "docs/validation.md"
        page.write_text(
            re.sub(r"(?m)(^\|.*\n)+", lambda _: next(tables), page.read_text("utf-8")), "utf-8"
        )
        cross = {
            fit["name"]: fit["cross"] for fit in results if np.isfinite(fit.get("cross", np.nan))
        }
        picture.draw_quaternions(ROOT / "docs/images/quaternions.png", comparisons)
        picture.draw(ROOT / "docs/images/flight.png", days, swot, codes, cross)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Make the validation tables.")
    parser.add_argument("--data", help="a full orekit-data folder or zip")
    parser.add_argument("--write", action="store_true", help="put them in docs/validation.md")
    main(**vars(parser.parse_args()))
