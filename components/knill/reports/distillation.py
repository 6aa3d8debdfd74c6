"""Distillation at the selected point: its rounds, where they end, and what would take them on."""

from decimal import Decimal

from cache import Results
from components.knill.reports.standard import DECODER_NAMES
from components.knill.view import View
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import chance, compact, count, percent, scientific
from engine import Distillation, InputError
from engine.knill.settings import MAX_LEVELS
from engine.knill.standard import DECODERS, DISTILLATION_LIMIT
from engine.shared.decimals import context
from engine.shared.parsing import plain

LABEL = "Each round is exact for its circuit, and that circuit's noise is the paper's estimate."
MODEL_STATED = (
    f"{LABEL} A rotation uses up one input, and is charged a CNOT and a measurement. So is the S "
    "gate that corrects it, every time, and its |iπ/4> state is taken to be as good as a logical "
    "preparation. The inputs are twirled. All figures are given that every logical gate was "
    "accepted, which has a cost of its own."
)


def distillation(view: View, results: Results) -> Report:
    """Say where the rounds end, and tabulate them."""
    found = view.distillation(results)
    report: Report = [Text(text, "answer") for text in answers(view, found)]
    rows = [
        [
            str(x.round),
            scientific(x.input_error),
            chance(x.acceptance, x.discard),
            scientific(x.error),
            _amount(x.raw_states),
        ]
        for x in found.rounds
    ]
    columns = "Round", "Input error", "Acceptance", "Output error", "Raw states"
    return [*report, Table(columns, rows)] if rows else report


def model(found: Distillation) -> list[Text]:
    """State the model, if anything was computed with it."""
    return [Text(MODEL_STATED)] if found.circuit else []


def answers(view: View, found: Distillation) -> list[str]:
    """Say what the rounds reach or why they do not, and what they start from."""
    if found.outcome == "failed" or found.input_error is None:
        fails = f"fails at level {found.level}, so it has no gates to distil with"
        if found.scalable:
            return [f"This schedule {fails}. The point scales with automatic spectators."]
        return [f"This point does not scale: it {fails}."]
    said = [f"{_outcome(found)} {_remedy(view, found)}".strip()]
    if not found.scalable:
        said.append("This point does not scale, so more levels will not remove the gates' errors.")
    decoder = "" if view.decoder == DECODERS[0] else f", {DECODER_NAMES[view.decoder].lower()}"
    source = f"the bound for injection{decoder}" if view.input_error is None else "as given"
    start = f"Each raw state has an error of {percent(found.input_error, 4)} ({source})."
    if found.floor and found.threshold:
        start += (
            f" The gates of level {found.level} distil errors below "
            f"{percent(found.threshold, 4)}, and set a floor of {scientific(found.floor)}."
        )
    return [*said, start]


def warnings(view: View, found: Distillation) -> list[Text]:
    """Say in words, beside an export, that the rounds fall short or the point does not scale."""
    if found.succeeded and found.scalable:
        return []
    return [Text(" ".join(answers(view, found)), "warning")]


def _outcome(found: Distillation) -> str:
    if not found.rounds:
        return "The raw states already meet the target, so no round is needed."
    last = found.rounds[-1]
    reached = (
        f"after {count(last.round, 'round')} the error is {scientific(last.error)}, for "
        f"{_amount(last.raw_states)} raw states each"
    )
    if found.floor is None:
        return (
            f"Every input is past the threshold of distillation: the gates of level {found.level} "
            "are so noisy that a round improves no state."
        )
    if found.outcome == "past_threshold":
        return "The input is past the threshold of distillation: a round does not improve it."
    if found.outcome == "unfinished":
        return f"So near the threshold, the rounds gain too slowly to finish: {reached}."
    if found.outcome == "target" and found.target:
        return f"Distillation reaches the target of {scientific(found.target)}: {reached}."
    ends = f"Distillation reaches the floor: {reached}."
    if last.input_error < found.floor:
        ends = "The input is already below the floor, so a round only makes it worse."
    if found.target:
        ends += f" The target of {scientific(found.target)} lies below the floor."
    return ends


def _remedy(view: View, found: Distillation) -> str:
    if found.succeeded:
        return ""
    goal = "reach the target" if found.target else "distil it"
    if found.levels_needed:
        levels = count(found.levels_needed, "level")
        return f"It takes {levels} to {goal}, continuing the schedule automatically."
    if view.input_error is not None and view.input_error > DISTILLATION_LIMIT:
        return f"Even perfect gates need an error below {percent(DISTILLATION_LIMIT, 4)}."
    return f"No further level up to {MAX_LEVELS} would {goal}."


def _amount(number: Decimal) -> str:
    return f"{number:,.0f}" if 1000 <= number < 10**6 else compact(number)


def first_round(found: Distillation) -> str:
    """Give the first round's circuit, or say why there is none."""
    if not found.circuit:
        raise InputError(f"There is no round to write: the point fails at level {found.level}.")
    return found.circuit


def file_details(view: View) -> list[str]:
    """List what tells one distillation's files from another's at the same point."""
    given = {"input": view.input_error, "target": view.state_target}
    rates = [name + plain(context(6).plus(x)) for name, x in given.items() if x is not None]
    return rates if view.decoder == DECODERS[0] else [*rates, view.decoder]
