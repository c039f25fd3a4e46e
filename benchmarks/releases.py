"""This checkout against an earlier commit: a warm process for each, which take turns."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from ratios import alternate, report, timed

ROOT = Path(__file__).parents[1]
DAYS = [
    f"{mission}, {side}{matrix}"
    for matrix in ("", ", with matrix")
    for mission, side in (("s6", "provider"), ("swot", "provider"), ("swot", "arc"), ("s6", "peer"))
]


def side_by_side(rounds: int, commit: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "orekit_attitudes"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        workers = {commit: _worker(Path(folder)), "now": _worker(ROOT)}
        for work in (*DAYS, "making an arc", "arrays"):
            sides = {name: partial(_ask, worker, work) for name, worker in workers.items()}
            report(work, alternate(sides, rounds, warm_up=2), commit)
        for worker in workers.values():
            worker.communicate()


def _worker(package_folder: Path) -> subprocess.Popen[str]:
    environment = os.environ | {"PYTHONPATH": str(package_folder)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, __file__], env=environment, text=True, **pipes)


def _ask(worker: subprocess.Popen[str], work: str) -> float:
    print(work, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def _serve() -> None:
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
    for line in sys.stdin:
        print(timed(works[line.strip()])(), flush=True)


if __name__ == "__main__":
    _serve()
