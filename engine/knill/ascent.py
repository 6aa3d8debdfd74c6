"""Takes the selected point up through its levels, in the arithmetic that its settings ask for."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from engine.arithmetic.wide import Wide
from engine.knill import sweep
from engine.knill.arithmetic.arrays import Numbers
from engine.knill.arithmetic.digits import Digits
from engine.knill.physics.level import Level, next_level, with_choice
from engine.knill.physics.models import Models, physical_models
from engine.knill.schedules import resolve
from engine.knill.settings import AUTO, Settings
from engine.shared.progress import Progress, part

Writer = Callable[[Numbers], list[Decimal]]


class Ascent(NamedTuple):
    """A point's levels, up to the first that fails. Each is a batch of one."""

    physical: Models
    levels: list[Level]
    write: Writer
    """Writes out numbers of their kind."""

    @property
    def inputs(self) -> list[Models]:
        """The models that each level is built on."""
        return [self.physical, *(level.models for level in self.levels[:-1])]


def ascend(settings: Settings, progress: Progress, *, discards: bool = False) -> Ascent:
    """Compute every level at the point that `settings` selects."""
    settings = resolve(settings)
    advance: Callable[..., Level]
    write: Writer
    if settings.digits is None:
        physical = sweep.selected(settings)
        advance, write = sweep.advance, Wide.to_decimals
    else:
        digits = Digits(settings.digits)
        rates = digits.array(settings.cnot), digits.array(settings.prep)
        physical = physical_models(*rates, settings, digits.number)
        advance, write = _advance_as_given, digits.to_decimals

    levels: list[Level] = []
    for index, choice in enumerate(settings.schedule):
        below = levels[-1].models if levels else physical
        report = part(progress, index, settings.levels)
        levels.append(
            advance(
                below, choice, settings, progress=report, first_level=not levels, discards=discards
            )
        )
        if levels[-1].failed[0]:
            break
    return Ascent(physical, levels, write)


def _advance_as_given(
    below: Models, choice: str, settings: Settings, *, progress: Progress, **options: bool
) -> Level:
    """Like `sweep.advance`, but stay in the arithmetic that `below` is in."""

    def build(spectator: str) -> Level:
        report = part(progress, "+0".index(spectator), 2) if choice == AUTO else progress
        return next_level(below, spectator, settings, progress=report, **options)

    return with_choice(choice, build)
