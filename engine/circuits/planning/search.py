"""The search for a cheap order. Every order gives the same answer, at a cost of 2 to its width.

The search is deterministic, since it counts its work and never looks at a clock. It spends in
proportion to the square root of the cost: a second or two to save a minute.
"""

import math
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial

import numpy as np
import scipy

from engine.circuits.planning.trellis import Incidence, Indices, Trellis, by_group
from engine.circuits.planning.windows import reorder, windows
from engine.shared.progress import Progress, silent
from engine.shared.threads import thread_pool

HOPELESS = 72
"""No search would bring a first order this wide down to what any memory holds."""

_NEGLIGIBLE = 1e6
"""Multiplications that take less time than calling the kernel."""
_ROUNDS = 8
_PATIENCE = 3
"""Rounds without a gain, after which the search ends. Far from an affordable width, one does."""
_EFFORT = 3
"""Positions that the annealer tries in one round and direction, over the cost's square root."""
_LEAST_WORK = 40
"""With fewer tries than this for each parity, annealing is not worth setting up."""


def first_order(incidence: Incidence) -> Trellis:
    """Pick the best of a few orders that take no search."""
    if len(incidence.ranks) < 3:
        return Trellis(incidence, np.arange(len(incidence.ranks)))
    best = Trellis(incidence, min(_first_orders(incidence), key=partial(_rough_cost, incidence)))
    if best.width <= HOPELESS or np.all(np.diff(best.order) > 0):
        return best
    # The rough cost misjudges the file's order if many detectors reach far back.
    return min(best, Trellis(incidence, np.arange(len(best.order))), key=lambda x: x.width)


def find_order(start: Trellis, affordable: int, progress: Progress = silent) -> Indices:
    """Improve an order. Effort is never spent as if for a run much wider than `affordable`."""
    if start.width > HOPELESS or (start.cost < _NEGLIGIBLE and start.width <= affordable):
        return start.order
    best, idle = _settled(start), 0
    with thread_pool() as pool:
        for round_ in range(_ROUNDS):
            progress(round_ / _ROUNDS)
            worth = (
                best.cost if best.width <= affordable else min(best.cost, 2.0 ** (affordable + 10))
            )
            work = _EFFORT * math.sqrt(worth)
            if work < _LEAST_WORK * len(best.opens) and best.width <= affordable:
                break
            found = _round(best, work, round_, pool, partial(progress, round_ / _ROUNDS))
            idle = (
                0
                if _score(found) < (0.98 if found.width <= affordable + 8 else 0.5) * _score(best)
                else idle + 1
            )
            best = min(best, found, key=_score)
            if idle == (_PATIENCE if best.width <= affordable + 8 else 1):
                break
    return best.order


def _score(trellis: Trellis) -> float:
    """Weigh the memory in with the work, so that a bit less is worth a fifth more work."""
    return trellis.cost * math.pow(1.2, trellis.width)


def _first_orders(incidence: Incidence) -> Iterator[Indices]:
    """Yield the file's order, that of its detectors, and one that ignores both."""
    yield np.arange(len(incidence.ranks))
    checks = by_group(incidence.matrix, incidence.ranks).tocsr()[~incidence.is_output]
    last = np.ones((1, checks.shape[1]), dtype=bool)
    flipped = scipy.sparse.vstack([checks, last], format="csc").sorted_indices()
    yield np.argsort(flipped.indices[flipped.indptr[:-1]], kind="stable")
    if checks.nnz:
        graph = scipy.sparse.block_array([[None, checks.T], [checks, None]], format="csr")
        nodes = scipy.sparse.csgraph.reverse_cuthill_mckee(graph, symmetric_mode=True)
        yield nodes[nodes < checks.shape[1]].astype(np.intp)


def _rough_cost(incidence: Incidence, order: Indices) -> float:
    """Bound the log of the cost by the detectors that are open, which takes no elimination."""
    flipped = by_group(incidence.matrix, incidence.ranks).tocsc()[:, order].tocsr().sorted_indices()
    first, last = flipped.indices[flipped.indptr[:-1]], flipped.indices[flipped.indptr[1:] - 1]
    last = np.where(incidence.is_output, len(order) - 1, last)
    changes = np.bincount(first, minlength=len(order)) - np.bincount(last, minlength=len(order))
    return float(np.logaddexp2.reduce(np.cumsum(changes)))


def _round(
    trellis: Trellis, work: float, seed: int, pool: ThreadPoolExecutor, check_in: partial[None]
) -> Trellis:
    """Anneal every stretch in both directions, and keep the better direction."""
    stretches = list(windows(trellis, staggered=bool(seed % 2)))
    starts = [stretch.start for stretch in stretches]
    shares = np.add.reduceat(trellis.costs, starts) / trellis.cost
    trellis.matrix  # noqa: B018  Computed once, before the threads need it.
    stop = np.zeros(1, dtype=np.int64)

    def start(stretch: range, share: float, backwards: bool) -> Future[Indices]:
        anneal = partial(reorder, backwards=backwards, seed=seed, stop=stop)
        return pool.submit(anneal, trellis, stretch, int(work * share))

    try:
        pairs = list(zip(stretches, shares, strict=True))
        sides = [[start(*pair, backwards) for pair in pairs] for backwards in (False, True)]
        while wait([*sides[0], *sides[1]], timeout=0.1).not_done:
            check_in()
    finally:
        stop[0] = 1
    orders = [np.concatenate([future.result() for future in side]) for side in sides]
    return min((_settled(Trellis(trellis.incidence, order)) for order in orders), key=_score)


def _settled(trellis: Trellis) -> Trellis:
    """Make the moves that cannot widen any step.

    A group that opens nothing may as well come as early as its parities are open, and one that
    closes nothing as late. One that does neither is best applied where the state is smallest.
    """
    for move in ("early", "late", "narrowest"):
        flips, firsts = trellis.matrix.indices, trellis.matrix.indptr[trellis.columns[:-1]]
        opened = np.maximum.reduceat(trellis.opens[flips], firsts)
        closed = np.minimum.reduceat(trellis.closes[flips], firsts)
        places = np.arange(len(trellis.order), dtype=float)
        if move == "early":
            places = np.minimum(places, opened + 0.5)
        elif move == "late":
            places = np.maximum(places, closed - 0.5)
        else:
            for step in np.flatnonzero((opened < places) & (places < closed)):
                widths = trellis.widths[opened[step] + 1 : closed[step] + 1]
                places[step] = opened[step] + 0.5 + widths.argmin()
        trellis = Trellis(trellis.incidence, trellis.order[np.argsort(places, kind="stable")])
    return trellis
