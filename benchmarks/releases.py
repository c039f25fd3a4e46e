"""This checkout against an earlier commit: a warm process for each, which take turns."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ratios import alternate, report, timed

ROOT = Path(__file__).parents[1]
Works = dict[str, Callable[[], object]]
FIT = "a day's fit"
DAYS = [
    f"{mission}, {side}{matrix}"
    for matrix in ("", ", with matrix")
    for mission, side in (("s6", "provider"), ("swot", "provider"), ("swot", "arc"), ("s6", "peer"))
]


def side_by_side(rounds: int, commit: str, *fit: Path) -> None:
    """With `fit`, a Sentinel-6A orbit file and a full orekit-data, a day's fit is the only work."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "orekit_attitudes"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        workers = {commit: _worker(Path(folder), *fit), "now": _worker(ROOT, *fit)}
        for work in [FIT] if fit else [*DAYS, "making an arc", "arrays"]:
            sides = {name: partial(_ask, worker, work) for name, worker in workers.items()}
            report(work, alternate(sides, rounds, warm_up=1 if fit else 2), commit)
        for worker in workers.values():
            worker.communicate()


def _worker(package_folder: Path, *fit: Path) -> subprocess.Popen[str]:
    environment = os.environ | {"PYTHONPATH": str(package_folder)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, __file__, *fit], env=environment, text=True, **pipes)


def _ask(worker: subprocess.Popen[str], work: str) -> float:
    print(work, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def _fit(orbit_file: str, data: str) -> Works:
    import orekit_attitudes as oa
    from orekit_attitudes import pod

    oa.init(data=data)
    model, orbit = pod.Model("s6a", forces="precise"), oa.read_orbit(orbit_file)
    stop = orbit.propagator().getMinDate().shiftedBy(86400.0)
    return {FIT: partial(pod.fit, model, orbit, estimate=["empirical"], stop=stop)}


def _attitudes() -> Works:
    import numpy as np
    from propagation import PEER, initial_orbit, one_day, reference

    import orekit_attitudes as oa

    nominal = oa.nominal_orbit("swot")
    day = oa.sample("swot", nominal, step=10)[:8640]
    utc = day.utc[0] + np.arange(864_000) * np.timedelta64(1, "s")
    states = [np.tile(each, (100, 1)) for each in (day.position, day.velocity)]
    works = {
        "making an arc": partial(oa.precompute, "swot", nominal),
        "arrays": partial(oa.attitude, "swot", utc, *states),
    }
    for name in DAYS:
        mission, side, *matrix = name.split(", ")
        orbit, law = initial_orbit(mission), oa.GeodeticPointingAttitude(mission)
        attitude = oa.precompute(law, **reference(orbit)) if side == "arc" else law
        provider = PEER if side == "peer" else getattr(attitude, "provider", attitude)
        surfaces = oa.spacecraft(mission).surface_model(attitude)
        works[name] = partial(one_day, orbit, provider, surfaces, bool(matrix))
    return works


if __name__ == "__main__":
    served = _fit(*sys.argv[1:]) if sys.argv[1:] else _attitudes()
    for line in sys.stdin:
        print(timed(served[line.strip()])(), flush=True)
