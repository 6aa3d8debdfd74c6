"""From postselected to standard computation."""

from cache import Results
from components.knill.reports.cost import describe_reach, reach
from components.knill.view import View
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import compact, count, percent, scientific
from engine import Budget, PointResult, allowed_gate_error, error_budget
from engine.knill.standard import DECODERS, DISTILLATION_LIMIT
from engine.shared.decimals import context

DECODER_NAMES = dict(zip(DECODERS, ("Gates only", "All errors"), strict=True))
WHY_TWO = (
    "Gates only is the decoding error as the paper's tables have it. All errors follows its prose, "
    "and adds the measurement errors and the error left by decoding the level below."
)


def budgets(view: View, result: PointResult) -> dict[str, Budget]:
    """Draw up the budget with each decoding error."""
    return {
        decoder: error_budget(view.settings, result, tolerance=view.tolerance, decoder=decoder)
        for decoder in DECODERS
    }


def standard(view: View, results: Results) -> Report:
    """Draw up the error budget for leaving the scheme at its top level."""
    settings, result = view.settings, results.point(view.settings)
    if result.failed_at:
        return [
            Text(
                f"This point fails at level {result.failed_at}, so it has no state to decode.",
                "answer",
            )
        ]
    both = budgets(view, result)
    budget = both[view.decoder]

    injection = (
        f"An injected magic state has an error of at most {percent(budget.injection)}: "
        f"{'below' if budget.distillable else 'not below'} the {percent(DISTILLATION_LIMIT)} that "
        "15-to-1 distillation needs (Bravyi and Kitaev's limit)."
    )
    outer = f"An outer code that tolerates {percent(view.tolerance)} per qubit"
    memory = (
        f"{outer} leaves {percent(budget.memory)} for memory error."
        if budget.memory > 0
        else f"{outer} leaves nothing for memory error: it falls {percent(-budget.memory)} short."
    )
    allowed = allowed_gate_error(gates=view.gates, outer_target=view.outer_target)
    deep, level = reach(allowed, settings, results)
    network = (
        f"An encoding network of {count(view.gates, 'gate')} needs an error well below "
        f"{scientific(allowed)}. {describe_reach(allowed, settings, deep)}"
    )
    if level:
        network += (
            f" That is a margin of {compact(context().divide(allowed, level.max_error))} times."
        )

    lines = {
        f"Decoding level {settings.levels}": "decode",
        "Physical Bell measurement": "bell",
        "Injection: preparation + decoding + Bell": "injection",
        "Memory: tolerance − Bell − 2 × decoding": "memory",
    }
    rows = [
        [label, *(percent(getattr(b, name)) for b in both.values())]
        for label, name in lines.items()
    ]
    by_level = [
        [f"Level {x.level}", *(percent(x.probabilities[d]["total"]) for d in DECODERS)]
        for x in result.levels
    ]
    return [
        *(Text(text, "answer") for text in (injection, memory, network)),
        Table(["Error probability per qubit", *DECODER_NAMES.values()], rows),
        Table(["Decoding error by level", *DECODER_NAMES.values()], by_level),
        Text(WHY_TWO),
    ]
