"""Gravity: J2 alone, or a field with the Sun, the Moon, the tides and relativity."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from .._core import earth
from .._decoding.text import Text
from .._jvm import java
from .._jvm.bridge import jpype
from .._jvm.frames import as_frame
from .._jvm.timescales import DAY, label, to_absolute_date
from ._environment import check_ephemeris, needing, sun_and_moon
from ._term import Force, Run, Term

_ROUGH_DEGREE, _DIFFERENTIATED_DEGREE, _OCEAN_DEGREE = 20, 10, 30
# Seconds between Orekit's samples of the tides, and points to interpolate. Four are right to 1e-6
# of the tide, and its own twelve would take a third of a propagation's time.
_OCEAN_CACHE = 600.0, 4

# The mean pole's x and y in mas, as polynomials in years from 2000: IERS Conventions 2010, table
# 7.7, and the secular pole of their update of 2018.
_POLE_UNTIL_2010 = (55.974, 1.8243, 0.18413, 0.007024), (346.346, 1.7896, -0.10729, -0.000908)
_POLE_FROM_2010 = (23.513, 7.6141), (358.891, -0.6287)
_SECULAR_POLE = (55.0, 1.677), (320.5, 3.460)


@dataclass(frozen=True)
class J2(Term):
    mu = earth.MU

    def forces(self, run: Run) -> list[Force]:
        force = java.J2OnlyPerturbation(earth.MU, earth.RADIUS, earth.J2, as_frame("ITRF"))
        return [Force("J2", force, differentiated=force)]

    def describe(self) -> str:
        return "J2"


@dataclass(frozen=True)
class Gravity(Term):
    degree: int
    file: Text | None  # in ICGEM's format; None takes the field of orekit-data
    secular_pole: bool

    @property
    def mu(self) -> float:
        return float(_field(self.file, self.degree).getMu())

    def forces(self, run: Run) -> list[Force]:
        field, bodies = _field(self.file, self.degree), sun_and_moon()
        main = _cut(field, _ROUGH_DEGREE, run.epoch) if run.rough else field
        low = _attraction(_cut(field, _DIFFERENTIATED_DEGREE, run.epoch))
        forces = [Force("gravity field", _attraction(main), differentiated=low)]
        forces += map(Force, ("sun", "moon"), map(java.ThirdBodyAttraction, bodies))
        if run.rough:
            return forces
        iers, degree = java.IERSConventions.IERS_2010, min(self.degree, _OCEAN_DEGREE)
        ut1 = java.TimeScalesFactory.getUT1(iers, False)
        body = as_frame("ITRF"), field.getAe(), self.mu
        solid = java.SolidTides(*body, field.getTideSystem(), iers, ut1, *bodies)
        with needing("an ocean tide model"):
            ocean = java.OceanTides(*body, True, *_OCEAN_CACHE, degree, degree, iers, ut1)
        forces += Force("solid tides", solid), Force("ocean tides", ocean)
        if self.secular_pole:
            forces.append(Force("mean pole", _attraction(_to_secular_pole(field, run.epoch))))
        return [*forces, Force("relativity", java.Relativity(self.mu))]

    def describe(self) -> str:
        name = f" {os.path.basename(self.file.name)}" if self.file else ""
        return (
            f"gravity field{name} to degree {self.degree}, Sun, Moon, solid tides, ocean tides to "
            f"degree {min(self.degree, _OCEAN_DEGREE)}, "
            f"{'secular' if self.secular_pole else 'IERS 2010'} mean pole, relativity"
        )

    def check(self, first: int, last: int) -> None:
        check_ephemeris(first, last)
        for tai in (first, last):  # the terms of ICGEM's second format hold between dates
            try:
                _cut(_field(self.file, self.degree), 2, tai)
            except jpype.JException:
                raise ValueError(f"{_name_of(self.file)} has no terms for {label(tai)}") from None


@lru_cache(maxsize=8)
def _field(file: Text | None, degree: int) -> Any:
    fields, reader = java.GravityFieldFactory if file is None else _fields_in(file), None
    try:
        reader = fields.readGravityField(2, 2)  # which knows afterwards where the field ends
        return fields.getNormalizedProvider(degree, degree)
    except jpype.JException as error:
        if reader and "NO_GRAVITY_FIELD" in str(getattr(error, "getSpecifier", str)()):
            name, limit = _name_of(file), reader.getMaxAvailableDegree()
            raise ValueError(
                f"{name} ends at degree {limit}; give degree={limit} or less, not {degree}"
            ) from None
        if file:
            cause = f"it is no whole gravity field in ICGEM's format: {java.message_of(error)}"
            raise file.error(None, cause) from None
        with needing("a gravity field"):
            raise


def _name_of(file: Text | None) -> str:
    return file.name if file else "the gravity field in orekit-data"


def _fields_in(file: Text) -> Any:
    """With a data manager of their own, so that the user's data context stays as it is."""

    def feed(names: Any, loader: Any, manager: Any) -> bool:
        content = java.ByteArrayInputStream(file.content.encode())
        loader.loadData(content, os.path.basename(file.name))
        return True

    manager, tt = java.DataProvidersManager(), java.TimeScalesFactory.getTT()
    manager.addProvider(java.DataProvider @ feed)
    fields = java.LazyLoadedGravityFields(manager, tt)
    fields.addPotentialCoefficientsReader(java.ICGEMFormatReader(".*", False, tt))
    return fields


def _attraction(field: Any) -> Any:
    return java.HolmesFeatherstoneAttractionModel(as_frame("ITRF"), field)


def _constant(field: Any, cosines: list[list[float]], sines: list[list[float]]) -> Any:
    """A field of these normalised coefficients, with the constants of another."""
    rows = (jpype.JDouble[:, :](each) for each in (cosines, sines))
    constants = field.getAe(), field.getMu(), field.getTideSystem()
    return java.GravityFieldFactory.getNormalizedProvider(*constants, *rows)


def _cut(field: Any, degree: int, tai: int) -> Any:
    """To a lower degree, and constant."""
    then = field.onDate(to_absolute_date(tai))
    degrees = range(min(degree, field.getMaxDegree()) + 1)
    cosines = [[then.getNormalizedCnm(n, m) for m in range(n + 1)] for n in degrees]
    sines = [[then.getNormalizedSnm(n, m) for m in range(n + 1)] for n in degrees]
    return _constant(field, cosines, sines)


def _to_secular_pole(field: Any, tai: int) -> Any:
    """What the pole tides gain if the wobble counts from the secular pole, not from Orekit's.

    The factors are those of the IERS Conventions 2010: section 6.4 for the solid Earth, and 6.5 for
    the oceans. The result changes by 1e-11 a year, so one date serves for a whole run.
    """
    years = tai / DAY / 365.25
    orekits, secular = (
        np.array([polyval(years, axis) for axis in pole]) / 1e3
        for pole in (_POLE_UNTIL_2010 if years < 10.0 else _POLE_FROM_2010, _SECULAR_POLE)
    )
    m1, m2 = ((orekits - secular) * [1.0, -1.0]).tolist()
    c21 = -1.333e-9 * (m1 + 0.0115 * m2) - 2.1778e-10 * (m1 - 0.01724 * m2)
    s21 = -1.333e-9 * (m2 - 0.0115 * m1) - 1.7232e-10 * (m2 - 0.03365 * m1)
    return _constant(field, *([[0.0], [0.0, 0.0], [0.0, x, 0.0]] for x in (c21, s21)))
