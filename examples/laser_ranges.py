"""Fit an orbit to laser normal points, and print each station's residuals.

    python examples/laser_ranges.py s3a POINTS.npt GUESS.tle SLRF.snx ECCENTRICITIES.snx --data DATA

The ILRS (https://ilrs.gsfc.nasa.gov) publishes the normal points in CRD format, and the stations'
coordinates and eccentricities in SINEX. DATA is https://gitlab.orekit.org/orekit/orekit-data.
Unless you name a --point of the spacecraft, the reflector's y and z are estimated with the orbit.
"""

import argparse
from pathlib import Path

import orekit_attitudes as oa
from orekit_attitudes import pod


def main(options: argparse.Namespace) -> None:
    oa.init(data=options.data)
    craft, guess = oa.spacecraft(options.mission), oa.read_orbit(options.guess, options.mission)
    craft = craft.with_mass(options.mass) if options.mass else craft
    point, estimate = options.point or "reflector", ["drag", "empirical"]
    if not options.point:  # x would look like a shift along the track
        craft = craft.with_point(point, craft.centre_of_mass)
        estimate += "offset y", "offset z"
    model = pod.Model(options.mission, craft=craft, forces="precise", degree=options.degree)
    ranges = pod.read_ranges(options.points, options.coordinates, options.eccentricities, point)
    fit = pod.fit(model, ranges, guess, estimate=estimate, drag_hours=options.drag_hours)
    print(model, fit, fit.residuals, sep="\n\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("mission", help="like s3a or s6a")
    parser.add_argument("points", type=Path, help="normal points in CRD format")
    parser.add_argument("guess", type=Path, help="a TLE of that day, or any orbit file")
    parser.add_argument("coordinates", type=Path, help="a SINEX file such as SLRF2014")
    parser.add_argument("eccentricities", type=Path, help="a SINEX file such as ecc_une.snx")
    parser.add_argument("--data", help="the folder or zip of orekit-data")
    parser.add_argument("--point", help="the reflector among the spacecraft's points")
    parser.add_argument("--mass", type=float, help="in kg (the mission's initial mass)")
    parser.add_argument("--degree", type=int, default=100, help="of the gravity field (100)")
    parser.add_argument("--drag-hours", type=float, help="between drag factors (one for all)")
    try:
        main(parser.parse_args())
    except (OSError, ValueError) as error:
        raise SystemExit(str(error)) from None
