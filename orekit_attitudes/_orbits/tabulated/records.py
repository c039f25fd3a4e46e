"""States as a file gives them, and the report of what was wrong with them."""

from collections import Counter
from dataclasses import dataclass

from ..._core.algebra import Floats, Ints
from ..._core.aliases import FrameLike
from ..._core.errors import warn
from ..._jvm.timescales import label

MAX_JUMP = 1.0e3  # m; beyond it, the two sides are not one orbit


@dataclass(frozen=True)
class Records:
    """One satellite's states as a file gives them. Vectors are (n, 3), in SI units."""

    file: str
    frame: FrameLike
    tai: Ints
    position: Floats  # all zero for a placeholder; NaN where the file has no number
    velocity: Floats | None  # likewise
    lines: Ints | None = None
    step: float | None = None  # s, if the header states it
    usable: tuple[int, int] | None = None  # TAI, if narrower than the records
    regular: bool = True  # the format has a fixed step, so a longer one is a gap

    def place(self, row: int) -> str:
        return f"at {label(self.tai[row])}" if self.lines is None else f"line {self.lines[row]}"

    def error(self, row: int, cause: str) -> ValueError:
        return ValueError(f"{self.file}, {self.place(row)}: {cause}")


class Findings:
    """What was wrong in one file, for one warning. Without `mend`, no record is changed."""

    def __init__(self, mend: bool) -> None:
        self.mend, self._unit, self._long_steps = mend, "", ""
        self._counts: Counter[str] = Counter()
        self._first: tuple[int, str] | None = None

    def add(self, records: Records, rows: Ints, cause: str) -> None:
        if len(rows):
            self._counts[cause] += len(rows)
            first = int(records.tai[rows[0]]), f"{records.file}, {records.place(int(rows[0]))}"
            self._first = min(first, self._first or first)

    def add_unit(self, records: Records, factor: float) -> None:
        done = "they are" if self.mend else "they are kept, but need to be"
        self._unit = (
            f"{records.file}: the velocities are in the wrong unit for the format; "
            f"{done} multiplied by {factor:g} to match the positions"
        )

    def add_long_steps(self, records: Records, seconds: float) -> None:
        self._long_steps = (
            f"{records.file}: positions {seconds:.0f} s apart, with no velocities, do not give the "
            "orbit between them to a centimetre, least of all in the first and the last step"
        )

    def report(self) -> None:
        for message in filter(None, (self._unit, self._long_steps)):
            warn(message)
        if self._first:
            total = self._counts.total()
            count = "1 bad record" if total == 1 else f"the first of {total:,} bad records"
            causes = "; ".join(
                cause if len(self._counts) == 1 else f"{cause} ({times:,})"
                for cause, times in self._counts.items()
            )
            warn(f"{self._first[1]}: {count}: {causes}")
