"""How Sphinx builds the manual. The README has the command."""

import re

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

from zipfvol import __version__

project, release = "zipfvol", __version__
extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
templates_path = ["templates"]
exclude_patterns = ["examples", "templates"]

html_theme = "furo"
html_title = f"zipfvol {release}"
html_show_copyright = html_copy_source = False
html_static_path, html_css_files = ["static"], ["manual.css"]
html_math_renderer = "mathml"
smartquotes = False  # they would curl the quotes in default="auto"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3  # so that a link to a heading works here as it does in the repository

default_role = "py:obj"
# Some file systems cannot tell this page from that of the function `estimate`.
autosummary_filename_map = {"zipfvol.Estimate": "zipfvol.Estimate-class"}
autodoc_typehints = "none"  # the docstrings give the types, with their shapes
numpydoc_show_class_members = False
# Each method has a docstring, and each parameter and result a description, in the right order.
numpydoc_validation_checks = {"GL06", "GL07", "GL08", "PR01", "PR02", "PR03", "PR07", "RT03"}
# These results are not made by users, so their fields stand under Attributes.
numpydoc_validation_exclude = {r"\.(Diagnosis|Estimate|Simulation|VolumeData|ZipfWarning)$"}

sphinx_gallery_conf = {
    "examples_dirs": "examples/gallery",
    "gallery_dirs": "generated/gallery",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "show_signature": False,
    "abort_on_example_error": True,
    "capture_repr": (),
    "image_srcset": ["2x"],
}


def skip_foreign_members(app, what, name, member, skip, options):
    """scikit-learn's own methods link to its manual, which would take a network."""
    is_routing = re.fullmatch(r"set_\w+_request", name)
    is_ours = (getattr(member, "__module__", None) or "").startswith("zipfvol")
    return True if is_routing or not (is_ours and callable(member)) else None


def write_mathml(translator, node):
    """Browsers draw MathML themselves, while Sphinx's default fetches MathJax from the web."""
    is_block = isinstance(node, nodes.math_block)
    mathml = tex2mathml(node.astext(), as_block=is_block)
    # Chromium would leave no space between "log" and its argument.
    mathml = mathml.replace("<mo>&ApplyFunction;", '<mo rspace="0.17em">&ApplyFunction;')
    translator.body.append(f'<div class="math">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def setup(app):
    app.connect("autodoc-skip-member", skip_foreign_members)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
