"""What each level costs, and how many levels a target error takes."""

from decimal import Decimal

from cache import Results
from components.knill.view import View
from components.shared.blocks import Fold, Report, Table, Text
from components.shared.formatting import chance, compact, count, scientific
from engine import LevelResult, PointResult, Settings, estimate_cost
from engine.knill.cost import POLICY
from engine.knill.settings import MAX_LEVELS


def reach(
    target: Decimal, settings: Settings, results: Results
) -> tuple[PointResult, LevelResult | None]:
    """Find the first level that meets a target, adding automatic spectators if need be."""
    result = results.point(settings)
    if not (result.first_level_below(target) or result.failed_at):
        result = results.point(settings.replace(spectators=result.schedule, levels=MAX_LEVELS))
    return result, result.first_level_below(target)


def describe_reach(target: Decimal, settings: Settings, result: PointResult) -> str:
    """Say how many levels meet a target, or that none does, given `reach`'s result."""
    level = result.first_level_below(target)
    goal = f"{scientific(target)} per logical gate"
    if level is None:
        if result.failed_at:
            return f"No level reaches {goal}: the point fails at level {result.failed_at}."
        return f"No level up to {MAX_LEVELS} reaches {goal}."
    continued = ""
    if level.level > settings.levels:
        continued = f", continuing the schedule to {result.schedule[: level.level]}"
    return (
        f"It takes {count(level.level, 'level')} to reach {goal}{continued}. The error there is "
        f"{scientific(level.max_error)} given acceptance, on blocks of "
        f"{count(level.qubits, 'qubit')}."
    )


def _costs(result: PointResult) -> Table:
    columns = "Physical qubits", "Error per gate", "Raw pairs per purified pair"
    rows = []
    for level, estimate in zip(result.levels, estimate_cost(result), strict=True):
        reached = f"{level.qubits:,}", scientific(level.max_error)
        rows.append(
            [str(level.level), *reached, compact(estimate.raw_pairs), compact(estimate.gate)]
        )
    return Table(["Level", *columns, "Physical CNOTs (estimate)"], rows)


def _chances(result: PointResult, cycles: int) -> tuple[Table, Table]:
    """Tabulate the discard rates, and the acceptances."""
    discards, acceptances = [], []
    for level in result.levels:
        kept = *level.purification_acceptance, *level.gate_acceptance.values()
        lost = *level.purification_discard, *level.gate_discard.values()
        discards.append([str(level.level), *map(chance, lost, kept)])
        acceptances.append([str(level.level), *map(chance, kept, lost)])
    steps = [f"Step {step}" for step in range(1, 2 * cycles + 1)]
    columns = ["Level", *steps, "Meas.", "CNOT", "Hadamard"]
    return Table(columns, discards), Table(columns, acceptances)


def cost(view: View, results: Results) -> Report:
    """Tabulate the cost and the discard rates of each level."""
    deep, needed = reach(view.target, view.settings, results)
    answer = describe_reach(view.target, view.settings, deep)
    if needed:
        gate = estimate_cost(deep)[needed.level - 1].gate
        answer += f" One logical CNOT then costs an estimated {compact(gate)} physical ones."

    result = results.point(view.settings)
    discards, acceptances = _chances(result, view.settings.cycles)
    return [
        Text(answer, "answer"),
        _costs(result),
        Text(
            "Physical CNOTs are expected per attempt at one logical CNOT, under one pessimistic "
            f"policy. {POLICY}"
        ),
        Text("Discard rates", "heading"),
        discards,
        Text(
            "The chance that each purification step or gate rejects, given that its inputs and "
            "all lower-level gates were accepted."
        ),
        Fold("The same as acceptances", acceptances),
    ]
