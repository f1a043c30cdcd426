"""The manual as a site, built from the repository's root so that the pages keep their links. See CONTRIBUTING.md."""

import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

project = html_title = "opcheck"
root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "notebooks/*.md", "proofs/*.md", "proofs/readable/*.md"]
exclude_patterns = [".*", "build"]
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes = False  # it would turn the dashes of an option into one
highlight_language = "text"
html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = html_use_index = False


def _add_navigation(app, name, source):
    """The README's table of pages is the site's menu. The published proofs are reached by links."""
    if name == root_doc:
        for part, cell in re.findall(r"^\| (.+) \| (\[.+) \|$", source[0].partition("## Manual")[2], re.MULTILINE):
            links = re.findall(r"\[(.+?)\]\((.+?)\.md\)", cell)
            entries = "\n".join(f"{title[0].upper()}{title[1:]} <{page}>" for title, page in links)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {part}\n\n{entries}\n```\n"
    elif name.startswith("proofs/") and name != "proofs/README":
        source[0] = f"---\norphan: true\nnosearch: true\n---\n{source[0]}"


def _as_mathml(translator, node):
    """Browsers typeset MathML themselves, so a page loads no script or font from elsewhere."""
    translator.body.append(convert(node.astext(), display="block" if isinstance(node, nodes.math_block) else "inline"))
    raise nodes.SkipNode


def _add_index(app, error):
    if not error:
        Path(app.outdir, "index.html").write_bytes(Path(app.outdir, f"{root_doc}.html").read_bytes())


def setup(app):
    app.add_html_math_renderer("mathml", (_as_mathml, None), (_as_mathml, None))
    app.connect("source-read", _add_navigation)
    app.connect("build-finished", _add_index)
