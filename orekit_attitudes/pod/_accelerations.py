"""Each force of a model along an orbit."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._core.algebra import Floats
from .._core.dates import Dates
from .._core.display import Tabled, data_frame
from .._core.laws.orbital import orbital_frame
from .._jvm import java
from .._jvm.timescales import label, to_utc
from .._orbits.source import Epochs
from ._difference import AXES
from ._dynamics import Dynamics, Setup
from ._held_orbit import STATES_AT_ONCE, HeldOrbit

if TYPE_CHECKING:
    from pandas import DataFrame


class Accelerations(Tabled, Mapping[str, Floats]):
    """The forces along an orbit, as `Model.accelerations` gives them. It reads like a dict.

    Each force's name leads to an array (n, 3) in m/s2: radial, along the track and across it. The
    Earth's central attraction is left out.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> forces = pod.Model("swot").accelerations(oa.nominal_orbit("swot"), stop="2024-01-01T01:00")
    >>> list(forces), forces["drag"].shape
    (['J2', 'radiation', 'drag'], (61, 3))
    """

    def __init__(self, utc: Dates, values: Mapping[str, Floats]) -> None:
        self._utc, self._values = utc, dict(values)

    @property
    def utc(self) -> Dates:
        """The epochs (n,), as `datetime64[ns]`."""
        return self._utc

    def to_dataframe(self) -> DataFrame:
        """Give the accelerations as a pandas table.

        Returns
        -------
        pandas.DataFrame
            Indexed by UTC, in m/s2, with three columns for each force.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> orbit = oa.nominal_orbit("swot")
        >>> pod.Model("swot").accelerations(orbit, step=3600).to_dataframe().columns[:3].tolist()
        ['J2 radial', 'J2 along-track', 'J2 cross-track']
        """
        columns = {f"{name} {a}": self[name][:, i] for name in self for i, a in enumerate(AXES)}
        return data_frame(self.utc, columns)

    def __getitem__(self, name: str) -> Floats:
        if name not in self._values:
            raise KeyError(f"the model has no force {name!r}; it has {', '.join(self)}")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def _table(self) -> tuple[str, list[list[str]]]:
        sizes = {name: 1e9 * np.sqrt(np.mean(self[name] ** 2, axis=0)) for name in self}
        rows = [["nm/s2", *AXES], *([name, *(f"{x:,.2f}" for x in sizes[name])] for name in self)]
        return f"RMS of the accelerations at {len(self.utc):,} epochs", rows


def accelerations_along(dynamics: Dynamics, epochs: Epochs) -> Accelerations:
    source, first, last = epochs.source, *epochs.request[1:]
    dynamics.check(first, last)
    dates = np.concatenate([states.tai for states in epochs.states()])
    held = HeldOrbit(dynamics.attitude, source, first, last)
    (start,) = held.states(dates[:1])
    start = dynamics.state_of(start, used := source.propellant_used(int(dates[0])))
    forces = Setup(dynamics, start, (first, last)).forces
    values = {force.name: np.zeros((len(dates), 3)) for force in forces}
    for offset in range(0, len(dates), STATES_AT_ONCE):
        for row, state in enumerate(held.states(dates[offset : offset + STATES_AT_ONCE]), offset):
            state = state.withMass(start.getMass() + used - source.propellant_used(dates[row]))
            date = state.getDate()
            with java.errors_about(f"the forces failed at {label(dates[row])}"):
                for name, model, *_ in forces:
                    model.init(state, date.shiftedBy(1.0))  # a manoeuvre then knows if it is firing
                    found = model.acceleration(state, model.getParameters(date))
                    values[name][row] += java.components(found)
    frame = orbital_frame(*source.states(dates)[1:3], np)
    turned = {name: np.column_stack(frame.components(each.T)) for name, each in values.items()}
    return Accelerations(to_utc(dates), turned)
