"""Runs the benchmarks: python benchmarks/run.py [--sp3 FILE] [--data OREKIT_DATA] [NAME ...]"""

import argparse
import subprocess
import sys
from functools import partial
from pathlib import Path

import processes
from ratios import alternate, report, timed

IN_ONE_JVM = ("calls", "sentinel_6", "swot", "making", "arrays")
NAMES = (*IN_ONE_JVM, "start_up", "files", "read_back", "real_fit")


def real_fit(rounds: int, sp3: Path, data: Path) -> None:
    import orekit_attitudes as oa

    oa.init(data=data)
    sys.path.insert(0, str(Path(__file__).parents[1] / "validation"))
    from real_orbit_fit import Day

    day, cases = Day(str(sp3)), {"peer": "YawCompensation", "ours": "law", "LofOffset": "LofOffset"}
    sides = {name: timed(partial(day.fit, case)) for name, case in cases.items()}
    report("One-day fit of the real orbit", alternate(sides, rounds), "peer")


def run(name: str, options: argparse.Namespace) -> None:
    few = (options.rounds + 1) // 2  # for what takes minutes
    if name in IN_ONE_JVM:
        import propagation

        getattr(propagation, name)(options.rounds)
    elif name == "start_up":
        processes.start_up(options.rounds)
    elif name == "read_back":
        processes.read_back(few)
    elif name == "files" and options.sp3:
        processes.files(few, options.sp3)
    elif name == "real_fit" and options.sp3 and options.data:
        real_fit(few, options.sp3, options.data)
    else:
        print(f"{name}: skipped; it needs --sp3{' and --data' if name == 'real_fit' else ''}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Median ratios, with their range over the rounds.")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)} (default: all)"
    )
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--sp3", type=Path, help="a real 10-day Sentinel-6A SP3 file")
    parser.add_argument("--data", type=Path, help="a full orekit-data folder or zip")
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
