"""The manual as a site: sphinx-build -W docs site. It needs no network, to build or to read."""

from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

import orekit_attitudes

project, release = "orekit-attitudes", orekit_attitudes.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
nb_execution_mode = "off"  # the notebooks show their stored output
autodoc_default_options = {"members": True, "inherited-members": "list,tuple,BaseException"}
autodoc_typehints, autodoc_member_order, napoleon_use_ivar = "none", "groupwise", True
napoleon_use_rtype, default_role, toc_object_entries_show_parents = False, "literal", "hide"
html_theme, html_title, html_math_renderer = "furo", f"{project} {release}", "mathml"
html_show_copyright = html_copy_source = False

DOCS = Path(__file__).parent
# The sidebar is here and not in index.md, where it would show as code in the repository.
SIDEBAR = {
    "Start": "tutorial law",
    "How-to": "how-to/propagator how-to/flips how-to/series how-to/precompute how-to/measurements "
    "how-to/measured how-to/fit how-to/offsets how-to/own-provider",
    "Notebooks": "notebooks/*",
    "Reference": "glossary conventions orekit spacecraft files api",
    "Background": "validation performance architecture",
}


def copy_notebooks(app: Any) -> None:
    """Sphinx reads nothing outside this folder. Git ignores the copies."""
    (DOCS / "notebooks").mkdir(exist_ok=True)
    for path in DOCS.parent.glob("notebooks/*.ipynb"):
        text = (
            path.read_text("utf-8").replace("](../", "](../../").replace("](../../docs/", "](../")
        )
        (DOCS / "notebooks" / path.name).write_text(text, "utf-8")


def adapt_page(app: Any, name: str, source: list[str]) -> None:
    source[0] = source[0].replace("../notebooks/", "notebooks/")
    for caption, pages in SIDEBAR.items() if name == "index" else ():
        lines = [
            "```{toctree}",
            f":caption: {caption}",
            ":hidden:",
            ":glob:",
            *pages.split(),
            "```",
        ]
        source[0] += "\n" + "\n".join(lines) + "\n"


def as_mathml(writer: Any, node: Any) -> None:
    """Browsers draw MathML themselves, while MathJax would come from the network."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    formula = convert(node.astext(), display=display)
    writer.body.append(f'<div class="math">{formula}</div>' if display == "block" else formula)
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.connect("builder-inited", copy_notebooks)
    app.connect("source-read", adapt_page)
    app.add_html_math_renderer("mathml", (as_mathml, None), (as_mathml, None))
