import gc
import os
import signal
from pathlib import Path

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from orekit_attitudes._cli.main import main
from orekit_attitudes._jvm.lifetime.startup import start

# Test modules import Orekit's classes. JPype runs a full Python collection after each Java one,
# so Java gets room to collect seldom. The tests in jvm/ keep the default collector.
start(options=("-XX:+UseSerialGC", "-Xms1g", "-Xmn600m"))
matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def shared_bytecode(tmp_path_factory):
    """The processes that tests start compile each module once between them."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(tmp_path_factory.mktemp("bytecode"))


def pytest_collection_finish():
    gc.freeze()  # this spares those collections all that is loaded


# A shell's background job ignores Ctrl-C, and so would the children that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def real():
    """The folder with `real/` and `reference/`, which may not be redistributed."""
    default = Path(__file__).parents[2] / "shared"
    folder = Path(os.environ.get("OREKIT_ATTITUDES_REAL_DATA", default))
    if not (folder / "real").is_dir():
        pytest.skip("real agency files are absent; set OREKIT_ATTITUDES_REAL_DATA")
    from real_checks import RealData  # which needs the JVM

    return RealData(folder)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs the command in `tmp_path`, and gives its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return code, *capfd.readouterr()

    return run


@pytest.fixture
def saved(tmp_path):
    """Saves texts or bytes as file0, file1, ... and gives the paths."""

    def save(contents):
        paths = [tmp_path / f"file{i}" for i in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return paths

    return save
