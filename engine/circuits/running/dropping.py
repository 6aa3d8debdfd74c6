"""Lets the decoder of a finished run discard the syndromes that it is least sure of."""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.wide import Wide
from engine.circuits.running import lanes
from engine.circuits.running.lanes import Planes
from engine.circuits.running.ranking import rank
from engine.circuits.running.summing import Run


def within(run: Run, most: Decimal | None, spread: Planes | None = None) -> Run:
    """Drop the worst first, and equals together, while the whole discard is at most `most`.

    The run's rounding stays that of all syndromes. `spread` is that of each entry of its state.
    """
    sums = run.sums
    if most is None or sums.accepted.mantissa[0] <= 0:
        return run
    ranking = rank(run.readout, run.state, spread, sums.acceptance / sums.accepted, sums.discard)
    dropped = np.zeros(1 << len(run.readout.detectors), dtype=bool)
    dropped[ranking.syndromes[: ranking.most_within(Wide.of_decimals([most]))]] = True
    return without(run, dropped)._replace(ranking=ranking)


def without(run: Run, dropped: NDArray[np.bool_] | None) -> Run:
    """Discard some syndromes, by their numbers, of a run that has dropped none yet."""
    if dropped is None or not dropped.any():
        return run
    readout, sums = run.readout.dropping(dropped), run.sums
    classes, unit = readout.classes(run.state), sums.acceptance / sums.accepted
    lost = [
        lanes.read(run.state, x.ravel()).sum(keepdims=True) for _, x in readout.parted(run.state)
    ]
    sums = sums._replace(
        acceptance=unit * classes.sum(keepdims=True),
        discard=sums.discard + unit * Wide.joined(lost).sum(keepdims=True),
        classes=classes,
        errors=readout.errors(classes, len(sums.errors)),
    )
    return run._replace(sums=sums, readout=readout)
