"""Where to read more: the links in the header."""

from urllib.parse import quote

from dash import html

from components.shared import citation
from components.shared.page import widgets as w
from components.site import manual


def links(root: str) -> html.Div:
    """Lay out the links to the paper and the manual, and how to cite."""
    bibtex = "data:application/x-bibtex;charset=utf-8," + quote(citation.BIBTEX)
    cite = [
        html.P("Cite the software, and Knill's paper for any result on his scheme."),
        html.Pre(citation.BIBTEX),
        html.A("Download as BibTeX", href=bibtex, download="threshold-explorer.bib"),
    ]
    return html.Div(
        [
            html.A("Knill's paper", href=citation.PAPER_URL, target="_blank"),
            html.A("Manual", href=f"{root}manual/{manual.FRONT}", target="_blank"),
            w.menu("cite", "Cite", cite),
        ],
        className="links",
    )
