"""The command line's grammar and help."""

import argparse
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from .._attitudes.kinds.gap_filled import DEFAULT_MAX_GAP
from .._core.laws.interface import DIRECTIONS
from .._files.attitude_out.writing import WRITERS
from .._jvm.frames import NAMES
from .._jvm.timescales import SCALES

PROGRAM = "orekit-attitudes"

# Each command's summary, then its examples.
_COMMANDS = {
    "generate": (
        "write the attitude along an orbit, as CSV, CCSDS AEM or ORBEX",
        "swot -o swot.csv",
        "sentinel-6 orbit.sp3.001.Z --step 1 -o s6a.aem",
        "swot swot.tle --start 2023-11-13 --stop 2023-11-14 --point doris_2ghz -o swot.csv",
        "s6a day1.EOF day2.EOF --measured day1.TGZ day2.TGZ -o filled.csv",
    ),
    "events": (
        "list changes of direction and solar array moves",
        "swot swot.tle --start 2023-11-01 --stop 2023-11-27",
        "swot --schedule commanded.txt",
    ),
    "compare": (
        "measured attitude minus the law",
        "s6a orbit.sp3 --measured quaternions.aem --point doris_2ghz --plot residuals.png",
    ),
    "fit": (
        "fit the law to an orbit or to measured attitude, and print a mission table",
        "orbit.sp3 --name mine -o mine.toml",
        "orbit.sp3 --measured quaternions.aem",
    ),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{PROGRAM}: error: {message}\nSee '{self.prog} --help'.\n")


def parse(argv: Sequence[str]) -> tuple[str, argparse.Namespace]:
    """The command's name and its options."""
    if not argv or argv[0] not in _COMMANDS:
        overview = _overview()
        overview.parse_args(argv or ["--help"])
        overview.error("the command comes first")
    name, *rest = argv
    # One parser per command: argparse's subparsers cannot mix options with a list of files.
    return name, _command(name).parse_intermixed_args(rest)


def _parser(prog: str, description: str, examples: Sequence[str]) -> _Parser:
    return _Parser(
        prog=prog,
        description=description,
        epilog="examples:\n" + "\n".join(f"  {PROGRAM} {example}" for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def _overview() -> _Parser:
    examples = [f"{name} {each}" for name, (_, *all_) in _COMMANDS.items() for each in all_[:2]]
    parser = _parser(
        PROGRAM, "The CNES theoretical attitude laws of Sentinel-6 and SWOT.", examples
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (summary, *_) in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _command(name: str) -> _Parser:
    summary, *examples = _COMMANDS[name]
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = _parser(f"{PROGRAM} {name}", description, [f"{name} {each}" for each in examples])
    parser.set_defaults(mission=None, schedule=None, measured=[], point=[], plot=None, format=None)
    add = parser.add_argument
    if name != "fit":
        add(
            "mission",
            metavar="MISSION",
            help="sentinel-6, swot, sentinel-3a or 3b, jason-1, 2 or 3, an alias or a table",
        )
    optional = name in ("generate", "events")
    add(
        "orbit_files",
        metavar="ORBIT_FILE",
        nargs="*" if optional else "+",
        default=[],
        help="SP3, .EOF, SWOT netCDF, OEM, CPF, TLE or OMM; plain, compressed or archived"
        + ("; with none, the mission's nominal orbit" if optional else ""),
    )
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="where to write; .gz compresses (default: standard output)",
    )
    if optional:
        span = {"generate": "one day on", "events": "the last set, and 30 days on at least"}[name]
        add(
            "--start",
            metavar="T",
            help="UTC, like 2024-01-11T21:17:00 (default: the orbit's start)",
        )
        add("--stop", metavar="T", help=f"UTC (default: the orbit's end; for TLEs, {span})")
    if name != "events":
        add(
            "--measured",
            metavar="FILE",
            nargs="+",
            action="extend",
            required=name == "compare",
            help="measured attitude: AEM, ORBEX, qbody, AUX_PROQUA or CSV",
        )
    if name in ("generate", "compare"):
        add("--point", metavar="NAME", action="append", help="a named point, like doris_2ghz")
        add("--plot", metavar="FILE", help="also draw the result, as .png, .svg or .pdf")
    if name == "generate":
        _add_generate_options(add)
    if name == "fit":
        add("--name", default="fitted", help="the mission's name in the table")
    else:
        _add_law_options(parser.add_argument_group("the law").add_argument)
    add("--satellite", metavar="ID", help="which satellite, if a file has several")
    add(
        "--no-mend",
        dest="mend",
        action="store_false",
        help="keep every orbit record as the file has it, also a wrong one",
    )
    add("--data", metavar="PATH", help="an orekit-data folder or zip (default: built-in data)")
    return parser


def _add_generate_options(add: Any) -> None:
    add(
        "--step",
        metavar="SECONDS",
        type=float,
        help="time between epochs (default: the file's own epochs, else 60)",
    )
    add(
        "--max-gap",
        metavar="SECONDS",
        type=float,
        default=DEFAULT_MAX_GAP,
        help="longest gap in measured attitude to interpolate across (default: %(default)g)",
    )
    for flag, kind, choices, text in (
        ("--format", str.lower, WRITERS, "of the output (default: by its name, else csv)"),
        ("--frame", str.upper, NAMES, "of the quaternions (default: GCRF; ORBEX is ITRF)"),
        ("--time-scale", str.upper, SCALES, "of the output's dates (default: UTC; ORBEX is GPS)"),
        ("--aem-version", float, (1, 2), "GMAT needs 1, with --frame EME2000 (default: 2)"),
    ):
        add(flag, type=kind, choices=choices, help=text)
    add(
        "--no-aem-rates",
        dest="aem_rates",
        action="store_false",
        help="write AEM 2 with plain quaternions, which more readers take",
    )
    add("--object-name", metavar="TEXT", help="the satellite's name (default: the mission's)")
    add("--object-id", metavar="TEXT", help="its id (default: COSPAR; in ORBEX, the SP3 id)")


def _add_law_options(add: Any) -> None:
    add(
        "--mission-phase",
        "--orbit",
        dest="orbit",
        metavar="NAME",
        default="auto",
        help="whose law to take, like SWOT's fast-repeat or science (default: by date)",
    )
    add(
        "--direction",
        type=str.lower,
        choices=("auto", *DIRECTIONS),
        default="auto",
        help="hold this flight direction; steering is Jason's (default: the mission's rule)",
    )
    add("--arrays-deg", metavar="ANGLE", type=float, help="hold the solar arrays at this angle")
    add("--schedule", metavar="FILE", help="commanded flips and array moves")
    add(
        "--equator",
        type=str.upper,
        choices=NAMES,
        help="the frame from whose equator theta runs (default: the true equator of date)",
    )
