"""The inside of a `Model`: terms and values, from which each run gets Orekit objects of its own."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._attitudes.geometry import Request, orbit_at
from .._core.mission import Mission
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import from_absolute_date, to_absolute_date
from .._orbits.trajectory import Trajectory, source_of, source_over
from .._providers.resolving import model_of
from .._spacecraft.craft import Spacecraft
from ._cheap_partials import with_cheap_partials
from ._parameters import Parameter, drivers_of, number_spans_in_order
from ._recording import Recording
from ._term import Plan, Resolved, Run, Term

if TYPE_CHECKING:
    from org.orekit.propagation import SpacecraftState
    from org.orekit.propagation.conversion import NumericalPropagatorBuilder
    from org.orekit.utils import ParameterDriver

_SHORTEST_STEP, _TOLERANCE = 1e-3, 1e-3  # s and m
_ROUGH = 300.0, 1e-2  # the longest step and the tolerance


@dataclass(frozen=True)
class Dynamics:
    name: str
    mission: Mission | None
    attitude: Resolved
    craft: Spacecraft
    terms: tuple[Term, ...]
    mu: float
    max_step: float

    def check(self, first: int, last: int) -> None:
        """Once in each call of a user's, since it may warn."""
        for term in self.terms:
            term.check(first, last)

    def users_drivers(self) -> list[ParameterDriver]:
        return [driver for term in self.terms for driver in term.users_drivers()]

    def estimating(self, plan: Plan, orbit: Trajectory) -> Dynamics:
        return replace(self, terms=tuple(term.estimating(plan, orbit) for term in self.terms))

    def initial_state(self, given: Any, tai: int | None = None) -> SpacecraftState:
        """At a TAI date, or at the start of what is given; Cartesian, in GCRF, with our mu."""
        if isinstance(given, java.Orbit | java.SpacecraftState):
            state, epoch = self.state_of(given), from_absolute_date(given.getDate())
            if tai is None or tai == epoch:
                return state
            setup = Setup(self, state, (min(epoch, tai), max(epoch, tai)))
            with model_of(self.attitude).reserved(), java.errors_about("the propagation failed"):
                there = setup.propagator().propagate(to_absolute_date(tai))
            return self.state_of(there, state.getMass() - there.getMass())
        source = source_of(given) if tai is None else source_over(given, tai, tai)
        source.check_span(*[tai := source.start if tai is None else tai] * 2)
        if not len(source.covered(np.array([tai]))):
            raise ValueError(f"the start is in a gap of the orbit ({source.description})")
        # A sequence of attitudes must see the events between the orbit's start and ours.
        model_of(self.attitude).prepared(Request(source, tai, tai))
        return self.state_of(orbit_at(source, to_absolute_date(tai)), source.propellant_used(tai))

    def state_of(self, dated: Any, propellant_used: float = 0.0) -> SpacecraftState:
        """Of an orbit or a state. A mass history knows the propellant itself."""
        pv = dated.getPVCoordinates(gcrf := as_frame("GCRF"))
        bare = java.PVCoordinates(pv.getPosition(), pv.getVelocity())
        then = self.craft.at(pv.getDate())
        mass = then.mass - propellant_used if then is self.craft else then.mass
        orbit = java.CartesianOrbit(bare, gcrf, pv.getDate(), self.mu)
        return java.SpacecraftState(orbit).withMass(mass)

    def starting_with(self, state: SpacecraftState) -> Dynamics:
        """With that state's mass, if earlier burns have left it less than the spacecraft's."""
        if state.getMass() == self.craft.mass_at(state.getDate()):
            return self
        return replace(
            self, craft=self.craft.with_mass(state.getMass(), "left after earlier burns")
        )

    def propagate(self, state: SpacecraftState, last: int, rough: bool = False) -> Trajectory:
        first = from_absolute_date(state.getDate())
        recording = Recording(first, last)
        with model_of(self.attitude).reserved():
            recording.run(Setup(self, state, (first, last), rough).propagator(), last)
        return self.trajectory(recording, "propagated", state.getMass())

    def trajectory(self, recording: Recording, how: str, mass: float) -> Trajectory:
        source = recording.source(f"{how} orbit of {self.name}")
        source.satellite = self.mission.satellite() if self.mission else None
        return Trajectory(source, self.attitude.given, mass)


class Setup:
    """The forces of one run. `span` is None if it is not known."""

    def __init__(
        self,
        dynamics: Dynamics,
        state: SpacecraftState,
        span: tuple[int, int] | None,
        rough: bool = False,
    ) -> None:
        self._dynamics, self._state, epoch = dynamics, state, from_absolute_date(state.getDate())
        self._run = Run(dynamics.craft, dynamics.attitude, epoch, state.getMass(), span, rough)
        self._by_term = [term.forces(self._run) for term in dynamics.terms]
        self.forces = [force for forces in self._by_term for force in forces]
        # Orekit ties together all drivers of one name. That is right for the Earth's mu alone.
        taken = {str(driver.getName()) for driver in dynamics.users_drivers()}
        taken.discard(str(java.NewtonianAttraction.CENTRAL_ATTRACTION_COEFFICIENT))
        for driver in drivers_of(force.model for force in self.forces if not force.is_users):
            while str(driver.getName()) in taken:
                driver.setName(f"model's {driver.getName()}")
            number_spans_in_order(driver)

    def select(self, choices: Collection[str]) -> list[Parameter]:
        chosen = [p for force in self.forces for p in force.parameters if p.choice in choices]
        for parameter in chosen:
            parameter.driver.setSelected(True)
        return chosen

    def builder(self, cheap_partials: bool = False) -> NumericalPropagatorBuilder:
        step, tolerance = _ROUGH if self._run.rough else (self._dynamics.max_step, _TOLERANCE)
        step = min([step, *(force.longest_step for force in self.forces)])
        integrator = java.DormandPrince853IntegratorBuilder(_SHORTEST_STEP, step, tolerance)
        orbit, angle = self._state.getOrbit(), java.PositionAngleType.TRUE
        builder = java.NumericalPropagatorBuilder(orbit, integrator, angle, 1.0)
        builder.setAttitudeProvider(self._run.attitude.provider)
        builder.setMass(self._run.mass)
        for force in self.forces:
            builder.addForceModel(with_cheap_partials(force) if cheap_partials else force.model)
            if force.impulse:
                builder.addImpulseManeuver(force.impulse)
        return builder

    def propagator(self) -> Any:
        """Without these values, Orekit would give each span of a selected driver the same one."""
        builder = self.builder()
        groups = builder.getOrbitalParametersDrivers(), builder.getPropagationParametersDrivers()
        values = [
            (value - driver.getReferenceValue()) / driver.getScale()
            for group in groups
            for driver in group.getDrivers()
            if driver.isSelected()
            for value in driver.getValues()
        ]
        with java.errors_about("the propagation failed"):
            return builder.buildPropagator(values)

    def fitted(self, into: Dynamics | None = None) -> Dynamics:
        """With the values that the forces have now. `into` gives the terms that made none."""
        into = into or self._dynamics
        terms = (
            term.fitted(self._run, forces) if forces else other
            for term, forces, other in zip(
                self._dynamics.terms, self._by_term, into.terms, strict=True
            )
        )
        return replace(into, terms=tuple(terms))
