"""Sphinx's settings. The README is the front page, and its table of the manual is the site's menu."""

import re
from pathlib import Path

project = html_title = "wavefield"
extensions = ["myst_parser"]
root_doc = "README"
include_patterns = ["README.md", "docs/**.md"]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 4
smartquotes = False  # they would turn the two hyphens of a flag into a dash
highlight_language = "none"
html_theme = "furo"
html_show_copyright = html_copy_source = html_use_index = False


def add_menu(app, name, source):
    if name == root_doc:
        for part, links in re.findall(r"^\| (.+?) \| (\[.+) \|$", source[0].partition("## Manual")[2], re.MULTILINE):
            pages = "\n".join(re.findall(r"\((docs/.+?)\.md\)", links))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {part}\n{pages}\n```\n"


def write_index(app, error):
    if not error:
        Path(app.outdir, "index.html").write_bytes(Path(app.outdir, f"{root_doc}.html").read_bytes())


def setup(app):
    app.connect("source-read", add_menu)
    app.connect("build-finished", write_index)
