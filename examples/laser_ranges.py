"""Fit an orbit to laser normal points, and print each station's residuals.

    python examples/laser_ranges.py s3a POINTS.npt GUESS.tle SLRF.snx ECCENTRICITIES.snx --data DATA

The ILRS (https://ilrs.gsfc.nasa.gov) publishes the normal points in CRD format, and the stations'
coordinates and eccentricities in SINEX. DATA is https://gitlab.orekit.org/orekit/orekit-data.
Unless you name a --point of the spacecraft, the reflector's y and z are estimated with the orbit.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from jpype import JException

import orekit_attitudes as oa
from orekit_attitudes import pod

oa.init()

from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.bodies import CelestialBodyFactory, OneAxisEllipsoid
from org.orekit.data import DataContext, DataSource
from org.orekit.estimation.measurements import GroundStation, ObservableSatellite, Range
from org.orekit.estimation.measurements.modifiers import (
    RangeTroposphericDelayModifier,
    ShapiroRangeModifier,
)
from org.orekit.files.ilrs import CRDParser
from org.orekit.files.sinex import SinexParser
from org.orekit.frames import FramesFactory, TopocentricFrame
from org.orekit.models.earth import displacement, troposphere, weather
from org.orekit.models.earth.weather.water import CIPM2007
from org.orekit.utils import Constants, IERSConventions
from org.orekit.utils.units import Unit

LEFT_OUT = (
    "ocean and atmospheric loading, the pole tide and post-seismic motion of the stations, their "
    "range biases, the reflector's own range correction, Earth radiation and manoeuvres"
)
IERS, RADIUS = IERSConventions.IERS_2010, Constants.GRS80_EARTH_EQUATORIAL_RADIUS
SIGMA = 0.02  # m
# By CRD's epoch event: the part of the time of flight from the time tag to the reception.
UNTIL_RECEPTION = {0: 0.0, 1: 0.5, 2: 1.0}


class Unusable(Exception):
    """Says why a pass is left out."""


def parsed(parser: Any, path: Path, form: str) -> Any:
    try:
        return parser.parse(DataSource(str(path)))
    except JException:
        raise ValueError(f"{path} is not a readable {form} file") from None


def solid_tides() -> Any:
    sun_to_earth = Constants.JPL_SSD_SUN_EARTH_PLUS_MOON_MASS_RATIO
    earth_to_moon = Constants.JPL_SSD_EARTH_MOON_MASS_RATIO
    bodies = CelestialBodyFactory.getSun(), CelestialBodyFactory.getMoon()
    return displacement.TidalDisplacement(RADIUS, sun_to_earth, earth_to_moon, *bodies, IERS, False)


class Network:
    """The stations of a SINEX solution, with their eccentricities and solid tides."""

    def __init__(self, coordinates: Path, eccentricities: Path, tides: bool = True) -> None:
        parser = SinexParser(DataContext.getDefault().getTimeScales())
        self.markers = parsed(parser, coordinates, "SINEX").getStations()
        self.offsets = parsed(parser, eccentricities, "SINEX").getStations()
        self.itrf, flattening = FramesFactory.getITRF(IERS, False), Constants.GRS80_EARTH_FLATTENING
        self.earth = OneAxisEllipsoid(RADIUS, flattening, self.itrf)
        self.displacements = [solid_tides()] if tides else []

    def station(self, code: str, name: str, date: Any) -> Any:
        marker, offsets = self.markers.get(code), self.offsets.get(code)
        # Of a station with several solutions, Orekit's parser keeps the last.
        if not (marker and marker.getPosition()) or date.isBefore(marker.getValidFrom()):
            raise Unusable("the station has no coordinates for that date")
        if not offsets or not (offset := offsets.getEccentricitiesTimeSpanMap().get(date)):
            raise Unusable("the station has no eccentricity for that date")
        place = marker.getPosition().add(date.durationFrom(marker.getEpoch()), marker.getVelocity())
        if offsets.getEccRefSystem().getName() == "UNE":
            site, (up, north, east) = self.earth.transform(place, self.itrf, date), offset.toArray()
            offset = Vector3D(up, site.getZenith(), north, site.getNorth(), east, site.getEast())
        site = self.earth.transform(place.add(offset), self.itrf, date)
        frame = TopocentricFrame(self.earth, site, f"{code} {name}")
        return GroundStation(frame, FramesFactory.findEOP(self.itrf), *self.displacements)


def ranges_of(block: Any, network: Network) -> Iterator[Any]:
    """The ranges of one pass, as yet to the centre of mass."""
    header, points = block.getHeader(), list(block.getRangeData())
    if header.getRangeType().name() != "TWO_WAY":
        raise Unusable("the ranges are not two-way")
    if any(point.getEpochEvent() not in UNTIL_RECEPTION for point in points):
        raise Unusable("the epoch event is not one of a two-way range")
    if header.isCenterOfMassCorrectionApplied():
        raise Unusable("a centre-of-mass correction is applied already")
    if not header.isStationSystemDelayApplied():
        raise Unusable("the station's system delay is not applied")
    needs_troposphere = not header.isTroposphericRefractionApplied()
    if needs_troposphere and block.getMeteoData().getData().isEmpty():
        raise Unusable("there is no weather record")
    code, name = f"{header.getSystemIdentifier():04d}", header.getStationName()
    station, satellite = network.station(code, name, header.getStartEpoch()), ObservableSatellite(0)
    for point in points:
        flight = point.getTimeOfFlight()
        date = point.getDate().shiftedBy(UNTIL_RECEPTION[point.getEpochEvent()] * flight)
        metres = Constants.SPEED_OF_LIGHT * flight / 2
        result = Range(station, True, date, metres, SIGMA, 1.0, satellite)
        result.addModifier(ShapiroRangeModifier(Constants.EGM96_EARTH_MU))
        if needs_troposphere:
            result.addModifier(tropospheric_delay(block, point, station))
        yield result


def tropospheric_delay(block: Any, point: Any, station: Any) -> Any:
    record = block.getMeteoData().getMeteo(point.getDate())
    pascals, kelvins = 1e5 * record.getPressure(), record.getTemperature()
    vapour = CIPM2007().waterVaporPressure(pascals, kelvins, record.getHumidity() / 100)
    height = station.getBaseFrame().getPoint().getAltitude()
    air = weather.PressureTemperatureHumidity(height, pascals, kelvins, vapour, np.nan, np.nan)
    provider = weather.ConstantPressureTemperatureHumidityProvider(air)
    model = troposphere.MendesPavlisModel(provider, block.getWavelength(point), Unit.METRE)
    return RangeTroposphericDelayModifier(model)


def read_ranges(points: Path, network: Network) -> list[Any]:
    blocks, ranges, left_out = (
        list(parsed(CRDParser(), points, "CRD").getDataBlocks()),
        [],
        Counter(),
    )
    if len(targets := {block.getHeader().getIlrsSatelliteId() for block in blocks}) > 1:
        raise ValueError(f"{points} has passes of {len(targets)} satellites; give those of one")
    for block in blocks:
        try:
            ranges += ranges_of(block, network)
        except Unusable as reason:
            left_out[f"{block.getHeader().getStationName()}, because {reason}"] += 1
    for reason, count in left_out.items():
        print(f"Left out: {count} passes of {reason}.")
    return ranges


def fit_ranges(
    model: pod.Model, ranges: list[Any], guess: Any, point: str | None, **options: Any
) -> pod.Fit:
    """To a point of the spacecraft; with None, to one whose y and z are estimated."""
    if point:
        arm = model.craft.range_modifier(point)
    else:
        craft = model.craft.with_point("reflector", model.craft.centre_of_mass)
        arm = craft.range_modifier("reflector", estimate=True)
        arm.getParametersDrivers().get(0).setSelected(False)  # x looks like a shift along the track
    for each in ranges:
        each.addModifier(arm)
    return pod.fit(model, ranges, guess, estimate=["drag", "empirical"], **options)


def main(options: argparse.Namespace) -> None:
    oa.init(data=options.data)
    craft, guess = oa.spacecraft(options.mission), oa.read_orbit(options.guess, options.mission)
    craft = craft.with_mass(options.mass) if options.mass else craft
    model = pod.Model(options.mission, craft=craft, forces="precise", degree=options.degree)
    ranges = read_ranges(options.points, Network(options.coordinates, options.eccentricities))
    fit = fit_ranges(model, ranges, guess, options.point, drag_hours=options.drag_hours)
    print(model, fit, f"{'station':<16}points  mean, cm  RMS, cm", sep="\n\n")
    stations = fit.residuals.station
    for name in (*np.unique(stations), "all"):
        own = 100 * fit.residuals.value[(stations == name) | (name == "all")]
        print(f"{name:<16}{len(own):6}{own.mean():10.2f}{np.sqrt(np.mean(own**2)):9.2f}")
    print(f"\nThe model leaves out {LEFT_OUT}.")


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
