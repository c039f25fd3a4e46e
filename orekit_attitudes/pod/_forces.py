"""Orekit's force models. Each call makes new ones, so that no two fits share a parameter."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from .._core import earth
from .._jvm import java
from .._jvm.bridge import jpype
from .._jvm.frames import as_frame

if TYPE_CHECKING:
    from org.orekit.bodies import OneAxisEllipsoid
    from org.orekit.forces import ForceModel
    from org.orekit.time import AbsoluteDate

ROUGH_DEGREE = 20
OCEAN_DEGREE = 30


@cache
def ellipsoid() -> OneAxisEllipsoid:
    return java.OneAxisEllipsoid(earth.RADIUS, earth.FLATTENING, as_frame("ITRF"))


class Simple:
    """What runs on the built-in data."""

    mu, max_step = earth.MU, 20.0  # with longer steps, eclipses leave millimetres of noise
    gravity_names, atmosphere_name = "J2", "Harris-Priester"

    def gravity(self, rough: bool = False) -> list[ForceModel]:
        return [java.J2OnlyPerturbation(earth.MU, earth.RADIUS, earth.J2, as_frame("ITRF"))]

    def sun(self) -> Any:
        return java.AnalyticalSolarPositionProvider()

    def atmosphere(self) -> Any:
        return java.HarrisPriester(self.sun(), ellipsoid())


class Precise(Simple):
    """What needs orekit-data."""

    max_step, atmosphere_name = 60.0, "NRLMSISE-00"

    def __init__(self, degree: int) -> None:
        self._degree = degree
        with _needing(f"a gravity field of degree {degree}"):
            self.mu = _field(degree).getMu()
        self.gravity_names = (
            f"gravity field to degree {degree}, Sun, Moon, solid tides, ocean tides to degree "
            f"{min(degree, OCEAN_DEGREE)}, relativity"
        )

    def gravity(self, rough: bool = False) -> list[ForceModel]:
        itrf, iers = as_frame("ITRF"), java.IERSConventions.IERS_2010
        field = _field(min(self._degree, ROUGH_DEGREE) if rough else self._degree)
        with _needing("a JPL ephemeris of the Sun and the Moon"):
            bodies = self.sun(), java.CelestialBodyFactory.getMoon()
        forces = [java.HolmesFeatherstoneAttractionModel(itrf, field)]
        forces += map(java.ThirdBodyAttraction, bodies)
        if rough:
            return forces
        ut1, body = java.TimeScalesFactory.getUT1(iers, False), (itrf, field.getAe(), self.mu)
        forces.append(java.SolidTides(*body, field.getTideSystem(), iers, ut1, *bodies))
        with _needing("an ocean tide model"):
            degree = min(self._degree, OCEAN_DEGREE)
            forces.append(java.OceanTides(*body, degree, degree, iers, ut1))
        return [*forces, java.Relativity(self.mu)]

    def sun(self) -> Any:
        return java.CelestialBodyFactory.getSun()

    def atmosphere(self) -> Any:
        return java.NRLMSISE00(_space_weather(), self.sun(), ellipsoid())


def empirical(epoch: AbsoluteDate, period: float, with_constant: bool) -> dict[str, ForceModel]:
    """Once a revolution along and across the track. The first driver of each is its amplitude."""
    along, across, models = java.Vector3D.PLUS_J, java.Vector3D.PLUS_K, {}
    if with_constant:
        models["empirical along"] = along, java.PolynomialAccelerationModel("along", epoch, 0)
    for name, axis in (("along", along), ("cross", across)):
        for wave, phase in (("sin", 0.0), ("cos", math.pi / 2)):  # fixed phases keep it linear
            model = java.HarmonicAccelerationModel(f"{name} {wave}", epoch, period, 1)
            model.getParametersDrivers().get(1).setValue(phase)
            models[f"empirical {name} {wave}"] = axis, model
    orbital = java.LofOffset(as_frame("GCRF"), java.LOFType.QSW)
    return {
        name: java.ParametricAcceleration(axis, orbital, model)
        for name, (axis, model) in models.items()
    }


@cache
def _field(degree: int) -> Any:
    return java.GravityFieldFactory.getNormalizedProvider(degree, degree)


@cache
def _space_weather() -> Any:
    with _needing("space weather"):
        return java.CssiSpaceWeatherData(java.CssiSpaceWeatherData.DEFAULT_SUPPORTED_NAMES)


@contextmanager
def _needing(what: str) -> Iterator[None]:
    try:
        yield
    except jpype.JException:
        raise ValueError(
            f"the precise forces need {what}, and Orekit's data has none. Download orekit-data "
            "from https://gitlab.orekit.org/orekit/orekit-data, and call oa.init(data=...) with "
            'its folder or zip before anything else; or use forces="simple"'
        ) from None
