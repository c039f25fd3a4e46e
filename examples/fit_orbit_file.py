"""Fit a precise orbit file with the attitude law and the plates, and print the residuals.

    python examples/fit_orbit_file.py s6a ORBIT_FILE --data OREKIT_DATA

The precise forces need OREKIT_DATA, a copy of https://gitlab.orekit.org/orekit/orekit-data.
"""

import argparse

import numpy as np

import orekit_attitudes as oa
from orekit_attitudes import pod


def main(options: argparse.Namespace) -> None:
    oa.init(data=options.data)
    orbit, craft = (
        oa.read_orbit(options.orbit_file, options.mission),
        oa.spacecraft(options.mission),
    )
    craft = craft.with_mass(options.mass) if options.mass else craft
    model = pod.Model(options.mission, craft=craft, forces=options.forces, degree=options.degree)
    stop = min(orbit.stop, orbit.start + np.timedelta64(round(3600 * options.hours), "s"))
    fit = pod.fit(model, orbit, estimate=["empirical"], stop=stop)
    print(model, fit, pod.difference(orbit, fit.trajectory), sep="\n\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("mission", help="like s6a or swot")
    parser.add_argument("orbit_file", help="SP3, or any format that read_orbit takes")
    parser.add_argument("--data", help="the folder or zip of orekit-data")
    parser.add_argument("--hours", type=float, default=12.0, help="from the file's start (12)")
    parser.add_argument("--degree", type=int, default=70, help="of the gravity field (70)")
    parser.add_argument("--mass", type=float, help="in kg (the mission's initial mass)")
    parser.add_argument("--forces", choices=["precise", "simple"], default="precise")
    try:
        main(parser.parse_args())
    except (OSError, ValueError) as error:
        raise SystemExit(str(error)) from None
