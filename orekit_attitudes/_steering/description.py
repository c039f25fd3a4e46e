"""A steering in words, for the headers of files and for a `repr`."""

import math
from itertools import pairwise

import numpy as np

from .._jvm.timescales import to_stamps
from .steering import Regime, Steering


def law_lines(steering: Steering) -> tuple[str, ...]:
    """All that is needed to make the attitude again, but for measured samples."""
    lines = [f"measured attitude: {steering.measured.describe()}"] if steering.measured else []
    if steering.is_foreign:
        return (*lines, f"law: Orekit attitude provider {steering.mission.name}")
    for phase in steering.phases:
        lines.append(f"law: {phase.name} orbit: {phase.law.describe()}")
    lines.append(f"law: equator {_equator(steering)} with {_regime(steering, steering.regimes[0])}")
    stamps = to_stamps(np.array(steering.changes, dtype=np.int64)).astype(str)
    for stamp, regime in zip(stamps, steering.regimes[1:], strict=True):
        lines.append(f"law: from {stamp.removesuffix('.000000')} UTC {_regime(steering, regime)}")
    return (
        (*lines, "law: precomputed along a reference orbit") if steering.foreign else tuple(lines)
    )


def options_of(steering: Steering) -> list[str]:
    """What differs from the mission's own rules."""
    mission, regimes, options = steering.mission, steering.regimes, []
    if not mission.satellites and not steering.is_foreign:
        options.append(steering.phases[0].law.describe().partition(" with ")[0])
    if len(steering.phases) < len(mission.phases):
        options.append(f"orbit={steering.phases[0].name}")
    tilts = [
        None if regime.tilt is None else f"{math.degrees(regime.tilt):g}" for regime in regimes
    ]
    for name, values, usual in (
        ("direction", [regime.direction for regime in regimes], mission.direction),
        ("arrays_deg", tilts if mission.arrays else [None], None),
    ):
        if changes := sum(a != b for a, b in pairwise(values)):
            options.append(f"{name}=schedule of {changes} change{'s' * (changes > 1)}")
        elif values[0] != usual:
            options.append(f"{name}={values[0]}")
    if steering.equator is not None:
        options.append(f"equator={_equator(steering)}")
    if steering.measured:
        options.append(steering.measured.describe())
    return options


def _equator(steering: Steering) -> str:
    return "true of date" if steering.equator is None else str(steering.equator.getName())


def _regime(steering: Steering, regime: Regime) -> str:
    modes, arrays = regime.modes, steering.mission.arrays
    direction = regime.direction
    if direction == "beta":
        above = zip(modes.levels, modes.modes[1:], strict=True)
        steps = "".join(f" then {m.direction} from {math.degrees(at):g} deg" for at, m in above)
        direction = f"auto (by beta: {modes.modes[0].direction}{steps})"
    text = f"direction {direction}"
    if len(steering.phases) > 1:
        text += f" on the {regime.phase.name} orbit"
    if arrays and regime.tilt is None:
        limits, tilts = (
            " ".join(f"{math.degrees(x):g}" for x in each) for each in (arrays.limits, arrays.tilts)
        )
        text += f" and arrays auto ({tilts} deg with limits of beta at {limits})"
    elif arrays and regime.tilt is not None:
        text += f" and arrays at {math.degrees(regime.tilt):g} deg"
    return text
