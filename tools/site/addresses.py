"""The addresses of headings: today's, and those that were released under another name."""

from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx


def _renamed() -> dict[str, str]:
    text = Path(__file__).with_name("renamed.txt").read_text(encoding="utf-8")
    return dict(line.split() for line in text.splitlines() if line and line[0] != "#")


RENAMED = _renamed()


def name_headings(app: Sphinx, doctree: nodes.document) -> None:
    """Let slides and worksheets link to a heading by the name that the notebooks use."""
    taken = set(doctree.ids)
    for section in doctree.findall(nodes.section):
        if (slug := section.get("slug")) and slug not in taken:
            section["ids"].append(slug)


def forward(app: Sphinx, page: str, template: str, context: dict, _: object) -> None:
    """Leave a hidden link at each former address, which page.js follows."""
    for former, today in RENAMED.items():
        name, _, anchor = former.partition("#")
        if page == f"chapters/{name}" and f'id="{anchor}"' not in context["body"]:
            name, mark, heading = today.partition("#")
            href = escape(f"{name}.html{mark}{heading}")
            context["body"] += (
                f'<a class="moved" id="{anchor}" href="{href}" hidden></a>'
            )
