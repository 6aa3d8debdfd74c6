"""The sets of a group: one fault of each of its effects, and no two of one location."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal, localcontext
from itertools import accumulate

from engine.circuits.program import PRECISE
from engine.circuits.questions.failing.effects import Effect, Outcome
from engine.circuits.questions.failing.effort import INTERPRETED, Effort
from engine.circuits.questions.failing.shortlist import cost_of


def likely_sets(
    members: Sequence[Effect], cost: float, limit: Callable[[], float], effort: Effort
) -> Iterator[list[Outcome]]:
    """Yield the sets within a limit that may fall, if each has `cost` on top of its faults'."""
    least = [cost_of(member.outcomes[0].probability) for member in reversed(members)]
    still_to_pay = list(accumulate(least, initial=0.0))[-2::-1]
    waiting: list[tuple[list[Outcome], float, int]] = [([], cost, 0)]
    while waiting:
        effort.spend(INTERPRETED)
        chosen, paid, rank = waiting.pop()
        if len(chosen) == len(members):
            yield sorted(chosen)
        elif rank < len(outcomes := members[len(chosen)].outcomes):
            outcome = outcomes[rank]
            with_it = paid + cost_of(outcome.probability)
            if with_it + still_to_pay[len(chosen)] <= limit():
                waiting.append((chosen, paid, rank + 1))
                if all(other.location != outcome.location for other in chosen):
                    waiting.append(([*chosen, outcome], with_it, 0))


def count_sets(members: Sequence[Effect], effort: Effort) -> tuple[int, Decimal]:
    """Count the sets, and add up their probabilities.

    Each location in turn serves one member that has no fault yet, or none. All that has to be
    remembered is which members are served, and a member must be by the time its locations are past.
    """
    offers: dict[int, list[tuple[int, Decimal]]] = defaultdict(list)
    for index, member in enumerate(members):
        for outcome in member.outcomes:
            offers[outcome.location].append((1 << index, outcome.probability))
    ways = {0: (1, Decimal(1))}
    with localcontext(PRECISE):
        for index, member in enumerate(members):
            for outcome in member.outcomes:
                offered, before = offers.pop(outcome.location, []), list(ways.items())
                effort.spend(INTERPRETED * (1 + len(offered) * len(before) // 4))
                for bit, probability in offered:
                    for served, (count, total) in before:
                        if not served & bit:
                            others, theirs = ways.get(served | bit, (0, Decimal(0)))
                            ways[served | bit] = others + count, theirs + total * probability
            ways = {served: way for served, way in ways.items() if served >> index & 1}
    return next(iter(ways.values()), (0, Decimal(0)))
