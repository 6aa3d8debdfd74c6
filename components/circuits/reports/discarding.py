"""What discarding buys, as a table."""

import numpy as np

from components.circuits.reports.digits import written
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import count
from engine.circuits.questions.discard_curve import DiscardCurve

_LISTED, _DIGITS = 20, 6
_COLUMNS = {"discard": "Discarded", "attempts": "Attempts", "logical_error": "Wrong, if accepted"}


def discard_curve(curve: DiscardCurve) -> Report:
    """Tabulate a curve, and say what it starts from."""
    if not curve.points:
        return [
            Text("There is no curve of error against discard, since there is no logical error.")
        ]
    table = points_table(curve)
    said = (
        f"With --postselect {curve.postselect}, the decoder has "
        f"{count(curve.syndromes, 'syndrome')}, and drops those that it is least sure of first."
    )
    if (shown := len(table.rows)) < curve.steps:
        said += (
            f" These are {shown} of {curve.steps:,} points; an export has {len(curve.points):,}."
        )
    return [table, Text(said)]


def points_table(curve: DiscardCurve) -> Table:
    """Tabulate some of a curve's points, from the first to the last."""
    places = np.unique(np.linspace(0, len(curve.points) - 1, _LISTED).round()).astype(int)
    rows = [
        [f"{point.dropped:,}", *(written(point.rounded()[name], _DIGITS) for name in _COLUMNS)]
        for point in (curve.points[place] for place in places)
    ]
    return Table(["Syndromes dropped", *_COLUMNS.values()], rows)
