"""The manual as a site: sphinx-build -W docs site. It needs no network, to build or to read."""

from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.addnodes import download_reference, pending_xref

import orekit_attitudes
from orekit_attitudes import plots, pod

project, release = "orekit-attitudes", orekit_attitudes.__version__
extensions = ["myst_nb", "sphinx.ext.autosummary", "sphinx.ext.napoleon", "sphinx_copybutton"]
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
nb_execution_mode = "off"  # the notebooks show their stored output
autodoc_typehints, autodoc_member_order, add_module_names = "none", "groupwise", False
# In this style, names that share a line stay together.
napoleon_use_param, napoleon_custom_sections = False, [("Attributes", "params_style")]
napoleon_use_rtype, default_role, toc_object_entries_show_parents = False, "literal", "hide"
templates_path, html_static_path, exclude_patterns = ["theme"], ["theme"], ["theme"]
html_css_files, copybutton_exclude = ["tables.css"], ".gp, .go"
copybutton_selector = "div:not(.highlight-output, .output) > div.highlight pre"
html_theme, html_title, html_math_renderer = "furo", f"{project} {release}", "mathml"
html_show_copyright = html_copy_source = False

DOCS = Path(__file__).parent
# The sidebar is here and not in index.md, where it would show as code in the repository.
SIDEBAR = {
    "Start": "tutorial law",
    "How-to": "how-to/propagator how-to/flips how-to/series how-to/precompute how-to/measurements "
    "how-to/measured how-to/fit how-to/simulate how-to/laser how-to/offsets how-to/own-provider "
    "how-to/satellite",
    "Notebooks": "notebooks/*",
    "Reference": "glossary conventions orekit spacecraft files api",
    "Background": "validation performance architecture",
}
PUBLIC = [
    *orekit_attitudes.__all__,
    *(f"pod.{name}" for name in pod.__all__),
    *(f"plots.{name}" for name in plots.__all__),
]
# What the pages write for an entry: a public name, or a method of the usual variable for a class.
OWNERS = {"oa": "", "craft": "Spacecraft.", "series": "AttitudeSeries."}
OWNERS |= {"model": "pod.Model.", "fit": "pod.Fit."}
# Two names that differ only in case would be one file on some systems.
autosummary_filename_map = {
    f"orekit_attitudes.{name}": f"{name}-class" if name != name.lower() else name for name in PUBLIC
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


def add_links(app: Any, page: nodes.document) -> None:
    """From public names to their entries, and from a notebook to its file."""
    for code in list(page.findall(nodes.literal)):
        owner, _, rest = (name := code.astext().split("(")[0]).partition(".")
        name = OWNERS[owner] + rest if owner in OWNERS and rest else name
        is_public = name in PUBLIC or name.rpartition(".")[0] in PUBLIC
        if is_public and isinstance(code.parent, nodes.paragraph) and name != "attitude":
            target = {"refdomain": "py", "reftype": "obj", "reftarget": f"orekit_attitudes.{name}"}
            code.replace_self(pending_xref("", code.deepcopy(), **target))
    if (name := app.env.docname).startswith("notebooks/"):
        link = download_reference("", "", nodes.Text("Download this notebook"))
        link["reftarget"] = f"/../{name}.ipynb"
        next(page.findall(nodes.section)).insert(1, nodes.paragraph("", "", link))


def hide_constructor(app: Any, what: str, name: str, thing: Any, *_: Any) -> Any:
    """A class that documents no parameters is a result, which users do not construct."""
    return ("", None) if what == "class" and "Parameters" not in thing.__doc__ else None


def as_mathml(writer: Any, node: Any) -> None:
    """Browsers draw MathML themselves, while MathJax would come from the network."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    formula = convert(node.astext(), display=display)
    writer.body.append(f'<div class="math">{formula}</div>' if display == "block" else formula)
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.connect("builder-inited", copy_notebooks)
    app.connect("source-read", adapt_page)
    app.connect("doctree-read", add_links, priority=100)  # before downloads are collected
    app.connect("autodoc-process-signature", hide_constructor)
    app.add_html_math_renderer("mathml", (as_mathml, None), (as_mathml, None))
