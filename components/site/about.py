"""Where to read more: the links in the header, and the introduction."""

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
            html.Details([html.Summary("Cite"), html.Div(cite)], id="cite", className="menu"),
        ],
        className="links",
    )


def introduction() -> html.Details:
    """Say what is being analysed."""
    return w.introduction(
        "introduction",
        "Knill's scheme encodes each qubit in the four-qubit [[4,2,2]] code, which detects errors. "
        "Each level encodes those qubits again, and every run in which an error shows is thrown "
        "away. The rest can be very good, even with physical errors of 3 %, but they are rare.",
        "The map shows the error in those runs, for any two physical error rates. Underlined "
        "words explain themselves.",
    )
