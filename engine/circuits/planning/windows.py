"""Reorders a trellis one stretch at a time, so that a long circuit takes time in proportion.

A stretch is a problem of its own: some parities are open when it starts, and some stay open.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.circuits.planning.annealer import MOST_PARITIES, WORDS, Puzzle, Snapshots, Words, anneal
from engine.circuits.planning.trellis import Indices, Trellis, by_group


def windows(trellis: Trellis, *, staggered: bool) -> Iterator[range]:
    """Cut the steps into stretches that the annealer can hold. Staggering moves the cuts."""
    steps = len(trellis.order)
    opened = np.searchsorted(trellis.opens, np.arange(steps + 1))
    start, halved = 0, staggered and len(trellis.opens) > MOST_PARITIES
    while start < steps:
        room = (MOST_PARITIES - trellis.widths[start]) // (2 if halved and not start else 1)
        stop = int(np.searchsorted(opened, opened[start] + room, side="right")) - 1
        yield range(start, stop)
        start = stop


def reorder(
    trellis: Trellis, window: range, work: int, *, backwards: bool, seed: int, stop: Words
) -> Indices:
    """Anneal the order in which a stretch closes its parities or, backwards, opens them."""
    masks = trellis.matrix[:, trellis.columns[window.start] : trellis.columns[window.stop]]
    parities = np.unique(masks.indices)
    masks, groups = masks[parities], trellis.order[window.start : window.stop]
    opens, closes = trellis.opens[parities], trellis.closes[parities]
    entering, leaving, times = opens < window.start, closes >= window.stop, closes
    if backwards:
        entering, leaving, times = leaving, entering, -opens
    closing = [row for row in np.argsort(times, kind="stable") if not leaving[row]]
    if len(closing) < 2:
        return groups

    ranks = trellis.incidence.ranks[groups]
    flipped_by = np.vstack([by_group(masks, ranks).toarray(), np.ones(len(groups), dtype=bool)])
    puzzle, order = _puzzle(masks, ranks, flipped_by), np.array([*closing, len(parities)], np.int64)
    count = len(order) + 2
    shots = Snapshots(
        applied=np.zeros((count, puzzle.flipped_by.shape[1]), dtype=np.int64),
        remainders=np.zeros((count, WORDS * len(parities)), dtype=np.int64),
        sizes=np.ones(count),
        costs=np.zeros(count),
    )
    units = np.eye(len(parities), MOST_PARITIES, dtype=bool)
    shots.remainders[0] = _words(units & ~entering[:, None]).ravel()
    best = order.copy()
    anneal(puzzle, shots, order, best, work, seed, stop)
    needed_at = flipped_by[best].argmax(axis=0)
    return groups[np.argsort(-needed_at if backwards else needed_at, kind="stable")]


def _puzzle(masks: Any, ranks: Indices, flipped_by: NDArray[np.bool_]) -> Puzzle:
    # Neighbouring groups have many masks in common, and each needs looking at only once.
    packed = _words(masks.T.toarray())
    _, firsts, copies = np.unique(
        packed.view(f"V{packed[0].nbytes}").ravel(), return_index=True, return_inverse=True
    )
    needs = np.zeros((len(firsts), len(flipped_by)), dtype=bool)
    np.logical_or.at(needs, copies, np.repeat(flipped_by.T, ranks, axis=0))
    distinct, group_sets = masks.tocsc()[:, firsts], _words(flipped_by)
    return Puzzle(
        np.hstack([group_sets, _words(needs.T)]),
        group_sets.shape[1],
        distinct.indptr.astype(np.int64),
        WORDS * distinct.indices.astype(np.int64),
    )


def _words(flags: NDArray[np.bool_]) -> Words:
    padded = np.zeros((len(flags), -(-flags.shape[1] // 64) * 64), dtype=bool)
    padded[:, : flags.shape[1]] = flags
    return np.packbits(padded, axis=1, bitorder="little").view(np.int64)
