"""Prints pip constraints that hold what users install to its lowest declared version."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = (project["optional-dependencies"][name] for name in ("plots", "pandas", "dask"))
for requirement in (*project["dependencies"], *(each for extra in extras for each in extra)):
    if bound := re.match(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement):
        print(f"{bound[1]}=={bound[2]}")
