"""Nodes that hold an attitude to 1e-7 rad, and the jumps that no one announced.

Even nodes serve wherever they pass three checks: each against the polynomial through its
neighbours, each step against the spin, and the spline through them against the attitude at uneven
dates. Elsewhere each step is split until a cubic follows it. A step of a nanosecond that still
fails is a jump.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from .._attitudes.geometry import States
from .._attitudes.model import AttitudeModel, Configuration, may_jump
from .._attitudes.table import ArcTable, Nodes, Piece, Validity
from .._core.algebra import Bools, Floats, Ints, continuous, product, rates_of, unexplained_turn
from .._jvm.timescales import SECOND, label
from .._orbits.source import OrbitSource
from .._series.evaluator import Evaluator
from .._series.events import changes
from .._series.series import AttitudeSeries

_STEP = 20 * SECOND
_TURN_PER_STEP = 0.1  # rad, at most, for a satellite that spins
_TURN_PER_CUBIC = 0.015  # rad; beyond it, Orekit's cubics differ from those that are checked here
_ORDER = 6
_MIN_STEPS = 8
_MIN_EVEN_RUN = 30  # steps between two rough places
_INSTANT = SECOND // 20  # a shorter span is one node
# A jump shows tenfold in the middle of a window, but only once in the first or last step.
_INNER_LIMIT, _END_LIMIT = 4e-7, 8e-8  # rad
_SPLINE_LIMIT, _CUBIC_LIMIT, _SPIN_LIMIT = 5e-8, 1e-8, 1e-3  # rad
_GOLDEN = 0.6180339887  # its multiples fall in step with no period
_CHECKED_AT = np.array([[0.3090170], [0.7320508]])  # of a step
_MAX_NODES = 5_000_000
_SCAN_STEP = 60 * SECOND
_SPLINE_DEGREE = 5
_MAX_DENSER = 50.0


def even_nodes(first: int, last: int, steps: int) -> Ints:
    return np.append(first + (np.arange(steps) * ((last - first) / steps)).astype(np.int64), last)


def spline_through(tai: Ints, quaternion: Floats) -> Callable[..., Floats]:
    """A function of the seconds from the first node, and of the order of the derivative."""
    from scipy.interpolate import make_interp_spline

    degree = min(_SPLINE_DEGREE, len(tai) - 1)
    return make_interp_spline((tai - tai[0]) / SECOND, quaternion, degree)


def shiftable_nodes(tai: Ints, quaternion: Floats, slack: float = 1.0) -> Nodes:
    """Even nodes on the spline through these, so dense that Orekit may shift the nearest.

    That leaves out the jerk. It costs 3e-8 rad and 8e-9 rad/s at most, times `slack`.
    """
    seconds, spline = (tai - tai[0]) / SECOND, spline_through(tai, quaternion)

    def nodes_at(epochs: Ints) -> Nodes:
        # From the quaternions, because some propagators report only the two-body acceleration.
        q, *derivatives = (spline((epochs - tai[0]) / SECOND, order).T for order in range(3))
        spin, spin_rate = map(np.column_stack, rates_of(q, *derivatives))
        return Nodes(epochs, (q / np.linalg.norm(q, axis=0)).T, spin, spin_rate)

    nodes, step = nodes_at(tai), seconds[-1] / (len(tai) - 1)
    jerk = np.linalg.norm(np.diff(nodes.spin_rate, axis=0), axis=1).max() / step
    jerk += np.linalg.norm(np.cross(nodes.spin, nodes.spin_rate), axis=1).max() / 2.0
    spin_error = max(8e-9, 5e-6 * np.linalg.norm(nodes.spin, axis=1).max())  # more in a fast turn
    denser = max(
        np.cbrt(jerk * step**3 / 48.0 / (3e-8 * slack)),
        np.sqrt(jerk * step**2 / 8.0 / (spin_error * slack)),
    )
    if denser <= 1.0:
        return nodes
    steps = int(np.ceil((len(tai) - 1) * min(denser, _MAX_DENSER)))
    return nodes_at(even_nodes(int(tai[0]), int(tai[-1]), min(steps, int(tai[-1] - tai[0]))))


class TooRough(ValueError):
    """The attitude cannot be tabulated, and must be asked at each date."""


class _TooManyNodes(Exception):
    pass


class Refiner:
    def __init__(self, model: AttitudeModel, source: OrbitSource) -> None:
        self._model, self._source, self._evaluator = model, source, Evaluator(model)
        self._nodes_left = 0

    def pieces(self, first: int, last: int) -> Iterator[Piece]:
        """Of a span with no announced jump. The first is marked as one that follows a jump."""
        spans, self._nodes_left = [(first, last)], 30_000 + 200 * (last - first) // _STEP
        self._nodes_left = min(self._nodes_left, _MAX_NODES)
        while spans:
            first, last = spans.pop()
            if last - first < _INSTANT:
                tai = np.array([(first + last) // 2])
                yield Piece(first, True, 0.0, False, _nodes(tai, self._values(tai)))
                continue
            found = list(self._refined(first, last))
            if jumps := [jump for piece in found for jump in _jumps_in(piece.nodes)]:
                stops = [*(jump - 1 for jump in jumps), last]
                spans += reversed(list(zip([first, *jumps], stops, strict=True)))
            else:
                yield from (piece._replace(jumps=piece.first == first) for piece in found)

    def _refined(self, first: int, last: int) -> Iterator[Piece]:
        tai, series = self._on_even_nodes(first, last)
        knots, values = self._model.knots(first, last), _values_of(series)
        # An attitude that follows the orbit can be no smoother than the orbit's own noise.
        of_orbit = _roughness_of_orbit(series)
        noise = 0.0 if len(knots) else 10.0 * float(np.median(of_orbit))
        self._check_memory(tai, values)
        rough = self._rough_steps(tai, values, knots, noise)
        for i, j in pairwise([0, *(np.flatnonzero(np.diff(rough)) + 1).tolist(), len(rough)]):
            own, start = slice(i, j + 1), int(tai[i])
            if rough[i]:
                inside = knots[(knots > start) & (knots < tai[j])]
                try:
                    nodes = self._split(np.union1d(tai[own], inside), noise)
                except _TooManyNodes as error:
                    if of_orbit[max(i - _ORDER, 0) : j].max() < _INNER_LIMIT:
                        raise self._too_rough(error.args[0], "") from None
                else:
                    self._check_memory(tai[own], values[:, own])
                    yield Piece(start, False, 0.0, True, nodes)
                    continue
            yield Piece(start, False, 0.0, False, shiftable_nodes(tai[own], series.quaternion[own]))

    def _on_even_nodes(self, first: int, last: int) -> tuple[Ints, AttitudeSeries]:
        tai = even_nodes(first, last, max(-((first - last) // _STEP), _MIN_STEPS))
        series = self._evaluator.along(self._source, tai)
        turn = np.median(np.linalg.norm(series.rate, axis=1)) * (last - first) / SECOND
        if (steps := int(turn / _TURN_PER_STEP)) < len(tai):
            return tai, series
        if steps > _MAX_NODES:
            raise self._too_rough(first, ", because it spins too fast for so long a span")
        tai = even_nodes(first, last, steps)
        return tai, self._evaluator.along(self._source, tai)

    def _rough_steps(self, tai: Ints, values: Floats, knots: Ints, noise: float) -> Bools:
        from scipy.ndimage import binary_opening

        misses, steps = 2.0 * _sixth_differences(values[:4]), np.diff(tai)
        limits = np.full(len(misses), _INNER_LIMIT)
        limits[[0, -1]] = _END_LIMIT
        rough = np.convolve(misses > limits + noise, np.ones(_ORDER)) > 0
        rough |= unexplained_turn(values[:, :-1], values[:, 1:], steps / SECOND) > _SPIN_LIMIT
        some = np.arange(0, len(steps), _MIN_STEPS)
        uneven = tai[some] + (steps[some] * (0.2 + 0.6 * ((some + 1) * _GOLDEN % 1.0))).astype(int)
        dates = np.union1d(uneven, knots)
        guessed = spline_through(tai, values[:4].T)((dates - tai[0]) / SECOND).T
        wrong = _distance(guessed, self._values(dates)[:4]) > _SPLINE_LIMIT + noise
        rough[(tai.searchsorted(dates[wrong], "right") - 1).clip(max=len(steps) - 1)] = True
        return ~binary_opening(~rough, np.ones(_MIN_EVEN_RUN)) if rough.any() else rough

    def _split(self, tai: Ints, noise: float) -> Nodes:
        """These nodes, and more wherever the cubic between two of them misses the attitude."""
        values, early = self._values(tai), np.arange(len(tai) - 1)
        late = early + 1
        while (wide := tai[late] - tai[early] > 1).any():
            early, late = early[wide], late[wide]
            steps = tai[late] - tai[early]
            elapsed = (steps * _CHECKED_AT).astype(np.int64).clip(1, steps - 1)
            found = self._values((dates := tai[early] + elapsed).ravel()).reshape(7, 2, -1)
            ends = values[:, None, early], values[:, None, late]
            quaternion, spin = _cubic(*ends, steps / SECOND, elapsed / steps)
            wrong = _distance(quaternion, found[:4]) > _CUBIC_LIMIT + noise
            rate = np.linalg.norm(found[4:], axis=0)
            wrong |= rate * steps / SECOND > _TURN_PER_CUBIC
            slack = np.maximum(5e-9 + noise, 2e-6 * rate)
            wrong |= (np.linalg.norm(spin - found[4:], axis=0) > slack) & (steps > SECOND)
            failed = wrong.any(axis=0)
            self._nodes_left -= 2 * int(failed.sum())
            if self._nodes_left < 0:
                raise _TooManyNodes(int(tai[early[failed.argmax()]]))
            first, second = len(tai) + np.arange(2 * failed.sum()).reshape(2, -1)
            tai = np.append(tai, dates[:, failed])
            values = np.hstack([values, found[..., failed].reshape(7, -1)])
            early, late = np.r_[early[failed], first, second], np.r_[first, second, late[failed]]
        tai, rows = np.unique(tai, return_index=True)
        return _nodes(tai, values[:, rows])

    def _check_memory(self, tai: Ints, values: Floats) -> None:
        if self._model.jumps().are_all_listed:  # such an attitude is one of ours, and has none
            return
        tai, before = tai[::_ORDER], values[:4, ::_ORDER]
        if (changed := _distance(before, self._values(tai)[:4]) > _SPLINE_LIMIT).any():
            raise self._too_rough(
                tai[changed.argmax()],
                ", because it changes when the provider is asked again. The provider is random, or "
                "remembers earlier calls as Orekit's GNSS providers do in their turns; attach it "
                "to your propagator as it is, or use sample",
            )

    def _too_rough(self, tai: int, cause: str) -> TooRough:
        return TooRough(
            f"near {label(tai)} the attitude of {self._model.name()} is too rough to be held to "
            f"1e-7 rad{cause or ': it has too many kinks or jumps, or is noisy'}"
        )

    def _values(self, tai: Ints) -> Floats:
        return _values_of(self._evaluator.along(self._source, tai))


def _values_of(series: AttitudeSeries) -> Floats:
    """Quaternion and spin, (7, n)."""
    return np.vstack([series.quaternion.T, series.rate.T])


def _nodes(tai: Ints, values: Floats) -> Nodes:
    return Nodes(tai, continuous(values[:4].T), values[4:].T, np.zeros((len(tai), 3)))


def _jumps_in(nodes: Nodes) -> list[int]:
    turns = _distance(nodes.quaternion[:-1].T, nodes.quaternion[1:].T)
    return nodes.tai[1:][(np.diff(nodes.tai) == 1) & (turns > _CUBIC_LIMIT)].tolist()


def _sixth_differences(rows: Floats) -> Floats:
    return np.linalg.norm(np.diff(rows, _ORDER), axis=0)


def _roughness_of_orbit(series: AttitudeSeries) -> Floats:
    axes = series.position.T, np.cross(series.position, series.velocity).T
    return np.max([_sixth_differences(a / np.linalg.norm(a, axis=0)) for a in axes], axis=0)


def _distance(a: Floats, b: Floats) -> Floats:
    """The angle, if it is small, between quaternions (4, ...) of any length and sign."""
    a, b = a / np.linalg.norm(a, axis=0), b / np.linalg.norm(b, axis=0)
    return 2.0 * np.minimum(np.linalg.norm(a - b, axis=0), np.linalg.norm(a + b, axis=0))


def _cubic(early: Floats, late: Floats, seconds: Floats, u: Floats) -> tuple[Floats, Floats]:
    """Hermite's quaternion and spin, at the fraction `u` of the step between two sets of values."""
    a, b = early[:4], late[:4] * np.where((early[:4] * late[:4]).sum(axis=0) < 0.0, -1.0, 1.0)
    da = np.array(product(a, (0.0, *(0.5 * seconds * early[4:]))))
    db = np.array(product(b, (0.0, *(0.5 * seconds * late[4:]))))
    square, cube = 3.0 * (b - a) - 2.0 * da - db, 2.0 * (a - b) + da + db
    quaternion = a + u * (da + u * (square + u * cube))
    slope = (da + u * (2.0 * square + 3.0 * u * cube)) / seconds
    return quaternion, np.array(rates_of(quaternion, slope, slope)[0])


