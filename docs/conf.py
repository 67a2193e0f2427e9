"""Sphinx's settings. Build with `make docs`."""

import shutil
from pathlib import Path

from nx_flowstability import __version__

project = "nx-flowstability"
release = __version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
extensions += ["sphinx.ext.mathjax", "sphinx-mathjax-offline"]  # equations show with no network
exclude_patterns = ["_build"]

html_theme = "furo"
html_title = project
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["tables.css"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
nb_execution_mode = "off"  # the notebooks are stored with their outputs
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types
numpydoc_show_class_members = False

# Sphinx reads only its own folder.
_here = Path(__file__).parent
shutil.rmtree(_here / "notebooks", ignore_errors=True)
(_here / "notebooks").mkdir()
for _notebook in (_here.parent / "notebooks").glob("*.ipynb"):
    shutil.copy(_notebook, _here / "notebooks")
