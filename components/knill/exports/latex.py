"""The selected point's tables as a LaTeX document that needs only the standard packages."""

import re
import textwrap

import engine
from cache import Results
from components.knill.reports.settings import describe, describe_noise
from components.knill.reports.tables import GUIDE, tables
from components.knill.view import View
from components.shared.blocks import Table, Text
from components.shared.params import encode
from engine.knill.noise import UNIFORM

_NUMBER = re.compile(r"(×?)([\d.]+)(?:e(-?\d+))?")
_ESCAPES = {ord(c): "\\" + c for c in "%&#_${}"} | {ord("×"): r"$\times$"}
_DIGITS_PER_PIECE = 10


def _cell(text: str) -> str:
    def line(part: str) -> str:
        if not (number := _NUMBER.fullmatch(part)):
            return part.translate(_ESCAPES)
        times, digits, exponent = number.groups()
        digits = r"\allowbreak ".join(textwrap.wrap(digits, _DIGITS_PER_PIECE))
        math = digits + (rf"\times10^{{{exponent}}}" if exponent else "")
        return rf"($\times{math}$)" if times else f"${math}$"

    return " ".join(map(line, text.splitlines()))


def latex(view: View, results: Results) -> str:
    """Write the document. Its `longtable` can be pasted into a paper as it is."""
    report = tables(view, results)
    levels = [block for block in report if isinstance(block, Table)]
    notes = [f"{describe(view.settings)}.", GUIDE, *(b.text for b in report if isinstance(b, Text))]
    if view.settings.noise != UNIFORM:
        notes.append(f"{describe_noise(view.settings)}.")
    notes.append(f"Threshold Explorer {engine.__version__}.")

    width = len(levels[0].columns)
    column = rf">{{\raggedright\arraybackslash}}p{{{0.64 / (width - 1):.2f}\linewidth}}"
    lines = [
        f"% Exact settings: ?{encode(view.to_params())}",
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{array,longtable}",
        r"\begin{document}",
        r"\setlength{\LTcapwidth}{\linewidth}",
        r"\renewcommand{\arraystretch}{1.25}",
        rf"\begin{{longtable}}{{l*{{{width - 1}}}{{{column}}}}}",
        rf"\caption{{{' '.join(notes).translate(_ESCAPES)}}}\\",
    ]
    for table in levels:
        header = " & ".join(rf"\textbf{{{_cell(name)}}}" for name in table.columns)
        lines += [r"\hline", header + r" \\*", r"\hline"]
        lines += [" & ".join(map(_cell, row)) + r" \\" for row in table.rows]
    return "\n".join([*lines, r"\hline", r"\end{longtable}", r"\end{document}", ""])
