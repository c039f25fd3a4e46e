"""Whole processes: start-up, and an SP3 file to a 1 Hz AEM."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from ratios import alternate, report

HERE = Path(__file__).parent
# Linux carries a parent's peak memory over to its child, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def process(*arguments: object, peaks: list[float] | None = None) -> Callable[[], float]:
    def seconds() -> float:
        command = [sys.executable, *map(str, arguments)]
        start = time.perf_counter()
        if peaks is None:
            subprocess.run(command, check=True, capture_output=True)
        else:
            peaks.append(float(subprocess.check_output([sys.executable, "-c", _MEASURE, *command])))
        return time.perf_counter() - start

    return seconds


def start_up(rounds: int) -> None:
    script = (
        "import atexit, jpype, orekit_attitudes._cli.main as cli\n"
        "atexit.register(lambda: print(jpype.isJVMStarted()))\n"
        "cli.main(['--help'])"
    )
    started = subprocess.check_output([sys.executable, "-c", script], text=True).split()[-1]
    print(f"JVM started by import and --help: {started}")
    sides = {
        name: process(HERE / "scripts.py", f"first-attitude-{name}") for name in ("bare", "ours")
    }
    report("First attitude in a new process", alternate(sides, 2 * rounds), "bare")


def files(rounds: int, sp3: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.aem")

        def generate(orbit: Path, peaks: list[float] | None = None) -> Callable[[], float]:
            arguments = "generate", "s6a", orbit, "--step", 1, "-o", output
            return process("-m", "orekit_attitudes", *arguments, peaks=peaks)

        sides = {
            "ours": generate(sp3),
            "Orekit": process(HERE / "scripts.py", "sp3-to-aem", sp3, output),
        }
        report("Real SP3 to a 1 Hz AEM", alternate(sides, rounds, warm_up=0), "ours")

        peaks: dict[str, list[float]] = {"10 days": [], "100 days": []}
        sides = {}
        for name, values in peaks.items():
            path = Path(folder, f"{name}.sp3")
            process(HERE / "scripts.py", "synthetic-sp3", name.split()[0], path)()
            sides[name] = generate(path, values)
        report("Synthetic SP3 to a 1 Hz AEM, time", alternate(sides, rounds, warm_up=0), "10 days")
        report("Synthetic SP3 to a 1 Hz AEM, peak memory", peaks, "10 days", "MiB")


def read_back(rounds: int) -> None:
    """Our own 1 Hz AEM: writing it from an SP3 file, against reading it."""
    with tempfile.TemporaryDirectory() as folder:
        sides, peaks = {}, {"read 10 days": [], "read 30 days": []}
        for days in (10, 30):
            sp3, aem = Path(folder, f"{days}.sp3"), Path(folder, f"{days}.aem")
            process(HERE / "scripts.py", "synthetic-sp3", days, sp3)()
            write = process(
                "-m", "orekit_attitudes", "generate", "s6a", sp3, "--step", 1, "-o", aem
            )
            write()
            sides.setdefault("write 10 days", write)
            script, name = (
                f"import orekit_attitudes as oa; oa.read_attitude({str(aem)!r})",
                f"read {days} days",
            )
            sides[name] = process("-c", script, peaks=peaks[name])
        samples = alternate(sides, rounds, warm_up=0)
        report("A 1 Hz AEM, time", samples, "write 10 days")
        report("A 1 Hz AEM, peak memory", peaks, "read 10 days", "MiB")
