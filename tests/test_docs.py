"""The code in the README and the manual runs, each page from top to bottom."""

import re
import shlex
import shutil

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_runs_and_links_lead_somewhere(page, cli, tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    text, namespace = page.read_text("utf-8"), {}
    for language, code in BLOCK.findall(text):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif language == "toml":  # its first line is a comment with its name
            (tmp_path / code.split()[1]).write_text(code)
        else:
            for command in re.findall(r"(?:^|bin/)orekit-attitudes (.*)", code, re.MULTILINE):
                status, _, messages = cli(*shlex.split(command, comments=True))
                assert status == 0, messages
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
