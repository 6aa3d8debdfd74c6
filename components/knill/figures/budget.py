"""The error budget, as bars."""

from typing import Any

from components.knill.reports.budget import Split, has_shares, share_text, splits
from components.shared.style import BLUE, GREEN, ORANGE, Figure, axis, layout
from engine.knill.sensitivity import Sensitivity

_COLOURS = BLUE, GREEN, ORANGE
_HEADING, _UPRIGHT = 1.7, 5.5
"""The heights of a split's heading and of the upright bars, in rows."""
_NAMES = 0.32
"""The part of the width that the names of the other bars take."""


def budget_bars(sensitivity: Sensitivity) -> Figure:
    """Draw the three splits, one above another. The many CNOT errors get upright bars."""
    parts = splits(sensitivity)
    rows = [len(split.values) for split in parts[:-1]] + [_UPRIGHT]
    whole, top = sum(rows) + _HEADING * len(rows), 0.0
    figure = layout(showlegend=False, annotations=[], bargap=0.3)
    figure["margin"] |= {"l": 8, "t": 4, "b": 28}
    data = []
    for index, (split, height, colour) in enumerate(zip(parts, rows, _COLOURS, strict=True)):
        top += _HEADING + height
        domain = [max(0, 1 - top / whole), 1 - (top - height) / whole]
        suffix, upright = str(index + 1) if index else "", index == len(parts) - 1
        names, values = "xy" if upright else "yx"
        texts = [share_text(value, sensitivity) for value in split.values.values()]
        bars = {
            "type": "bar",
            "orientation": "v" if upright else "h",
            names: list(split.values),
            values: list(split.values.values()),
            "text": [text.removesuffix(" %") for text in texts] if upright else texts,
            "textposition": "outside",
            "textfont": {"size": 10} if upright else {},
            "constraintext": "none",
            "cliponaxis": False,
            "marker": {"color": colour},
            "hovertemplate": f"%{{{names}}}: sensitivity %{{{values}:.4g}}<extra></extra>",
        }
        data.append(bars | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})
        # The bars of sources and stages share a scale, so that they can be compared.
        figure[f"{values}axis{suffix}"] = _value_axis([split] if upright else parts[:-1])
        figure[f"{names}axis{suffix}"] = _name_axis(upright)
        figure[f"xaxis{suffix}"] |= {
            "anchor": f"y{suffix}",
            "domain": [0 if upright else _NAMES, 1],
        }
        figure[f"yaxis{suffix}"] |= {"anchor": f"x{suffix}", "domain": domain}
        share = "share in %" if upright else "share"
        unit = share if has_shares(sensitivity) else "sensitivity"
        heading = {"text": f"<b>{split.title}</b>: {unit}", "showarrow": False}
        place = {"x": 0, "xanchor": "left", "y": domain[1], "yanchor": "bottom"}
        figure["annotations"].append(heading | place | {"xref": "paper", "yref": "paper"})
    return {"data": data, "layout": figure}


def _value_axis(parts: list[Split]) -> dict[str, Any]:
    values = [0, *(value for split in parts for value in split.values.values())]
    room = 0.25 * (max(values) - min(values)) or 1
    ends = [min(values) - room if min(values) < 0 else 0, max(values) + room]
    return axis("", [], [], range=ends, showline=False, zeroline=True, zerolinecolor="#86909c")


def _name_axis(upright: bool) -> dict[str, Any]:
    look = {"tickangle": 0} if upright else {"autorange": "reversed"}
    return {"type": "category", "dtick": 1, "fixedrange": True, "ticklabelstandoff": 4, **look}
