"""The best spectator schedule at the selected point."""

from decimal import Decimal

from cache import Results
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import compact, count, ratio, scientific
from engine import Candidate, Settings
from engine.knill.physics.level import FAILURE
from engine.shared.decimals import context


def _scored(settings: Settings, results: Results) -> Candidate:
    result = results.point(settings)
    reaches_top = len(result.levels) == settings.levels
    schedule = result.schedule if reaches_top else settings.schedule
    return Candidate(schedule, result.levels[-1].max_error if reaches_top else Decimal(1))


def improvement(settings: Settings, results: Results) -> Candidate | None:
    """Find the best schedule, if it works and is not the current one."""
    best = results.ranking(settings)[0]
    differs = best.schedule != _scored(settings, results).schedule
    return best if differs and best.max_error <= FAILURE else None


def best_schedule(settings: Settings, results: Results) -> Report:
    """Rank the schedules, and say what the best one gains over the current one."""
    ranking, current = results.ranking(settings), _scored(settings, results)
    best, tried = (
        ranking[0],
        f"{count(2**settings.levels, 'schedule')} of {count(settings.levels, 'level')}",
    )
    if best.max_error > FAILURE:
        return [Text(f"All {tried} fail at this point.", "answer")]

    if not improvement(settings, results):
        gain = "That is the current schedule."
    elif current.max_error > FAILURE:
        gain = "The current schedule fails."
    else:
        factor = compact(context().divide(current.max_error, best.max_error))
        gain = f"That is {factor} times lower than with the current {current.schedule}."
    answer = (
        f"The best of all {tried} is {best.schedule}, with an error of "
        f"{scientific(best.max_error)} per logical gate. {gain}"
    )

    entries = {f"Rank {rank}": candidate for rank, candidate in enumerate(ranking, start=1)}
    entries |= {
        "Current": current,
        "Automatic": _scored(settings.replace(spectators="auto"), results),
    }
    rows = [
        [label, x.schedule, "fails", ""]
        if x.max_error > FAILURE
        else [label, x.schedule, scientific(x.max_error), ratio(x.max_error, best.max_error)]
        for label, x in entries.items()
    ]
    return [
        Text(answer, "answer"),
        Table(["Schedule", "Spectators", "Error per gate", "To best"], rows),
    ]
