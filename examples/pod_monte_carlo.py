"""The POD simulation with noise, over Dask workers, each with a JVM of its own.

python examples/pod_monte_carlo.py --runs 20                       # processes on this machine
python examples/pod_monte_carlo.py --runs 500 --scheduler ADDRESS  # a cluster that has the package
"""

import argparse
from pathlib import Path

import numpy as np
from dask.distributed import Client, LocalCluster


def monte_carlo(client: Client, runs: int, **options: object) -> dict[str, np.ndarray]:
    """The 3D RMS orbit error of each case in each run, in metres. Run i has seed i."""

    def run(seed: int) -> dict[str, float]:
        import pod_simulation  # on the worker: only seeds and floats travel

        return pod_simulation.orbit_errors(seed, **options)

    client.upload_file(str(Path(__file__).with_name("pod_simulation.py")), load=False)
    results = client.gather(client.map(run, range(runs)))
    return {case: np.array([result[case] for result in results]) for case in results[0]}


def local_cluster(workers: int | None = None) -> LocalCluster:
    # One thread each: Python providers hold the GIL, and Orekit's propagators are not shared.
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Monte Carlo of the POD simulation.")
    parser.add_argument("--runs", type=int, default=8)
    parser.add_argument(
        "--scheduler", help="address of a Dask scheduler (default: a local cluster)"
    )
    options = parser.parse_args()
    with Client(options.scheduler or local_cluster()) as client:
        errors = monte_carlo(client, options.runs)
    print(f"3D RMS orbit error over {options.runs} runs, mean and standard deviation:")
    for name, values in errors.items():
        print(f"  {name:<14}{1e3 * values.mean():10.2f} mm {1e3 * values.std():8.2f} mm")
