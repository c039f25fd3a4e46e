"""What each command does."""

import math
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from .._attitudes.measured import MeasuredAttitude
from .._core.algebra import Floats
from .._core.display import statistics_rows, text_table
from .._core.errors import warn
from .._files.attitude_in.reading import read_measured
from .._files.attitude_out.writing import format_of, layout_for, write_parts
from .._files.orbits_in.reading import read_orbit
from .._files.output import whole_file
from .._jvm.timescales import label
from .._missions.schedule import Schedule
from .._missions.tables import load_mission
from .._orbits.source import Epochs
from .._orbits.theories import nominal_orbit
from .._orbits.trajectory import Trajectory, span_on
from .._providers.provider import Provider
from .._providers.public import GapFilledAttitude, GeodeticPointingAttitude
from .._providers.resolving import model_of
from .._series import compare as comparing
from .._series import events as listing
from .._series.fit import fit_law
from .._series.nadir import check_measured
from .._series.sampling import stream
from .._series.series import AttitudeSeries, continued, joined
from .._spacecraft.craft_table import spacecraft
from . import figures
from .figures import Tally


def check_early(options: Namespace) -> None:
    """Refuse what can be refused before the JVM starts and before any work is done."""
    if options.output == "-":
        options.output = None
    if options.mission is not None:
        load_mission(options.mission)
    inputs = [*options.orbit_files, *options.measured, options.schedule, options.data]
    for path in filter(None, inputs):
        os.stat(path)
    inputs = [p for p in (*inputs, options.mission) if p and os.path.isfile(p)]
    outputs = [path for path in (options.output, options.plot) if path is not None]
    for path in outputs:
        if not path or os.path.isdir(path):
            raise ValueError(f"the output {path!r} is a folder, not a file")
        if os.path.exists(path) and any(os.path.samefile(path, other) for other in inputs):
            raise ValueError(f"{path} is an input; choose another name for the output")
    if len({os.path.realpath(path) for path in outputs}) < len(outputs):
        raise ValueError("the output and the plot are the same file")
    if options.plot:
        figures.check(options.plot)


def generate(options: Namespace) -> None:
    kind = options.format or ("csv" if options.output is None else format_of(options.output))
    if options.point and kind != "csv":
        raise ValueError("this format has no place for --point columns; write CSV")
    points, provider = _lever_arms(options), _provider(options)
    trajectory = _trajectory(options, provider)
    notes = [f"schedule: {os.path.basename(options.schedule)}"] if options.schedule else []
    if options.measured:
        provider = GapFilledAttitude(
            _measured(options, trajectory), provider, max_gap=options.max_gap
        )
    epochs = Epochs.between(*span_on(trajectory, options.start, options.stop), options.step)
    model, source = model_of(provider), epochs.source
    check_measured(model, trajectory, source)
    satellite = mission.satellite(source.satellite) if (mission := model.mission()) else None
    naming = options.object_name, options.object_id
    layout = layout_for(
        kind,
        satellite,
        options.frame,
        options.time_scale,
        *naming,
        options.aem_version,
        options.aem_rates,
    )
    layout = replace(layout, notes=notes, points=points)
    tally = Tally(len(epochs), for_plot=bool(options.plot))

    with ExitStack() as stack:
        picture = options.plot and stack.enter_context(whole_file(options.plot))

        def parts() -> Iterator[AttitudeSeries]:
            yield from tally.watch(continued(stream(model, epochs)))
            if picture:  # drawn before the table lands, so that a failure leaves neither
                figures.save_series(
                    joined(tally.thinned, sum(map(len, tally.thinned))), picture, options.plot
                )

        write_parts(parts(), options.output, kind, layout)
    if options.output is not None:
        measured = f", {tally.measured:,} of them measured" if options.measured else ""
        print(
            f"{options.output}: {tally.count:,} epochs{measured}, {label(tally.first)} to "
            f"{label(tally.last)} UTC, along {trajectory.description}",
            file=sys.stderr,
        )


def events(options: Namespace) -> None:
    provider = _provider(options)
    trajectory = _trajectory(options, provider)
    found = listing.events(provider, trajectory, start=options.start, stop=options.stop)
    if found and not options.orbit_files:
        warn("on the nominal orbit, dates by the beta rule are not the real satellite's")
    arrays = ",array1_deg,array2_deg" if model_of(provider).tilts() else ""
    lines = [f"utc,event,beta_deg,direction{arrays}"]
    for event in found:
        when = (event.utc + np.timedelta64(500, "us")).astype("datetime64[ms]")
        angles = "".join(f",{math.degrees(angle):g}" for angle in event.array_angles or ())
        lines.append(
            f"{when},{event.kind},{math.degrees(event.beta):z.3f},{event.direction}{angles}"
        )
    _write("\n".join(lines) + "\n", options.output)


def compare(options: Namespace) -> None:
    points, provider = _lever_arms(options), _provider(options)
    trajectory = _trajectory(options, provider)
    comparison = comparing.compare(provider, trajectory, _measured(options, trajectory))
    tables = [repr(comparison)]
    for name, lever_arm in points.items():
        millimetres = 1e3 * comparison.displacement(lever_arm)
        distance = np.linalg.norm(millimetres, axis=1)
        rms = np.sqrt(np.mean(distance**2))
        title = f"{name} moves by {rms:.3f} mm rms, and {distance.max():.3f} mm at most"
        tables.append(
            text_table(title, statistics_rows("mm along", comparing.BODY_AXES, millimetres, 3))
        )
    with ExitStack() as stack:
        if options.plot:
            picture = stack.enter_context(whole_file(options.plot))
            figures.save_residuals(comparison, picture, options.plot)
        _write("\n\n".join(tables) + "\n", options.output)


def fit(options: Namespace) -> None:
    trajectory = read_orbit(options.orbit_files, satellite=options.satellite, mend=options.mend)
    measured = _measured(options, trajectory) if options.measured else None
    _write(fit_law(trajectory, measured).to_toml(options.name), options.output)


def _provider(options: Namespace) -> Provider:
    direction, arrays = options.direction, options.arrays_deg
    if options.schedule:
        schedule = Schedule.from_file(options.schedule)
        if (direction != "auto" and schedule.direction) or (
            arrays is not None and schedule.arrays_deg
        ):
            raise ValueError(f"{options.schedule} commands what --direction or --arrays-deg fixes")
        direction = schedule if direction == "auto" else direction
        arrays = schedule if arrays is None else arrays
    return GeodeticPointingAttitude(
        options.mission,
        orbit=options.orbit,
        direction=direction,
        arrays_deg=arrays,
        equator=options.equator,
    )


def _trajectory(options: Namespace, provider: Provider) -> Trajectory:
    if options.orbit_files:
        return read_orbit(
            options.orbit_files, provider, satellite=options.satellite, mend=options.mend
        )
    return nominal_orbit(provider)


def _measured(options: Namespace, trajectory: Trajectory) -> MeasuredAttitude:
    return read_measured(options.measured, options.mission, trajectory, options.satellite)


def _lever_arms(options: Namespace) -> dict[str, Floats]:
    craft = spacecraft(options.mission) if options.point else None
    return {name: craft.lever_arm(name) for name in options.point} if craft else {}


def _write(text: str, path: str | None) -> None:
    with whole_file(path) as file:
        file.write(text.encode())