def tabulated(model: AttitudeModel, source: OrbitSource, validity: Validity) -> ArcTable:
    first, last = validity.served

    def configuration_on(states: States) -> Configuration:
        return model.configuration(model.geometry(states))

    def labels_on(states: States) -> Floats:
        return np.column_stack([(found := configuration_on(states)).labels, found.tilt_or_zero])

    def labels_at(tai: Ints) -> Floats:
        return labels_on(source.states(tai))

    dated = np.add.outer([validity.start, validity.stop, *model.jumps().dates], [-1, 0, 1]).ravel()
    scan = np.append(np.arange(first, last, _SCAN_STEP), last)
    states = source.states(np.union1d(scan, dated[(dated > first) & (dated < last)]))
    early, late = changes(labels_at, states.tai, labels_on(states))
    refiner, pieces = Refiner(model, source), list[Piece]()
    starts, stops = [first, *late.tolist()], [*early.tolist(), last]
    for before, start, stop in zip([first, *stops], starts, stops, strict=False):
        labels = labels_at(np.array([before, start]))
        jumps = bool(may_jump(*labels[:, :-1].astype(np.int64)) or labels[0, -1] != labels[1, -1])
        jumps &= start not in (validity.start, validity.stop + 1)  # where the margins join
        pieces += (
            each._replace(tilt=labels[1, -1], jumps=jumps if each.first == start else each.jumps)
            for each in refiner.pieces(start, stop)
        )
    found = configuration_on(source.states(np.array([piece.first for piece in pieces])))
    found = found._replace(jumps_passed=np.cumsum([piece.jumps for piece in pieces]))
    rows = states.tai.searchsorted(scan)
    reference = States(scan, states.position[:, rows], states.velocity[:, rows])
    return ArcTable(model.name(), validity, pieces, found, reference)
