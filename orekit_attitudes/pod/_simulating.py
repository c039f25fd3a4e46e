"""Simulated range and range rate."""

from __future__ import annotations  # so that help shows the short names of types

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._attitudes.table import MAX_DAYS
from .._core.algebra import Ints
from .._core.aliases import DateLike, StepLike
from .._jvm.frames import FrameMotion
from .._jvm.timescales import SECOND
from .._orbits.source import Epochs, OrbitSource, seconds_of_step
from .._orbits.trajectory import TrajectoryLike, span_on
from ._held_orbit import HeldOrbit
from ._model import Model, dynamics_of
from ._observations import check_room
from ._progress import progress
from ._stations import Sites, sine_of_elevation, sites_of
from ._tracking import Tracking

_MAX_EPOCHS = 1_000_000


def simulate(
    model: Model,
    truth: TrajectoryLike,
    point: str | None,
    *,
    stations: int | Mapping[str, Any] | Iterable[Any] = 30,
    step: StepLike = 60.0,
    mask_deg: float = 10.0,
    range_sigma: float | None = 0.01,
    range_rate_sigma: float | None = 3e-4,
    noise: bool | None = None,
    seed: int | None = None,
    start: DateLike | None = None,
    stop: DateLike | None = None,
) -> Tracking:
    """Simulate range and range rate from ground stations to a point of the spacecraft.

    The measurements have the signal's flight time and the lever arm, but no atmosphere or clocks.

    Parameters
    ----------
    model : Model
        Gives the true attitude and spacecraft.
    truth : Trajectory or Orekit propagator
        The true orbit, as from `Model.propagate`.
    point : str or None
        One of the spacecraft's `points`, or None for its centre of mass.
    stations : int, dict, or list of Orekit GroundStation or TopocentricFrame
        A number gives an invented network, spread evenly over the globe. A dict leads from names to
        WGS84 latitude and longitude in radians and height in metres, or to a `GeodeticPoint`. Of an
        Orekit station, only the name and the site are taken.
    step : float or timedelta
        The seconds between measurements. The first comes half a step after the start.
    mask_deg : float
        The lowest elevation at which a station measures.
    range_sigma, range_rate_sigma : float or None
        The standard deviations in m and m/s. None leaves that kind of measurement out.
    noise : bool, optional
        Whether to add Gaussian noise of those sizes. By default there is noise if you give a seed.
    seed : int, optional
        Makes the noise repeatable.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        The span in UTC. By default it is the whole orbit, or one day of an orbit without end.

    Returns
    -------
    Tracking

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> model = pod.Model("swot")
    >>> truth = model.propagate(oa.nominal_orbit("swot"), stop="2024-01-01T00:30")
    >>> pod.simulate(model, truth, "doris_2ghz", noise=True, seed=1).point
    'doris_2ghz'
    """
    dynamics = dynamics_of(model)
    given = {"range": range_sigma, "range_rate": range_rate_sigma}
    sigmas = {kind: float(sigma) for kind, sigma in given.items() if sigma is not None}
    if not sigmas or not all(0.0 < sigma < math.inf for sigma in sigmas.values()):
        raise ValueError("a sigma must be positive; for exact measurements, give noise=False")
    if not -90.0 <= mask_deg < 90.0:
        raise ValueError(f"mask_deg must be an elevation below 90 deg, not {mask_deg!r}")
    source, first, last = span_on(truth, start, stop, limit=(MAX_DAYS, "simulate"))
    span, sites = (first, last), sites_of(stations)
    tai, names = _sightings(source, span, round(seconds_of_step(step) * SECOND), sites, mask_deg)
    check_room(len(tai) * len(sigmas))
    count, kinds = len(tai), np.array(list(sigmas))
    tai, names, kinds = tai.repeat(len(kinds)), names.repeat(len(kinds)), np.tile(kinds, count)
    sigma = np.tile(list(sigmas.values()), count)
    blank = Tracking(names, kinds, np.zeros(len(tai)), sigma, point, sites, tai, span)
    held = HeldOrbit(dynamics.attitude, source, tai[0], tai[-1])
    value = np.empty(len(blank))
    with progress("simulating", " measurements", len(blank)) as bar:
        for i, estimated in enumerate(held.estimates(blank.measurements(dynamics.craft))):
            value[i] = estimated.getEstimatedValue()[0]
            bar.update()
    if noise or (noise is None and seed is not None):
        value += np.random.default_rng(seed).normal(0.0, sigma)
    return replace(blank, value=value)


def _sightings(
    source: OrbitSource, span: tuple[int, int], step: int, sites: Sites, mask_deg: float
) -> tuple[Ints, NDArray[np.str_]]:
    """The date and the station of each, in time order."""
    if len(grid := range(span[0] + step // 2, span[1], step)) > _MAX_EPOCHS:
        raise ValueError(f"{len(grid):,} epochs are over {_MAX_EPOCHS:,}; take a longer step")
    dates, names = [np.empty(0, np.int64)], [np.empty(0, np.str_)]
    for states in Epochs(source, grid).states() if grid and sites else ():
        place, _ = FrameMotion.of("ITRF", states.tai).inverse().to_gcrf(*states[1:3])
        sines = np.array([sine_of_elevation(site, place) for site in sites.values()])
        rows, columns = np.nonzero(math.sin(math.radians(mask_deg)) < sines.T)
        dates.append(states.tai[rows])
        names.append(np.array(list(sites))[columns])
    if not len(tai := np.concatenate(dates)):
        raise ValueError(
            f"no station sees the satellite above {mask_deg:g} deg at any epoch; take more "
            "stations, a longer span or a shorter step"
        )
    return tai, np.concatenate(names)
