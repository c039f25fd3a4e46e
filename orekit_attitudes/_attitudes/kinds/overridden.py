"""A subclass of one of our providers that has its own `getAttitude`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..._core.algebra import Ints
from ..geometry import Geometry, Request
from ..model import AttitudeModel, Modifier, Values
from .orekit_law import OrekitLaw

if TYPE_CHECKING:
    from org.orekit.attitudes import AttitudeProvider
    from org.orekit.frames import Frame

    from ..._core.aliases import AnyAttitude, AnyDate, AnyPVProvider


class Overridden(Modifier):
    """The value is the subclass's. Jumps, axes and solar arrays are those of its parent."""

    def __init__(self, parent: AttitudeModel, provider: AttitudeProvider, has_events: bool) -> None:
        super().__init__(parent)
        self._own: AttitudeModel = OrekitLaw(provider)
        self.law, self.announces_jumps = None, False
        if has_events:
            self.detectors_from = self._own.detectors_from
        self._own.detectors_from = self.detectors_from

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        return self._own.attitude(source, date, frame)

    def along(self, geometry: Geometry) -> Values:
        return self._own.along(geometry)

    def knots(self, first: int, last: int) -> Ints:
        return self._own.knots(first, last)

    def lines(self) -> list[str]:
        return [*self.inner.lines(), f"law: as changed by the subclass {self._own.name}"]

    def options(self) -> list[str]:
        return [*self.inner.options(), f"as changed by {self._own.name}"]

    def prepared(self, request: Request) -> AttitudeModel:
        return self._with(_own=self._own.prepared(request))
