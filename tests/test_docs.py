"""The code of the README and the manual runs, each page from top to bottom, and prints as shown."""

import contextlib
import io
import re
import shlex
import shutil
import warnings

import pytest
from support import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?ms)^```(python|sh|toml)\n(.*?)^```\n(?:\n```output\n(.*?)^```)?")


def with_speed(page):
    marks = [pytest.mark.slow] if "pod.Model(" in page.read_text("utf-8") else []
    return pytest.param(page, id=str(page.relative_to(ROOT)), marks=marks)


@pytest.mark.parametrize("page", list(map(with_speed, PAGES)))
def test_code_prints_what_is_shown_and_links_lead_somewhere(page, cli, tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    text, namespace = page.read_text("utf-8"), {}
    if "far above their sigmas" in text:  # the page fits with a wrong model, and says that it warns
        warnings.filterwarnings("ignore", "the residuals have an RMS")
    for language, code, shown in BLOCK.findall(text):
        if language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(compile(code, page.name, "exec"), namespace)
            assert printed.getvalue().split() == shown.split()
        elif language == "toml":  # its first line is a comment with its name
            (tmp_path / code.split()[1]).write_text(code)
        else:
            for command in re.findall(r"(?:^|bin/)orekit-attitudes (.*)", code, re.MULTILINE):
                status, _, messages = cli(*shlex.split(command, comments=True))
                assert status == 0, messages
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
