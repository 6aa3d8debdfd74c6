"""What discarding buys: a decoder that drops the syndromes which it is least sure of."""

from decimal import Decimal

from engine.arithmetic.wide import Wide
from engine.circuits import memory
from engine.circuits.resources import Resources
from engine.circuits.running.ranking import BYTES_PER_SYNDROME, SAME
from engine.circuits.running.summing import Run
from engine.circuits.sums.problem import Problem


def allowed(problem: Problem, most: Decimal | None, resources: Resources) -> Problem:
    """Let a problem's decoder take the discard up to `most`, if that is given.

    Raises:
        TooWideError: If the syndromes are too many to rank.
    """
    if most is not None:
        bits = len(problem.readout.detectors)
        why = f", and discarding ranks a table of {1 << bits:,} syndromes"
        needed, advice = BYTES_PER_SYNDROME << bits, "postselect more detectors"
        memory.check(needed, resources.memory, problem.width, why=why, advice=advice)
    return problem.discarding(most)


def notes(run: Run, most: Decimal | None) -> list[str]:
    """Say why, if a decoder that may drop syndromes has dropped none."""
    if most is None or run.ranking is None or run.readout.dropped is not None:
        return []
    why = "those that it is least sure of would take the discard past --max-discard"
    if (run.sums.discard > Wide.of_decimals([most]) * (1 + SAME))[0]:
        why = "postselection alone discards more than --max-discard allows"
    elif len(run.ranking.cuts) == 1:
        why = "it is no less sure of one than of another"
    return [f"The decoder drops no syndrome, since {why}."]
