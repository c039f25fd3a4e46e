"""Imports go one way, and the public names are those of the API page."""

import ast
import re

from support import ROOT

import orekit_attitudes as oa
from orekit_attitudes import plots

LAYERS = {"_cli": 0, "plots": 1, "_files": 2, "_pod": 2, "_attitude": 3, "_jvm": 4, "_core": 5}


def test_imports_go_down_the_layers():
    package = ROOT / "orekit_attitudes"
    for path in [package / "plots.py", *package.glob("_*/*.py")]:
        home = path.relative_to(package).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                if (target := (node.module or "").split(".")[0]) in LAYERS:
                    assert LAYERS[target] > LAYERS[home], f"{path} imports {target}"
            elif isinstance(node, ast.Import | ast.ImportFrom) and home == "_core":
                assert not re.search(r"\b(jpype|org|java|orekit_jpype)\b", ast.unparse(node)), path


def test_the_api_page_lists_every_public_name():
    page = (ROOT / "docs/api.md").read_text()
    assert {name for name in vars(oa) if name[0] != "_"} == {*oa.__all__, "plots"}
    for name in [*oa.__all__, *plots.__all__]:
        assert re.search(rf"`(oa|plots)\.{name}\b", page), name
    for kind in (each for each in map(vars(oa).get, oa.__all__) if isinstance(each, type)):
        members = {*vars(kind), *getattr(kind, "__annotations__", ())}
        for member in (member for member in members if member[0] != "_"):
            assert re.search(rf"\b{member}\b", page), f"{kind.__name__}.{member}"
