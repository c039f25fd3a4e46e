"""What the law is worth in GNSS POD, from geometry alone: python examples/gnss_simulation.py

A day of Sentinel-6's phase is simulated with the law, and processed with Orekit's `LofOffset`.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from gnss_residuals import GCRF, YAW_STEERING, Phase, less_clocks_and_ambiguities, misses
from org.orekit.attitudes import LofOffset
from org.orekit.frames import LOFType
from org.orekit.orbits import KeplerianOrbit, PositionAngleType
from org.orekit.utils import Constants

import orekit_attitudes as oa
from orekit_attitudes import pod

POINT = "gnss_1_phase_centre"


class Worth(NamedTuple):
    """In metres."""

    fixed: float  # RMS of the phase, with the orbit held
    free: float  # the same, with the orbit free
    hours: np.ndarray
    moved: np.ndarray  # (n, 3): how far that orbit then moves; radial, along-track, cross-track


def constellation(epoch: Any) -> dict[str, Any]:
    """24 invented satellites on orbits like those of GPS."""
    return {
        f"G{4 * plane + slot + 1:02}": KeplerianOrbit(
            *(26.56e6, 0.0, math.radians(55.0), 0.0, math.radians(60.0 * plane + 20.0)),
            *(math.radians(90.0 * slot + 15.0 * plane), PositionAngleType.TRUE),
            *(GCRF, epoch, Constants.EGM96_EARTH_MU),
        )
        for plane in range(6)
        for slot in range(4)
    }


def observe(truth: Any, modifier: Any, hours: float, step: float = 120.0) -> list[Phase]:
    """Every emitter above 10 deg, noise-free, from the initial date of the propagator `truth`."""
    epoch, phases = truth.getInitialState().getDate(), []
    emitters = constellation(epoch)
    for date in map(epoch.shiftedBy, np.arange(step, 3600.0 * hours, step).tolist()):
        position = truth.getPosition(date, GCRF)
        for name, orbit in emitters.items():
            if position.angle(
                position, orbit.getPosition(date, GCRF).subtract(position)
            ) < math.radians(80.0):
                phases.append(Phase(date, name, orbit, 0.0, 0.0))
    values = -misses(pod.Model("s6a", truth.getAttitudeProvider()), truth, phases, modifier)
    return [
        each._replace(metres=value) for each, value in zip(phases, values.tolist(), strict=True)
    ]


def worth(hours: float = 24.0) -> Worth:
    orbit, craft = oa.nominal_orbit("s6a"), oa.spacecraft("s6a")
    truth, plain = orbit.propagator(), pod.Model("s6a", LofOffset(GCRF, LOFType.LVLH_CCSDS))
    real, assumed = (
        craft.gnss_phase_modifier(POINT, wind_up=True, emitter_attitude=YAW_STEERING)
        for _ in range(2)
    )
    phases = observe(truth, real, hours)
    raw = misses(plain, orbit, phases, assumed)

    # The six ways in which a near-circular orbit can differ from its neighbour (Hill's equations).
    series = oa.sample("s6a", orbit, [each.date for each in phases])
    u = np.unwrap(series.theta)
    sin, cos, one, zero = np.sin(u), np.cos(u), np.ones_like(u), np.zeros_like(u)
    modes = np.array(
        [
            (one, -1.5 * u, zero),
            (zero, one, zero),
            (cos, -2 * sin, zero),
            (sin, 2 * cos, zero),
            (zero, zero, cos),
            (zero, zero, sin),
        ]
    )
    sights = []
    for each in phases:
        pv = truth.getPVCoordinates(each.date, GCRF)
        away = pv.getPosition().subtract(each.emitter.getPosition(each.date, GCRF)).normalize()
        sights.append(LOFType.QSW.rotationFromInertial(pv).applyTo(away).toArray())
    partials = np.einsum("min,ni->nm", modes, np.array(sights))
    left, *design = less_clocks_and_ambiguities(phases, np.column_stack([raw, partials])).T
    amounts = np.linalg.lstsq(np.transpose(design), left)[0]
    fixed, free = (float(np.sqrt(np.mean(each**2))) for each in (left, left - amounts @ design))
    elapsed = (series.utc - series.utc[0]) / np.timedelta64(1, "h")
    return Worth(fixed, free, elapsed, np.einsum("m,min->ni", amounts, modes))


if __name__ == "__main__":
    result = worth()
    print(
        f"RMS of the phase: {1e3 * result.fixed:.1f} mm with the orbit fixed, "
        f"{1e3 * result.free:.1f} mm with it free"
    )
    print(
        f"The free orbit is up to {1e3 * np.abs(result.moved[:, 2]).max():.0f} mm off across "
        "the track"
    )
