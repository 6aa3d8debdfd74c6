"""A circuit's error budget, as a bar for each source."""

import html
import math

from components.shared.style import BLUE, ORANGE, Figure, axis, layout
from engine import InputError
from engine.circuits.results import CircuitBudget, CircuitResult

_MOST_BARS, _LONGEST_LABEL = 12, 28


def budget_of(result: CircuitResult) -> CircuitBudget:
    """Return a result's budget, or explain why it has none."""
    if result.budget is None:
        raise InputError(
            "There is no budget, since there is no logical error to share out, or too few of its "
            "digits are left."
        )
    return result.budget


def source_bars(budget: CircuitBudget) -> Figure:
    """Draw each source's share. If the shares add up to nothing, draw its sensitivity."""
    has_shares = budget.sources[0].share is not None
    ranked = sorted(budget.sources, key=lambda source: -abs(source.sensitivity))
    bars = [(x.name, x.sensitivity if x.share is None else 100 * x.share) for x in ranked]
    if len(bars) > _MOST_BARS:
        bars, rest = bars[: _MOST_BARS - 1], bars[_MOST_BARS - 1 :]
        bars.append((f"{len(rest):,} others", math.fsum(value for _, value in rest)))
    names, values = zip(*bars, strict=True)
    texts = [f"{round(v, 1) + 0.0:.1f} %" if has_shares else f"{v:.3g}" for v in values]
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": list(values),
        "y": list(range(len(bars))),
        "text": [text.replace("-", "−") for text in texts],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "marker": {"color": [BLUE if value >= 0 else ORANGE for value in values]},
        "hoverinfo": "skip",
    }
    low, high = min(0, *values), max(0, *values)
    room = 0.45 * (high - low) or 1
    title = "Share of the logical error" if has_shares else "Sensitivity"
    x_axis = axis(
        title, [], [], range=[low - room if low < 0 else low, high + room], showline=False
    )
    y_axis = axis(
        "", range(len(bars)), map(_label, names), showline=False, showgrid=False, ticklen=0
    )
    rows = max(len(bars), 3)  # A lone bar does not fill the figure.
    figure = layout(
        xaxis=x_axis | {"zeroline": True, "zerolinecolor": "#86909c"},
        yaxis=y_axis | {"range": [(len(bars) + rows) / 2 - 0.5, (len(bars) - rows) / 2 - 0.5]},
        showlegend=False,
        bargap=0.35,
    )
    figure["margin"] |= {"t": 4, "b": 28}
    return {"data": [trace], "layout": figure}


def _label(name: str) -> str:
    short = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
    return f"{html.escape(short, quote=False)} "
