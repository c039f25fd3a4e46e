"""An attitude provider that is not ours: all that we can do is to ask it."""

from typing import Any, NamedTuple

import numpy as np

from .._core import earth
from .._core.algebra import Floats, Ints
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import from_absolute_date, label, to_absolute_date


class Foreign(NamedTuple):
    name: str
    provider: Any  # None in an arc that has been pickled
    jumps: tuple[int, ...] = ()  # TAI; known only of an arc
    span: tuple[int, int] | None = None  # likewise
    has_law: bool = False  # as an arc made from one of ours

    @property
    def bounds(self) -> tuple[int, int] | None:
        """TAI, if the provider has an end."""
        if not isinstance(self.provider, java.BoundedAttitudeProvider):
            return None
        first, last = self.provider.getMinDate(), self.provider.getMaxDate()
        endless = not np.isfinite(last.durationFrom(first))
        return None if endless else (from_absolute_date(first), from_absolute_date(last))

    def along(self, tai: Ints, position: Floats, velocity: Floats, acceleration: Floats) -> Floats:
        """Quaternion and spin against GCRF, (7, n), at states (3, n)."""
        if self.provider is None:
            raise ValueError(f"a pickled arc no longer has its {self.name}; make the arc anew")
        gcrf, vector, rows = as_frame("GCRF"), java.Vector3D, list[tuple[float, ...]]()
        states = np.array([position, velocity, acceleration]).transpose(2, 0, 1).tolist()
        with java.errors_about(lambda: f"{self.name} failed at {label(tai[len(rows)])}"):
            for date, (p, v, a) in zip(map(to_absolute_date, tai.tolist()), states, strict=True):
                # Equinoctial, since a Cartesian orbit forgets its acceleration when it is shifted.
                pv = java.TimeStampedPVCoordinates(date, vector(*p), vector(*v), vector(*a))
                orbit = java.EquinoctialOrbit(pv, gcrf, earth.MU)
                # Not `getAttitudeRotation`: that of Orekit's YawCompensation leaves the yaw out.
                found = self.provider.getAttitude(orbit, date, gcrf).withReferenceFrame(gcrf)
                rows.append(java.quaternion(found.getRotation()) + java.components(found.getSpin()))
        values = np.transpose(rows)
        if not (finite := np.isfinite(values.sum(axis=0))).all():
            raise ValueError(f"{self.name} gives NaN at {label(tai[finite.argmin()])}")
        values[:4] /= np.linalg.norm(values[:4], axis=0)
        return values


def foreign_of(provider: Any) -> Foreign:
    kind = provider.getClass().getSimpleName() if isinstance(provider, java.Object) else ""
    name = str(kind) if str(kind).isidentifier() else type(provider).__name__
    return Foreign(name if name.isidentifier() else "AttitudeProvider", provider)
