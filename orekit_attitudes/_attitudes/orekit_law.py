"""Any Orekit attitude provider: all that we can do is to ask it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

import numpy as np

from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import from_absolute_date, label
from .geometry import Geometry
from .model import AttitudeModel, Values

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.frames import Frame

    from .._core.aliases import AnyAttitude, AnyDate, AnyPVProvider


class OrekitLaw(AttitudeModel):
    """Its rotation too comes from `getAttitude`: that of `YawCompensation` leaves the yaw out."""

    announces_jumps = False

    def __init__(self, provider: AttitudeProvider) -> None:
        self._provider = cast("Any", provider)  # mypy cannot choose an overload for a union
        self.name, self.detectors_from = name_of(provider), java.AttitudeProvider @ provider
        if hasattr(self._provider, "getMinDate"):
            first, last = self._provider.getMinDate(), self._provider.getMaxDate()
            if np.isfinite(last.durationFrom(first)):
                self.bounds = from_absolute_date(first), from_absolute_date(last)

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        return self._provider.getAttitude(source, date, frame)

    def along(self, geometry: Geometry) -> Values:
        return asked(self, geometry)

    def lines(self) -> list[str]:
        return [f"law: Orekit attitude provider {self.name}"]

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"cannot pickle {self.name}; pickle an arc from precompute")


def asked(model: AttitudeModel, geometry: Geometry) -> Values:
    """`along`, by asking for one state after another."""
    gcrf, tai, rows = as_frame("GCRF"), geometry.tai, list[tuple[float, ...]]()
    with java.errors_about(lambda: f"{model.name} failed at {label(tai[len(rows)])}"):
        for orbit in geometry.orbits():
            found = model.attitude(orbit, orbit.getDate(), gcrf).withReferenceFrame(gcrf)
            rows.append(java.quaternion(found.getRotation()) + java.components(found.getSpin()))
    values = np.transpose(rows)
    if not (finite := np.isfinite(values.sum(axis=0))).all():
        raise ValueError(f"{model.name} gives NaN at {label(tai[finite.argmin()])}")
    return Values(values[:4] / np.linalg.norm(values[:4], axis=0), values[4:])


def name_of(provider: Any) -> str:
    kind = provider.getClass().getSimpleName() if isinstance(provider, java.Object) else ""
    name = str(kind) if str(kind).isidentifier() else type(provider).__name__
    return name if name.isidentifier() else "AttitudeProvider"
