"""Measuring sides in turn, and reporting ratios."""

import statistics
import time
from collections.abc import Callable, Mapping, Sequence

Samples = dict[str, list[float]]


def timed(work: Callable[[], object]) -> Callable[[], float]:
    def seconds() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return seconds


def alternate(sides: Mapping[str, Callable[[], float]], rounds: int, warm_up: int = 1) -> Samples:
    """Each round measures every side once, in an order that reverses from round to round."""
    samples: Samples = {name: [] for name in sides}
    for i in range(-warm_up, rounds):
        for name in list(sides)[:: 1 if i % 2 else -1]:
            value = sides[name]()
            if i >= 0:
                samples[name].append(value)
    return samples


def ratio(top: Sequence[float], bottom: Sequence[float]) -> str:
    """The median of the rounds' ratios, with the smallest and the largest."""
    each = [a / b for a, b in zip(top, bottom, strict=True)]
    return f"{statistics.median(each):.2f} ({min(each):.2f} to {max(each):.2f})"


def report(title: str, samples: Samples, base: str, unit: str = "s") -> None:
    print(f"{title}; {base} = {statistics.median(samples[base]):.3g} {unit}")
    for name, values in samples.items():
        if name != base:
            print(f"  {name + ' / ' + base:<44}{ratio(values, samples[base])}", flush=True)
