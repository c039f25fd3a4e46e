"""Imports go one way, and the public names are those of the API page."""

import ast
import re

from support import ROOT

import orekit_attitudes as oa
from orekit_attitudes import plots, pod

PACKAGE = ROOT / "orekit_attitudes"
LAYERS = """_cli; plots; pod; _files _spacecraft; _precomputed; _series; _orbits; _providers;
_attitudes; _missions; _jvm _decoding; _core"""
DEPTH = {name: depth for depth, names in enumerate(LAYERS.split(";")) for name in names.split()}


def test_imports_go_down_the_layers():
    for path in [PACKAGE / "plots.py", *PACKAGE.glob("*/**/*.py")]:
        *folders, _ = parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level > len(folders):
                for target in (
                    [node.module.split(".")[0]] if node.module else [n.name for n in node.names]
                ):
                    assert target == "__version__" or DEPTH[target] > DEPTH[parts[0]], (
                        path,
                        target,
                    )


def test_the_core_imports_no_java():
    for path in (PACKAGE / "_core").rglob("*.py"):
        code = re.sub(r"if TYPE_CHECKING:\n(    .*\n|\n)+", "", path.read_text())
        assert not re.search(r"(?m)^\s*(from|import) (jpype|org|java|orekit_jpype)\b", code), path


def test_the_tests_mirror_the_folders():
    for marker in PACKAGE.glob("*/__init__.py"):
        assert any((ROOT / "tests" / marker.parent.name.lstrip("_")).glob("test_*.py")), marker


def test_the_api_page_lists_every_public_name_once():
    listed = re.findall(r"(?m)^   ([\w.]+)$", (ROOT / "docs/api.md").read_text())
    assert {name for name in vars(oa) if name[0] != "_"} == {*oa.__all__, "plots", "pod"}
    inner = (f"{m.__name__.split('.')[1]}.{name}" for m in (plots, pod) for name in m.__all__)
    assert sorted(listed) == sorted([*oa.__all__, *inner])
