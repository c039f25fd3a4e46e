"""The end of a script, each case in a process of its own."""

import sys

import pytest
from children import FIRST_ATTITUDE, IMPORT, USERS_JVM, run

ENDLESS = """
import atexit, os, threading, time
import orekit_attitudes as oa
orbit = oa.nominal_orbit("swot").propagator().getInitialState().getOrbit()
from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.numerical import NumericalPropagator
propagator = NumericalPropagator(ClassicalRungeKuttaIntegrator(0.001))
propagator.setInitialState(SpacecraftState(orbit))
if WHERE == "callbacks":
    propagator.setAttitudeProvider(oa.SwotAttitude())
atexit.register(print, "atexit")
timer = threading.Timer(0.5, os.kill, (os.getpid(), SIGNAL))
try:
    timer.start()
    time.sleep(100) if WHERE == "Python" else propagator.propagate(orbit.getDate().shiftedBy(1e6))
except KeyboardInterrupt:
    print("interrupted")
finally:
    print("finally")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("where", "number", "code", "printed"),
    [
        ("Python", 2, 0, "interrupted finally atexit"),
        ("callbacks", 2, 0, "interrupted finally atexit"),
        ("Java", 2, 130, ""),
        ("Java", 15, -15, ""),
    ],
)
def test_ctrl_c_and_sigterm(where, number, code, printed):
    # A shell ignores Ctrl-C for its background jobs, and a child would inherit that.
    start = "import signal\nsignal.signal(2, signal.default_int_handler)\n"
    result = run(f"{start}WHERE, SIGNAL = {where!r}, {number}\n{ENDLESS}", check=False)
    assert (result.returncode, result.stdout.split()) == (code, printed.split()), result.stderr


IN_A_THREAD = f"""
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(1) as pool:
    pool.submit(lambda: {FIRST_ATTITUDE.strip()}).result()
"""
FROM_A_WORKER = """
import functools, multiprocessing
from concurrent.futures import ProcessPoolExecutor
code = "oa.precompute('swot', oa.nominal_orbit('swot'), stop='2024-01-01T00:10')"
code = f"(lambda oa: {code})(__import__('orekit_attitudes'))"
with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
    assert pool.submit(eval, code).result().provider
"""


@pytest.mark.parametrize("script", [IN_A_THREAD, FROM_A_WORKER], ids=["thread", "worker"])
def test_a_script_exits_when_the_jvm_started_off_the_main_thread(script):
    assert run(f"{IMPORT}{script}print('done')").stdout == "done\n"


TWO_SATELLITES = """
arc = oa.precompute("swot", oa.nominal_orbit("swot"), stop="2024-01-01T00:10")
from java.util import ArrayList
from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.propagation import PropagatorsParallelizer
from org.orekit.propagation.numerical import NumericalPropagator
state = oa.nominal_orbit("swot").propagator().getInitialState()
both = [NumericalPropagator(ClassicalRungeKuttaIntegrator(60.0), arc.provider) for _ in "ab"]
for each in both:
    each.setInitialState(state)
parallel = PropagatorsParallelizer(ArrayList(both), lambda steps: None)
"""
BEYOND_THE_ARC = "parallel.propagate(state.getDate(), state.getDate().shiftedBy(3000.0))\n"


@pytest.mark.parametrize("start", ["", USERS_JVM], ids=["our JVM", "the user's"])
def test_an_error_in_one_of_two_propagators_keeps_its_message_and_ends_the_script(start):
    result = run(start + IMPORT + TWO_SATELLITES + BEYOND_THE_ARC, check=False)
    assert result.returncode == 1 and "PyExceptionProxy" not in result.stderr
    assert "is outside the precomputed attitude" in result.stderr.splitlines()[-1]


# A Java thread that enters Python while that shuts down aborts the process. These make the window
# wide, and the entry certain.
SLOW_SHUTDOWN = """
import sys, time
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(2)
sys.slow = Slow()
"""
COLLECTING = "-XX:+UseG1GC -XX:G1PeriodicGCInterval=500"
BUSY_SECOND = """
def linger(step):
    # On the step in which the first one fails.
    if step.getCurrentState().getDate().durationFrom(state.getDate()) > 1230:
        time.sleep(1.5)
from org.orekit.propagation.sampling import OrekitStepHandler
both[1].setAttitudeProvider(oa.SwotAttitude())
both[1].getMultiplexer().add(OrekitStepHandler @ linger)
"""


@pytest.mark.parametrize(
    ("script", "options"), [("", COLLECTING), (BUSY_SECOND, "")], ids=["collector", "callback"]
)
def test_no_java_thread_aborts_the_shutdown_after_such_an_error(script, options):
    script = IMPORT + TWO_SATELLITES + SLOW_SHUTDOWN + script + BEYOND_THE_ARC
    result = run(script, check=False, JAVA_TOOL_OPTIONS=options)
    assert result.returncode == 1, result.stderr
    assert "is outside the precomputed attitude" in result.stderr.splitlines()[-1]


def test_a_users_java_thread_that_still_works_may_finish():
    script = """
import time
oa.init()
from java.lang import Runnable, Thread
Thread(Runnable @ (lambda: (time.sleep(1.5), print("finished", flush=True)))).start()
"""
    assert run(IMPORT + script).stdout == "finished\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_the_wait_for_such_a_thread():
    script = """
import atexit, signal
oa.init()
from java.lang import Runnable, Thread
Thread(Runnable @ (lambda: Thread.sleep(1_000_000))).start()
signal.signal(signal.SIGALRM, signal.default_int_handler)
atexit.register(signal.alarm, 1)
"""
    assert "KeyboardInterrupt" in run(IMPORT + script).stderr


def test_a_users_exit_handler_can_still_use_a_provider_after_such_an_error(tmp_path):
    handler = """
import atexit
@atexit.register
def late():
    print(oa.nominal_orbit("swot").propagator().propagate(state.getDate()).getDate())
"""
    crash_report = f"-XX:ErrorFile={tmp_path}/crash.log"
    script = IMPORT + handler + TWO_SATELLITES + BEYOND_THE_ARC
    result = run(script, check=False, JAVA_TOOL_OPTIONS=crash_report)
    assert (result.returncode, result.stdout) == (1, "2024-01-01T00:00:00.000Z\n")
