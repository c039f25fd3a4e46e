"""Runs the benchmarks: python benchmarks/run.py [--real FOLDER] [--data OREKIT_DATA] [NAME ...]"""

import argparse
import subprocess
import sys
from pathlib import Path

import processes
import releases

IN_ONE_JVM = ("calls", "sentinel_6", "swot", "sentinel_3", "jason", "making", "arrays")
OF_MEASUREMENTS = ("phase", "mass_history", "laser")
NEEDS = {
    "files": "--real",
    "real_fit": "--real and --data",
    "release": "--release",
    "release_fit": "--release, --real and --data",
}
NAMES = (*IN_ONE_JVM, *OF_MEASUREMENTS, "long_fit", "start_up", "read_back", *NEEDS)


def run(name: str, options: argparse.Namespace) -> None:
    few = (options.rounds + 1) // 2  # for what takes minutes
    if name in IN_ONE_JVM:
        import propagation

        getattr(propagation, name)(options.rounds)
    elif name in OF_MEASUREMENTS:
        import measurements

        getattr(measurements, name)(options.rounds)
    elif name == "release" and options.release:
        releases.side_by_side(options.rounds, options.release)
    elif name == "release_fit" and options.release and options.real and options.data:
        orbit = next(options.real.glob("ssas6a30*"))
        releases.side_by_side(few, options.release, orbit, options.data)
    elif name == "start_up":
        processes.start_up(options.rounds)
    elif name == "read_back":
        processes.read_back(few)
    elif name == "files" and options.real:
        processes.files(few, next(options.real.glob("ssas6a30*")))
    elif name == "real_fit" and options.real and options.data:
        import fits

        fits.real_fit(few, options.real, options.data)
    elif name == "long_fit":
        import fits

        fits.long_fit()
    else:
        print(f"{name}: skipped; it needs {NEEDS[name]}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Median ratios, with their range over the rounds.")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)} (default: all)"
    )
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--real", type=Path, help="the folder with the agencies' orbit files")
    parser.add_argument("--data", type=Path, help="a full orekit-data folder or zip")
    parser.add_argument("--release", help="a commit to measure this checkout against")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"unknown benchmark {unknown.pop()}")
    if len(options.names) == 1:
        run(options.names[0], options)
    else:  # a JVM each, so that one benchmark's compiled code does not favour a side of the next
        flags = [
            f"--{key}={value}" for key, value in vars(options).items() if key != "names" and value
        ]
        for name in options.names or NAMES:
            subprocess.run([sys.executable, __file__, name, *flags], check=True)
