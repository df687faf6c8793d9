"""Sphinx's settings, for build.py. Nothing here may use the network."""

from pathlib import Path

import hopdist

project = "hopdist"
release = hopdist.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
templates_path = [str(Path(__file__).parent / "templates")]
myst_heading_anchors = 3
highlight_language = "none"
smartquotes_action = "D"  # Dashes only: quoted words are often values to type.

default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # The docstrings give the types, in words.
napoleon_google_docstring = False
# Types such as "array of points" are prose, in which no word should become a link.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"hopdist {release}"
html_copy_source = False
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["site.css"]
