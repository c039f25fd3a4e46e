"""An attitude that was tabulated along a reference orbit, and goes by date from then on."""

from __future__ import annotations

import pickle
from bisect import bisect_right
from typing import TYPE_CHECKING, Any

import numpy as np

from .._attitudes.geometry import Geometry, Request
from .._attitudes.kinds.orekit_law import asked
from .._attitudes.model import AttitudeModel, Configuration, Modifier, Values
from .._attitudes.table import ArcTable
from .._core.algebra import Floats, Ints
from .._jvm.timescales import SECOND, label, seconds_of
from .orekit_provider import WHAT, by_date, provider_of
from .reference import Reference

if TYPE_CHECKING:
    from org.orekit.frames import Frame

    from .._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation, AnyState


class Precomputed(Modifier):
    table: ArcTable

    def __init__(self, inner: AttitudeModel, table: ArcTable) -> None:
        super().__init__(inner)
        self.table, (start, stop, _) = table, table.validity
        self.bounds, self.default_span = table.validity.declared, (start, stop)
        self.jump_dates = tuple(piece.first for piece in table.pieces if piece.jumps)
        self.jumps_inside = [jump for jump in self.jump_dates if start < jump <= stop]
        self.beta_levels, self.announces_jumps, self.detectors_from = (), True, None
        self.measured = ()
        self._firsts = np.array([piece.first for piece in table.pieces])
        self._first_seconds = (self._firsts / SECOND).tolist()
        reference = Reference(table.reference, WHAT)
        plain, text = by_date(table.pieces, table.validity), f"provider of {self.summary()}"
        self.provider = provider_of(plain, self.jump_dates, reference, text)

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        return self.provider.getAttitude(source, date, frame)

    def rotation(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyRotation:
        return self.provider.getAttitudeRotation(source, date, frame)

    def along(self, geometry: Geometry) -> Values:
        return asked(self, geometry)

    def configuration(self, tai: Ints, beta: Floats) -> Configuration:
        """Beyond the table, where there is no attitude, that of the law inside."""
        (first, last), beyond = self.table.validity.served, self.inner.configuration(tai, beta)
        inside = (tai >= first) & (tai <= last)
        rows = (self._firsts.searchsorted(tai, "right") - 1).clip(min=0)
        return Configuration._make(
            own
            if own is None
            else np.where(inside, own[rows], own[rows] if other is None else other)
            for own, other in zip(self.table.configuration, beyond, strict=True)
        )._replace(piece=self.table.configuration.piece[rows])

    def knots(self, first: int, last: int) -> Ints:
        tai = np.concatenate([p.nodes.tai[: None if p.uneven else 0] for p in self.table.pieces])
        return tai[(tai >= first) & (tai <= last)]

    def tilt_at(self, state: AnyState) -> float:
        row = bisect_right(self._first_seconds, seconds_of(state)) - 1
        return self.table.pieces[max(row, 0)].tilt

    def lines(self) -> list[str]:
        return [*self.inner.lines(), "law: precomputed along a reference orbit"]

    def prepared(self, request: Request) -> AttitudeModel:
        return self

    def summary(self) -> str:
        span = " to ".join(map(label, self.table.validity[:2]))
        parts = self.name, *self.options(), f"{span} UTC", f"jumps: {len(self.jumps_inside)}"
        return ", ".join(parts)

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            pickle.dumps(self.inner)
        except (TypeError, AttributeError, pickle.PicklingError):
            # The table is all that another process needs of it.
            return Precomputed, (_LeftBehind(self.inner), self.table)
        return Precomputed, (self.inner, self.table)


class _LeftBehind(AttitudeModel):
    """What a pickled table remembers of an attitude that cannot be pickled."""

    def __init__(self, model: AttitudeModel) -> None:
        self.name, self.mission, self.tilts = model.name, model.mission, model.tilts
        self._lines, self._options = model.lines(), model.options()

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        raise ValueError(f"a pickle does not keep the {self.name} itself; precompute again")

    def along(self, geometry: Geometry) -> Values:
        return asked(self, geometry)

    def lines(self) -> list[str]:
        return self._lines

    def options(self) -> list[str]:
        return self._options
