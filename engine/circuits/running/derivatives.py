"""The derivatives of the logical error by every weight at once, from one run backwards.

Going back through a pass takes the state that went into it. As many of those as fit are kept on
the way forwards. If that is not all, the earlier ones are computed again from the start.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from engine.arithmetic.simd import LANES
from engine.arithmetic.wide import Wide
from engine.circuits.planning.plan import Leg, PassRow, Plan
from engine.circuits.running import lanes, summing
from engine.circuits.running.lanes import Planes
from engine.circuits.running.runner import Runner
from engine.circuits.running.summing import Run

_BACKWARD = 4
"""About how many forward passes one backward pass costs."""


def _sizes(leg: Leg) -> list[int]:
    return [max(LANES, 2**width) for width in leg.widths[:-1]]


def room_wanted(plan: Plan) -> tuple[int, int]:
    """Count the entries that keeping the largest state takes, and that keeping all of them does."""
    sizes = [_sizes(leg) or [0] for leg in plan.legs]
    return max(map(max, sizes)), max(map(sum, sizes))


def _stretches(leg: Leg, room: int) -> Iterator[range]:
    """Cut a leg's passes, from the end, into stretches whose inputs all fit in `room`."""
    stop, used = leg.passes.stop, 0
    for index, size in reversed(list(zip(leg.passes, _sizes(leg), strict=True))):
        if used + size > room:
            yield range(index + 1, stop)
            stop, used = index + 1, 0
        used += size
    if leg.passes:
        yield range(leg.passes.start, stop)


def cost(plan: Plan, room: int) -> float:
    """Estimate the work of `differentiate`, in the multiplications that the runner counts."""
    again = (
        plan.costs[leg.passes.start : x.stop - 1].sum()
        for leg in plan.legs
        for x in _stretches(leg, room)
    )
    return float(sum(again) + _BACKWARD * plan.costs.sum())


def seed(slopes: Planes, run: Run) -> None:
    """Write `d ln(logical error) / d entry`, for each entry of a run's last state."""
    sums = run.sums
    for addresses, dropped in run.readout.parted(run.state):
        lanes.write(slopes, dropped, Wide.of([0.0]))
        lanes.write(slopes, addresses[0], -1 / sums.accepted)
        lanes.write(slopes, addresses[1:], sums.classes[:1] / sums.accepted / sums.wrong)


def differentiate(
    runner: Runner, room: int, start: Callable[[Planes], None], branches: Sequence[Wide] = ()
) -> Planes:
    """Find the derivative of some function of the last state by each weight.

    Args:
        runner: One whose tables are filled.
        room: How many entries it has to spare.
        start: Writes the derivatives by the last state's entries.
        branches: The chance that each branch accepts.
    """
    plan = runner.plan
    slopes = lanes.allocate(plan.size, runner.kind)
    lanes.write(slopes, slice(plan.state), Wide.of([0.0]))
    start(runner.state(slopes))
    _back_through(plan.legs[-1], runner, room, slopes)
    for leg, passed in reversed(list(zip(plan.legs, branches, strict=False))):
        table, addresses = summing.table_of(leg)
        lanes.write(runner.state(slopes), addresses, lanes.read(slopes, table) / passed)
        _back_through(leg, runner, room, slopes)
    runner.backward(plan.folds, PassRow(*plan.passes.T).source.copy(), slopes, _BACKWARD)
    return slopes


def _back_through(leg: Leg, runner: Runner, room: int, slopes: Planes) -> None:
    plan, sizes = runner.plan, _sizes(leg)
    for stretch in _stretches(leg, room):
        kept = sizes[stretch.start - leg.passes.start : stretch.stop - leg.passes.start]
        table = plan.passes.copy()
        rows = PassRow(*table.T)
        rows.source[stretch] = plan.size + np.cumsum([0, *kept[:-1]])
        writers = range(max(stretch.start - 1, leg.passes.start), stretch.stop - 1)
        rows.target[writers] = rows.source[writers.start + 1 : stretch.stop]
        first = rows.source[leg.passes.start]
        lanes.write(runner.memory, slice(first, first + 1), summing.ONE)
        runner.forward(range(leg.passes.start, stretch.stop - 1), table)
        runner.backward(stretch, rows.source.copy(), slopes, _BACKWARD)
