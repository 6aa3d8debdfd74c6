"""The search for the best spectator schedule at one point."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import compress

import numpy as np

from engine.knill import sweep
from engine.knill.arithmetic.arrays import join, take
from engine.knill.physics.independent import TIE
from engine.knill.settings import Settings
from engine.shared.decimals import context
from engine.shared.display import Records, Tabular
from engine.shared.progress import Progress, silent


@dataclass(frozen=True)
class Candidate(Tabular):
    """A schedule, and its top level's `max_error`: 1 if it fails before the top."""

    schedule: str
    max_error: Decimal


def rank_schedules(
    settings: Settings, *, count: int = 5, progress: Progress = silent
) -> Records[Candidate]:
    """Try every schedule of `settings.levels` levels, and return the best `count`, best first.

    Ties go to the schedule with the earlier `+`. Schedules share the work on common prefixes.

    >>> rank_schedules(Settings())[0].schedule
    '+00++'
    """
    settings = settings.replace(spectators="best")  # Refuses a search that is too deep.
    prefixes = [""]
    models = sweep.selected(settings)
    scores: dict[str, Decimal] = {}
    for depth in range(1, settings.levels + 1):
        level = join([sweep.advance(models, s, settings, first_level=depth == 1) for s in "+0"])
        prefixes = [prefix + spectator for spectator in "+0" for prefix in prefixes]
        progress(2**depth / 2**settings.levels)
        if depth == settings.levels:
            scores.update(zip(prefixes, level.max_error.to_decimals(), strict=True))
            break
        for prefix in compress(prefixes, level.failed):
            scores[prefix.ljust(settings.levels, "+")] = Decimal(1)
        if np.all(level.failed):
            break
        prefixes, models = (
            list(compress(prefixes, ~level.failed)),
            take(level.models, ~level.failed),
        )

    ranking: list[Candidate] = []
    while scores and len(ranking) < count:
        ties = context().multiply(min(scores.values()), Decimal(TIE))
        best = min(schedule for schedule, score in scores.items() if score <= ties)  # "+" < "0"
        ranking.append(Candidate(best, scores.pop(best)))
    return Records(ranking)


def resolve(settings: Settings) -> Settings:
    """Replace the spectators `"best"` with the schedule that is best at the selected point."""
    if settings.spectators != "best":
        return settings
    return settings.replace(spectators=rank_schedules(settings, count=1)[0].schedule)
