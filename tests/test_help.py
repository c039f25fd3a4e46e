"""Every public name has a signature, a NumPy-style docstring and an example that runs."""

import doctest
import inspect
import re
import shutil
from functools import cached_property

import matplotlib.pyplot as plt
import pytest
from support import ROOT

import orekit_attitudes as oa
from orekit_attitudes import plots, pod
from orekit_attitudes._cli import arguments

NAMES = {name: getattr(module, name) for module in (oa, plots, pod) for name in module.__all__}
CLASSES = {name: each for name, each in NAMES.items() if isinstance(each, type)}
MEMBERS = {
    f"{name}.{key}": getattr(kind, key)
    for name, kind in CLASSES.items()
    for key in vars(kind)
    if key[0] != "_"
}
PUBLIC = NAMES | {name: each for name, each in MEMBERS.items() if callable(each)}
# Users get these, and do not make them.
RESULTS = ("AttitudeArc", "AttitudeSeries", "AttitudeWarning", "Comparison", "Event", "LawFit")
RESULTS += ("Spacecraft", "Trajectory", "Difference", "Fit", "Residuals", "Tracking")
RESULTS += ("Accelerations",)


def section(text, title):
    found = re.search(rf"(?ms)^{title}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", text)
    return found[1] if found else ""


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_describes_the_signature(name):
    each, signature = PUBLIC[name], inspect.signature(PUBLIC[name])
    text, parameters = inspect.cleandoc(each.__doc__), set(signature.parameters) - {"self"}
    assert re.match(r"[A-Z].*\.\n\n", text)
    if name in CLASSES:
        assert list(signature.parameters) == list(inspect.signature(each.__init__).parameters)[1:]
    elif signature.return_annotation not in (None, "None"):
        assert section(text, "Returns")
    if name not in RESULTS:
        heads = re.findall(r"(?m)^(\w+(?:, \w+)*)(?: : .*)?$", section(text, "Parameters"))
        assert {word for head in heads for word in head.split(", ")} == parameters


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "data/examples", "data/examples")
    code = section(inspect.cleandoc(PUBLIC[name].__doc__), "Examples")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(code, {}, name, "", 0))
    plt.close("all")
    assert result.attempted > 1 and not result.failed


def test_every_property_is_described():
    assert all(
        each.__doc__ for each in MEMBERS.values() if isinstance(each, property | cached_property)
    )


@pytest.mark.parametrize("command", ["generate", "events", "compare", "fit"])
def test_every_option_has_help(command):
    assert all(action.help for action in arguments._command(command)._actions)
