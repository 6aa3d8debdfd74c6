"""A circuit's own lines, shaded by their share of the logical error."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from components.shared.page.markup import tag
from engine.circuits.results import Sensitivity
from engine.shared.text import plain_lines

_MOST_LINES, _LONGEST_LINE = 600, 160


def listing(text: str, locations: Sequence[Sensitivity]) -> Markup:
    """List a circuit. Of a long one, only the lines that matter most are kept."""
    has_shares = locations[0].share is not None
    parts: dict[int, list[float]] = defaultdict(list)
    for location in locations:
        parts[location.line or 0].append(
            location.sensitivity if location.share is None else location.share
        )
    values = {line: math.fsum(own) for line, own in parts.items()}
    largest = max(map(abs, values.values())) or 1

    lines = plain_lines(text.rstrip())
    shown: Sequence[int] = range(1, len(lines) + 1)
    if len(lines) > _MOST_LINES:
        shown = sorted(sorted(values, key=lambda line: -abs(values[line]))[:_MOST_LINES])

    def rows() -> Iterator[Markup]:
        for number in shown:
            line, look, amount = lines[number - 1], {}, ""
            if (value := values.get(number)) is not None:
                amount = f"{round(100 * value, 1) + 0.0:.1f} %" if has_shares else f"{value:.3g}"
                look = {"style": f"--share: {abs(value) / largest:.3f}"}
                look |= {"class_": "negative"} if value < 0 else {}
                look |= {"data_largest": ""} if abs(value) == largest else {}
            code = line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "…"
            cells = tag("td", amount.replace("-", "−")), tag("td", tag("code", code))
            yield tag("tr", tag("th", str(number), scope="row"), *cells, **look)

    names = "Line", "Share" if has_shares else "Sensitivity", "Instruction"
    head = tag("thead", tag("tr", *(tag("th", name, scope="col") for name in names)))
    table = tag("table", head, tag("tbody", *rows()))
    where = {"role": "region", "aria_label": "The circuit's lines, with their shares"}
    content = tag("div", table, class_="listing", tabindex=0, **where)
    if len(shown) < len(lines):
        remark = f"These are the {len(shown):,} lines that matter most, of {len(lines):,}."
        content += tag("p", remark, class_="remark")
    return content
