"""Round after round of distillation, with the top level's gates: the paper's last step."""

from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_DOWN, Decimal, localcontext
from functools import cache, partial

from engine.distillation.circuit import INPUT, PARITIES, gate_noise, write_round
from engine.distillation.results import INPUT_ERROR, TARGET, Distillation, Outcome, Round
from engine.distillation.rounds import Chances, run_round
from engine.knill.point import PointResult, analyze
from engine.knill.settings import MAX_LEVELS, Settings
from engine.knill.standard import DISTILLATION_LIMIT, error_budget, read_decoder
from engine.knill.threshold import scalable
from engine.shared.decimals import context
from engine.shared.parsing import Typed
from engine.shared.progress import Progress, part, silent

MOST_ROUNDS = 100
AT_THE_FLOOR = Decimal("1.01")
"""An error within this factor of the floor has reached it."""

_SETTLED = Decimal("1e-11")
_RAW_STATES, _FIXED_POINT = context(13), context(10)
_FIXED_POINT.rounding = ROUND_DOWN


def distill(
    settings: Settings,
    *,
    input_error: Typed | None = None,
    target: Typed | None = None,
    decoder: str = "decode",
    progress: Progress = silent,
) -> Distillation:
    """Distil magic states, 15 to 1, with the noisy logical gates of the top level.

    Args:
        settings: The point, and its scheme.
        input_error: The chance that each raw state is wrong. By default, `error_budget`'s bound on
            an injected state's error.
        target: The error at which to stop. By default, the floor that the gates set.
        decoder: Which decoding error that bound takes; see `error_budget`.
        progress: Receives the fraction done. Raising from it stops the work.

    Raises:
        InputError: If a value is malformed or beyond the limits.

    >>> found = distill(Settings(), target="1e-4")
    >>> [f"{each.error:.1e}" for each in found.rounds]
    ['2.4e-2', '5.0e-4', '4.9e-7']
    """
    given = None if input_error is None else INPUT_ERROR.rate(input_error)
    wanted = None if target is None else TARGET.rate(target)
    decoder = read_decoder(decoder)
    point = analyze(settings, progress=part(progress, 0, 3))
    scales = scalable(settings)
    failed = Distillation(
        level=len(point.levels), scalable=scales, outcome="failed", input_error=given, target=wanted
    )
    if point.failed_at:
        return failed

    def at_top_of(levels: PointResult) -> Distillation:
        injected = error_budget(settings, levels, decoder=decoder).injection
        return _distilled(failed, levels, injected if given is None else given)

    found = at_top_of(point)
    if not found.succeeded:
        continued = settings.replace(spectators=point.schedule, levels=MAX_LEVELS, digits=None)
        deep = analyze(continued, progress=part(progress, 1, 3)).levels
        for level in deep[found.level :]:
            part(progress, 2, 3)(level.level / MAX_LEVELS)
            if not level.failed and at_top_of(PointResult(deep[: level.level])).succeeded:
                found = replace(found, levels_needed=level.level)
                break
    progress(1)
    return found


def _distilled(asked: Distillation, point: PointResult, input_error: Decimal) -> Distillation:
    gates = gate_noise(point.levels[-1])
    run = cache(partial(run_round, gates))
    title = f"The gates are those of level {len(point.levels)} of Knill's scheme."
    with localcontext(context()):
        floor = _fixed_point(run, Decimal(0), run(Decimal(0)).error)
        beyond = DISTILLATION_LIMIT + Decimal("0.01"), DISTILLATION_LIMIT + Decimal("0.001")
        threshold = floor and _fixed_point(run, *beyond)
        rounds, outcome = _rounds(run, input_error, asked.target, floor, threshold)
    return replace(
        asked,
        outcome=outcome,
        input_error=input_error,
        floor=threshold and floor,
        threshold=threshold,
        rounds=tuple(rounds),
        circuit=write_round({**gates, INPUT: (input_error,)}, title),
    )


def _fixed_point(run: Callable[[Decimal], Chances], last: Decimal, now: Decimal) -> Decimal | None:
    """Find the first input error that a round leaves as it is, going on from two that it worsens.

    The output's error is convex in the input's, so secants close in on that point. If there is
    none, the harm that a round does stops falling.
    """
    while abs(now - last) > _SETTLED * now:
        before, harm = run(last).error - last, run(now).error - now
        if harm >= before >= 0:
            return None
        last, now = now, now + (now - last) * harm / (before - harm)
        if not 0 < now < 2 * DISTILLATION_LIMIT:
            return None
    return _FIXED_POINT.plus(now)


def _rounds(
    run: Callable[[Decimal], Chances],
    error: Decimal,
    target: Decimal | None,
    floor: Decimal | None,
    threshold: Decimal | None,
) -> tuple[list[Round], Outcome]:
    rounds: list[Round] = []
    raw_states = Decimal(1)
    while target is None or error > target:
        if len(rounds) == MOST_ROUNDS:
            return rounds, "unfinished"
        before, chances = error, run(error)
        error, raw_states = chances.error, raw_states * len(PARITIES) / chances.acceptance
        number, used = len(rounds) + 1, _RAW_STATES.plus(raw_states)
        rounds.append(Round(round=number, input_error=before, raw_states=used, **chances._asdict()))
        if floor is None or threshold is None or before > threshold:
            return rounds, "past_threshold"
        within_reach = target is not None and target > floor and error < before
        if error <= AT_THE_FLOOR * floor and not within_reach:
            return rounds, "floor"
    return rounds, "target"
